//! Copies functions of assumed systems into a new one, on demand.

use super::System;
use super::draft::Draft;
use super::function::Function;
use super::index::{FunctionId, Slot};
use super::names::Fresh;
use hashbrown::{HashMap, HashSet};

#[derive(Default)]
pub(crate) struct Imports<'a> {
    copies: HashMap<Function<'a>, FunctionId>,
    undefined: Vec<(Function<'a>, FunctionId)>,
    /// The systems that something was copied from.
    sources: HashSet<*const System>,
    fresh: Fresh,
}

impl<'a> Imports<'a> {
    /// The copy of `original` in `target`. It is renamed if its name is taken, so the target's own
    /// functions must be declared first.
    pub(crate) fn copy(&mut self, original: Function<'a>, target: &mut System) -> FunctionId {
        *self.copies.entry(original).or_insert_with(|| {
            let name = self.fresh.name(original.name(), |name| target.find(name).is_some());
            let copy = target.declare(&name, original.params(), original.heading().line);
            target.headings[copy].assumed = true;
            let notes = &original.system.notes;
            if let Some(mark) = notes.constructors.get(&original.index) {
                target.notes.constructors.insert(copy, mark.clone());
            }
            if self.sources.insert(original.system) {
                target.notes.inherit(notes);
            }
            self.undefined.push((original, copy));
            copy
        })
    }

    /// Gives every copy its body, which may bring in more.
    pub(crate) fn finish(mut self, target: &mut System) {
        let mut draft = Draft::default();
        while let Some((original, copy)) = self.undefined.pop() {
            let params: Vec<Slot> = (0..original.arity()).map(Draft::param).collect();
            draft.start(params.len());
            let body = original.system.body(original.index);
            let root =
                draft.splice(body, &params, |callee| self.copy(original.system.handle(callee), target));
            draft.finish(root, target, copy);
        }
    }
}
