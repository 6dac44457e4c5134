//! What a system's equations assume, and which of its names are constructors.
//!
//! A 0 is true only under these notes. They are therefore part of the [`System`]: every writer prints them, the
//! reader parses them, and a system that copies equations inherits them. Each note is written as a comment, so
//! that any release reads the file.
//!
//! ```text
//! # Only for calls that need the spine of the result (Cons)
//! # rmbf constructors: Nothing, Just, Some = Just, Pair = 1
//! # rmbf undeclared: Leaf, Node
//! # rmbf prelude: I, K
//! ```

use super::{FunctionId, System, quote};
use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Formatter};

pub(crate) const DEMAND: &str = "# Only for calls that need ";

/// How each note on names starts, and the titles that may follow.
pub(crate) const NOTE: &str = "# rmbf ";
pub(crate) const CONSTRUCTORS: &str = "constructors";
pub(crate) const UNDECLARED: &str = "undeclared";
pub(crate) const PRELUDE: &str = "prelude";

/// How much of a result is needed, beyond its being evaluated. `Display` writes it in words.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Demand {
    /// Each field of whichever constructor it is.
    Fields,
    /// The chain of the constructor of this name, as `"Cons"` or `"<2>"`, through its last field to its end.
    Spine(String),
    /// That chain, and the other fields all along it.
    Elements(String),
}

impl fmt::Display for Demand {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (part, name) = match self {
            Demand::Fields => return out.write_str("the fields of the result"),
            Demand::Spine(name) => ("spine", name),
            Demand::Elements(name) => ("spine and elements", name),
        };
        write!(out, "the {part} of the result ({})", quote(name).trim_matches('`'))
    }
}

/// The tag of the constructor that a function stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    Named(Box<str>),
    Numbered(u64),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Notes {
    pub(crate) constructors: BTreeMap<FunctionId, Mark>,
    /// The equations take these names, which nothing defined, for distinct constructors.
    pub(crate) undeclared: BTreeSet<Box<str>>,
    /// The equations take these names for the functions of Core's prelude.
    pub(crate) prelude: BTreeSet<Box<str>>,
    /// The equations hold only for calls whose result is needed this far.
    pub(crate) demand: Option<Demand>,
}

impl Notes {
    /// Equations that call those of `other` assume all that those assume.
    pub(crate) fn inherit(&mut self, other: &Notes) {
        self.undeclared.extend(other.undeclared.iter().cloned());
        self.prelude.extend(other.prelude.iter().cloned());
        self.demand = self.demand.take().or_else(|| other.demand.clone());
    }
}

impl System {
    /// The comment lines that say what the equations assume, and which names are constructors. `Display`
    /// writes them. Whoever writes the equations out one by one must add them too, or a 0 may become false.
    pub fn notes(&self) -> impl fmt::Display + '_ {
        self.demand_note() + &self.name_notes(|_| true)
    }

    /// How much of its result a call must need for these equations to hold, if they were made with
    /// [`Options::result`](crate::lazy::Options::result) or derive from some that were. A lazy program
    /// cannot import from such a system.
    pub fn demand(&self) -> Option<&Demand> {
        self.notes.demand.as_ref()
    }

    /// The line that comes before the equations, if there is one.
    pub(super) fn demand_note(&self) -> String {
        self.demand().map_or(String::new(), |demand| format!("{DEMAND}{demand}\n"))
    }

    /// The lines that follow the equations. Only constructors that are `printed` are listed.
    pub(super) fn name_notes(&self, printed: impl Fn(FunctionId) -> bool) -> String {
        let notes = &self.notes;
        let constructors = notes.constructors.iter().filter(|&(&f, _)| printed(f)).map(|(&f, mark)| {
            let name = self.handle(f).name();
            match mark {
                Mark::Named(tag) if **tag == *name => quote(name),
                Mark::Named(tag) => format!("{} = {}", quote(name), quote(tag)).into(),
                Mark::Numbered(tag) => format!("{} = {tag}", quote(name)).into(),
            }
        });
        let mut lines = String::new();
        for (title, entries) in [
            (CONSTRUCTORS, Vec::from_iter(constructors)),
            (UNDECLARED, Vec::from_iter(notes.undeclared.iter().map(|name| quote(name)))),
            (PRELUDE, Vec::from_iter(notes.prelude.iter().map(|name| quote(name)))),
        ] {
            if !entries.is_empty() {
                lines += &format!("{NOTE}{title}: {}\n", entries.join(", "));
            }
        }
        lines
    }
}
