//! Ascending iteration, for both evaluators that work on whole functions.
//!
//! The strongly connected components of the call graph are solved callees first, and only those that the
//! goal reaches. Within a component, a *round* updates each function that calls one that has changed.
//! Every iterate is at or below the least fixpoint, so work can stop anywhere and resume later, but only
//! a solved component may be read. Nothing is lost when another goal comes between, so many questions of
//! few steps each add up.

use super::setbacks::Setbacks;
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FunctionId, GroupId, System, indices};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};
use std::collections::VecDeque;

/// One iterate per function, starting from Ω.
pub(super) trait Iterates: Default {
    /// Readies a component whose callees are solved, or declines it by returning `false`. This may be
    /// called more than once for a component.
    fn begin(&mut self, system: &System, members: &[FunctionId], meter: &mut Meter) -> Result<bool, Limit>;

    /// Applies the equation of `f` once, and says whether its iterate may have risen.
    fn update(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> Result<bool, Limit>;

    fn get(&self, system: &System, f: FunctionId, at: &[u64]) -> bool;

    fn bytes(&self) -> usize;
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Unsolved,
    /// The evaluator declined this component, or one that it calls.
    Declined,
    Solved,
}

/// How far a component has come.
struct Progress {
    status: Status,
    /// How many of the components that it calls, from the first on, are solved.
    solved_needs: u32,
    /// A component far below that this one was waiting for when work last stopped, or else this one.
    shortcut: GroupId,
}

/// The functions of one component that are still to be updated.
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
    components: IndexVec<GroupId, Progress>,
    /// The goal's component, then others that are each needed by the one before.
    path: Vec<GroupId>,
    /// The worklist of the component at hand, and those of the components that were left halfway.
    worklist: Worklist,
    paused: HashMap<GroupId, Worklist>,
    queued: IndexVec<FunctionId, bool>,
}

impl<I: Iterates> Rounds<I> {
    #[inline]
    pub(super) fn is_solved(&self, system: &System, f: FunctionId) -> bool {
        self.components.get(system.groups().of[f]).is_some_and(|component| component.status == Status::Solved)
    }

    /// The fixpoint's value, if it is known.
    #[inline]
    pub(super) fn get(&self, system: &System, f: FunctionId, at: &[u64]) -> Option<bool> {
        if self.is_solved(system, f) { Some(self.iterates.get(system, f, at)) } else { None }
    }

    /// Works until the component of `goal` has at least the status `enough`. `watch` sees each update,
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
        if self.components.is_empty() {
            let fresh =
                |component| Progress { status: Status::Unsolved, solved_needs: 0, shortcut: component };
            self.components = indices(system.groups().members.len()).map(fresh).collect();
            self.queued = index_vec![false; system.len()];
        }
        self.path.push(system.groups().of[goal]);
        while let Some(&component) = self.path.last() {
            if self.components[component].status >= enough {
                self.path.pop();
            } else if let Err(limit) = self.visit(system, component, enough, meter, &mut watch) {
                // Each shortcut halves what is left of the path, so its end is soon found from anywhere.
                for (i, &component) in self.path.iter().enumerate() {
                    self.components[component].shortcut = self.path[i.midpoint(self.path.len())];
                }
                self.path.clear();
                return Err(limit);
            }
        }
        Ok(())
    }

    /// Gives the last component on the path its status, or adds one that must have a status first.
    #[inline]
    fn visit(
        &mut self,
        system: &System,
        component: GroupId,
        enough: Status,
        meter: &mut Meter,
        watch: &mut impl FnMut(&I, FunctionId, usize),
    ) -> Result<(), Limit> {
        meter.spend(2)?;
        let Progress { solved_needs, shortcut, .. } = self.components[component];
        if shortcut != component && self.components[shortcut].status < enough {
            self.path.push(shortcut);
            return Ok(());
        }
        for &need in &system.groups().needs.get(component)[solved_needs as usize..] {
            meter.spend(1)?;
            let status = self.components[need].status;
            if status < enough {
                self.path.push(need);
                return Ok(());
            }
            if status == Status::Declined {
                self.components[component].status = status;
                return Ok(());
            }
            self.components[component].solved_needs += 1;
        }
        self.components[component].status = self.iterate(system, component, meter, watch)?;
        Ok(())
    }

    /// Solves or declines a component whose callees are solved.
    #[inline]
    fn iterate(
        &mut self,
        system: &System,
        component: GroupId,
        meter: &mut Meter,
        watch: &mut impl FnMut(&I, FunctionId, usize),
    ) -> Result<Status, Limit> {
        let members = system.groups().members.get(component);
        let first = members[0];
        let is_recursive = !system.groups().callers.get(first).is_empty();
        if is_recursive && let Some(worklist) = self.paused.remove(&component) {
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
            self.paused.insert(component, std::mem::take(&mut self.worklist));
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
