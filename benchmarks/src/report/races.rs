//! `auto` on large members of the families, beside the best of the others.

use super::options::{Options, chosen};
use super::text::{self, seconds, times};
use crate::contestants::Contestant;
use crate::error::Result;
use crate::measure::{Cost, Lab};
use crate::workloads::Family::{self, *};
use crate::workloads::{Source, Workload};

const RACES: [(Family, usize); 15] = [
    (Rotate, 120),
    (Pairs, 120),
    (Shuffle, 22),
    (Shuffle, 60),
    (Erode, 20),
    (Erode, 60),
    (Threshold, 100),
    (Sorter, 20),
    (Sorter, 24),
    (Counter, 20),
    (Nested, 20),
    (Nested, 60),
    (Clique, 500),
    (Chain, 200_000),
    (Ladder, 20_000),
];

/// The cap for one side of a race, in units of `--cap`.
const CAP: f64 = 8.0;

pub(super) fn table(lab: &mut Lab, options: &Options) -> Result<String> {
    let mut rows = Vec::new();
    for (family, size) in RACES.into_iter().filter(|race| chosen(&options.family).contains(&race.0)) {
        let workload = Workload { source: Source::Member(family, size), scrambled: options.scrambled };
        let mut fastest = |contestants: &[Contestant]| -> Result<(Contestant, Cost)> {
            let found = lab.fastest(&workload, contestants, CAP * options.cap)?;
            Ok(found.ok_or_else(|| format!("none of {contestants:?} finished {workload}; raise --cap"))?)
        };
        let (_, auto) = fastest(&[Contestant::Auto])?;
        let (evaluator, best) = fastest(&Contestant::EVALUATORS)?;
        let (peer, rival) = fastest(&Contestant::PEERS)?;
        rows.push(vec![
            workload.to_string(),
            seconds(auto.analysis),
            format!("{}, {evaluator}", seconds(best.analysis)),
            times(auto.analysis / best.analysis),
            format!("{}, {peer}", seconds(rival.analysis)),
            times(rival.analysis / auto.analysis),
            times(rival.total() / auto.total()),
        ]);
    }
    let headings =
        ["Work", "auto", "Best of three", "auto ÷ best", "Better peer", "Peer ÷ auto", "With reading"];
    Ok(text::table(&headings, &rows))
}
