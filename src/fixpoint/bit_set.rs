//! Sets of small numbers, a bit for each.

use super::lattice::Lattice;
use crate::bits::word::{self, splat};
use std::array::from_fn;
use std::fmt;
use std::iter::repeat;

/// The words that a set holds without an allocation.
const LOW: usize = 4;

/// A [`Set`](super::Set) of numbers that takes a bit for each number up to its largest member.
///
/// It grows as needed, so sets of any sizes combine.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct BitSet {
    /// Always all there, so that a small set is copied and combined without a loop or a branch.
    low: [u64; LOW],
    /// The words after those, of which the last repeats for ever: all zeros in a finite set, else all
    /// ones. It is as short as can be, and empty if all are zeros, so equal sets have equal fields.
    high: Box<[u64]>,
}

impl BitSet {
    /// The empty set.
    #[inline]
    pub fn new() -> Self {
        BitSet::default()
    }

    /// Whether this is a member.
    #[inline]
    pub fn contains(&self, member: u32) -> bool {
        let index = member as usize / 64;
        let word = self.low.get(index).copied().unwrap_or_else(|| self.high_word(index - LOW));
        word >> (member % 64) & 1 == 1
    }

    /// Adds a member.
    #[inline]
    pub fn insert(&mut self, member: u32) {
        self.set(member as usize, true);
    }

    /// Takes a member out, if it is there.
    #[inline]
    pub fn remove(&mut self, member: u32) {
        self.set(member as usize, false);
    }

    /// The members that `other` lacks.
    #[must_use]
    #[inline]
    pub fn minus(self, other: &Self) -> Self {
        self.combine(other, |ours, theirs| ours & !theirs)
    }

    /// The members in ascending order, or `None` for an infinite set such as the top.
    pub fn members(&self) -> Option<impl Iterator<Item = u32>> {
        if self.rest() == 0 { Some(self.exceptions()) } else { None }
    }

    /// The members of a finite set, or the numbers that an infinite one lacks.
    fn exceptions(&self) -> impl Iterator<Item = u32> {
        let words = self.low.iter().chain(&self.high).enumerate();
        words.flat_map(|(index, word)| {
            word::ones(word ^ self.rest()).map(move |bit| (64 * index + bit) as u32)
        })
    }

    #[inline]
    fn rest(&self) -> u64 {
        self.high.last().copied().unwrap_or(0)
    }

    #[inline]
    fn high_word(&self, index: usize) -> u64 {
        self.high.get(index).copied().unwrap_or(self.rest())
    }

    #[inline(always)]
    fn set(&mut self, bit: usize, value: bool) {
        let change = |word: u64, mask: u64| if value { word | mask } else { word & !mask };
        let (index, mask) = (bit / 64, 1 << (bit % 64));
        match index.checked_sub(LOW) {
            // Storing one word would stall the copy of the whole set that usually follows.
            None => self.low = from_fn(|i| change(self.low[i], mask & splat(i == index))),
            Some(index) if index + 2 < self.high.len() => self.high[index] = change(self.high[index], mask),
            Some(index) if change(self.high_word(index), mask) == self.high_word(index) => {}
            Some(index) => self.edit_high(index + 2, |high| high[index] ^= mask),
        }
    }

    #[inline]
    fn combine(mut self, other: &Self, operation: impl Fn(u64, u64) -> u64) -> Self {
        self.low = from_fn(|i| operation(self.low[i], other.low[i]));
        if self.high.len() + other.high.len() > 0 {
            self.edit_high(other.high.len(), |high| {
                let (shared, beyond) = high.split_at_mut(other.high.len());
                shared
                    .iter_mut()
                    .zip(&other.high)
                    .for_each(|(ours, &theirs)| *ours = operation(*ours, theirs));
                beyond.iter_mut().for_each(|ours| *ours = operation(*ours, other.rest()));
            });
        }
        self
    }

    /// Spells out at least this many high words for `edit`, and then shortens them again.
    #[inline(never)]
    fn edit_high(&mut self, words: usize, edit: impl FnOnce(&mut [u64])) {
        let (rest, mut high) = (self.rest(), std::mem::take(&mut self.high).into_vec());
        high.reserve_exact(words.saturating_sub(high.len()));
        high.resize(words.max(high.len()), rest);
        edit(&mut high);
        while let [.., before, last] = high[..]
            && before == last
        {
            high.pop();
        }
        self.high = if high == [0] { Box::default() } else { high.into() };
    }
}

impl Lattice for BitSet {
    #[inline]
    fn bottom() -> Self {
        BitSet::new()
    }

    fn top() -> Self {
        BitSet { low: [u64::MAX; LOW], high: [u64::MAX].into() }
    }

    #[inline]
    fn join(self, other: &Self) -> Self {
        self.combine(other, |ours, theirs| ours | theirs)
    }

    #[inline]
    fn meet(self, other: &Self) -> Self {
        self.combine(other, |ours, theirs| ours & theirs)
    }

    #[inline]
    fn leq(&self, other: &Self) -> bool {
        // Without an early exit, the loops have no branch that depends on the members.
        let excess = |sum: u64, (ours, theirs): (&u64, &u64)| sum | ours & !theirs;
        let (ours, theirs) = (&self.high[..], &other.high[..]);
        let sum = self.low.iter().zip(&other.low).fold(0, excess);
        if sum != 0 || ours.is_empty() {
            return sum == 0;
        }
        let shared = ours.len().min(theirs.len());
        let sum = ours.iter().zip(theirs).fold(0, excess);
        let sum = ours[shared..].iter().zip(repeat(&other.rest())).fold(sum, excess);
        repeat(&self.rest()).zip(&theirs[shared..]).fold(sum, excess) == 0
    }
}

impl Clone for BitSet {
    #[inline]
    fn clone(&self) -> Self {
        BitSet { low: self.low, high: if self.high.is_empty() { Box::default() } else { self.high.clone() } }
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.low = other.low;
        if self.high.len() + other.high.len() > 0 {
            self.high.clone_from(&other.high);
        }
    }
}

impl FromIterator<u32> for BitSet {
    fn from_iter<I: IntoIterator<Item = u32>>(members: I) -> Self {
        let mut set = BitSet::new();
        members.into_iter().for_each(|member| set.insert(member));
        set
    }
}

impl fmt::Debug for BitSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.rest() != 0 {
            out.write_str("all but ")?;
        }
        out.debug_set().entries(self.exceptions()).finish()
    }
}
