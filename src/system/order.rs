//! The order of a join's operands, which is the order in which pending analysis tries them.

use super::{FunctionId, Op, Slot, System};
use smallvec::SmallVec;

impl System {
    /// Sorts the operands of each join in `f` by how many calls lie behind them. So a base case comes
    /// before a recursive one, and a search for a 1 meets fewer functions.
    pub(crate) fn put_fewest_calls_first(&mut self, f: FunctionId) {
        let (equation, first_calling) = (self.equations[f], self.body(f).first_calling());
        let gates = &self.gates[equation.first_gate as usize..][..equation.gates as usize];
        let mut calls = SmallVec::<[u32; 32]>::new();
        for gate in &gates[equation.call_free as usize..] {
            let behind = |slot: &Slot| slot.since(first_calling).map_or(0, |gate| calls[gate]);
            let operands = &mut self.operands[gate.operands()];
            if gate.op == Op::Join {
                operands.sort_by_key(behind);
            }
            let own = u32::from(matches!(gate.op, Op::Call(_)));
            calls.push(operands.iter().map(behind).fold(own, u32::saturating_add));
        }
    }
}
