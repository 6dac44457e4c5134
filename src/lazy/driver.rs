//! The one way from a program to answers about it, for `analyze`, `summarize` and `equations` alike.
//!
//! There are two passes, each over the definitions with callees first. The first is at depth 0. It is
//! cheap, and its answers stand whatever becomes of the second. The second asks again, at the full
//! depth, about the definitions that have anything to see through.

use super::abstraction::Inspection;
use super::abstraction::flat::Flat;
use super::abstraction::shapes::Facts;
use super::abstraction::specialiser::Specialiser;
use super::flow::free::Free;
use super::flow::graph::Graph;
use super::flow::relevance::Relevance;
use super::flow::summary_kinds::SummaryKinds;
use super::options::{Demand, Options};
use super::questions::account::Account;
use super::questions::solvers::{DeepSolver, FlatSolver};
use super::terms::outline::{LiftedId, Outline};
use super::terms::program::Program;
use crate::budget::Limit;
use crate::system::System;

/// What is asked of each definition that is reported.
pub(super) trait Task {
    /// Sees the whole program at depth 0, before any question.
    fn start(&mut self, flat: &Flat, solver: &mut FlatSolver);

    fn ask_flat(&mut self, definition: LiftedId, flat: &Flat, solver: &mut FlatSolver);

    /// Returns whether the task ran out of steps. If it did, it may be called again with more.
    fn ask_deep(&mut self, definition: LiftedId, solver: &mut DeepSolver) -> bool;

    /// Learns that a limit keeps a pass from asking about a definition.
    fn give_up(&mut self, definition: LiftedId, limit: Limit);
}

/// The equations that the passes have written.
#[expect(clippy::large_enum_variant, reason = "a run has one")]
pub(super) enum Equations<'a, 'p> {
    Flat(System),
    Deep(DeepSolver<'a, 'p>),
}

/// Makes both passes for a task, at the account's expense.
pub(super) fn run<'a, 'p>(
    outline: &'p Outline<'p>,
    options: &'p Options,
    account: &'a mut Account,
    task: &mut impl Task,
) -> Equations<'a, 'p> {
    let flat = match Flat::of(outline, &mut account.sweeps) {
        Ok(flat) => flat,
        Err(limit) => {
            outline.definitions().for_each(|definition| task.give_up(definition, limit));
            return Equations::Flat(System::empty());
        }
    };
    let mut definitions = flat.callees_first(outline);
    definitions.retain(|&definition| outline.is_reported(definition));
    account.set_aside(flat.survey.bytes() + flat.system.bytes());
    flat_pass(task, &flat, &definitions, FlatSolver { solver: options.solver(&flat.system), account });

    let demanded = options.result.as_ref().and_then(|demand| inspection(demand, outline.program));
    // The braces move all of `flat`, which frees its survey now.
    let Flat { system, .. } = { flat };
    if options.depth == 0 && demanded.is_none() {
        return Equations::Flat(system);
    }
    let graph = Graph::of(outline);
    let relevance = Relevance::of(outline, &graph, demanded.is_some());
    definitions.retain(|&definition| relevance.is_deep[definition]);
    if definitions.is_empty() {
        return Equations::Flat(system);
    }
    account.set_aside(0);
    let free = match account.sweeps.reserving(system.bytes(), |meter| Free::of(outline, meter)) {
        Ok(free) => free,
        Err(limit) => {
            definitions.iter().for_each(|&definition| task.give_up(definition, limit));
            return Equations::Flat(system);
        }
    };
    let kinds = SummaryKinds::of(outline, &graph);
    let facts = Facts { outline, graph, relevance, kinds, free, depth: options.depth };
    let mut solver = DeepSolver::new(Specialiser::new(facts, system, demanded), account, options);
    let ask = |definition, solver: &mut DeepSolver| match solver.account.sweeps.on_time() {
        Ok(()) => task.ask_deep(definition, solver),
        Err(limit) => {
            task.give_up(definition, limit);
            false
        }
    };
    solver.in_rounds(definitions, |definition| outline.terms(definition).len(), ask);
    Equations::Deep(solver)
}

fn flat_pass(task: &mut impl Task, flat: &Flat, definitions: &[LiftedId], mut solver: FlatSolver) {
    task.start(flat, &mut solver);
    for &definition in definitions {
        match solver.account.sweeps.on_time() {
            Ok(()) => task.ask_flat(definition, flat, &mut solver),
            Err(limit) => task.give_up(definition, limit),
        }
    }
}

/// What a demand does to a result. A demand on a chain that the program does not have does nothing.
fn inspection(demand: &Demand, program: &Program) -> Option<Inspection> {
    match demand {
        Demand::Fields => Some(Inspection::Fields),
        Demand::Spine(_) => demand.chain(program).map(Inspection::Spine),
        Demand::Elements(_) => demand.chain(program).map(Inspection::Elements),
    }
}
