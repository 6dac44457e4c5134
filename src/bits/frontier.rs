//! A monotone function stored as one of its two frontiers.

use super::point;
use super::sets::Sets;
use crate::budget::Limit;
use crate::meter::Meter;

/// Which frontier. Both are stored as minimal sets of parameters that *force* the side's value:
/// when all of a set have that value, so has the function.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    /// The complements of the maximal 0-points: the clauses of the CNF.
    Zeros,
    /// The minimal 1-points: the terms of the DNF.
    Ones,
}

impl Side {
    pub(crate) fn other(self) -> Side {
        if self == Side::Ones { Side::Zeros } else { Side::Ones }
    }

    pub(crate) fn value(self) -> bool {
        self == Side::Ones
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Frontier {
    pub(crate) side: Side,
    /// Sorted and minimal.
    pub(crate) sets: Sets,
}

impl Frontier {
    /// Ω: the function that is 0 everywhere.
    pub(crate) fn zero(arity: usize) -> Self {
        Frontier { side: Side::Ones, sets: Sets::none(arity) }
    }

    pub(crate) fn get(&self, at: &[u64]) -> bool {
        match self.side {
            Side::Ones => self.sets.covers(at),
            Side::Zeros => !self.sets.misses(at),
        }
    }

    /// The same function by its other frontier, whose sets are the minimal ones that meet all of these.
    pub(crate) fn turned(&self, arity: usize, meter: &mut Meter) -> Result<Frontier, Limit> {
        let mut sets = Sets::only(&point::bottom(arity));
        self.sets.iter().try_for_each(|set| sets.hit(set, meter))?;
        sets.sort();
        Ok(Frontier { side: self.side.other(), sets })
    }
}
