//! rmbf beside its peers. `docs/benchmarks.md` has the method and the results.
//!
//! A *workload* makes a *job*: some texts, a question about them and its right answer. A *contestant*
//! reads the texts and answers. One contestant on one workload is a *cell* of the report.

mod contestants;
mod equations;
mod measure;
mod report;
mod workloads;

pub use contestants::{Contestant, Failure, Run};
pub use report::main as report;
pub use workloads::{Family, Job, Question, Source, Workload};

/// The repository's root. Cargo starts a bench in its own package's folder.
fn root() -> &'static std::path::Path {
    std::path::Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/.."))
}

type Result<T, E = Box<dyn std::error::Error>> = std::result::Result<T, E>;
