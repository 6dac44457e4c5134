//! What the rules note on their way: the tests of parameters, and for a [survey](super::survey) much more.

use super::circuit::{Circuit, Gate, ONE, Wire};
use super::heap::{Cell, Heap, Value};
use crate::handle::BinderId;
use crate::lazy::terms::outline::LiftedId;
use crate::lazy::terms::program::{ConstructorId, TermId};

/// Records that a parameter of the equation is inspected.
#[derive(Clone, Copy)]
pub(crate) struct Tested {
    pub(crate) param: usize,
    /// The constructor that the parameter is tested for, if there is one.
    pub(crate) constructor: Option<ConstructorId>,
}

/// A variable that may be evaluated at once if `body` is 0 without it. The variable is bound by a `let` or
/// by a lambda that is applied on the spot, or else it stands for an argument.
#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub(crate) binder: BinderId,
    pub(crate) body: Wire,
}

/// Code that may not be run where it stands, and has to be run by itself so that its variables get verdicts.
pub(super) enum Deferred {
    Thunk(TermId),
    /// The body of a lambda that is short of arguments.
    Body(TermId),
    Function(LiftedId),
}

pub(super) struct Notes<'a> {
    /// Whether a variable's verdict is wanted. If so, every use of it goes through a gate of its own.
    pub(super) is_watched: &'a dyn Fn(BinderId) -> bool,
    pub(super) bindings: &'a mut Vec<Binding>,
    pub(super) deferred: Vec<Deferred>,
}

impl Notes<'_> {
    /// A variable's value, behind a gate of its own if the variable is watched.
    pub(super) fn watched(
        &self,
        binder: BinderId,
        value: Value,
        heap: &mut Heap,
        circuit: &mut Circuit,
    ) -> Value {
        if !(self.is_watched)(binder) {
            return value;
        }
        let mut behind = |guard| circuit.add(Gate::Variable(binder), &[guard]);
        if let Value::Leaf(wire) = value {
            Value::Leaf(behind(wire))
        } else if let Value::Cell(cell) = value
            && let Cell::Guarded(guard, guarded) = heap.cell(cell)
        {
            heap.add(Cell::Guarded(behind(guard), guarded))
        } else {
            heap.add(Cell::Guarded(behind(ONE), value))
        }
    }
}
