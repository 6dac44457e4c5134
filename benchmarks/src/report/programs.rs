//! Every contestant on the strictness of real programs.

use super::options::{Options, chosen};
use super::text;
use crate::measure::{Cell, Lab};
use crate::workloads::{examples, files};
use crate::{Result, Source, Workload};
use std::path::PathBuf;

/// The cap for a whole folder, in units of `--cap`.
const CAP: f64 = 2.5;

/// The folders of programs, and what to call them.
pub(super) fn folders(options: &Options) -> Vec<(String, PathBuf)> {
    let named =
        |folder: &PathBuf| (Workload::from(Source::Programs(folder.clone())).to_string(), folder.clone());
    options.folder.iter().map(named).chain([("Core examples".to_owned(), examples())]).collect()
}

pub(super) fn tables(lab: &mut Lab, options: &Options) -> Result<String> {
    let mut tables = Vec::new();
    for (name, folder) in folders(options) {
        let title = format!("{name}, {} files", files(&folder)?.len());
        let workload = Workload::from(Source::Programs(folder));
        let mut rows = Vec::new();
        for &contestant in chosen(&options.contestant) {
            let outcome = lab.measure(Cell::new(&workload, contestant), CAP * options.cap)?;
            rows.push([vec![contestant.to_string()], text::costs(outcome)].concat());
        }
        tables.push(text::table(&[&[title.as_str()], &text::COSTS[..]].concat(), &rows));
    }
    Ok(tables.join("\n"))
}
