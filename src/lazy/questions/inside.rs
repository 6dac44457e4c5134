//! The questions about the inside of a parameter.
//!
//! They go to the function's own calling context, with a shape in place of that parameter's leaf. To ask
//! about fields, the shape is a *cell*: a constructor whose fields are leaves, of which one is 0. To ask about
//! the spine and the elements, it is the summary of a chain, at the points [`ENDLESS`] and [`HOLED`].

use super::candidates::{Candidates, Param, may_be_inspected};
use super::solvers::{DeepSolver, PointSolver};
use super::verdicts::{InsideVerdict, Verdicts};
use crate::bits::{Point, point};
use crate::budget::{Answer, Limit};
use crate::lazy::abstraction::shapes::Token;
use crate::lazy::abstraction::summaries::{Chain, width};
use crate::lazy::flow::summary_kinds::SummaryKind;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, Program};
use crate::system::FunctionId;
use std::iter::{once, repeat_n};

/// A chain that never ends, or whose tail somewhere does not return.
pub(crate) const ENDLESS: Chain<bool> = Chain { spine: false, elements: false };

/// A chain that ends, but of which some element does not return.
pub(crate) const HOLED: Chain<bool> = Chain { spine: true, elements: false };

/// A constructor that is already built, with a leaf for each field.
pub(crate) fn cell(id: ConstructorId, program: &Program) -> Vec<Token> {
    once(Token::Data(id)).chain(repeat_n(Token::Leaf, program.constructors[id].arity)).collect()
}

fn chain(id: ConstructorId, program: &Program) -> Vec<Token> {
    once(Token::Summary(SummaryKind::Chain(id)))
        .chain(repeat_n(Token::Leaf, width(SummaryKind::Chain(id), program) + 1))
        .collect()
}

/// The leaves of a chain's summary, of which the last says that it may return.
pub(crate) fn leaves(chain: Chain<bool>, arity: usize) -> impl Iterator<Item = bool> {
    chain.bits(arity, true).chain([true])
}

/// The questions about the parameters of one function.
pub(super) struct Insides<'a, 's, 'p> {
    pub(super) outline: &'a Outline<'a>,
    /// The function's equation for arguments that are leaves.
    pub(super) equation: FunctionId,
    pub(super) top: &'a [u64],
    pub(super) solver: &'a mut DeepSolver<'s, 'p>,
    /// Why the verdicts are inexact, if they are.
    pub(super) limit: Option<Limit>,
}

