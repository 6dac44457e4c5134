//! The call graph, cut into *groups*: sets of functions that all reach one another.

use super::System;
use super::index::{FunctionId, GroupId, indices};
use super::lists::{Lists, components};
use index_vec::{IndexVec, index_vec};

#[derive(Clone, Debug, Default)]
pub(crate) struct Groups {
    pub(crate) of: IndexVec<FunctionId, GroupId>,
    pub(crate) members: Lists<GroupId, FunctionId>,
    /// The other groups that each group calls.
    pub(crate) needs: Lists<GroupId, GroupId>,
    /// The functions in its own group that call each function.
    pub(crate) callers: Lists<FunctionId, FunctionId>,
}

impl Groups {
    pub(super) fn new(system: &System) -> Self {
        let count = system.len();
        let mut calls = Lists::with_capacity(count);
        let mut last_caller: IndexVec<FunctionId, Option<FunctionId>> = index_vec![None; count];
        let mut distinct = Vec::new();
        for f in indices(count) {
            for callee in system.body(f).callees() {
                if last_caller[callee].replace(f) != Some(f) {
                    distinct.push(callee);
                }
            }
            calls.push(distinct.drain(..));
        }
        let members: Lists<GroupId, FunctionId> = components(&calls);
        let mut of = index_vec![GroupId::new(0); count];
        let mut needs = Lists::with_capacity(members.len());
        let (mut inner_calls, mut needed) = (Vec::new(), Vec::new());
        for group in indices(members.len()) {
            for &f in members.get(group) {
                of[f] = group;
            }
            for &f in members.get(group) {
                for &callee in calls.get(f) {
                    if of[callee] == group {
                        inner_calls.push((callee, f));
                    } else {
                        needed.push(of[callee]);
                    }
                }
            }
            needs.push(needed.drain(..));
        }
        Groups { of, members, needs, callers: Lists::from_pairs(count, &inner_calls) }
    }
}
