//! The one way from a program to answers about it, for `analyze`, `summarize` and `equations` alike.
//!
//! There are two passes, each over the definitions with callees first. The first is at depth 0. It is
//! cheap, and its answers stand whatever becomes of the second. That one asks again, at the full depth,
//! about the definitions that have anything to see through.

use super::abstraction::Inspection;
use super::abstraction::flat::Flat;
use super::abstraction::shapes::Facts;
use super::abstraction::specialiser::Specialiser;
use super::flow::free::Free;
use super::flow::graph::Graph;
use super::flow::relevance::Relevance;
use super::flow::results::Results;
use super::flow::summary_kinds::SummaryKinds;
use super::options::{Demand, Options};
use super::questions::account::Account;
use super::questions::metered::Metered;
use super::questions::solvers::DeepSolver;
use super::terms::outline::{LiftedId, Outline};
use super::terms::program::Program;
use crate::budget::Limit;
use crate::solver::Solver;
use crate::system::System;
use std::cell::OnceCell;

/// What is asked of each definition that is reported.
pub(super) trait Task {
    /// Sees the whole program at depth 0, before any question.
    fn start(&mut self, flat: &Flat, solver: &mut Metered<Solver>);

    fn ask_flat(&mut self, definition: LiftedId, flat: &Flat, solver: &mut Metered<Solver>);

    /// Returns whether it ran out of steps. It may then be called again with more.
    fn ask_deep(&mut self, definition: LiftedId, solver: &mut Metered<DeepSolver>) -> bool;

    /// A pass cannot be made for a definition.
    fn give_up(&mut self, definition: LiftedId, limit: Limit);
}

/// The equations that the passes have written.
#[expect(clippy::large_enum_variant, reason = "a run has one")]
pub(super) enum Equations<'p> {
    Flat(System),
    Deep(Specialiser<'p>),
}

pub(super) struct Driver<'p> {
    outline: &'p Outline<'p>,
    options: &'p Options,
    pub(super) account: Account,
}

/// What only some programs need of `flow/`.
pub(super) struct Flow {
    pub(super) graph: Graph,
    pub(super) results: Results,
}

pub(super) fn flow<'a>(cell: &'a OnceCell<Flow>, outline: &Outline) -> &'a Flow {
    cell.get_or_init(|| {
        let graph = Graph::of(outline);
        Flow { results: Results::of(outline, &graph), graph }
    })
}

impl<'p> Driver<'p> {
    pub(super) fn new(outline: &'p Outline<'p>, options: &'p Options) -> Self {
        Driver { outline, options, account: Account::new(options.budget, outline.program.preorder.len()) }
    }

    pub(super) fn run(&mut self, task: &mut impl Task, shared: &'p OnceCell<Flow>) -> Equations<'p> {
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
        let Flat { system, .. } = { flat };
        if options.depth == 0 && demanded.is_none() {
            return Equations::Flat(system);
        }
        let Flow { graph, results } = flow(shared, outline);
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
            outline,
            relevance,
            kinds: SummaryKinds::of(outline, graph),
            results,
            free,
            depth: options.depth,
        };
        let mut solver = DeepSolver::new(Specialiser::new(facts, system, demanded), options);
        let ask = |definition, account: &mut Account| {
            task.ask_deep(definition, &mut Metered::new(&mut solver, account))
        };
        self.account.in_rounds(definitions, |definition| outline.terms(definition).len(), ask);
        Equations::Deep(solver.specialiser)
    }

    fn flat_pass(&mut self, task: &mut impl Task, flat: &Flat, definitions: &[LiftedId]) {
        self.account.set_aside(flat.survey.bytes() + flat.system.bytes());
        let mut solver = self.options.solver(&flat.system);
        let mut solver = Metered::new(&mut solver, &mut self.account);
        task.start(flat, &mut solver);
        definitions.iter().for_each(|&definition| task.ask_flat(definition, flat, &mut solver));
    }
}

/// A demand as a context. There is none for a chain that the program does not have.
fn inspection(demand: &Demand, program: &Program) -> Option<Inspection> {
    match demand {
        Demand::Fields => Some(Inspection::Fields),
        Demand::Spine(_) => demand.chain(program).map(Inspection::Spine),
        Demand::Elements(_) => demand.chain(program).map(Inspection::Elements),
    }
}
