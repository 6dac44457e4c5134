//! Pending analysis: evaluate outside-in, and answer 0 to a call that is already in progress.
//!
//! A 1 is final at once. A 0 that rests on a pending or provisional 0 is itself *provisional*, and
//! is *reopened* if what it read rises. When nothing is pending or reopened, the provisional 0s
//! support one another and become final. `paper-notes/memoization.md` proves this right.
//!
//! Between questions, every call in the cache is unknown or final.

mod cache;
mod log;
mod masks;
mod stack;

pub(super) use cache::{Cache, Id};
pub(super) use log::{Entry, Source};

use crate::Limit;
use crate::bits::Point;
use crate::meter::Meter;
use crate::system::{Body, FunctionId, System};
use cache::{NONE, State};
use masks::Compiled;
use stack::{Demand, Stack};
use std::collections::VecDeque;

/// What it costs to look for a call in the cache, per word of its point, and to enter and leave one.
const CALL_TICKS: u64 = 14;
const ENTRY_TICKS: u64 = 40;

/// The same for a function whose calls are found by hashing.
const HASHED_CALL_TICKS: u64 = 60;
const HASHED_ENTRY_TICKS: u64 = 140;

/// What to take a call as when it is too deep or cannot be paid for.
#[derive(Clone, Copy)]
pub(super) struct Guess {
    pub(super) value: bool,
    pub(super) depth: usize,
}

struct Reader {
    call: Id,
    next: u32,
}

#[derive(Default)]
pub(super) struct Pending {
    pub(super) cache: Cache,
    pub(super) log: Option<Vec<Entry>>,
    /// The function that has no body yet, if that is what the last run stopped at.
    pub(super) unwritten: Option<FunctionId>,
    root: Option<Id>,
    stack: Stack,
    compiled: Compiled,
    /// Linked lists: for each 0 that may rise, who has read it.
    readers: Vec<Reader>,
    reopened: VecDeque<Id>,
    /// The calls that have ended as 0 in this question and are provisional or have readers.
    zeros: Vec<Id>,
    /// What was guessed in this question, if anything.
    guessed: Option<bool>,
    /// The calls that have ended as 1 since a 1 was guessed.
    doubtful: Vec<Id>,
}

/// The values that other evaluators have found.
pub(super) trait Solved: Fn(FunctionId, &[u64]) -> Option<bool> {}
impl<F: Fn(FunctionId, &[u64]) -> Option<bool>> Solved for F {}

impl Pending {
    /// Begins a question. The first evaluation of its own body costs nothing.
    pub(super) fn start(&mut self, system: &System, f: FunctionId, at: &[u64]) {
        self.stop();
        self.cache.prepare(system);
        let found = self.cache.find(system, f, at);
        // A proof starts from an evaluation of the question itself.
        let witness = || self.cache.witness(system, f, at).filter(|_| self.log.is_none());
        let known = found.filter(|&id| self.state(id) != State::Unknown).or_else(witness);
        self.root = known.or_else(|| Some(self.enter(system, found, f, at)));
    }

    pub(super) fn is_running(&self) -> bool {
        self.root.is_some()
    }

    /// Goes on with the question. After an error it can be resumed. With a `guess` there is no
    /// error, and `None` means that the answer rests on the guess.
    pub(super) fn run(
        &mut self,
        system: &System,
        solved: &impl Solved,
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let mut args = Point::new();
        loop {
            if let Some(frame) = self.stack.frames.last() {
                let caller = frame.call;
                let own = self.cache.function(caller);
                let body = system.body(own);
                match self.stack.advance(body, self.compiled.get(own), &mut args) {
                    Demand::Done(value) => self.leave(system, body, value),
                    Demand::Call(f) => self.call(system, caller, (f, &args), solved, guess, meter)?,
                }
                continue;
            }
            let value = self.root.is_some_and(|root| self.state(root) == State::One);
            let Some(&next) = self.reopened.front().filter(|_| !value) else {
                let answer = Some(value).filter(|_| self.guessed != Some(value));
                self.stop();
                return Ok(answer);
            };
            if self.state(next) == State::Reopened {
                let f = self.cache.function(next);
                args = Point::from_slice(self.cache.point(system, next));
                match self.afford(system, f, guess, meter)? {
                    None => _ = self.enter(system, Some(next), f, &args),
                    Some(value) => self.end(system, next, value, true),
                }
            }
            self.reopened.pop_front();
        }
    }

