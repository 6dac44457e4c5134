//! A system that is made of several texts, each of which may hide functions of those before it.

use super::System;
use super::index::FunctionId;
use super::names::Fresh;
use std::hash::BuildHasher;

#[derive(Debug)]
pub(crate) struct Layers {
    pub(crate) system: System,
    /// The first function of the top layer.
    first: FunctionId,
    /// The functions that no name leads to.
    hidden: Vec<FunctionId>,
}

impl Default for Layers {
    fn default() -> Self {
        Layers { system: System::empty(), first: FunctionId::new(0), hidden: Vec::new() }
    }
}

impl Layers {
    /// Starts a layer of about this many functions.
    pub(crate) fn start(&mut self, functions: usize) {
        self.first = self.system.equations.next_idx();
        if self.system.len() == 0 {
            self.system = System::with_capacity(functions);
        }
    }

    /// The top layer's function of this name.
    pub(crate) fn own(&self, name: &str) -> Option<FunctionId> {
        self.system.find(name).filter(|&f| f >= self.first && !self.system.is_assumed(f))
    }

    /// Makes `name` free to be declared. If the top layer has it already, gives that function instead.
    #[inline]
    pub(crate) fn vacate(&mut self, name: &str) -> Result<(), FunctionId> {
        let Some(f) = self.system.find(name) else { return Ok(()) };
        if f >= self.first {
            return Err(f);
        }
        let System { by_name, hasher, headings, .. } = &mut self.system;
        if let Ok(entry) = by_name.find_entry(hasher.hash_one(name), |&other| other == f) {
            entry.remove();
        }
        headings[f].assumed = true;
        self.hidden.push(f);
        Ok(())
    }

    /// Gives each hidden function a name that no layer has.
    pub(crate) fn finish(self) -> System {
        let Layers { mut system, hidden, .. } = self;
        let mut fresh = Fresh::default();
        for f in hidden {
            let function = system.handle(f);
            let name = fresh.name(function.name(), |name| system.find(name).is_some()).into_owned();
            let params: Vec<String> = function.params().map(str::to_owned).collect();
            system.set_names(f, &name, params);
        }
        system.seal()
    }
}
