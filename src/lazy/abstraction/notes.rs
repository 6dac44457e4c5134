//! What a [survey](super::survey) has the rules note on their way.

use super::circuit::Wire;
use crate::handle::BinderId;
use crate::lazy::terms::outline::LiftedId;
use crate::lazy::terms::program::TermId;

/// A variable that may be evaluated at once if `body` is 0 without it. A `let` binds it, or a lambda
/// that is applied on the spot.
#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub(crate) binder: BinderId,
    pub(crate) body: Wire,
}

/// Code that may not be run where it stands, and has to be run by itself for the sake of its variables.
pub(super) enum Aside {
    Thunk(TermId),
    /// The body of a lambda that is short of arguments.
    Body(TermId),
    Function(LiftedId),
}

pub(super) struct Notes<'a> {
    /// Whether a variable's verdict is wanted. If so, every use of it goes through a gate of its own.
    pub(super) is_watched: &'a dyn Fn(BinderId) -> bool,
    pub(super) bindings: &'a mut Vec<Binding>,
    pub(super) asides: Vec<Aside>,
}
