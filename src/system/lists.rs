//! Many short lists in two allocations, and the components of a graph that is given as such lists.

use super::index::indices;
use index_vec::{Idx, IndexVec, index_vec};
use std::marker::PhantomData;

/// A list of `T`s for each `I`.
#[derive(Clone, Debug)]
pub(crate) struct Lists<I, T> {
    /// Where each list starts in `items`, and then where the last one ends.
    bounds: Vec<u32>,
    items: Vec<T>,
    index: PhantomData<I>,
}

impl<I: Idx, T> Default for Lists<I, T> {
    fn default() -> Self {
        Lists::with_capacity(0)
    }
}

impl<I: Idx, T> Lists<I, T> {
    /// No lists, but room for this many of one item each.
    pub(crate) fn with_capacity(count: usize) -> Self {
        let mut bounds = Vec::with_capacity(count + 1);
        bounds.push(0);
        Lists { bounds, items: Vec::with_capacity(count), index: PhantomData }
    }

    /// `count` lists, from (list, item) pairs in any order. Each list keeps the pairs' order.
    pub(crate) fn from_pairs(count: usize, pairs: &[(I, T)]) -> Self
    where
        T: Copy,
    {
        let mut bounds = vec![0; count + 1];
        for (list, _) in pairs {
            bounds[list.index()] += 1;
        }
        for list in 1..=count {
            bounds[list] += bounds[list - 1];
        }
        // Each bound is now its list's end. Filling the list backwards moves it to the start.
        let mut items: Vec<T> = pairs.iter().map(|&(_, item)| item).collect();
        for &(list, item) in pairs.iter().rev() {
            bounds[list.index()] -= 1;
            items[bounds[list.index()] as usize] = item;
        }
        Lists { bounds, items, index: PhantomData }
    }

    /// Adds a list, and returns its index.
    #[inline]
    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = T>) -> I {
        self.items.extend(list);
        self.bounds.push(self.items.len() as u32);
        I::from_usize(self.len() - 1)
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// The length of all the lists together.
    pub(crate) fn items(&self) -> usize {
        self.items.len()
    }

    #[inline]
    pub(crate) fn get(&self, list: I) -> &[T] {
        &self.items[self.bounds[list.index()] as usize..self.bounds[list.index() + 1] as usize]
    }

    #[cfg(feature = "parser")]
    pub(crate) fn get_mut(&mut self, list: I) -> &mut [T] {
        &mut self.items[self.bounds[list.index()] as usize..self.bounds[list.index() + 1] as usize]
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<u32>() * self.bounds.capacity() + size_of::<T>() * self.items.capacity()
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[T]> {
        indices(self.len()).map(|list| self.get(list))
    }
}

/// The strongly connected components of a graph, each after all that it reaches. This is Tarjan's
/// algorithm on an explicit stack.
pub(crate) fn components<C: Idx, V: Idx>(edges: &Lists<V, V>) -> Lists<C, V> {
    struct Visit<'e, V> {
        vertex: V,
        /// The vertex's height on `open`, counted from 1.
        height: usize,
        unvisited: &'e [V],
    }
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    let mut found = Lists::with_capacity(edges.len());
    // The lowest height on `open` that a vertex is known to reach.
    let mut low: IndexVec<V, usize> = index_vec![UNSEEN; edges.len()];
    let mut open: Vec<V> = Vec::new();
    let mut path: Vec<Visit<V>> = Vec::new();
    for start in indices(edges.len()) {
        let mut next = if low[start] == UNSEEN { Some(start) } else { None };
        loop {
            if let Some(vertex) = next.take() {
                open.push(vertex);
                low[vertex] = open.len();
                path.push(Visit { vertex, height: open.len(), unvisited: edges.get(vertex) });
            }
            let Some(visit) = path.last_mut() else { break };
            match *visit.unvisited {
                [target, ..] if low[target] == UNSEEN => next = Some(target),
                [target, ref rest @ ..] => {
                    low[visit.vertex] = low[visit.vertex].min(low[target]);
                    visit.unvisited = rest;
                }
                [] => {
                    if low[visit.vertex] == visit.height {
                        for &member in &open[visit.height - 1..] {
                            low[member] = DONE;
                        }
                        found.push(open.drain(visit.height - 1..).rev());
                    }
                    path.pop();
                }
            }
        }
    }
    found
}
