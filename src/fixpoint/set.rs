//! Sets of anything that can be sorted.

use super::lattice::Lattice;
use std::collections::BTreeSet;
use std::fmt;

/// A set, ordered by inclusion.
///
/// The top holds everything, and `T` is taken to have no end of values. So a set is either finite or
/// lacks only finitely many members.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Set<T> {
    /// The members of a finite set, or what an infinite one lacks.
    listed: BTreeSet<T>,
    infinite: bool,
}

impl<T: Ord + Clone> Set<T> {
    /// The empty set.
    pub fn new() -> Self {
        Set::default()
    }

    /// Whether this is a member.
    pub fn contains(&self, member: &T) -> bool {
        self.listed.contains(member) != self.infinite
    }

    /// Adds a member.
    pub fn insert(&mut self, member: T) {
        if self.infinite {
            self.listed.remove(&member);
        } else {
            self.listed.insert(member);
        }
    }

    /// Takes a member out, if it is there.
    pub fn remove(&mut self, member: &T) {
        if self.infinite {
            self.listed.insert(member.clone());
        } else {
            self.listed.remove(member);
        }
    }

    /// The members that `other` lacks.
    #[must_use]
    pub fn minus(self, other: &Self) -> Self {
        self.intersect(&other.listed, !other.infinite)
    }

    /// The members in ascending order, or `None` for an infinite set such as the top.
    pub fn members(&self) -> Option<impl Iterator<Item = &T>> {
        if self.infinite { None } else { Some(self.listed.iter()) }
    }

    fn complement(self) -> Self {
        Set { infinite: !self.infinite, ..self }
    }

    /// The meet with a set given by its parts, so that a complement needs no copy.
    fn intersect(mut self, listed: &BTreeSet<T>, infinite: bool) -> Self {
        match (self.infinite, infinite) {
            (true, true) => self.listed.extend(listed.iter().cloned()),
            (true, false) => return listed.difference(&self.listed).cloned().collect(),
            (false, _) => self.listed.retain(|member| listed.contains(member) != infinite),
        }
        self
    }
}

impl<T: Ord + Clone> Lattice for Set<T> {
    fn bottom() -> Self {
        Set::new()
    }

    fn top() -> Self {
        Set::new().complement()
    }

    fn join(self, other: &Self) -> Self {
        self.complement().minus(other).complement()
    }

    fn meet(self, other: &Self) -> Self {
        self.intersect(&other.listed, other.infinite)
    }

    fn leq(&self, other: &Self) -> bool {
        match (self.infinite, other.infinite) {
            (false, false) => self.listed.is_subset(&other.listed),
            (false, true) => self.listed.is_disjoint(&other.listed),
            (true, false) => false,
            (true, true) => other.listed.is_subset(&self.listed),
        }
    }
}

impl<T> Default for Set<T> {
    fn default() -> Self {
        Set { listed: BTreeSet::new(), infinite: false }
    }
}

impl<T: Ord> FromIterator<T> for Set<T> {
    fn from_iter<I: IntoIterator<Item = T>>(members: I) -> Self {
        Set { listed: members.into_iter().collect(), infinite: false }
    }
}

impl<T: fmt::Debug> fmt::Debug for Set<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.infinite {
            out.write_str("all but ")?;
        }
        self.listed.fmt(out)
    }
}
