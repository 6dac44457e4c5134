//! The choices that a run makes wherever it has several ways to go on.

use crate::lazy::terms::program::TermId;
use crate::system::{FunctionId, Slot};
use hashbrown::HashMap;

/// Where a choice is made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Case(TermId),
    /// A join in an assumed equation.
    Join(FunctionId, Slot),
    /// A choice that no loop comes back to.
    Once,
}

pub(super) struct Choice {
    pub(super) taken: usize,
    pub(super) options: usize,
}

pub(super) struct Choices {
    /// The options that the run takes first.
    given: Vec<usize>,
    pub(super) made: Vec<Choice>,
    last: HashMap<Place, usize>,
}

impl Choices {
    pub(super) fn starting_with(given: Vec<usize>) -> Self {
        Choices { given, made: Vec::new(), last: HashMap::new() }
    }

    /// Picks one of this many options, if there are any. Past the given choices, a place that is met
    /// again takes its next option, so that loops end.
    pub(super) fn choose(&mut self, place: Place, options: usize) -> Option<usize> {
        if options <= 1 {
            return options.checked_sub(1);
        }
        let plainest = self.last.get(&place).map_or(0, |last| (last + 1) % options);
        let taken = self.given.get(self.made.len()).copied().unwrap_or(plainest);
        if place != Place::Once {
            self.last.insert(place, taken);
        }
        self.made.push(Choice { taken, options });
        Some(taken)
    }
}
