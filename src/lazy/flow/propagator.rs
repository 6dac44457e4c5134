//! The one worklist of `flow/`: a least fixpoint with a value for each term and each variable.
//!
//! A fact is a lattice, some seeds and one rule. Every value starts at the lattice's default, which is its
//! bottom. Whenever a value rises, the rule is run for that place, and raises the places that depend on it.
//!
//! ```text
//! let mut is_live = Propagator::new(program);
//! is_live.raise(main, true);
//! let is_live = is_live.run(|is_live, place| match place {
//!     Place::Term(term) => …,
//!     Place::Variable(binder) => …,
//! });
//! ```
//!
//! The rule runs once per rise, so a fact takes time in proportion to its edges times its lattice's height.

use crate::handle::BinderId;
use crate::lazy::terms::program::{Program, TermId};
use crate::lazy::terms::view::{Alternative, View};
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Copy)]
pub(crate) enum Place {
    Term(TermId),
    Variable(BinderId),
}

impl From<TermId> for Place {
    fn from(term: TermId) -> Self {
        Place::Term(term)
    }
}

impl From<BinderId> for Place {
    fn from(binder: BinderId) -> Self {
        Place::Variable(binder)
    }
}

/// The finished values of a fact.
pub(crate) struct Fixpoint<V> {
    pub(crate) terms: IndexVec<TermId, V>,
    pub(crate) variables: IndexVec<BinderId, V>,
}

/// The values of a fact so far. A rule reads them directly, but changes them only through the methods.
pub(crate) struct Propagator<V> {
    pub(crate) terms: IndexVec<TermId, V>,
    pub(crate) variables: IndexVec<BinderId, V>,
    /// The places whose value has risen since the rule last ran for them.
    risen: Vec<Place>,
}

impl<V: Clone + Default> Propagator<V> {
    pub(crate) fn new(program: &Program) -> Self {
        Propagator { terms: index_vec![V::default(); program.nodes.len()], ..Self::on_variables(program) }
    }

    /// For a fact that gives terms no value.
    pub(crate) fn on_variables(program: &Program) -> Self {
        let variables = index_vec![V::default(); program.variables.len()];
        Propagator { terms: IndexVec::new(), variables, risen: Vec::new() }
    }

    /// Updates a value of any lattice. `join` returns whether the value has risen.
    #[inline(always)]
    pub(crate) fn join(&mut self, place: impl Into<Place>, join: impl FnOnce(&mut V) -> bool) {
        let place = place.into();
        let value = match place {
            Place::Term(term) => &mut self.terms[term],
            Place::Variable(binder) => &mut self.variables[binder],
        };
        if join(value) {
            self.risen.push(place);
        }
    }

    /// Runs the rule for each place that has risen, until none does.
    pub(crate) fn run(mut self, mut rule: impl FnMut(&mut Self, Place)) -> Fixpoint<V> {
        while let Some(place) = self.risen.pop() {
            rule(&mut self, place);
        }
        Fixpoint { terms: self.terms, variables: self.variables }
    }
}

/// For a lattice that is totally ordered.
impl<V: Copy + Default + Ord> Propagator<V> {
    /// Makes a place's value at least `value`.
    #[inline(always)]
    pub(crate) fn raise(&mut self, place: impl Into<Place>, value: V) {
        self.join(place, |known| *known < value && std::mem::replace(known, value) < value);
    }

    /// Raises the parts whose value a term takes as its own: a body, or the alternatives of a `case`.
    #[inline(always)]
    pub(crate) fn raise_results(&mut self, view: View, value: V) {
        match view {
            View::Let { body, .. } | View::Alternative(Alternative { body, .. }) => self.raise(body, value),
            View::Case { alternatives, .. } => alternatives.iter().for_each(|&it| self.raise(it, value)),
            _ => {}
        }
    }
}
