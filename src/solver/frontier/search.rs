//! Finds a frontier by probing single points.
//!
//! The *candidates* are the maximal points that are above no known 1, each stored as the set of its 0s.
//! One that comes to 0 is on the 0-frontier. From one that comes to 1 the search walks straight down to
//! a point of the 1-frontier, and the candidates above that point give way to lower ones.
//!
//! Clack and Peyton Jones also search upwards from the bottom. That adds nothing here: no search can
//! confirm one frontier without meeting every point of the other, and the walks meet just those.

use crate::bits::{Frontier, Point, Side, point};
use crate::budget::Limit;
use crate::meter::Meter;

/// The 0-frontier of the monotone function `probe`, which is at or above `floor`.
pub(crate) fn search(
    arity: usize,
    floor: &Frontier,
    meter: &mut Meter,
    mut probe: impl FnMut(&[u64], &mut Meter) -> Result<bool, Limit>,
) -> Result<Frontier, Limit> {
    // What was 1 stays 1, so the search resumes from where the last round left it.
    let mut candidates = match floor.side {
        Side::Zeros => floor.sets.clone(),
        Side::Ones => floor.turned(arity, meter)?.sets,
    };
    // The confirmed candidates are above no 1, so `hit` leaves them in front.
    let mut confirmed = 0;
    while confirmed < candidates.len() {
        let at = point::complement(candidates.get(confirmed), arity);
        if probe(&at, meter)? {
            let lowest = descend(at, |at| probe(at, meter))?;
            candidates.hit(&lowest, meter)?;
        } else {
            confirmed += 1;
        }
    }
    candidates.sort();
    Ok(Frontier { side: Side::Zeros, sets: candidates })
}

/// A minimal 1-point at or below the 1-point `at`. Arguments are lowered in runs, which double
/// while the value stays 1, so a low point among many parameters takes few probes.
fn descend(mut at: Point, mut probe: impl FnMut(&[u64]) -> Result<bool, Limit>) -> Result<Point, Limit> {
    let ones: Vec<usize> = point::ones(&at).collect();
    let (mut rest, mut run) = (&ones[..], 1);
    while !rest.is_empty() {
        let (lowered, after) = rest.split_at(run.min(rest.len()));
        let mut lower = at.clone();
        lowered.iter().for_each(|&argument| point::flip(&mut lower, argument));
        if probe(&lower)? {
            (at, rest, run) = (lower, after, 2 * lowered.len());
        } else if lowered.len() == 1 {
            (rest, run) = (after, 1);
        } else {
            run = lowered.len() / 2;
        }
    }
    Ok(at)
}