impl Insides<'_, '_, '_> {
    /// Asks about each parameter that the function is strict in. Returns why the verdicts are inexact.
    pub(super) fn ask(mut self, function: LiftedId, verdicts: &mut Verdicts) -> Option<Limit> {
        let call = &mut verdicts.calls[function];
        if !call.returns.value || self.solver.specialiser.contexts.get(self.equation).is_none() {
            return None;
        }
        for position in (0..call.params.len()).filter(|&position| !call.params[position].value) {
            let (param, specialiser) =
                (Param { equation: self.equation, position }, &self.solver.specialiser);
            let binder = self.outline.params(function).get(position);
            if binder.is_some_and(|&it| !specialiser.contexts.facts.may_be_data(it))
                || (call.returns.is_exact() && !may_be_inspected(param, specialiser))
            {
                continue;
            }
            let candidates = Candidates::of(param, self.solver);
            self.limit = self.limit.or(candidates.limit);
            for id in candidates.constructors {
                let constructor = &self.outline.program.constructors[id];
                if constructor.arity == 0 {
                    continue;
                }
                // Constructors that differ only in their strict fields are one to users. The cell that is
                // asked about is already built, so the answers hold for each of them.
                let key = (position, constructor.name(), constructor.arity);
                let known = call.details.inside.remove(&key);
                let is_new = known.is_none();
                let Some(verdict) = self.constructor(position, id, known) else { continue };
                if is_new {
                    let bytes = 2 * (size_of_val(&key) + size_of_val(&verdict) + key.1.len()) + key.2 + 64;
                    verdicts.inside_bytes += bytes;
                    self.solver.account.set_more_aside(bytes);
                }
                call.details.inside.insert(key, verdict);
            }
        }
        call.details.inside_limit = self.limit;
        self.limit
    }

    /// What is needed of a parameter that was built with one constructor, if anything is. That includes
    /// what is `known` from an earlier round.
    fn constructor(
        &mut self,
        param: usize,
        id: ConstructorId,
        known: Option<InsideVerdict>,
    ) -> Option<InsideVerdict> {
        let program = self.outline.program;
        let arity = program.constructors[id].arity;
        let Some(cell) = self.equation_for(param, &cell(id, program)) else { return known };
        let mut at = self.point(param, repeat_n(false, arity));
        if self.answer(cell, &at).value {
            return known;
        }
        let mut verdict = known.unwrap_or_else(|| InsideVerdict::lazy(param, id, program, cell));
        let inside = &mut verdict.inside;
        (param..param + arity).for_each(|field| point::set(&mut at, field));
        for (field, is_needed) in inside.fields.iter_mut().enumerate().filter(|(_, is_needed)| !**is_needed) {
            let answer = self.solver.ask_without(cell, &mut at, param + field);
            (*is_needed, self.limit) = (!answer.value, self.limit.or(answer.limit));
        }
        let last = Param { equation: cell, position: param + arity - 1 };
        if inside.fields[arity - 1] && !inside.spine && self.may_be_inspected(last, &at) {
            verdict.chain = self.equation_for(param, &chain(id, program));
            // An endless chain of pairs fails too, but only because it is ill-typed. That is no spine.
            inside.spine = self.fails_on(verdict.chain, param, leaves(ENDLESS, arity))
                && (self.is_tested_for(last, id) || self.takes_two_cells(param, id));
        }
        if inside.spine && !inside.elements && arity > 1 && !inside.fields.contains(&false) {
            inside.elements = self.fails_on(verdict.chain, param, leaves(HOLED, arity));
        }
        inside.fields.contains(&true).then_some(verdict)
    }

    /// Whether the call may return after it has looked into a field. `top` has a 1 for every field.
    fn may_be_inspected(&mut self, field: Param, top: &[u64]) -> bool {
        let returns = self.answer(field.equation, top);
        returns.value && (!returns.is_exact() || may_be_inspected(field, &self.solver.specialiser))
    }

    /// Whether a field is tested for what may be this constructor.
    fn is_tested_for(&mut self, field: Param, id: ConstructorId) -> bool {
        let tested = Candidates::of(field, self.solver).constructors;
        tested.iter().any(|&tested| self.outline.program.matches(tested, id) != Some(false))
    }

    /// Whether the call may return for a cell whose last field is another such cell.
    fn takes_two_cells(&mut self, param: usize, id: ConstructorId) -> bool {
        let cell = cell(id, self.outline.program);
        let two_cells = self.equation_for(param, &[&cell[..cell.len() - 1], &cell].concat());
        !self.fails_on(two_cells, param, repeat_n(true, 2 * cell.len() - 3))
    }

    /// The function's equation for a parameter of this shape, unless a limit rules that out.
    fn equation_for(&mut self, param: usize, shape: &[Token]) -> Option<FunctionId> {
        let equation = match self.solver.reached() {
            Some(limit) => Err(limit),
            None => self.solver.specialiser.with_shape(self.equation, param, shape).ok_or(Limit::Size),
        };
        self.limit = self.limit.or(equation.err());
        equation.ok()
    }

    /// Whether there is such an equation, and it is 0 where the parameter has these leaves.
    fn fails_on(
        &mut self,
        equation: Option<FunctionId>,
        param: usize,
        leaves: impl Iterator<Item = bool>,
    ) -> bool {
        equation.is_some_and(|equation| !self.answer(equation, &self.point(param, leaves)).value)
    }

    /// The function's top, with these leaves in place of a parameter.
    fn point(&self, param: usize, leaves: impl Iterator<Item = bool>) -> Point {
        let arity = self.solver.specialiser.system.arity(self.equation);
        let top = |position| point::get(self.top, position);
        let bits: smallvec::SmallVec<[bool; 32]> =
            (0..param).map(top).chain(leaves).chain((param + 1..arity).map(top)).collect();
        point::from_bits(bits.into_iter())
    }

    fn answer(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        let answer = self.solver.ask(equation, at);
        self.limit = self.limit.or(answer.limit);
        answer
    }
}
