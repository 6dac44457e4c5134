//! Ascending iteration, for both evaluators that work on whole functions.
//!
//! Groups are solved callees first, and only those that the goal reaches. Within a group, a *round*
//! updates each function that calls one that has changed. Every iterate is at or below the least
//! fixpoint, so work can stop anywhere and resume later, but only a solved group may be read.
//! Nothing is lost when another goal comes between, so many questions of few steps each add up.

use super::setbacks::Setbacks;
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, GroupId, System, indices};
use hashbrown::HashMap;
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

/// How far a group has come.
struct GroupState {
    status: Status,
    /// How many of the groups that it calls, from the first on, are solved.
    solved_needs: u32,
    /// Itself, or a group far below that it was waiting for when work last stopped.
    shortcut: GroupId,
}

/// The functions of one group that are still to be updated.
#[derive(Default)]
struct Worklist {
    queue: VecDeque<FunctionId>,
    round: usize,
    left_in_round: usize,
}

#[derive(Default)]
pub(super) struct Rounds<I> {
    pub(super) iterates: I,
    pub(super) setbacks: Setbacks<FunctionId>,
    /// How many rounds have been begun, in all components together.
    pub(super) count: u64,
    groups: IndexVec<GroupId, GroupState>,
    /// The goal's group, then others that are each needed by the one before.
    path: Vec<GroupId>,
    /// Of the group at hand, and of those that were left halfway.
    worklist: Worklist,
    paused: HashMap<GroupId, Worklist>,
    queued: IndexVec<FunctionId, bool>,
}

impl<I: Iterates> Rounds<I> {
    #[inline]
    pub(super) fn is_solved(&self, system: &System, f: FunctionId) -> bool {
        self.groups.get(system.groups().of[f]).is_some_and(|group| group.status == Status::Solved)
    }

    /// The fixpoint's value, if it is known.
    #[inline]
    pub(super) fn get(&self, system: &System, f: FunctionId, at: &[u64]) -> Option<bool> {
        if self.is_solved(system, f) { Some(self.iterates.get(system, f, at)) } else { None }
    }

    /// Works until the group of `goal` has at least the status `enough`. `watch` sees each update,
    /// with its round.
    #[inline]
    pub(super) fn solve(
        &mut self,
        system: &System,
        goal: FunctionId,
        enough: Status,
        meter: &mut Meter,
        mut watch: impl FnMut(&I, FunctionId, usize),
    ) -> Result<(), Limit> {
        if self.groups.is_empty() {
            let fresh = |group| GroupState { status: Status::Unsolved, solved_needs: 0, shortcut: group };
            self.groups = indices(system.groups().members.len()).map(fresh).collect();
            self.queued = index_vec![false; system.len()];
        }
        self.path.push(system.groups().of[goal]);
        while let Some(&group) = self.path.last() {
            if self.groups[group].status >= enough {
                self.path.pop();
            } else if let Err(limit) = self.visit(system, group, enough, meter, &mut watch) {
                // Each shortcut halves what is left of the path, so its end is soon found from anywhere.
                for (i, &group) in self.path.iter().enumerate() {
                    self.groups[group].shortcut = self.path[i.midpoint(self.path.len())];
                }
                self.path.clear();
                return Err(limit);
            }
        }
        Ok(())
    }

    /// Gives the last group on the path its status, or adds one that must have a status first.
    #[inline]
    fn visit(
        &mut self,
        system: &System,
        group: GroupId,
        enough: Status,
        meter: &mut Meter,
        watch: &mut impl FnMut(&I, FunctionId, usize),
    ) -> Result<(), Limit> {
        meter.spend(2)?;
        let GroupState { solved_needs, shortcut, .. } = self.groups[group];
        if shortcut != group && self.groups[shortcut].status < enough {
            self.path.push(shortcut);
            return Ok(());
        }
        for &need in &system.groups().needs.get(group)[solved_needs as usize..] {
            meter.spend(1)?;
            let status = self.groups[need].status;
            if status < enough {
                self.path.push(need);
                return Ok(());
            }
            if status == Status::Declined {
                self.groups[group].status = status;
                return Ok(());
            }
            self.groups[group].solved_needs += 1;
        }
        self.groups[group].status = self.iterate(system, group, meter, watch)?;
        Ok(())
    }

    /// Solves or declines a group whose callees are solved.
    #[inline]
    fn iterate(
        &mut self,
        system: &System,
        group: GroupId,
        meter: &mut Meter,
        watch: &mut impl FnMut(&I, FunctionId, usize),
    ) -> Result<Status, Limit> {
        let members = system.groups().members.get(group);
        let first = members[0];
        let is_recursive = !system.groups().callers.get(first).is_empty();
        if is_recursive && let Some(worklist) = self.paused.remove(&group) {
            self.worklist = worklist;
        } else if !self.setbacks.attempt(first, meter, |meter| self.iterates.begin(system, members, meter))? {
            return Ok(Status::Declined);
        } else if is_recursive {
            (self.worklist.round, self.worklist.left_in_round) = (0, 0);
            self.enqueue(members);
        } else {
            self.update(system, first, meter)?;
            self.count += 1;
            watch(&self.iterates, first, 1);
            return Ok(Status::Solved);
        }
        if let Err(limit) = self.empty_worklist(system, meter, watch) {
            self.paused.insert(group, std::mem::take(&mut self.worklist));
            return Err(limit);
        }
        Ok(Status::Solved)
    }

    #[inline]
    fn empty_worklist(
        &mut self,
        system: &System,
        meter: &mut Meter,
        watch: &mut impl FnMut(&I, FunctionId, usize),
    ) -> Result<(), Limit> {
        while let Some(&f) = self.worklist.queue.front() {
            if self.worklist.left_in_round == 0 {
                self.count += 1;
                self.worklist.round += 1;
                self.worklist.left_in_round = self.worklist.queue.len();
            }
            let callers = system.groups().callers.get(f);
            // Steps are paid in advance, but any other limit can strike when half the work is done.
            let risen = self.update(system, f, meter).inspect_err(|&limit| {
                if limit != Limit::Steps {
                    self.enqueue(callers);
                }
            })?;
            watch(&self.iterates, f, self.worklist.round);
            self.worklist.queue.pop_front();
            self.worklist.left_in_round -= 1;
            self.queued[f] = false;
            if risen {
                self.enqueue(callers);
            }
        }
        Ok(())
    }

    #[inline]
    fn update(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> Result<bool, Limit> {
        self.setbacks.attempt(f, meter, |meter| self.iterates.update(system, f, meter))
    }

    fn enqueue(&mut self, functions: &[FunctionId]) {
        for &f in functions {
            if !self.queued[f] {
                self.queued[f] = true;
                self.worklist.queue.push_back(f);
            }
        }
    }
}
