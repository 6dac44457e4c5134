//! One contestant on one workload, and what it cost.

use crate::contestants::{Contestant, Failure};
use crate::workloads::Workload;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub(crate) workload: Workload,
    pub(crate) contestant: Contestant,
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

pub(crate) type Outcome = Result<Cost, Failure>;

impl Cost {
    pub(crate) fn total(self) -> f64 {
        self.reading + self.analysis
    }

    pub(super) fn best(self, other: Cost) -> Cost {
        Cost { reading: self.reading.min(other.reading), analysis: self.analysis.min(other.analysis), ..self }
    }
}
