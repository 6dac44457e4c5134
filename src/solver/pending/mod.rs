//! Pending analysis: evaluate outside-in, and answer 0 to a call that is already in progress.
//!
//! Such a 0 is only an assumption, so whoever reads it is listed as its *reader*, and is evaluated
//! again if it rises. `paper-notes/memoization.md` shows what goes wrong otherwise, and proves this
//! right. Each call is in one of these states:
//!
//! | State | Reads as | Becomes | When |
//! |---|---|---|---|
//! | Open | | Pending | it is called, or its turn comes after it was reopened |
//! | Pending | assumed 0 | One | its body comes to 1 |
//! | | | Zero | its body comes to 0, and read no assumed 0 but its own |
//! | | | Provisional | its body comes to 0, and read an assumed 0 |
//! | | | Stale | a 0 that it has read rises |
//! | Stale | assumed 0 | One | its body comes to 1 |
//! | | | Open, *reopened* | its body comes to 0 |
//! | Provisional | assumed 0 | Open, *reopened* | a 0 that it has read rises |
//! | | | Zero | the question ends: the 0s that are left support one another |
//! | Zero, One | itself | | |
//!
//! A question can end early, because its answer is 1 or a limit was reached. Then whatever rests on
//! unfinished work or on a [`Guess`] is open again. So between questions every call is Open, Zero or One.
//! If the steps ran out, each of those open calls is noted as a [setback](super::setbacks).

mod by_need;
mod by_value;
mod calls;
mod environment;
mod evaluator;
mod log;
mod masks;
mod pay;
mod readers;
mod witnesses;

pub(super) use by_need::ByNeed;
pub(super) use calls::{CallId, Calls};
pub(super) use environment::Environment;
pub(super) use evaluator::Evaluator;
pub(super) use log::{Basis, Entry};

use super::setbacks::Setbacks;
use crate::bits::Point;
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, System, entry};
use by_value::ByValue;
use evaluator::{Frame, Reply, Request};
use index_vec::IndexVec;
use log::Log;
use readers::Readers;
use std::collections::VecDeque;
use witnesses::Witnesses;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Open,
    Pending,
    Stale,
    Provisional,
    Zero,
    One,
}

impl State {
    fn value(self) -> Option<bool> {
        if self == State::Open { None } else { Some(self == State::One) }
    }

    fn is_assumed(self) -> bool {
        matches!(self, State::Pending | State::Stale | State::Provisional)
    }
}

/// The value to assume for a call that is `depth` calls deep, or that cannot be paid for.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) value: bool,
    pub(super) depth: usize,
}

#[derive(Default)]
pub(super) struct Pending<E = ByValue> {
    pub(super) calls: Calls,
    pub(super) log: Log,
    states: IndexVec<CallId, State>,
    witnesses: Witnesses,
    /// The ticks that the question had left before it last paid to enter each call, if steps are limited.
    entered_with: IndexVec<CallId, u64>,
    setbacks: Setbacks<CallId>,
    /// How many evaluations have begun, and how many calls have been given a final value from the cache.
    pub(super) evaluations: u64,
    pub(super) hits: u64,

    /// The call that was asked about. The fields below are empty while there is none.
    question: Option<CallId>,
    /// The calls that are pending or stale.
    stack: E,
    readers: Readers,
    reopened: VecDeque<CallId>,
    /// The calls that have been provisional.
    provisional: Vec<CallId>,
    /// The value that has been guessed, and the calls that have come to that value since.
    guessed: Option<bool>,
    unproved: Vec<CallId>,
    /// Whether the question is *starved*: it has run out of steps, or met a call for which it has too few.
    is_starved: bool,
}

