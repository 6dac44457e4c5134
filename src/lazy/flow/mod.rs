//! What can be seen of a program without solving anything.
//!
//! Only [`free`] bears on whether a verdict is true. An error in any other part could cost precision or
//! time, or misplace a tail mark.

pub(crate) mod free;
pub(crate) mod graph;
mod methods;
pub(crate) mod results;
pub(crate) mod tails;
pub(crate) mod usages;
pub(crate) mod uses;
pub(crate) mod yields;
