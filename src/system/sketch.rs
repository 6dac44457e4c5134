//! A body that goes straight into a system, for one that is written only to be asked about a few times.
//!
//! That is much quicker than a [`Draft`](super::Draft). But equal gates are not shared, and those that involve
//! no call do not come first. So only pending analysis should read it, and the other evaluators a copy.

use super::{Equation, FIRST_PARAM, FunctionId, Gate, ONE, Op, Slot, System, ZERO};

pub(crate) struct Sketch<'s> {
    system: &'s mut System,
    f: FunctionId,
    first_gate: usize,
    first_operand: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Operand {
    slot: Slot,
    /// How many calls lie behind it.
    calls: u32,
}

impl Operand {
    /// A constant or a parameter.
    pub(crate) fn plain(slot: Slot) -> Self {
        Operand { slot, calls: 0 }
    }
}

impl<'s> Sketch<'s> {
    pub(crate) fn new(system: &'s mut System, f: FunctionId) -> Self {
        Sketch { first_gate: system.gates.len(), first_operand: system.operands.len(), system, f }
    }

    /// Pending analysis tries a join's operands in order, so those with the fewest calls go first. Then a base
    /// case comes before a recursive one, and a search for a 1 meets fewer functions.
    #[inline]
    pub(crate) fn gate(&mut self, op: Op, operands: &mut [Operand]) -> Operand {
        let System { gates, operands: all, equations, .. } = self.system;
        let (neutral, absorbing) = match op {
            Op::Meet => (Some(ONE), Some(ZERO)),
            Op::Join => {
                operands.sort_by_key(|it| it.calls);
                (Some(ZERO), Some(ONE))
            }
            Op::Call(_) => (None, None),
        };
        let (start, mut calls) = (all.len(), u32::from(neutral.is_none()));
        for &operand in &*operands {
            if Some(operand.slot) == absorbing {
                all.truncate(start);
                return operand;
            }
            if Some(operand.slot) != neutral {
                all.push(operand.slot);
                calls = calls.saturating_add(operand.calls);
            }
        }
        if let Some(neutral) = neutral {
            let first = all.get(start).copied().unwrap_or(neutral);
            if all[start..].iter().all(|&slot| slot == first) {
                all.truncate(start);
                return Operand { slot: first, calls };
            }
        }
        let slot = FIRST_PARAM + equations[self.f].arity as usize + (gates.len() - self.first_gate);
        gates.push(Gate { op, start: start as u32, end: all.len() as u32 });
        Operand { slot, calls }
    }

    pub(crate) fn finish(self, root: Operand) {
        let System { gates, operands, equations, .. } = self.system;
        let count = gates.len() - self.first_gate;
        equations[self.f] = Equation {
            arity: equations[self.f].arity,
            first_gate: self.first_gate as u32,
            gates: count as u32,
            call_free: 0,
            root: root.slot,
            size: (count + operands.len() - self.first_operand) as u32,
            written: true,
        };
    }
}
