//! Every contestant on the strictness of real programs.

use super::options::{Options, chosen};
use super::text;
use crate::error::Result;
use crate::measure::Lab;
use crate::workloads::{Source, Workload, files};

/// The cap for a whole folder, in units of `--cap`.
const CAP: f64 = 2.5;

pub(super) fn table(lab: &mut Lab, options: &Options) -> Result<String> {
    let stated = Workload::from(Source::Programs(options.folder.clone()));
    let scrambled = Workload { scrambled: true, ..stated.clone() };
    let mut rows = Vec::new();
    for &contestant in chosen(&options.contestant) {
        let outcome = lab.measure(&stated, contestant, CAP * options.cap)?;
        let mut row = [vec![contestant.to_string()], text::costs(outcome)].concat();
        if outcome.is_ok() {
            row.push(text::analysis(lab.measure(&scrambled, contestant, CAP * options.cap)?));
        }
        rows.push(row);
    }
    let title = format!("{stated}, {} files", files(&options.folder)?.len());
    Ok(text::table(&[&[title.as_str()], &text::COSTS[..], &["Analysis, scrambled"]].concat(), &rows))
}
