//! Measures cells, each in a process of its own, and checks their answers.

mod cell;
pub(crate) mod child;
mod memory;
mod parent;

pub(crate) use cell::{Cell, Cost, Outcome};

use crate::contestants::{Contestant, Failure};
use crate::error::Result;
use crate::workloads::{Job, Workload};
use std::collections::HashMap;

/// A cell that takes more seconds than this is measured in one pass only.
const SLOW: f64 = 2.5;

#[derive(Clone, Copy)]
struct Record {
    /// With the best times of all passes.
    outcome: Outcome,
    /// The last pass that measured it, and the seconds of analysis that it was allowed then.
    pass: u32,
    cap: f64,
}

/// Remembers outcomes, so that a cell is measured once a *pass* and keeps its best times.
pub(crate) struct Lab {
    records: HashMap<Cell, Record>,
    pass: u32,
    jobs: HashMap<Workload, Job>,
    threads: usize,
    log: fn(&Cell, Outcome),
}

impl Lab {
    pub(crate) fn new(threads: usize, log: fn(&Cell, Outcome)) -> Self {
        Lab { records: HashMap::new(), pass: 0, jobs: HashMap::new(), threads, log }
    }

    /// Makes a table in each of this many passes, and returns the last, which has the best times.
    pub(crate) fn best_of<T>(&mut self, passes: u32, table: impl Fn(&mut Self) -> Result<T>) -> Result<T> {
        for _ in 1..passes {
            table(self)?;
            self.pass += 1;
        }
        table(self)
    }

    /// Allows `cap` seconds of analysis. A wrong answer is an error.
    pub(crate) fn measure(
        &mut self,
        workload: &Workload,
        contestant: Contestant,
        cap: f64,
    ) -> Result<Outcome> {
        let cell = Cell { workload: workload.clone(), contestant };
        let known = self.records.get(&cell).copied();
        if let Some(known) = known {
            let is_due = match known.outcome {
                Ok(cost) => known.pass < self.pass && cost.total() < SLOW,
                Err(failure) => failure == Failure::OutOfTime && known.cap < cap,
            };
            if !is_due {
                return Ok(known.outcome);
            }
        }
        // A cell that has finished keeps its cap, or a short one would cost it this pass.
        let cap = match known {
            Some(known) if known.outcome.is_ok() => cap.max(known.cap),
            _ => cap,
        };
        if !self.jobs.contains_key(workload) {
            self.jobs.insert(workload.clone(), workload.job()?);
        }
        let mut outcome = parent::supervise(contestant, &self.jobs[workload], self.threads, cap)
            .map_err(|error| format!("{contestant} on {workload}: {error}"))?;
        (self.log)(&cell, outcome);
        if let Some(Record { outcome: Ok(old), .. }) = known {
            outcome = Ok(outcome.map_or(old, |new| old.best(new)));
        }
        self.records.insert(cell, Record { outcome, pass: self.pass, cap });
        Ok(outcome)
    }

    /// The contestant with the shortest analysis, if any finishes. They run on growing caps, and once
    /// one has finished the others are stopped when they have clearly lost.
    pub(crate) fn fastest(
        &mut self,
        workload: &Workload,
        contestants: &[Contestant],
        cap: f64,
    ) -> Result<Option<(Contestant, Cost)>> {
        let (mut best, mut lead) = (None, f64::INFINITY);
        for round in [cap / 64.0, cap / 8.0, cap] {
            // The leader of an earlier round may have been remembered from a longer cap.
            if lead < round / 16.0 {
                break;
            }
            for &contestant in contestants {
                if let Ok(cost) = self.measure(workload, contestant, round.min(2.0 * lead + 0.02))?
                    && cost.analysis < lead
                {
                    (best, lead) = (Some((contestant, cost)), cost.analysis);
                }
            }
        }
        Ok(best)
    }
}
