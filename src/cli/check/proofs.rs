//! Equations have no runs, so each verdict on them is tried by a proof, which is then checked.

use super::Tried;
use crate::message::Result;
use crate::run::Run;
use crate::strictness::rows::{Row, Verdict};
use rmbf::lazy::{Claim, Outcome};
use rmbf::{Function, Solver, System};
use std::collections::HashMap;

struct Prover<'a, 's> {
    system: &'s System,
    solver: &'a mut Solver<'s>,
    /// The values that checked proofs have shown, by the position of a call's only 0 if it has one.
    /// Without these, each equation of a long cycle would prove the whole cycle again.
    shown: HashMap<(&'s str, Option<usize>), bool>,
}

pub fn try_all<'s>(
    run: &Run,
    system: &'s System,
    solver: &mut Solver<'s>,
    rows: &[Row],
) -> Result<Vec<Vec<Tried>>> {
    let (mut prover, mut all) = (Prover { system, solver, shown: HashMap::new() }, Vec::new());
    let progress = run.progress("checking", rows.len());
    for row in rows {
        progress.reach(all.len());
        let (f, mut tried) = (system.function(row.name)?, Vec::new());
        if let Verdict::Function { strictness, joint, .. } = &row.verdict {
            for (param, is_strict) in strictness.params().enumerate() {
                tried.push(prover.prove(f, &[param], Claim::Param(param), is_strict)?);
            }
            tried.push(prover.prove(f, &[], Claim::Diverges, strictness.diverges())?);
            for set in joint {
                tried.push(prover.prove(f, set, Claim::Joint(set.clone()), true)?);
            }
        }
        all.push(tried);
    }
    Ok(all)
}

impl<'s> Prover<'_, 's> {
    /// The claim is that `f` is 0 where the parameters at `zeros` are.
    fn prove(&mut self, f: Function<'s>, zeros: &[usize], claim: Claim, is_strict: bool) -> Result<Tried> {
        let mut value =
            self.shown.get(&(f.name(), zeros.first().copied())).copied().filter(|_| zeros.len() <= 1);
        let mut limit = None;
        if value.is_none() {
            let args: Vec<bool> = (0..f.arity()).map(|param| !zeros.contains(&param)).collect();
            let explanation = self.solver.explain(f, args)?;
            limit = explanation.answer().limit();
            if let Some(proof) = explanation.proof() {
                if proof.check(self.system).is_err() {
                    return Ok(Tried { claim, outcome: Outcome::Refuted, example: None, limit });
                }
                value = Some(proof.value());
                for call in proof.claims().iter().map(|claim| claim.call()) {
                    let mut zeros = call.args().enumerate().filter(|&(_, arg)| !arg).map(|(param, _)| param);
                    if let (zero, None) = (zeros.next(), zeros.next())
                        && !call.function().is_assumed()
                    {
                        self.shown.insert((call.function().name(), zero), proof.value());
                    }
                }
            }
        }
        let outcome = match (is_strict, value) {
            (true, Some(true)) => Outcome::Refuted,
            (true, _) => Outcome::Strict,
            (false, Some(true)) => Outcome::Lazy,
            (false, _) => Outcome::Undecided,
        };
        Ok(Tried { claim, outcome, example: None, limit })
    }
}
