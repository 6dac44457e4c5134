//! From equations to verdicts. [`passes`] says what is asked when.

pub(crate) mod account;
pub(crate) mod asker;
mod inquiry;
pub(crate) mod inside;
mod let_sets;
mod needs;
pub(crate) mod oracle;
pub(crate) mod passes;
pub(crate) mod verdicts;
