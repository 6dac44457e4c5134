//! Pending analysis over a lattice, with its own stack.
//!
//! An equation cannot be suspended, so it is run to its end on the values at hand. If it read open keys,
//! the search drops the result, *visits* those keys depth first, and runs it again. A chain costs two
//! evaluations a key.
//!
//! A key that depends on a pending one is provisional, and joins that key's *group*. Groups are the
//! strongly connected components, found by the path-based method. Once the first key of a group has
//! been visited, the group is *iterated*: round after round, its stale keys are evaluated in the order
//! in which their visits ended. When none is stale, the group is narrowed if need be, and is solved.
//!
//! An iteration may read keys that are new. These may add to the group, or tie it to an earlier one, whose
//! iteration then takes over.
//!
//! The boolean solver has an engine of its own, in `solver/pending`, because it can do what this one
//! cannot. It sees inside its equations, so it suspends a body at a call and evaluates it only once. Its
//! keys are ordered, so a call is settled by one above or below it. And its values rise only once, so it
//! needs neither groups nor iterations.

use super::graph::State;
use super::index::{Depth, KeyId, LinkId, NO_LINK, Place};
use super::lattice::Lattice;
use super::marks::Marks;
use super::table::Table;
use super::values::{Equation, Reads, evaluate};
use crate::budget::{Answer, Limit};
use crate::meter::{Meter, STEP};
use index_vec::IndexVec;
use std::hash::Hash;
use std::ops::Range;

/// The most that the stacks hold for one key, iterations aside.
const BYTES_PER_KEY: usize = size_of::<Visit>() + size_of::<Group>() + size_of::<KeyId>();

/// An equation like `a && b && …` gives up one new key for each evaluation, which is quadratic. After
/// this many evaluations in one visit, every other one *scouts*: it sees the top for as many open keys
/// as it had reads, so its reads double.
const SCOUT_AFTER: u16 = 8;

/// A key with more binary digits than this in its number of reads is evaluated in every second round, with
/// two more in every fourth, and so on. Then no key costs a round more than 32 reads on average.
const MAX_EAGER_DIGITS: u8 = 5;

type Operator<'a, V> = Box<dyn FnMut(&V, &V) -> V + 'a>;

struct Visit {
    id: KeyId,
    /// The first of its reads that has not been looked at.
    next: LinkId,
    /// Evaluations so far. It wraps to `SCOUT_AFTER`.
    evaluations: u16,
    /// Whether one of the reads of the last evaluation has needed a visit.
    found_open: bool,
    /// Whether the key may be evaluated, or only its reads are to be visited.
    evaluates: bool,
}

/// A group holds the keys of the path from `depth` on and of the order from `start` on, up to the next.
#[derive(Clone, Copy)]
struct Group {
    depth: Depth,
    start: Place,
}

#[derive(Clone, Copy)]
struct Iteration {
    group: Group,
    /// The place in the order that this round has come to.
    place: Place,
    round: u32,
    /// While narrowing: where the order ended when the group was stable.
    stable_end: Option<Place>,
}

pub(super) struct Search<'a, K, V> {
    pub(super) equation: Box<Equation<'a, K, V>>,
    pub(super) widen: Option<Operator<'a, V>>,
    pub(super) narrow: Option<Operator<'a, V>>,
    pub(super) table: Table<K, V>,
    pub(super) meter: Meter,
    /// The visits in progress, from the question on. An iteration keeps the visit of its first key here.
    path: IndexVec<Depth, Visit>,
    groups: Vec<Group>,
    iterations: Vec<Iteration>,
    /// The provisional keys.
    order: IndexVec<Place, KeyId>,
    /// The places in `order` of exactly those that are stale.
    stale: Marks,
}

impl<'a, K: Clone + Eq + Hash, V: Lattice> Search<'a, K, V> {
    pub(super) fn new(equation: Box<Equation<'a, K, V>>, meter: Meter) -> Self {
        let table = Table::new(meter.room, BYTES_PER_KEY);
        let (path, groups, iterations, order, stale) = Default::default();
        Search { equation, widen: None, narrow: None, table, meter, path, groups, iterations, order, stale }
    }

    /// Solves a key. After an error the search stands where it stopped, until it is abandoned.
    pub(super) fn solve(&mut self, key: K) -> Result<Answer<V>, Limit> {
        let id = self.table.skeleton.number(key)?;
        self.table.fill();
        if self.table.skeleton.graph[id].is_open() {
            self.enter(id)?;
        }
        while !self.path.is_empty() {
            let depth = self.path.last_idx();
            match self.iterations.last() {
                Some(&iteration) if iteration.group.depth == depth => self.iterate(iteration)?,
                _ => self.visit(depth)?,
            }
        }
        Ok(Answer { value: self.table.values[id].clone(), limit: self.table.skeleton.graph[id].limit() })
    }

