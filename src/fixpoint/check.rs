//! Puts a solution back into its equations.

use super::lattice::Lattice;
use super::table::Table;
use super::values::{Equation, evaluate_from_above};
use std::fmt;
use std::hash::Hash;

/// A key whose value its equation does not bear out. See [`Solver::check`](super::Solver::check).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Flaw<K> {
    /// The equation gives something that is not at or below the value. It changed and was not
    /// reopened, or it rose while the values that it reads were narrowed.
    NotInductive(K),
    /// The equation gives less than a value that was taken to be exact. Some equation is not monotone,
    /// or a warm start was above the fixpoint.
    NotMonotone(K),
}

impl<K: fmt::Debug> fmt::Display for Flaw<K> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Flaw::NotInductive(key) => {
                write!(out, "the value of {key:?} does not cover what its equation gives")
            }
            Flaw::NotMonotone(key) => write!(out, "the equation of {key:?} gives less than its value"),
        }
    }
}

impl<K: fmt::Debug> std::error::Error for Flaw<K> {}

pub(super) fn check<K: Clone + Eq + Hash, V: Lattice>(
    equation: &mut Equation<'_, K, V>,
    table: &Table<K, V>,
) -> Result<(), Flaw<K>> {
    for (key, answer) in table.solved() {
        let result = evaluate_from_above(equation, table, key, |id| Some(table.answer(id)?.value));
        if !result.leq(answer.value) {
            return Err(Flaw::NotInductive(key.clone()));
        }
        if answer.is_exact() && !answer.value.leq(&result) {
            return Err(Flaw::NotMonotone(key.clone()));
        }
    }
    Ok(())
}
