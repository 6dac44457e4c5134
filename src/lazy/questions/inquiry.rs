//! The questions about one top-level definition, which are the same at every depth.

use super::asker::Asker;
use super::needs::Needs;
use super::oracle::Oracle;
use super::verdicts::Verdicts;
use crate::bits::{Frontier, Point, Side, point};
use crate::budget::{Answer, Limit};
use crate::handle::BinderId;
use crate::lazy::abstraction::circuit::Circuit;
use crate::lazy::abstraction::notes::Binding;
use crate::lazy::abstraction::survey::{Part, Survey, Surveyed};
use crate::lazy::options::Options;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::meter::Meter;
use crate::system::{FunctionId, GroupId, System};
use index_vec::IndexVec;
use smallvec::SmallVec;

pub(super) struct Inquiry<'a> {
    pub(super) outline: &'a Outline<'a>,
    pub(super) verdicts: &'a mut Verdicts,
    /// Whether any answer since this was last cleared could be better for more steps.
    pub(super) is_starved: bool,
    needs: Needs<'a>,
    /// Per function: it comes after those that it calls.
    ranks: IndexVec<LiftedId, GroupId>,
    wants_joint: bool,
    bindings: Vec<Binding>,
}

/// A function that may return, and the point from which its questions start.
pub(super) struct Returning {
    pub(super) function: LiftedId,
    pub(super) equation: FunctionId,
    /// 1 but for the variables from around it that never return.
    pub(super) top: Point,
}

impl<'a> Inquiry<'a> {
    pub(super) fn new(
        outline: &'a Outline<'a>,
        flat: &System,
        options: &Options,
        verdicts: &'a mut Verdicts,
    ) -> Self {
        let ranks = outline
            .lifted
            .indices()
            .map(|function| flat.groups().of[outline.flat_equation(function)])
            .collect();
        let (needs, wants_joint) = (Needs::new(outline), options.joint);
        Inquiry { outline, verdicts, is_starved: false, needs, ranks, wants_joint, bindings: Vec::new() }
    }

    /// Asks all that is still open, and returns the functions that more could be asked of.
    pub(super) fn definition(
        &mut self,
        survey: &Survey,
        part: &Part,
        asker: &mut Asker<impl Oracle>,
    ) -> SmallVec<[Returning; 2]> {
        let (outline, circuit) = (self.outline, &survey.circuit);
        let mut functions: SmallVec<[Surveyed; 4]> = survey.functions(part).into();
        functions.retain(|it| outline.lifted[it.function].has_verdict());
        functions.sort_unstable_by_key(|it| self.ranks[it.function]);
        for it in &functions {
            let top = point::top(circuit.inputs(it.call).count());
            self.function(it, Answer::exact(top), asker);
        }
        self.bindings(circuit, survey.bindings(part), asker);

        let mut returning = SmallVec::new();
        for it in &functions {
            let top = self.top(circuit, it, asker);
            // As in `let fail = abort in letrec go i j = if i j fail in …`
            if top.limit.is_some() || top.value != point::top(circuit.inputs(it.call).count()) {
                self.function(it, top.clone(), asker);
            }
            if self.verdicts.answers[outline.lifted[it.function].binder].value {
                returning.push(Returning { function: it.function, equation: it.equation, top: top.value });
            }
        }
        if self.wants_joint {
            returning.iter().for_each(|function| self.joint(function, asker));
        }
        returning
    }

    fn function(&mut self, it: &Surveyed, top: Answer<Point>, asker: &mut Asker<impl Oracle>) {
        let (lifted, mut at) = (&self.outline.lifted[it.function], top.value);
        if self.verdicts.answers[lifted.binder].value {
            let returns = asker.ask(it.equation, &at);
            self.record(lifted.binder, returns, top.limit);
        }
        let returns = self.verdicts.answers[lifted.binder];
        for (position, &param) in self.outline.params(it.function).iter().enumerate() {
            if self.verdicts.answers[param].value {
                let answer =
                    if returns.value { asker.ask_without(it.equation, &mut at, position) } else { returns };
                self.record(param, answer, top.limit);
            }
        }
    }

    fn bindings(&mut self, circuit: &Circuit, all: &[Binding], asker: &mut Asker<impl Oracle>) {
        let mut open = std::mem::take(&mut self.bindings);
        open.extend(all.iter().filter(|it| self.verdicts.answers[it.binder].value));
        open.sort_by_key(|it| self.outline.owners[it.binder]);
        self.needs.start(open.iter().map(|it| it.binder));
        for Binding { binder, body } in open.drain(..) {
            let answer = self.needs.value(circuit, body, Some(binder), asker);
            self.record(binder, answer, None);
        }
        self.bindings = open;
    }

    fn top(&mut self, circuit: &Circuit, it: &Surveyed, asker: &mut Asker<impl Oracle>) -> Answer<Point> {
        let mut top = Answer::exact(point::top(circuit.inputs(it.call).count()));
        for (position, wire) in
            circuit.inputs(it.call).enumerate().skip(self.outline.lifted[it.function].arity)
        {
            let variable = self.needs.value(circuit, wire, None, asker);
            top.limit = top.limit.or(variable.limit);
            if !variable.value {
                point::flip(&mut top.value, position);
            }
        }
        top
    }

    fn joint(&mut self, it: &Returning, asker: &mut Asker<impl Oracle>) {
        let count = self.outline.lifted[it.function].written;
        let as_clauses = |frontier: Frontier, meter: &mut Meter| match frontier.side {
            Side::Zeros => Ok(frontier),
            Side::Ones => frontier.turned(count, meter),
        };
        let clauses = asker.frontier(it.equation, &it.top, count, as_clauses);
        let details = self.verdicts.details.entry(it.function).or_default();
        details.joint_limit = clauses.as_ref().err().copied();
        self.is_starved |= details.joint_limit == Some(Limit::Steps);
        if let Ok(clauses) = clauses {
            let joint = clauses.sets.iter().filter(|clause| point::weight(clause) > 1);
            details.joint = joint.map(|clause| point::ones(clause).collect()).collect();
        }
    }

    /// `doubt` is why the point that was asked about may be too high.
    fn record(&mut self, binder: BinderId, mut answer: Answer, doubt: Option<Limit>) {
        if answer.value {
            answer.limit = answer.limit.or(doubt);
            self.is_starved |= answer.limit == Some(Limit::Steps);
        }
        self.verdicts.answers[binder] = answer;
    }
}
