//! One body under construction. Every [`System`] that users see is made through here, so it
//! has its constants folded, equal gates shared and dead gates dropped.

use super::{Equation, FIRST_PARAM, FunctionId, Gate, ONE, Op, Slot, System, ZERO};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;

const DEAD: Slot = Slot::from_raw_unchecked(u32::MAX);

#[derive(Default)]
pub(crate) struct Draft {
    arity: usize,
    gates: Vec<Gate>,
    operands: Vec<Slot>,
    /// Per gate: whether it is or reads a call.
    calls: Vec<bool>,
    shared: HashTable<(u32, u64)>,
    hasher: DefaultHashBuilder,
    /// Per gate, while finishing: its slot in the system.
    moved: Vec<Slot>,
}

impl Draft {
    pub(crate) fn start(&mut self, arity: usize) {
        self.arity = arity;
        self.gates.clear();
        self.operands.clear();
        self.calls.clear();
        // Clearing costs the capacity, so one huge body must not tax all the small ones after it.
        if self.shared.capacity() > 1024 {
            self.shared = HashTable::new();
        }
        self.shared.clear();
    }

    pub(crate) fn param(position: usize) -> Slot {
        FIRST_PARAM + position
    }

    /// The slot that holds `op` of the operands. It is a new gate only if need be.
    pub(crate) fn gate(&mut self, op: Op, operands: &[Slot]) -> Slot {
        let start = self.operands.len();
        let (neutral, absorbing) = match op {
            Op::Meet => (ONE, ZERO),
            Op::Join => (ZERO, ONE),
            Op::Call(_) => {
                self.operands.extend_from_slice(operands);
                return self.share(op, start);
            }
        };
        if operands.contains(&absorbing) {
            return absorbing;
        }
        self.operands.extend_from_slice(operands);
        self.operands[start..].sort_unstable();
        let (mut end, mut last) = (start, neutral);
        for at in start..self.operands.len() {
            if self.operands[at] != last {
                last = self.operands[at];
                self.operands[end] = last;
                end += 1;
            }
        }
        if end - start <= 1 {
            self.operands.truncate(start);
            return last;
        }
        self.operands.truncate(end);
        self.share(op, start)
    }

    fn share(&mut self, op: Op, start: usize) -> Slot {
        let first_gate = FIRST_PARAM + self.arity;
        let new = &self.operands[start..];
        let hash = self.hasher.hash_one((op, new));
        let equal = |&(other, _): &(u32, u64)| {
            let other = self.gates[other as usize];
            other.op == op && self.operands[other.operands()] == *new
        };
        if let Some(&(twin, _)) = self.shared.find(hash, equal) {
            self.operands.truncate(start);
            return first_gate + twin as usize;
        }
        let reads_call = |&slot: &Slot| slot.since(first_gate).is_some_and(|gate| self.calls[gate]);
        self.calls.push(matches!(op, Op::Call(_)) || new.iter().any(reads_call));
        let gate = self.gates.len() as u32;
        self.gates.push(Gate { op, start: start as u32, end: self.operands.len() as u32 });
        self.shared.insert_unique(hash, (gate, hash), |&(_, hash)| hash);
        first_gate + (self.gates.len() - 1)
    }

    /// Makes `root` the body of `f`.
    pub(crate) fn finish(&mut self, root: Slot, system: &mut System, f: FunctionId) {
        let first_gate = FIRST_PARAM + self.arity;
        self.mark_live(root);
        let System { gates, operands, equations, .. } = system;
        let (gates_before, operands_before) = (gates.len(), operands.len());
        let place = |moved: &[Slot], slot: Slot| slot.since(first_gate).map_or(slot, |g| moved[g]);
        let mut call_free = 0;
        for calls in [false, true] {
            call_free = gates.len() - gates_before;
            for (g, gate) in self.gates.iter().enumerate() {
                if self.calls[g] != calls || self.moved[g] == DEAD {
                    continue;
                }
                let start = operands.len();
                operands.extend(self.operands[gate.operands()].iter().map(|&slot| place(&self.moved, slot)));
                if calls && !matches!(gate.op, Op::Call(_)) {
                    // Operands that need no call come first, so they can settle the gate alone.
                    operands[start..].sort_unstable();
                }
                self.moved[g] = first_gate + (gates.len() - gates_before);
                gates.push(Gate { op: gate.op, start: start as u32, end: operands.len() as u32 });
            }
        }
        let count = gates.len() - gates_before;
        equations[f] = Equation {
            arity: self.arity as u32,
            first_gate: gates_before as u32,
            gates: count as u32,
            call_free: call_free as u32,
            root: place(&self.moved, root),
            size: (count + operands.len() - operands_before) as u32,
            written: true,
        };
    }

    fn mark_live(&mut self, root: Slot) {
        let first_gate = FIRST_PARAM + self.arity;
        self.moved.clear();
        self.moved.resize(self.gates.len(), DEAD);
        let mark = |moved: &mut [Slot], slot: Slot| {
            if let Some(g) = slot.since(first_gate) {
                moved[g] = ZERO;
            }
        };
        mark(&mut self.moved, root);
        for (g, gate) in self.gates.iter().enumerate().rev() {
            if self.moved[g] != DEAD {
                self.operands[gate.operands()].iter().for_each(|&slot| mark(&mut self.moved, slot));
            }
        }
    }

    /// Copies in a body of another system, with `args` for its parameters and its callees renumbered.
    pub(crate) fn splice(
        &mut self,
        body: super::Body,
        args: &[Slot],
        mut callee: impl FnMut(FunctionId) -> FunctionId,
    ) -> Slot {
        let mut slots: smallvec::SmallVec<[Slot; 16]> = [ZERO, ONE].iter().chain(args).copied().collect();
        for (op, operands) in body.gates() {
            let operands: smallvec::SmallVec<[Slot; 8]> =
                operands.iter().map(|&slot| slots[slot.index()]).collect();
            let op = if let Op::Call(f) = op { Op::Call(callee(f)) } else { op };
            slots.push(self.gate(op, &operands));
        }
        slots[body.root.index()]
    }
}
