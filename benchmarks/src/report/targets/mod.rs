//! The project's speed targets, as a table of verdicts.

mod checks;

use super::figure::Figure;
use super::options::{Options, chosen};
use super::text;
use crate::Result;
use crate::measure::Lab;
use checks::Checks;
pub(super) use checks::race_table;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Target {
    /// Strictness of the folder, against the better peer
    Folder,
    /// auto against the better peer
    Peers,
    /// auto against the best of the library's three
    Auto,
    /// Pump against the plain pump
    Pump,
    /// Pump on two threads against one
    Threads,
    /// Pending's steps on erode
    Steps,
    /// Pending's memory on counter
    Memory,
    /// solve on pairs, against the BDD peer
    Solve,
    /// chain and ladder at ten times the size
    Scaling,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Variant {
    Stated,
    Scrambled,
    Resized,
}

#[derive(Clone, Copy)]
enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

/// One row, in one variant.
struct Check {
    work: String,
    goal: Goal,
    unit: fn(f64) -> String,
    /// `None` where the row does not apply.
    figure: Option<Figure>,
}

impl Check {
    fn goal(&self) -> String {
        match self.goal {
            Goal::AtLeast(bound) => format!("≥ {}", (self.unit)(bound)),
            Goal::AtMost(bound) => format!("≤ {}", (self.unit)(bound)),
        }
    }

    fn verdict(&self) -> String {
        let Some(figure) = self.figure else { return "–".into() };
        let holds = |value| match self.goal {
            Goal::AtLeast(bound) => value >= bound,
            Goal::AtMost(bound) => value <= bound,
        };
        let verdict = match [figure.low, figure.high].map(holds) {
            [true, true] => "met",
            [false, false] => "**missed**",
            _ => "**undecided**",
        };
        format!("{} {verdict}", figure.show(self.unit))
    }
}

/// One pass over a variant's rows.
fn column(lab: &mut Lab, options: &Options, variant: Variant) -> Result<Vec<Check>> {
    let targets = chosen(options.targets.as_deref().unwrap_or_default()).iter();
    let checks = targets.map(|&target| Checks { lab, options, variant, done: Vec::new() }.of(target));
    Ok(checks.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Shows the median of each ratio over the passes. A shared machine has fast and slow spells, so a
/// ratio of two best times would favour the side that was lucky once.
pub(super) fn table(lab: &mut Lab, options: &Options) -> Result<String> {
    let variants = chosen(&options.variant);
    let passes: Vec<Vec<Vec<Check>>> =
        lab.passes(options.passes, |lab| variants.iter().map(|&it| column(lab, options, it)).collect())?;
    let median = |variant: usize, row: usize| {
        let mut checks = Vec::from_iter(passes.iter().map(|pass| &pass[variant][row]));
        let value =
            |check: &Check| check.figure.map_or(0.0, |it| if it.low > 0.0 { it.low } else { it.high });
        checks.sort_by(|a, b| value(a).total_cmp(&value(b)));
        checks[checks.len() / 2].verdict()
    };
    let row = |(row, check): (usize, &Check)| {
        let verdicts = (0..variants.len()).map(|variant| median(variant, row));
        [check.work.clone(), check.goal()].into_iter().chain(verdicts).collect()
    };
    let rows = Vec::from_iter(passes[0][0].iter().enumerate().map(row));
    let titles = variants.iter().map(|variant| match variant {
        Variant::Stated => "As stated",
        Variant::Scrambled => "Scrambled",
        Variant::Resized => "At the size in brackets",
    });
    Ok(text::table(&Vec::from_iter(["Ratio or figure", "Target"].into_iter().chain(titles)), &rows))
}
