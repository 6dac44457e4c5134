//! An evaluator at work, for people to watch.

use super::Solver;
use super::engine::{Algorithm, Engine};
use super::formula::Formula;
use super::pending::{Basis, CallId, Entry};
use super::rounds::Status;
use crate::bits::{Frontier, Point, Side, point};
use crate::budget::{Answer, Budget};
use crate::error::Result;
use crate::meter::Meter;
use crate::system::{Function, FunctionId, quote};
use std::fmt;

/// The most points shown of one frontier, and the most rounds shown of one question.
const MOST_POINTS: usize = 1024;
const MOST_ROUNDS: usize = 100_000;

/// A function at a point. `Display` writes it as in `f(1, 0)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call<'s> {
    pub(super) function: Function<'s>,
    pub(super) at: Point,
}

impl<'s> Call<'s> {
    /// The function called.
    pub fn function(&self) -> Function<'s> {
        self.function
    }

    /// The arguments.
    pub fn args(&self) -> impl ExactSizeIterator<Item = bool> {
        (0..self.function.arity()).map(|i| point::get(&self.at, i))
    }
}

impl fmt::Display for Call<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&quote(self.function.name()))?;
        for (i, arg) in self.args().enumerate() {
            write!(out, "{}{}", if i == 0 { "(" } else { ", " }, u8::from(arg))?;
        }
        out.write_str(if self.function.arity() > 0 { ")" } else { "" })
    }
}

