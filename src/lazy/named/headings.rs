//! The names of functions and their parameters.

use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::system::{Fresh, FunctionId, System};
use hashbrown::HashSet;
use std::borrow::Cow;

/// Tells equal names apart. The first of each keeps it, and no other takes one that is in the list.
pub(crate) fn distinct<'a>(names: &'a [impl AsRef<str>]) -> Vec<Cow<'a, str>> {
    let mut taken = HashSet::with_capacity(names.len());
    let is_first: Vec<bool> = names.iter().map(|name| taken.insert(name.as_ref())).collect();
    let mut fresh = Fresh::default();
    let name = |(name, is_first): (&'a str, bool)| {
        if is_first { name.into() } else { fresh.name(name, |other| taken.contains(other)) }
    };
    names.iter().map(AsRef::as_ref).zip(is_first).map(name).collect()
}

/// `f`, or `f.go` for a variable inside that.
pub(super) fn qualified(outline: &Outline, binder: BinderId) -> String {
    let program = outline.program;
    if program.variables[binder].is_top_level {
        return program.name_of(binder).into();
    }
    let within = outline.lifted[outline.owners[binder]].scope();
    format!("{}.{}", program.name_of(within), program.name_of(binder))
}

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
