//! A plan that a compiler can follow blindly: what to evaluate, delay or drop, and which copies to make.
//!
//! | Step | File | Gives |
//! |---|---|---|
//! | 1 | `flow/known.rs` | A copy of a function for each call with known functions or dictionaries |
//! | 2 | `expand.rs` | The program with those copies written out |
//! | 3 | `analysis.rs` | What is strict in that program |
//! | 4 | `decide.rs` | A reason for each site, from `flow/unused.rs`, `flow/tails.rs` and `cheap.rs` |
//! | 5 | `accumulators.rs` | Further copies, for the calls in which an accumulator is no tail call |
//! | 6 | `merge.rs`, `collect.rs` | The copies that differ, as versions of the host's own definitions |
//!
//! # Why a plan keeps a program's result
//!
//! A site is evaluated early only if its call or `let` needs it anyway, or if it gives a value in a bounded
//! number of steps. It is dropped only if no run evaluates it. Each of those holds of a copy for the arguments
//! that the copy knows, and only calls with such arguments are sent to it. No decision rests on a site that
//! the host cannot find.

mod accumulators;
mod cheap;
mod collect;
mod decide;
mod expand;
mod merge;
pub(super) mod versions;

use super::analysis::strictness;
use super::flow::known::Resolver;
use super::options::Options;
use super::terms::program::Program;
use crate::budget::{Budget, Limit};
use crate::error::Result;
use crate::handle::BinderId;
use crate::meter::Meter;
use std::time::Instant;
use versions::{Plan, Version};

/// What planning holds per term of the expanded program, apart from the analysis.
const BYTES_PER_TERM: usize = 256;

/// Copying a term, and resolving its calls.
const TICKS_PER_TERM: u64 = 128;

/// Decides, for every argument, field and `let` of a program, whether to evaluate, delay or drop it.
///
/// A program that returns lazily returns the same under the plan, and a loop of tail calls still runs in
/// constant stack. Past any limit the plan delays, and its versions say that they are inexact.
/// [`Options::result`] and [`Options::joint`] play no part.
///
/// ```
/// use rmbf::lazy::{self, Action, Options, ProgramBuilder};
///
/// // twice x = let y = x + 1 in y + y
/// let mut b = ProgramBuilder::new();
/// let plus = b.primitive("+", 2, [0, 1]);
/// let [twice, x, y] = ["twice", "x", "y"].map(|name| b.binder(name));
/// let [add, add_again, x_use, y_use, y_again] = [plus, plus, x, y, y].map(|binder| b.var(binder));
/// let one = b.literal();
/// let (rhs, body) = (b.apply(add, [x_use, one]), b.apply(add_again, [y_use, y_again]));
/// let body = b.let_in([(y, rhs)], body);
/// let lambda = b.lambda([x], body);
/// b.define(twice, lambda);
///
/// let plan = lazy::plan(&b.finish()?, &Options::default())?;
/// assert_eq!(plan.versions()[0].action(y), Action::Evaluate);
/// # Ok::<(), rmbf::Error>(())
/// ```
///
/// # Errors
/// None today. The result leaves room for options that a program may not fit.
pub fn plan(program: &Program, options: &Options) -> Result<Plan> {
    // These passes are linear, so they are limited in time and memory, and their steps are only counted.
    let (mut meter, mut steps) = (Meter::new(Budget { steps: None, ..options.budget }), 0);
    let versions = versions(program, options, &mut meter, &mut steps);
    let versions = versions.unwrap_or_else(|limit| collect::lazy_versions(program, limit));
    Ok(Plan { versions, steps: steps + meter.steps() })
}

/// `steps` gets those of the analysis.
fn versions(
    program: &Program,
    options: &Options,
    meter: &mut Meter,
    steps: &mut u64,
) -> std::result::Result<Vec<Version>, Limit> {
    let (started, size) = (Instant::now(), program.preorder.len());
    meter.check_room(BYTES_PER_TERM * size)?;
    // The copies and the models may each take a quarter of the memory that is left.
    let spare = (options.budget.memory / BYTES_PER_TERM - size) / 4;
    let room = if options.depth == 0 { 0 } else { spare.min(size + options.caps.copied_terms) };
    let mut resolver = Resolver::with_copies(program, room);
    let mut expanded = expand::expand(program, &mut resolver, room, || meter.spend(TICKS_PER_TERM))?;

    // A quarter of the time is kept for the passes that follow the analysis.
    let timeout = options.budget.timeout.map(|all| all.saturating_sub(started.elapsed()) / 4 * 3);
    let memory = options.budget.memory.saturating_sub(BYTES_PER_TERM * expanded.program.nodes.len());
    let budget = Budget { timeout, memory, ..options.budget };
    let asking =
        Options { budget, arguments: true, insides: false, joint: false, result: None, ..options.clone() };
    let report = expanded.with_models(|program| strictness(program, &asking));
    *steps = report.steps();

    // A comparison gives the program's own `True` or `False`, which might be any code at all.
    let is_value = |name: &BinderId| program.variables[*name].rhs.is_some_and(|rhs| program.is_value(rhs));
    let is_typed = options.is_typed && program.truths.iter().flatten().all(is_value);
    let decisions = decide::decide(program, &expanded, &report, is_typed, meter)?;
    decisions.tail_calls.add_instances(program, &mut expanded, resolver.room);
    Ok(collect::versions(program, &resolver, &expanded, &decisions))
}
