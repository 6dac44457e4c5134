//! The calls that pending analysis has met, and what it knows of each.

use crate::bits::point;
use crate::system::{Index, System};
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
    function: Index,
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
    witnesses: Vec<[SmallVec<[Id; WITNESSES]>; 2]>,
}

fn point_of<'a>(record: &'a Record, long_points: &'a [u64], system: &System) -> &'a [u64] {
    match point::words(system.arity(record.function)) {
        1 => std::slice::from_ref(&record.point),
        words => &long_points[record.point as usize..][..words],
    }
}

fn hash(hasher: &DefaultHashBuilder, f: Index, at: &[u64]) -> u64 {
    at.iter().fold(u64::from(f), |hash, &word| hasher.hash_one((hash, word)))
}

impl Cache {
    pub(super) fn prepare(&mut self, system: &System) {
        self.places.resize(system.len(), NONE);
    }

    pub(in crate::solver) fn len(&self) -> usize {
        self.records.len()
    }

    #[inline]
    pub(in crate::solver) fn function(&self, id: Id) -> Index {
        self.records[id as usize].function
    }

    #[inline]
    pub(in crate::solver) fn point(&self, system: &System, id: Id) -> &[u64] {
        point_of(&self.records[id as usize], &self.long_points, system)
    }

    pub(super) fn readers(&mut self, id: Id) -> &mut u32 {
        &mut self.records[id as usize].readers
    }

    #[inline]
    pub(super) fn find(&self, system: &System, f: Index, at: &[u64]) -> Option<Id> {
        let place = Some(self.places[f as usize]).filter(|&place| place != NONE)?;
        if system.arity(f) <= VECTOR_ARITY {
            return Some(self.vectors[place as usize + at[0] as usize]).filter(|&id| id != NONE);
        }
        let same = |&id: &Id| self.function(id) == f && self.point(system, id).iter().eq(at);
        self.table.find(hash(&self.hasher, f, at), same).copied()
    }

    /// Adds a call that [`find`](Self::find) does not know.
    pub(super) fn insert(&mut self, system: &System, f: Index, at: &[u64]) -> Id {
        let id = self.records.len() as Id;
        let point = if let [word] = *at { word } else { self.long_points.len() as u64 };
        if at.len() > 1 {
            self.long_points.extend_from_slice(at);
        }
        self.records.push(Record { point, function: f, readers: NONE });
        self.states.push(State::Unknown);
        let place = &mut self.places[f as usize];
        if system.arity(f) <= VECTOR_ARITY {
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
        self.table.insert_unique(hash(&self.hasher, f, at), id, |&id| {
            let record = &self.records[id as usize];
            hash(&self.hasher, record.function, point_of(record, &self.long_points, system))
        });
        id
    }

    /// Whether `witness` has `value` and, by monotonicity, passes it on to the point `at`.
    #[inline]
    pub(super) fn settles(&self, system: &System, witness: Id, value: bool, at: &[u64]) -> bool {
        let (own, state) = (self.point(system, witness), &self.states[witness as usize]);
        if value {
            point::below(own, at) && *state == State::One
        } else {
            point::below(at, own) && state.reads_as_zero()
        }
    }

    /// A 0 at or above this call, or a 1 at or below it.
    #[inline]
    pub(super) fn witness(&self, system: &System, f: Index, at: &[u64]) -> Option<Id> {
        let lists = self
            .witnesses
            .get(self.places[f as usize] as usize)
            .filter(|_| system.arity(f) > VECTOR_ARITY)?;
        let among = |value: bool| {
            lists[usize::from(value)].iter().copied().find(|&id| self.settles(system, id, value, at))
        };
        among(false).or_else(|| among(true))
    }

    /// Offers a call that has just been taken as 0, or has ended as 1, as a witness. It displaces
    /// one that it makes useless, or else one that lies further from the boundary.
    pub(super) fn offer(&mut self, system: &System, id: Id, value: bool) {
        let f = self.function(id);
        if system.arity(f) <= VECTOR_ARITY {
            return;
        }
        let (place, side) = (self.places[f as usize] as usize, usize::from(value));
        let list = &self.witnesses[place][side];
        let weight = point::weight(self.point(system, id));
        let displaced = list.iter().position(|&other| {
            let at = self.point(system, other);
            let further = if value { point::weight(at) > weight } else { point::weight(at) < weight };
            !self.settles(system, other, value, at)
                || self.settles(system, id, value, at)
                || (further && list.len() == WITNESSES)
        });
        let list = &mut self.witnesses[place][side];
        match displaced {
            Some(position) => list[position] = id,
            None if list.len() < WITNESSES => list.push(id),
            None => {}
        }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Record>() * self.records.capacity()
            + self.states.capacity()
            + 8 * self.long_points.capacity()
            + 4 * self.vectors.capacity()
            + 6 * self.table.capacity()
            + 80 * self.witnesses.capacity()
    }
}
