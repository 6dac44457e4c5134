//! Verdicts, by the program's own binders.

use super::flow::propagator::Fixpoint;
use super::options::{Demand, Options};
use super::questions::verdicts::{CallVerdict, Details, Inside, Verdicts};
use super::terms::outline::{LiftedId, Outline};
use super::terms::paths::distinct;
use super::terms::program::{Origin, Program};
use crate::budget::{Answer, Limit};
use crate::handle::{Binder, BinderId, Stamp};
use crate::solver::Strictness;
use index_vec::{IndexVec, index_vec};
use std::iter::repeat_n;

/// The verdict on a top-level definition or a local function. It holds for calls that supply all
/// the parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FunctionVerdict {
    binder: Binder,
    within: Option<Binder>,
    params: Vec<Binder>,
    strictness: Answer<Strictness>,
    joint: Vec<Vec<usize>>,
    inside: Vec<Inside>,
    saturated: Option<Box<Saturated>>,
}

/// The verdict on a call that also supplies the arguments that a definition is short of, as
/// `sum = foldl add 0` is of a list.
///
/// A back end may build a worker of this arity. That repeats, at each call, the work that the definition
/// does before it takes those arguments, so whether it pays is the back end's to judge.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Saturated {
    params: Vec<String>,
    strictness: Answer<Strictness>,
    inside: Vec<Inside>,
}

impl Saturated {
    /// The names of the function's own parameters, and then those of the missing ones, told apart as `x` and `x'2`.
    pub fn params(&self) -> &[String] {
        &self.params
    }

    /// As [`FunctionVerdict::strictness`], for all of those.
    pub fn strictness(&self) -> &Answer<Strictness> {
        &self.strictness
    }

    /// As [`FunctionVerdict::inside`].
    pub fn inside(&self) -> &[Inside] {
        &self.inside
    }
}

impl FunctionVerdict {
    /// The function's own binder.
    pub fn binder(&self) -> Binder {
        self.binder
    }

    /// The nearest function around it, or `None` at the top level.
    pub fn within(&self) -> Option<Binder> {
        self.within
    }

    /// The parameters of the lambdas that its right-hand side starts with.
    pub fn params(&self) -> &[Binder] {
        &self.params
    }

    /// Which of them it is strict in, whether it never returns, and whether that is exact.
    pub fn strictness(&self) -> &Answer<Strictness> {
        &self.strictness
    }

    /// The minimal sets of two or more parameters, by position, of which it needs at least one.
    /// Empty unless [`Options::joint`](super::Options::joint) asked for them.
    pub fn joint(&self) -> impl ExactSizeIterator<Item = Vec<usize>> {
        self.joint.iter().cloned()
    }

    /// What it needs of the insides of its arguments: an entry for each parameter and constructor of
    /// which anything is needed.
    pub fn inside(&self) -> &[Inside] {
        &self.inside
    }

    /// If the definition is short of arguments, a call with just its own is a value, and needs nothing. This
    /// is then the verdict on a call with all of them.
    pub fn saturated(&self) -> Option<&Saturated> {
        self.saturated.as_deref()
    }

    /// Whether the verdict is all that the analysis can find at this depth. If not, [`limit`](Self::limit)
    /// says what stopped it. A larger budget may then find more, unless that is [`Limit::Size`].
    pub fn is_exact(&self) -> bool {
        self.strictness.is_exact()
    }

    /// Why the verdict is inexact, if it is.
    pub fn limit(&self) -> Option<Limit> {
        self.strictness.limit
    }
}

/// The verdict on a `let` or `letrec` binding that is not a function, or on an [argument](Report::arguments).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BindingVerdict {
    binder: Binder,
    within: Binder,
    /// The value of the `let`'s body when the variable is 0.
    body: Answer,
    is_tail: bool,
}

impl BindingVerdict {
    /// The variable.
    pub fn binder(&self) -> Binder {
        self.binder
    }

    /// The nearest function around it.
    pub fn within(&self) -> Binder {
        self.within
    }

    /// Whether it may be evaluated before the `let`'s body, or before the call.
    pub fn is_strict(&self) -> bool {
        !self.body.value
    }

