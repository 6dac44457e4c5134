//! What the contestants are asked, and the right answers.

mod families;
mod programs;
mod random;
mod scramble;

pub use families::Family;
pub(crate) use programs::files;

use crate::contestants::Contestant;
use crate::error::Result;
use crate::question::Question;
use std::fmt;
use std::path::PathBuf;

/// Where equations come from.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    /// A family's member of this size, and its own question.
    Member(Family, usize),
    /// The strictness of one `.rmbf` or `.core` file, or of all those in a folder.
    Programs(PathBuf),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Workload {
    pub source: Source,
    /// Whether everything is renamed and each function's parameters are reordered.
    pub scrambled: bool,
}

/// A workload, spelled out.
#[derive(Clone, Debug)]
pub struct Job {
    pub texts: Vec<String>,
    pub question: Question,
    pub answer: Vec<bool>,
}

impl From<Source> for Workload {
    fn from(source: Source) -> Self {
        Workload { source, scrambled: false }
    }
}

impl Workload {
    /// Where the answer does not follow from the construction it is the worklist peer's, which shares
    /// no code with the library.
    pub fn job(&self) -> Result<Job> {
        let (mut texts, mut question, known) = match self.source {
            Source::Member(family, size) => {
                let (text, query) = family.member(size);
                let question = query.map_or(Question::Strictness, |(at, _)| Question::Eval(at));
                (vec![text], question, query.map(|(_, value)| vec![value]))
            }
            Source::Programs(ref path) => (programs::texts(path)?, Question::Strictness, None),
        };
        if self.scrambled {
            for text in &mut texts {
                *text = scramble::scramble(text, &mut question).ok_or("too wide for the peers")?;
            }
        }
        let answer = match known {
            Some(answer) => answer,
            None => {
                let run = Contestant::Worklist.run(&texts, question, || ());
                run.map_err(|failure| format!("{self} is {failure} to the peers"))?.answer
            }
        };
        Ok(Job { texts, question, answer })
    }
}

impl fmt::Display for Workload {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.source {
            Source::Member(family, size) => write!(out, "{family} {size}"),
            Source::Programs(path) => write!(out, "{}", path.file_name().unwrap_or_default().display()),
        }?;
        out.write_str(if self.scrambled { ", scrambled" } else { "" })
    }
}
