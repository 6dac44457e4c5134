//! From a program to its report.

use super::abstraction::flat::Flat;
use super::driver::{Driver, Flow, Task, flow};
use super::flow::tails::tails;
use super::options::Options;
use super::questions::definition::Questions;
use super::questions::solvers::{DeepSolver, FlatSolver};
use super::questions::verdicts::Verdicts;
use super::report::Report;
use super::terms::outline::{LiftedId, Outline};
use super::terms::program::Program;
use crate::budget::Limit;
use crate::error::Result;
use std::cell::{LazyCell, OnceCell};

/// Finds what is strict in a program.
///
/// # Errors
/// As for [`Demand::check`](super::Demand::check). Past any limit, the verdicts are safe and say that they are inexact.
pub fn analyze(program: &Program, options: &Options) -> Result<Report> {
    options.result.as_ref().map_or(Ok(()), |demand| demand.check(program))?;
    let (outline, shared) = (Outline::of(program, options.caps, options.arguments), OnceCell::new());
    let (mut driver, mut questions) = (Driver::new(&outline, options), Questions::new(&outline, options));
    driver.run(&mut questions, &shared);
    let Verdicts { calls, variables, .. } = questions.verdicts;
    let marks = LazyCell::new(|| {
        let Flow { graph, results } = flow(&shared, &outline);
        tails(&outline, graph, results, |binder| !variables[binder].value)
    });
    Ok(Report::of(&outline, calls, &variables, |binder| marks[binder], options, driver.account.steps()))
}

impl Task for Questions<'_> {
    fn start(&mut self, flat: &Flat, _: &mut FlatSolver) {
        self.prepare(flat);
    }

    fn ask_flat(&mut self, definition: LiftedId, flat: &Flat, solver: &mut FlatSolver) {
        self.flat(definition, flat, solver);
    }

    fn ask_deep(&mut self, definition: LiftedId, solver: &mut DeepSolver) -> bool {
        _ = self.deep(definition, solver);
        self.take_starved()
    }

    fn give_up(&mut self, definition: LiftedId, limit: Limit) {
        self.verdicts.give_up(self.outline, definition, limit);
    }
}
