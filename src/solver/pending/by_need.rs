//! Evaluates a call's argument only if the call's 1 rests on it.
//!
//! A call is first made with 1 for each argument that is not known yet. If that gives 0, so would
//! the true arguments. A 1 comes with its *support*, the parameters that it rests on. Only those arguments are evaluated,
//! and if one of them is 0 the call is made again. A wrong support could only give a wrong 1.
//!
//! That makes more calls than [evaluating by value](super::by_value), but of fewer functions. So it pays
//! where each function's equation has to be written first.

use super::calls::CallId;
use super::evaluator::{Evaluator, Frame, Progress, Reply, Request};
use crate::bits::{Point, point};
use crate::system::{Body, FunctionId, Op, Slot, System, entry};
use index_vec::{IndexSlice, IndexVec};

/// A set of parameters, with a bit for each.
type Support = u32;

/// A function with too many parameters for a support is called by value.
fn is_wide(arity: usize) -> bool {
    arity > Support::BITS as usize
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Value {
    Zero,
    One(Support),
}

#[derive(Default)]
pub(in crate::solver) struct ByNeed {
    frames: Vec<Frame>,
    cursors: Vec<Cursor>,
    /// Each frame's slots, with their values if those are known.
    slots: Vec<Option<Value>>,
    /// The value of the call that the innermost evaluation is waiting for.
    reply: Option<Value>,
    /// The support of each call that has come to 1.
    supports: IndexVec<CallId, Support>,
    /// For each function, its latest call that came to 1.
    ones: IndexVec<FunctionId, Option<CallId>>,
    pub(super) puts_off: bool,
}

impl Evaluator for ByNeed {
    #[inline]
    fn frames(&self) -> &[Frame] {
        &self.frames
    }

    #[inline]
    fn ticks(&self, _: FunctionId, body: Body) -> u64 {
        body.size + body.arity as u64
    }

    #[inline]
    fn push(&mut self, call: CallId, function: FunctionId, body: Body, at: &[u64]) {
        let end = self.slots.len() + body.slots();
        self.slots.extend([Some(Value::Zero), Some(Value::One(0))]);
        // A wide function's support wraps round, and is never used.
        let one = |param: usize| Value::One(Support::rotate_left(1, param as u32));
        self.slots
            .extend((0..body.arity).map(|it| Some(if point::get(at, it) { one(it) } else { Value::Zero })));
        self.slots.resize(end, None);
        let waits = body.root >= body.first_gate();
        if waits {
            self.cursors.push(Cursor::at(body.root));
        }
        self.frames.push(Frame { call, assumes: false, function, cursors: u32::from(waits) });
    }

    #[inline]
    fn advance(&mut self, system: &System, args: &mut Point) -> Option<Request> {
        let frame = self.frames.last_mut()?;
        let body = system.body(frame.function);
        let start = self.slots.len() - body.slots();
        let slots = Slots::new_mut(&mut self.slots[start..]);
        while frame.cursors > 0 {
            let cursor = self.cursors.last_mut()?;
            match cursor.advance(body, slots, self.reply.take(), self.puts_off) {
                Progress::Value(value) => {
                    slots[cursor.slot] = Some(value);
                    self.cursors.pop();
                    frame.cursors -= 1;
                }
                Progress::Needs(slot) => {
                    self.cursors.push(Cursor::at(slot));
                    frame.cursors += 1;
                }
                Progress::Call(callee, operands) => {
                    *args = point::bottom(operands.len());
                    point::pack(args, operands, |slot| slots[slot] != Some(Value::Zero));
                    return Some(Request::Call(callee));
                }
            }
        }
        let (value, frame) = (slots[body.root], self.frames.pop()?);
        self.slots.truncate(start);
        if let (Some(Value::One(support)), false) = (value, is_wide(body.arity)) {
            *entry(&mut self.supports, frame.call, 0) = support;
            *entry(&mut self.ones, frame.function, None) = Some(frame.call);
        }
        Some(Request::Done(frame, value != Some(Value::Zero)))
    }

    #[inline]
    fn reply(&mut self, Reply { value, may_rise, source }: Reply) {
        if let Some(frame) = self.frames.last_mut() {
            frame.assumes |= may_rise;
            let support = source.and_then(|call| self.supports.get(call).copied());
            self.reply = Some(if value { Value::One(support.unwrap_or(0)) } else { Value::Zero });
        }
    }

    fn abandon(&mut self) -> Option<CallId> {
        let frame = self.frames.pop()?;
        self.cursors.clear();
        self.slots.clear();
        self.reply = None;
        Some(frame.call)
    }

    #[inline]
    fn bytes(&self) -> usize {
        size_of::<Frame>() * self.frames.capacity()
            + size_of::<Cursor>() * self.cursors.capacity()
            + size_of::<Option<Value>>() * self.slots.capacity()
            + size_of::<Support>() * self.supports.raw.capacity()
            + size_of::<Option<CallId>>() * self.ones.raw.capacity()
    }

    #[inline]
    fn one_for(&self, f: FunctionId, at: &[u64]) -> Option<CallId> {
        self.ones.get(f)?.filter(|&call| point::below(&[self.supports[call].into()], at))
    }
}

/// The slots of one evaluation, with their values if those are known.
type Slots = IndexSlice<Slot, [Option<Value>]>;

/// A gate that is waiting for its operand number `next`, or for its call.
struct Cursor {
    slot: Slot,
    next: u32,
    /// The support of the operands that have been evaluated so far.
    support: Support,
    /// Once the gate's call has come to 1, the arguments in that call's support that are still to be checked.
    unchecked: Option<Support>,
}

impl Cursor {
    fn at(slot: Slot) -> Self {
        Cursor { slot, next: 0, support: 0, unchecked: None }
    }

    #[inline]
    fn advance<'s>(
        &mut self,
        body: Body<'s>,
        slots: &Slots,
        reply: Option<Value>,
        puts_off: bool,
    ) -> Progress<'s, Value> {
        let (op, operands) = body.gate(self.slot);
        let Op::Call(callee) = op else { return self.combine(op, operands, slots) };
        match reply {
            Some(Value::Zero) => return Progress::Value(Value::Zero),
            Some(_) if is_wide(operands.len()) => return Progress::Value(Value::One(self.support)),
            Some(Value::One(support)) => (self.support, self.unchecked) = (0, Some(support)),
            None => {}
        }
        let Some(unchecked) = &mut self.unchecked else {
            let early = if puts_off && !is_wide(operands.len()) { &[] } else { operands };
            while let Some(&operand) = early.get(self.next as usize) {
                match slots[operand] {
                    None => return Progress::Needs(operand),
                    Some(Value::One(support)) => self.support |= support,
                    Some(Value::Zero) => {}
                }
                self.next += 1;
            }
            return Progress::Call(callee, operands);
        };
        // Once no argument is left to check, the position is past the last operand, which ends the loop.
        while let Some(&operand) = operands.get(unchecked.trailing_zeros() as usize) {
            match slots[operand] {
                None => return Progress::Needs(operand),
                Some(Value::Zero) => return Progress::Call(callee, operands),
                Some(Value::One(support)) => self.support |= support,
            }
            *unchecked &= *unchecked - 1;
        }
        Progress::Value(Value::One(self.support))
    }

    #[inline]
    fn combine<'s>(&mut self, op: Op, operands: &[Slot], slots: &Slots) -> Progress<'s, Value> {
        while let Some(&operand) = operands.get(self.next as usize) {
            match (slots[operand], op) {
                (None, _) => return Progress::Needs(operand),
                (Some(value @ Value::Zero), Op::Meet) | (Some(value @ Value::One(_)), Op::Join) => {
                    return Progress::Value(value);
                }
                (Some(Value::One(support)), _) => self.support |= support,
                (Some(Value::Zero), _) => {}
            }
            self.next += 1;
        }
        Progress::Value(if op == Op::Join { Value::Zero } else { Value::One(self.support) })
    }
}
