//! From a program to its interface for other modules.

use super::abstraction::flat::Flat;
use super::abstraction::shapes::Token;
use super::named::headings::declare;
use super::options::Options;
use super::questions::account::Account;
use super::questions::asker::Asker;
use super::questions::passes::Plan;
use super::terms::aliases;
use super::terms::outline::{LiftedId, Outline};
use super::terms::paths::distinct;
use super::terms::program::Program;
use crate::bits::{Frontier, Point, Side, point};
use crate::budget::{Answer, Limit};
use crate::error::{Error, ErrorKind, Result};
use crate::solver::Form;
use crate::system::{Draft, FunctionId, ONE, Op, Slot, System, ticked};
use hashbrown::HashSet;
use index_vec::IndexVec;
use std::iter::repeat_n;

/// What is known of one exported definition.
#[derive(Clone, Default)]
struct Summary {
    /// `None` stands for 1.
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
/// If two top-level definitions have one name other than `_`, since importers go by name. Also if memory
/// runs out under a budget that limits neither steps nor time.
pub fn summarize(program: &Program, options: &Options) -> Result<Answer<System>> {
    let mut taken = HashSet::new();
    for binder in program.definitions() {
        if program.name(binder) != "_" && !taken.insert(program.name(binder)) {
            let message = format!("{} is defined twice at the top level", ticked(program.name(binder)));
            return Err(Error::of_kind(ErrorKind::NameTaken, message).about(binder));
        }
    }
    let mut account = Account::new(options.budget, program.preorder.len());
    let outline = Outline::of(program);
    let mut summaries: IndexVec<LiftedId, Summary> =
        repeat_n(Summary::default(), program.exported().len()).collect();
    match Flat::of(&outline, &mut account.chores) {
        Ok(flat) => {
            flat_summaries(&outline, &flat, options, &mut summaries, &mut account)?;
            deep_summaries(&outline, flat, options, &mut summaries, &mut account);
        }
        Err(limit) => summaries.iter_mut().for_each(|summary| summary.limit = Some(limit)),
    }
    let limit = summaries.iter().find_map(|summary| summary.limit);
    Ok(Answer { value: interface(&outline, &summaries), limit })
}

fn flat_summaries(
    outline: &Outline,
    flat: &Flat,
    options: &Options,
    summaries: &mut IndexVec<LiftedId, Summary>,
    account: &mut Account,
) -> Result<()> {
    account.hold(flat.survey.bytes() + flat.system.bytes());
    let mut solver = options.solver(&flat.system);
    for definition in flat.callees_first(outline) {
        let Some(summary) = summaries.get_mut(definition) else { continue };
        let function = flat.system.handle(outline.flat_equation(definition));
        let formula = solver.metered(account.question(), |solver| solver.solve(function, Form::Shortest));
        let formula = formula.map_err(|error| {
            let (binder, limit) = (outline.lifted[definition].binder, error.limit().unwrap_or(Limit::Memory));
            let message =
                format!("{} could not be worked out within {limit}", ticked(outline.program.name_of(binder)));
            Error::at_limit(limit, message).about(outline.program.handle(binder))
        })?;
        (summary.formula, summary.limit) = (Some(formula.value.frontier), formula.limit);
    }
    Ok(())
}

fn deep_summaries(
    outline: &Outline,
    flat: Flat,
    options: &Options,
    summaries: &mut IndexVec<LiftedId, Summary>,
    account: &mut Account,
) {
    let Some(plan) = Plan::of(outline, &flat, options) else { return };
    drop(flat.survey);
    let mut oracle = match plan.oracle(outline, flat.system, options, account) {
        Ok(oracle) => oracle,
        Err(limit) => {
            return plan.definitions.iter().for_each(|&definition| summaries[definition].limit = Some(limit));
        }
    };
    let ask = |definition: LiftedId, account: &mut Account| {
        let (summary, arity) = (&mut summaries[definition], outline.lifted[definition].arity);
        let key: Vec<Token> =
            repeat_n(Token::Leaf, arity).chain([Token::Callee, Token::Function(definition)]).collect();
        let equation = oracle.specialiser.equation(&key);
        let (mut asker, mut top): (_, Point) = (Asker::new(&mut oracle, account), point::top(arity));
        match asker.frontier(equation, &top, arity, |frontier, _| Ok(frontier)) {
            Ok(frontier) => *summary = Summary { formula: Some(frontier), ..Summary::default() },
            Err(limit) => {
                summary.limit = Some(limit);
                summary
                    .strict
                    .extend((0..arity).filter(|&param| !asker.ask_without(equation, &mut top, param).value));
            }
        }
        summary.limit == Some(Limit::Steps)
    };
    account.in_rounds(plan.definitions.clone(), |definition| outline.terms(definition).len(), ask);
}

fn interface(outline: &Outline, summaries: &IndexVec<LiftedId, Summary>) -> System {
    let names: Vec<&str> =
        summaries.indices().map(|it| outline.program.name_of(outline.lifted[it].binder)).collect();
    let (mut system, mut draft) = (System::empty(), Draft::default());
    let mut limits: Vec<(FunctionId, Limit)> = Vec::new();
    for ((definition, summary), name) in summaries.iter_enumerated().zip(distinct(&names)) {
        let f = declare(&mut system, &name, outline, definition, &[]);
        draft.start(system.arity(f));
        let mut parts: Vec<Slot> = summary.strict.iter().map(|&param| Draft::param(param)).collect();
        parts.push(summary.formula.as_ref().map_or(ONE, |formula| write(formula, &mut draft)));
        let root = draft.gate(Op::Meet, &parts);
        draft.finish(root, &mut system, f);
        limits.extend(summary.limit.map(|limit| (f, limit)));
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
