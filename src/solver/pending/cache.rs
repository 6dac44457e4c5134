//! The calls that pending analysis has met, and what it knows of each.

use crate::bits::point;
use crate::system::{FunctionId, System};
use hashbrown::{DefaultHashBuilder, HashTable};
use smallvec::SmallVec;
use std::hash::BuildHasher;

/// A call's number in the cache.
pub(in crate::solver) type Id = u32;

pub(super) const NONE: u32 = u32::MAX;

/// Up to this many parameters, a function's calls are found through a vector of 2ⁿ ids.
const VECTOR_ARITY: usize = 6;

/// How many high 0s and low 1s are kept per function to settle other calls by monotonicity.
const WITNESSES: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum State {
    Unknown,
    /// Being evaluated, and meanwhile taken as 0.
    Pending,
    /// Pending, but a 0 that it has read has risen since.
    Stale,
    /// Came out 0, resting on a 0 that may yet rise.
    Provisional,
    /// Was provisional, and a 0 that it read has risen.
    Reopened,
    Zero,
    One,
}

impl State {
    pub(super) fn reads_as_zero(self) -> bool {
        matches!(self, State::Pending | State::Stale | State::Provisional | State::Zero)
    }
}

struct Record {
    /// The point if it is one word, else where it starts in `long_points`.
    point: u64,
    function: FunctionId,
    /// The start of the list of those that have read this call as 0.
    readers: u32,
}

#[derive(Default)]
pub(in crate::solver) struct Cache {
    records: Vec<Record>,
    pub(super) states: Vec<State>,
    long_points: Vec<u64>,
    /// Per function: where its part of `vectors`, or its entry in `witnesses`, is.
    places: Vec<u32>,
    vectors: Vec<Id>,
    table: HashTable<Id>,
    hasher: DefaultHashBuilder,
    /// The 0s, then the 1s.
    witnesses: Vec<[SmallVec<[Witness; WITNESSES]>; 2]>,
}

#[derive(Clone, Copy)]
struct Witness {
    id: Id,
    weight: u32,
}

#[inline]
pub(super) fn is_hashed(system: &System, f: FunctionId) -> bool {
    system.arity(f) > VECTOR_ARITY
}

impl Record {
    #[inline]
    fn point<'a>(&'a self, long_points: &'a [u64], words: usize) -> &'a [u64] {
        if words == 1 {
            std::slice::from_ref(&self.point)
        } else {
            &long_points[self.point as usize..][..words]
        }
    }
}

#[inline]
fn hash(hasher: &DefaultHashBuilder, f: FunctionId, at: &[u64]) -> u64 {
    at.iter().fold(u64::from(f.raw()), |hash, &word| hasher.hash_one((hash, word)))
}

/// Whether a function that has `value` at `from` has it at `to` as well.
#[inline(always)]
fn bounds(from: &[u64], value: bool, to: &[u64]) -> bool {
    if value { point::below(from, to) } else { point::below(to, from) }
}

impl Cache {
    pub(in crate::solver) fn prepare(&mut self, system: &System) {
        self.places.resize(system.len(), NONE);
    }

    pub(in crate::solver) fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub(in crate::solver) fn function(&self, id: Id) -> FunctionId {
        self.records[id as usize].function
    }

    #[inline]
    pub(in crate::solver) fn point(&self, system: &System, id: Id) -> &[u64] {
        self.words(id, point::words(system.arity(self.function(id))))
    }

    /// The point of a call, which has this many words.
    #[inline]
    fn words(&self, id: Id, words: usize) -> &[u64] {
        self.records[id as usize].point(&self.long_points, words)
    }

    pub(super) fn readers(&mut self, id: Id) -> &mut u32 {
        &mut self.records[id as usize].readers
    }

    #[inline]
    pub(super) fn find(&self, system: &System, f: FunctionId, at: &[u64]) -> Option<Id> {
        let place = Some(self.places[f.index()]).filter(|&place| place != NONE)?;
        if !is_hashed(system, f) {
            return Some(self.vectors[place as usize + at[0] as usize]).filter(|&id| id != NONE);
        }
        let same = |&id: &Id| self.function(id) == f && self.words(id, at.len()).iter().eq(at);
        self.table.find(hash(&self.hasher, f, at), same).copied()
    }

