//! Least fixpoints of recursive monotone boolean functions, for strictness analysis.

mod budget;
mod error;
mod meter;

pub use budget::{Answer, Budget, Limit};
pub use error::{Diagnostic, Error, Result};
