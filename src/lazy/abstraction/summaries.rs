//! What a value keeps when a recursion walks or rebuilds it: its wires under a few stacks.
//!
//! | Kind | Its *bits*, besides "may return" |
//! |---|---|
//! | A record | It may be another constructor; each field may return |
//! | A chain | Those of a record; the spine may end; the elements may all return too (Wadler, 1987) |
//! | A function | A call may return; it may without each argument (Burn, Hankin and Abramsky, 1986) |
//!
//! [`choice`](super::choice) says when a value is summarised.

use super::heap::{Inspection, Probe, Selection};
use crate::lazy::flow::summary_kinds::SummaryKind;
use crate::lazy::terms::program::Program;
use std::iter::repeat_n;

/// How many bits a summary has.
pub(crate) fn width(kind: SummaryKind, program: &Program) -> usize {
    match kind {
        SummaryKind::Record(constructor) => 1 + program.constructors[constructor].arity,
        SummaryKind::Chain(constructor) => 3 + program.constructors[constructor].arity,
        SummaryKind::Function(arguments) => 1 + usize::from(arguments),
    }
}

/// The stack of each bit, in the order of the table above.
pub(super) fn probes(kind: SummaryKind, program: &Program) -> impl Iterator<Item = Probe> {
    use SummaryKind::{Chain, Function, Record};
    let width = width(kind, program);
    (0..width).map(move |bit| match kind {
        Function(arguments) => Probe::Call { arguments, without: (bit as u8).checked_sub(1) },
        Chain(chain) if bit == width - 2 => Probe::Inspect(Inspection::Spine(chain)),
        Chain(chain) if bit == width - 1 => Probe::Inspect(Inspection::Elements(chain)),
        Record(constructor) | Chain(constructor) => Probe::Inspect(match bit.checked_sub(1) {
            None => Inspection::IsNot(constructor),
            Some(field) => Inspection::Select(Selection { constructor, field: field as u32 }),
        }),
    })
}

/// The two bits that a chain has beyond those of a record.
#[derive(Clone, Copy)]
pub(crate) struct Chain<T> {
    pub(crate) spine: T,
    pub(crate) elements: T,
}

impl<T: Copy> Chain<T> {
    /// All the bits of a chain of which only these two are known. A chain that lacks an element has a cell,
    /// so it can be another constructor only if `elements` is 1.
    pub(crate) fn bits(self, arity: usize, one: T) -> impl Iterator<Item = T> {
        [self.elements].into_iter().chain(repeat_n(one, arity)).chain([self.spine, self.elements])
    }
}
