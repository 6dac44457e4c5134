//! Strictness of lazy programs: terms in, verdicts by the same binders out.
//!
//! Translate a compiler's tree with a [`ProgramBuilder`], then [`analyze`] it. A later release may find
//! strict what this one leaves lazy.
//!
//! ```
//! use rmbf::lazy::{self, Options, ProgramBuilder};
//!
//! // first x y = x + 1
//! let mut b = ProgramBuilder::new();
//! let plus = b.primitive("+", 2, [0, 1]);
//! let [first, x, y] = ["first", "x", "y"].map(|name| b.binder(name));
//! let (head, args) = (b.var(plus), [b.var(x), b.literal()]);
//! let body = b.apply(head, args);
//! let lambda = b.lambda([x, y], body);
//! b.define(first, lambda);
//!
//! let report = lazy::analyze(&b.finish()?, &Options::default())?;
//! assert!(report.is_strict(x) && !report.is_strict(y));
//! # Ok::<(), rmbf::Error>(())
//! ```

// Each of these uses only those before it:
//
//   terms, reader   the program
//   flow            what is worth seeing through
//   abstraction     terms to equations; its first page says why a strict verdict is true
//   questions       equations to verdicts
//   driver          the two passes over a program
//   analysis, interface, named   the three things that users can ask the driver for
//
// `counterexamples` looks for runs that refute a claim, and uses only `terms`. `check` holds a report against them.
mod abstraction;
mod analysis;
mod caps;
mod check;
mod counterexamples;
mod driver;
mod flow;
mod interface;
#[cfg(feature = "parser")]
mod machine;
mod named;
mod options;
mod plan;
mod questions;
#[cfg(feature = "parser")]
mod reader;
mod report;
mod terms;

pub use crate::handle::Binder;
pub use analysis::analyze;
pub use check::{Checker, Claim, Finding, Outcome, check};
pub use counterexamples::example::{Example, Step};
pub use interface::summarize;
#[cfg(feature = "parser")]
pub use machine::{Failure, Location, Profile, Run, RunOptions, ThunkSite, run};
pub use named::{equations, equations_for};
pub use options::{Demand, Options};
pub use plan::plan;
pub use plan::versions::{Action, Mention, Plan, Reason, Site, Version};
pub use questions::verdicts::Inside;
#[cfg(feature = "parser")]
pub use reader::ProgramReader;
pub use report::{BindingVerdict, FunctionVerdict, Report, Saturated};
pub use terms::builder::{Pattern, ProgramBuilder, Term, Variant};
pub use terms::modules::Assumed;
pub use terms::paths::{Subject, Target};
pub use terms::program::Program;
