//! The constructors that each variable is tested for, where it stands or in a named function that it is passed to.
//!
//! ```text
//! orZero m = case m of Nothing -> 0; _ -> unwrap m;          m is tested for Just
//! unwrap j = case j of Just a -> a
//! ```
//!
//! A function can need the fields only of a constructor that it tests for, so these are the ones to ask about.

use super::graph::Graph;
use super::propagator::{Place, Propagator};
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::ConstructorId;
use crate::lazy::terms::view::View;
use index_vec::IndexVec;
use smallvec::SmallVec;

#[derive(Clone, Default)]
pub(crate) struct ConstructorSet {
    /// These are sorted, and each has fields.
    pub(crate) members: SmallVec<[ConstructorId; 4]>,
    /// Whether the [`Ration`] kept a list out of this set.
    pub(crate) is_truncated: bool,
}

impl ConstructorSet {
    /// Returns whether the set has changed.
    fn join(&mut self, sorted: &[ConstructorId], is_truncated: bool) -> bool {
        let before = (self.members.len(), self.is_truncated);
        for &constructor in sorted {
            if let Err(position) = self.members.binary_search(&constructor) {
                self.members.insert(position, constructor);
            }
        }
        self.is_truncated |= is_truncated;
        before != (self.members.len(), self.is_truncated)
    }
}

/// Limits how many long lists of constructors pass from a callee to its callers. With n wrappers around a
/// `case` of n alternatives, the report itself would otherwise be quadratic.
#[derive(Default)]
pub(crate) struct Ration {
    free: usize,
    left: usize,
}

impl Ration {
    /// Pays for a list of this length, if there is enough left.
    pub(crate) fn admits(&mut self, length: usize) -> bool {
        let left = self.left.checked_sub(length.saturating_sub(self.free));
        self.left = left.unwrap_or(self.left);
        left.is_some()
    }
}

#[derive(Default)]
pub(crate) struct TestedConstructors {
    pub(crate) variables: IndexVec<BinderId, ConstructorSet>,
    pub(crate) ration: Ration,
}

impl TestedConstructors {
    pub(crate) fn of(outline: &Outline, graph: &Graph) -> Self {
        let (program, caps) = (outline.program, &outline.caps);
        let mut sets = Propagator::<ConstructorSet>::on_variables(program);
        for &term in &outline.compound {
            if let View::Case { scrutinee, alternatives } = program.view(term)
                && let View::Var(variable) = program.view(scrutinee)
            {
                let patterns = alternatives.iter().filter_map(|&it| outline.pattern(it));
                let mut patterns: SmallVec<[_; 8]> =
                    patterns.filter(|&it| program.constructors[it].arity > 0).collect();
                patterns.sort_unstable();
                sets.join(variable, |set| set.join(&patterns, false));
            }
        }
        let left = caps.all_passed_constructors + program.preorder.len();
        let mut ration = Ration { free: caps.passed_constructors, left };
        let sets = sets.run(|sets, place| {
            let Place::Variable(variable) = place else { return };
            let set = std::mem::take(&mut sets.variables[variable]);
            for source in graph.sources.get(variable) {
                match program.view(source.term) {
                    View::Var(source) if source == variable => {}
                    View::Var(source) if ration.admits(set.members.len()) => {
                        sets.join(source, |known| known.join(&set.members, set.is_truncated));
                    }
                    View::Var(source) => sets.join(source, |known| known.join(&[], true)),
                    _ => {}
                }
            }
            sets.variables[variable] = set;
        });
        TestedConstructors { variables: sets.variables, ration }
    }
}
