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
//   abstraction     terms to equations; start at `rules`
//   questions       equations to verdicts
//   analysis, summary, named   the three things that users can ask for
//
// `runs` looks for examples, and uses only `terms`. `check` holds a report against them.
mod abstraction;
mod analysis;
mod check;
mod flow;
mod named;
mod options;
mod questions;
#[cfg(feature = "parser")]
mod reader;
mod report;
mod runs;
mod summary;
mod terms;

pub use crate::handle::Binder;
pub use analysis::analyze;
pub use check::{Checker, Claim, Finding, Outcome, check};
pub use named::{equations, equations_for};
pub use options::Options;
pub use questions::verdicts::Inside;
#[cfg(feature = "parser")]
pub use reader::ProgramReader;
pub use report::{BindingVerdict, FunctionVerdict, Report};
pub use runs::example::{Example, Step};
pub use summary::summarize;
pub use terms::builder::{Pattern, ProgramBuilder, Term, Variant};
pub use terms::modules::Assumed;
pub use terms::paths::{Subject, Target};
pub use terms::program::Program;