impl<E: Evaluator> Pending<E> {
    /// The least fixpoint's value of `f`, which must have its body, at a point. The first evaluation
    /// of that call is free. After an error, ask the same again to resume, or else [`stop`](Self::stop).
    ///
    /// With a `guess` there is no error, and `None` means that the answer rests on the guess.
    pub(super) fn ask(
        &mut self,
        env: &mut impl Environment,
        f: FunctionId,
        at: &[u64],
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let question = match self.question {
            Some(question) => question,
            None => match self.look_up(f, at) {
                // A proof starts from an evaluation of the question itself.
                Some(known) if !self.log.is_kept => {
                    self.hits += 1;
                    return Ok(self.states[known].value());
                }
                _ => self.enter(env.system(), f, at, meter),
            },
        };
        self.question = Some(question);
        let mut args = Point::new();
        loop {
            while let Some(request) = self.stack.advance(env.system(), &mut args) {
                match request {
                    Request::Call(g) => self.call(env, g, &args, guess, meter)?,
                    Request::Done(frame, value) => self.leave(frame, value),
                }
            }
            if self.states[question] == State::One {
                break;
            }
            let Some(&next) = self.reopened.front() else { break };
            if self.states[next] == State::Open {
                let (f, at) = (self.calls.function(next), Point::from_slice(self.calls.point(next)));
                match self.pay_or_guess(env, f, guess, meter)? {
                    None => _ = self.enter(env.system(), f, &at, meter),
                    Some(value) => self.end(next, value, true),
                }
            }
            self.reopened.pop_front();
        }
        let value = self.states[question] == State::One;
        let answer = if self.guessed == Some(value) { None } else { Some(value) };
        self.stop();
        Ok(answer)
    }

    /// Gives the innermost evaluation the value of a call that it makes, or begins to work that out.
    #[inline]
    fn call(
        &mut self,
        env: &mut impl Environment,
        f: FunctionId,
        at: &[u64],
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let paid = meter.spend(Calls::ticks_to_find(env.system().arity(f)));
        // With a guess, a body that has been entered may always finish, so that the stack unwinds.
        if guess.is_none() {
            paid?;
        }
        if let Some(value) = env.solved(f, at) {
            self.note_read(env.system(), f, at, value, Basis::Solved);
            self.stack.reply(Reply { value, may_rise: false, source: None });
            return Ok(());
        }
        let callee = self.look_up(f, at);
        let guessed = match callee {
            Some(_) if self.readers.has_spare() => None,
            Some(callee) if !self.states[callee].is_assumed() => None,
            Some(_) => {
                let room = self.make_room(env, f, meter);
                self.or_guess(room.map(drop), guess)?
            }
            None if guess.is_none() && self.is_hopeless(f, at, meter) => {
                self.is_starved = true;
                return Err(Limit::Steps);
            }
            None => self.pay_or_guess(env, f, guess, meter)?,
        };
        if let Some(value) = guessed {
            self.note_read(env.system(), f, at, value, Basis::Guess);
            self.stack.reply(Reply { value, may_rise: !value, source: None });
        } else if let Some(callee) = callee {
            let state = self.states[callee];
            self.hits += u64::from(!state.is_assumed());
            let how = if state.is_assumed() { Basis::Assumed(callee) } else { Basis::Known(callee) };
            self.note_read(env.system(), f, at, state == State::One, how);
            self.read(callee);
        } else {
            self.enter(env.system(), f, at, meter);
        }
        Ok(())
    }

    /// A cached call that gives the value of `f` at a point. That is the same call, a 0 at a greater point, or
    /// a 1 that rests on a lesser point.
    #[inline(always)]
    fn look_up(&self, f: FunctionId, at: &[u64]) -> Option<CallId> {
        if let Some(caller) = self.stack.innermost()
            && self.calls.is_at_or_above(caller, f, at)
        {
            return Some(caller);
        }
        match self.calls.find(f, at) {
            Some(call) if self.states[call] != State::Open => Some(call),
            _ => match self.stack.one_for(f, at) {
                Some(call) if self.states[call] == State::One => Some(call),
                _ => self.witnesses.find(&self.calls, f, at, |call| self.states[call].value()),
            },
        }
    }

    /// Makes an open call pending.
    #[inline(always)]
    fn enter(&mut self, system: &System, f: FunctionId, at: &[u64], meter: &Meter) -> CallId {
        let call = self.number(system, f, at);
        if let Some(left) = meter.left_in_question() {
            *entry(&mut self.entered_with, call, 0) =
                left.saturating_add(self.ticks_to_enter(f, system.body(f)));
        }
        self.evaluations += 1;
        self.states[call] = State::Pending;
        self.witnesses.offer(&self.calls, call, false, |call| self.states[call].value());
        self.stack.push(call, f, system.body(f), at);
        self.log.note(Entry::Enter(call));
        call
    }

