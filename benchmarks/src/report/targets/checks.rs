//! What each target measures.

use super::Goal::{AtLeast, AtMost};
use super::{Check, Goal, Target, Variant};
use crate::Contestant::{self, Auto, Bdd, Pending, PlainPump, Pump};
use crate::Family::{self, *};
use crate::measure::{Cell, Lab, Outcome};
use crate::report::figure::Figure;
use crate::report::options::{Options, chosen};
use crate::report::text;
use crate::{Result, Source, Workload};

/// A family, its stated size, and another size.
type Row = (Family, usize, usize);

const RACES: [Row; 15] = [
    (Rotate, 120, 90),
    (Pairs, 120, 90),
    (Shuffle, 22, 26),
    (Shuffle, 60, 80),
    (Erode, 20, 24),
    (Erode, 60, 80),
    (Threshold, 100, 70),
    (Sorter, 20, 18),
    (Sorter, 24, 22),
    (Counter, 20, 18),
    (Nested, 20, 24),
    (Nested, 60, 80),
    (Clique, 500, 300),
    (Chain, 200_000, 70_000),
    (Ladder, 20_000, 50_000),
];

const PUMPED: [Family; 3] = [Rotate, Shuffle, Sorter];

/// In a race, a shorter time counts as this many seconds.
const FLOOR: f64 = 0.001;

/// The mean is over the races on which the peer needs this many seconds.
const SUBSTANTIAL: f64 = 0.01;

/// Caps, in units of `--cap`: for the sides of a race, and for the other cells.
const RACE_CAP: f64 = 2.5;
const LONG_CAP: f64 = 8.0;

pub(super) struct Checks<'a> {
    pub(super) lab: &'a mut Lab,
    pub(super) options: &'a Options,
    pub(super) variant: Variant,
    pub(super) done: Vec<Check>,
}

fn floored(outcome: Outcome) -> Figure {
    outcome.analysis().map(|seconds| seconds.max(FLOOR))
}

fn label((family, stated, other): Row) -> String {
    format!("{family} {stated} [{other}]")
}

