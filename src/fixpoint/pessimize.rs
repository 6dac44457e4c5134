//! A safe answer from a search that was stopped.
//!
//! The values on the way up are too low to give out. But an equation that reads only values at or above
//! the fixpoint gives one too. So the keys nearest the question are evaluated once more, innermost
//! first, with the top for whatever is unknown. These *guesses* last for this answer only.

use super::index::KeyId;
use super::lattice::Lattice;
use super::search::Search;
use super::values::evaluate_from_above;
use crate::budget::{Answer, Limit};
use crate::meter::STEP;
use std::hash::Hash;

/// The most evaluations that a question gets beyond its budget.
const OVERTIME: usize = 16;

pub(super) fn pessimize<K: Clone + Eq + Hash, V: Lattice>(
    search: &mut Search<'_, K, V>,
    question: &K,
    limit: Limit,
) -> Answer<V> {
    let inner: Vec<KeyId> = search.path().take(OVERTIME).skip(1).collect();
    let ticks = (inner.len() as u64 + 1) * STEP;
    let paid = search.meter.overtime(ticks, |meter| meter.spend(ticks));
    debug_assert!(paid.is_ok());

    let (narrowing, table) = (search.narrowing(), &search.table);
    let bound = |id: KeyId| {
        if table.skeleton.graph[id].is_upper_bound(&narrowing) { Some(&table.values[id]) } else { None }
    };
    let mut guess = |key: &K, guesses: &[(KeyId, V)]| {
        let guessed = |id| guesses.iter().find(|guess| guess.0 == id).map(|guess| &guess.1);
        evaluate_from_above(&mut *search.equation, table, key, |id| bound(id).or_else(|| guessed(id)))
    };
    let mut guesses = Vec::new();
    for &id in inner.iter().rev() {
        guesses.push((id, guess(&table.skeleton.keys.list()[id], &guesses)));
    }
    let value = guess(question, &guesses);

    // A guess that meets a value known to be at or below the fixpoint is the fixpoint.
    let id = table.skeleton.keys.find(question).filter(|&id| !table.skeleton.graph[id].widened);
    let lower_bound = id.map_or(&table.bottom, |id| &table.values[id]);
    let limit = if value.leq(lower_bound) { None } else { Some(limit) };
    Answer { value, limit }
}
