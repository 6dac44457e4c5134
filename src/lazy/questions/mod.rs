//! From equations to verdicts. [`definition`] says what is asked, [`solvers`] who answers, and [`account`] who pays.

pub(crate) mod account;
mod candidates;
pub(crate) mod definition;
pub(crate) mod inside;
mod let_sets;
mod needs;
pub(crate) mod solvers;
pub(crate) mod verdicts;
