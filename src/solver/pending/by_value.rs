//! Evaluates all of a call's arguments before the call, as the paper does.
//!
//! An evaluation has a bit for the value of each slot, and then a bit for each gate that involves a
//! call, which says whether that gate is known yet. Call-free gates are evaluated on entry, and the
//! others only on demand, left to right.

use super::calls::CallId;
use super::evaluator::{Evaluator, Frame, Progress, Reply, Request};
use super::masks::{Compiled, Masks};
use crate::bits::{Point, point};
use crate::system::{Body, FIRST_PARAM, FunctionId, ONE, Op, Slot, System};

/// A gate that is waiting for its operand number `next`, or for its call.
struct Cursor {
    slot: Slot,
    next: u32,
}

#[derive(Default)]
pub(in crate::solver) struct ByValue {
    frames: Vec<Frame>,
    cursors: Vec<Cursor>,
    bits: Vec<u64>,
    /// The value of the call that the innermost evaluation is waiting for.
    reply: Option<bool>,
    compiled: Compiled,
}

/// The bit that says whether a gate that involves a call is known.
#[inline]
fn known_bit(body: Body, slot: Slot) -> usize {
    body.slots() + slot.index() - body.first_calling().index()
}

#[inline]
fn frame_words(body: Body) -> usize {
    (2 * body.slots() - body.first_calling().index()).div_ceil(64)
}

/// Sets the call-free gates that are 1, given the parameters.
#[inline]
fn evaluate(body: Body, bits: &mut [u64]) {
    for ((op, operands), slot) in body.gates().zip(body.first_gate().index()..body.first_calling().index()) {
        let decisive = op == Op::Join;
        if operands.iter().any(|operand| point::get(bits, operand.index()) == decisive) == decisive {
            point::set(bits, slot);
        }
    }
}

impl Evaluator for ByValue {
    #[inline]
    fn frames(&self) -> &[Frame] {
        &self.frames
    }

    #[inline]
    fn ticks(&self, f: FunctionId, body: Body) -> u64 {
        self.compiled.get(f).map_or(body.size, |masks| masks.ticks)
    }

    #[inline]
    fn push(&mut self, call: CallId, function: FunctionId, body: Body, at: &[u64]) {
        let start = self.bits.len();
        // The parameters are the point, moved up to make room for the two constants.
        let mut carry = 1 << ONE.index();
        for i in 0..frame_words(body) {
            let word = at.get(i).copied().unwrap_or(0);
            self.bits.push(carry | word << FIRST_PARAM.index());
            carry = word >> (64 - FIRST_PARAM.index());
        }
        match self.compiled.get(function) {
            Some(masks) => masks.evaluate(&mut self.bits[start..]),
            None => evaluate(body, &mut self.bits[start..]),
        }
        let waits = body.root >= body.first_calling();
        if waits {
            self.cursors.push(Cursor { slot: body.root, next: 0 });
        }
        self.frames.push(Frame { call, assumes: false, function, cursors: u32::from(waits) });
    }

    #[inline]
    fn warm(&mut self, f: FunctionId, body: Body, room: usize) {
        self.compiled.warm(f, body, room);
    }

    #[inline]
    fn reply(&mut self, Reply { value, may_rise, .. }: Reply) {
        if let Some(frame) = self.frames.last_mut() {
            frame.assumes |= may_rise;
            self.reply = Some(value);
        }
    }

