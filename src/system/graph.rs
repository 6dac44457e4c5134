//! The call graph, cut into *groups*: sets of functions that all reach one another.

use super::{Index, System};

/// A list of lists of numbers, in two allocations.
#[derive(Clone, Debug)]
pub(crate) struct Lists {
    bounds: Vec<u32>,
    items: Vec<u32>,
}

impl Default for Lists {
    fn default() -> Self {
        Lists::with_capacity(0)
    }
}

impl Lists {
    /// No lists, but room for this many of one item each.
    fn with_capacity(count: usize) -> Self {
        let mut bounds = Vec::with_capacity(count + 1);
        bounds.push(0);
        Lists { bounds, items: Vec::with_capacity(count) }
    }

    /// `count` lists, from (list, item) pairs in any order. Each list keeps the pairs' order.
    pub(crate) fn from_pairs(count: usize, pairs: &[(u32, u32)]) -> Self {
        let mut bounds = vec![0; count + 2];
        pairs.iter().for_each(|&(list, _)| bounds[list as usize + 2] += 1);
        (2..bounds.len()).for_each(|i| bounds[i] += bounds[i - 1]);
        let mut items = vec![0; pairs.len()];
        for &(list, item) in pairs {
            let next = &mut bounds[list as usize + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        bounds.pop();
        Lists { bounds, items }
    }

    pub(crate) fn push(&mut self, list: impl IntoIterator<Item = u32>) {
        self.items.extend(list);
        self.bounds.push(self.items.len() as u32);
    }

    pub(crate) fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    #[inline]
    pub(crate) fn get(&self, list: u32) -> &[u32] {
        &self.items[self.bounds[list as usize] as usize..self.bounds[list as usize + 1] as usize]
    }

    pub(crate) fn iter(&self) -> impl DoubleEndedIterator<Item = &[u32]> {
        (0..self.len() as u32).map(|list| self.get(list))
    }
}

/// The strongly connected components of a graph, each after all that it reaches. This is Tarjan's
/// algorithm on an explicit stack.
pub(crate) fn components(edges: &Lists) -> Lists {
    const UNSEEN: u32 = 0;
    const DONE: u32 = u32::MAX;
    let mut found = Lists::with_capacity(edges.len());
    // The lowest height on `open` that a vertex is known to reach, counted from 1.
    let mut low = vec![UNSEEN; edges.len()];
    let mut open: Vec<u32> = Vec::new();
    let mut path: Vec<(u32, u32, u32)> = Vec::new();
    for start in 0..edges.len() as u32 {
        let mut next = Some(start).filter(|&v| low[v as usize] == UNSEEN);
        loop {
            if let Some(v) = next.take() {
                open.push(v);
                low[v as usize] = open.len() as u32;
                path.push((v, open.len() as u32, 0));
            }
            let Some((v, height, edge)) = path.last_mut() else { break };
            match edges.get(*v).get(*edge as usize) {
                Some(&w) if low[w as usize] == UNSEEN => next = Some(w),
                Some(&w) => {
                    low[*v as usize] = low[*v as usize].min(low[w as usize]);
                    *edge += 1;
                }
                None => {
                    if low[*v as usize] == *height {
                        found.push(
                            open.drain(*height as usize - 1..).rev().inspect(|&w| low[w as usize] = DONE),
                        );
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    /// Per function: its group.
    pub(crate) of: Vec<u32>,
    /// Per group, callees first: its functions.
    pub(crate) members: Lists,
    /// Per group: the other groups that it calls.
    pub(crate) needs: Lists,
    /// Per function: those in its own group that call it.
    pub(crate) callers: Lists,
}

impl Groups {
    pub(super) fn of(system: &System) -> Self {
        let mut calls = Lists::with_capacity(system.len());
        let mut last_caller = vec![Index::MAX; system.len()];
        for f in 0..system.len() as Index {
            calls.push(
                system.body(f).callees().filter(|&g| std::mem::replace(&mut last_caller[g as usize], f) != f),
            );
        }
        let members = components(&calls);
        let mut of = vec![0; system.len()];
        let (mut needs, mut inner) = (Lists::with_capacity(members.len()), Vec::new());
        for (group, functions) in (0..).zip(members.iter()) {
            functions.iter().for_each(|&f| of[f as usize] = group);
            let edges = functions.iter().flat_map(|&f| calls.get(f).iter().map(move |&callee| (callee, f)));
            needs.push(edges.filter_map(|(callee, f)| {
                if of[callee as usize] == group {
                    inner.push((callee, f));
                    return None;
                }
                Some(of[callee as usize])
            }));
        }
        Groups { of, members, needs, callers: Lists::from_pairs(system.len(), &inner) }
    }
}
