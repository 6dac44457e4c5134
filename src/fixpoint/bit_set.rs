//! Sets of small numbers, a bit for each.

use super::Lattice;
use bitvec::{order::Lsb0, view::BitView};
use smallvec::SmallVec;
use std::fmt;
use std::iter::repeat;

const WORD: usize = usize::BITS as usize;

/// The words that a set holds without an allocation.
const INLINE: usize = 4;

/// A [`Set`](super::Set) of numbers that takes a bit for each number up to its largest member.
///
/// It grows as needed, so sets of any sizes combine.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct BitSet {
    /// Never ends in a word equal to `rest`, so equal sets have equal fields.
    words: SmallVec<[usize; INLINE]>,
    /// Every word after `words`: all zeros in a finite set, else all ones.
    rest: usize,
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
        self.words.view_bits::<Lsb0>().get(member as usize).map_or(self.rest != 0, |bit| *bit)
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
        (self.rest == 0).then(|| self.words.view_bits::<Lsb0>().iter_ones().map(|member| member as u32))
    }

    #[inline]
    fn set(&mut self, bit: usize, value: bool) {
        let is_like_rest = value == (self.rest != 0);
        if bit / WORD >= self.words.len() {
            if is_like_rest {
                return;
            }
            self.pad(bit / WORD + 1);
        }
        self.words[bit / WORD].view_bits_mut::<Lsb0>().set(bit % WORD, value);
        if is_like_rest {
            self.trim();
        }
    }

    #[inline]
    fn combine(mut self, other: &Self, operation: impl Fn(usize, usize) -> usize) -> Self {
        self.pad(other.words.len());
        let (shared, beyond) = self.words.split_at_mut(other.words.len());
        shared.iter_mut().zip(&other.words).for_each(|(ours, &theirs)| *ours = operation(*ours, theirs));
        beyond.iter_mut().for_each(|ours| *ours = operation(*ours, other.rest));
        self.rest = operation(self.rest, other.rest);
        self.trim();
        self
    }

    #[inline]
    fn pad(&mut self, words: usize) {
        if self.words.len() < words {
            self.words.resize(words, self.rest);
        }
    }

    #[inline]
    fn trim(&mut self) {
        while self.words.last() == Some(&self.rest) {
            self.words.pop();
        }
    }
}

impl Lattice for BitSet {
    #[inline]
    fn bottom() -> Self {
        BitSet::new()
    }

    fn top() -> Self {
        BitSet { words: SmallVec::new(), rest: usize::MAX }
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
        let excess = |sum: usize, (ours, theirs): (&usize, &usize)| sum | ours & !theirs;
        let (ours, theirs) = (&self.words[..], &other.words[..]);
        let shared = ours.len().min(theirs.len());
        let sum = ours.iter().zip(theirs).fold(self.rest & !other.rest, excess);
        let sum = ours[shared..].iter().zip(repeat(&other.rest)).fold(sum, excess);
        repeat(&self.rest).zip(&theirs[shared..]).fold(sum, excess) == 0
    }
}

impl Clone for BitSet {
    /// Copies the words in one go, where the derived method would take them one by one.
    #[inline]
    fn clone(&self) -> Self {
        BitSet { words: SmallVec::from_slice(&self.words), rest: self.rest }
    }

    #[inline]
    fn clone_from(&mut self, other: &Self) {
        self.words.clear();
        self.words.extend_from_slice(&other.words);
        self.rest = other.rest;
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
        let bits = self.words.view_bits::<Lsb0>();
        if self.rest == 0 {
            return out.debug_set().entries(bits.iter_ones()).finish();
        }
        out.write_str("all but ")?;
        out.debug_set().entries(bits.iter_zeros()).finish()
    }
}
