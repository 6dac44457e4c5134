//! The stopwatch that every contestant runs against, and what it records.

use crate::equations::{Equations, Point, top};
use crate::question::Question;
use crate::spelling::name;
use std::fmt;
use std::time::{Duration, Instant};

/// The bytes that a contestant may use. It is also the library's default limit.
pub(crate) const MEMORY_CAP: u64 = 2 << 30;

/// Why a contestant gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Failure {
    OutOfTime,
    OutOfMemory,
    /// One of the library's fixed sizes was passed.
    TooLarge,
    Unreadable,
}

/// One pass over a job's texts. Freeing memory afterwards is not timed.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub reading: Duration,
    pub analysis: Duration,
    /// The library's own steps, or for the others the evaluations of a body.
    pub steps: u64,
    pub answer: Vec<bool>,
}

/// A solver that works on [`Equations`].
pub(super) trait Rival {
    fn value(&mut self, f: usize, at: Point) -> bool;
    fn evaluations(&self) -> u64;
}

impl Run {
    pub(super) fn ask<R: Rival>(
        &mut self,
        system: &Equations,
        question: Question,
        start: impl FnOnce() -> Result<R, Failure>,
    ) -> Result<(), Failure> {
        let mut rival = timed(&mut self.analysis, start)?;
        match question {
            Question::Eval(at) => self.answer.push(timed(&mut self.analysis, || rival.value(0, at))),
            Question::Strictness => timed(&mut self.analysis, || {
                for &f in &system.defined {
                    let arity = system.all[f].arity;
                    self.answer.extend((0..arity).map(|i| !rival.value(f, top(arity) ^ 1 << i)));
                }
            }),
        }
        self.steps += rival.evaluations();
        Ok(())
    }
}

pub(super) fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&name(self).replace('-', " "))
    }
}
