//! Persistent sets of small numbers, for sets that mostly differ from one another by little.
//!
//! A set is a tree of fixed height with words for leaves. Up to 64 members it is just the word.
//! Operations stop at shared subtrees and remember the rest, so they cost about the difference
//! between their operands and not their size.

use hashbrown::HashMap;

const BRANCHES: usize = 8;

/// A leaf's bits, or the index of a branch.
pub(super) type Set = u64;

pub(super) const EMPTY: Set = 0;

pub(super) struct Store {
    height: u32,
    /// The first is the empty one.
    branches: Vec<[Set; BRANCHES]>,
    known: HashMap<(Set, Set, bool), Set>,
}

impl Store {
    /// A store for sets of numbers below `bound`.
    pub(super) fn new(bound: usize) -> Self {
        let height = (0..).find(|&height| 64 * BRANCHES.pow(height) >= bound).unwrap_or(0);
        let branches = if height > 0 { vec![[EMPTY; BRANCHES]] } else { Vec::new() };
        Store { height, branches, known: HashMap::new() }
    }

    pub(super) fn contains(&self, set: Set, member: usize) -> bool {
        let leaf =
            (1..=self.height).rev().fold(set, |set, level| self.branches[set as usize][way(member, level)]);
        leaf >> (member % 64) & 1 == 1
    }

    pub(super) fn insert(&mut self, set: Set, member: usize) -> Set {
        self.insert_at(self.height, set, member)
    }

    /// The union, or else the intersection.
    pub(super) fn combine(&mut self, a: Set, b: Set, union: bool) -> Set {
        self.combine_at(self.height, a, b, union)
    }

    // These two recurse on the height, which is at most 9.

    fn insert_at(&mut self, level: u32, set: Set, member: usize) -> Set {
        if level == 0 {
            return set | 1 << (member % 64);
        }
        let mut branch = self.branches[set as usize];
        branch[way(member, level)] = self.insert_at(level - 1, branch[way(member, level)], member);
        self.add(branch)
    }

    fn combine_at(&mut self, level: u32, a: Set, b: Set, union: bool) -> Set {
        if level == 0 || a == b || a == EMPTY || b == EMPTY {
            return if union { a | b } else { a & b };
        }
        let (a, b) = (a.min(b), a.max(b));
        // Just above the leaves, working it out again is cheaper than looking it up.
        if let Some(&set) = self.known.get(&(a, b, union)).filter(|_| level > 1) {
            return set;
        }
        let [left, right] = [a, b].map(|set| self.branches[set as usize]);
        let branch: [Set; BRANCHES] =
            std::array::from_fn(|i| self.combine_at(level - 1, left[i], right[i], union));
        let same = [a, b, EMPTY].into_iter().find(|&set| self.branches[set as usize] == branch);
        let set = same.unwrap_or_else(|| self.add(branch));
        if level > 1 {
            self.known.insert((a, b, union), set);
        }
        set
    }

    fn add(&mut self, branch: [Set; BRANCHES]) -> Set {
        self.branches.push(branch);
        self.branches.len() as Set - 1
    }
}

fn way(member: usize, level: u32) -> usize {
    member / 64 / BRANCHES.pow(level - 1) % BRANCHES
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn they_behave_as_ordinary_sets() {
        let mut rng = fastrand::Rng::with_seed(5);
        for bound in [1, 64, 65, 512, 513, 40_000] {
            let mut store = Store::new(bound);
            let members: Vec<usize> = (0..60).map(|_| rng.usize(..bound)).chain([bound - 1]).collect();
            let mut sets = vec![(EMPTY, BTreeSet::new())];
            for _ in 0..2000 {
                let [(a, plain_a), (b, plain_b)] = [(); 2].map(|()| &sets[rng.usize(..sets.len())]);
                let member = members[rng.usize(..members.len())];
                let (set, plain) = match rng.usize(..5) {
                    0 => (store.combine(*a, *b, false), plain_a & plain_b),
                    1 | 2 => (store.combine(*a, *b, true), plain_a | plain_b),
                    _ => (store.insert(*a, member), plain_a | &BTreeSet::from([member])),
                };
                assert!(members.iter().all(|&member| store.contains(set, member) == plain.contains(&member)));
                sets.push((set, plain));
            }
        }
    }

    #[test]
    fn joining_two_growing_chains_stays_linear() {
        let branches = |length: usize| {
            let mut store = Store::new(1 << 20);
            let mut chains = [EMPTY; 2];
            for member in 0..length {
                chains[member % 2] = store.insert(chains[member % 2], member);
                store.combine(chains[0], chains[1], true);
            }
            store.branches.len()
        };
        assert!(branches(100_000) <= 11 * branches(10_000));
    }
}
