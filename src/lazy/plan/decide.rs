//! The decision on each site of the expanded program, and the uses of variables that hold values.

use super::accumulators::TailCalls;
use super::cheap::{Facts, is_cheap};
use super::expand::{Expanded, InstanceId};
use super::versions::{Action, Reason};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::flow::calls::{Calls, Destination};
use crate::lazy::flow::evaluated::Evaluated;
use crate::lazy::flow::known::Resolver;
use crate::lazy::flow::propagator::Fixpoint;
use crate::lazy::flow::tails::Tails;
use crate::lazy::flow::unused::liveness;
use crate::lazy::report::Report;
use crate::lazy::terms::program::{Node, Program, TermId};
use crate::lazy::terms::view::View;
use crate::meter::Meter;
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

/// Ticks per term for each pass over the program, and per unit of a cheap run's fuel.
const TICKS_PER_TERM: u64 = 16;
const TICKS_PER_FUEL: u64 = 4;

pub(super) struct Decisions {
    /// Per term. Whatever is no site is lazy.
    reasons: IndexVec<TermId, Reason>,
    /// Per use of a local variable: whether the use evaluates the variable, and is sure to find a value.
    pub(super) is_value: IndexVec<TermId, bool>,
    /// Why the verdict on a site is inexact, for the sites where it is.
    pub(super) limits: HashMap<TermId, Limit>,
    pub(super) tail_calls: TailCalls,
}

impl Decisions {
    /// The reason for a term of the original program, in one instance of its definition.
    pub(super) fn reason(&self, expanded: &Expanded, instance: InstanceId, term: TermId) -> Reason {
        let site = expanded.copy(instance, term);
        let is_eager = expanded.instances[instance].is_eager && self.tail_calls.accumulators.contains(&site);
        if is_eager && self.reasons[site] == Reason::Tail { Reason::Strict } else { self.reasons[site] }
    }
}

struct Decider<'a> {
    original: &'a Program,
    expanded: &'a Expanded,
    is_typed: bool,
    report: &'a Report,
    evaluated: &'a Evaluated,
    tails: Tails<'a>,
    is_live: Fixpoint<bool>,
    /// The terms that are bound while a `letrec` or the top level is still being built. None of those may be
    /// evaluated then, since the variables around it are not ready.
    is_in_knot: IndexVec<TermId, bool>,
    decisions: Decisions,
}

/// `report` is about the expanded program.
pub(super) fn decide(
    original: &Program,
    expanded: &Expanded,
    report: &Report,
    is_typed: bool,
    meter: &mut Meter,
) -> Result<Decisions, Limit> {
    let program = &expanded.program;
    let mut pass = || meter.spend(TICKS_PER_TERM * program.nodes.len() as u64);
    let mut resolver = Resolver::new(program, expanded.known.clone());
    let calls = pass().map(|()| Calls::of(program, &mut resolver))?;
    let is_strict = |binder| report.is_strict(program.handle(binder));
    let evaluated = pass().map(|()| Evaluated::of(program, &calls, is_strict))?;
    let tails = pass().map(|()| Tails::of(program, &calls, &evaluated, &mut resolver))?;
    let tail_calls =
        pass().map(|()| TailCalls::of(original, expanded, &calls, &evaluated, &tails, is_strict))?;
    let mut decider = Decider {
        original,
        expanded,
        is_typed,
        report,
        evaluated: &evaluated,
        tails,
        is_live: pass().map(|()| liveness(program, &calls))?,
        is_in_knot: index_vec![false; program.nodes.len()],
        decisions: Decisions {
            reasons: index_vec![Reason::Lazy; program.nodes.len()],
            is_value: index_vec![false; program.nodes.len()],
            limits: HashMap::new(),
            tail_calls,
        },
    };
    program.definitions.iter().for_each(|it| decider.is_in_knot[it.term] = true);
    // Preorder decides a `let` before any site that can see its variable.
    for &term in &program.preorder {
        meter.spend(TICKS_PER_TERM)?;
        decider.sites_of(term, meter)?;
        decider.values_of(term, &calls);
    }
    Ok(decider.decisions)
}