    /// Whether it is strict, but should be left lazy all the same. It may be entered by a jump,
    /// and may end by jumping back to its own `let` or call. So evaluating it early could turn a
    /// loop into a recursion, as it would the second argument of `seq m (count m ys)`.
    pub fn is_tail(&self) -> bool {
        self.is_tail
    }

    /// As [`FunctionVerdict::is_exact`]. A strict verdict always is exact.
    pub fn is_exact(&self) -> bool {
        self.body.is_exact()
    }

    /// Why the verdict is inexact, if it is.
    pub fn limit(&self) -> Option<Limit> {
        self.body.limit
    }
}

/// What [`analyze`](super::analyze) found.
#[derive(Clone, Debug)]
pub struct Report {
    stamp: Stamp,
    entries: IndexVec<BinderId, Entry>,
    is_unused: IndexVec<BinderId, bool>,
    functions: Vec<FunctionVerdict>,
    /// The `let`s, and then the arguments.
    bindings: Vec<BindingVerdict>,
    lets: usize,
    result: Option<Demand>,
    steps: u64,
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Param {
        is_strict: bool,
    },
    /// Its position in `functions`.
    Function(u32),
    Binding(u32),
}

impl Report {
    /// Whether a variable may be evaluated early: a function's parameter before a call that supplies
    /// them all, a `let` before its body, an argument before its [call](super::ProgramBuilder::call), or
    /// a parameter of a lambda that is applied on the spot. For any other binder it is `false`.
    pub fn is_strict(&self, binder: Binder) -> bool {
        match self.entry(binder) {
            Some(Entry::Param { is_strict }) => is_strict,
            _ => self.binding(binder).is_some_and(BindingVerdict::is_strict),
        }
    }

    /// Whether no run ever evaluates a parameter, a `let` or an argument of a [call](super::ProgramBuilder::call),
    /// because it reaches only other unused ones. A function that never returns is strict in such a parameter too.
    pub fn is_unused(&self, binder: Binder) -> bool {
        binder.stamp == self.stamp && self.is_unused[binder.id]
    }

    /// The verdict on a function, if the binder is one.
    pub fn function(&self, binder: Binder) -> Option<&FunctionVerdict> {
        let Entry::Function(position) = self.entry(binder)? else { return None };
        self.functions.get(position as usize)
    }

    /// The verdict on any other `let`, or on an argument of a [call](super::ProgramBuilder::call).
    pub fn binding(&self, binder: Binder) -> Option<&BindingVerdict> {
        let Entry::Binding(position) = self.entry(binder)? else { return None };
        self.bindings.get(position as usize)
    }

    /// Each top-level definition, followed by the local functions in it.
    pub fn functions(&self) -> &[FunctionVerdict] {
        &self.functions
    }

    /// The other `let` and `letrec` bindings, definition by definition.
    pub fn bindings(&self) -> &[BindingVerdict] {
        &self.bindings[..self.lets]
    }

    /// The arguments of the builder's [`call`](super::ProgramBuilder::call)s, definition by definition. Of Core
    /// text, those that are more than a name or a number, if [`Options::arguments`] asked for them.
    pub fn arguments(&self) -> &[BindingVerdict] {
        &self.bindings[self.lets..]
    }

    /// The [demand on their results](Options::result) for which the verdicts on functions hold.
    pub fn result(&self) -> Option<&Demand> {
        self.result.as_ref()
    }

