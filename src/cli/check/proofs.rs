//! Equations have no runs, so each verdict on them is tried by a proof, which is then checked.

use super::Tried;
use crate::args;
use crate::message;
use crate::session::Session;
use crate::strictness::rows::{Row, Verdict};
use rmbf::lazy::{Claim, Outcome};
use rmbf::{Algorithm, Function, Limit, Solver, System};
use std::collections::HashMap;

/// Each proof is found from scratch. Most need few calls, where `auto` may solve all that they could reach.
const QUICK_STEPS: u64 = 1000;

enum NoProof {
    /// One was found, but it fails its check.
    Wrong,
    Limit(Option<Limit>),
}

struct Prover<'s> {
    system: &'s System,
    /// They are tried in order.
    solvers: Vec<Solver<'s>>,
    /// The values that checked proofs have shown, by the position of a call's only 0 if it has one.
    /// Without these, each equation of a long cycle would prove the whole cycle again.
    shown: HashMap<(&'s str, Option<usize>), bool>,
}

/// Also returns the steps that it took.
pub fn try_all(session: &Session, system: &System, rows: &[Row]) -> message::Result<(Vec<Vec<Tried>>, u64)> {
    let mut solvers = vec![session.solver(system)];
    if session.flags.algorithm == args::Algorithm::Auto
        && session.flags.budget.is_none_or(|steps| steps > QUICK_STEPS)
    {
        solvers.insert(0, session.solver(system).algorithm(Algorithm::Pending).budget(QUICK_STEPS));
    }
    let (mut prover, mut all) = (Prover { system, solvers, shown: HashMap::new() }, Vec::new());
    let progress = session.progress("checking", rows.len());
    for row in rows {
        progress.reach(all.len());
        let (f, mut tried) = (system.function(row.name)?, Vec::new());
        if let Verdict::Function { call, .. } = &row.verdict {
            let strictness = call.strictness.value();
            for (param, is_strict) in strictness.params().enumerate() {
                tried.push(prover.prove(f, &[param], Claim::Param(param), is_strict));
            }
            tried.push(prover.prove(f, &[], Claim::Diverges, strictness.diverges()));
            for set in &call.joint {
                tried.push(prover.prove(f, set, Claim::Joint(set.clone()), true));
            }
        }
        all.push(tried);
    }
    Ok((all, prover.solvers.iter().map(Solver::steps).sum()))
}

impl<'s> Prover<'s> {
    /// The claim is that `f` is 0 where the parameters at `zeros` are.
    fn prove(&mut self, f: Function<'s>, zeros: &[usize], claim: Claim, is_strict: bool) -> Tried {
        let known = self.shown.get(&(f.name(), zeros.first().copied())).filter(|_| zeros.len() <= 1);
        let value = match known {
            Some(&value) => Ok(value),
            None => self.find(f, zeros),
        };
        let (outcome, limit) = match (is_strict, value) {
            (true, Ok(true)) | (_, Err(NoProof::Wrong)) => (Outcome::Refuted, None),
            (true, Ok(false)) => (Outcome::Strict, None),
            (false, Ok(true)) => (Outcome::Lazy, None),
            (false, Ok(false)) => (Outcome::Undecided, None),
            (true, Err(NoProof::Limit(limit))) => (Outcome::Strict, limit),
            (false, Err(NoProof::Limit(limit))) => (Outcome::Undecided, limit),
        };
        Tried { claim, is_saturated: false, outcome, example: None, limit }
    }

    /// The value that a checked proof shows.
    fn find(&mut self, f: Function<'s>, zeros: &[usize]) -> Result<bool, NoProof> {
        let args: Vec<bool> = (0..f.arity()).map(|param| !zeros.contains(&param)).collect();
        let mut limit = None;
        for solver in &mut self.solvers {
            let explanation = solver.explain(f, &args).map_err(|error| NoProof::Limit(error.limit()))?;
            limit = explanation.answer().limit();
            let Some(proof) = explanation.proof() else { continue };
            if proof.check(self.system).is_err() {
                return Err(NoProof::Wrong);
            }
            for call in proof.claims().iter().map(|claim| claim.call()) {
                let mut zeros = call.args().enumerate().filter(|&(_, arg)| !arg).map(|(param, _)| param);
                if let (zero, None) = (zeros.next(), zeros.next())
                    && !call.function().is_assumed()
                {
                    self.shown.insert((call.function().name(), zero), proof.value());
                }
            }
            return Ok(proof.value());
        }
        Err(NoProof::Limit(limit))
    }
}
