//! Strictness of lazy programs: terms in, verdicts by the same binders out.
//!
//! Translate a compiler's tree with a [`ProgramBuilder`], then [`analyze`] it.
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

// Terms become a first-order skeleton (`arity`, `skeleton`), which is read twice: as equations
// (`captures`, `equations`) for the solver, and as sets of needed `let`s (`needs`).
mod analysis;
mod arity;
mod builder;
mod captures;
mod cut_sets;
mod equations;
mod needs;
mod program;
#[cfg(feature = "parser")]
mod reader;
mod report;
mod scope;
mod skeleton;

pub use analysis::{Options, analyze, summarize};
pub use builder::{ProgramBuilder, Term};
pub use program::{Binder, Program};
pub use report::{BindingVerdict, FunctionVerdict, Report};

index_vec::define_index_type! {
    /// A term, bone or binder, as an index of `Lists`.
    struct Row = u32;
}
