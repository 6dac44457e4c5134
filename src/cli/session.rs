//! What every command has: the flags, the output and the clock.

use crate::args::{Flags, Format};
use crate::input::{self, Input};
use crate::message::{self, Failure, Result};
use crate::output::{Output, count};
use crate::progress::Progress;
use rmbf::lazy::{self, Options, Program, Subject, Target};
use rmbf::{Budget, Limit, Solver, System};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;
use std::time::{Duration, Instant};

/// A report asks about callees first, but a lone question has to pay for all the functions it reaches.
const STEPS_PER_FUNCTION: u64 = 32;

pub struct Session {
    pub flags: Flags,
    pub out: Output,
    pub started: Instant,
    /// What `--function` means in a Core program, once that is read.
    pub target: Option<Target>,
    /// When the input had been parsed.
    parsed: Instant,
    is_core: bool,
}

/// What `--stats` reports.
#[derive(Clone, Copy)]
pub struct Stats {
    wanted: bool,
    steps: u64,
    read: Duration,
    analysis: Duration,
}

impl Stats {
    pub fn json(self) -> Option<Value> {
        let (read, analysis) = (self.read.as_secs_f64(), self.analysis.as_secs_f64());
        self.wanted
            .then(|| json!({ "steps": self.steps, "read_seconds": read, "analysis_seconds": analysis }))
    }
}

impl Session {
    pub fn new(flags: Flags) -> Self {
        let now = Instant::now();
        Session { flags, out: Output::new(), started: now, target: None, parsed: now, is_core: false }
    }

    /// Reads the input. If it is equations that were written under `--result`, that flag holds again.
    pub fn read(&mut self, path: &Path) -> Result<Input> {
        let input = input::read(&self.flags, self.started, path)?;
        (self.parsed, self.is_core) = (Instant::now(), matches!(input, Input::Core(_)));
        match &input {
            Input::Equations(_) if self.flags.result.is_some() => {
                let message = "--result is for Core programs; the result of an equation has no parts";
                return Err(Failure::usage(message));
            }
            Input::Equations(system) => self.flags.result = system.demand().cloned(),
            Input::Core(program) => {
                if let Some(demand) = &self.flags.result {
                    demand.check(program)?;
                }
                if let Some(name) = &self.flags.function {
                    self.target = input::target(program, name)?;
                }
                self.flags.arguments |=
                    self.target.as_ref().is_some_and(|it| *it.subject() == Subject::Argument);
            }
        }
        Ok(input)
    }

    /// Reads a file as equations. Those of a Core program include the one that `--function` names.
    pub fn read_system(&mut self, path: &Path) -> Result<System> {
        Ok(match self.read(path)? {
            Input::Equations(system) => system,
            Input::Core(program) => self.equations(&program),
        })
    }

    /// Half of the time that is left is kept for solving them.
    pub fn equations(&self, program: &Program) -> System {
        let (budget, _progress) = (self.budget(|| 0), self.progress("abstracting", 0));
        let options = self.options().budget(self.time_left().map_or(budget, |left| budget.timeout(left / 2)));
        match self.function_name() {
            Some(name) => lazy::equations_for(program, &options, input::unquoted(name)),
            None => lazy::equations(program, &options),
        }
    }

    /// How far the equations see, if they were made from a Core program.
    pub fn depth(&self) -> Option<usize> {
        self.is_core.then_some(self.flags.depth)
    }

    /// The name of the equation that `--function` means.
    pub fn function_name(&self) -> Option<&str> {
        self.target.as_ref().map(Target::equation).or(self.flags.function.as_deref())
    }

    pub fn is_json(&self) -> bool {
        self.flags.format == Format::Json
    }

    pub fn progress(&self, activity: impl Into<String>, functions: usize) -> Progress {
        Progress::start(self.started, activity, functions)
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.flags.timeout.map(|all| all.saturating_sub(self.started.elapsed()))
    }

    /// Core has the library's default budget and `extra` steps, unless the user has chosen steps or time.
    fn budget(&self, extra: impl FnOnce() -> u64) -> Budget {
        let Flags { budget: steps, timeout, max_memory, .. } = self.flags;
        let budget = Budget::default().max_memory(max_memory);
        let budget = self.time_left().map_or(budget, |left| budget.timeout(left));
        let default = (self.is_core && timeout.is_none()).then(|| Options::DEFAULT_STEPS + extra());
        steps.or(default).map_or(budget, |steps| budget.steps(steps))
    }

    pub fn solver<'s>(&self, system: &'s System) -> Solver<'s> {
        let budget = self.budget(|| STEPS_PER_FUNCTION * system.functions().count() as u64);
        let solver = Solver::new(system).algorithm(self.flags.algorithm.into()).budget(budget);
        if self.flags.greatest { solver.greatest() } else { solver }
    }

    pub fn options(&self) -> Options {
        let options = Options::default().algorithm(self.flags.algorithm.into());
        let mut options = options.budget(self.budget(|| 0)).depth(self.flags.depth);
        if let Some(demand) = &self.flags.result {
            options = options.result(demand.clone());
        }
        if self.flags.typed {
            options = options.typed();
        }
        if self.flags.arguments {
            options = options.arguments();
        }
        if self.flags.greatest { options.greatest() } else { options }
    }

    /// Stops the clock on the analysis.
    pub fn stats(&self, steps: u64) -> Stats {
        let (read, analysis) = (self.parsed - self.started, self.parsed.elapsed());
        Stats { wanted: self.flags.stats, steps, read, analysis }
    }

    /// Ends the output, and then notes on standard error the answers that reached these limits.
    pub fn finish(&mut self, stats: Stats, limits: impl IntoIterator<Item = Option<Limit>>) -> Result {
        self.out.flush()?;
        let limits: Vec<Limit> = limits.into_iter().flatten().collect();
        if let Some(&limit) = limits.first() {
            let what = match limits.len() {
                1 => "an answer is".into(),
                several => count(several, "answer") + " are",
            };
            let remedy = match limit {
                Limit::Steps => "; raise --budget to learn more",
                Limit::Time => "; raise --timeout to learn more",
                Limit::Memory => "; raise --max-memory to learn more",
                _ => "",
            };
            message::note(format!("{what} inexact but safe, because {limit} was reached{remedy}"));
        }
        if stats.wanted && !self.is_json() {
            let Stats { steps, read, analysis, .. } = stats;
            let steps = count(steps, "step");
            message::say(&format!("{steps}, read in {read:.1?}, analysed in {analysis:.1?}"));
        }
        Ok(())
    }
}
