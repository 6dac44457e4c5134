//! A body's value at one point, when every call can be answered at once.

use crate::bits::point;
use crate::system::{Body, FunctionId, Op};

impl Body<'_> {
    /// Evaluates every gate, and leaves each slot's value in `values`.
    pub(super) fn evaluate(
        self,
        at: &[u64],
        values: &mut Vec<bool>,
        mut call: impl FnMut(FunctionId, &[u64]) -> bool,
    ) -> bool {
        values.clear();
        values.extend([false, true]);
        values.extend((0..self.arity).map(|i| point::get(at, i)));
        for (op, operands) in self.gates() {
            let mut operands = operands.iter().map(|&slot| values[slot.index()]);
            let value = match op {
                Op::Meet => operands.all(|value| value),
                Op::Join => operands.any(|value| value),
                Op::Call(callee) => call(callee, &point::from_bits(operands)),
            };
            values.push(value);
        }
        values[self.root.index()]
    }

    /// The value, if it is the same whatever the calls come to.
    pub(super) fn evaluate_without_calls(self, at: &[u64]) -> Option<bool> {
        let mut values = Vec::with_capacity(self.slots());
        [false, true].into_iter().find(|&value| self.evaluate(at, &mut values, |_, _| !value) == value)
    }
}
