//! Which terms and variables may be entered by a *jump*, which is with no frame waiting for their value.
//!
//! ```text
//! traced message x = seq message x            jumps to `x`, and waits for `message`
//! larger a b = if a < b then b else a         jumps to neither, since both are values by then
//! ```

use super::calls::{Calls, Destination, Saturation, Source, Target};
use super::evaluated::Evaluated;
use super::propagator::{Fixpoint, Place, Propagator};
use crate::lazy::terms::program::{Program, TermId};
use crate::lazy::terms::view::View;

/// What may happen to a value. By default a frame waits for it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Position {
    /// It may be the result of the function that it is in.
    pub(super) is_result: bool,
    /// It is in a closure or a constructor, or goes to an unknown function, so it may be the result of anything.
    is_escaped: bool,
    /// It is the function of a call that may be reached by a jump.
    pub(super) is_applied: bool,
    /// For a parameter that its function may end by calling, the most arguments of such a call. Otherwise 0.
    pub(super) called_with: u32,
}

const AWAITED: Position = Position { is_result: false, is_escaped: false, is_applied: false, called_with: 0 };
const RESULT: Position = Position { is_result: true, ..AWAITED };
const ESCAPED: Position = Position { is_escaped: true, ..AWAITED };
const APPLIED: Position = Position { is_applied: true, ..AWAITED };

impl Position {
    pub(super) fn is_jumped_to(self) -> bool {
        self.is_result || self.is_escaped
    }

    /// The part of it that a term hands on to a variable or an argument.
    fn jumps(self) -> Position {
        Position { is_result: self.is_result, is_escaped: self.is_escaped, ..AWAITED }
    }
}

#[inline]
fn raise(positions: &mut Propagator<Position>, place: impl Into<Place>, more: Position) {
    positions.join(place, |known| {
        let joined = Position {
            is_result: known.is_result | more.is_result,
            is_escaped: known.is_escaped | more.is_escaped,
            is_applied: known.is_applied | more.is_applied,
            called_with: known.called_with.max(more.called_with),
        };
        std::mem::replace(known, joined) != joined
    });
}

pub(super) fn positions(program: &Program, calls: &Calls, evaluated: &Evaluated) -> Fixpoint<Position> {
    let mut positions = Propagator::new(program);
    program.definitions.iter().for_each(|definition| raise(&mut positions, definition.term, RESULT));
    for &term in &program.preorder {
        match program.view(term) {
            View::Lambda { body, .. } => raise(&mut positions, body, RESULT),
            View::Apply { arguments: passed, .. } | View::Opaque { fields: passed } => {
                let unknown = passed.iter().filter(|&&it| calls.destinations[it] == Destination::Unknown);
                unknown.for_each(|&it| raise(&mut positions, it, ESCAPED));
            }
            _ => {}
        }
    }
    let call_last = |positions: &mut Propagator<Position>, function: TermId, called_with: u32| {
        if let Some(param) = evaluated.own_parameter(program, function) {
            raise(positions, param, Position { called_with, ..AWAITED });
        }
    };
    let pass = |positions: &mut Propagator<Position>, Source { argument, call }| {
        let Destination::Parameter(param, saturation) = calls.destinations[argument] else { return };
        let (param, call) = (positions.variables[param], positions.terms[call]);
        if param.is_escaped || (param.is_result && saturation == Saturation::Partial) {
            raise(positions, argument, ESCAPED);
        }
        if saturation == Saturation::Exact && param.is_result {
            raise(positions, argument, call.jumps());
        }
        if saturation == Saturation::Exact && call.is_result && param.called_with > 0 {
            call_last(positions, argument, param.called_with);
        }
    };
    positions.run(|positions, place| match place {
        Place::Term(term) => match (program.view(term), positions.terms[term]) {
            (View::Var(binder), position) => {
                let is_thunk =
                    !program.variables[binder].is_top_level && !evaluated.is_evaluated(binder, term);
                if is_thunk && position.is_jumped_to() {
                    raise(
                        positions,
                        binder,
                        if evaluated.is_captured(binder, term) { ESCAPED } else { position.jumps() },
                    );
                }
            }
            (View::Apply { function, arguments }, position) => {
                raise(positions, function, APPLIED);
                if position.is_result && calls.targets[term] == Target::Unknown {
                    call_last(positions, function, arguments.len() as u32);
                }
                arguments.iter().for_each(|&argument| pass(positions, Source { argument, call: term }));
            }
            (View::Let { body, .. }, position) => raise(positions, body, position),
            (View::Alternative(alternative), position) => raise(positions, alternative.body, position),
            (View::Case { alternatives, .. }, position) => {
                alternatives.iter().for_each(|&alternative| raise(positions, alternative, position));
            }
            _ => {}
        },
        Place::Variable(binder) => {
            if let Some(rhs) = program.variables[binder].rhs {
                raise(positions, rhs, positions.variables[binder]);
            }
            calls.sources.get(binder).iter().for_each(|&source| pass(positions, source));
        }
    })
}
