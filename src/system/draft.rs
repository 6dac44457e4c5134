//! One body under construction. Everything that makes a [`System`] goes through here, so every
//! system has its constants folded, equal gates shared and dead gates dropped.

use super::{Equation, FIRST_PARAM, Gate, Index, ONE, Op, Slot, System, ZERO};
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::BuildHasher;

const DEAD: Slot = Slot::MAX;

#[derive(Default)]
pub(crate) struct Draft {
    arity: u32,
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
        self.arity = arity as u32;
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
        FIRST_PARAM + position as Slot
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
            return first_gate + twin;
        }
        let reads_call = |&slot: &Slot| slot >= first_gate && self.calls[(slot - first_gate) as usize];
        self.calls.push(matches!(op, Op::Call(_)) || new.iter().any(reads_call));
        let gate = self.gates.len() as u32;
        self.gates.push(Gate { op, start: start as u32, end: self.operands.len() as u32 });
        self.shared.insert_unique(hash, (gate, hash), |&(_, hash)| hash);
        first_gate + gate
    }

    /// Makes `root` the body of `f`.
    pub(crate) fn finish(&mut self, root: Slot, system: &mut System, f: Index) {
        let first_gate = FIRST_PARAM + self.arity;
        self.mark_live(root);
        let (gates_before, operands_before) = (system.gates.len(), system.operands.len());
        let place =
            |moved: &[Slot], slot: Slot| slot.checked_sub(first_gate).map_or(slot, |g| moved[g as usize]);
        let mut call_free = 0;
        for calls in [false, true] {
            call_free = system.gates.len() - gates_before;
            for (g, gate) in self.gates.iter().enumerate() {
                if self.calls[g] != calls || self.moved[g] == DEAD {
                    continue;
                }
                let start = system.operands.len();
                system
                    .operands
                    .extend(self.operands[gate.operands()].iter().map(|&slot| place(&self.moved, slot)));
                if calls && !matches!(gate.op, Op::Call(_)) {
                    // Operands that need no call come first, so they can settle the gate alone.
                    system.operands[start..].sort_unstable();
                }
                self.moved[g] = first_gate + (system.gates.len() - gates_before) as Slot;
                system.gates.push(Gate {
                    op: gate.op,
                    start: start as u32,
                    end: system.operands.len() as u32,
                });
            }
        }
        let gates = system.gates.len() - gates_before;
        system.equations[f as usize] = Equation {
            arity: self.arity,
            first_gate: gates_before as u32,
            gates: gates as u32,
            call_free: call_free as u32,
            root: place(&self.moved, root),
            size: (gates + system.operands.len() - operands_before) as u32,
        };
    }

    fn mark_live(&mut self, root: Slot) {
        let first_gate = FIRST_PARAM + self.arity;
        self.moved.clear();
        self.moved.resize(self.gates.len(), DEAD);
        let mark = |moved: &mut [Slot], slot: Slot| {
            if let Some(g) = slot.checked_sub(first_gate) {
                moved[g as usize] = 0;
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
        mut callee: impl FnMut(Index) -> Index,
    ) -> Slot {
        let mut slots: smallvec::SmallVec<[Slot; 16]> = [ZERO, ONE].iter().chain(args).copied().collect();
        for (op, operands) in body.gates() {
            let operands: smallvec::SmallVec<[Slot; 8]> =
                operands.iter().map(|&slot| slots[slot as usize]).collect();
            let op = if let Op::Call(f) = op { Op::Call(callee(f)) } else { op };
            slots.push(self.gate(op, &operands));
        }
        slots[body.root as usize]
    }
}
