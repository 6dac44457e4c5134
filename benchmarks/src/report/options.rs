//! The report's command line.

use crate::contestants::Contestant;
use crate::workloads::Family;
use std::path::PathBuf;

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Part {
    /// Every contestant on the folder
    Programs,
    /// Frontier against pending on each file of the folder
    Claim,
    /// auto against the best of the others, on large members of the families
    Races,
    /// Every contestant on every size of the families
    Sweeps,
}

/// Measures rmbf beside its peers, and prints the tables. Lists have commas between.
#[derive(clap::Parser)]
#[command(name = "cargo bench -p rmbf-benchmarks --bench report --")]
pub(super) struct Options {
    /// The parts to measure [default: all]
    #[arg(value_delimiter = ',')]
    pub(super) parts: Vec<Part>,

    /// Also put the tables and plots into docs/benchmarks.md and paper-notes/speed-claim.md
    #[arg(long, conflicts_with_all = ["family", "contestant", "scrambled", "threads"])]
    pub(super) write: bool,

    /// A folder of .rmbf or .core files, relative to the repository's root
    #[arg(long, default_value = "examples/programs")]
    pub(super) folder: PathBuf,

    /// Leave all other families out of the races and sweeps
    #[arg(long, value_delimiter = ',')]
    pub(super) family: Vec<Family>,

    /// Sweep these sizes in place of the usual ones
    #[arg(long, value_delimiter = ',', requires = "family", value_parser = size)]
    pub(super) size: Vec<usize>,

    /// Race and sweep with the parameters renamed and reordered
    #[arg(long)]
    pub(super) scrambled: bool,

    /// Leave all other contestants out of the programs and sweeps
    #[arg(long, value_delimiter = ',')]
    pub(super) contestant: Vec<Contestant>,

    /// Threads for the library's wide tables
    #[arg(long, default_value_t = 1)]
    pub(super) threads: usize,

    /// Seconds of analysis for one cell of a sweep; programs and races get a multiple
    #[arg(long, default_value_t = 1.0)]
    pub(super) cap: f64,

    /// Passes over the programs and races (the others get half)
    #[arg(long, default_value_t = 5)]
    pub(super) passes: u32,

    #[arg(long, hide = true)]
    pub(super) child: Option<Contestant>,

    /// Cargo passes this.
    #[arg(long, hide = true)]
    bench: bool,
}

/// What a filter names, or everything if it names nothing.
pub(super) fn chosen<T: clap::ValueEnum>(filter: &[T]) -> &[T] {
    if filter.is_empty() { T::value_variants() } else { filter }
}

fn size(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|size| *size >= 4 && size % 2 == 0).ok_or("a size is an even number from 4")
}
