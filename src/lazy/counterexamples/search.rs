//! Looks for a run that returns.
//!
//! A run is its list of choices. The first takes the plainest option everywhere. Each later one repeats
//! the start of an earlier run and then differs in one choice, and those with the fewest differences
//! from the first go first.

use super::example::Example;
use super::machine::{Machine, Stop};
use super::question::Question;
use super::sites::Sites;
use crate::budget::Limit;
use crate::lazy::terms::program::TermId;
use crate::meter::{Meter, STEP};
use crate::system::{FunctionId, Slot};
use hashbrown::HashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most runs for one question.
const RUNS: usize = 300;

/// How many of a run's own choices, from the first, are tried another way.
const VARIED: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Case(TermId),
    Join(FunctionId, Slot),
    /// A choice that no loop comes back to.
    Once,
}

#[derive(Clone, Copy)]
struct Choice {
    taken: usize,
    options: usize,
}

#[derive(Default)]
pub(super) struct Choices {
    /// The options that the run starts with.
    given: Vec<usize>,
    made: Vec<Choice>,
    last: HashMap<Place, usize>,
}

impl Choices {
    /// Past the given choices, a place that is met again takes its next option, so that loops end.
    pub(super) fn choose(&mut self, place: Place, options: usize) -> Result<usize, Stop> {
        if options <= 1 {
            return if options == 1 { Ok(0) } else { Err(Stop::Stuck) };
        }
        let plainest = self.last.get(&place).map_or(0, |last| (last + 1) % options);
        let taken = self.given.get(self.made.len()).copied().unwrap_or(plainest);
        if place != Place::Once {
            self.last.insert(place, taken);
        }
        self.made.push(Choice { taken, options });
        Ok(taken)
    }
}

/// A run to try: an earlier `run` up to its choice `at`, where it takes `option`. The least goes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Variation {
    differences: usize,
    at: usize,
    run: usize,
    option: usize,
}

/// No further run is started once `effort` steps are spent.
pub(crate) fn search(
    sites: &Sites,
    question: &Question,
    effort: u64,
    meter: &mut Meter,
) -> Result<Option<Example>, Limit> {
    let (mut runs, mut waiting) = (Vec::new(), BinaryHeap::new());
    let (mut given, mut differences, start) = (Vec::new(), 0, meter.steps());
    while runs.len() < RUNS && meter.steps() - start < effort {
        let first_own = given.len();
        let mut machine = Machine::new(sites, Choices { given, ..Choices::default() }, meter);
        match machine.answer(question) {
            Ok(result) => return Ok(Some(Example::of(&machine, question, result))),
            Err(Stop::Limit(limit)) => return Err(limit),
            Err(Stop::Stuck) => {}
        }
        let mut made = machine.choices.made;
        made.truncate(first_own + VARIED);
        for (at, choice) in made.iter().enumerate().skip(first_own) {
            let options = choice.options.min(RUNS);
            meter.spend(options as u64 * STEP)?;
            let variation =
                |option| Reverse(Variation { differences: differences + 1, at, run: runs.len(), option });
            waiting.extend((0..options).filter(|&option| option != choice.taken).map(variation));
        }
        runs.push(made);
        meter.check_room(waiting.capacity() * size_of::<Variation>())?;
        let Some(Reverse(next)) = waiting.pop() else { break };
        given = runs[next.run][..next.at].iter().map(|choice| choice.taken).chain([next.option]).collect();
        differences = next.differences;
    }
    Ok(None)
}