    /// Adds a call that [`find`](Self::find) does not know.
    pub(super) fn insert(&mut self, system: &System, f: FunctionId, at: &[u64]) -> Id {
        let id = self.records.len() as Id;
        let point = if let [word] = *at { word } else { self.long_points.len() as u64 };
        if at.len() > 1 {
            self.long_points.extend_from_slice(at);
        }
        self.records.push(Record { point, function: f, readers: NONE });
        self.states.push(State::Unknown);
        let place = &mut self.places[f.index()];
        if !is_hashed(system, f) {
            if *place == NONE {
                *place = self.vectors.len() as u32;
                self.vectors.resize(self.vectors.len() + (1 << system.arity(f)), NONE);
            }
            self.vectors[*place as usize + at[0] as usize] = id;
            return id;
        }
        if *place == NONE {
            *place = self.witnesses.len() as u32;
            self.witnesses.push(Default::default());
        }
        let hash_of = |&id: &Id| {
            let record = &self.records[id as usize];
            let words = point::words(system.arity(record.function));
            hash(&self.hasher, record.function, record.point(&self.long_points, words))
        };
        if self.table.len() == self.table.capacity() {
            // Left to grow by itself, the table would read the records in a random order.
            self.table = HashTable::with_capacity(2 * self.table.len() + 1);
            for old in (0..id).filter(|&old| is_hashed(system, self.records[old as usize].function)) {
                self.table.insert_unique(hash_of(&old), old, hash_of);
            }
        }
        self.table.insert_unique(hash(&self.hasher, f, at), id, hash_of);
        id
    }

    #[inline]
    fn has(&self, id: Id, value: bool) -> bool {
        let state = self.states[id as usize];
        if value { state == State::One } else { state.reads_as_zero() }
    }

    /// Whether `witness` has `value` and, by monotonicity, passes it on to a point of its function.
    #[inline(always)]
    pub(super) fn settles(&self, witness: Id, value: bool, at: &[u64]) -> bool {
        bounds(self.words(witness, at.len()), value, at) && self.has(witness, value)
    }

    /// A 0 at or above this call, or a 1 at or below it.
    #[inline]
    pub(super) fn witness(&self, system: &System, f: FunctionId, at: &[u64]) -> Option<Id> {
        let [zeros, ones] =
            self.witnesses.get(self.places[f.index()] as usize).filter(|_| is_hashed(system, f))?;
        let zero = zeros.iter().find(|zero| self.settles(zero.id, false, at));
        zero.or_else(|| ones.iter().find(|one| self.settles(one.id, true, at))).map(|found| found.id)
    }

    /// Offers a call that has just been taken as 0, or has ended as 1, as a witness. It displaces
    /// one that it makes useless, or else one that lies further from the boundary.
    #[inline(always)]
    pub(super) fn offer(&mut self, system: &System, id: Id, value: bool) {
        let f = self.function(id);
        if !is_hashed(system, f) {
            return;
        }
        let (place, side) = (self.places[f.index()] as usize, usize::from(value));
        let (list, at) = (&self.witnesses[place][side], self.point(system, id));
        let weight = point::weight(at);
        let displaced = list.iter().position(|other| {
            let further = if value { other.weight > weight } else { other.weight < weight };
            !self.has(other.id, value)
                || (further && list.len() == WITNESSES)
                || ((further || other.id == id) && bounds(at, value, self.words(other.id, at.len())))
        });
        let list = &mut self.witnesses[place][side];
        match displaced {
            Some(position) => list[position] = Witness { id, weight },
            None if list.len() < WITNESSES => list.push(Witness { id, weight }),
            None => {}
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Record>() * self.records.capacity()
            + self.states.capacity()
            + 8 * self.long_points.capacity()
            + 4 * self.vectors.capacity()
            + 6 * self.table.capacity()
            + size_of::<[SmallVec<[Witness; WITNESSES]>; 2]>() * self.witnesses.capacity()
    }
}
