//! Numbers the calls that pending analysis meets. A call is a function at a point.

use crate::bits::point;
use crate::system::{FunctionId, entry};
use hashbrown::{DefaultHashBuilder, HashTable};
use index_vec::{IndexVec, define_index_type};
use std::hash::BuildHasher;

define_index_type! {
    pub(in crate::solver) struct CallId = u32;
}

define_index_type! {
    /// Counts the functions whose calls are found by hashing.
    pub(super) struct HashedId = u32;
}

const ABSENT: CallId = CallId::from_raw_unchecked(u32::MAX);

/// Up to this many parameters a function has a vector of all its 2ⁿ calls. The rest are *hashed*.
const VECTOR_ARITY: usize = 5;

/// How the calls of one function are found.
#[derive(Clone, Copy)]
enum Directory {
    /// The function has not been called yet.
    Empty,
    /// The function's vector starts here in `vectors`.
    Vector(u32),
    Hashed(HashedId),
}

struct Record {
    /// The point if it is one word, else where it starts in `long_points`.
    point: u64,
    words: u32,
    function: FunctionId,
}

#[derive(Default)]
pub(in crate::solver) struct Calls {
    records: IndexVec<CallId, Record>,
    long_points: Vec<u64>,
    /// There is an entry for each function up to the last that has been called.
    directories: IndexVec<FunctionId, Directory>,
    vectors: Vec<CallId>,
    hashed_functions: usize,
    /// Each call with its hash, so that growing the table reads no record.
    table: HashTable<(CallId, u32)>,
    hasher: DefaultHashBuilder,
}

#[inline]
fn hash(hasher: &DefaultHashBuilder, f: FunctionId, at: &[u64]) -> u32 {
    at.iter().fold(u64::from(f.raw()), |hash, &word| hasher.hash_one((hash, word))) as u32
}

/// The table takes a place from the low bits of a hash, and a tag from the high ones.
#[inline]
fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Calls {
    /// What it costs to look for a call of this many arguments.
    #[inline]
    pub(super) fn ticks_to_find(arity: usize) -> u64 {
        if arity <= VECTOR_ARITY { 14 } else { 60 * point::words(arity) as u64 }
    }

    /// What it costs to number such a call, and to enter and leave it.
    #[inline]
    pub(super) fn ticks_to_add(arity: usize) -> u64 {
        if arity <= VECTOR_ARITY { 40 } else { 140 }
    }

    pub(in crate::solver) fn len(&self) -> usize {
        self.records.len()
    }

    /// Whether the numbers are in danger of running out.
    #[inline]
    pub(super) fn is_full(&self) -> bool {
        self.records.len().max(self.vectors.len()) >= 1 << 31
    }

    #[inline]
    pub(in crate::solver) fn function(&self, call: CallId) -> FunctionId {
        self.records[call].function
    }

    #[inline]
    pub(in crate::solver) fn point(&self, call: CallId) -> &[u64] {
        let record = &self.records[call];
        match record.words {
            1 => std::slice::from_ref(&record.point),
            words => &self.long_points[record.point as usize..][..words as usize],
        }
    }

    /// Whether `call` is of `f`, at or above this point.
    #[inline]
    pub(super) fn is_at_or_above(&self, call: CallId, f: FunctionId, at: &[u64]) -> bool {
        self.function(call) == f && point::below(at, self.point(call))
    }

    /// The number of `f` among the hashed functions, if it is one and has been called.
    #[inline]
    pub(super) fn hashed(&self, f: FunctionId) -> Option<HashedId> {
        match self.directories.get(f) {
            Some(&Directory::Hashed(hashed)) => Some(hashed),
            _ => None,
        }
    }

    #[inline(always)]
    pub(super) fn find(&self, f: FunctionId, at: &[u64]) -> Option<CallId> {
        match *self.directories.get(f)? {
            Directory::Empty => None,
            Directory::Vector(start) => match self.vectors[place(start, at)] {
                ABSENT => None,
                call => Some(call),
            },
            Directory::Hashed(_) => self.find_hashed(hash(&self.hasher, f, at), f, at),
        }
    }

    fn find_hashed(&self, hash: u32, f: FunctionId, at: &[u64]) -> Option<CallId> {
        let is_it = |&(call, other): &(CallId, u32)| {
            other == hash && self.function(call) == f && self.point(call).iter().eq(at)
        };
        self.table.find(spread(hash), is_it).map(|&(call, _)| call)
    }

    /// The number of a call, which is the next one if the call is new.
    #[inline(always)]
    pub(super) fn number(&mut self, f: FunctionId, arity: usize, at: &[u64]) -> CallId {
        let directory = match self.directories.get(f) {
            None | Some(Directory::Empty) => self.add_directory(f, arity),
            Some(&directory) => directory,
        };
        let Directory::Vector(start) = directory else { return self.number_hashed(f, at) };
        let call = &mut self.vectors[place(start, at)];
        if *call == ABSENT {
            *call = self.records.push(Record { point: at[0], words: 1, function: f });
        }
        *call
    }

    fn add_directory(&mut self, f: FunctionId, arity: usize) -> Directory {
        *entry(&mut self.directories, f, Directory::Empty) = if arity <= VECTOR_ARITY {
            let start = self.vectors.len();
            self.vectors.resize(start + (1 << arity), ABSENT);
            Directory::Vector(start as u32)
        } else {
            self.hashed_functions += 1;
            Directory::Hashed(HashedId::new(self.hashed_functions - 1))
        };
        self.directories[f]
    }

    fn number_hashed(&mut self, f: FunctionId, at: &[u64]) -> CallId {
        let own_hash = hash(&self.hasher, f, at);
        if let Some(call) = self.find_hashed(own_hash, f, at) {
            return call;
        }
        let point = if let [word] = *at {
            word
        } else {
            self.long_points.extend_from_slice(at);
            (self.long_points.len() - at.len()) as u64
        };
        let call = self.records.push(Record { point, words: at.len() as u32, function: f });
        self.table.insert_unique(spread(own_hash), (call, own_hash), |&(_, hash)| spread(hash));
        call
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        size_of::<Record>() * self.records.raw.capacity()
            + size_of::<u64>() * self.long_points.capacity()
            + size_of::<Directory>() * self.directories.raw.capacity()
            + size_of::<CallId>() * self.vectors.capacity()
            + (size_of::<(CallId, u32)>() + 2) * self.table.capacity()
    }
}

/// Where a call is in `vectors`, given where its function's vector starts.
#[inline]
fn place(start: u32, at: &[u64]) -> usize {
    (u64::from(start) + at[0]) as usize
}