    /// The keys being visited, from the question on.
    pub(super) fn path(&self) -> impl Iterator<Item = KeyId> {
        self.path.iter().map(|visit| visit.id)
    }

    /// The places in the order of the group that is being narrowed, if the last iteration is at that.
    pub(super) fn narrowing(&self) -> Range<Place> {
        match self.iterations.last() {
            Some(&Iteration { group, stable_end: Some(end), .. }) => group.start..end,
            _ => Place::new(0)..Place::new(0),
        }
    }

    /// Reopens whatever an unfinished question left pending or provisional.
    pub(super) fn abandon(&mut self) {
        if self.path.is_empty() {
            return;
        }
        self.table.fill();
        for (place, &id) in self.order.iter_enumerated() {
            self.stale.remove(place);
            self.table.reopen(id);
        }
        self.path.drain(..).for_each(|visit| self.table.reopen(visit.id));
        self.order.clear();
        self.groups.clear();
        self.iterations.clear();
    }

    /// Gives back the memory of the table and the stacks.
    pub(super) fn forget(&mut self) {
        self.table = Table::new(self.meter.room, BYTES_PER_KEY);
        (self.path, self.groups, self.iterations, self.order, self.stale) = Default::default();
    }

    /// Starts the visit of an open key.
    #[inline(always)]
    fn enter(&mut self, id: KeyId) -> Result<(), Limit> {
        let depth = self.path.next_idx();
        let node = &mut self.table.skeleton.graph[id];
        node.state = State::Pending(depth);
        self.groups.push(Group { depth, start: self.order.next_idx() });
        self.path.push(Visit { id, next: NO_LINK, evaluations: 0, found_open: false, evaluates: true });
        if node.stale {
            self.ascend(id, 0)?;
        }
        self.path[depth].next = self.table.skeleton.graph[id].first_read;
        Ok(())
    }

    /// Takes the last visit as far as its next open key, its next evaluation or its end.
    fn visit(&mut self, depth: Depth) -> Result<(), Limit> {
        let (graph, visit) = (&self.table.skeleton.graph, &mut self.path[depth]);
        while let Some(link) = graph.read(visit.next) {
            visit.next = link.next_read;
            let node = &graph[link.target];
            let is_later = |group: &mut Group| match node.state {
                State::Pending(depth) => group.depth > depth,
                State::Provisional(place) => group.start > place,
                State::Open | State::Solved => false,
            };
            while self.groups.pop_if(is_later).is_some() {}
            if node.is_open() {
                visit.found_open = true;
                return self.enter(link.target);
            }
        }

        let (id, node) = (visit.id, &graph[visit.id]);
        if node.stale && visit.found_open && visit.evaluates {
            visit.found_open = false;
            visit.evaluations = visit.evaluations.checked_add(1).unwrap_or(SCOUT_AFTER);
            let scouts = visit.evaluations >= SCOUT_AFTER && visit.evaluations % 2 == 0;
            let guesses = if scouts { 1 << node.digits.min(31) } else { 0 };
            if self.ascend(id, guesses)?.moved {
                self.path[depth].next = self.table.skeleton.graph[id].first_read;
                return Ok(());
            }
        }
        self.leave(id, depth);
        Ok(())
    }

    /// Ends the last visit, or turns it into an iteration.
    fn leave(&mut self, id: KeyId, depth: Depth) {
        let node = &mut self.table.skeleton.graph[id];
        if let State::Pending(_) = node.state {
            let place = self.order.next_idx();
            let own_group = self.groups.last().copied().filter(|group| group.depth == depth);
            if own_group.is_some_and(|group| group.start == place) && !node.stale {
                node.state = State::Solved;
                self.groups.pop();
            } else {
                node.state = State::Provisional(place);
                self.order.push(id);
                if node.stale {
                    self.stale.insert(place);
                }
                if let Some(group) = own_group {
                    self.iterations.push(Iteration { group, place: group.start, round: 0, stable_end: None });
                    return;
                }
            }
        }
        self.path.pop();
    }