/// One thing that an evaluator did. Pump and frontier report rounds; the rest is pending analysis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's comment covers its fields")]
pub enum Event<'s> {
    /// A function's iterate after a round, counted from 1, by both its frontiers. One that is too
    /// large to show is `None`.
    #[non_exhaustive]
    Round { function: Function<'s>, round: usize, dnf: Option<Formula<'s>>, cnf: Option<Formula<'s>> },
    /// Evaluation of a call began. The events up to the matching `Leave` are inside it.
    #[non_exhaustive]
    Enter { call: Call<'s> },
    /// Evaluation of a call ended. A provisional value rests on an assumed one. If `unproved`, the same value
    /// was guessed for another call since the last `Stopped`, so this one may rest on that guess.
    #[non_exhaustive]
    Leave { call: Call<'s>, value: bool, provisional: bool, unproved: bool },
    /// A call was given the pending or provisional value of `from`, which is itself or bounds it.
    #[non_exhaustive]
    Assumed { call: Call<'s>, value: bool, from: Call<'s> },
    /// A call was given the final value of `from`, which is itself or bounds it.
    #[non_exhaustive]
    Known { call: Call<'s>, value: bool, from: Call<'s> },
    /// A call was given a value because the budget did not reach to it.
    #[non_exhaustive]
    Guessed { call: Call<'s>, value: bool },
    /// A provisional value must be worked out again, because one that it read has changed.
    #[non_exhaustive]
    Reopened { call: Call<'s> },
    /// A provisional value became final.
    #[non_exhaustive]
    Confirmed { call: Call<'s>, value: bool },
    /// A pass over the question ended. Calls that were entered and not left were abandoned. Once the budget has
    /// run out, further passes may follow, which guess at the calls that they cannot pay for.
    Stopped,
}

impl<'s> Solver<'s> {
    /// Answers as [`eval`](Self::eval) does, but from scratch, and tells `watch` how. Under
    /// [`Algorithm::Auto`] it shows the evaluator that finishes first.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval).
    pub fn trace(
        &mut self,
        f: Function<'_>,
        args: impl AsRef<[bool]>,
        mut watch: impl FnMut(Event<'s>),
    ) -> Result<Answer> {
        let at = self.point(f, args.as_ref())?;
        let f = f.index;
        let algorithm = match self.engine.algorithm {
            Algorithm::Auto => self.logged(|solver| solver.winner(f, &at))?,
            algorithm => algorithm,
        };
        self.logged(|solver| {
            solver.engine.algorithm = algorithm;
            let answer = solver.ask(f, &at)?;
            if algorithm != Algorithm::Pending {
                solver.trace_rounds(algorithm, f, &mut watch);
            }
            let mut guessed = None;
            for &entry in &solver.engine.pending.log.entries {
                match entry {
                    Entry::Read { value, basis: Basis::Guess, .. } => guessed = Some(value),
                    Entry::Stop => guessed = None,
                    _ => {}
                }
                watch(solver.event(entry, guessed));
            }
            Ok(answer)
        })
    }

    fn winner(&mut self, f: FunctionId, at: &[u64]) -> Result<Algorithm> {
        self.engine.pending.log.is_kept = false;
        self.ask(f, at)?;
        if self.engine.pump.is_solved(&self.working, f) {
            Ok(Algorithm::Pump)
        } else if self.engine.frontier.is_solved(&self.working, f) {
            Ok(Algorithm::Frontier)
        } else {
            Ok(Algorithm::Pending)
        }
    }

    /// Iterates afresh, as far as the budget reaches.
    fn trace_rounds(&mut self, algorithm: Algorithm, goal: FunctionId, watch: &mut impl FnMut(Event<'s>)) {
        (self.engine.pump, self.engine.frontier) = Default::default();
        let (system, mut engine, mut meter) =
            (&*self.working, Engine::default(), Meter::new(*self.meter.budget()));
        meter.start_question();
        let mut rounds = 0..MOST_ROUNDS;
        let mut show = |f: FunctionId, round: usize, frontier: &dyn Fn(Side) -> Option<Frontier>| {
            if rounds.next().is_some() {
                let [dnf, cnf] = [Side::Ones, Side::Zeros]
                    .map(|side| Some(self.formula(f, frontier(self.mirrored_side(side))?)));
                watch(Event::Round { function: self.system.handle(f), round, dnf, cnf });
            }
        };
        // The answer already says whether a limit was reached.
        _ = if algorithm == Algorithm::Pump {
            engine.pump.solve(system, goal, Status::Solved, &mut meter, |tables, f, round| {
                show(f, round, &|side| tables.frontier(system, f, side, MOST_POINTS));
            })
        } else {
            engine.frontier.solve(system, goal, Status::Solved, &mut meter, |frontiers, f, round| {
                show(f, round, &|side| shown(frontiers.frontier(f), side, system.arity(f)));
            })
        };
    }

    /// The user's view of a call of the working system.
    pub(super) fn call(&self, f: FunctionId, at: &[u64]) -> Call<'s> {
        Call { function: self.system.handle(f), at: self.mirrored(f, at) }
    }

    pub(super) fn cached_call(&self, id: CallId) -> Call<'s> {
        let calls = &self.engine.pending.calls;
        self.call(calls.function(id), calls.point(id))
    }

    /// `guessed` is the value that calls have been guessed to have, if any has.
    fn event(&self, entry: Entry, guessed: Option<bool>) -> Event<'s> {
        let call = |id| self.cached_call(id);
        match entry {
            Entry::Enter(id) => Event::Enter { call: call(id) },
            Entry::Leave { call: id, value, provisional } => {
                let unproved = guessed == Some(value);
                Event::Leave { call: call(id), value: value != self.greatest, provisional, unproved }
            }
            Entry::Read { call: id, value, basis } => {
                let value = value != self.greatest;
                match basis {
                    Basis::Assumed(from) => Event::Assumed { call: call(id), value, from: call(from) },
                    Basis::Known(from) => Event::Known { call: call(id), value, from: call(from) },
                    Basis::Solved => Event::Known { call: call(id), value, from: call(id) },
                    Basis::Guess => Event::Guessed { call: call(id), value },
                }
            }
            Entry::Reopen(id) => Event::Reopened { call: call(id) },
            Entry::Confirm(id) => Event::Confirmed { call: call(id), value: self.greatest },
            Entry::Stop => Event::Stopped,
        }
    }
}

/// One side of a frontier, if it is small.
fn shown(frontier: &Frontier, side: Side, arity: usize) -> Option<Frontier> {
    let mut meter = Meter::new(Budget::from(20 * MOST_POINTS as u64));
    meter.start_question();
    let found = if frontier.side == side { Ok(frontier.clone()) } else { frontier.turned(arity, &mut meter) };
    found.ok().filter(|found| found.sets.len() <= MOST_POINTS)
}
