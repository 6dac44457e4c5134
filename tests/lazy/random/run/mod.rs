//! Real lazy runs of a [`Sample`], which watch rmbf's claims or act on them.

mod demand;
mod machine;
#[cfg(feature = "parser")]
mod values;
mod watch;

use super::{Claims, Id, Sample, Trial};
use machine::{Machine, Value};
use rmbf::{Solver, System};
use std::collections::{BTreeMap, VecDeque};

/// How many values of a result are looked at, nearest first.
const OBSERVED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    /// Evaluates nothing early, and checks each claim when its call or `let` returns.
    Lazy,
    /// Evaluates whatever is claimed strict as soon as it is bound.
    Early,
}

#[derive(Debug)]
enum Stop {
    /// By `abort`, a value that matches nothing or needs itself, or lack of fuel.
    NoResult,
    FalseClaim(Kind, Id),
}

/// A kind of claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Param,
    Saturated,
    LocalParam,
    LambdaParam,
    Let,
    Letrec,
    Argument,
    Joint,
    Divergence,
    Field,
    Spine,
    Elements,
}

/// Per kind of claim, in how many samples a run put one to the test.
#[derive(Debug, Default)]
pub struct Tally(BTreeMap<Kind, usize>);

impl Tally {
    fn note(&mut self, kind: Kind) {
        self.0.insert(kind, 1);
    }

    pub fn add(&mut self, other: Tally) {
        other.0.into_iter().for_each(|(kind, count)| *self.0.entry(kind).or_default() += count);
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.0.get(&kind).copied().unwrap_or(0)
    }
}

struct Run {
    /// The numbers and tags in the result, as far as the run got.
    observed: Vec<u8>,
    /// Per argument, whether it had been read when the call returned, if that did.
    read: Option<Vec<bool>>,
    stop: Option<Stop>,
    tally: Tally,
}

impl Sample {
    /// What the trials put to the test, or how one of them showed a claim to be false.
    pub fn check(&self, claims: &Claims) -> Result<Tally, String> {
        let mut tally = Tally::default();
        for (number, trial) in self.trials.iter().enumerate() {
            let [lazy, early] = [Mode::Lazy, Mode::Early].map(|mode| self.run(trial, claims, mode));
            if let Some(Stop::FalseClaim(kind, id)) = lazy.stop {
                return Err(format!("the {kind:?} claim on v{id} is false in trial {number} of {self}"));
            }
            if !early.observed.starts_with(&lazy.observed) {
                let (lazy, early) = (lazy.observed, early.observed);
                return Err(format!(
                    "evaluating early turns {lazy:?} into {early:?} in trial {number} of {self}"
                ));
            }
            tally.0.extend(lazy.tally.0);
        }
        Ok(tally)
    }

    /// A call that returned must be 1 in its function's equation, with 0 for each argument that it did
    /// not read. Returns the number of calls that had such an argument.
    pub fn check_calls(&self, system: &System) -> usize {
        let (mut solver, mut checked) = (Solver::new(system).budget(100_000), 0);
        for trial in &self.trials {
            let Ok(f) = system.function(&self.names[trial.function]) else { continue };
            let read = self.run(trial, &Claims::default(), Mode::Lazy).read;
            let Some(read) = read.as_ref().and_then(|read| read.get(..f.arity())) else { continue };
            assert!(solver.eval(f, read).unwrap().value(), "{f} returned on {read:?} in {self}\n{system}");
            checked += usize::from(read.contains(&false));
        }
        checked
    }

    fn run(&self, trial: &Trial, claims: &Claims, mode: Mode) -> Run {
        let (mut machine, env) = Machine::new(&self.definitions, claims, mode);
        if trial.is_example {
            machine.fuel *= 5;
        }
        let (mut observed, mut read) = (Vec::new(), None);
        let mut observe = || {
            let args = machine.thunks(&trial.args, env);
            let function = machine.force(machine.lookup(trial.function, env))?;
            let (mut value, mut waiting) = (machine.apply(function, &args)?, VecDeque::new());
            read = Some(args.iter().map(|&arg| machine.cells[arg].read_at > 0).collect());
            loop {
                observed.push(value.number());
                if let Value::Data(_, fields) = value {
                    waiting.extend(fields);
                }
                match waiting.pop_front() {
                    Some(field) if observed.len() < OBSERVED => value = machine.force(field)?,
                    _ => return Ok(()),
                }
            }
        };
        let stop = observe().err();
        Run { observed, read, stop, tally: machine.tally }
    }
}
