//! Where each term of Core text was written.

use super::program::{Program, TermId};
use index_vec::IndexVec;
use std::collections::BTreeMap;
use std::sync::Arc;

/// Which text a term is from: the program's own, or that of the assumed module at a position from 1.
pub(crate) type TextId = u32;

pub(crate) const OWN_TEXT: TextId = 0;

/// Where a term stands, without any brackets around it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) text: TextId,
    /// From 1. The table holds 0 for a term that nobody wrote.
    pub(crate) line: u32,
    /// In characters, from 1.
    pub(crate) column: u32,
    /// The offsets of its first byte and of the one after its last.
    pub(crate) start: u32,
    pub(crate) end: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    pub(crate) all: BTreeMap<TextId, Arc<str>>,
    /// The table may be shorter than the arena, if the last terms have no place.
    places: IndexVec<TermId, Place>,
}

impl Texts {
    pub(crate) fn set_place(&mut self, term: TermId, place: Place) {
        if term >= self.places.next_idx() {
            self.places.resize(term.index() + 1, Place::default());
        }
        self.places[term] = place;
    }

    /// Gives `copy` the place that `term` has in the module's own text. This program calls that text `text`.
    pub(super) fn copy_place(&mut self, module: &Program, term: TermId, text: TextId, copy: TermId) {
        if let Some(place) = module.place(term).filter(|place| place.text == OWN_TEXT) {
            self.all.entry(text).or_insert_with(|| module.texts.all[&OWN_TEXT].clone());
            self.set_place(copy, Place { text, ..place });
        }
    }
}

impl Program {
    /// Where a term was written. A term from the builder or the prelude, or one that nobody wrote, has no place.
    pub(crate) fn place(&self, term: TermId) -> Option<Place> {
        self.texts.places.get(term).copied().filter(|place| place.line > 0)
    }

    /// A term as it was written, if it has a [place](Self::place).
    pub(crate) fn text(&self, term: TermId) -> Option<&str> {
        let place = self.place(term)?;
        Some(&self.texts.all[&place.text][place.start as usize..place.end as usize])
    }
}
