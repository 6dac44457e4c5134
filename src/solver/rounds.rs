//! Ascending iteration, for both evaluators that hold whole functions.
//!
//! Groups are solved callees first, and only those that the goal reaches. Within a group, a *round*
//! updates each function that calls one that has changed. Every iterate is at or below the least
//! fixpoint, so work can stop anywhere and resume later, but only a solved group may be read.

use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, GroupId, System};
use index_vec::{IndexVec, index_vec};
use std::collections::VecDeque;

/// One iterate per function, starting from Ω.
pub(super) trait Iterates: Default {
    /// Readies a group whose callees are solved, or declines it. It may be asked more than once.
    fn begin(&mut self, system: &System, members: &[FunctionId], meter: &mut Meter) -> Result<bool, Limit>;

    /// Applies the equation of `f` once, and says whether its iterate may have risen.
    fn update(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> Result<bool, Limit>;

    fn get(&self, system: &System, f: FunctionId, at: &[u64]) -> bool;

    fn bytes(&self) -> usize;
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Unsolved,
    /// Declined, or calling a group that was.
    Declined,
    Solved,
}

#[derive(Default)]
pub(super) struct Rounds<I> {
    pub(super) iterates: I,
    status: IndexVec<GroupId, Status>,
    /// Groups to visit, each needed by one below it.
    wanted: Vec<GroupId>,
    /// The group that `queue` belongs to.
    active: Option<GroupId>,
    queue: VecDeque<FunctionId>,
    queued: IndexVec<FunctionId, bool>,
    round: usize,
    left_in_round: usize,
}

impl<I: Iterates> Rounds<I> {
    #[inline]
    pub(super) fn is_solved(&self, system: &System, f: FunctionId) -> bool {
        self.status.get(system.groups().of[f]) == Some(&Status::Solved)
    }

    /// The fixpoint's value, if it is known.
    #[inline]
    pub(super) fn get(&self, system: &System, f: FunctionId, at: &[u64]) -> Option<bool> {
        if self.is_solved(system, f) { Some(self.iterates.get(system, f, at)) } else { None }
    }

    /// Works until every group that `goal` reaches has at least the status `enough`. `watch` sees
    /// each update, with its round.
    #[inline]
    pub(super) fn solve(
        &mut self,
        system: &System,
        goal: FunctionId,
        enough: Status,
        meter: &mut Meter,
        mut watch: impl FnMut(&I, FunctionId, usize),
    ) -> Result<(), Limit> {
        let groups = system.groups();
        if self.status.is_empty() {
            self.status = index_vec![Status::Unsolved; groups.members.len()];
            self.queued = index_vec![false; system.len()];
        }
        let goal = groups.of[goal];
        if self.wanted.first() != Some(&goal) {
            self.wanted.clear();
            self.wanted.push(goal);
        }
        while let Some(&group) = self.wanted.last() {
            if self.status[group] < enough {
                let needs = groups.needs.get(group);
                meter.spend(1 + needs.len() as u64)?;
                let mut least = Status::Solved;
                for &need in needs {
                    least = least.min(self.status[need]);
                    if self.status[need] < enough {
                        self.wanted.push(need);
                    }
                }
                if least < enough {
                    continue;
                }
                let solved = least == Status::Solved && self.iterate(system, group, meter, &mut watch)?;
                self.status[group] = if solved { Status::Solved } else { Status::Declined };
            }
            self.wanted.pop();
        }
        Ok(())
    }

    #[inline]
    fn iterate(
        &mut self,
        system: &System,
        group: GroupId,
        meter: &mut Meter,
        watch: &mut impl FnMut(&I, FunctionId, usize),
    ) -> Result<bool, Limit> {
        let groups = system.groups();
        let members = groups.members.get(group);
        if self.active != Some(group) {
            // Paid first, or each starved question would look through a huge group for nothing.
            if members.len() > 1 {
                meter.spend(8 * members.len() as u64)?;
            }
            if !self.iterates.begin(system, members, meter)? {
                return Ok(false);
            }
            if groups.callers.get(members[0]).is_empty() {
                self.iterates.update(system, members[0], meter)?;
                watch(&self.iterates, members[0], 1);
                return Ok(true);
            }
            self.queue.drain(..).for_each(|f| self.queued[f] = false);
            self.enqueue(members);
            (self.active, self.round, self.left_in_round) = (Some(group), 0, 0);
        }
        while let Some(&f) = self.queue.front() {
            if self.left_in_round == 0 {
                (self.round, self.left_in_round) = (self.round + 1, self.queue.len());
            }
            let callers = groups.callers.get(f);
            // Steps are paid in advance, but any other limit can strike when half the work is done.
            let risen = self.iterates.update(system, f, meter).inspect_err(|&limit| {
                if limit != Limit::Steps {
                    self.enqueue(callers);
                }
            })?;
            watch(&self.iterates, f, self.round);
            self.queue.pop_front();
            self.queued[f] = false;
            self.left_in_round -= 1;
            if risen {
                self.enqueue(callers);
            }
        }
        Ok(true)
    }

    fn enqueue(&mut self, functions: &[FunctionId]) {
        for &f in functions {
            if !self.queued[f] {
                self.queued[f] = true;
                self.queue.push_back(f);
            }
        }
    }
}
