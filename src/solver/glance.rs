//! The questions of strictness that a body settles whatever its calls come to.
//!
//! One pass asks 64 questions, a bit of a word each. Bit `i` is the value when parameter `i` alone is
//! lowered to 0, and bit 63 is the value when all are 1.

use crate::system::{Body, Op};
use smallvec::SmallVec;

/// The bit of the question that lowers nothing. Parameters from here on are not asked about.
const TOP: usize = 63;

/// Bounds on the 64 answers.
#[derive(Clone, Copy)]
pub(super) struct Glance {
    /// With every call taken as 0.
    low: u64,
    /// With every call taken as 1.
    high: u64,
}

const ZERO: Glance = Glance { low: 0, high: 0 };
const ONE: Glance = Glance { low: u64::MAX, high: u64::MAX };
const CALL: Glance = Glance { low: 0, high: u64::MAX };

impl Glance {
    pub(super) fn at(body: Body) -> Self {
        let mut slots: SmallVec<[Glance; 32]> = SmallVec::with_capacity(body.slots());
        slots.push(ZERO);
        slots.push(ONE);
        for i in 0..body.arity {
            let values = if i < TOP { !(1 << i) } else { u64::MAX };
            slots.push(Glance { low: values, high: values });
        }
        for (op, operands) in body.gates() {
            let operands = operands.iter().map(|slot| slots[slot.index()]);
            slots.push(match op {
                Op::Meet => operands.fold(ONE, |a, b| Glance { low: a.low & b.low, high: a.high & b.high }),
                Op::Join => operands.fold(ZERO, |a, b| Glance { low: a.low | b.low, high: a.high | b.high }),
                Op::Call(_) => CALL,
            });
        }
        slots[body.root.index()]
    }

    /// The value with this parameter alone lowered, if that is settled.
    pub(super) fn lowering(self, position: usize) -> Option<bool> {
        if position < TOP { self.settled(position) } else { None }
    }

    /// The value with none lowered, if that is settled.
    pub(super) fn top(self) -> Option<bool> {
        self.settled(TOP)
    }

    fn settled(self, bit: usize) -> Option<bool> {
        let (low, high) = (self.low >> bit & 1 == 1, self.high >> bit & 1 == 1);
        if low == high { Some(low) } else { None }
    }
}
