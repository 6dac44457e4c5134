//! From a program to its interface for other modules.

use super::abstraction::flat::Flat;
use super::abstraction::shapes::{Code, Token};
use super::driver::{self, Task};
use super::options::Options;
use super::questions::account::Account;
use super::questions::solvers::{DeepSolver, FlatSolver, PointSolver};
use super::terms::aliases;
use super::terms::outline::{LiftedId, Outline};
use super::terms::paths::{declare, distinct};
use super::terms::program::Program;
use crate::bits::{Frontier, Side, point};
use crate::budget::{Answer, Limit};
use crate::error::{Error, ErrorKind, Result};
use crate::solver::Form;
use crate::system::{Draft, FunctionId, ONE, Op, Slot, System, ticked};
use hashbrown::HashSet;
use index_vec::IndexVec;
use std::iter::repeat_n;

/// What is known of one exported definition.
#[derive(Clone, Default)]
struct Export {
    /// Its fixpoint. `None` stands for the constant 1.
    formula: Option<Frontier>,
    /// The parameters that it is strict in, where an inexact formula may not show that.
    strict: Vec<usize>,
    limit: Option<Limit>,
}

/// A module's interface: each top-level definition's fixpoint, without recursion.
///
/// Importers [`assume`](super::ProgramBuilder::assume) it. It is first-order: it says whether a call may
/// return, given which of its arguments may. To see through a module's functions and constructors,
/// assume [the program itself](super::Assumed::Program). `to_string` gives a `.rmbf` file to store.
///
/// # Errors
/// If two top-level definitions have the same name other than `_`, since importers go by name, or if memory
/// runs out under a budget that limits neither steps nor time.
pub fn summarize(program: &Program, options: &Options) -> Result<Answer<System>> {
    let mut taken = HashSet::new();
    for binder in program.definitions() {
        if program.name(binder) != "_" && !taken.insert(program.name(binder)) {
            let message = format!("{} is defined twice at the top level", ticked(program.name(binder)));
            return Err(Error::of_kind(ErrorKind::NameTaken, message).about(binder));
        }
    }
    // An interface must hold for every caller, whatever that needs of a result.
    let options = Options { result: None, ..options.clone() };
    let outline = Outline::of(program, options.caps, false);
    let exports = repeat_n(Export::default(), program.exported().len()).collect();
    let mut task = Exports { outline: &outline, exports, failure: None };
    driver::run(&outline, &options, &mut Account::new(program, &options), &mut task);
    task.failure.map_or(Ok(()), Err)?;
    let limit = task.exports.iter().find_map(|export| export.limit);
    Ok(Answer { value: interface(&outline, &task.exports), limit })
}

/// Asks for each exported definition's closed form.
struct Exports<'p> {
    outline: &'p Outline<'p>,
    exports: IndexVec<LiftedId, Export>,
    failure: Option<Error>,
}

impl Task for Exports<'_> {
    /// Asks about the constructors, which the driver passes over because they get no verdicts.
    fn start(&mut self, flat: &Flat, solver: &mut FlatSolver) {
        for definition in self.exports.indices().filter(|&it| !self.outline.is_reported(it)) {
            self.ask_flat(definition, flat, solver);
        }
    }

    fn ask_flat(&mut self, definition: LiftedId, flat: &Flat, solver: &mut FlatSolver) {
        if self.failure.is_some() {
            return;
        }
        let function = flat.system.handle(self.outline.flat_equation(definition));
        let meter = solver.account.question();
        match solver.solver.metered(meter, |solver| solver.solve(function, Form::Shortest)) {
            Ok(Answer { value, limit }) => {
                self.exports[definition] =
                    Export { formula: Some(value.frontier), strict: Vec::new(), limit };
            }
            Err(error) => {
                let (program, binder) = (self.outline.program, self.outline.lifted[definition].binder);
                let limit = error.limit().unwrap_or(Limit::Memory);
                let message =
                    format!("{} could not be worked out within {limit}", ticked(program.name_of(binder)));
                self.failure = Some(Error::at_limit(limit, message).about(program.handle(binder)));
            }
        }
    }

    fn ask_deep(&mut self, definition: LiftedId, solver: &mut DeepSolver) -> bool {
        let (export, arity) = (&mut self.exports[definition], self.outline.lifted[definition].arity);
        let context: Vec<Token> =
            repeat_n(Token::Leaf, arity).chain([Token::Callee(Code::Function(definition))]).collect();
        let (equation, mut top) = (solver.specialiser.equation(&context), point::top(arity));
        match solver.frontier(equation, &top, arity, |frontier, _| Ok(frontier)) {
            Ok(frontier) => {
                let limit = solver.specialiser.crowded.has(equation).then_some(Limit::Size);
                *export = Export { formula: Some(frontier), strict: Vec::new(), limit };
            }
            Err(limit) => {
                export.limit = Some(limit);
                export
                    .strict
                    .extend((0..arity).filter(|&param| !solver.ask_without(equation, &mut top, param).value));
            }
        }
        export.limit == Some(Limit::Steps)
    }

    fn give_up(&mut self, definition: LiftedId, limit: Limit) {
        if let Some(export) = self.exports.get_mut(definition) {
            export.limit = Some(limit);
        }
    }
}

fn interface(outline: &Outline, exports: &IndexVec<LiftedId, Export>) -> System {
    let names: Vec<&str> = exports.indices().map(|it| outline.name(it)).collect();
    let (mut system, mut draft) = (System::empty(), Draft::default());
    let mut limits: Vec<(FunctionId, Limit)> = Vec::new();
    for ((definition, export), name) in exports.iter_enumerated().zip(distinct(&names)) {
        let f = declare(&mut system, &name, outline, definition, &[]);
        draft.start(system.arity(f));
        let mut parts: Vec<Slot> = export.strict.iter().map(|&param| Draft::param(param)).collect();
        parts.push(export.formula.as_ref().map_or(ONE, |formula| write(formula, &mut draft)));
        let root = draft.gate(Op::Meet, &parts);
        draft.finish(root, &mut system, f);
        limits.extend(export.limit.map(|limit| (f, limit)));
    }
    system.notes = aliases::notes(outline.program);
    system.seal().with_limits(limits)
}

fn write(formula: &Frontier, draft: &mut Draft) -> Slot {
    let (outer, inner) = if formula.side == Side::Ones { (Op::Join, Op::Meet) } else { (Op::Meet, Op::Join) };
    let sets = formula.sets.iter().map(|set| point::ones(set).map(Draft::param).collect::<Vec<Slot>>());
    let parts: Vec<Slot> = sets.map(|set| draft.gate(inner, &set)).collect();
    draft.gate(outer, &parts)
}
