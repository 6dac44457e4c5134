//! The paper's section 2: each table is made from the last one, a point at a time.

use super::run::{Failure, MEMORY_CAP, Rival};
use crate::equations::{Equations, Point};

struct Tables {
    tables: Vec<Vec<bool>>,
    evaluations: u64,
}

pub(super) fn solve(system: &Equations) -> Result<impl Rival, Failure> {
    let bytes: f64 = system.all.iter().map(|equation| (equation.arity as f64).exp2()).sum();
    if bytes > MEMORY_CAP as f64 {
        return Err(Failure::OutOfMemory);
    }
    let mut tables: Vec<_> = system.all.iter().map(|equation| vec![false; 1 << equation.arity]).collect();
    let (mut next, mut evaluations) = (Vec::new(), 0);
    system.iterate(|f| {
        next.clone_from(&tables[f]);
        // The iterates ascend, so a 1 needs no second look.
        for (at, value) in next.iter_mut().enumerate().filter(|(_, value)| !**value) {
            evaluations += 1;
            *value = system.all[f].eval(at as Point, |callee, at| tables[callee][at as usize]);
        }
        let changed = next != tables[f];
        tables[f].copy_from_slice(&next);
        Ok::<_, Failure>(changed)
    })?;
    Ok(Tables { tables, evaluations })
}

impl Rival for Tables {
    fn value(&mut self, f: usize, at: Point) -> bool {
        self.tables[f][at as usize]
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }
}
