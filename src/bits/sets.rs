//! Families of sets of parameters, in which a set stands for all its supersets too.

use super::point::{self, Point};
use crate::budget::Limit;
use crate::meter::Meter;
use smallvec::SmallVec;
use std::cmp::Reverse;

/// The most points that a frontier may have. Dropping supersets is quadratic, so this is reached
/// long before memory runs out.
pub(crate) const MAX_SETS: usize = 1 << 16;

/// The most sets that may be gathered before the supersets among them are dropped.
const MAX_RAW: usize = 8 * MAX_SETS;

/// What it costs to store and sort one word of a set.
const SET_TICKS: u64 = 12;

/// What [`Sets::sort`] keeps for each set.
const SORT_KEY_BYTES: usize = size_of::<((u32, u64), &[u64])>();

/// The sets lie end to end, each as a point.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Sets {
    stride: usize,
    /// Most families are a set or two, and need no allocation.
    words: SmallVec<[u64; 4]>,
}

impl Sets {
    /// The family of no sets.
    pub(crate) fn none(arity: usize) -> Self {
        Sets { stride: point::words(arity), words: SmallVec::new() }
    }

    pub(crate) fn only(set: &[u64]) -> Self {
        Sets { stride: set.len(), words: SmallVec::from_slice(set) }
    }

    pub(crate) fn len(&self) -> usize {
        self.words.len() / self.stride
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub(crate) fn bytes(&self) -> usize {
        if self.words.spilled() { 8 * self.words.capacity() } else { 0 }
    }

    /// What one pass over the sets costs.
    pub(crate) fn ticks(&self) -> u64 {
        self.words.len() as u64
    }

    pub(crate) fn get(&self, i: usize) -> &[u64] {
        &self.words[i * self.stride..][..self.stride]
    }

    pub(crate) fn iter(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.stride)
    }

    pub(crate) fn push(&mut self, set: &[u64]) {
        set.iter().for_each(|&word| self.words.push(word));
    }

    /// Whether some set is a subset of this one.
    pub(crate) fn covers(&self, set: &[u64]) -> bool {
        any_subset(&self.words, set)
    }

    /// Whether some set has no member in common with this one.
    pub(crate) fn misses(&self, set: &[u64]) -> bool {
        match *set {
            [set] => any_subset(&self.words, &[!set]),
            _ => self.iter().any(|other| point::disjoint(other, set)),
        }
    }

    fn cleared(&self) -> Self {
        Sets { stride: self.stride, words: SmallVec::new() }
    }

    /// Drops repeats and orders the sets by size, then as a dictionary would order their members.
    pub(crate) fn sort(&mut self) {
        let members = |word: &u64| Reverse(word.reverse_bits());
        // The first word is worked out once, since it nearly always decides.
        let mut order: SmallVec<[_; 8]> =
            self.iter().map(|set| ((point::weight(set), members(&set[0])), set)).collect();
        order.sort_unstable_by(|(a, these), (b, those)| {
            a.cmp(b).then_with(|| these[1..].iter().map(members).cmp(those[1..].iter().map(members)))
        });
        order.dedup_by(|(a, these), (b, those)| a == b && these == those);
        let mut sorted =
            Sets { stride: self.stride, words: SmallVec::with_capacity(order.len() * self.stride) };
        order.into_iter().for_each(|(_, set)| sorted.push(set));
        *self = sorted;
    }

    /// Sorts, and drops every set that contains another.
    pub(crate) fn minimize(&mut self, meter: &mut Meter) -> Result<(), Limit> {
        if self.len() <= 1 {
            return Ok(());
        }
        meter.spend(SET_TICKS * (8 + self.ticks()))?;
        self.sort();
        let mut kept = self.cleared();
        // Only a smaller set can be a proper subset, so a family of one size costs nothing here.
        let (mut smaller, mut size) = (0, 0);
        for set in self.iter() {
            if point::weight(set) > size {
                (smaller, size) = (kept.words.len(), point::weight(set));
            }
            meter.spend(smaller as u64 / 2)?;
            if !any_subset(&kept.words[..smaller], set) {
                kept.push(set);
                kept.check_size(meter)?;
            }
        }
        *self = kept;
        Ok(())
    }