    /// Answers a call from what is known, or begins to evaluate it.
    #[inline]
    fn call(
        &mut self,
        system: &System,
        caller: Id,
        (f, at): (FunctionId, &[u64]),
        solved: &impl Solved,
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let own = self.cache.function(caller);
        let body = system.body(own);
        let ticks = if cache::is_hashed(system, f) { HASHED_CALL_TICKS } else { CALL_TICKS };
        // A body that has been entered may always finish, so that pessimizing can unwind the stack.
        meter.spend(ticks * at.len() as u64).or_else(|limit| guess.map(drop).ok_or(limit))?;
        if let Some(value) = solved(f, at) {
            self.note_read(system, (f, at), value, Source::Solved);
            self.stack.deliver(body, value);
            return Ok(());
        }
        let below_caller = own == f && self.cache.settles(caller, false, at);
        let found = if below_caller { Some(caller) } else { self.cache.find(system, f, at) };
        let usable = found.filter(|&id| !matches!(self.state(id), State::Unknown | State::Reopened));
        if let Some(source) = usable.or_else(|| self.cache.witness(system, f, at)) {
            let state = self.state(source);
            let how = if matches!(state, State::Zero | State::One) { Source::Known } else { Source::Assumed };
            self.note_read(system, (f, at), state == State::One, how(source));
            self.read(body, source);
        } else if let Some(value) = self.afford(system, f, guess, meter)? {
            self.note_read(system, (f, at), value, Source::Guess);
            self.stack.frames.last_mut().into_iter().for_each(|frame| frame.provisional |= !value);
            self.stack.deliver(body, value);
        } else {
            self.enter(system, found, f, at);
        }
        Ok(())
    }

    /// Pays to evaluate a body, or returns the guess to use instead.
    #[inline]
    fn afford(
        &mut self,
        system: &System,
        f: FunctionId,
        guess: Option<Guess>,
        meter: &mut Meter,
    ) -> Result<Option<bool>, Limit> {
        let within_reach = guess.is_none_or(|guess| self.stack.frames.len() < guess.depth);
        // Any vector may be about to double, and ids must stay in range.
        let bytes =
            if self.cache.len().max(self.readers.len()) < 1 << 31 { 2 * self.bytes() } else { usize::MAX };
        let body = system.body(f);
        let ticks = if cache::is_hashed(system, f) { HASHED_ENTRY_TICKS } else { ENTRY_TICKS };
        let ticks = ticks + self.compiled.get(f).map_or(body.size, |masks| masks.ticks);
        let paid = if !system.is_written(f) {
            self.unwritten = guess.is_none().then_some(f);
            Err(Limit::Size)
        } else if within_reach {
            meter.hold(bytes).and_then(|()| meter.spend(ticks))
        } else {
            Err(Limit::Steps)
        };
        let Err(limit) = paid else {
            self.compiled.warm(f, body, (meter.room - bytes) / 2);
            return Ok(None);
        };
        self.guessed = Some(guess.ok_or(limit)?.value);
        Ok(self.guessed)
    }

    fn enter(&mut self, system: &System, found: Option<Id>, f: FunctionId, at: &[u64]) -> Id {
        let id = found.unwrap_or_else(|| self.cache.insert(system, f, at));
        self.cache.states[id as usize] = State::Pending;
        self.cache.offer(system, id, false);
        self.stack.push(id, system.body(f), self.compiled.get(f), at);
        self.note(Entry::Enter(id));
        id
    }

    fn leave(&mut self, system: &System, body: Body, value: bool) {
        let Some(&stack::Frame { call, provisional, .. }) = self.stack.frames.last() else { return };
        self.stack.pop(body);
        self.note(Entry::Leave { call, value, provisional: provisional && !value });
        self.end(system, call, value, provisional);
        if let Some(frame) = self.stack.frames.last() {
            self.read(system.body(self.cache.function(frame.call)), call);
        }
    }

