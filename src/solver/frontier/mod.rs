//! Frontier analysis: each iterate is held as its maximal 0-points or its minimal 1-points.
//!
//! There are two ways to the next iterate. The two-sided [`search`] probes the body at single
//! points, and its cost follows the size of *both* frontiers. The [`algebra`] computes one frontier
//! from the callees', and is cheap whenever that side stays small throughout the body. They take
//! turns on a growing allowance, and the first to finish stands.

mod algebra;
pub(super) mod search;
#[cfg(test)]
mod tests;

use super::rounds::Iterates;
use crate::Limit;
use crate::bits::{Frontier, Side, point};
use crate::meter::Meter;
use crate::system::{Body, FunctionId, System, indices};
use smallvec::SmallVec;

/// The first allowance, in probes of the body.
const FIRST_PROBES: u64 = 32;

#[derive(Default)]
pub(super) struct Frontiers {
    /// Per function.
    iterates: Vec<Frontier>,
    bytes: usize,
}

impl Frontiers {
    pub(super) fn frontier(&self, f: FunctionId) -> &Frontier {
        &self.iterates[f.index()]
    }

    fn search(&self, body: Body, old: &Frontier, meter: &mut Meter) -> Result<Frontier, Limit> {
        let ticks = probe_ticks(body) + body.callees().map(|g| self.frontier(g).sets.ticks()).sum::<u64>();
        let mut values = Vec::new();
        search::search(body.arity, old, meter, |at, meter| {
            meter.spend(ticks)?;
            Ok(body.evaluate(at, &mut values, |g, args| self.frontier(g).get(args)))
        })
    }

    fn next(&self, body: Body, old: &Frontier, meter: &mut Meter) -> Result<Frontier, Limit> {
        let mut ways: SmallVec<[_; 3]> = [Some(old.side), None, Some(old.side.other())].into();
        let mut allowance = FIRST_PROBES * probe_ticks(body);
        let mut failure = Limit::Size;
        while !ways.is_empty() {
            let mut again = SmallVec::new();
            for way in ways {
                let has_all = allowance >= meter.left();
                let outcome = meter.slice(allowance, |meter| match way {
                    None => self.search(body, old, meter),
                    Some(side) => algebra::evaluate(body, side, &self.iterates, meter),
                });
                match outcome {
                    Err(Limit::Steps) if !has_all => again.push(way),
                    Err(limit @ (Limit::Size | Limit::Memory)) => failure = limit,
                    outcome => return outcome,
                }
            }
            (ways, allowance) = (again, allowance.saturating_mul(3));
        }
        Err(failure)
    }
}

fn probe_ticks(body: Body) -> u64 {
    16 + body.size + body.arity as u64
}

/// Whether `new`, which is at or above `old`, is known to equal it.
///
/// Whether a CNF is below a DNF is hard to tell, so that counts as a change. It cannot do so twice
/// running, because the iterate is then a CNF.
fn unchanged(old: &Frontier, new: &Frontier, meter: &mut Meter) -> Result<bool, Limit> {
    if (old.side, new.side) != (Side::Zeros, Side::Ones) {
        return Ok(old == new);
    }
    for term in new.sets.iter() {
        meter.spend(old.sets.ticks())?;
        if old.sets.iter().any(|clause| point::disjoint(clause, term)) {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Iterates for Frontiers {
    fn begin(&mut self, system: &System, _: &[FunctionId], _: &mut Meter) -> Result<bool, Limit> {
        if self.iterates.is_empty() {
            self.iterates = indices(system.len()).map(|f| Frontier::zero(system.arity(f))).collect();
        }
        Ok(true)
    }

    fn update(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> Result<bool, Limit> {
        meter.hold(self.bytes)?;
        let old = self.frontier(f);
        let new = meter.holding(self.bytes, |meter| self.next(system.body(f), old, meter))?;
        if unchanged(old, &new, meter)? {
            return Ok(false);
        }
        self.bytes = self.bytes - old.sets.bytes() + new.sets.bytes();
        self.iterates[f.index()] = new;
        Ok(true)
    }

    fn get(&self, _: &System, f: FunctionId, at: &[u64]) -> bool {
        self.frontier(f).get(at)
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
