//! From a program to its report.

use super::abstraction::flat::Flat;
use super::driver::{self, Task};
use super::flow::calls::Calls;
use super::flow::evaluated::Evaluated;
use super::flow::known::Resolver;
use super::flow::tails::{Ending, Tails};
use super::flow::unused::liveness;
use super::options::Options;
use super::questions::account::Account;
use super::questions::definition::Questions;
use super::questions::solvers::{DeepSolver, FlatSolver};
use super::report::{BindingVerdict, Report};
use super::terms::outline::{LiftedId, Outline};
use super::terms::program::Program;
use crate::budget::Limit;
use crate::error::Result;
use hashbrown::HashMap;

/// Finds what is strict in a program.
///
/// # Errors
/// As for [`Demand::check`](super::Demand::check). Past any limit, the verdicts are safe and say that they are inexact.
pub fn analyze(program: &Program, options: &Options) -> Result<Report> {
    options.result.as_ref().map_or(Ok(()), |demand| demand.check(program))?;
    let mut report = strictness(program, options);
    let mut resolver = Resolver::new(program, HashMap::new());
    let calls = Calls::of(program, &mut resolver);
    report.mark_unused(program, &liveness(program, &calls));
    if report.bindings().iter().chain(report.arguments()).any(BindingVerdict::is_strict) {
        let is_strict = |binder| report.is_strict(program.handle(binder));
        let evaluated = Evaluated::of(program, &calls, is_strict);
        let tails = Tails::of(program, &calls, &evaluated, &mut resolver);
        let mut sites = tails.candidates(is_strict);
        if !sites.is_empty() {
            let endings = tails.endings(sites.iter().map(|site| site.term).collect(), |_| false);
            sites.retain(|&site| endings.of_site(site) > Ending::Harmless);
        }
        sites.iter().filter_map(|site| site.binder).for_each(|binder| report.mark_tail(binder));
    }
    Ok(report)
}

/// A report in which nothing is marked as unused or as a tail call yet.
pub(super) fn strictness(program: &Program, options: &Options) -> Report {
    let outline = Outline::of(program, options.caps, options.arguments);
    let (mut account, mut questions) = (Account::new(program, options), Questions::new(&outline, options));
    driver::run(&outline, options, &mut account, &mut questions);
    Report::of(&outline, questions.verdicts, options, account.steps())
}

impl Task for Questions<'_> {
    fn start(&mut self, flat: &Flat, _: &mut FlatSolver) {
        self.prepare(flat);
    }

    fn ask_flat(&mut self, definition: LiftedId, flat: &Flat, solver: &mut FlatSolver) {
        self.ask_at_depth_0(definition, flat, solver);
    }

    fn ask_deep(&mut self, definition: LiftedId, solver: &mut DeepSolver) -> bool {
        _ = self.ask_at_full_depth(definition, solver);
        self.is_starved
    }

    fn give_up(&mut self, definition: LiftedId, limit: Limit) {
        self.verdicts.give_up(self.outline, definition, limit);
    }
}
