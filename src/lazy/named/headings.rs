//! The names of functions and their parameters.

use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::paths::distinct;
use crate::system::{FunctionId, System};

/// Declares the equation of a lifted function, with its written, extra and captured parameters.
pub(crate) fn declare(
    system: &mut System,
    name: &str,
    outline: &Outline,
    function: LiftedId,
    captured: &[BinderId],
) -> FunctionId {
    let (program, lifted) = (outline.program, &outline.lifted[function]);
    let mut params = outline.param_names(function);
    params.extend(captured.iter().map(|&variable| program.name_of(variable)));
    let f = system.declare(name, distinct(&params), program.variables[lifted.binder].line);
    system.set_roles(f, lifted.arity - lifted.written, captured.len());
    f
}
