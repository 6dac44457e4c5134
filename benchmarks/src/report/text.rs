//! Numbers and tables as Markdown.

use crate::measure::Outcome;

/// Three significant digits, or the whole part if that has more.
fn number(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()).max(0.0) } else { 0.0 };
    format!("{value:.*}", decimals as usize)
}

pub(super) fn times(ratio: f64) -> String {
    number(ratio) + "×"
}

/// In the largest unit that leaves a whole part. Each unit is `base` of the one before.
fn scaled(value: f64, base: f64, units: &[&str]) -> String {
    let power = (1..units.len()).rfind(|&power| value >= base.powi(power as i32)).unwrap_or(0);
    let value = value / base.powi(power as i32);
    (if power == 0 { format!("{value:.0}") } else { number(value) }) + units[power]
}

pub(super) fn seconds(value: f64) -> String {
    scaled(value * 1e9, 1000.0, &[" ns", " µs", " ms", " s"])
}

fn bytes(value: f64) -> String {
    scaled(value, 1024.0, &[" B", " KiB", " MiB", " GiB"])
}

fn count(value: f64) -> String {
    scaled(value, 1000.0, &["", " k", " M", " G"])
}

/// The time of the analysis, or why there is none.
pub(super) fn analysis(outcome: Outcome) -> String {
    outcome.map_or_else(|failure| failure.to_string(), |cost| seconds(cost.analysis))
}

pub(super) const COSTS: [&str; 5] = ["Analysis", "Reading", "Both", "Steps", "Memory"];

/// The columns that [`COSTS`] names.
pub(super) fn costs(outcome: Outcome) -> Vec<String> {
    let rest = outcome.iter().flat_map(|cost| {
        [seconds(cost.reading), seconds(cost.total()), count(cost.steps), bytes(cost.bytes)]
    });
    std::iter::once(analysis(outcome)).chain(rest).collect()
}

/// The columns line up, for the terminal's sake. A short row is filled with blanks.
pub(super) fn table(headings: &[impl ToString], rows: &[Vec<String>]) -> String {
    let headings = Vec::from_iter(headings.iter().map(ToString::to_string));
    let width = |column| {
        let cells = rows.iter().chain([&headings]).filter_map(|row| row.get(column));
        cells.map(|cell: &String| cell.chars().count()).fold(3, usize::max)
    };
    let widths = Vec::from_iter((0..headings.len()).map(width));
    let rule = Vec::from_iter(widths.iter().map(|&width| "-".repeat(width)));
    let line = |row: &Vec<String>| {
        let cells = row.iter().map(String::as_str).chain(std::iter::repeat(""));
        String::from_iter(widths.iter().zip(cells).map(|(width, cell)| format!("| {cell:width$} "))) + "|\n"
    };
    [&headings, &rule].into_iter().chain(rows).map(line).collect()
}
