//! One evaluation of an equation, and the view of the other keys that it is given.

use super::graph::Link;
use super::index::{KeyId, LinkId, NO_LINK};
use super::table::{Skeleton, Table};
use index_vec::IndexSlice;
use std::cell::RefCell;
use std::fmt;
use std::hash::Hash;

pub(super) type Equation<'a, K, V> = dyn FnMut(&K, &Values<'_, K, V>) -> V + 'a;

/// The values of all keys, as an equation sees them.
pub struct Values<'a, K, V>(Backing<'a, K, V>);

enum Backing<'a, K, V> {
    /// The table as it stands, with a record kept of each read.
    Table {
        values: &'a IndexSlice<KeyId, [V]>,
        bottom: &'a V,
        top: &'a V,
        recorder: RefCell<Recorder<'a, K>>,
    },
    /// A lookup that leaves no trace.
    Lookup(&'a dyn Fn(&K) -> &'a V),
}

impl<K: Eq + Hash, V> Values<'_, K, V> {
    /// What is so far known of a key. If that changes, the equation is evaluated again.
    ///
    /// It may be any value of the lattice, from the bottom to the top.
    #[inline(always)]
    pub fn get(&self, key: K) -> &V {
        match &self.0 {
            Backing::Table { values, bottom, top, recorder } => match recorder.borrow_mut().read(key) {
                Some(id) => values.get(id).unwrap_or(bottom),
                None => top,
            },
            Backing::Lookup(lookup) => lookup(&key),
        }
    }
}

impl<K, V> fmt::Debug for Values<'_, K, V> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Values").finish_non_exhaustive()
    }
}

/// What an evaluation read.
#[derive(Clone, Copy, Default)]
pub(super) struct Reads {
    /// A key other than the last evaluation read at that point.
    pub(super) moved: bool,
    /// An open key.
    pub(super) open: bool,
    /// A widened value.
    pub(super) widened: bool,
    /// The top in place of a key that there was no room to record.
    pub(super) out_of_room: bool,
}

struct Recorder<'a, K> {
    skeleton: &'a mut Skeleton<K>,
    reader: KeyId,
    /// The links of the read before and of the read to come.
    last: LinkId,
    next: LinkId,
    count: u32,
    guesses_left: u32,
    reads: &'a mut Reads,
}

impl<K: Eq + Hash> Recorder<'_, K> {
    /// Records a read. `None` means that the equation is to see the top.
    #[inline(always)]
    fn read(&mut self, key: K) -> Option<KeyId> {
        // Most evaluations read what the last one did, and so need no hashing.
        let &Link { target: id, next_read, .. } = match self.skeleton.graph.read(self.next) {
            Some(link) if self.skeleton.keys.list()[link.target] == key => link,
            _ => self.relink(key)?,
        };
        (self.last, self.next) = (self.next, next_read);
        self.count += 1;
        let node = &self.skeleton.graph[id];
        self.reads.widened |= node.widened;
        if node.is_open() {
            self.reads.open = true;
            if self.guesses_left > 0 {
                self.guesses_left -= 1;
                return None;
            }
        }
        Some(id)
    }

    /// Points the link of the read to come at `key`.
    #[inline(never)]
    fn relink(&mut self, key: K) -> Option<&Link> {
        let fits = self.next != NO_LINK || self.skeleton.has_room();
        let (true, Ok(id)) = (fits, self.skeleton.number(key)) else {
            self.reads.out_of_room = true;
            return None;
        };
        let graph = &mut self.skeleton.graph;
        if self.next == NO_LINK {
            self.next = graph.add_link(self.reader, self.last);
        }
        graph.retarget(self.next, id);
        self.reads.moved = true;
        graph.read(self.next)
    }
}

impl<K> Drop for Recorder<'_, K> {
    #[inline(always)]
    fn drop(&mut self) {
        if self.next != NO_LINK {
            self.skeleton.graph.spare_from(self.next);
        }
        self.skeleton.graph[self.reader].digits = (u32::BITS - self.count.leading_zeros()) as u8;
    }
}

/// Evaluates the equation of `reader`, records its reads and describes them in `reads`. The first
/// `guesses` reads of open keys see the top. The caller must fill the table afterwards.
///
/// The result is returned bare, since wrapping it would copy it.
#[inline]
pub(super) fn evaluate<K: Clone + Eq + Hash, V>(
    equation: &mut Equation<'_, K, V>,
    table: &mut Table<K, V>,
    reader: KeyId,
    guesses: u32,
    reads: &mut Reads,
) -> V {
    let Table { skeleton, values, bottom, top } = table;
    let key = skeleton.keys.list()[reader].clone();
    let next = skeleton.graph[reader].first_read;
    let recorder = Recorder { skeleton, reader, last: NO_LINK, next, count: 0, guesses_left: guesses, reads };
    equation(&key, &Values(Backing::Table { values, bottom, top, recorder: RefCell::new(recorder) }))
}

/// Evaluates the equation of `key` and changes nothing. The equation sees what `known` gives for a key
/// of the table, and otherwise the top.
pub(super) fn evaluate_from_above<'a, K: Eq + Hash, V>(
    equation: &mut Equation<'_, K, V>,
    table: &'a Table<K, V>,
    key: &K,
    known: impl Fn(KeyId) -> Option<&'a V>,
) -> V {
    let lookup = |key: &K| table.skeleton.keys.find(key).and_then(&known).unwrap_or(&table.top);
    equation(key, &Values(Backing::Lookup(&|key| lookup(key))))
}
