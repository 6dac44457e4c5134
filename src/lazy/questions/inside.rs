//! The questions about the inside of a parameter.
//!
//! Each is the function's own key, with a shape in place of that parameter's leaf. For a field it is
//! the constructor with a 0 there. For the spine it is an endless list, and for the elements a list
//! with a 0 at any position.

use super::asker::Asker;
use super::inquiry::{Inquiry, Returning};
use super::oracle::Deep;
use super::verdicts::Inside;
use crate::bits::{Point, point};
use crate::budget::Limit;
use crate::lazy::abstraction::shapes::Token;
use crate::lazy::abstraction::specialiser::Specialiser;
use crate::lazy::flow::uses::Use;
use crate::lazy::terms::program::ConstructorId;
use crate::system::{FunctionId, MAX_PARAMS};
use std::iter::repeat_n;

/// A constructor that is already built, with a leaf for each field.
pub(crate) fn built(constructor: ConstructorId, arity: usize) -> Vec<Token> {
    [Token::Data(constructor)].into_iter().chain(repeat_n(Token::Leaf, arity)).collect()
}

/// The equation of a call of `function`, whose own arguments are leaves, with a shape for one of them.
pub(crate) fn with_shape(
    specialiser: &mut Specialiser,
    function: FunctionId,
    position: usize,
    shape: &[Token],
) -> Option<FunctionId> {
    let key = specialiser.keys.get(function)?;
    let key = [&key[..position], shape, &key[position + 1..]].concat();
    (specialiser.system.arity(function) + shape.len() <= MAX_PARAMS).then(|| specialiser.equation(&key))
}

pub(super) fn find(inquiry: &mut Inquiry, it: &Returning, asker: &mut Asker<Deep>) {
    let program = inquiry.outline.program;
    let mut limit = None;
    for (position, &param) in inquiry.outline.params(it.function).iter().enumerate() {
        if inquiry.verdicts.answers[param].value
            || asker.oracle.specialiser.keys.shapes.uses.variables[param] != Use::Inspected
        {
            continue;
        }
        let tested =
            match asker.oracle.specialiser.tested_for(it.equation, position, asker.account.question()) {
                Ok(tested) => tested,
                Err(reached) => {
                    limit = limit.or(Some(reached));
                    continue;
                }
            };
        for id in tested {
            let known = &mut inquiry.verdicts.details.entry(it.function).or_default().inside;
            let (constructor, fields) =
                (program.constructors[id].name(), vec![false; program.constructors[id].arity]);
            let is_same = |it: &Inside| {
                it.param == position && it.constructor == constructor && it.fields.len() == fields.len()
            };
            let mut inside = match known.iter().position(is_same) {
                Some(index) => known.remove(index),
                None => Inside { param: position, id, constructor, fields, spine: false, elements: false },
            };
            Questions { it, position, asker, limit: &mut limit }.ask(&mut inside);
            if inside.fields.contains(&true) {
                known.push(inside);
            }
        }
    }
    inquiry.is_starved |= limit == Some(Limit::Steps);
    if limit.is_some() || inquiry.verdicts.details.contains_key(&it.function) {
        inquiry.verdicts.details.entry(it.function).or_default().inside_limit = limit;
    }
}

struct Questions<'a, 'b, 'p> {
    it: &'a Returning,
    position: usize,
    asker: &'a mut Asker<'b, Deep<'p>>,
    limit: &'a mut Option<Limit>,
}

impl Questions<'_, '_, '_> {
    fn ask(&mut self, inside: &mut Inside) {
        let (constructor, arity) = (inside.id, inside.fields.len());
        let cell = built(constructor, arity);
        if self.may_return(&cell, &vec![false; arity]) {
            return;
        }
        for (field, is_needed) in inside.fields.iter_mut().enumerate() {
            let leaves: Vec<bool> = (0..arity).map(|other| other != field).collect();
            *is_needed = *is_needed || !self.may_return(&cell, &leaves);
        }
        // A constructor that cannot follow itself, as a pair's, makes no chain.
        let two_cells = [&cell[..arity], &cell].concat();
        if inside.fields[arity - 1] && !inside.spine {
            inside.spine = !self.may_return(&[Token::Endless(constructor)], &[])
                && self.may_return(&two_cells, &vec![true; 2 * arity - 1]);
        }
        if inside.spine && arity > 1 && !inside.fields.contains(&false) {
            inside.elements = inside.elements || !self.may_return(&[Token::Holed(constructor)], &[]);
        }
    }

    fn may_return(&mut self, shape: &[Token], leaves: &[bool]) -> bool {
        let specialiser = &mut self.asker.oracle.specialiser;
        let arity = specialiser.system.arity(self.it.equation);
        let Some(equation) = with_shape(specialiser, self.it.equation, self.position, shape) else {
            *self.limit = self.limit.or(Some(Limit::Size));
            return true;
        };
        let mut bits: Vec<bool> = (0..arity).map(|position| point::get(&self.it.top, position)).collect();
        bits.splice(self.position..=self.position, leaves.iter().copied());
        let at: Point = point::from_bits(bits.into_iter());
        let answer = self.asker.ask(equation, &at);
        *self.limit = self.limit.or(answer.limit);
        answer.value
    }
}
