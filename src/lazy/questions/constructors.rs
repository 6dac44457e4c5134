//! The constructors that a parameter is taken apart as, by its equation or by any that it is passed on to.
//! Only of those can anything be needed.

use super::metered::Metered;
use super::solvers::DeepSolver;
use crate::budget::Limit;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::ConstructorId;
use crate::system::{Draft, FunctionId, GroupId, Lists, Op, components};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;
use std::rc::Rc;

define_index_type! {
    struct NodeId = u32;
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Param {
    pub(super) equation: FunctionId,
    pub(super) position: usize,
}

/// A chain of wrappers shares one list.
#[derive(Clone, Default)]
pub(super) struct Found {
    pub(super) constructors: Option<Rc<[ConstructorId]>>,
    /// Why there may be more.
    pub(super) limit: Option<Limit>,
}

impl Found {
    pub(super) fn as_slice(&self) -> &[ConstructorId] {
        self.constructors.as_deref().unwrap_or_default()
    }
}

pub(super) struct Constructors {
    /// With the round that it was found in. A later round may get past a limit.
    found: HashMap<Param, (Found, u32)>,
    listed: usize,
    free: usize,
    /// What is left for the lists that are not free.
    pool: usize,
}

impl Constructors {
    pub(super) fn new(outline: &Outline) -> Self {
        let pool = outline.caps.all_passed_constructors + outline.program.preorder.len();
        Constructors { found: HashMap::new(), listed: 0, free: outline.caps.passed_constructors, pool }
    }

    pub(super) fn bytes(&self) -> usize {
        self.found.allocation_size() + size_of::<ConstructorId>() * self.listed
    }

    /// Those that are to be asked about. With `n` wrappers around a `case` of `n` alternatives, the report
    /// itself would be quadratic, so long lists that are not the equation's own are rationed.
    pub(super) fn rationed(&mut self, param: Param, solver: &mut Metered<DeepSolver>) -> Found {
        let is_new = self.known(param, solver).is_none();
        let mut found = self.of(param, solver);
        let own = own(param, solver);
        let passed = found.as_slice().len().saturating_sub(own.as_slice().len());
        if passed > self.pool + self.free {
            found = Found { limit: Some(Limit::Size), ..own };
        } else if is_new {
            self.pool -= passed.saturating_sub(self.free);
        }
        found
    }

    /// Searches all that is new, and remembers the answer for each parameter on the way.
    pub(super) fn of(&mut self, root: Param, solver: &mut Metered<DeepSolver>) -> Found {
        if let Some(found) = self.known(root, solver) {
            return found;
        }
        let (mut params, mut ids) = (IndexVec::<NodeId, Param>::new(), HashMap::new());
        let (mut found, mut edges) = (IndexVec::<NodeId, Found>::new(), Lists::<NodeId, NodeId>::default());
        ids.insert(root, params.push(root));
        solver.account.question();
        while let Some(&param) = params.get(found.next_idx()) {
            let mut passed = SmallVec::<[Param; 8]>::new();
            found.push(self.known(param, solver).unwrap_or_else(|| {
                match passed_on(param, &mut passed, solver) {
                    Ok(()) => own(param, solver),
                    Err(limit) => Found { constructors: None, limit: Some(limit) },
                }
            }));
            edges.push(passed.into_iter().map(|next| *ids.entry(next).or_insert_with(|| params.push(next))));
        }
        for cycle in components::<GroupId, _>(&edges).iter() {
            let near = cycle.iter().flat_map(|member| edges.get(*member).iter().chain([member]));
            let all = self.union(near.map(|&it| &found[it]), solver);
            for &member in cycle {
                found[member] = all.clone();
                self.found.insert(params[member], (all.clone(), solver.account.round));
            }
        }
        found[NodeId::new(0)].clone()
    }

    fn known(&self, param: Param, solver: &Metered<DeepSolver>) -> Option<Found> {
        let (found, round) = self.found.get(&param)?;
        (found.limit != Some(Limit::Steps) || *round == solver.account.round).then(|| found.clone())
    }

    fn union<'a>(
        &mut self,
        parts: impl Iterator<Item = &'a Found>,
        solver: &mut Metered<DeepSolver>,
    ) -> Found {
        let (mut all, mut more) = (Found::default(), Vec::new());
        for part in parts {
            all.limit = all.limit.or(part.limit);
            match (&all.constructors, &part.constructors) {
                (None, list) => all.constructors = list.clone(),
                (Some(first), Some(list)) if !Rc::ptr_eq(first, list) => {
                    let sweeps = &mut solver.account.sweeps;
                    let bytes = self.bytes() + size_of_val(&more[..]);
                    match sweeps
                        .spend(4 * (first.len() + list.len()) as u64)
                        .and_then(|()| sweeps.check_room(bytes))
                    {
                        Ok(()) => more.extend_from_slice(list),
                        Err(limit) => all.limit = Some(limit),
                    }
                }
                _ => {}
            }
        }
        if more.iter().any(|it| all.as_slice().binary_search(it).is_err()) {
            more.extend_from_slice(all.as_slice());
            all.constructors = sorted(more);
            self.listed += all.as_slice().len();
        }
        all
    }
}

/// Has the equation written, on the question's steps, and lists the callees' parameters that this one goes to.
fn passed_on(
    param: Param,
    passed: &mut SmallVec<[Param; 8]>,
    solver: &mut Metered<DeepSolver>,
) -> Result<(), Limit> {
    let specialiser = &mut solver.solver.specialiser;
    specialiser.write_once(param.equation, &mut solver.account.questions)?;
    let body = specialiser.system.body(param.equation);
    solver.account.sweeps.spend(64 + body.size)?;
    for (op, operands) in body.gates() {
        // An equation with no key has nothing in it that takes data apart.
        if let Op::Call(equation) = op
            && specialiser.keys.get(equation).is_some()
        {
            let positions = (0..operands.len()).filter(|&it| operands[it] == Draft::param(param.position));
            passed.extend(positions.map(|position| Param { equation, position }));
        }
    }
    Ok(())
}

fn own(param: Param, solver: &Metered<DeepSolver>) -> Found {
    let tests = solver.solver.specialiser.tests(param.equation);
    let tests = &tests[tests.partition_point(|it| it.param < param.position)..];
    let constructors = tests.iter().take_while(|it| it.param == param.position).map(|it| it.constructor);
    Found { constructors: sorted(constructors.collect()), limit: None }
}

fn sorted(mut constructors: Vec<ConstructorId>) -> Option<Rc<[ConstructorId]>> {
    constructors.sort_unstable();
    constructors.dedup();
    (!constructors.is_empty()).then(|| constructors.into())
}