impl Checks<'_> {
    pub(super) fn of(mut self, target: Target) -> Result<Vec<Check>> {
        let families = chosen(&self.options.family);
        let rows =
            |rows: &[Row]| Vec::from_iter(rows.iter().copied().filter(|row| families.contains(&row.0)));
        let mut each = |all: &[Row], check: fn(&mut Self, Row) -> Result<()>| {
            rows(all).into_iter().try_for_each(|row| check(&mut self, row))
        };
        match target {
            Target::Folder => self.folder(),
            Target::Peers => self.peers(&rows(&RACES)),
            Target::Auto => each(&RACES, Self::auto),
            Target::Pump => each(&PUMPED.map(|family| (family, 20, 18)), Self::pump),
            Target::Threads => each(&PUMPED.map(|family| (family, 26, 24)), Self::threads),
            Target::Steps => each(&[(Erode, 60, 120)], Self::steps),
            Target::Memory => each(&[(Counter, 22, 20)], Self::memory),
            Target::Solve => each(&[(Pairs, 120, 90)], Self::solve),
            Target::Scaling => each(&[(Chain, 200_000, 20_000), (Ladder, 20_000, 2000)], Self::scaling),
        }?;
        Ok(self.done)
    }

    fn size(&self, (_, stated, other): Row) -> usize {
        if self.variant == Variant::Resized { other } else { stated }
    }

    fn workload(&self, source: Source) -> Workload {
        Workload { source, scrambled: self.variant == Variant::Scrambled }
    }

    fn member(&self, row: Row) -> Workload {
        self.workload(Source::Member(row.0, self.size(row)))
    }

    fn measure(&mut self, workload: &Workload, contestant: Contestant) -> Result<Outcome> {
        self.cell(Cell::new(workload, contestant), LONG_CAP * self.options.cap)
    }

    fn cell(&mut self, cell: Cell, cap: f64) -> Result<Outcome> {
        Ok(self.lab.measure(cell, cap)?.latest())
    }

    fn fastest(&mut self, workload: &Workload, contestants: &[Contestant]) -> Result<Outcome> {
        Ok(self.lab.fastest(workload, contestants, RACE_CAP * self.options.cap)?.1.latest())
    }

    fn ratio(&mut self, work: String, goal: Goal, figure: impl Into<Option<Figure>>) {
        self.done.push(Check { work, goal, unit: text::times, figure: figure.into() });
    }

    fn folder(&mut self) -> Result<()> {
        let Some(folder) = self.options.folder.clone() else { return Ok(()) };
        let name = Workload::from(Source::Programs(folder.clone()));
        let (mut analysis, mut total) = (None, None);
        if self.variant != Variant::Resized {
            let workload = self.workload(Source::Programs(folder));
            let (auto, peer) = (self.measure(&workload, Auto)?, self.fastest(&workload, &Contestant::PEERS)?);
            (analysis, total) = (Some(peer.analysis() / auto.analysis()), Some(peer.total() / auto.total()));
        }
        self.ratio(format!("better peer ÷ auto, {name}"), AtLeast(4.0), analysis);
        self.ratio(format!("better peer ÷ auto, {name} with reading"), AtLeast(1.0), total);
        Ok(())
    }

    fn peers(&mut self, rows: &[Row]) -> Result<()> {
        let mut substantial = Vec::new();
        for &row in rows {
            let workload = self.member(row);
            let auto = floored(self.measure(&workload, Auto)?);
            let peer = floored(self.fastest(&workload, &Contestant::PEERS)?);
            substantial.extend((peer.low >= SUBSTANTIAL).then_some(peer / auto));
            self.ratio(format!("better peer ÷ auto, {}", label(row)), AtLeast(1.0), peer / auto);
        }
        if rows.len() == RACES.len() {
            let work = "their geometric mean, where the peer needs 10 ms";
            self.ratio(work.into(), AtLeast(3.0), Figure::geometric_mean(&substantial));
        }
        Ok(())
    }

    fn auto(&mut self, row: Row) -> Result<()> {
        let workload = self.member(row);
        let (auto, best) =
            (self.measure(&workload, Auto)?, self.fastest(&workload, &Contestant::EVALUATORS)?);
        self.ratio(
            format!("auto ÷ best of three, {}", label(row)),
            AtMost(3.0),
            floored(auto) / floored(best),
        );
        Ok(())
    }

    fn pump(&mut self, row: Row) -> Result<()> {
        let (workload, goal) = (self.member(row), 100.0);
        let tuned = self.measure(&workload, Pump)?.analysis();
        // The plain pump can take minutes, so it may be stopped once the verdict is beyond doubt.
        let cap = (1.5 * goal * tuned.low).clamp(self.options.cap, LONG_CAP * self.options.cap);
        let plain = self.cell(Cell::new(&workload, PlainPump), cap)?.analysis();
        self.ratio(format!("plain pump ÷ pump, {}", label(row)), AtLeast(goal), plain / tuned);
        Ok(())
    }

    fn threads(&mut self, row: Row) -> Result<()> {
        let (workload, cap) = (self.member(row), LONG_CAP * self.options.cap);
        let [one, two] = [1, 2].map(|threads| self.cell(Cell { threads, ..Cell::new(&workload, Pump) }, cap));
        let ratio = one?.analysis() / two?.analysis();
        self.ratio(format!("pump on one thread ÷ on two, {}", label(row)), AtLeast(1.5), ratio);
        Ok(())
    }

    /// The body has n² operands, so degree 4 allows it to be evaluated n² times.
    fn steps(&mut self, row: Row) -> Result<()> {
        let members = [1, 2].map(|part| self.workload(Source::Member(row.0, self.size(row) / part)));
        let [whole, half] = members.map(|member| self.measure(&member, Pending));
        let growth = whole?.figure(|cost| cost.steps) / half?.figure(|cost| cost.steps);
        let work = format!("degree of pending's steps from n/2 to n, {}", label(row));
        self.done.push(Check {
            work,
            goal: AtMost(4.0),
            unit: text::number,
            figure: Some(growth.map(f64::log2)),
        });
        Ok(())
    }

    /// The counter's 2ⁿ points are incomparable, so pending analysis must visit them all.
    fn memory(&mut self, row: Row) -> Result<()> {
        let bytes = self.measure(&self.member(row), Pending)?.figure(|cost| cost.bytes);
        let figure = Some(bytes / Figure::exact((self.size(row) as f64).exp2()));
        let work = format!("pending's memory per point, {}", label(row));
        self.done.push(Check { work, goal: AtMost(100.0), unit: text::bytes, figure });
        Ok(())
    }

    fn solve(&mut self, row: Row) -> Result<()> {
        let workload = self.workload(Source::Whole(row.0, self.size(row)));
        let auto = self.measure(&workload, Auto)?;
        let peer = self.cell(Cell::new(&workload, Bdd), self.options.cap)?;
        self.ratio(
            format!("auto ÷ BDD, solve {}", label(row)),
            AtMost(10.0),
            auto.analysis() / peer.analysis(),
        );
        Ok(())
    }

    /// The allocator keeps the pages of a small run for a repeat, but not those of a large one.
    fn scaling(&mut self, row: Row) -> Result<()> {
        let [small, large] = [1, 10].map(|factor| {
            let workload = self.workload(Source::Member(row.0, factor * self.size(row)));
            self.cell(Cell { once: true, ..Cell::new(&workload, Auto) }, LONG_CAP * self.options.cap)
        });
        let (small, large) = (small?, large?);
        let memory = |outcome: Outcome| outcome.figure(|cost| cost.bytes);
        for (what, ratio) in [
            ("analysis", large.analysis() / small.analysis()),
            ("time with reading", large.total() / small.total()),
            ("memory", memory(large) / memory(small)),
        ] {
            self.ratio(format!("auto's {what} at 10n ÷ at n, {}", label(row)), AtMost(13.0), ratio);
        }
        Ok(())
    }
}

/// The times behind the races, as stated and with no floor.
pub(in crate::report) fn race_table(lab: &mut Lab, options: &Options) -> Result<String> {
    let mut rows = Vec::new();
    for (family, size, _) in RACES {
        let workload = Workload::from(Source::Member(family, size));
        let auto = lab.measure(Cell::new(&workload, Auto), LONG_CAP * options.cap)?;
        let (peer, rival) = lab.fastest(&workload, &Contestant::PEERS, RACE_CAP * options.cap)?;
        let (evaluator, best) = lab.fastest(&workload, &Contestant::EVALUATORS, RACE_CAP * options.cap)?;
        let named = |who: Option<Contestant>, outcome| {
            who.map_or("none finished".into(), |who| format!("{}, {who}", text::analysis(outcome)))
        };
        rows.push(vec![
            workload.to_string(),
            text::analysis(auto),
            named(evaluator, best),
            named(peer, rival),
            auto.total().show(text::seconds),
            rival.total().show(text::seconds),
            (rival.total() / auto.total()).show(text::times),
        ]);
    }
    let headings = ["Work", "auto", "Best of three", "Better peer"];
    let with_reading = ["auto with reading", "Peer with reading", "Peer ÷ auto with reading"];
    Ok(text::table(&[&headings[..], &with_reading].concat(), &rows))
}