    /// The steps that the analysis spent.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    fn entry(&self, binder: Binder) -> Option<Entry> {
        if binder.stamp == self.stamp { Some(self.entries[binder.id]) } else { None }
    }

    pub(super) fn mark_unused(&mut self, program: &Program, is_live: &Fixpoint<bool>) {
        self.is_unused = index_vec![false; program.variables.len()];
        let params = self.functions.iter().flat_map(|function| &function.params);
        for binder in params.chain(self.bindings[..self.lets].iter().map(|it| &it.binder)) {
            self.is_unused[binder.id] = !is_live.variables[binder.id];
        }
        for &term in if self.arguments().is_empty() { &[][..] } else { &program.preorder } {
            program.argument(term).inspect(|&binder| self.is_unused[binder] = !is_live.terms[term]);
        }
    }

    pub(super) fn mark_tail(&mut self, binder: BinderId) {
        if let Entry::Binding(position) = self.entries[binder] {
            self.bindings[position as usize].is_tail = true;
        }
    }

    pub(super) fn of(outline: &Outline, verdicts: Verdicts, options: &Options, steps: u64) -> Self {
        let (program, Verdicts { mut calls, variables, .. }) = (outline.program, verdicts);
        let mut entries: IndexVec<BinderId, Entry> =
            variables.iter().map(|body| Entry::Param { is_strict: !body.value }).collect();
        let (mut functions, mut bindings, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        let place = |binder: Binder| (program.line(binder), binder);
        for definition in outline.definitions().filter(|&definition| outline.is_reported(definition)) {
            let (first_local, first_binding, first_argument) =
                (functions.len() + 1, bindings.len(), arguments.len());
            for &binder in outline.binders.get(definition) {
                let (variable, body) = (&program.variables[binder], variables[binder]);
                let list = match (outline.lifted_as[binder], &variable.origin) {
                    (Some(function), _) if outline.lifted[function].is_function() => {
                        functions.push(function_verdict(outline, function, &mut calls[function]));
                        continue;
                    }
                    (_, Origin::Bound) if variable.rhs.is_some() => &mut bindings,
                    (_, Origin::Argument) => &mut arguments,
                    _ => continue,
                };
                let within = program.handle(outline.lifted[outline.owners[binder]].scope());
                list.push(BindingVerdict { binder: program.handle(binder), within, body, is_tail: false });
            }
            functions[first_local..].sort_by_key(|verdict| place(verdict.binder));
            bindings[first_binding..].sort_by_key(|verdict| place(verdict.binder));
            arguments[first_argument..]
                .sort_by_key(|it| (program.line(it.binder), program.column(it.binder), it.binder));
        }
        let lets = bindings.len();
        bindings.append(&mut arguments);
        for (verdict, position) in functions.iter().zip(0..) {
            entries[verdict.binder.id] = Entry::Function(position);
            for (param, is_strict) in verdict.params.iter().zip(verdict.strictness.value.params()) {
                entries[param.id] = Entry::Param { is_strict };
            }
        }
        for (verdict, position) in bindings.iter().zip(0..) {
            entries[verdict.binder.id] = Entry::Binding(position);
        }
        Report {
            stamp: program.stamp,
            entries,
            is_unused: IndexVec::new(),
            functions,
            bindings,
            lets,
            result: options.result.clone(),
            steps,
        }
    }
}

fn function_verdict(outline: &Outline, function: LiftedId, call: &mut CallVerdict) -> FunctionVerdict {
    let (program, lifted) = (outline.program, &outline.lifted[function]);
    let value = Strictness::new(call.params.iter().map(|answer| !answer.value), !call.returns.value);
    let Details { mut joint, inside, joint_limit, inside_limit } =
        if call.returns.value { std::mem::take(&mut call.details) } else { Details::default() };
    let limit = call.returns.limit.or_else(|| call.params.iter().find_map(|answer| answer.limit));
    // The sets of an earlier pass may have been overtaken.
    joint.retain(|set| !set.iter().any(|&param| value.is_strict(param)));
    let mut inside: Vec<_> = inside.into_values().collect();
    inside.sort_by_key(|it| (it.inside.param, it.inside.id));
    let mut verdict = FunctionVerdict {
        binder: program.handle(lifted.binder),
        within: lifted.within.map(|within| program.handle(within)),
        params: outline.params(function).iter().map(|&param| program.handle(param)).collect(),
        strictness: Answer { value, limit: limit.or(joint_limit).or(inside_limit) },
        joint,
        inside: inside.into_iter().map(|it| it.inside).collect(),
        saturated: None,
    };
    if lifted.is_eta_expanded() {
        let lazy = Answer::exact(Strictness::new(repeat_n(false, lifted.written), false));
        verdict.saturated = Some(Box::new(Saturated {
            params: distinct(&outline.param_names(function)).into_iter().map(String::from).collect(),
            strictness: std::mem::replace(&mut verdict.strictness, lazy),
            inside: std::mem::take(&mut verdict.inside),
        }));
    }
    verdict
}