    #[inline]
    fn advance(&mut self, system: &System, args: &mut Point) -> Option<Request> {
        let frame = self.frames.last_mut()?;
        let (body, masks) = (system.body(frame.function), self.compiled.get(frame.function));
        let start = self.bits.len() - frame_words(body);
        let bits = &mut self.bits[start..];
        let mut reply = self.reply.take();
        while frame.cursors > 0 {
            let cursor = self.cursors.last_mut()?;
            let progress = match reply.take() {
                Some(value) => Progress::Value(value),
                None => cursor.advance(body, masks, bits),
            };
            match progress {
                Progress::Value(value) => {
                    point::set(bits, known_bit(body, cursor.slot));
                    point::raise(bits, cursor.slot.index(), value);
                    self.cursors.pop();
                    frame.cursors -= 1;
                }
                Progress::Needs(slot) => {
                    self.cursors.push(Cursor { slot, next: 0 });
                    frame.cursors += 1;
                }
                Progress::Call(callee, operands) => {
                    if args.len() != point::words(operands.len()) {
                        *args = point::bottom(operands.len());
                    }
                    match masks {
                        Some(masks) => masks.pack(cursor.slot, bits, args),
                        None => point::pack(args, operands, |slot| point::get(bits, slot.index())),
                    }
                    return Some(Request::Call(callee));
                }
            }
        }
        let value = point::get(bits, body.root.index());
        self.bits.truncate(start);
        Some(Request::Done(self.frames.pop()?, value))
    }

    #[inline]
    fn abandon(&mut self) -> Option<CallId> {
        let frame = self.frames.pop()?;
        self.cursors.clear();
        self.bits.clear();
        self.reply = None;
        Some(frame.call)
    }

    #[inline]
    fn bytes(&self) -> usize {
        size_of::<Frame>() * self.frames.capacity()
            + size_of::<Cursor>() * self.cursors.capacity()
            + size_of::<u64>() * self.bits.capacity()
            + self.compiled.bytes()
    }
}

impl Cursor {
    #[inline]
    fn advance<'s>(&mut self, body: Body<'s>, masks: Option<&Masks>, bits: &[u64]) -> Progress<'s, bool> {
        let (op, operands) = body.gate(self.slot);
        let is_unknown =
            |operand| operand >= body.first_calling() && !point::get(bits, known_bit(body, operand));
        let rest = (self.next..).zip(&operands[self.next as usize..]);
        if let Op::Call(callee) = op {
            if masks.is_none_or(|masks| !masks.is_ready(self.slot)) {
                for (next, &operand) in rest {
                    if is_unknown(operand) {
                        self.next = next + 1;
                        return Progress::Needs(operand);
                    }
                }
            }
            return Progress::Call(callee, operands);
        }
        let decisive = op == Op::Join;
        for (next, &operand) in rest {
            if is_unknown(operand) {
                self.next = next;
                return Progress::Needs(operand);
            }
            if point::get(bits, operand.index()) == decisive {
                return Progress::Value(decisive);
            }
        }
        Progress::Value(!decisive)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::solver::tests::random_system;

    #[test]
    fn a_compiled_body_makes_the_same_calls_and_has_the_same_value() {
        let (f, mut calls) = (FunctionId::new(0), 0);
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let arity = [1, 5, 61, 62, 63, 64, 65, 130][rng.usize(..8)];
            let system = random_system(rng, arity, 150);
            let [mut plain, mut compiled] = [ByValue::default(), ByValue::default()];
            (0..100).for_each(|_| compiled.warm(f, system.body(f), usize::MAX));
            for density in 0..10 {
                let at = point::from_bits((0..arity).map(|_| rng.u8(..9) < density));
                plain.push(CallId::new(0), f, system.body(f), &at);
                compiled.push(CallId::new(0), f, system.body(f), &at);
                loop {
                    let mut args = [Point::new(), Point::new()];
                    let request = plain.advance(&system, &mut args[0]);
                    assert_eq!(compiled.advance(&system, &mut args[1]), request, "{system}");
                    assert_eq!(args[0], args[1], "{system}");
                    let (Some(Request::Call(_)), value) = (request, rng.bool()) else { break };
                    plain.reply(Reply { value, may_rise: false, source: None });
                    compiled.reply(Reply { value, may_rise: false, source: None });
                    calls += usize::from(compiled.compiled.get(f).is_some());
                }
            }
        }
        assert!(calls > 3000, "{calls}");
    }
}
