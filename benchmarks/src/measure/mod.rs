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
}

impl Cell {
    pub(crate) fn new(workload: &Workload, contestant: Contestant) -> Self {
        Cell { workload: workload.clone(), contestant, threads: 1 }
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

#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub(crate) cost: Result<Cost, Failure>,
    /// The seconds of analysis that were allowed.
    pub(crate) cap: f64,
}

/// Remembers outcomes, so that a cell that two tables show is measured once.
pub(crate) struct Lab {
    outcomes: HashMap<Cell, Outcome>,
    job: Option<(Workload, Job)>,
    log: fn(&Cell, &Outcome),
}

impl Lab {
    pub(crate) fn new(log: fn(&Cell, &Outcome)) -> Self {
        Lab { outcomes: HashMap::new(), job: None, log }
    }

    /// A wrong answer is an error.
    pub(crate) fn measure(&mut self, cell: Cell, cap: f64) -> Result<Outcome> {
        match self.outcomes.get(&cell) {
            Some(&Outcome { cost: Err(Failure::OutOfTime), cap: tried }) if tried < cap => {}
            Some(&outcome) => return Ok(Outcome { cap: cap.max(outcome.cap), ..outcome }),
            None => {}
        }
        let job = match self.job.take().filter(|(workload, _)| *workload == cell.workload) {
            Some((_, job)) => job,
            None => cell.workload.job()?,
        };
        let blame = |error| format!("{} on {}: {error}", cell.contestant, cell.workload);
        let outcome = Outcome { cost: parent::supervise(&cell, &job, cap).map_err(blame)?, cap };
        (self.log)(&cell, &outcome);
        self.job = Some((cell.workload.clone(), job));
        self.outcomes.insert(cell, outcome);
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
        let mut best: Option<(Contestant, Cost)> = None;
        for round in [cap / 64.0, cap / 8.0, cap] {
            // The leader of an earlier round may have been remembered from a longer cap.
            if best.is_some_and(|(_, cost)| cost.analysis < round / 16.0) {
                break;
            }
            for &contestant in contestants {
                let lead = best.map_or(f64::INFINITY, |(_, cost)| cost.analysis);
                let outcome = self.measure(Cell::new(workload, contestant), round.min(2.0 * lead + 0.02))?;
                if let Some(cost) = outcome.cost.ok().filter(|cost| cost.analysis < lead) {
                    best = Some((contestant, cost));
                }
            }
        }
        let cost = best.map(|(_, cost)| cost).ok_or(Failure::OutOfTime);
        Ok((best.map(|(contestant, _)| contestant), Outcome { cost, cap }))
    }
}

/// A figure from `/proc/PROCESS/status`, in bytes.
fn memory(process: &str, field: &str) -> Option<u64> {
    let status = std::fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(field))?;
    Some(line.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}
