//! The questions about the inside of a parameter.
//!
//! They go to the function's own key, with a value that has parts in place of that parameter's leaf. For
//! the fields that is a constructor of leaves, and each question has a 0 for one of them. For the spine and
//! the elements it is the summary of a chain, and they are two points of that.

use super::constructors::{Constructors, Param, may_be_inspected};
use super::definition::Asked;
use super::metered::Metered;
use super::solvers::DeepSolver;
use super::verdicts::{InsideVerdict, Verdicts};
use crate::bits::{Point, point};
use crate::budget::Limit;
use crate::lazy::abstraction::shapes::Token;
use crate::lazy::abstraction::summaries::{Chain, width};
use crate::lazy::flow::summary_kinds::SummaryKind;
use crate::lazy::terms::program::{ConstructorId, Program};
use crate::system::FunctionId;
use std::iter::{once, repeat_n};

/// A chain that never ends, or whose tail somewhere does not return.
pub(crate) const ENDLESS: Chain<bool> = Chain { spine: false, elements: false };

/// One that lacks an element somewhere.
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

/// Asks about each parameter that a function is strict in. Returns why the verdicts are inexact, if they are.
pub(super) fn ask(
    asked: &Asked,
    verdicts: &mut Verdicts,
    constructors: &mut Constructors,
    solver: &mut Metered<DeepSolver>,
) -> Option<Limit> {
    let (function, equation) = (asked.function.function, asked.function.equation);
    let (outline, call) = (solver.solver.specialiser.outline, &mut verdicts.calls[function]);
    if !call.returns.value || solver.solver.specialiser.contexts.get(equation).is_none() {
        return None;
    }
    let mut questions = Questions { asked, constructors, solver, limit: None };
    for position in (0..call.params.len()).filter(|&position| !call.params[position].value) {
        let shapes = &questions.solver.solver.specialiser.contexts.facts;
        if outline.params(function).get(position).is_some_and(|&param| !shapes.may_be_data(param)) {
            continue;
        }
        if call.returns.is_exact()
            && !may_be_inspected(Param { equation, position }, &questions.solver.solver.specialiser)
        {
            continue;
        }
        let found = questions.constructors.rationed(Param { equation, position }, questions.solver);
        questions.limit = questions.limit.or(found.limit);
        for &id in if found.with_fields > 0 { found.as_slice() } else { &[] } {
            let constructor = &outline.program.constructors[id];
            if constructor.arity == 0 {
                continue;
            }
            // Constructors that differ only in their strict fields are one to users. The cell that is asked
            // about is already built, so the answers hold of each.
            let key = (position, constructor.name(), constructor.arity);
            let known = call.details.as_mut().and_then(|details| details.inside.remove(&key));
            let is_new = known.is_none();
            let Some(verdict) = questions.ask(position, id, known) else { continue };
            if is_new {
                let bytes = 2 * (size_of_val(&key) + size_of_val(&verdict)) + 2 * key.1.len() + key.2 + 64;
                verdicts.inside_bytes += bytes;
                questions.solver.account.set_more_aside(bytes);
            }
            call.details.get_or_insert_default().inside.insert(key, verdict);
        }
    }
    if questions.limit.is_some() || call.details.is_some() {
        call.details.get_or_insert_default().inside_limit = questions.limit;
    }
    questions.limit
}

struct Questions<'a, 'b, 'p> {
    asked: &'a Asked,
    constructors: &'a mut Constructors,
    solver: &'a mut Metered<'b, DeepSolver<'p>>,
    limit: Option<Limit>,
}

impl Questions<'_, '_, '_> {
    /// Adds to what is `known` from an earlier round. `None` if nothing is needed.
    fn ask(
        &mut self,
        param: usize,
        id: ConstructorId,
        known: Option<InsideVerdict>,
    ) -> Option<InsideVerdict> {
        let program = self.solver.solver.specialiser.outline.program;
        let arity = program.constructors[id].arity;
        let Some(cell) = self.equation(param, &cell(id, program)) else { return known };
        let mut at = self.point(param, repeat_n(false, arity));
        if self.may_return(cell, &at) {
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
            verdict.chain = self.equation(param, &chain(id, program));
            let may_be_endless = verdict
                .chain
                .is_none_or(|it| self.may_return(it, &self.point(param, leaves(ENDLESS, arity))));
            // An endless chain of pairs fails too, but only for being of the wrong type.
            inside.spine = !may_be_endless && (self.is_tested_for(last, id) || self.takes_two(param, id));
        }
        if let Some(chain) =
            verdict.chain.filter(|_| inside.spine && arity > 1 && !inside.fields.contains(&false))
        {
            inside.elements =
                inside.elements || !self.may_return(chain, &self.point(param, leaves(HOLED, arity)));
        }
        inside.fields.contains(&true).then_some(verdict)
    }

    /// `top` has a 1 for every field.
    fn may_be_inspected(&mut self, field: Param, top: &[u64]) -> bool {
        let returns = self.solver.ask(field.equation, top);
        self.limit = self.limit.or(returns.limit);
        returns.value && (!returns.is_exact() || may_be_inspected(field, &self.solver.solver.specialiser))
    }

    /// Whether a field is seen to be tested for what may be this constructor.
    fn is_tested_for(&mut self, field: Param, id: ConstructorId) -> bool {
        let program = self.solver.solver.specialiser.outline.program;
        let found = self.constructors.of(field, self.solver);
        found.as_slice().iter().any(|&tested| program.matches(tested, id) != Some(false))
    }

    /// Whether the call may return for a cell whose last field is another.
    fn takes_two(&mut self, param: usize, id: ConstructorId) -> bool {
        let cell = cell(id, self.solver.solver.specialiser.outline.program);
        let two_cells = self.equation(param, &[&cell[..cell.len() - 1], &cell].concat());
        two_cells.is_none_or(|it| self.may_return(it, &self.point(param, repeat_n(true, 2 * cell.len() - 3))))
    }

    /// The function's equation for a parameter of this shape.
    fn equation(&mut self, param: usize, shape: &[Token]) -> Option<FunctionId> {
        if let Some(limit) = self.solver.exhausted() {
            self.limit = self.limit.or(Some(limit));
            return None;
        }
        let equation = self.solver.solver.specialiser.with_shape(self.asked.function.equation, param, shape);
        self.limit = self.limit.or(equation.is_none().then_some(Limit::Size));
        equation
    }

    /// The function's top, with these bits in place of a parameter's.
    fn point(&self, param: usize, leaves: impl Iterator<Item = bool>) -> Point {
        let arity = self.solver.solver.specialiser.system.arity(self.asked.function.equation);
        let top = |position| point::get(&self.asked.top, position);
        let bits: smallvec::SmallVec<[bool; 32]> =
            (0..param).map(top).chain(leaves).chain((param + 1..arity).map(top)).collect();
        point::from_bits(bits.into_iter())
    }

    fn may_return(&mut self, equation: FunctionId, at: &[u64]) -> bool {
        let answer = self.solver.ask(equation, at);
        self.limit = self.limit.or(answer.limit);
        answer.value
    }
}
