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

type Branch = [Set; BRANCHES];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Union,
    Intersection,
    Difference,
}

pub(super) struct Store {
    height: u32,
    /// The first is the empty one, and no other is empty.
    branches: Vec<Branch>,
    known: HashMap<(Operation, Set, Set), Set>,
}

impl Store {
    /// A store for sets of numbers below `bound`.
    pub(super) fn new(bound: usize) -> Self {
        let height = (0..).find(|&height| 64 * BRANCHES.pow(height) >= bound).unwrap_or(0);
        let branches = if height > 0 { vec![[EMPTY; BRANCHES]] } else { Vec::new() };
        Store { height, branches, known: HashMap::new() }
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Branch>() * self.branches.capacity() + self.known.allocation_size()
    }

    pub(super) fn contains(&self, set: Set, member: u32) -> bool {
        let leaf = (1..=self.height).rev().fold(set, |set, level| self.branch(set)[way(member, level)]);
        leaf >> (member % 64) & 1 == 1
    }

    /// The least member.
    pub(super) fn first(&self, mut set: Set) -> Option<u32> {
        let mut leaf = 0;
        for _ in 0..self.height {
            let (child, way) = self.branch(set).into_iter().zip(0..).find(|&(child, _)| child != EMPTY)?;
            (set, leaf) = (child, leaf * BRANCHES as u32 + way);
        }
        (set != EMPTY).then(|| 64 * leaf + set.trailing_zeros())
    }

    pub(super) fn insert(&mut self, set: Set, member: u32) -> Set {
        self.insert_at(self.height, set, member)
    }

    pub(super) fn union(&mut self, a: Set, b: Set) -> Set {
        self.combine(Operation::Union, self.height, a, b)
    }

    pub(super) fn intersection(&mut self, a: Set, b: Set) -> Set {
        self.combine(Operation::Intersection, self.height, a, b)
    }

    pub(super) fn difference(&mut self, a: Set, b: Set) -> Set {
        self.combine(Operation::Difference, self.height, a, b)
    }

    // These two recurse on the height, which is at most 9.

    fn insert_at(&mut self, level: u32, set: Set, member: u32) -> Set {
        if level == 0 {
            return set | 1 << (member % 64);
        }
        let mut branch = self.branch(set);
        branch[way(member, level)] = self.insert_at(level - 1, branch[way(member, level)], member);
        self.add(branch)
    }

    fn combine(&mut self, operation: Operation, level: u32, a: Set, b: Set) -> Set {
        // For equal or empty trees, the operation on bits also gives the right index.
        if level == 0 || a == b || a == EMPTY || b == EMPTY {
            return match operation {
                Operation::Union => a | b,
                Operation::Intersection => a & b,
                Operation::Difference => a & !b,
            };
        }
        if let Some(&set) = self.known.get(&(operation, a, b)) {
            return set;
        }
        let (left, right) = (self.branch(a), self.branch(b));
        let branch: Branch =
            std::array::from_fn(|way| self.combine(operation, level - 1, left[way], right[way]));
        let same = [a, b, EMPTY].into_iter().find(|&set| self.branch(set) == branch);
        let set = same.unwrap_or_else(|| self.add(branch));
        self.known.insert((operation, a, b), set);
        set
    }

    fn branch(&self, set: Set) -> Branch {
        self.branches[set as usize]
    }

    fn add(&mut self, branch: Branch) -> Set {
        self.branches.push(branch);
        self.branches.len() as Set - 1
    }
}

fn way(member: u32, level: u32) -> usize {
    member as usize / 64 / BRANCHES.pow(level - 1) % BRANCHES
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::collections::BTreeSet;

    #[test]
    fn they_behave_as_ordinary_sets() {
        let mut rng = fastrand::Rng::with_seed(5);
        for bound in [1, 64, 65, 512, 513, 40_000] {
            let mut store = Store::new(bound.try_into().unwrap());
            let members: Vec<u32> = (0..60).map(|_| rng.u32(..bound)).chain([bound - 1]).collect();
            let mut sets = vec![(EMPTY, BTreeSet::new())];
            for _ in 0..2000 {
                let [(a, plain_a), (b, plain_b)] = [(); 2].map(|()| &sets[rng.usize(..sets.len())]);
                let member = members[rng.usize(..members.len())];
                let (set, plain) = match rng.usize(..6) {
                    0 => (store.intersection(*a, *b), plain_a & plain_b),
                    1 | 2 => (store.union(*a, *b), plain_a | plain_b),
                    3 => (store.difference(*a, *b), plain_a - plain_b),
                    _ => (store.insert(*a, member), plain_a | &BTreeSet::from([member])),
                };
                assert!(members.iter().all(|&member| store.contains(set, member) == plain.contains(&member)));
                assert_eq!(store.first(set), plain.first().copied());
                sets.push((set, plain));
            }
        }
    }

    #[test]
    fn joining_two_growing_chains_stays_linear() {
        let branches = |length: u32| {
            let mut store = Store::new(1 << 20);
            let mut chains = [EMPTY; 2];
            for member in 0..length {
                chains = [chains[1], store.insert(chains[0], member)];
                store.union(chains[0].min(chains[1]), chains[0].max(chains[1]));
            }
            store.branches.len()
        };
        assert!(branches(100_000) <= 11 * branches(10_000));
    }
}
