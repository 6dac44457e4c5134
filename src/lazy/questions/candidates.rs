//! The constructors that are worth asking about, for one parameter of an equation.
//!
//! [`flow::constructors`](crate::lazy::flow::constructors) finds them wherever a parameter goes to named
//! functions. Only the equations know where it goes through a closure or a dictionary, as in
//! `total xs = foldl add 0 xs` if `foldl` is defined by `foldr`. So a short walk follows the parameter
//! through the equations too. The walk writes each equation that it meets, and remembers nothing, so its
//! result does not depend on which questions were asked before.

use super::solvers::DeepSolver;
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::abstraction::notes::Tested;
use crate::lazy::abstraction::shapes::{Code, Token};
use crate::lazy::abstraction::specialiser::Specialiser;
use crate::lazy::flow::constructors::TestedConstructors;
use crate::lazy::terms::program::ConstructorId;
use crate::system::{Draft, FunctionId, Op};
use smallvec::{SmallVec, smallvec};

const TICKS_PER_VISIT: u64 = 64;

/// The most equations that [`may_be_inspected`] looks at. This affects only speed.
const GLANCE: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Param {
    pub(super) equation: FunctionId,
    pub(super) position: usize,
}

#[derive(Default)]
pub(super) struct Candidates {
    /// These are sorted. Some may have no fields.
    pub(super) constructors: SmallVec<[ConstructorId; 8]>,
    /// Why there may be more.
    pub(super) limit: Option<Limit>,
}

impl Candidates {
    pub(super) fn of(root: Param, solver: &mut DeepSolver) -> Self {
        let mut candidates = Candidates::default();
        candidates.limit = candidates.walk(root, solver).err();
        candidates
    }

    /// Goes depth first up to a constructor with fields, since any path is likely to end in one, and then
    /// breadth first. The first test shows the parameter's type, and the walk ends soon after it.
    fn walk(&mut self, root: Param, solver: &mut DeepSolver) -> Result<(), Limit> {
        let (specialiser, meter) = (&mut solver.specialiser, solver.account.question());
        let (program, caps) = (specialiser.outline.program, &specialiser.outline.caps);
        let mut params: SmallVec<[Param; 24]> = smallvec![root];
        let (mut next, mut most) = (0, caps.searched_params);
        while next < most
            && let Some(&param) = params.get(next)
        {
            specialiser.write_once(param.equation, meter)?;
            let size = specialiser.system.body(param.equation).size + tests(param, specialiser).len() as u64;
            meter.spend(TICKS_PER_VISIT + size)?;
            let had_test = !self.constructors.is_empty();
            self.add(param, param == root, specialiser, &mut solver.tested)?;
            if !had_test && !self.constructors.is_empty() {
                most = next + caps.searched_after_test;
            }
            next += 1;
            let has_fields = self.constructors.iter().any(|&it| program.constructors[it].arity > 0);
            let mut place = if has_fields { params.len() } else { next };
            // A summarised call is dear to write, and tests for the same constructors as the call beside it.
            let is_plain =
                |it: &Param| specialiser.contexts.get(it.equation).is_some_and(|it| !it.is_summarised);
            for passed in passed_on(param, specialiser).filter(is_plain) {
                if place < most && !params.contains(&passed) {
                    params.insert(place, passed);
                    place += 1;
                }
            }
            params.truncate(most);
        }
        Ok(())
    }

    /// Adds what one equation's parameter is tested for. The walk pays from the ration for what a callee adds.
    fn add(
        &mut self,
        param: Param,
        is_root: bool,
        specialiser: &Specialiser,
        flow: &mut TestedConstructors,
    ) -> Result<(), Limit> {
        let set = variable(param, specialiser).map(|it| &flow.variables[it]);
        let tested = tests(param, specialiser).iter().filter_map(|it| it.constructor);
        let all = set.iter().flat_map(|set| &set.members).copied().chain(tested);
        let mut new: SmallVec<[_; 8]> =
            all.filter(|it| self.constructors.binary_search(it).is_err()).collect();
        new.sort_unstable();
        new.dedup();
        let with_fields = new.iter().filter(|&&it| specialiser.outline.program.constructors[it].arity > 0);
        if !is_root && !flow.ration.admits(with_fields.count()) {
            return Err(Limit::Size);
        }
        self.constructors.extend(new);
        self.constructors.sort_unstable();
        if set.is_some_and(|set| set.is_truncated) { Err(Limit::Size) } else { Ok(()) }
    }
}

/// Whether an equation that is written so far may inspect a parameter. This only spares work.
///
/// If a call has been found to return, the equations of that derivation are all written. If none of them
/// inspects the parameter, nothing inside it is needed, so there is nothing to ask.
pub(super) fn may_be_inspected(root: Param, specialiser: &Specialiser) -> bool {
    let (mut params, mut next): (SmallVec<[Param; 16]>, _) = (smallvec![root], 0);
    while let Some(&param) = params.get(next) {
        if !tests(param, specialiser).is_empty() {
            return true;
        }
        for passed in passed_on(param, specialiser) {
            if params.len() >= GLANCE {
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

/// The function's parameter that an equation's parameter stands for, if the arguments up to it are leaves.
fn variable(param: Param, specialiser: &Specialiser) -> Option<BinderId> {
    let tokens = specialiser.contexts.get(param.equation)?.tokens;
    let Some(&Token::Callee(Code::Function(function))) =
        tokens.iter().rfind(|it| matches!(it, Token::Callee(_)))
    else {
        return None;
    };
    let is_argument = tokens.get(..=param.position)?.iter().all(|&it| it == Token::Leaf);
    specialiser.outline.params(function).get(param.position).copied().filter(|_| is_argument)
}

/// The parameters of callees that a parameter is passed to. An equation of depth 0 inspects nothing.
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

/// The places where a written equation inspects a parameter itself.
fn tests<'a>(param: Param, specialiser: &'a Specialiser) -> &'a [Tested] {
    let all = specialiser.tests(param.equation);
    &all[all.partition_point(|it| it.param < param.position)
        ..all.partition_point(|it| it.param <= param.position)]
}
