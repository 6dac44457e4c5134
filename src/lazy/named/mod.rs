//! A program's equations as an ordinary [`System`], with names that a person can read.

mod assemble;
mod entries;
pub(super) mod headings;
mod labels;

use super::abstraction::flat::Flat;
use super::abstraction::survey::Survey;
use super::options::Options;
use super::questions::account::Account;
use super::questions::oracle::Deep;
use super::questions::passes::{Plan, deep_pass};
use super::questions::verdicts::Verdicts;
use super::terms::outline::Outline;
use super::terms::program::Program;
use crate::budget::Limit;
use crate::system::System;
use assemble::assemble;
use entries::Entries;
use hashbrown::HashSet;

impl Program {
    /// The program's [`equations`], with the default options.
    pub fn to_system(&self) -> System {
        equations(self, &Options::default())
    }
}

/// The equations behind a program's verdicts.
///
/// A top-level function keeps its name. One that is a partial application, such as `sum = foldSum 0`,
/// gains the parameters that it lacks. A function `go` inside `f` becomes `f.go`, with the variables that
/// it captures after its own parameters. [`Function::roles`](crate::Function::roles) tells them apart.
///
/// After those come the specialised equations that they call, such as `foldl[add]`. The names of these are
/// for people, and may differ in a later release. Where the budget does not cover them all, the rest are
/// taken as 1, and a solver says that a 1 of their callers is inexact.
pub fn equations(program: &Program, options: &Options) -> System {
    build(program, options, None)
}

/// The same, with an equation for any other verdict that `name` is the name of, or the end of it.
///
/// | Verdict | Equation |
/// |---|---|
/// | `let x` in `f` | `f.x(x)`, the body of the `let`. It is `f.x.let(x)` if `x` has an equation of its own. |
/// | The inside of `xs` in `sum` | `sum.xs.Cons(field1, field2, spine, elements)` |
pub fn equations_for(program: &Program, options: &Options, name: &str) -> System {
    build(program, options, Some(name))
}

fn build(program: &Program, options: &Options, wanted: Option<&str>) -> System {
    let mut account = Account::new(options.budget, program.preorder.len());
    let outline = Outline::of(program);
    let mut entries = Entries::of(&outline, wanted);
    let flat = match Flat::of(&outline, &mut account.chores) {
        Ok(flat) => flat,
        Err(limit) => {
            outline.definitions().for_each(|definition| entries.give_up(definition, limit));
            return assemble(entries, System::empty(), None, limit);
        }
    };
    entries.add_flat(&flat, &mut account.chores);
    let Some(plan) = Plan::of(&outline, &flat, options) else {
        return assemble(entries, flat.system, None, Limit::Size);
    };
    drop(flat.survey);
    match plan.oracle(&outline, flat.system.clone(), options, &mut account) {
        Ok(mut oracle) => {
            let limit = write_deep(&mut entries, &plan, &mut oracle, options, &mut account);
            assemble(entries, oracle.specialiser.system, Some(&oracle.specialiser.keys), limit)
        }
        Err(limit) => {
            plan.definitions.iter().for_each(|&definition| entries.give_up(definition, limit));
            assemble(entries, flat.system, None, limit)
        }
    }
}

/// Has the specialised equations written, and returns why any are not.
fn write_deep(
    entries: &mut Entries,
    plan: &Plan,
    oracle: &mut Deep,
    options: &Options,
    account: &mut Account,
) -> Limit {
    // Asking first writes what the verdicts rest on, however much else there is to be reached.
    let (outline, mut verdicts) = (entries.outline, Verdicts::new(entries.outline));
    deep_pass(outline, plan, oracle, options, &mut verdicts, account);

    let (specialiser, mut survey) = (&mut oracle.specialiser, Survey::default());
    account.start_chores();
    for &definition in &plan.definitions {
        let meter = &mut account.chores;
        let added = specialiser
            .survey(&mut survey, definition, &|_| true, meter)
            .and_then(|part| entries.add_deep(&mut survey, &part, &verdicts, specialiser, meter));
        added.unwrap_or_else(|limit| entries.give_up(definition, limit));
    }

    let (mut seen, mut cause) = (HashSet::new(), Limit::Steps);
    let reach = |root, account: &mut Account| {
        let Err(limit) = specialiser.reach(root, &mut seen, account.question()) else { return false };
        cause = limit;
        limit == Limit::Steps
    };
    account.in_rounds(entries.deep_roots(), |_| 0, reach);
    cause
}
