//! Points, as slices of words. Bits past the last parameter are always 0.

use super::word;
use smallvec::{SmallVec, smallvec};

/// An owned point. It needs no allocation up to 128 parameters.
pub(crate) type Point = SmallVec<[u64; 2]>;

/// The words in a point of this many parameters: at least one.
#[inline]
pub(crate) fn words(arity: usize) -> usize {
    arity.div_ceil(64).max(1)
}

#[inline]
pub(crate) fn bottom(arity: usize) -> Point {
    if arity <= 64 { from_word(0) } else { smallvec![0; words(arity)] }
}

/// A point of up to 64 parameters.
#[inline]
pub(crate) fn from_word(word: u64) -> Point {
    Point::from_buf_and_len([word, 0], 1)
}

#[inline]
pub(crate) fn top(arity: usize) -> Point {
    if arity < 64 { from_word((1 << arity) - 1) } else { complement(&bottom(arity), arity) }
}

#[inline]
pub(crate) fn from_bits(bits: impl ExactSizeIterator<Item = bool>) -> Point {
    let mut point = bottom(bits.len());
    bits.enumerate().for_each(|(i, bit)| raise(&mut point, i, bit));
    point
}

/// Overwrites a point, which has the right number of words, with a bit for each item.
#[inline]
pub(crate) fn pack<T: Copy>(point: &mut [u64], items: &[T], bit: impl Fn(T) -> bool) {
    point[0] = 0;
    for (word, run) in point.iter_mut().zip(items.chunks(64)) {
        *word = run.iter().rfold(0, |word, &item| word << 1 | u64::from(bit(item)));
    }
}

pub(crate) fn complement(point: &[u64], arity: usize) -> Point {
    let used =
        |word: usize| u64::MAX.checked_shr((64 * (word + 1)).saturating_sub(arity) as u32).unwrap_or(0);
    point.iter().enumerate().map(|(word, bits)| !bits & used(word)).collect()
}

#[inline]
pub(crate) fn get(point: &[u64], i: usize) -> bool {
    point[i / 64] >> (i % 64) & 1 == 1
}

#[inline]
pub(crate) fn set(point: &mut [u64], i: usize) {
    point[i / 64] |= 1 << (i % 64);
}

/// Sets the bit if `value` is 1.
#[inline]
pub(crate) fn raise(point: &mut [u64], i: usize, value: bool) {
    point[i / 64] |= u64::from(value) << (i % 64);
}

#[inline]
pub(crate) fn flip(point: &mut [u64], i: usize) {
    point[i / 64] ^= 1 << (i % 64);
}

/// Whether `low` is at or below `high` in the lattice.
#[inline]
pub(crate) fn below(low: &[u64], high: &[u64]) -> bool {
    low.iter().zip(high).all(|(low, high)| low & !high == 0)
}

#[inline]
pub(crate) fn disjoint(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).all(|(a, b)| a & b == 0)
}

#[inline]
pub(crate) fn weight(point: &[u64]) -> u32 {
    point.iter().map(|word| word.count_ones()).sum()
}

/// The positions of the 1s, ascending.
pub(crate) fn ones(point: &[u64]) -> impl Iterator<Item = usize> {
    point.iter().enumerate().flat_map(|(i, &bits)| word::ones(bits).map(move |bit| 64 * i + bit))
}
