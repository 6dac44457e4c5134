//! Copies part of a circuit into a system, as the body of an equation.

use super::circuit::{Circuit, Gate, Memo, ONE, Wire, ZERO};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{Draft, Op, Operand, Sketch, Slot};

const TICKS_PER_GATE: u64 = 40;
const TICKS_PER_INPUT: u64 = 8;

/// Pays for one gate, and adds it to the `bytes` of its body.
#[inline]
fn pay(inputs: usize, bytes: &mut usize, meter: &mut Meter) -> Result<(), Limit> {
    meter.spend(TICKS_PER_GATE + TICKS_PER_INPUT * inputs as u64)?;
    // An input is held in a draft and in the system, and each of those vectors may have doubled.
    *bytes += 4 * size_of::<Slot>() * inputs;
    meter.check_room(*bytes)
}

#[derive(Default)]
pub(crate) struct Emitter {
    pub(crate) draft: Draft,
    /// The slot that each wire stands for.
    pub(crate) slots: Memo<Slot>,
}

impl Emitter {
    pub(crate) fn start(&mut self, arity: usize) {
        self.draft.start(arity);
        self.slots.clear();
    }

    /// The slot that holds a wire's value. Where `given` has a slot for a wire, that is used.
    pub(crate) fn slot(
        &mut self,
        circuit: &Circuit,
        wire: Wire,
        given: impl Fn(Wire) -> Option<Slot>,
        meter: &mut Meter,
    ) -> Result<Slot, Limit> {
        let mut bytes = 0;
        circuit.evaluate(wire, &mut self.slots, given, |wire, inputs| {
            pay(inputs.len(), &mut bytes, meter)?;
            Ok(match circuit.gate(wire) {
                Gate::Meet | Gate::Variable(_) => self.draft.gate(Op::Meet, inputs),
                Gate::Join => self.draft.gate(Op::Join, inputs),
                Gate::Call(callee) => self.draft.gate(Op::Call(callee), inputs),
                Gate::Param(position) => Draft::param(position as usize),
            })
        })
    }
}

/// Makes `root` the body of a [`Sketch`].
pub(super) fn sketch(
    circuit: &Circuit,
    root: Wire,
    mut sketch: Sketch,
    memo: &mut Memo<Operand>,
    meter: &mut Meter,
) -> Result<(), Limit> {
    memo.clear();
    let plain = |wire| match wire {
        ZERO | ONE => Some(Operand::plain(Slot::constant(wire == ONE))),
        _ => circuit.param(wire).map(|position| Operand::plain(Draft::param(position))),
    };
    let mut bytes = 0;
    let root = circuit.evaluate(root, memo, plain, |wire, inputs| {
        pay(inputs.len(), &mut bytes, meter)?;
        let op = match circuit.gate(wire) {
            Gate::Call(callee) => Op::Call(callee),
            Gate::Join => Op::Join,
            Gate::Meet | Gate::Variable(_) | Gate::Param(_) => Op::Meet,
        };
        Ok(sketch.gate(op, inputs))
    })?;
    sketch.finish(root);
    Ok(())
}
