//! Bodies in the middle of evaluation.
//!
//! A frame keeps one bit per slot, and one more per gate that involves a call, for whether it is
//! known yet. Call-free gates are evaluated on entry, and the others only on demand, left to right.

use super::cache::Id;
use super::masks::Masks;
use crate::bits::{Point, point};
use crate::system::{Body, FIRST_PARAM, FunctionId, ONE, Op, Slot};

pub(super) struct Frame {
    pub(super) call: Id,
    /// Whether it has read a 0 that may yet rise.
    pub(super) provisional: bool,
    first_cursor: u32,
}

/// A gate that is waiting for its operand number `next`, or for its call.
struct Cursor {
    slot: Slot,
    next: u32,
}

#[derive(Default)]
pub(super) struct Stack {
    pub(super) frames: Vec<Frame>,
    cursors: Vec<Cursor>,
    bits: Vec<u64>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Demand {
    /// The top frame needs this function's value at the point that was filled in.
    Call(FunctionId),
    Done(bool),
}

#[inline]
fn first_lazy(body: Body) -> usize {
    body.first_calling().index()
}

#[inline]
fn known_bit(body: Body, slot: usize) -> usize {
    body.slots() + slot - first_lazy(body)
}

#[inline]
fn frame_words(body: Body) -> usize {
    known_bit(body, body.slots()).div_ceil(64)
}

/// Sets the call-free gates that are 1, in a frame that holds its parameters.
#[inline]
fn evaluate(body: Body, bits: &mut [u64]) {
    for ((op, operands), slot) in body.gates().zip(body.first_gate().index()..first_lazy(body)) {
        let decisive = op == Op::Join;
        if operands.iter().any(|&operand| point::get(bits, operand.index()) == decisive) == decisive {
            point::set(bits, slot);
        }
    }
}

/// Writes a call's arguments to a point.
#[inline]
fn pack(args: &[Slot], bits: &[u64], at: &mut [u64]) {
    let push = |word: u64, &slot: &Slot| word << 1 | u64::from(point::get(bits, slot.index()));
    at[0] = 0;
    at.iter_mut().zip(args.chunks(64)).for_each(|(word, run)| *word = run.iter().rfold(0, push));
}

impl Stack {
    #[inline]
    pub(super) fn push(&mut self, call: Id, body: Body, masks: Option<&Masks>, at: &[u64]) {
        self.frames.push(Frame { call, provisional: false, first_cursor: self.cursors.len() as u32 });
        let start = self.bits.len();
        let mut carry = 1 << ONE.index();
        self.bits.extend((0..frame_words(body)).map(|i| {
            let word = at.get(i).copied().unwrap_or(0);
            std::mem::replace(&mut carry, word >> (64 - FIRST_PARAM.index())) | word << FIRST_PARAM.index()
        }));
        let bits = &mut self.bits[start..];
        match masks {
            Some(masks) => masks.evaluate(bits),
            None => evaluate(body, bits),
        }
        if body.root.index() >= first_lazy(body) {
            self.cursors.push(Cursor { slot: body.root, next: 0 });
        }
    }

    /// Evaluates the top frame, whose body this is, as far as it can go.
    #[inline]
    pub(super) fn advance(&mut self, body: Body, masks: Option<&Masks>, args: &mut Point) -> Demand {
        let first_cursor = self.frames.last().map_or(0, |frame| frame.first_cursor as usize);
        let start = self.bits.len() - frame_words(body);
        'gates: while let Some(cursor) = self.cursors[first_cursor..].last_mut() {
            let bits = &self.bits[start..];
            let (op, operands) = body.gate(cursor.slot);
            let lazy = cursor.slot.index() - first_lazy(body);
            let decisive = if let Op::Call(_) = op { None } else { Some(op == Op::Join) };
            let ready = decisive.is_none() && masks.is_some_and(|masks| masks.is_ready(lazy));
            let waiting = if ready { &[] } else { &operands[cursor.next as usize..] };
            for (next, &operand) in (cursor.next..).zip(waiting) {
                if operand.index() >= first_lazy(body) && !point::get(bits, known_bit(body, operand.index()))
                {
                    cursor.next = next;
                    self.cursors.push(Cursor { slot: operand, next: 0 });
                    continue 'gates;
                }
                if decisive.is_some_and(|decisive| decisive == point::get(bits, operand.index())) {
                    self.deliver(body, op == Op::Join);
                    continue 'gates;
                }
            }
            if let Op::Call(callee) = op {
                if args.len() != point::words(operands.len()) {
                    *args = point::bottom(operands.len());
                }
                match masks {
                    Some(masks) => masks.pack(lazy, bits, args),
                    None => pack(operands, bits, args),
                }
                return Demand::Call(callee);
            }
            self.deliver(body, op == Op::Meet);
        }
        Demand::Done(point::get(&self.bits[start..], body.root.index()))
    }

    /// Gives the top frame's waiting gate its value.
    #[inline]
    pub(super) fn deliver(&mut self, body: Body, value: bool) {
        let start = self.bits.len() - frame_words(body);
        if let Some(Cursor { slot, .. }) = self.cursors.pop() {
            point::set(&mut self.bits[start..], known_bit(body, slot.index()));
            if value {
                point::set(&mut self.bits[start..], slot.index());
            }
        }
    }

    /// Removes the top frame, which is done.
    pub(super) fn pop(&mut self, body: Body) {
        self.bits.truncate(self.bits.len() - frame_words(body));
        self.frames.pop();
    }

    pub(super) fn clear(&mut self) {
        self.frames.clear();
        self.cursors.clear();
        self.bits.clear();
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Frame>() * self.frames.capacity() + 8 * (self.cursors.capacity() + self.bits.capacity())
    }
}
