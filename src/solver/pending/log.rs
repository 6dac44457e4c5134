//! A record of what pending analysis did, from which traces and proofs are made.

use super::Id;

#[derive(Clone, Copy, Debug)]
pub(in crate::solver) enum Entry {
    /// Evaluation of a call began.
    Enter(Id),
    /// The innermost evaluation ended. The one around it, if any, reads the value.
    Leave {
        call: Id,
        value: bool,
        provisional: bool,
    },
    /// The innermost evaluation got a call's value without evaluating it.
    Read {
        call: Id,
        value: bool,
        source: Source,
    },
    Reopen(Id),
    /// A provisional 0 became final.
    Confirm(Id),
    /// The question ended, and any evaluations in progress were dropped.
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solver) enum Source {
    /// The 0 of this call, which is pending or provisional. It is the call read, or one above it.
    Assumed(Id),
    /// The final value of this call: the call read, or one that settles it by monotonicity.
    Known(Id),
    /// Another evaluator has solved the function.
    Solved,
    Guess,
}
