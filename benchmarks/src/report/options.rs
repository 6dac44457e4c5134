//! The report's command line.

use super::targets::{Target, Variant};
use crate::{Contestant, Family};
use std::path::PathBuf;

/// Measures rmbf beside its peers. With no filter, rewrites the tables and plots of docs/benchmarks.md
/// and paper-notes/speed-claim.md. With any, only prints. Filters take lists with commas between.
#[derive(clap::Parser)]
#[command(name = "cargo bench -p rmbf-benchmarks --bench report --")]
pub(super) struct Options {
    /// A folder of .rmbf files, relative to the repository's root
    pub(super) folder: Option<PathBuf>,

    /// Measure these targets, or all if none is named
    #[arg(long, value_delimiter = ',', num_args = 0..=1)]
    pub(super) targets: Option<Vec<Target>>,

    /// Measure the targets in these variants only
    #[arg(long, value_delimiter = ',', requires = "targets")]
    pub(super) variant: Vec<Variant>,

    /// Measure the contestants on the Core examples and the folder
    #[arg(long)]
    pub(super) programs: bool,

    /// Sweep these families; with --targets, keep only their rows
    #[arg(long, value_delimiter = ',')]
    pub(super) family: Vec<Family>,

    /// Sweep these sizes in place of the usual ones
    #[arg(long, value_delimiter = ',', requires = "family", conflicts_with = "targets", value_parser = size)]
    pub(super) size: Vec<usize>,

    /// Sweep with the parameters renamed and reordered
    #[arg(long, requires = "family", conflicts_with = "targets")]
    pub(super) scrambled: bool,

    /// Leave all other contestants out of the sweeps and programs
    #[arg(long, value_delimiter = ',', conflicts_with = "targets")]
    pub(super) contestant: Vec<Contestant>,

    /// Seconds of analysis for one cell of a sweep; programs and targets get a multiple
    #[arg(long, default_value_t = 2.0)]
    pub(super) cap: f64,

    /// Passes over the programs and targets (the sweeps get half)
    #[arg(long, default_value_t = 5)]
    pub(super) passes: u32,

    #[arg(long, hide = true)]
    pub(super) child: Option<Contestant>,

    #[arg(long, hide = true)]
    pub(super) once: bool,

    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Options {
    pub(super) fn is_filtered(&self) -> bool {
        self.targets.is_some() || self.programs || !self.family.is_empty() || !self.contestant.is_empty()
    }
}

/// What a filter names, or everything if it names nothing.
pub(super) fn chosen<T: clap::ValueEnum>(filter: &[T]) -> &[T] {
    if filter.is_empty() { T::value_variants() } else { filter }
}

fn size(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|size| *size >= 4 && size % 2 == 0).ok_or("a size is an even number from 4")
}
