//! Bodies in the middle of evaluation.
//!
//! A frame keeps one bit per slot, and one more per gate that involves a call, for whether it is
//! known yet. Call-free gates are evaluated on entry, and the others only on demand, left to right.

use super::cache::Id;
use crate::bits::{Point, point};
use crate::system::{Body, FIRST_PARAM, Index, ONE, Op};

pub(super) struct Frame {
    pub(super) call: Id,
    /// Whether it has read a 0 that may yet rise.
    pub(super) provisional: bool,
    first_cursor: u32,
}

/// A gate that is waiting for its operand number `next`, or for its call.
struct Cursor {
    slot: u32,
    next: u32,
}

#[derive(Default)]
pub(super) struct Stack {
    pub(super) frames: Vec<Frame>,
    cursors: Vec<Cursor>,
    bits: Vec<u64>,
}

pub(super) enum Demand {
    /// The top frame needs this function's value at the point that was filled in.
    Call(Index),
    Done(bool),
}

#[inline]
fn first_lazy(body: Body) -> usize {
    body.first_gate() + body.call_free
}

#[inline]
fn known_bit(body: Body, slot: usize) -> usize {
    body.slots() + slot - first_lazy(body)
}

#[inline]
fn frame_words(body: Body) -> usize {
    known_bit(body, body.slots()).div_ceil(64)
}

impl Stack {
    pub(super) fn push(&mut self, call: Id, body: Body, at: &[u64]) {
        self.frames.push(Frame { call, provisional: false, first_cursor: self.cursors.len() as u32 });
        let start = self.bits.len();
        let mut carry = 1 << ONE;
        self.bits.extend((0..frame_words(body)).map(|i| {
            let word = at.get(i).copied().unwrap_or(0);
            std::mem::replace(&mut carry, word >> (64 - FIRST_PARAM)) | word << FIRST_PARAM
        }));
        let bits = &mut self.bits[start..];
        for ((op, operands), slot) in body.gates().zip(body.first_gate()..first_lazy(body)) {
            let decisive = op == Op::Join;
            if operands.iter().any(|&operand| point::get(bits, operand as usize) == decisive) == decisive {
                point::set(bits, slot);
            }
        }
        if body.root as usize >= first_lazy(body) {
            self.cursors.push(Cursor { slot: body.root, next: 0 });
        }
    }

    /// Evaluates the top frame, whose body this is, as far as it can go.
    #[inline]
    pub(super) fn advance(&mut self, body: Body, args: &mut Point) -> Demand {
        let first_cursor = self.frames.last().map_or(0, |frame| frame.first_cursor as usize);
        let start = self.bits.len() - frame_words(body);
        'gates: while let Some(cursor) = self.cursors[first_cursor..].last_mut() {
            let bits = &self.bits[start..];
            let (op, operands) = body.gate(cursor.slot as usize);
            let decisive = if let Op::Call(_) = op { None } else { Some(op == Op::Join) };
            for (next, &operand) in (cursor.next..).zip(&operands[cursor.next as usize..]) {
                if operand as usize >= first_lazy(body)
                    && !point::get(bits, known_bit(body, operand as usize))
                {
                    cursor.next = next;
                    self.cursors.push(Cursor { slot: operand, next: 0 });
                    continue 'gates;
                }
                if decisive.is_some_and(|decisive| decisive == point::get(bits, operand as usize)) {
                    self.deliver(body, op == Op::Join);
                    continue 'gates;
                }
            }
            if let Op::Call(callee) = op {
                let pack = |run: &[u32]| {
                    run.iter()
                        .rev()
                        .fold(0, |word, &slot| word << 1 | u64::from(point::get(bits, slot as usize)))
                };
                args.clear();
                args.extend(operands.chunks(64).map(pack));
                args.resize(point::words(operands.len()), 0);
                return Demand::Call(callee);
            }
            self.deliver(body, op == Op::Meet);
        }
        Demand::Done(point::get(&self.bits[start..], body.root as usize))
    }

    /// Gives the top frame's waiting gate its value.
    #[inline]
    pub(super) fn deliver(&mut self, body: Body, value: bool) {
        let start = self.bits.len() - frame_words(body);
        if let Some(Cursor { slot, .. }) = self.cursors.pop() {
            point::set(&mut self.bits[start..], known_bit(body, slot as usize));
            if value {
                point::set(&mut self.bits[start..], slot as usize);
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
