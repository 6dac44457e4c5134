//! Frontier analysis: each iterate is stored as its maximal 0-points or its minimal 1-points.
//!
//! There are three *ways* to the next iterate. The [`search`] probes the body at single points, and its
//! cost follows the size of both frontiers. The [`algebra`] computes either frontier from the callees',
//! and is cheap whenever that side stays small throughout the body. The ways take turns on a growing
//! allowance, and the first to finish keeps the turn for the function's next round.

mod algebra;
pub(super) mod search;
#[cfg(test)]
mod tests;

use super::rounds::Iterates;
use crate::bits::{Frontier, Side};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{Body, FunctionId, System, indices};
use index_vec::IndexVec;

/// A function's first allowance, in probes of its body.
const FIRST_PROBES: u64 = 32;

#[derive(Clone, Copy)]
enum Way {
    Algebra(Side),
    Search,
}

const WAYS: [Way; 3] = [Way::Algebra(Side::Ones), Way::Algebra(Side::Zeros), Way::Search];

/// Which of [`WAYS`] a function tries next, and on how many ticks.
#[derive(Clone, Copy, Default)]
struct Turn {
    way: usize,
    allowance: u64,
}

#[derive(Default)]
pub(super) struct Frontiers {
    iterates: IndexVec<FunctionId, Frontier>,
    turns: IndexVec<FunctionId, Turn>,
    bytes: usize,
    /// The most points that any iterate has had.
    pub(super) largest: usize,
}

impl Frontiers {
    pub(super) fn frontier(&self, f: FunctionId) -> &Frontier {
        &self.iterates[f]
    }

    fn search(&self, body: Body, old: &Frontier, meter: &mut Meter) -> Result<Frontier, Limit> {
        let ticks = probe_ticks(body) + body.callees().map(|g| self.iterates[g].sets.ticks()).sum::<u64>();
        let mut values = Vec::new();
        search::search(body.arity, old, meter, |at, meter| {
            meter.spend(ticks)?;
            Ok(body.evaluate(at, &mut values, |g, args| self.iterates[g].get(args)))
        })
    }

    /// The next iterate of `f`, whose body this is.
    fn next(&mut self, f: FunctionId, body: Body, meter: &mut Meter) -> Result<Frontier, Limit> {
        let mut too_large = [false; WAYS.len()];
        loop {
            let Turn { way, allowance } = self.turns[f];
            let mut allowance = allowance.max(FIRST_PROBES * probe_ticks(body));
            if !too_large[way] {
                let before = meter.ticks();
                let outcome = meter.slice(allowance, |meter| match WAYS[way] {
                    Way::Algebra(side) => algebra::evaluate(body, side, &self.iterates, meter),
                    Way::Search => self.search(body, &self.iterates[f], meter),
                });
                let had_all = allowance - (meter.ticks() - before) >= meter.left();
                match outcome {
                    Err(Limit::Steps) if !had_all => allowance = allowance.saturating_add(allowance / 2),
                    Err(Limit::Size | Limit::Memory) => too_large[way] = true,
                    _ => return outcome,
                }
                if too_large == [true; WAYS.len()] {
                    return outcome;
                }
            }
            self.turns[f] = Turn { way: (way + 1) % WAYS.len(), allowance };
        }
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
        if old.sets.misses(term) {
            return Ok(false);
        }
    }
    Ok(true)
}

impl Iterates for Frontiers {
    fn begin(&mut self, system: &System, _: &[FunctionId], _: &mut Meter) -> Result<bool, Limit> {
        if self.iterates.is_empty() {
            self.iterates = indices(system.len()).map(|f| Frontier::zero(system.arity(f))).collect();
            self.turns.resize(system.len(), Turn::default());
        }
        Ok(true)
    }

    fn update(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> Result<bool, Limit> {
        meter.check_room(self.bytes)?;
        let new = meter.reserving(self.bytes, |meter| self.next(f, system.body(f), meter))?;
        let old = &self.iterates[f];
        if unchanged(old, &new, meter)? {
            return Ok(false);
        }
        self.bytes = self.bytes - old.sets.bytes() + new.sets.bytes();
        self.largest = self.largest.max(new.sets.len());
        self.iterates[f] = new;
        Ok(true)
    }

    fn get(&self, _: &System, f: FunctionId, at: &[u64]) -> bool {
        self.frontier(f).get(at)
    }

    fn bytes(&self) -> usize {
        self.bytes
    }
}