    /// Records the value that a call came to.
    fn end(&mut self, system: &System, call: Id, value: bool, provisional: bool) {
        if !value {
            let stale = self.state(call) == State::Stale;
            self.cache.states[call as usize] = if provisional { State::Provisional } else { State::Zero };
            if provisional || *self.cache.readers(call) != NONE {
                self.zeros.push(call);
            }
            if stale {
                self.reopen(call);
            }
            return;
        }
        self.cache.states[call as usize] = State::One;
        self.cache.offer(system, call, true);
        if self.guessed == Some(true) {
            self.doubtful.push(call);
        }
        let mut link = std::mem::replace(self.cache.readers(call), NONE);
        while let Some(&Reader { call: reader, next }) = self.readers.get(link as usize) {
            self.reopen(reader);
            link = next;
        }
    }

    fn reopen(&mut self, call: Id) {
        match self.state(call) {
            State::Pending => self.cache.states[call as usize] = State::Stale,
            State::Provisional => {
                self.cache.states[call as usize] = State::Reopened;
                self.reopened.push_back(call);
                self.note(Entry::Reopen(call));
            }
            _ => {}
        }
    }

    /// Gives the top frame the present value of `source`, and remembers if that may yet rise.
    #[inline]
    fn read(&mut self, body: Body, source: Id) {
        let state = self.state(source);
        // A call that reads its own 0 is right whichever way it ends: that is the paper's theorem.
        if let Some(frame) = self.stack.frames.last_mut()
            && !matches!(state, State::Zero | State::One)
            && frame.call != source
        {
            frame.provisional = true;
            let next = std::mem::replace(self.cache.readers(source), self.readers.len() as u32);
            self.readers.push(Reader { call: frame.call, next });
        }
        self.stack.deliver(body, state == State::One);
    }

    /// Ends the question, answered or not. What rests on unfinished work or on a guess is forgotten,
    /// and the other provisional 0s become final.
    pub(super) fn stop(&mut self) {
        if self.root.take().is_none() {
            return;
        }
        let mut unfinished: Vec<Id> = self.stack.frames.iter().map(|frame| frame.call).collect();
        unfinished.extend(self.reopened.iter().filter(|&&id| self.state(id) == State::Reopened));
        if self.guessed.take() == Some(false) {
            unfinished.extend(&self.zeros);
        }
        while let Some(id) = unfinished.pop() {
            if !matches!(self.state(id), State::Zero | State::One) {
                self.cache.states[id as usize] = State::Unknown;
                let mut link = std::mem::replace(self.cache.readers(id), NONE);
                while let Some(reader) = self.readers.get(link as usize) {
                    unfinished.push(reader.call);
                    link = reader.next;
                }
            }
        }
        while let Some(id) = self.zeros.pop() {
            *self.cache.readers(id) = NONE;
            if self.state(id) == State::Provisional {
                self.cache.states[id as usize] = State::Zero;
                self.note(Entry::Confirm(id));
            }
        }
        self.doubtful.drain(..).for_each(|id| self.cache.states[id as usize] = State::Unknown);
        self.note(Entry::Stop);
        self.stack.clear();
        self.readers.clear();
        self.reopened.clear();
    }

    /// Frees everything. A log, if one is kept, starts afresh.
    pub(super) fn forget(&mut self) {
        *self = Pending { log: self.log.as_ref().map(|_| Vec::new()), ..Pending::default() };
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.cache.bytes()
            + self.stack.bytes()
            + self.compiled.bytes()
            + size_of::<Reader>() * self.readers.capacity()
            + 4 * (self.zeros.capacity() + self.reopened.capacity())
            + size_of::<Entry>() * self.log.as_ref().map_or(0, Vec::capacity)
    }

    #[inline]
    fn state(&self, id: Id) -> State {
        self.cache.states[id as usize]
    }

    #[inline]
    fn note(&mut self, entry: Entry) {
        self.log.iter_mut().for_each(|log| log.push(entry));
    }

    #[inline]
    fn note_read(&mut self, system: &System, (f, at): (FunctionId, &[u64]), value: bool, source: Source) {
        if self.log.is_some() {
            let call = self.cache.find(system, f, at).unwrap_or_else(|| self.cache.insert(system, f, at));
            self.note(Entry::Read { call, value, source });
        }
    }
}
