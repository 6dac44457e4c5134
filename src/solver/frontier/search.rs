//! Clack and Peyton Jones's search from both ends, with a walk straight to the boundary.
//!
//! A set that forces 1 must meet every set that forces 0, and the reverse. So each side's
//! *candidates* are the minimal sets that meet all that the other side has found. A candidate that
//! does force its value is on the frontier. One that does not is a point of the other region, and
//! walking from it gives the other side a new frontier point. The search ends as soon as one side
//! has confirmed all its candidates.

use crate::Limit;
use crate::bits::{Frontier, Point, Sets, Side, point};
use crate::meter::Meter;

struct End {
    side: Side,
    candidates: Sets,
    /// How many candidates, from the first, are on the frontier.
    confirmed: usize,
}

/// One frontier of the monotone function `probe`, which is at or above `floor`.
pub(crate) fn search(
    arity: usize,
    floor: &Frontier,
    meter: &mut Meter,
    mut probe: impl FnMut(&[u64], &mut Meter) -> Result<bool, Limit>,
) -> Result<Frontier, Limit> {
    // What was 1 stays 1, so the 0-frontier resumes from where the last round left it.
    let zeros = if floor.side == Side::Zeros { floor.clone() } else { floor.turned(arity, meter)? };
    let mut this = End { side: Side::Ones, candidates: Sets::only(&point::bottom(arity)), confirmed: 0 };
    let mut that = End { side: Side::Zeros, candidates: zeros.sets, confirmed: 0 };
    let mut forces = |side: Side, set: &[u64], meter: &mut Meter| match side {
        Side::Ones => probe(set, meter),
        Side::Zeros => probe(&point::complement(set, arity), meter).map(|value| !value),
    };
    while this.confirmed < this.candidates.len() {
        let candidate = Point::from_slice(this.candidates.get(this.confirmed));
        if forces(this.side, &candidate, meter)? {
            this.confirmed += 1;
            that.candidates.hit(&candidate, meter)?;
        } else {
            let found = shrink(point::complement(&candidate, arity), |set| forces(that.side, set, meter))?;
            this.candidates.hit(&found, meter)?;
        }
        std::mem::swap(&mut this, &mut that);
    }
    this.candidates.sort();
    Ok(Frontier { side: this.side, sets: this.candidates })
}

/// A minimal subset that still forces. Members are dropped in runs that double while that works,
/// so a small frontier point among many parameters takes few probes.
fn shrink(mut set: Point, mut forces: impl FnMut(&[u64]) -> Result<bool, Limit>) -> Result<Point, Limit> {
    let members: Vec<usize> = point::ones(&set).collect();
    let (mut rest, mut run) = (&members[..], 1);
    while !rest.is_empty() {
        let (dropped, after) = rest.split_at(run.min(rest.len()));
        let mut smaller = set.clone();
        dropped.iter().for_each(|&member| point::flip(&mut smaller, member));
        match forces(&smaller)? {
            true => (set, rest, run) = (smaller, after, 2 * dropped.len()),
            false if dropped.len() == 1 => (rest, run) = (after, 1),
            false => run = dropped.len() / 2,
        }
    }
    Ok(set)
}
