//! Which instances of a definition a host may compile as one.
//!
//! Two agree if they take the same actions, and each name in them refers to instances that agree. As when an
//! automaton is minimised, the instances start in classes by their actions, and a class is split for as long
//! as its members refer to different classes. Instances that agree compile to the same code.

use super::expand::{Instance, InstanceId};
use super::versions::Action;
use crate::lazy::terms::program::TermId;
use hashbrown::HashMap;
use index_vec::IndexVec;

/// A difference is followed back through this many calls. Past that, nothing is merged.
const ROUNDS: usize = 32;

/// Per instance, the first one that it agrees with.
pub(super) fn merge(
    instances: &IndexVec<InstanceId, Instance>,
    actions: impl Fn(InstanceId) -> Vec<Action>,
) -> IndexVec<InstanceId, InstanceId> {
    let mut firsts: IndexVec<InstanceId, InstanceId> = instances.indices().collect();
    let copies = instances.iter_enumerated().filter(|&(id, it)| it.written != id);
    let mut rivals: Vec<InstanceId> = copies.flat_map(|(copy, it)| [it.written, copy]).collect();
    rivals.sort_unstable();
    rivals.dedup();

    let mut by_actions = HashMap::new();
    for &id in &rivals {
        firsts[id] = *by_actions.entry((instances[id].written, actions(id))).or_insert(id);
    }
    for _ in 0..ROUNDS {
        let (before, mut by_uses) = (firsts.clone(), HashMap::new());
        for &id in &rivals {
            let uses: Vec<_> = merged_uses(instances, &before, id).collect();
            firsts[id] = *by_uses.entry((before[id], uses)).or_insert(id);
        }
        if firsts == before {
            return firsts;
        }
    }
    instances.indices().collect()
}

/// The names in an instance that still refer to copies once those are merged.
pub(super) fn merged_uses(
    instances: &IndexVec<InstanceId, Instance>,
    firsts: &IndexVec<InstanceId, InstanceId>,
    id: InstanceId,
) -> impl Iterator<Item = (TermId, InstanceId)> {
    let uses = instances[id].uses.iter().map(|(&name, &callee)| (name, firsts[callee]));
    uses.filter(|&(_, callee)| instances[callee].written != callee)
}
