//! rmbf beside its peers. `docs/benchmarks.md` has the method and the results.
//!
//! A *workload* makes a *job*: some texts, a question about them and its right answer. A *contestant*
//! reads the texts and answers. One contestant on one workload is a *cell* of the report.

mod contestants;
mod equations;
mod error;
mod measure;
mod question;
mod report;
mod spelling;
mod workloads;

pub use contestants::{Contestant, Failure, Run};
pub use question::Question;
pub use report::main as report;
pub use workloads::{Family, Job, Source, Workload};
