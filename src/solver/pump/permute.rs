//! Renames a table's variables without looking at single points.
//!
//! Variables 0 to 5 are *low* (they pick a bit in a word) and the rest *high* (they pick the word).
//! One pass moves whole words and shuffles inside them. One more per variable that must cross from
//! high to low exchanges it with one going the other way.

use super::kernels::{self, TASK};
use crate::bits::word::{WIDTH, splat};

/// The words that are shuffled while they are still in the first-level cache.
const RUN: usize = 256;

/// Writes a monotone `table` to `out` with each variable `v` moved to `to[v]`. `out` may have more variables,
/// which it then ignores. Both are at least a word's width.
pub(super) fn permute(out: &mut [u64], table: &[u64], to: &[usize]) {
    let width = WIDTH + out.len().ilog2() as usize;
    let own = to.len();
    let mut to: Vec<usize> =
        to.iter().copied().chain((0..width).filter(|place| !to.contains(place))).collect();
    let leaving = (0..WIDTH).filter(|&v| to[v] >= WIDTH);
    let crossings: Vec<(usize, usize)> = leaving.zip((WIDTH..width).filter(|&v| to[v] < WIDTH)).collect();
    crossings.iter().for_each(|&(low, high)| to.swap(low, high));

    let source_of =
        |at: usize| (WIDTH..own).fold(0, |source, v| source | (at >> (to[v] - WIDTH) & 1) << (v - WIDTH));
    let mut offsets = vec![0];
    while offsets.len() < RUN.min(out.len()) {
        let (half, offset) = (offsets.len(), source_of(offsets.len()));
        offsets.extend_from_within(..);
        offsets[half..].iter_mut().for_each(|upper| *upper |= offset);
    }
    let exchanges = sorting_exchanges(&to[..WIDTH]);
    kernels::run(out.chunks_mut(TASK).enumerate(), |(task, words)| {
        for (i, run) in words.chunks_mut(RUN).enumerate() {
            let source = &table[source_of(task * TASK + i * RUN)..];
            // A run is monotone, so its ends tell whether it is constant.
            let (bottom, top) = (source[0] & 1 == 1, source[offsets[run.len() - 1]] >> 63 == 1);
            if bottom == top {
                run.fill(splat(top));
                continue;
            }
            run.iter_mut().zip(&offsets).for_each(|(word, &offset)| *word = source[offset]);
            exchanges.iter().for_each(|&(low, high)| kernels::exchange_within(run, low, high));
        }
    });
    crossings.iter().for_each(|&(low, high)| cross(out, to[low], 1 << (to[high] - WIDTH)));
}

/// The exchanges that take each low variable to its place.
fn sorting_exchanges(to: &[usize]) -> Vec<(usize, usize)> {
    let mut to = to.to_vec();
    let mut exchanges = Vec::new();
    for place in 0..WIDTH {
        if let Some(other) = (place + 1..WIDTH).find(|&v| to[v] == place) {
            to.swap(place, other);
            exchanges.push((place, other));
        }
    }
    exchanges
}

/// Exchanges a low variable with the high one that tells runs of `half` words apart.
fn cross(table: &mut [u64], low: usize, half: usize) {
    if half < TASK {
        kernels::run(table.chunks_mut(TASK), |words| kernels::exchange_runs(words, half, low));
        return;
    }
    let mut pairs = Vec::new();
    for pair in table.chunks_mut(2 * half) {
        let (zero, one) = pair.split_at_mut(half);
        pairs.extend(zero.chunks_mut(TASK / 2).zip(one.chunks_mut(TASK / 2)));
    }
    kernels::run(pairs.into_iter(), |(zero, one)| kernels::exchange_between(zero, one, low));
}