    /// Takes the last iteration as far as a key whose reads have moved, or its end.
    fn iterate(&mut self, mut iteration: Iteration) -> Result<(), Limit> {
        let (start, end) = (iteration.group.start, self.order.next_idx());
        let index = self.iterations.len() - 1;
        if self.groups.last().is_none_or(|group| group.depth != iteration.group.depth) {
            self.iterations.pop();
            self.path.pop();
            return Ok(());
        }
        // Keys that joined during narrowing are still too low, so the group must ascend once more.
        if iteration.stable_end != Some(end) {
            iteration.stable_end = None;
        }
        self.iterations[index] = iteration;

        while let Some(id) = self.next_stale(&mut iteration) {
            let ascending = iteration.stable_end.is_none();
            let reads = if ascending { self.ascend(id, 0)? } else { self.descend(id)? };
            if reads.moved {
                let next = self.table.skeleton.graph[id].first_read;
                self.path.push(Visit { id, next, evaluations: 0, found_open: false, evaluates: ascending });
                self.iterations[index] = iteration;
                return Ok(());
            }
        }

        let graph = &mut self.table.skeleton.graph;
        if self.narrow.is_some() && iteration.stable_end.is_none() {
            for place in (start.index()..end.index()).map(Place::new) {
                let id = self.order[place];
                if graph[id].widened {
                    graph[id].stale = true;
                    self.stale.insert(place);
                }
            }
            self.iterations[index] = Iteration { place: start, stable_end: Some(end), ..iteration };
        } else {
            self.order.drain(start..).for_each(|id| graph[id].state = State::Solved);
            self.groups.pop();
            self.iterations.pop();
            self.path.pop();
        }
        Ok(())
    }

    /// Moves an iteration on to the next stale key that is due.
    fn next_stale(&self, iteration: &mut Iteration) -> Option<KeyId> {
        loop {
            let place = match self.stale.next(iteration.place) {
                Some(place) => place,
                None => {
                    iteration.round = iteration.round.wrapping_add(1);
                    self.stale.next(iteration.group.start)?
                }
            };
            iteration.place = place + 1;
            let id = self.order[place];
            let digits = self.table.skeleton.graph[id].digits;
            if iteration.round.trailing_zeros() >= digits.saturating_sub(MAX_EAGER_DIGITS).into() {
                return Some(id);
            }
        }
    }

    /// Evaluates a key and joins the result to its value. If it read an open key, it stays stale.
    ///
    /// Joining matters when keys are computed from values. A table on its way up need not be monotone
    /// in its keys, so a later result can be lower than an earlier one.
    #[inline(always)]
    fn ascend(&mut self, id: KeyId, guesses: u32) -> Result<Reads, Limit> {
        self.step()?;
        let mut reads = Reads::default();
        let mut value = evaluate(&mut *self.equation, &mut self.table, id, guesses, &mut reads);
        self.admit(&reads)?;
        if reads.open {
            return Ok(reads);
        }
        self.freshen(id);
        let old = &self.table.values[id];
        if value.leq(old) {
            return Ok(reads);
        }
        if !old.leq(&value) {
            value = value.join(old);
        }
        let mut widened = reads.widened;
        if let Some(widen) = &mut self.widen
            && !old.leq(&self.table.bottom)
            && self.table.skeleton.graph.closes_cycle(id)
        {
            let wider = widen(old, &value);
            widened |= !wider.leq(&value);
            value = wider.join(&value);
        }
        self.table.skeleton.graph[id].widened |= widened;
        self.store(id, value);
        Ok(reads)
    }

    /// Evaluates a key of the group that is being narrowed, and lowers its value towards the result.
    fn descend(&mut self, id: KeyId) -> Result<Reads, Limit> {
        self.step()?;
        let mut reads = Reads::default();
        let mut value = evaluate(&mut *self.equation, &mut self.table, id, 0, &mut reads);
        self.admit(&reads)?;
        let graph = &self.table.skeleton.graph;
        let narrowing = self.narrowing();
        if reads.moved && !graph.reads(id).all(|read| graph[read].is_upper_bound(&narrowing)) {
            return Ok(reads);
        }
        let old = &self.table.values[id];
        let is_lower = |value: &V| value.leq(old) && !old.leq(value);
        if is_lower(&value)
            && graph.closes_cycle(id)
            && let Some(narrow) = &mut self.narrow
        {
            value = narrow(old, &value).join(&value);
        }
        let lowers = graph[id].widened && is_lower(&value);
        self.freshen(id);
        if lowers {
            self.store(id, value);
        }
        Ok(reads)
    }

    /// Pays for an evaluation. The user's equation may take any time, so each one looks at the clock.
    fn step(&mut self) -> Result<(), Limit> {
        self.meter.on_time()?;
        self.meter.spend(STEP)
    }

    /// Gives a value to the keys that an evaluation turned up.
    #[inline]
    fn admit(&mut self, reads: &Reads) -> Result<(), Limit> {
        if reads.moved {
            self.table.fill();
        }
        if reads.out_of_room { Err(Limit::Memory) } else { Ok(()) }
    }

    fn freshen(&mut self, id: KeyId) {
        let node = &mut self.table.skeleton.graph[id];
        node.stale = false;
        if let State::Provisional(place) = node.state {
            self.stale.remove(place);
        }
    }

    #[inline(always)]
    fn store(&mut self, id: KeyId, value: V) {
        self.table.values[id] = value;
        self.table.skeleton.graph.touch_readers(id, |reader| {
            if let State::Provisional(place) = reader.state {
                self.stale.insert(place);
            }
        });
    }
}
