//! Least fixpoints of recursive monotone boolean functions, for strictness analysis.

#![warn(unreachable_pub)]

mod bits;
mod budget;
mod error;
pub mod fixpoint;
pub mod lazy;
mod meter;
mod solver;
#[cfg(feature = "parser")]
mod syntax;
mod system;

pub use budget::{Answer, Budget, Limit};
pub use error::{Diagnostic, Error, Result};
pub use solver::{Algorithm, Call, Claim, Event, Explanation, Form, Formula, Proof, Solver, Strictness};
#[cfg(feature = "parser")]
pub use syntax::{MAX_INPUT, decode};
pub use system::{Expr, Function, System, SystemBuilder, quote};
