//! Runs a program by need, or as a plan says. It shares nothing with the analysis.
//!
//! `compile` turns terms into the instructions of `code`, through the `assembler`, and asks `decisions` what to
//! do with each thunk. `evaluate` carries the instructions out on the words of `word`, with `primitives` for
//! operators and patterns, and `collect` frees the heap. `print` drives all that, by demanding the value part
//! by part. The `profiler` watches, and `outcome` puts what happened in the program's terms.

mod assembler;
mod code;
mod collect;
mod compile;
mod decisions;
mod evaluate;
mod outcome;
mod primitives;
mod print;
mod profiler;
mod word;

pub use outcome::{Failure, Location, Profile, Run, ThunkSite};

use super::plan::versions::Plan;
use super::terms::literals::Number;
use super::terms::program::Program;
use crate::budget::Budget;
use crate::error::{Error, ErrorKind};
use crate::handle::Binder;
use assembler::Assembler;
use collect::{Collector, Pace};
use decisions::Decisions;
use evaluate::{Machine, Stop};
use outcome::Locator;
use profiler::Profiler;
use std::io::{self, Write};
use std::time::Instant;

/// The arguments and the limits of a [`run`].
#[derive(Clone, Debug, Default)]
pub struct RunOptions<'a> {
    plan: Option<&'a Plan>,
    arguments: Vec<Number>,
    budget: Budget,
    is_profiled: bool,
    pace: Option<Pace>,
}

impl<'a> RunOptions<'a> {
    /// Adds an argument that is an integer.
    #[must_use]
    pub fn integer(mut self, argument: i64) -> Self {
        self.arguments.push(Number::Integer(argument));
        self
    }

    /// Adds an argument that is a float.
    #[must_use]
    pub fn float(mut self, argument: f64) -> Self {
        self.arguments.push(Number::Float(argument));
        self
    }

    /// Limits the steps and the time of the whole run, and the memory of its heap and stack.
    #[must_use]
    pub fn budget(self, budget: impl Into<Budget>) -> Self {
        RunOptions { budget: budget.into(), ..self }
    }

    /// Follows the program's plan as a compiler would. A promise of the plan that does not hold is a failure.
    #[must_use]
    pub fn plan(self, plan: &'a Plan) -> Self {
        RunOptions { plan: Some(plan), ..self }
    }

    /// Asks for a [`Profile`], which makes the run a few times slower.
    #[must_use]
    pub fn profile(self) -> Self {
        RunOptions { is_profiled: true, ..self }
    }

    /// For tests of the collector, which then runs as soon as so many words have been allocated.
    #[doc(hidden)]
    #[must_use]
    pub fn collect_every(self, words: usize) -> Self {
        RunOptions { pace: Some(Pace { at_least: words, percent: 0 }), ..self }
    }
}

/// Evaluates one of the [definitions](Program::definitions) of Core text, and writes its value as Core while
/// that is computed.
///
/// ```
/// use rmbf::lazy::{self, Program, RunOptions};
///
/// let program: Program = "around n = [n - 1, n + 1]".parse()?;
/// let (around, mut text) = (program.definitions().next().unwrap(), Vec::new());
/// let run = lazy::run(&program, around, &RunOptions::default().integer(7), &mut text)?;
/// assert!(run.failure.is_none() && text == b"Cons 6 (Cons 8 Nil)\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If `out` cannot be written. Anything else that goes wrong is the run's [`failure`](Run::failure).
pub fn run<'p>(
    program: &'p Program,
    definition: Binder,
    options: &RunOptions,
    out: &mut dyn Write,
) -> io::Result<Run<'p>> {
    let RunOptions { plan, ref arguments, budget, is_profiled, pace } = *options;
    let mut planned = plan.iter().flat_map(|plan| plan.versions()).map(|version| version.definition());
    if !program.definitions().any(|it| it == definition) || planned.any(|it| it.stamp != program.stamp) {
        let error = Error::of_kind(
            ErrorKind::ForeignHandle,
            "a run needs a top-level definition of its program, and no plan of another",
        );
        return Ok(Run { steps: 0, failure: Some(Failure { error, location: None }), profile: None });
    }
    let decisions = plan.map(Decisions::of).unwrap_or_default();
    let deadline = budget.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
    let Assembler { image, statics, heap, .. } =
        compile::compile(program, &decisions, definition.id, arguments, is_profiled);
    let pace = pace.unwrap_or(if is_profiled { Pace::PROFILED } else { Pace::USUAL });
    let mut machine = Machine {
        program,
        image: &image,
        out,
        heap,
        statics: statics.len(),
        collector: Collector::new(&image, statics.len(), pace),
        stack: statics,
        frames: Vec::new(),
        unprinted: Vec::new(),
        arguments: Vec::new(),
        profiler: is_profiled.then(|| Profiler::new(&image)),
        budget,
        deadline,
        steps: 0,
        next_poll: 0,
        stopped_at: 0,
    };
    let error = match machine.start().and_then(|value| machine.print(value)) {
        Ok(()) => None,
        Err(Stop::Failed(error)) => Some(error),
        Err(Stop::Output(error)) => return Err(error),
    };
    let locator = std::cell::LazyCell::new(|| Locator::new(program));
    Ok(Run {
        steps: machine.steps,
        failure: error.map(|error| locator.failure(&machine, error)),
        profile: machine.profiler.as_ref().map(|profiler| locator.profile(&machine, profiler)),
    })
}
