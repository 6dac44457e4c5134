//! The paper's claim: frontier analysis takes 5 to 30 times as long as pending analysis.

use super::options::Options;
use super::sweep::Sweep;
use super::text::{self, times};
use crate::contestants::Contestant;
use crate::error::Result;
use crate::measure::{Lab, Outcome};
use crate::workloads::{Source, Workload, files};

const LEAST: f64 = 5.0;
const MOST: f64 = 30.0;

/// Frontier, then pending.
const VERSIONS: [(&str, [Contestant; 2]); 2] = [
    ("plain", [Contestant::PlainFrontier, Contestant::PlainPending]),
    ("tuned", [Contestant::Frontier, Contestant::Pending]),
];

/// Each file is a cell of its own, so that one hard program does not speak for the rest.
pub(super) fn on_programs(lab: &mut Lab, options: &Options) -> Result<String> {
    let mut rows = Vec::new();
    for (version, pair) in VERSIONS {
        let mut pairs = Vec::new();
        for file in files(&options.folder)? {
            let workload = Workload::from(Source::Programs(file));
            let [frontier, pending] = pair.map(|who| lab.measure(&workload, who, options.cap));
            pairs.push([frontier?, pending?]);
        }
        rows.push([vec![version.to_owned()], spread(&pairs)].concat());
    }
    let headings = ["Version", "Median", "Under 1×", "1–5×", "5–30×", "Over 30×"];
    Ok(text::table(&[&headings[..], &["Frontier unfinished", "Pending unfinished"]].concat(), &rows))
}

fn spread(pairs: &[[Outcome; 2]]) -> Vec<String> {
    let mut ratios = Vec::new();
    for pair in pairs {
        if let [Ok(frontier), Ok(pending)] = pair {
            ratios.push(frontier.analysis / pending.analysis);
        }
    }
    ratios.sort_by(f64::total_cmp);
    let median = ratios.get(ratios.len() / 2).copied().map(times).unwrap_or_default();
    let bands = [0.0..1.0, 1.0..LEAST, LEAST..MOST, MOST..f64::INFINITY];
    let within = bands.map(|band| ratios.iter().filter(|ratio| band.contains(ratio)).count());
    let unfinished = [0, 1].map(|side| pairs.iter().filter(|pair| pair[side].is_err()).count());
    std::iter::once(median).chain(within.iter().chain(&unfinished).map(usize::to_string)).collect()
}

/// A table for each version.
pub(super) fn on_families(sweeps: &[Sweep]) -> String {
    let table = |(version, pair): (&str, [Contestant; 2])| {
        let row = |sweep: &Sweep| {
            let [frontier, pending] = pair.map(|contestant| sweep.finished(contestant));
            let ratios = frontier.iter().zip(&pending).map(|((size, frontier), (_, pending))| {
                let ratio = frontier.analysis / pending.analysis;
                let stress = if (LEAST..MOST).contains(&ratio) { "**" } else { "" };
                format!("{stress}{}{stress} at {size}", times(ratio))
            });
            let ratios = Vec::from_iter(ratios);
            let ends = [ratios.first(), ratios.last()].map(|ratio| ratio.cloned().unwrap_or_default());
            let reach = [frontier, pending].map(|all| all.last().map_or(0, |(size, _)| *size).to_string());
            [&[sweep.family.to_string()], &ends[..], &reach].concat()
        };
        let title = format!("Family, {version}");
        let headings =
            [&title, "Smallest", "Largest that both finish", "Frontier reaches", "Pending reaches"];
        text::table(&headings, &Vec::from_iter(sweeps.iter().map(row)))
    };
    VERSIONS.map(table).join("\n")
}
