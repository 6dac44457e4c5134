//! The public handle on one equation.

use super::{FunctionId, Heading, System};
use std::fmt;
use std::hash::Hasher;

/// Where a parameter comes from. Only the equations of a [lazy program](crate::lazy::Program::to_system)
/// have any but written ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Role {
    /// The definition has it.
    Written,
    /// The definition is short of it, as `sum = foldSum 0` is of a list. The equation is about calls that
    /// supply it too. Any other call is a value.
    Extra,
    /// It is a variable from around a local function.
    Captured,
}

/// A function of a [`System`]. `Display` writes its heading, as in `f(x, y)`.
#[derive(Clone, Copy)]
pub struct Function<'s> {
    pub(crate) system: &'s System,
    pub(crate) index: FunctionId,
}

impl<'s> Function<'s> {
    /// The name, without backticks.
    #[inline]
    pub fn name(self) -> &'s str {
        self.system.names.get(self.heading().name)
    }

    /// The parameters' names.
    pub fn params(self) -> impl ExactSizeIterator<Item = &'s str> {
        let first = self.heading().name + 1;
        (first..first + self.arity() as u32).map(|name| self.system.names.get(name))
    }

    /// The parameters' roles.
    pub fn roles(self) -> impl ExactSizeIterator<Item = Role> {
        let own = self.arity() - usize::from(self.heading().captured);
        let written = own - usize::from(self.heading().extra);
        (0..self.arity()).map(move |position| match position {
            _ if position < written => Role::Written,
            _ if position < own => Role::Extra,
            _ => Role::Captured,
        })
    }

    /// The number of parameters.
    #[inline]
    pub fn arity(self) -> usize {
        self.system.arity(self.index)
    }

    /// The line of its definition, if it came from a text.
    pub fn line(self) -> Option<usize> {
        Some(self.heading().line as usize).filter(|&line| line > 0)
    }

    /// Whether it was copied in from an assumed system.
    pub fn is_assumed(self) -> bool {
        self.heading().assumed
    }

    #[inline]
    pub(super) fn heading(self) -> Heading {
        self.system.headings[self.index]
    }
}

impl PartialEq for Function<'_> {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.system, other.system) && self.index == other.index
    }
}

impl Eq for Function<'_> {}

impl std::hash::Hash for Function<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (std::ptr::from_ref(self.system), self.index).hash(state);
    }
}

impl fmt::Debug for Function<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
