//! Who takes part.

mod bdd;
mod library;
mod plain_frontier;
mod plain_pending;
mod plain_pump;
mod run;
mod worklist;

pub(crate) use run::MEMORY_CAP;
pub use run::{Failure, Run};

use crate::equations::Equations;
use crate::question::Question;
use crate::spelling::name;
use clap::ValueEnum;
use rmbf::Algorithm;
use run::timed;
use std::fmt;

/// A way to solve equations: the library's four, the paper's three written plainly, and two peers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, ValueEnum)]
pub enum Contestant {
    Auto,
    Pump,
    Frontier,
    Pending,
    PlainPump,
    PlainFrontier,
    PlainPending,
    Worklist,
    Bdd,
}

impl Contestant {
    pub const ALL: [Self; 9] = {
        use Contestant::*;
        [Auto, Pump, Frontier, Pending, PlainPump, PlainFrontier, PlainPending, Worklist, Bdd]
    };
    pub(crate) const EVALUATORS: [Self; 3] = [Self::Pending, Self::Frontier, Self::Pump];
    pub(crate) const PEERS: [Self; 2] = [Self::Worklist, Self::Bdd];

    /// Reads each text and answers the question about it. Calls `on_read` between the two.
    pub fn run(
        self,
        texts: &[impl AsRef<str>],
        question: Question,
        mut on_read: impl FnMut(),
    ) -> Result<Run, Failure> {
        let mut run = Run::default();
        let manager = std::cell::LazyCell::new(bdd::manager);
        for text in texts.iter().map(AsRef::as_ref) {
            if let Some(algorithm) = self.algorithm() {
                let system = timed(&mut run.reading, || text.parse()).map_err(|_| Failure::Unreadable)?;
                on_read();
                library::answer(&system, algorithm, question, &mut run)?;
                continue;
            }
            let system = &timed(&mut run.reading, || Equations::read(text)).ok_or(Failure::Unreadable)?;
            let manager = if self == Self::Bdd { Some(&*manager) } else { None };
            on_read();
            match (self, manager) {
                (_, Some(manager)) => run.ask(system, question, || bdd::solve(system, manager)),
                (Self::PlainPump, _) => run.ask(system, question, || plain_pump::solve(system)),
                (Self::PlainFrontier, _) => run.ask(system, question, || plain_frontier::solve(system)),
                (Self::PlainPending, _) => run.ask(system, question, || Ok(plain_pending::start(system))),
                _ => run.ask(system, question, || Ok(worklist::start(system))),
            }?;
        }
        Ok(run)
    }

    fn algorithm(self) -> Option<Algorithm> {
        match self {
            Self::Auto => Some(Algorithm::Auto),
            Self::Pump => Some(Algorithm::Pump),
            Self::Frontier => Some(Algorithm::Frontier),
            Self::Pending => Some(Algorithm::Pending),
            _ => None,
        }
    }
}

impl fmt::Display for Contestant {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&name(self).replace('-', " ").replace("bdd", "BDD"))
    }
}
