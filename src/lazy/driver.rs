//! The one way from a program to answers about it, for `analyze`, `summarize` and `equations` alike.
//!
//! There are two passes, each over the definitions with callees first. The first is at depth 0. It is
//! cheap, and its answers stand whatever becomes of the second. The second asks again, at the full
//! depth, about the definitions that have anything to see through.

use super::abstraction::Inspection;
use super::abstraction::flat::Flat;
use super::abstraction::shapes::Facts;
use super::abstraction::specialiser::Specialiser;
use super::flow::constructors::TestedConstructors;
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
use std::cell::OnceCell;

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

pub(super) struct Driver<'p> {
    outline: &'p Outline<'p>,
    options: &'p Options,
    pub(super) account: Account,
}

impl<'p> Driver<'p> {
    pub(super) fn new(outline: &'p Outline<'p>, options: &'p Options) -> Self {
        Driver { outline, options, account: Account::new(options.budget, outline.program.preorder.len()) }
    }

    pub(super) fn run(&mut self, task: &mut impl Task, shared: &'p OnceCell<Graph>) -> Equations<'_, 'p> {
        let (outline, options) = (self.outline, self.options);
        let flat = match Flat::of(outline, &mut self.account.sweeps) {
            Ok(flat) => flat,
            Err(limit) => {
                outline.definitions().for_each(|definition| task.give_up(definition, limit));
                return Equations::Flat(System::empty());
            }
        };
        let mut definitions = flat.callees_first(outline);
        definitions.retain(|&definition| outline.is_reported(definition));
        self.flat_pass(task, &flat, &definitions);

        let demanded = options.result.as_ref().and_then(|demand| inspection(demand, outline.program));
        // The braces move all of `flat`, which frees its survey now.
        let Flat { system, .. } = { flat };
        if options.depth == 0 && demanded.is_none() {
            return Equations::Flat(system);
        }
        let graph = shared.get_or_init(|| Graph::of(outline));
        let relevance = Relevance::of(outline, graph, demanded.is_some());
        definitions.retain(|&definition| relevance.is_deep[definition]);
        if definitions.is_empty() {
            return Equations::Flat(system);
        }
        self.account.set_aside(0);
        let free = match self.account.sweeps.reserving(system.bytes(), |meter| Free::of(outline, meter)) {
            Ok(free) => free,
            Err(limit) => {
                definitions.iter().for_each(|&definition| task.give_up(definition, limit));
                return Equations::Flat(system);
            }
        };
        let facts = Facts {
            graph,
            outline,
            relevance,
            kinds: SummaryKinds::of(outline, graph),
            free,
            depth: options.depth,
        };
        let mut solver =
            DeepSolver::new(Specialiser::new(facts, system, demanded), &mut self.account, options);
        if options.insides {
            solver.tested = TestedConstructors::of(outline, graph);
        }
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

    fn flat_pass(&mut self, task: &mut impl Task, flat: &Flat, definitions: &[LiftedId]) {
        self.account.set_aside(flat.survey.bytes() + flat.system.bytes());
        let mut solver = FlatSolver { solver: self.options.solver(&flat.system), account: &mut self.account };
        task.start(flat, &mut solver);
        for &definition in definitions {
            match solver.account.sweeps.on_time() {
                Ok(()) => task.ask_flat(definition, flat, &mut solver),
                Err(limit) => task.give_up(definition, limit),
            }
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
