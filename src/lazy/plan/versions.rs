//! A finished plan, as a host reads it.

use crate::budget::Limit;
use crate::handle::Binder;
use crate::lazy::terms::program::{Program, TermId};
use hashbrown::HashMap;

/// What a compiler does with an argument, a field or a `let`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action {
    /// Evaluate it at once, and make no thunk.
    Evaluate,
    /// Treat it as a compiler with no plan would.
    Delay,
    /// Compile no code for it, and pass or bind anything in its place.
    Drop,
}

/// Why a plan takes an [`Action`]. It is for people, and a compiler need not look at it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reason {
    /// Its call or `let` cannot return without it.
    Strict,
    /// It is sure to give a value in a few steps.
    Cheap,
    /// Nothing ever evaluates it.
    Unused,
    /// It is strict, but evaluating it early could make a loop take stack.
    Tail,
    /// It is not known to be any of the above, or it is part of a recursive value.
    Lazy,
}

impl Reason {
    /// The action that it calls for.
    pub fn action(self) -> Action {
        match self {
            Reason::Strict | Reason::Cheap => Action::Evaluate,
            Reason::Unused => Action::Drop,
            Reason::Tail | Reason::Lazy => Action::Delay,
        }
    }
}

/// What [`plan`](super::plan()) found: for each top-level definition, the versions to compile.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) versions: Vec<Version>,
    pub(super) steps: u64,
}

impl Plan {
    /// Every version, definition by definition, and each definition's by rising [number](Version::number).
    pub fn versions(&self) -> &[Version] {
        &self.versions
    }

    /// The steps that planning spent.
    pub fn steps(&self) -> u64 {
        self.steps
    }
}

/// One way to compile a top-level definition, with the local functions in it.
#[derive(Clone, Debug)]
pub struct Version {
    pub(super) definition: Binder,
    pub(super) number: usize,
    pub(super) purpose: Option<String>,
    pub(super) sites: Vec<Site>,
    pub(super) uses: Vec<Mention>,
    pub(super) values: Vec<Mention>,
    pub(super) limit: Option<Limit>,
    /// Each binder's position in whichever of the three lists it is in.
    pub(super) positions: HashMap<Binder, u32>,
}

impl Version {
    /// The definition that it is a version of.
    pub fn definition(&self) -> Binder {
        self.definition
    }

    /// Version 0 suits any caller. Any other may be called only where the plan [says so](Self::version_at).
    pub fn number(&self) -> usize {
        self.number
    }

    /// The call that a version other than 0 was made for, such as `foldl add`. It is for people.
    pub fn purpose(&self) -> Option<&str> {
        self.purpose.as_deref()
    }

    /// What to do with a `let`, or with an argument of a [call](crate::lazy::ProgramBuilder::call).
    pub fn action(&self, binder: Binder) -> Action {
        self.site(binder).map_or(Action::Delay, Site::action)
    }

    /// The whole decision on a `let` or an argument.
    pub fn site(&self, binder: Binder) -> Option<&Site> {
        self.sites.get(*self.positions.get(&binder)? as usize).filter(|site| site.binder == Some(binder))
    }

    /// The version that a [mention](crate::lazy::ProgramBuilder::mention) of a top-level name refers to.
    pub fn version_at(&self, mention: Binder) -> usize {
        self.find(&self.uses, mention).map_or(0, Mention::version)
    }

    /// Whether a [mention](crate::lazy::ProgramBuilder::mention) of a local variable is sure to find a value,
    /// so that it need not be entered. It may still be a thunk that has been updated with its value.
    /// This holds only for a compiler that follows all of the plan.
    pub fn is_value(&self, mention: Binder) -> bool {
        self.find(&self.values, mention).is_some()
    }

    /// The decisions on all its arguments, fields and `let`s. Whatever has none is delayed.
    pub fn sites(&self) -> &[Site] {
        &self.sites
    }

