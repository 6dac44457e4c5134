//! Who takes part, and the stopwatch that they all run against.

mod bdd;
mod library;
mod plain_frontier;
mod plain_pending;
mod plain_pump;
mod worklist;

use crate::equations::{Equations, Point, top};
use crate::workloads::Question;
use clap::ValueEnum;
use rmbf::Algorithm;
use std::fmt;
use std::time::{Duration, Instant};

/// The bytes that a contestant may use. It is also the library's default limit.
pub(crate) const MEMORY_CAP: u64 = 2 << 30;

/// A way to solve equations: the library's four, the paper's three written plainly, and two peers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Contestant {
    Auto,
    Pump,
    Frontier,
    Pending,
    PlainPump,
    PlainFrontier,
    PlainPending,
    Worklist,
    Bdd,
}

/// Why a contestant gave no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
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
trait Rival {
    fn value(&mut self, f: usize, at: Point) -> bool;
    fn evaluations(&self) -> u64;
}

impl Contestant {
    pub const ALL: [Self; 9] = {
        use Contestant::*;
        [Auto, Pump, Frontier, Pending, PlainPump, PlainFrontier, PlainPending, Worklist, Bdd]
    };
    pub(crate) const EVALUATORS: [Self; 3] = [Self::Pending, Self::Frontier, Self::Pump];
    pub(crate) const PEERS: [Self; 2] = [Self::Worklist, Self::Bdd];

    /// Reads each text and answers the question about it. Calls `on_read` between the two.
    pub fn run(
        self,
        texts: &[impl AsRef<str>],
        question: &Question,
        mut on_read: impl FnMut(),
    ) -> Result<Run, Failure> {
        let mut run = Run::default();
        let manager = std::cell::LazyCell::new(bdd::manager);
        for text in texts.iter().map(AsRef::as_ref) {
            if let Some(algorithm) = self.algorithm() {
                let system = timed(&mut run.reading, || text.parse()).map_err(|_| Failure::Unreadable)?;
                on_read();
                library::answer(&system, algorithm, question, &mut run)?;
                continue;
            }
            let system = &timed(&mut run.reading, || Equations::read(text)).ok_or(Failure::Unreadable)?;
            let manager = (self == Self::Bdd).then(|| &*manager);
            on_read();
            match (self, manager) {
                (_, Some(manager)) => run.ask(system, question, || bdd::solve(system, manager)),
                (Self::PlainPump, _) => run.ask(system, question, || plain_pump::solve(system)),
                (Self::PlainFrontier, _) => run.ask(system, question, || plain_frontier::solve(system)),
                (Self::PlainPending, _) => run.ask(system, question, || Ok(plain_pending::start(system))),
                _ => run.ask(system, question, || Ok(worklist::start(system))),
            }?;
        }
        Ok(run)
    }

    fn algorithm(self) -> Option<Algorithm> {
        match self {
            Self::Auto => Some(Algorithm::Auto),
            Self::Pump => Some(Algorithm::Pump),
            Self::Frontier => Some(Algorithm::Frontier),
            Self::Pending => Some(Algorithm::Pending),
            _ => None,
        }
    }
}

impl Run {
    fn ask<R: Rival>(
        &mut self,
        system: &Equations,
        question: &Question,
        start: impl FnOnce() -> Result<R, Failure>,
    ) -> Result<(), Failure> {
        let mut rival = timed(&mut self.analysis, start)?;
        match question {
            Question::Eval(at) => self.answer.push(timed(&mut self.analysis, || rival.value(0, *at))),
            Question::Solve(probes) => self.answer.extend(probes.iter().map(|&at| rival.value(0, at))),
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

fn timed<T>(total: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    *total += start.elapsed();
    result
}

/// A value's name on the command line.
pub(crate) fn name(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

impl fmt::Display for Contestant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&name(self).replace('-', " ").replace("bdd", "BDD"))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&name(self).replace('-', " "))
    }
}
