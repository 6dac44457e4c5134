//! The paper's section 3: each iterate is found by two searches that take a step in turn, level by
//! level, until one ends. One climbs from the bottom to the minimal 1-points, afresh each round. The
//! other descends to the maximal 0-points, from where it stood at the end of the last round.

use super::run::{Failure, Rival};
use crate::equations::{Equations, Point, top};
use std::collections::BTreeSet;

/// The points that have one value and are nearest to the end of the lattice that has the other.
#[derive(Clone)]
struct Frontier {
    value: bool,
    /// Where the search starts: the bottom if `value` is 1, else the top.
    origin: Point,
    /// Each as its difference from `origin`, which makes the two sides alike.
    points: Vec<Point>,
}

impl Frontier {
    fn covers(&self, offset: Point) -> bool {
        self.points.iter().any(|point| point & !offset == 0)
    }

    fn get(&self, at: Point) -> bool {
        self.covers(at ^ self.origin) == self.value
    }
}

struct Search {
    found: Frontier,
    /// Differences from the origin, by level.
    untried: BTreeSet<(u32, Point)>,
}

impl Search {
    fn new(value: bool, origin: Point, starts: &[Point]) -> Self {
        let untried = starts.iter().map(|&offset| (offset.count_ones(), offset)).collect();
        Search { found: Frontier { value, origin, points: Vec::new() }, untried }
    }

    /// Tries the nearest point, and says whether that ended the search.
    fn step(&mut self, arity: usize, mut function: impl FnMut(Point) -> bool) -> bool {
        if let Some((level, offset)) = self.untried.pop_first()
            && !self.found.covers(offset)
        {
            if function(offset ^ self.found.origin) == self.found.value {
                self.found.points.push(offset);
            } else {
                let further = (0..arity).map(|i| offset | 1 << i).filter(|&next| next != offset);
                self.untried.extend(further.map(|next| (level + 1, next)));
            }
        }
        self.untried.is_empty()
    }
}

struct Frontiers {
    iterates: Vec<Frontier>,
    evaluations: u64,
}

pub(super) fn solve(system: &Equations) -> Result<impl Rival, Failure> {
    let mut iterates = vec![Frontier { value: true, origin: 0, points: Vec::new() }; system.all.len()];
    // Per function: every 0 lies at or below one of these, given as differences from the top.
    let mut ceilings = vec![vec![0]; system.all.len()];
    let mut evaluations = 0;
    system.iterate(|f| {
        let (equation, mut rose) = (&system.all[f], false);
        let mut next = |at| {
            iterates[f].get(at) || {
                evaluations += 1;
                let value = equation.eval(at, |callee, at| iterates[callee].get(at));
                rose |= value;
                value
            }
        };
        let mut down = Search::new(false, top(equation.arity), &ceilings[f]);
        let mut up = Search::new(true, 0, &[0]);
        let found = loop {
            if down.step(equation.arity, &mut next) {
                break down.found.clone();
            }
            if up.step(equation.arity, &mut next) {
                break up.found;
            }
        };
        iterates[f] = found;
        ceilings[f] = down.found.points;
        ceilings[f].extend(down.untried.iter().map(|&(_, offset)| offset));
        // If the function has risen at all, the search that ended has met a point where it did.
        Ok::<_, Failure>(rose)
    })?;
    Ok(Frontiers { iterates, evaluations })
}

impl Rival for Frontiers {
    fn value(&mut self, f: usize, at: Point) -> bool {
        self.iterates[f].get(at)
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }
}
