//! Facts about how values flow through a program, found without solving any equation.
//!
//! Only [`free`] bears on whether a verdict is true. An error in any other part could cost precision or
//! time, or misplace a tail mark. Each fact that needs a fixpoint is a set of rules for the [`propagator`].

pub(crate) mod calls;
pub(crate) mod constructors;
pub(crate) mod evaluated;
pub(crate) mod free;
pub(crate) mod graph;
pub(crate) mod known;
mod methods;
mod positions;
pub(crate) mod propagator;
pub(crate) mod relevance;
pub(crate) mod structure;
pub(crate) mod summary_kinds;
pub(crate) mod tails;
pub(crate) mod unused;
