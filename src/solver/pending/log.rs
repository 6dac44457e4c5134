//! A record of what pending analysis did, from which traces and proofs are made.

use super::calls::CallId;

/// The entries so far, if they are kept at all.
#[derive(Default)]
pub(in crate::solver) struct Log {
    pub(in crate::solver) is_kept: bool,
    pub(in crate::solver) entries: Vec<Entry>,
}

impl Log {
    #[inline]
    pub(super) fn note(&mut self, entry: Entry) {
        if self.is_kept {
            self.entries.push(entry);
        }
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<Entry>() * self.entries.capacity()
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::solver) enum Entry {
    /// Evaluation of a call began.
    Enter(CallId),
    /// The innermost evaluation ended. The one around it, if any, reads the value.
    Leave {
        call: CallId,
        value: bool,
        provisional: bool,
    },
    /// The innermost evaluation got a call's value without evaluating it.
    Read {
        call: CallId,
        value: bool,
        basis: Basis,
    },
    Reopen(CallId),
    /// A provisional 0 became final.
    Confirm(CallId),
    /// The question ended, and any evaluations in progress were dropped.
    Stop,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solver) enum Basis {
    /// The 0 of this call, which is pending or provisional. It is the call read, or one above it.
    Assumed(CallId),
    /// The final value of this call: the call read, or one that settles it by monotonicity.
    Known(CallId),
    /// Another evaluator has solved the function.
    Solved,
    Guess,
}