    /// Ends an evaluation, and gives its value to the one that called for it.
    #[inline]
    fn leave(&mut self, frame: Frame, value: bool) {
        let provisional = frame.assumes && !value;
        self.log.note(Entry::Leave { call: frame.call, value, provisional });
        self.end(frame.call, value, provisional);
        self.read(frame.call);
    }

    /// Records the value that a call came to.
    #[inline]
    fn end(&mut self, call: CallId, value: bool, provisional: bool) {
        if self.guessed == Some(value) {
            self.unproved.push(call);
        }
        if value {
            self.states[call] = State::One;
            self.witnesses.offer(&self.calls, call, true, |call| self.states[call].value());
            while let Some(reader) = self.readers.pop(call) {
                match self.states[reader] {
                    State::Pending => self.states[reader] = State::Stale,
                    State::Provisional => self.reopen(reader),
                    _ => {}
                }
            }
        } else if !provisional {
            self.states[call] = State::Zero;
        } else if self.states[call] == State::Stale {
            self.reopen(call);
        } else {
            self.states[call] = State::Provisional;
            self.provisional.push(call);
        }
    }

    fn reopen(&mut self, call: CallId) {
        self.states[call] = State::Open;
        self.reopened.push_back(call);
        self.log.note(Entry::Reopen(call));
    }

    /// Gives the innermost evaluation the present value of `callee`, which is 0 if it was just reopened.
    #[inline]
    fn read(&mut self, callee: CallId) {
        let Some(reader) = self.stack.innermost() else { return };
        let state = self.states[callee];
        // A call that reads its own 0 is right whichever way it ends: that is the paper's theorem.
        let may_rise = !matches!(state, State::Zero | State::One) && callee != reader;
        if may_rise {
            self.readers.push(callee, reader);
        }
        self.stack.reply(Reply { value: state == State::One, may_rise, source: Some(callee) });
    }

    /// Ends the question, answered or not.
    #[inline]
    pub(super) fn stop(&mut self) {
        if self.question.take().is_none() {
            return;
        }
        while let Some(call) = self.stack.abandon() {
            self.unproved.push(call);
        }
        while let Some(call) = self.reopened.pop_front() {
            if self.states[call] == State::Open {
                self.unproved.push(call);
            }
        }
        while let Some(call) = self.unproved.pop() {
            self.states[call] = State::Open;
            if self.is_starved
                && let Some(&ticks) = self.entered_with.get(call)
            {
                self.setbacks.note(call, ticks);
            }
            while let Some(reader) = self.readers.pop(call) {
                if self.states[reader] == State::Provisional {
                    self.unproved.push(reader);
                }
            }
        }
        while let Some(call) = self.provisional.pop() {
            if self.states[call] == State::Provisional {
                self.states[call] = State::Zero;
                self.log.note(Entry::Confirm(call));
            }
        }
        self.readers.clear();
        self.guessed = None;
        self.is_starved = false;
        self.log.note(Entry::Stop);
    }

    pub(super) fn is_running(&self) -> bool {
        self.question.is_some()
    }

    /// Frees everything but the counts. A log, if one is kept, starts afresh.
    pub(super) fn forget(&mut self) {
        let Pending { evaluations, hits, .. } = *self;
        let log = Log { is_kept: self.log.is_kept, entries: Vec::new() };
        *self = Pending { log, evaluations, hits, ..Pending::default() };
    }

    /// The number of a call, which starts open if it is new.
    #[inline]
    fn number(&mut self, system: &System, f: FunctionId, at: &[u64]) -> CallId {
        let call = self.calls.number(f, system.arity(f), at);
        if call == self.states.next_idx() {
            self.states.push(State::Open);
        }
        call
    }

    #[inline]
    fn note_read(&mut self, system: &System, f: FunctionId, at: &[u64], value: bool, basis: Basis) {
        if self.log.is_kept {
            let call = self.number(system, f, at);
            self.log.note(Entry::Read { call, value, basis });
        }
    }
}

impl Pending<ByNeed> {
    /// Says whether to make a call before its arguments are known. Supports are found either way.
    pub(super) fn put_off_arguments(&mut self, puts_off: bool) {
        self.stack.puts_off = puts_off;
    }
}
