//! Verdicts, by the program's own binders.

use super::questions::verdicts::{Inside, Verdicts};
use super::terms::outline::{LiftedId, Outline};
use super::terms::program::Origin;
use crate::budget::{Answer, Limit};
use crate::handle::{Binder, BinderId, Stamp};
use crate::solver::Strictness;
use index_vec::{IndexVec, index_vec};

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

/// The verdict on a `let` or `letrec` binding that is not a function, or on an argument of a
/// [call](super::ProgramBuilder::call).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BindingVerdict {
    binder: Binder,
    within: Binder,
    /// The value of the `let`'s body when the variable is 0.
    body: Answer,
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
    functions: Vec<FunctionVerdict>,
    /// The `let`s, and then the arguments.
    bindings: Vec<BindingVerdict>,
    lets: usize,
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

    /// The steps that the analysis spent.
    pub fn steps(&self) -> u64 {
        self.steps
    }

    fn entry(&self, binder: Binder) -> Option<Entry> {
        if binder.stamp == self.stamp { Some(self.entries[binder.id]) } else { None }
    }

    pub(super) fn of(outline: &Outline, mut verdicts: Verdicts, steps: u64) -> Self {
        let program = outline.program;
        let mut entries = index_vec![Entry::Param { is_strict: false }; program.variables.len()];
        let (mut functions, mut bindings, mut arguments) = (Vec::new(), Vec::new(), Vec::new());
        let place = |binder: Binder| (program.line(binder), binder);
        for definition in outline.definitions().filter(|&definition| outline.is_reported(definition)) {
            let (first_local, first_binding) = (functions.len() + 1, bindings.len());
            for &binder in outline.binders.get(definition) {
                let (variable, body) = (&program.variables[binder], verdicts.answers[binder]);
                match outline.lifted_as[binder] {
                    Some(function) if outline.lifted[function].is_function() => {
                        functions.push(function_verdict(outline, function, &mut verdicts));
                    }
                    _ if variable.rhs.is_none() => entries[binder] = Entry::Param { is_strict: !body.value },
                    _ => {
                        let within = program.handle(outline.lifted[outline.owners[binder]].scope());
                        let list =
                            if variable.origin == Origin::Bound { &mut bindings } else { &mut arguments };
                        list.push(BindingVerdict { binder: program.handle(binder), within, body });
                    }
                }
            }
            functions[first_local..].sort_by_key(|verdict| place(verdict.binder));
            bindings[first_binding..].sort_by_key(|verdict| place(verdict.binder));
        }
        let lets = bindings.len();
        bindings.append(&mut arguments);
        for (verdict, position) in functions.iter().zip(0..) {
            entries[verdict.binder.id] = Entry::Function(position);
        }
        for (verdict, position) in bindings.iter().zip(0..) {
            entries[verdict.binder.id] = Entry::Binding(position);
        }
        Report { stamp: program.stamp, entries, functions, bindings, lets, steps }
    }
}

fn function_verdict(outline: &Outline, function: LiftedId, verdicts: &mut Verdicts) -> FunctionVerdict {
    let (program, lifted) = (outline.program, &outline.lifted[function]);
    let params = outline.params(function);
    let answers = || params.iter().map(|&param| verdicts.answers[param]);
    let returns = verdicts.answers[lifted.binder];
    let value = Strictness::new(answers().map(|answer| !answer.value), !returns.value);
    let mut limit = returns.limit.or_else(|| answers().find_map(|answer| answer.limit));
    let (mut joint, mut inside) = (Vec::new(), Vec::new());
    if returns.value
        && let Some(details) = verdicts.details.remove(&function)
    {
        limit = limit.or(details.joint_limit).or(details.inside_limit);
        (joint, inside) = (details.joint, details.inside);
        // The sets of an earlier pass may have been overtaken.
        joint.retain(|set| !set.iter().any(|&param| value.is_strict(param)));
        inside.sort_by_key(|inside| inside.param);
    }
    FunctionVerdict {
        binder: program.handle(lifted.binder),
        within: lifted.within.map(|within| program.handle(within)),
        params: params.iter().map(|&param| program.handle(param)).collect(),
        strictness: Answer { value, limit: if lifted.has_verdict() { limit } else { None } },
        joint,
        inside,
    }
}
