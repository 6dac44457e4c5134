//! The paper's section 4: evaluate outside-in, and answer 0 to a call that is in the list of those in
//! progress. Nothing is remembered, because the cache of section 5 gives wrong answers.

use super::run::Rival;
use crate::equations::{Equations, Point};

struct Pending<'e> {
    system: &'e Equations,
    /// Per function.
    lists: Vec<Vec<Point>>,
    evaluations: u64,
}

pub(super) fn start(system: &Equations) -> impl Rival {
    Pending { system, lists: vec![Vec::new(); system.all.len()], evaluations: 0 }
}

impl Rival for Pending<'_> {
    fn value(&mut self, f: usize, at: Point) -> bool {
        if self.lists[f].contains(&at) {
            return false;
        }
        self.evaluations += 1;
        self.lists[f].push(at);
        let value = self.system.all[f].eval(at, |callee, at| self.value(callee, at));
        self.lists[f].pop();
        value
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }
}
