//! The constructors that a parameter is taken apart as, by its equation or by any that it is passed on to.
//! Only of those can anything be needed.

use super::solvers::DeepSolver;
use crate::budget::Limit;
use crate::lazy::abstraction::notes::Tested;
use crate::lazy::abstraction::specialiser::Specialiser;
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
    pub(super) with_fields: usize,
    /// Why there may be more.
    pub(super) limit: Option<Limit>,
    /// Whether the search stopped short of some callee.
    is_partial: bool,
}

impl Found {
    fn of(constructors: impl IntoIterator<Item = ConstructorId>, solver: &DeepSolver) -> Self {
        let mut constructors = SmallVec::<[ConstructorId; 16]>::from_iter(constructors);
        constructors.sort_unstable();
        constructors.dedup();
        let program = solver.specialiser.outline.program;
        let with_fields = constructors.iter().filter(|&&it| program.constructors[it].arity > 0).count();
        Found {
            constructors: (!constructors.is_empty()).then(|| constructors[..].into()),
            with_fields,
            ..Found::default()
        }
    }

    pub(super) fn as_slice(&self) -> &[ConstructorId] {
        self.constructors.as_deref().unwrap_or_default()
    }
}

/// How far one search has got. The equations on a call's way to its 1 are written, and nearly always hold
/// the tests. It is dear to write all the others only to find none, as for a number or an enumeration.
#[derive(Default)]
struct Progress {
    written: usize,
    has_fields: bool,
}

impl Progress {
    /// Whether to go on to a parameter. If so, that is counted. One that `is_only`, with no other left to
    /// search, is the next in a chain of wrappers, and those may be as long as they like.
    fn admits(&mut self, param: Param, visited: usize, is_only: bool, specialiser: &Specialiser) -> bool {
        let caps = &specialiser.outline.caps;
        let is_written = specialiser.system.is_written(param.equation);
        let most = if is_written { caps.searched_written_params } else { caps.searched_params };
        if self.has_fields && visited >= most {
            return false;
        }
        if !is_only && !is_written {
            if self.written >= caps.searched_equations {
                return false;
            }
            self.written += 1;
        }
        true
    }
}

pub(super) struct Constructors {
    /// With the round that it was found in. A later round may get past a limit, or have more written.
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
    pub(super) fn rationed(&mut self, param: Param, solver: &mut DeepSolver) -> Found {
        let is_new = self.known(param, solver).is_none();
        let mut found = self.of(param, solver);
        if found.with_fields <= self.free {
            return found;
        }
        let own = own(param, solver);
        let passed = found.with_fields.saturating_sub(own.with_fields);
        if passed > self.pool + self.free {
            found = Found { limit: Some(Limit::Size), ..own };
        } else if is_new {
            self.pool -= passed.saturating_sub(self.free);
        }
        found
    }

    /// Searches nearest first, for as far as [`Progress`] allows. It remembers the answer for each
    /// parameter on the way that it has seen all of, so a chain of wrappers is searched once.
    pub(super) fn of(&mut self, root: Param, solver: &mut DeepSolver) -> Found {
        if let Some(found) = self.known(root, solver) {
            return found;
        }
        // Nearly every search is this short.
        const USUAL: usize = 24;
        let (mut params, mut ids) =
            (IndexVec::<NodeId, Param>::with_capacity(USUAL), HashMap::with_capacity(USUAL));
        let (mut found, mut edges) =
            (IndexVec::<NodeId, Found>::with_capacity(USUAL), Lists::<NodeId, NodeId>::with_capacity(USUAL));
        ids.insert(root, params.push(root));
        solver.account.question();
        let mut progress = Progress::default();
        while let Some(&param) = params.get(found.next_idx()) {
            let mut passed = SmallVec::<[Param; 8]>::new();
            let is_only = found.len() + 1 == params.len();
            if !progress.admits(param, found.len(), is_only, &solver.specialiser) {
                found.push(Found { is_partial: true, ..self.known(param, solver).unwrap_or_default() });
                edges.push([]);
                continue;
            }
            found.push(self.known(param, solver).unwrap_or_else(|| match open(param, solver) {
                Ok(()) => {
                    let (specialiser, own) = (&solver.specialiser, own(param, solver));
                    // A summarised call is dear to write, and seldom adds to the one beside it.
                    let is_summarised =
                        |it: &Param| specialiser.contexts.get(it.equation).is_some_and(|it| it.is_summarised);
                    let is_first = !progress.has_fields && own.with_fields == 0;
                    passed.extend(passed_on(param, specialiser).filter(|it| is_first || !is_summarised(it)));
                    own
                }
                Err(limit) => Found { limit: Some(limit), ..Found::default() },
            }));
            progress.has_fields |= found.last().is_some_and(|it| it.with_fields > 0);
            edges.push(passed.into_iter().map(|next| *ids.entry(next).or_insert_with(|| params.push(next))));
        }
        for cycle in components::<GroupId, _>(&edges).iter() {
            let near = cycle.iter().flat_map(|member| edges.get(*member).iter().chain([member]));
            let all = self.union(near.map(|&it| &found[it]), solver);
            for &member in cycle {
                found[member] = all.clone();
                if !all.is_partial || member.index() == 0 {
                    self.found.insert(
                        params[member],
                        (Found { is_partial: false, ..all.clone() }, solver.account.round),
                    );
                }
            }
        }
        found[NodeId::new(0)].clone()
    }

