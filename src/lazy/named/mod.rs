//! A program's equations as an ordinary [`System`], with names that a person can read.

mod assemble;
mod entries;
mod labels;

use super::abstraction::flat::Flat;
use super::driver::{self, Equations, Task};
use super::options::Options;
use super::questions::account::Account;
use super::questions::definition::Questions;
use super::questions::solvers::{DeepSolver, FlatSolver};
use super::terms::aliases;
use super::terms::outline::{LiftedId, Outline};
use super::terms::paths::place;
use super::terms::program::Program;
use crate::budget::Limit;
use crate::system::notes::Notes;
use crate::system::{System, indices};
use assemble::assemble;
use entries::{Entries, Pass};
use hashbrown::HashSet;

impl Program {
    /// The program's [`equations`], with the default options.
    pub fn to_system(&self) -> System {
        equations(self, &Options::default())
    }
}

/// The equations behind a program's verdicts.
///
/// A top-level function keeps its name. A partial application, such as `sum = foldSum 0`, is eta-expanded:
/// it gains the parameters that it lacks. A function `go` inside `f` becomes `f.go`, with the variables that
/// it captures after its own parameters. [`Function::roles`](crate::Function::roles) tells them apart.
///
/// The specialised equations that these functions call, such as `foldl[add]`, come next. Their names are
/// for people, and may differ in a later release. Where the budget does not cover them all, the rest are
/// taken as 1, and a solver says that a 1 of their callers is inexact. The system's [notes](System::notes)
/// say what the equations assume.
pub fn equations(program: &Program, options: &Options) -> System {
    build(program, options, None)
}

/// As [`equations`], with an equation for each other verdict whose name is `name` or ends in it.
///
/// | Verdict | Equation |
/// |---|---|
/// | `let x` in `f` | `f.x(x)`, the body of the `let`. It is `f.x.let(x)` if `x` has an equation of its own. |
/// | The argument at line 3, column 25 | `3:25(argument)`, its call |
/// | The inside of `xs` in `sum` | `sum.xs.Cons(field1, field2, spine, elements)` |
pub fn equations_for(program: &Program, options: &Options, name: &str) -> System {
    build(program, options, Some(name))
}

fn build(program: &Program, options: &Options, wanted: Option<&str>) -> System {
    let wants_arguments = options.arguments || wanted.and_then(place).is_some();
    let outline = Outline::of(program, options.caps, wants_arguments);
    let mut task =
        Naming { questions: Questions::new(&outline, options), entries: Entries::of(&outline, wanted) };
    let mut account = Account::new(program, options);
    let notes = Notes { demand: options.result.clone(), ..aliases::notes(program) };
    let mut solver = match driver::run(&outline, options, &mut account, &mut task) {
        Equations::Flat(system) => return assemble(task.entries, system, None, Vec::new(), notes),
        Equations::Deep(solver) => solver,
    };
    // The equations that the verdicts rest on are written by now. The budget may not cover all the others.
    let (mut seen, mut cause) = (HashSet::new(), Limit::Steps);
    let reach = |root, solver: &mut DeepSolver| {
        let Err(limit) = solver.specialiser.reach(root, &mut seen, solver.account.question()) else {
            return false;
        };
        cause = limit;
        limit == Limit::Steps
    };
    solver.in_rounds(task.entries.deep_roots(), |_| 0, reach);
    let specialiser = solver.specialiser;
    let limit = |f| match specialiser.system.is_written(f) {
        true => specialiser.crowded.has(f).then_some((f, Limit::Size)),
        false => Some((f, cause)),
    };
    let limits = indices(specialiser.system.len()).filter_map(limit).collect();
    assemble(task.entries, specialiser.system, Some(&specialiser.contexts), limits, notes)
}

/// Asks the questions of `analyze`, so that each entry's body is the wire or equation that its verdict came from.
struct Naming<'p> {
    questions: Questions<'p>,
    entries: Entries<'p>,
}

impl Task for Naming<'_> {
    fn start(&mut self, flat: &Flat, _: &mut FlatSolver) {
        self.questions.prepare(flat);
        self.entries.prepare(flat);
    }

    fn ask_flat(&mut self, definition: LiftedId, flat: &Flat, solver: &mut FlatSolver) {
        let asked = self.questions.ask_at_depth_0(definition, flat, solver);
        let (part, meter) = (&flat.parts[definition], &mut solver.account.sweeps);
        if let Err(limit) = self.entries.add(Pass::Flat, &flat.survey, part, &asked, meter) {
            self.give_up(definition, limit);
        }
    }

    fn ask_deep(&mut self, definition: LiftedId, solver: &mut DeepSolver) -> bool {
        let added = self.questions.ask_at_full_depth(definition, solver).and_then(|(part, asked)| {
            let meter = &mut solver.account.sweeps;
            self.entries.add(Pass::Deep, &self.questions.survey, &part, &asked, meter)?;
            for it in &asked {
                self.entries.add_insides(it.function, &mut self.questions, solver)?;
            }
            if part.is_crowded { Err(Limit::Size) } else { Ok(()) }
        });
        added.unwrap_or_else(|limit| self.give_up(definition, limit));
        self.questions.is_starved
    }

    fn give_up(&mut self, definition: LiftedId, limit: Limit) {
        self.entries.give_up(definition, limit);
    }
}
