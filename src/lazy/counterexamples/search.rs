//! Looks for a run that returns.
//!
//! A run is its list of choices. The first takes the plainest option everywhere. Each later one repeats
//! the start of an earlier run and then differs in one choice, and the runs with the fewest differences
//! from the first are tried first.

use super::choices::Choices;
use super::machine::{Machine, Stop, ValueId};
use super::question::Question;
use super::sites::Sites;
use crate::budget::Limit;
use crate::meter::{Meter, STEP};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The most runs for one question.
const RUNS: usize = 300;

/// How many of a run's own choices, from the first, are tried another way.
const VARIED: usize = 40;

/// A run that has returned.
pub(crate) struct Returned<'a> {
    pub(super) machine: &'a Machine<'a>,
    pub(super) question: &'a Question<'a>,
    pub(super) result: ValueId,
}

/// A run to try: an earlier `run` up to its choice `at`, where it takes `option`. The least one is tried first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Variation {
    differences: usize,
    at: usize,
    run: usize,
    option: usize,
}

/// Gives the first run that returns, with its result, to `describe`. No further run is started once
/// `effort` steps are spent.
pub(crate) fn search<T>(
    sites: &Sites,
    question: &Question,
    effort: u64,
    meter: &mut Meter,
    describe: impl FnOnce(Returned) -> T,
) -> Result<Option<T>, Limit> {
    let (mut runs, mut waiting) = (Vec::new(), BinaryHeap::new());
    let (mut given, mut differences, start) = (Vec::new(), 0, meter.steps());
    while runs.len() < RUNS && meter.steps() - start < effort {
        let first_own = given.len();
        let mut machine = Machine::new(sites, Choices::starting_with(given), meter);
        match machine.answer(question) {
            Ok(result) => return Ok(Some(describe(Returned { machine: &machine, question, result }))),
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
