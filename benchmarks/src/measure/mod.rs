//! Measures cells, each in a process of its own, and checks their answers.

pub(crate) mod child;
mod parent;

use crate::{Contestant, Failure, Job, Result, Workload};
use std::collections::HashMap;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub(crate) workload: Workload,
    pub(crate) contestant: Contestant,
    pub(crate) threads: usize,
    /// Whether each process runs it only once, so that it always pays for fresh pages.
    pub(crate) once: bool,
}

impl Cell {
    pub(crate) fn new(workload: &Workload, contestant: Contestant) -> Self {
        Cell { workload: workload.clone(), contestant, threads: 1, once: false }
    }
}

/// Times are in seconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cost {
    pub(crate) reading: f64,
    pub(crate) analysis: f64,
    pub(crate) steps: f64,
    /// How far the process's resident memory rose above what it needs to hold the texts.
    pub(crate) bytes: f64,
}

impl Cost {
    pub(crate) fn total(self) -> f64 {
        self.reading + self.analysis
    }

    fn best(self, other: Cost) -> Cost {
        Cost { reading: self.reading.min(other.reading), analysis: self.analysis.min(other.analysis), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    /// The best times of all passes.
    pub(crate) cost: Result<Cost, Failure>,
    latest: Result<Cost, Failure>,
    /// The seconds of analysis that were allowed.
    pub(crate) cap: f64,
}

impl Outcome {
    fn new(cost: Result<Cost, Failure>, cap: f64) -> Self {
        Outcome { cost, latest: cost, cap }
    }

    /// As the last pass alone had it.
    pub(crate) fn latest(self) -> Self {
        Outcome::new(self.latest, self.cap)
    }
}

/// A cell that takes more seconds than this is measured in one pass only.
const SLOW: f64 = 2.5;

/// Remembers outcomes, so that a cell that two tables show is measured once a *pass*.
pub(crate) struct Lab {
    /// Each with the last pass that measured it.
    outcomes: HashMap<Cell, (Outcome, u32)>,
    pass: u32,
    jobs: HashMap<Workload, Job>,
    log: fn(&Cell, &Outcome),
}

impl Lab {
    pub(crate) fn new(log: fn(&Cell, &Outcome)) -> Self {
        Lab { outcomes: HashMap::new(), pass: 0, jobs: HashMap::new(), log }
    }

    /// Does `work` in each of this many passes, and returns what each gave.
    pub(crate) fn passes<T>(&mut self, passes: u32, work: impl Fn(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let pass = |_| {
            self.pass += 1;
            work(self)
        };
        (0..passes.max(1)).map(pass).collect()
    }

    /// The same for a table of best times, which is complete after the last pass.
    pub(crate) fn best_of<T>(&mut self, passes: u32, table: impl Fn(&mut Self) -> Result<T>) -> Result<T> {
        Ok(self.passes(passes, table)?.pop().ok_or("no pass was made")?)
    }

    /// A wrong answer is an error.
    pub(crate) fn measure(&mut self, cell: Cell, cap: f64) -> Result<Outcome> {
        let known = self.outcomes.get(&cell).copied();
        let cap = known.map_or(cap, |(outcome, _)| cap.max(outcome.cap));
        match known {
            Some((Outcome { cost: Err(Failure::OutOfTime), cap: tried, .. }, _)) if tried < cap => {}
            Some((Outcome { cost: Ok(cost), .. }, pass)) if pass < self.pass && cost.total() < SLOW => {}
            Some((outcome, _)) => return Ok(Outcome { cap, ..outcome }),
            None => {}
        }
        if !self.jobs.contains_key(&cell.workload) {
            self.jobs.insert(cell.workload.clone(), cell.workload.job()?);
        }
        let blame = |error| format!("{} on {}: {error}", cell.contestant, cell.workload);
        let cost = parent::supervise(&cell, &self.jobs[&cell.workload], cap).map_err(blame)?;
        let mut outcome = Outcome::new(cost, cap);
        (self.log)(&cell, &outcome);
        if let Some((Outcome { cost: Ok(old), .. }, _)) = known {
            outcome.cost = Ok(cost.map_or(old, |new| old.best(new)));
        }
        self.outcomes.insert(cell, (outcome, self.pass));
        Ok(outcome)
    }

    /// The contestant with the shortest analysis, if any finishes. They run on growing caps, and once
    /// one has finished the others are stopped when they have clearly lost.
    pub(crate) fn fastest(
        &mut self,
        workload: &Workload,
        contestants: &[Contestant],
        cap: f64,
    ) -> Result<(Option<Contestant>, Outcome)> {
        let (mut best, mut lead) = ((None, Outcome::new(Err(Failure::OutOfTime), cap)), f64::INFINITY);
        for round in [cap / 64.0, cap / 8.0, cap] {
            // The leader of an earlier round may have been remembered from a longer cap.
            if lead < round / 16.0 {
                break;
            }
            for &contestant in contestants {
                let outcome = self.measure(Cell::new(workload, contestant), round.min(2.0 * lead + 0.02))?;
                if let Some(cost) = outcome.cost.ok().filter(|cost| cost.analysis < lead) {
                    (best, lead) = ((Some(contestant), outcome), cost.analysis);
                }
            }
        }
        Ok(best)
    }
}

/// A figure from `/proc/PROCESS/status`, in bytes.
fn memory(process: &str, field: &str) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