    fn known(&self, param: Param, solver: &DeepSolver) -> Option<Found> {
        let (found, round) = self.found.get(&param)?;
        let is_final = found.limit != Some(Limit::Steps) && found.constructors.is_some();
        (is_final || *round == solver.account.round).then(|| found.clone())
    }

    fn union<'a>(&mut self, parts: impl Iterator<Item = &'a Found>, solver: &mut DeepSolver) -> Found {
        let (mut all, mut more) = (Found::default(), Vec::new());
        for part in parts {
            (all.limit, all.is_partial) = (all.limit.or(part.limit), all.is_partial || part.is_partial);
            match (&all.constructors, &part.constructors) {
                (None, list) => (all.constructors, all.with_fields) = (list.clone(), part.with_fields),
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
            all = Found { limit: all.limit, is_partial: all.is_partial, ..Found::of(more, solver) };
            self.listed += all.as_slice().len();
        }
        all
    }
}

/// Whether an equation that is written so far inspects a parameter, as far as a short search shows.
///
/// If a call has been found to return, those on its way are all written. If none of them inspects the
/// parameter, nothing inside that is needed, and there is no need to write the others.
pub(super) fn may_be_inspected(root: Param, specialiser: &Specialiser) -> bool {
    let most = specialiser.outline.caps.traced_params;
    let (mut params, mut next) = (SmallVec::<[Param; 16]>::from_slice(&[root]), 0);
    while let Some(&param) = params.get(next) {
        if !tests(param, specialiser).is_empty() {
            return true;
        }
        for passed in passed_on(param, specialiser) {
            if params.len() >= most {
                return true;
            }
            if specialiser.system.is_written(passed.equation) && !params.contains(&passed) {
                params.push(passed);
            }
        }
        next += 1;
    }
    false
}

/// Has the equation written, on the question's steps, and pays for a look through it.
fn open(param: Param, solver: &mut DeepSolver) -> Result<(), Limit> {
    let specialiser = &mut solver.specialiser;
    specialiser.write_once(param.equation, &mut solver.account.questions)?;
    solver.account.sweeps.spend(64 + specialiser.system.body(param.equation).size)
}

/// The callees' parameters that one goes to. An equation with no key inspects nothing.
fn passed_on(param: Param, specialiser: &Specialiser) -> impl Iterator<Item = Param> {
    let calls = specialiser.system.body(param.equation).gates().filter_map(move |(op, operands)| match op {
        Op::Call(equation) if specialiser.contexts.get(equation).is_some() => Some((equation, operands)),
        _ => None,
    });
    calls.flat_map(move |(equation, operands)| {
        let positions = (0..operands.len()).filter(move |&it| operands[it] == Draft::param(param.position));
        positions.map(move |position| Param { equation, position })
    })
}

fn tests<'a>(param: Param, specialiser: &'a Specialiser) -> &'a [Tested] {
    let all = specialiser.tests(param.equation);
    &all[all.partition_point(|it| it.param < param.position)
        ..all.partition_point(|it| it.param <= param.position)]
}

fn own(param: Param, solver: &DeepSolver) -> Found {
    let constructors = tests(param, &solver.specialiser).iter().filter_map(|it| it.constructor);
    Found::of(constructors, solver)
}
