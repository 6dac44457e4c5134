//! Where each key stands, and which keys its last evaluation read.
//!
//! A *link* is one read. It is on two lists: the reads of its reader, in the order in which they were
//! made, and the readers of its target. An evaluation reuses the links of the one before, so the graph
//! does not grow with the steps taken. Spare links stay at the end of the reads, without a target.

use super::index::{Depth, KeyId, LinkId, NO_KEY, NO_LINK, Place};
use crate::budget::Limit;
use index_vec::IndexVec;
use std::iter;
use std::ops::{Index, IndexMut, Range};

#[derive(Clone, Copy)]
pub(super) enum State {
    /// Not solved, and not reached by the present question.
    Open,
    /// Waiting for the keys that it read.
    Pending(Depth),
    /// Evaluated, but on a cycle that is not yet stable.
    Provisional(Place),
    /// Done with, as is everything that it read.
    Solved,
}

pub(super) struct Node {
    pub(super) state: State,
    /// Its equation, or a value that it read, has changed since it was last evaluated.
    pub(super) stale: bool,
    /// Its value owes something to a widening, here or in a key that it read.
    pub(super) widened: bool,
    /// The number of binary digits in the number of its reads.
    pub(super) digits: u8,
    pub(super) first_read: LinkId,
    first_reader: LinkId,
}

impl Node {
    #[inline]
    pub(super) fn is_open(&self) -> bool {
        matches!(self.state, State::Open)
    }

    #[inline]
    pub(super) fn is_solved(&self) -> bool {
        matches!(self.state, State::Solved)
    }

    /// Whether its value is known to be at or above the least fixpoint, given the places of a group
    /// that is being narrowed.
    pub(super) fn is_upper_bound(&self, narrowing: &Range<Place>) -> bool {
        match self.state {
            State::Solved => true,
            State::Provisional(place) => narrowing.contains(&place),
            State::Open | State::Pending(_) => false,
        }
    }

    /// Why its value is inexact once it is solved.
    #[inline]
    pub(super) fn limit(&self) -> Option<Limit> {
        if self.widened { Some(Limit::Widening) } else { None }
    }
}

pub(super) struct Link {
    reader: KeyId,
    pub(super) target: KeyId,
    pub(super) next_read: LinkId,
    next_reader: LinkId,
    previous_reader: LinkId,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: IndexVec<KeyId, Node>,
    links: IndexVec<LinkId, Link>,
}

impl Graph {
    #[inline]
    pub(super) fn add_node(&mut self) {
        self.nodes.push(Node {
            state: State::Open,
            stale: true,
            widened: false,
            digits: 0,
            first_read: NO_LINK,
            first_reader: NO_LINK,
        });
    }

    /// Adds a spare link to the reads of `reader`, which end with `last` if there are any.
    #[inline]
    pub(super) fn add_link(&mut self, reader: KeyId, last: LinkId) -> LinkId {
        let link = self.links.next_idx();
        match self.links.get_mut(last) {
            Some(last) => last.next_read = link,
            None => self[reader].first_read = link,
        }
        self.links.push(Link {
            reader,
            target: NO_KEY,
            next_read: NO_LINK,
            next_reader: NO_LINK,
            previous_reader: NO_LINK,
        })
    }

    #[inline]
    pub(super) fn link_count(&self) -> usize {
        self.links.len()
    }

    /// Points a link at another key, or at `NO_KEY` to make it spare.
    #[inline(always)]
    pub(super) fn retarget(&mut self, link: LinkId, target: KeyId) {
        let Link { target: old, next_reader, previous_reader, .. } = self.links[link];
        if old != NO_KEY {
            match self.links.get_mut(previous_reader) {
                Some(previous) => previous.next_reader = next_reader,
                None => self[old].first_reader = next_reader,
            }
            if let Some(next) = self.links.get_mut(next_reader) {
                next.previous_reader = previous_reader;
            }
        }
        let next_reader = match self.nodes.get_mut(target) {
            Some(node) => std::mem::replace(&mut node.first_reader, link),
            None => NO_LINK,
        };
        if let Some(next) = self.links.get_mut(next_reader) {
            next.previous_reader = link;
        }
        let link = &mut self.links[link];
        (link.target, link.next_reader, link.previous_reader) = (target, next_reader, NO_LINK);
    }

    /// Makes spare a link and the reads after it, which an evaluation did not come to.
    #[cold]
    pub(super) fn spare_from(&mut self, mut link: LinkId) {
        while let Some(&Link { next_read, .. }) = self.read(link) {
            self.retarget(link, NO_KEY);
            link = next_read;
        }
    }

    /// A link, unless it is spare or `NO_LINK`.
    #[inline]
    pub(super) fn read(&self, link: LinkId) -> Option<&Link> {
        self.links.get(link).filter(|link| link.target != NO_KEY)
    }

    pub(super) fn reads(&self, reader: KeyId) -> impl Iterator<Item = KeyId> {
        iter::successors(self.read(self[reader].first_read), |last| self.read(last.next_read))
            .map(|link| link.target)
    }

    pub(super) fn readers(&self, target: KeyId) -> impl Iterator<Item = KeyId> {
        iter::successors(self.links.get(self[target].first_reader), |last| self.links.get(last.next_reader))
            .map(|link| link.reader)
    }

    /// Whether a key is provisional, and is read by one that does not come after it in the search's
    /// order. Every cycle that is iterated has such a key.
    pub(super) fn closes_cycle(&self, id: KeyId) -> bool {
        let State::Provisional(own) = self[id].state else { return false };
        self.readers(id).any(|reader| matches!(self[reader].state, State::Provisional(place) if place <= own))
    }

    /// Makes the readers of `target` stale, and shows `notify` those that were not.
    #[inline(always)]
    pub(super) fn touch_readers(&mut self, target: KeyId, mut notify: impl FnMut(&Node)) {
        let mut next = self[target].first_reader;
        while let Some(link) = self.links.get(next) {
            let reader = &mut self.nodes[link.reader];
            if !reader.stale {
                reader.stale = true;
                notify(reader);
            }
            next = link.next_reader;
        }
    }
}

impl Index<KeyId> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: KeyId) -> &Node {
        &self.nodes[id]
    }
}

impl IndexMut<KeyId> for Graph {
    #[inline]
    fn index_mut(&mut self, id: KeyId) -> &mut Node {
        &mut self.nodes[id]
    }
}
