//! From a program to its report.

use super::abstraction::flat::Flat;
use super::options::Options;
use super::questions::account::Account;
use super::questions::passes::{Plan, deep_pass, flat_pass};
use super::questions::verdicts::Verdicts;
use super::report::Report;
use super::terms::outline::Outline;
use super::terms::program::Program;
use crate::error::Result;

/// Finds what is strict in a program.
///
/// # Errors
/// None at present. Past any limit, the verdicts are safe and say that they are inexact.
pub fn analyze(program: &Program, options: &Options) -> Result<Report> {
    let mut account = Account::new(options.budget, program.preorder.len());
    let outline = Outline::of(program);
    let mut verdicts = Verdicts::new(&outline);
    match Flat::of(&outline, &mut account.chores) {
        Ok(flat) => {
            flat_pass(&outline, &flat, options, &mut verdicts, &mut account);
            deepen(&outline, flat, options, &mut verdicts, &mut account);
        }
        Err(limit) => {
            outline.definitions().for_each(|definition| verdicts.give_up(&outline, definition, limit))
        }
    }
    Ok(Report::of(&outline, verdicts, account.steps()))
}

fn deepen(outline: &Outline, flat: Flat, options: &Options, verdicts: &mut Verdicts, account: &mut Account) {
    let Some(plan) = Plan::of(outline, &flat, options) else { return };
    drop(flat.survey);
    match plan.oracle(outline, flat.system, options, account) {
        Ok(mut oracle) => deep_pass(outline, &plan, &mut oracle, options, verdicts, account),
        Err(limit) => {
            plan.definitions.iter().for_each(|&definition| verdicts.give_up(outline, definition, limit))
        }
    }
}