    /// The mentions of top-level names that refer to a version other than 0.
    pub fn uses(&self) -> &[Mention] {
        &self.uses
    }

    /// The mentions of local variables that are sure to find [values](Self::is_value).
    pub fn values(&self) -> &[Mention] {
        &self.values
    }

    /// Whether no limit made it delay more than it otherwise would. An inexact plan is still safe to follow.
    pub fn is_exact(&self) -> bool {
        self.limit.is_none()
    }

    /// Why it is inexact, if it is.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }

    fn find<'a>(&self, mentions: &'a [Mention], binder: Binder) -> Option<&'a Mention> {
        mentions.get(*self.positions.get(&binder)? as usize).filter(|mention| mention.binder == Some(binder))
    }
}

/// A line and a column of Core text, each from 1. Both are 0 for a term from the builder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Position {
    pub(super) line: u32,
    pub(super) column: u32,
}

/// The decision on one argument, field or `let`.
#[derive(Clone, Debug)]
pub struct Site {
    pub(crate) term: TermId,
    pub(super) binder: Option<Binder>,
    pub(super) position: Position,
    pub(super) reason: Reason,
    pub(super) rank: Option<u32>,
    pub(super) is_recursive: bool,
    pub(super) is_let: bool,
    pub(super) is_thunk: bool,
}

impl Site {
    /// What to do with it.
    pub fn action(&self) -> Action {
        self.reason.action()
    }

    /// Why.
    pub fn reason(&self) -> Reason {
        self.reason
    }

    /// The variable of a `let`, or the binder of an argument. A field in brackets or beside `:` has none.
    pub fn binder(&self) -> Option<Binder> {
        self.binder
    }

    /// For a binding of a `letrec`: bind those of one rank together, and the ranks in rising order.
    pub fn rank(&self) -> Option<usize> {
        self.rank.map(|rank| rank as usize)
    }

    /// Whether it is a binding of a `letrec` that uses itself, directly or not. Any other is a plain `let`.
    pub fn is_recursive(&self) -> bool {
        self.is_recursive
    }

    /// The line of Core text on which the argument or the variable's name starts.
    pub fn line(&self) -> Option<usize> {
        known(self.position.line)
    }

    /// The column there, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        known(self.position.column)
    }

    /// The argument or the right-hand side as it was written, if `program` is the Core text that was planned.
    pub fn text<'p>(&self, program: &'p Program) -> Option<&'p str> {
        program.text(self.term)
    }

    /// Whether delaying it takes a thunk. A name takes none, and nor does a number, a lambda or a constructor
    /// with all its fields.
    pub fn is_thunk(&self) -> bool {
        self.is_thunk
    }

    /// Whether it is a binding of a `let` or a `letrec`. Otherwise it is an argument or a field.
    pub fn is_let(&self) -> bool {
        self.is_let
    }
}

/// One use of a name.
#[derive(Clone, Debug)]
pub struct Mention {
    #[cfg_attr(not(feature = "parser"), allow(dead_code))]
    pub(crate) term: TermId,
    pub(super) binder: Option<Binder>,
    pub(super) variable: Binder,
    pub(super) position: Position,
    pub(super) version: usize,
}

impl Mention {
    /// The binder that the builder's [`mention`](crate::lazy::ProgramBuilder::mention) gave for it.
    pub fn binder(&self) -> Option<Binder> {
        self.binder
    }

    /// The variable or the definition that is used.
    pub fn variable(&self) -> Binder {
        self.variable
    }

    /// The version that it refers to. That of a local variable is 0.
    pub fn version(&self) -> usize {
        self.version
    }

    /// Its line in Core text.
    pub fn line(&self) -> Option<usize> {
        known(self.position.line)
    }

    /// Its column there, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        known(self.position.column)
    }
}

fn known(count: u32) -> Option<usize> {
    (count > 0).then_some(count as usize)
}
