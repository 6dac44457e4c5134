//! Why an answer is what it is.

mod build;
mod check;
#[cfg(all(test, feature = "parser"))]
mod tests;

use super::Solver;
use super::pending::{Basis, Entry};
use super::trace::Call;
use crate::bits::Point;
use crate::budget::Answer;
use crate::error::{Error, Result};
use crate::system::Function;

/// One call in a [`Proof`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Claim<'s> {
    call: Call<'s>,
    uses: Vec<usize>,
}

impl<'s> Claim<'s> {
    /// The call that is claimed to have the proof's value.
    pub fn call(&self) -> &Call<'s> {
        &self.call
    }

    /// The positions of the claims that make this call's body come to that value.
    pub fn uses(&self) -> &[usize] {
        &self.uses
    }
}

/// A list of calls that all have one value, the first being the question.
///
/// For the least fixpoint, a 1 is proved by a finite derivation, in which each claim uses only later
/// ones. A 0 is proved by an inductive invariant, in which claims may use one another freely (Park
/// induction). For the greatest fixpoint it is the other way round.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof<'s> {
    value: bool,
    greatest: bool,
    claims: Vec<Claim<'s>>,
}

impl<'s> Proof<'s> {
    /// The value that every claim has.
    pub fn value(&self) -> bool {
        self.value
    }

    /// Whether it is an invariant, and not a derivation.
    pub fn is_invariant(&self) -> bool {
        self.value == self.greatest
    }

    /// The claims. There is at least one.
    pub fn claims(&self) -> &[Claim<'s>] {
        &self.claims
    }
}

/// An answer with its reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation<'s> {
    answer: Answer,
    proof: Option<Proof<'s>>,
    guessed: Vec<Call<'s>>,
}

impl<'s> Explanation<'s> {
    /// The answer.
    pub fn answer(&self) -> Answer {
        self.answer
    }

    /// The proof, which every exact answer has.
    pub fn proof(&self) -> Option<&Proof<'s>> {
        self.proof.as_ref()
    }

    /// For an inexact answer, where the budget ran out: the calls that were taken as 1 unseen.
    pub fn guessed(&self) -> &[Call<'s>] {
        &self.guessed
    }
}

impl<'s> Solver<'s> {
    /// Answers as [`eval`](Self::eval) does, but from scratch, and says why.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), and if the answer is exact but its proof outgrows the memory
    /// limit or the timeout.
    pub fn explain(&mut self, f: Function<'_>, args: impl AsRef<[bool]>) -> Result<Explanation<'s>> {
        let at = self.point(f, args.as_ref())?;
        self.logged(|solver| {
            let answer = solver.ask(f.index, &at)?;
            if !answer.is_exact() {
                let guessed = solver.guessed(solver.system.handle(f.index), at);
                return Ok(Explanation { answer, proof: None, guessed });
            }
            let at = solver.mirrored(f.index, &at);
            let claims = solver.claims(f.index, &at, answer.value != solver.greatest).map_err(|limit| {
                let value = u8::from(answer.value);
                Error::at_limit(limit, format!("the answer is {value}, but its proof goes past {limit}"))
            })?;
            let proof = Proof { value: answer.value, greatest: solver.greatest, claims };
            Ok(Explanation { answer, proof: Some(proof), guessed: Vec::new() })
        })
    }

    /// The guesses of the first run that made any, or else the question itself.
    fn guessed(&self, function: Function<'s>, at: Point) -> Vec<Call<'s>> {
        let (mut guessed, mut seen) = (Vec::new(), hashbrown::HashSet::new());
        for &entry in &self.engine.pending.log.entries {
            match entry {
                Entry::Read { call, basis: Basis::Guess, .. } if seen.insert(call) => {
                    guessed.push(self.cached_call(call));
                }
                Entry::Stop if !guessed.is_empty() => break,
                _ => {}
            }
        }
        if guessed.is_empty() { vec![Call { function, at }] } else { guessed }
    }
}
