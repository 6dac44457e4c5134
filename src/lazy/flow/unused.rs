//! Which variables and arguments are never used.
//!
//! ```text
//! steps n spent = if n == 0 then 0 else steps (n - 1) (spent + 1)         `spent` only ever reaches itself
//! ```
//!
//! This is liveness, as a least fixpoint. The definitions are live, and so is every part of a live term, with
//! two exceptions: the right-hand side of a `let` is live only if its variable is, and an argument of a known
//! function only if the parameter is. No run evaluates a term or a variable that is not live.

use super::calls::{Calls, Destination, Source};
use super::propagator::{Fixpoint, Place, Propagator};
use crate::lazy::terms::program::{Node, Program};
use crate::lazy::terms::view::View;

/// Per term and variable, whether it may be used.
pub(crate) fn liveness(program: &Program, calls: &Calls) -> Fixpoint<bool> {
    let mut is_live = Propagator::new(program);
    // A function that nothing calls is live too, so that what is said of its parameters is true of any call.
    for variable in &program.variables {
        if let Some(rhs) = variable.rhs
            && (variable.is_top_level || program.nodes[rhs] == Node::Lambda)
        {
            is_live.raise(rhs, true);
        }
    }
    is_live.run(|is_live, place| match place {
        Place::Term(term) => match program.view(term) {
            View::Var(binder) => is_live.raise(binder, true),
            View::Let { body, .. } => is_live.raise(body, true),
            View::Apply { function, arguments } => {
                is_live.raise(function, true);
                for &argument in arguments {
                    match calls.destinations[argument] {
                        Destination::Parameter(param, _) => is_live.raise(argument, is_live.variables[param]),
                        _ => is_live.raise(argument, true),
                    }
                }
            }
            _ => program.children(term).iter().for_each(|&part| is_live.raise(part, true)),
        },
        Place::Variable(binder) => {
            if let Some(rhs) = program.variables[binder].rhs {
                is_live.raise(rhs, true);
            }
            for &Source { argument, call } in calls.sources.get(binder) {
                is_live.raise(argument, is_live.terms[call]);
            }
        }
    })
}
