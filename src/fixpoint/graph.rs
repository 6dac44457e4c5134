//! Where each key stands, and which keys its last evaluation read.
//!
//! A *link* is one read. It is on two lists: the reads of its reader, in the order in which they were
//! made, and the readers of its target. An evaluation reuses the links of the one before, so the graph
//! does not grow with the steps taken. Spare links stay at the end of the reads, without a target.

use crate::Limit;
use std::iter;
use std::ops::{Index, IndexMut, Range};

/// The number of a key.
pub(super) type Id = u32;

/// No key, or no link.
pub(super) const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// Not solved, and not reached by the present question.
    Open,
    /// Waiting for the keys that it read.
    Pending,
    /// Evaluated, but on a cycle that is not yet stable.
    Provisional,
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
    pub(super) width: u8,
    /// Its index in the search's path while pending, and in the search's order while provisional.
    pub(super) place: u32,
    pub(super) first_read: u32,
    first_reader: u32,
}

impl Node {
    /// Whether its value is known to be at or above the least fixpoint, given the places of a group
    /// that is being narrowed.
    pub(super) fn is_upper_bound(&self, narrowing: &Range<u32>) -> bool {
        self.state == State::Solved || self.state == State::Provisional && narrowing.contains(&self.place)
    }

    /// Why its value is inexact once it is solved.
    #[inline]
    pub(super) fn limit(&self) -> Option<Limit> {
        self.widened.then_some(Limit::Widening)
    }
}

pub(super) struct Link {
    reader: Id,
    target: Id,
    next_read: u32,
    next_reader: u32,
    previous_reader: u32,
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    links: Vec<Link>,
}

impl Graph {
    #[inline]
    pub(super) fn add_node(&mut self) {
        self.nodes.push(Node {
            state: State::Open,
            stale: true,
            widened: false,
            width: 0,
            place: 0,
            first_read: NONE,
            first_reader: NONE,
        });
    }

    /// Adds a spare link to the reads of `reader`, which end with `last` if there are any.
    #[inline]
    pub(super) fn add_link(&mut self, reader: Id, last: u32) -> u32 {
        let link = self.links.len() as u32;
        match self.links.get_mut(last as usize) {
            Some(last) => last.next_read = link,
            None => self[reader].first_read = link,
        }
        self.links.push(Link {
            reader,
            target: NONE,
            next_read: NONE,
            next_reader: NONE,
            previous_reader: NONE,
        });
        link
    }

    #[inline]
    pub(super) fn link_count(&self) -> usize {
        self.links.len()
    }

    /// Points a link at another key, or at `NONE` to make it spare.
    #[inline(always)]
    pub(super) fn retarget(&mut self, link: u32, target: Id) {
        let Link { target: old, next_reader, previous_reader, .. } = self.links[link as usize];
        if old != NONE {
            match self.links.get_mut(previous_reader as usize) {
                Some(previous) => previous.next_reader = next_reader,
                None => self[old].first_reader = next_reader,
            }
            if let Some(next) = self.links.get_mut(next_reader as usize) {
                next.previous_reader = previous_reader;
            }
        }
        let first = self.nodes.get_mut(target as usize).map(|node| &mut node.first_reader);
        let next_reader = first.map_or(NONE, |first| std::mem::replace(first, link));
        if let Some(next) = self.links.get_mut(next_reader as usize) {
            next.previous_reader = link;
        }
        let link = &mut self.links[link as usize];
        (link.target, link.next_reader, link.previous_reader) = (target, next_reader, NONE);
    }

    /// Makes spare a link and the reads after it, which an evaluation did not come to.
    #[cold]
    pub(super) fn spare_from(&mut self, mut link: u32) {
        while let Some((_, next)) = self.read(link) {
            self.retarget(link, NONE);
            link = next;
        }
    }

    /// The key that a link read and the link after it, unless it is spare or `NONE`.
    #[inline]
    pub(super) fn read(&self, link: u32) -> Option<(Id, u32)> {
        let link = self.links.get(link as usize)?;
        (link.target != NONE).then_some((link.target, link.next_read))
    }

    pub(super) fn reads(&self, reader: Id) -> impl Iterator<Item = Id> {
        iter::successors(self.read(self[reader].first_read), |&(_, next)| self.read(next)).map(|(id, _)| id)
    }

    pub(super) fn readers(&self, target: Id) -> impl Iterator<Item = Id> {
        let link = |link: u32| self.links.get(link as usize);
        iter::successors(link(self[target].first_reader), move |last| link(last.next_reader))
            .map(|link| link.reader)
    }

    /// Whether a key is provisional, and is read by one that does not come after it in the search's
    /// order. Every cycle that is swept has such a key.
    pub(super) fn closes_cycle(&self, id: Id) -> bool {
        let place = |id: Id| (self[id].state == State::Provisional).then_some(self[id].place);
        place(id).is_some_and(|own| self.readers(id).filter_map(place).any(|reader| reader <= own))
    }

    /// Makes the readers of `target` stale, and shows `notify` those that were not.
    #[inline(always)]
    pub(super) fn touch_readers(&mut self, target: Id, mut notify: impl FnMut(&Node)) {
        let mut next = self[target].first_reader;
        while let Some(link) = self.links.get(next as usize) {
            let reader = &mut self.nodes[link.reader as usize];
            if !std::mem::replace(&mut reader.stale, true) {
                notify(reader);
            }
            next = link.next_reader;
        }
    }
}

impl Index<Id> for Graph {
    type Output = Node;

    #[inline]
    fn index(&self, id: Id) -> &Node {
        &self.nodes[id as usize]
    }
}

impl IndexMut<Id> for Graph {
    #[inline]
    fn index_mut(&mut self, id: Id) -> &mut Node {
        &mut self.nodes[id as usize]
    }
}
