//! What pending analysis needs of the bodies that are in the middle of evaluation.

use super::calls::CallId;
use crate::bits::Point;
use crate::system::{Body, FunctionId, Slot, System};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solver) struct Frame {
    pub(super) call: CallId,
    /// Whether the evaluation has read a 0 that may yet rise.
    pub(super) assumes: bool,
    pub(super) function: FunctionId,
    /// How many of its gates are waiting.
    pub(super) cursors: u32,
}

#[derive(Debug, PartialEq, Eq)]
pub(in crate::solver) enum Request {
    /// The innermost evaluation needs this function's value at the point that was filled in.
    Call(FunctionId),
    /// The innermost evaluation has come to this value, and is off the stack.
    Done(Frame, bool),
}

/// The answer to a [`Request::Call`].
#[derive(Clone, Copy)]
pub(in crate::solver) struct Reply {
    pub(super) value: bool,
    pub(super) may_rise: bool,
    /// The call whose value it is, unless it was guessed or another evaluator found it.
    pub(super) source: Option<CallId>,
}

/// What a waiting gate comes to next.
pub(super) enum Progress<'s, V> {
    Value(V),
    /// This operand must be evaluated first.
    Needs(Slot),
    /// The gate is a call, which is now to be made with these arguments.
    Call(FunctionId, &'s [Slot]),
}

/// A stack of evaluations.
pub(in crate::solver) trait Evaluator: Default {
    /// The evaluations in progress, outermost first.
    fn frames(&self) -> &[Frame];

    /// What one evaluation of a body costs, without finding its calls.
    fn ticks(&self, f: FunctionId, body: Body) -> u64;

    /// Begins to evaluate a call of `function`, whose body this is.
    fn push(&mut self, call: CallId, function: FunctionId, body: Body, at: &[u64]);

    /// Takes the innermost evaluation as far as it can go. Without a reply, it makes the same request again.
    fn advance(&mut self, system: &System, args: &mut Point) -> Option<Request>;

    fn reply(&mut self, reply: Reply);

    /// Drops the innermost evaluation. All the others must be dropped too.
    fn abandon(&mut self) -> Option<CallId>;

    fn bytes(&self) -> usize;

    /// Says that a body is about to be evaluated, and that `room` bytes may go to making that faster.
    fn warm(&mut self, _: FunctionId, _: Body, _room: usize) {}

    /// A call of `f` whose 1 rests only on arguments that are 1 at this point too.
    fn one_for(&self, _f: FunctionId, _at: &[u64]) -> Option<CallId> {
        None
    }

    #[inline]
    fn innermost(&self) -> Option<CallId> {
        self.frames().last().map(|frame| frame.call)
    }
}