    /// Adds the other's sets. The result needs [`minimize`](Self::minimize).
    pub(crate) fn add(&mut self, other: &Sets, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(2 + other.ticks())?;
        self.check_room_for(self.len() + other.len(), meter)?;
        self.push(&other.words);
        if self.len() > MAX_RAW { self.minimize(meter) } else { Ok(()) }
    }

    /// The minimal unions of one set from each family.
    pub(crate) fn product(&self, other: &Sets, meter: &mut Meter) -> Result<Sets, Limit> {
        let mut result = self.cleared();
        // A set that the other family covers is its own least union, and needs no pairing.
        let mut uncovered = |these: &Sets, those: &Sets| {
            let mut rest = these.cleared();
            for set in these.iter() {
                meter.spend(SET_TICKS + those.ticks() / 2)?;
                if those.covers(set) { result.push(set) } else { rest.push(set) }
            }
            Ok(rest)
        };
        let (left, right) = (uncovered(self, other)?, uncovered(other, self)?);
        if left.len() * right.len() > MAX_RAW {
            return Err(Limit::Size);
        }
        self.check_room_for(left.len() * right.len() + self.len() + other.len(), meter)?;
        meter.spend(left.len() as u64 * right.ticks())?;
        for a in left.iter() {
            right.iter().for_each(|b| result.words.extend(a.iter().zip(b).map(|(a, b)| a | b)));
        }
        result.minimize(meter)?;
        Ok(result)
    }

    /// Grows each set that misses `target` in every minimal way that makes it meet it (Berge's step).
    /// The sets that meet it already stay in front, in their order.
    pub(crate) fn hit(&mut self, target: &[u64], meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(SET_TICKS + 2 * self.ticks())?;
        self.check_room_for(self.len(), meter)?;
        let (mut result, mut missing) = (self.cleared(), self.cleared());
        for set in self.iter() {
            if point::disjoint(set, target) { missing.push(set) } else { result.push(set) }
        }
        if missing.is_empty() {
            return Ok(());
        }
        let meeting = result.words.len();
        for member in point::ones(target) {
            // Only a set that has the new member can be inside a grown one.
            meter.spend(SET_TICKS + meeting as u64)?;
            self.check_room_for(self.len() + result.len() + missing.len(), meter)?;
            let rivals =
                result.words[..meeting].chunks_exact(self.stride).filter(|set| point::get(set, member));
            let rivals: Vec<u64> = rivals.flatten().copied().collect();
            for set in missing.iter() {
                meter.spend(SET_TICKS + rivals.len() as u64 / 2)?;
                let mut grown = Point::from_slice(set);
                point::set(&mut grown, member);
                if !any_subset(&rivals, &grown) {
                    result.push(&grown);
                }
            }
            result.check_size(meter)?;
        }
        *self = result;
        Ok(())
    }

    fn check_size(&self, meter: &Meter) -> Result<(), Limit> {
        if self.len() > MAX_SETS { Err(Limit::Size) } else { self.check_room_for(self.len(), meter) }
    }

    /// Checks that there is room to gather and sort so many sets: for two vectors that may be half
    /// empty, and for the keys.
    fn check_room_for(&self, sets: usize, meter: &Meter) -> Result<(), Limit> {
        meter.check_room(sets * (4 * size_of::<u64>() * self.stride + SORT_KEY_BYTES))
    }
}

fn any_subset(words: &[u64], set: &[u64]) -> bool {
    match *set {
        [set] => words.chunks(32).any(|run| run.iter().fold(false, |any, &other| any | (other & !set == 0))),
        _ => words.chunks_exact(set.len()).any(|other| point::below(other, set)),
    }
}
