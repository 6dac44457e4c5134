//! What an interface says besides its equations. Each note is a comment, so any release reads the file.
//!
//! ```text
//! # rmbf constructors: Nothing, Just, Some = Just, Pair = 1
//! # rmbf undeclared: Leaf, Node
//! # rmbf prelude: I, K
//! ```

use super::{FunctionId, System, quote};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Formatter};

/// What each note starts with, and the titles that may follow.
pub(crate) const NOTE: &str = "# rmbf ";
pub(crate) const CONSTRUCTORS: &str = "constructors:";
pub(crate) const UNDECLARED: &str = "undeclared:";
pub(crate) const PRELUDE: &str = "prelude:";

/// The tag of the constructor that a function stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Named(Box<str>),
    Numbered(u64),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) constructors: BTreeMap<FunctionId, Mark>,
    /// The equations hold if these names, which nothing defined, are distinct constructors,
    pub(crate) undeclared: BTreeSet<Box<str>>,
    /// and if these are the functions of Core's prelude.
    pub(crate) prelude: BTreeSet<Box<str>>,
}

impl Notes {
    /// Equations that call those of `other` rest on what those rest on.
    pub(crate) fn inherit(&mut self, other: &Notes) {
        self.undeclared.extend(other.undeclared.iter().cloned());
        self.prelude.extend(other.prelude.iter().cloned());
    }
}

impl System {
    /// The comment lines in which an [interface](crate::lazy::summarize) says which names are constructors.
    /// `Display` ends with them. Whoever writes the equations out one by one should add them too.
    pub fn notes(&self) -> impl fmt::Display + '_ {
        Lines(self)
    }
}

struct Lines<'s>(&'s System);

impl fmt::Display for Lines<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let notes = &self.0.notes;
        let constructors = notes.constructors.iter().map(|(&f, mark)| {
            let name = self.0.handle(f).name();
            match mark {
                Mark::Named(tag) if **tag == *name => quote(name),
                Mark::Named(tag) => format!("{} = {}", quote(name), quote(tag)).into(),
                Mark::Numbered(tag) => format!("{} = {tag}", quote(name)).into(),
            }
        });
        for (title, entries) in [
            (CONSTRUCTORS, Vec::from_iter(constructors)),
            (UNDECLARED, Vec::from_iter(notes.undeclared.iter().map(|name| quote(name)))),
            (PRELUDE, Vec::from_iter(notes.prelude.iter().map(|name| quote(name)))),
        ] {
            if !entries.is_empty() {
                writeln!(out, "{NOTE}{title} {}", entries.join(", "))?;
            }
        }
        Ok(())
    }
}
