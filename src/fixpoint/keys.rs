//! Numbers the user's keys in the order in which they turn up.

use super::graph::Id;
use hashbrown::{DefaultHashBuilder, HashTable};
use std::hash::{BuildHasher, Hash};

pub(super) struct Keys<K> {
    list: Vec<K>,
    index: HashTable<Id>,
    hasher: DefaultHashBuilder,
}

impl<K: Eq + Hash> Keys<K> {
    /// What one key takes, with its share of an index that is half full.
    pub(super) const BYTES: usize = size_of::<K>() + 2 * (size_of::<Id>() + 1);

    pub(super) fn new() -> Self {
        Keys { list: Vec::new(), index: HashTable::new(), hasher: DefaultHashBuilder::default() }
    }

    /// Every key, at its number.
    pub(super) fn list(&self) -> &[K] {
        &self.list
    }

    pub(super) fn find(&self, key: &K) -> Option<Id> {
        self.index.find(self.hasher.hash_one(key), |&id| self.list[id as usize] == *key).copied()
    }

    /// Numbers a key that is not there yet.
    pub(super) fn add(&mut self, key: K) -> Id {
        let Keys { list, index, hasher } = self;
        let id = list.len() as Id;
        index.insert_unique(hasher.hash_one(&key), id, |&id| hasher.hash_one(&list[id as usize]));
        list.push(key);
        id
    }
}
