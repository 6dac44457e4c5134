//! One family over its sizes.

use super::options::{Options, chosen};
use super::text;
use crate::contestants::Contestant;
use crate::error::Result;
use crate::measure::{Cost, Lab, Outcome};
use crate::workloads::{Family, Source, Workload};

pub(super) struct Sweep {
    pub(super) family: Family,
    pub(super) sizes: Vec<usize>,
    /// A contestant's outcomes end with its first failure.
    pub(super) series: Vec<(Contestant, Vec<Outcome>)>,
}

impl Sweep {
    pub(super) fn measure(lab: &mut Lab, options: &Options, family: Family) -> Result<Self> {
        let sizes = if options.size.is_empty() { family.sizes() } else { &options.size }.to_vec();
        let mut series = Vec::from_iter(chosen(&options.contestant).iter().map(|&who| (who, Vec::new())));
        for &size in &sizes {
            let workload = Workload { source: Source::Member(family, size), scrambled: options.scrambled };
            for (contestant, outcomes) in &mut series {
                if outcomes.last().is_none_or(|last: &Outcome| last.is_ok()) {
                    outcomes.push(lab.measure(&workload, *contestant, options.cap)?);
                }
            }
        }
        Ok(Sweep { family, sizes, series })
    }

    /// The sizes at which a contestant finished, and at what cost.
    pub(super) fn finished(&self, contestant: Contestant) -> Vec<(usize, Cost)> {
        let outcomes = self.series.iter().filter(|(who, _)| *who == contestant).flat_map(|(_, all)| all);
        self.sizes.iter().zip(outcomes).filter_map(|(&size, outcome)| Some((size, outcome.ok()?))).collect()
    }

    /// The analysis at every size, then the other costs at the last size that the contestant finished.
    pub(super) fn table(&self) -> String {
        let mut headings = vec!["Contestant".to_owned()];
        headings.extend(self.sizes.iter().map(|size| format!("n = {size}")));
        headings.extend(text::COSTS[1..].iter().map(ToString::to_string));
        let row = |(contestant, outcomes): &(Contestant, Vec<Outcome>)| {
            let mut row = vec![contestant.to_string()];
            row.extend(outcomes.iter().copied().map(text::analysis));
            row.resize(1 + self.sizes.len(), String::new());
            let last = outcomes.iter().rfind(|outcome| outcome.is_ok());
            row.extend(last.into_iter().flat_map(|&outcome| text::costs(outcome)).skip(1));
            row
        };
        text::table(&headings, &Vec::from_iter(self.series.iter().map(row)))
    }
}