impl Decider<'_> {
    fn sites_of(&mut self, parent: TermId, meter: &mut Meter) -> Result<(), Limit> {
        let program = &self.expanded.program;
        match program.view(parent) {
            View::Let { bindings, .. } => {
                let mut ordered: SmallVec<[_; 4]> = bindings.iter().collect();
                ordered.sort_by_key(|&(binder, _)| program.variables[binder].rank);
                for (binder, rhs) in ordered {
                    self.is_in_knot[rhs] = program.variables[binder].is_cyclic;
                    self.site(rhs, parent, Some(binder), self.is_live.variables[binder], meter)?;
                }
            }
            View::Apply { function, arguments } => {
                let is_in_knot = self.is_in_knot[parent] && program.named_constructor(function).is_some();
                for &argument in arguments {
                    self.is_in_knot[argument] = is_in_knot;
                    self.site(
                        argument,
                        parent,
                        program.argument(argument),
                        self.is_live.terms[argument],
                        meter,
                    )?;
                }
            }
            View::Opaque { fields } => {
                fields.iter().for_each(|&it| self.is_in_knot[it] = self.is_in_knot[parent])
            }
            _ => {}
        }
        Ok(())
    }

    fn site(
        &mut self,
        site: TermId,
        parent: TermId,
        binder: Option<BinderId>,
        is_live: bool,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let program = &self.expanded.program;
        let verdict = binder.and_then(|binder| self.report.binding(program.handle(binder)));
        let is_strict = verdict.is_some_and(|it| it.is_strict());
        self.decisions.reasons[site] = match () {
            _ if !self.expanded.is_site[site] => return Ok(()),
            _ if !is_live => Reason::Unused,
            _ if self.is_in_knot[site] => Reason::Lazy,
            _ if program.is_value(site) => Reason::Cheap,
            _ if is_strict && !self.decisions.tail_calls.sites.contains(&site) => Reason::Strict,
            _ if self.is_cheap(site, parent, meter)? => Reason::Cheap,
            _ if is_strict => Reason::Tail,
            _ => {
                self.decisions.limits.extend(verdict.and_then(|it| it.limit()).map(|limit| (site, limit)));
                Reason::Lazy
            }
        };
        Ok(())
    }

    fn is_cheap(&self, site: TermId, parent: TermId, meter: &mut Meter) -> Result<bool, Limit> {
        let facts = AtSite { decider: self, parent };
        let (is_cheap, fuel) = is_cheap(self.original, self.expanded, self.is_typed, facts, site);
        meter.spend(TICKS_PER_FUEL * fuel as u64)?;
        Ok(is_cheap)
    }

    /// Notes which of a term's parts are variables that it evaluates, and that hold values.
    fn values_of(&mut self, term: TermId, calls: &Calls) {
        let program = &self.expanded.program;
        let mut note = |part: TermId| {
            let Node::Var(name) = program.nodes[part] else { return };
            let variable = &program.variables[name];
            let is_bound_to_value = |rhs: TermId| {
                program.nodes[rhs] == Node::Lambda || self.decisions.reasons[rhs].action() == Action::Evaluate
            };
            self.decisions.is_value[part] = !variable.is_top_level
                && (self.evaluated.is_evaluated(name, part)
                    || variable.rhs.is_some_and(is_bound_to_value)
                    || self.expanded.known.get(&name).is_some_and(|known| known.is_value));
        };
        match program.view(term) {
            View::Lambda { body, .. } | View::Let { body, .. } => note(body),
            View::Alternative(alternative) => note(alternative.body),
            View::Case { scrutinee, .. } => note(scrutinee),
            View::Apply { function, arguments } => {
                note(function);
                arguments
                    .iter()
                    .filter(|&&it| calls.destinations[it] == Destination::Operand)
                    .for_each(|&it| note(it));
            }
            _ => {}
        }
    }
}

struct AtSite<'a> {
    decider: &'a Decider<'a>,
    /// The facts are those at the site's parent, since what the site itself needs is not needed anyway.
    parent: TermId,
}

impl Facts for AtSite<'_> {
    fn is_early(&self, site: TermId) -> bool {
        self.decider.decisions.reasons[site].action() == Action::Evaluate
    }

    fn is_dead(&self, term: TermId) -> bool {
        !self.decider.is_live.terms[term]
    }

    /// A variable that may be entered by a jump must not be evaluated under a frame, as a tail call must not.
    fn may_evaluate(&self, variable: BinderId) -> bool {
        let Decider { evaluated, tails, .. } = self.decider;
        evaluated.is_evaluated(variable, self.parent)
            || (evaluated.is_needed_anyway(variable, self.parent) && !tails.is_jumped_to(variable))
    }
}
