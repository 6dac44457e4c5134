//! The verdicts on all the `let`s of a definition, in one pass.
//!
//! A bone *needs* a `let` variable if it is 0 when that variable alone is. Asking the solver once per
//! variable would be quadratic in a chain of `let`s, so each bone gets the set of all that it needs:
//! a meet needs what any operand does, a join what all do, and a call follows the callee's formula.

use super::cut_sets::{EMPTY, Set, Store};
use super::equations::Abstraction;
use super::skeleton::{Bone, BoneId, ONE, ZERO};
use crate::bits::{Frontier, Side, point};
use crate::system::FunctionId;
use crate::{Answer, Form, Limit, Result, Solver};
use std::ops::Range;

/// A longer formula is too slow to follow at every call, and gives way to the callee's strictness.
const MAX_FORMULA: usize = 1024;

#[derive(Clone, Copy)]
pub(super) struct Need {
    /// `None` if the bone is 0 whatever the variables are.
    set: Option<Set>,
    limit: Option<Limit>,
}

/// Each callee's formula, found when it is first called.
pub(super) struct Formulas(Vec<Option<Answer<Frontier>>>);

impl Formulas {
    pub(super) fn new(it: &Abstraction) -> Self {
        Formulas(vec![None; it.system.len()])
    }

    fn get(&mut self, f: FunctionId, it: &Abstraction, solver: &mut Solver) -> Result<&Answer<Frontier>> {
        let entry = &mut self.0[f.index()];
        if let Some(known) = entry {
            return Ok(known);
        }
        let function = it.system.handle(f);
        let Answer { value, mut limit } = solver.solve(function, Form::Shortest)?;
        let mut value = value.frontier;
        if value.sets.len() > MAX_FORMULA {
            (value, limit) = (solver.strictness(function)?.value.frontier(), Some(Limit::Size));
        }
        Ok(entry.insert(Answer { value, limit }))
    }
}

pub(super) struct Needs {
    store: Store,
    first: usize,
    /// Per bone from `first` on: what it needs and, if it is a cut, its number.
    bones: Vec<(Need, usize)>,
}

impl Needs {
    /// Goes through the bones of one top-level definition.
    pub(super) fn of(
        it: &Abstraction,
        range: Range<usize>,
        formulas: &mut Formulas,
        solver: &mut Solver,
    ) -> Result<Self> {
        let bones = &it.skeleton.bones[range.clone()];
        let store = Store::new(bones.iter().filter(|bone| matches!(bone, Bone::Cut(_))).count());
        let mut needs = Needs { store, first: range.start, bones: Vec::with_capacity(bones.len()) };
        let (mut cuts, mut inputs) = (0, Vec::new());
        for (bone, id) in bones.iter().zip(range.start as BoneId..) {
            inputs.clear();
            let mut need = if let Some((callee, args)) = it.call(id) {
                inputs.extend(args.map(|arg| needs.need(arg)));
                needs.follow(formulas.get(callee, it, solver)?, &inputs)
            } else {
                inputs.extend(
                    it.skeleton
                        .operands
                        .get(super::Row::from_raw(id))
                        .iter()
                        .map(|&operand| needs.need(operand)),
                );
                needs.gate(inputs.iter().copied(), !matches!(bone, Bone::Join))
            };
            let number = cuts;
            if let Bone::Cut(_) = bone {
                need.set = need.set.map(|set| needs.store.insert(set, number));
                cuts += 1;
            }
            needs.bones.push((need, number));
        }
        Ok(needs)
    }

    /// The value of `body` with the variable `cut` at 0, or with none at 0.
    pub(super) fn value(&self, body: BoneId, cut: Option<BoneId>) -> Answer {
        let Need { set, limit } = self.need(body);
        let number = cut.map(|cut| self.bones[cut as usize - self.first].1);
        let value = set.is_some_and(|set| number.is_none_or(|number| !self.store.contains(set, number)));
        Answer { value, limit: limit.filter(|_| value) }
    }

    fn need(&self, bone: BoneId) -> Need {
        match bone {
            ZERO => Need { set: None, limit: None },
            ONE => Need { set: Some(EMPTY), limit: None },
            _ => self.bones[bone as usize - self.first].0,
        }
    }

    fn gate(&mut self, operands: impl Iterator<Item = Need>, meet: bool) -> Need {
        operands.fold(self.need(if meet { ONE } else { ZERO }), |a, b| {
            let set = match (a.set, b.set) {
                (Some(a), Some(b)) => Some(self.store.combine(a, b, meet)),
                (a, b) => a.or(b).filter(|_| !meet),
            };
            Need { set, limit: a.limit.or(b.limit) }
        })
    }

    fn follow(&mut self, formula: &Answer<Frontier>, args: &[Need]) -> Need {
        let is_cnf = formula.value.side == Side::Zeros;
        let mut need = Need { limit: formula.limit, ..self.need(if is_cnf { ONE } else { ZERO }) };
        for set in formula.value.sets.iter() {
            let inner = self.gate(point::ones(set).map(|param| args[param]), !is_cnf);
            need = self.gate([need, inner].into_iter(), is_cnf);
        }
        need
    }
}
