//! The public face of the search: options, questions and what happens at a limit.

use super::lattice::Lattice;
use super::pessimize::pessimize;
use super::search::Search;
use super::values::{Values, evaluate_from_above};
use crate::budget::{Answer, Budget, Limit};
use crate::error::{Error, Result};
use crate::meter::Meter;
use std::fmt;
use std::hash::Hash;

/// Finds the least fixpoint of an equation from keys `K` to values `V`, at the keys that are asked
/// for, and remembers it. The lifetime is that of whatever its closures borrow. They need not be
/// `Send`, so neither is the solver.
pub struct Solver<'a, K, V> {
    search: Search<'a, K, V>,
}

impl<'a, K: Clone + Eq + Hash, V: Lattice> Solver<'a, K, V> {
    /// A solver for `equation`, which gives the value of a key from the values of others.
    ///
    /// The equation must be monotone, and may be evaluated any number of times for one key.
    pub fn new(equation: impl FnMut(&K, &Values<'_, K, V>) -> V + 'a) -> Self {
        Solver { search: Search::new(Box::new(equation), Meter::new(Budget::default())) }
    }

    /// Sets what may be spent from here on. One evaluation of the equation is one step.
    #[must_use]
    pub fn budget(mut self, budget: impl Into<Budget>) -> Self {
        self.search.meter.renew(budget.into());
        self.search.table.skeleton.max_memory = self.search.meter.room;
        self
    }

    /// Where a cycle closes, lets a value that rises from `old` to `new` jump to `widen(old, new)`.
    ///
    /// `old` is above the bottom and below `new`. The jumps must come to an end, whatever rising values
    /// they are given. An answer that owes something to a jump has the limit [`Limit::Widening`].
    #[must_use]
    pub fn widening(mut self, widen: impl FnMut(&V, &V) -> V + 'a) -> Self {
        self.search.widen = Some(Box::new(widen));
        self
    }

    /// Lets widened values descend again once their cycle is stable. Where a cycle closes, a value that
    /// could fall from `old` to `new` falls to `narrow(old, new)`.
    ///
    /// `new` is below `old`, and the result should lie between them. The falls must come to an end.
    #[must_use]
    pub fn narrowing(mut self, narrow: impl FnMut(&V, &V) -> V + 'a) -> Self {
        self.search.narrow = Some(Box::new(narrow));
        self
    }

    /// Starts keys from these values in place of the bottom. Each must be at or below the least
    /// fixpoint, as an exact answer is after the equations have only grown.
    #[must_use]
    pub fn warm_start(mut self, values: impl IntoIterator<Item = (K, V)>) -> Self {
        self.search.abandon();
        values.into_iter().for_each(|(key, value)| self.search.table.seed(key, value));
        self
    }

    /// Asks one question: the value of `key` in the least fixpoint, or a value above it if a limit is
    /// reached.
    ///
    /// # Errors
    ///
    /// If the question outgrows [`Budget::max_memory`] and neither steps nor time are limited.
    pub fn eval(&mut self, key: K) -> Result<Answer<V>> {
        let search = &mut self.search;
        // There is something to abandon only if the caller caught a panic of their own closure.
        search.abandon();
        search.meter.start_question();
        let had_keys = !search.table.values.is_empty();
        let mut outcome = search.solve(key.clone());
        if had_keys && matches!(outcome, Err(Limit::Memory)) {
            search.forget();
            outcome = search.solve(key.clone());
        }
        let limit = match outcome {
            Ok(answer) => return Ok(answer),
            Err(limit) => limit,
        };
        if limit == Limit::Memory && !search.meter.budget().pessimizes() {
            search.forget();
            let advice = "raise it, or limit the steps or the time to get a pessimized answer";
            return Err(Error::at_limit(limit, format!("the keys outgrew {limit}; {advice}")));
        }
        let answer = pessimize(search, &key, limit);
        match limit {
            Limit::Memory => search.forget(),
            _ => search.abandon(),
        }
        Ok(answer)
    }

    /// Declares that the equation of `key` has grown: it gives at least what it gave before.
    ///
    /// Later questions evaluate that key again, and then only keys that read a changed or widened value.
    pub fn reopen(&mut self, key: K) {
        self.search.abandon();
        if let Some(id) = self.search.table.skeleton.keys.find(&key) {
            self.search.table.reopen(id);
        }
    }

    /// Every key that is solved, whether asked for or needed on the way, in the order of first mention.
    pub fn solved(&self) -> impl Iterator<Item = (&K, Answer<&V>)> {
        self.search.table.solved()
    }

    /// Evaluates every solved key once more, to confirm that the solution is inductive: no equation
    /// gives more than the value of its key. It is outside the budget and counts no steps.
    ///
    /// # Errors
    ///
    /// The first key whose equation gives more, or gives less than an exact value.
    pub fn check(&mut self) -> std::result::Result<(), Flaw<K>> {
        let Search { equation, table, .. } = &mut self.search;
        for (key, answer) in table.solved() {
            let result = evaluate_from_above(&mut **equation, table, key, |id| Some(table.answer(id)?.value));
            if !result.leq(answer.value) {
                return Err(Flaw::NotInductive(key.clone()));
            }
            if answer.is_exact() && !answer.value.leq(&result) {
                return Err(Flaw::NotMonotone(key.clone()));
            }
        }
        Ok(())
    }

    /// The steps taken by all questions so far.
    pub fn steps(&self) -> u64 {
        self.search.meter.steps()
    }
}

impl<K, V> fmt::Debug for Solver<'_, K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (keys, budget) = (self.search.table.values.len(), self.search.meter.budget());
        out.debug_struct("Solver").field("keys", &keys).field("budget", budget).finish_non_exhaustive()
    }
}

/// A key whose value its equation does not bear out. See [`Solver::check`].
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
