//! From equations to verdicts. [`definition`] says what is asked.

pub(crate) mod account;
mod constructors;
pub(crate) mod definition;
pub(crate) mod inside;
mod let_sets;
pub(crate) mod metered;
mod needs;
pub(crate) mod solvers;
pub(crate) mod verdicts;
