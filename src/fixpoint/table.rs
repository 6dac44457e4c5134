//! All that a solver remembers from one question to the next.
//!
//! Every answer rests on two invariants:
//!
//! 1. A value that is not *widened* is at or below the least fixpoint. It is a join of results that
//!    were computed from such values only.
//! 2. A *solved* value is at or above the least fixpoint. There was a moment when no equation that it
//!    depends on gave more than the table held, and since then it has been lowered only to results
//!    computed from values at or above the fixpoint.
//!
//! So a value that is solved and not widened is exact. An open key is never widened, and nothing that
//! was computed from a guess is ever stored.

use super::graph::{Graph, Link, Node, State};
use super::index::KeyId;
use super::keys::Keys;
use super::lattice::Lattice;
use crate::budget::{Answer, Limit};
use index_vec::IndexVec;
use std::hash::Hash;

/// No table may be larger, which keeps the numbers of keys and links within a `u32`.
const MAX_BYTES: usize = 64 << 30;

pub(super) struct Table<K, V> {
    pub(super) skeleton: Skeleton<K>,
    /// Keys that turn up in an evaluation get theirs when it ends.
    pub(super) values: IndexVec<KeyId, V>,
    pub(super) bottom: V,
    pub(super) top: V,
}

/// The part of a table that an evaluation changes while the equation borrows the values.
pub(super) struct Skeleton<K> {
    pub(super) keys: Keys<K>,
    pub(super) graph: Graph,
    bytes_per_key: usize,
    pub(super) max_memory: usize,
}

impl<K: Eq + Hash> Skeleton<K> {
    /// Whether there is room for one more key and one more link.
    pub(super) fn has_room(&self) -> bool {
        let keys = (self.keys.list().len() + 1) * self.bytes_per_key;
        let links = (self.graph.link_count() + 1) * size_of::<Link>();
        keys + links <= self.max_memory.min(MAX_BYTES)
    }

    /// The number of a key, which is added if it is new.
    #[inline(always)]
    pub(super) fn number(&mut self, key: K) -> Result<KeyId, Limit> {
        match self.keys.find(&key) {
            Some(id) => Ok(id),
            None if self.has_room() => {
                self.graph.add_node();
                Ok(self.keys.add(key))
            }
            None => Err(Limit::Memory),
        }
    }
}

impl<K: Eq + Hash, V: Lattice> Table<K, V> {
    /// An empty table. Its user holds `extra` bytes for each key, which count towards `max_memory`.
    pub(super) fn new(max_memory: usize, extra: usize) -> Self {
        let bytes_per_key = Keys::<K>::BYTES + size_of::<V>() + size_of::<Node>() + extra;
        let skeleton = Skeleton { keys: Keys::new(), graph: Graph::default(), bytes_per_key, max_memory };
        Table { skeleton, values: IndexVec::new(), bottom: V::bottom(), top: V::top() }
    }

    /// Starts every new key at the bottom.
    pub(super) fn fill(&mut self) {
        while self.values.len() < self.skeleton.keys.list().len() {
            self.values.push(V::bottom());
        }
    }

    /// The value of a key, if it is solved.
    pub(super) fn answer(&self, id: KeyId) -> Option<Answer<&V>> {
        let node = &self.skeleton.graph[id];
        if node.is_solved() { Some(Answer { value: &self.values[id], limit: node.limit() }) } else { None }
    }

    pub(super) fn solved(&self) -> impl Iterator<Item = (&K, Answer<&V>)> {
        self.skeleton.keys.list().iter_enumerated().filter_map(|(id, key)| Some((key, self.answer(id)?)))
    }

    /// Raises a key to a value at or below the fixpoint. That only saves work, so without room it is
    /// left out.
    pub(super) fn seed(&mut self, key: K, value: V) {
        let Ok(id) = self.skeleton.number(key) else { return };
        self.fill();
        self.reopen(id);
        self.values[id] = value.join(&self.values[id]);
        self.skeleton.graph.touch_readers(id, |_| ());
    }

    /// Makes a key open and stale, and makes open every solved key that depends on it.
    pub(super) fn reopen(&mut self, id: KeyId) {
        let graph = &mut self.skeleton.graph;
        graph[id].stale = true;
        let mut todo = Vec::new();
        let mut next = Some(id);
        while let Some(id) = next {
            if !graph[id].is_open() {
                graph[id].state = State::Open;
                todo.extend(graph.readers(id).filter(|&reader| graph[reader].is_solved()));
            }
            if std::mem::take(&mut graph[id].widened) {
                self.values[id] = V::bottom();
                graph[id].stale = true;
                graph.touch_readers(id, |_| ());
            }
            next = todo.pop();
        }
    }
}
