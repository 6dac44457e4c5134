//! The equations that know less than the depth promises, because a calling context had no room for a value.
//!
//! A lesser depth might find what they miss, so their 1s are inexact, and so are those of their callers.

use crate::system::{FunctionId, System, indices};
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

#[derive(Default)]
pub(crate) struct Crowded {
    equations: HashSet<FunctionId>,
    /// Each callee, with the written equations that call it. Few programs have a crowded equation, so this
    /// is empty until there is one.
    callers: HashMap<FunctionId, SmallVec<[FunctionId; 4]>>,
}

impl Crowded {
    pub(crate) fn has(&self, equation: FunctionId) -> bool {
        self.equations.contains(&equation)
    }

    pub(super) fn bytes(&self) -> usize {
        self.equations.allocation_size() + 2 * self.callers.allocation_size()
    }

    /// Takes note of an equation that has just been written.
    pub(super) fn add(&mut self, system: &System, equation: FunctionId, is_crowded: bool) {
        if !self.equations.is_empty() {
            self.list_calls(system, equation);
        } else if is_crowded {
            indices(system.len()).for_each(|written| self.list_calls(system, written));
        } else {
            return;
        }
        if is_crowded || system.body(equation).callees().any(|callee| self.has(callee)) {
            let mut waiting = vec![equation];
            while let Some(next) = waiting.pop() {
                if self.equations.insert(next) {
                    waiting.extend(self.callers.remove(&next).unwrap_or_default());
                }
            }
        }
    }

    fn list_calls(&mut self, system: &System, caller: FunctionId) {
        system.body(caller).callees().for_each(|callee| self.callers.entry(callee).or_default().push(caller));
    }
}
