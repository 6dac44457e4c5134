//! Which arguments of a call are summarised, and as what.
//!
//! # Note: when a shape becomes a summary
//!
//! ```text
//! count n p = if (n == 0) (fst p) (count (n - 1) (MkPair (fst p + 1) (snd p)))
//! ```
//!
//! A shape is exact, but it grows with each turn of this loop, so it is soon widened to a leaf, and the first
//! field's 0 is lost. A summary is coarser, but has a fixed size, so it survives any number of turns. Neither
//! is always better: a summary of a list of known closures forgets the closures. So the equation of such a
//! call is the meet of two bounds, one by shapes and one by summaries.
//!
//! The second bound is dear, so an argument gets a summary only if all of these hold:
//!
//! - Its parameter [varies](crate::lazy::flow::summary_kinds) in a recursion. Any other keeps its shape anyway.
//! - It is a closure or a selection. A leaf has nothing to summarise, and data that is already built only
//!   shrinks. Soundness also requires this: the call for a summary of a summary would take no step of
//!   evaluation, and could be its own only reason to be 0.
//! - A kind of summary suits it, going by the callee's code, the stack, or else the argument itself.
//!
//! Even then the second bound is asked only at a point where one of the argument's leaves is 0, since it
//! serves to carry that 0 through the recursion.

use super::circuit::Wires;
use super::decode::Decoded;
use super::heap::{Cell, Frame, GLOBAL, Heap, Inspection, Stack, Value};
use super::peek::peek;
use super::shapes::{Code, Facts};
use crate::handle::BinderId;
use crate::lazy::flow::summary_kinds::{KindSet, SummaryKind};
use smallvec::SmallVec;

pub(super) struct Choice {
    /// The kinds of each argument's summary. An argument with none keeps its shape.
    pub(super) kinds: SmallVec<[KindSet; 4]>,
    /// The second bound is asked only if one of these is 0.
    pub(super) leaves: Wires,
}

/// `None` if no argument is worth a summary.
pub(super) fn choose(facts: &Facts, heap: &mut Heap, call: &Decoded) -> Option<Choice> {
    let Code::Function(function) = call.callee else { return None };
    let (outline, params) = (facts.outline, facts.outline.params(function));
    if !params.iter().any(|&param| facts.kinds.varies[param]) {
        return None;
    }
    let (arguments, rest) = heap.arguments(call.stack, params.len());
    let mut choice = Choice { kinds: SmallVec::new(), leaves: Wires::new() };
    for (position, (&param, &argument)) in params.iter().zip(&arguments).enumerate() {
        let may_grow = match argument {
            Value::Thunk(..) => true,
            Value::Function(_, env) => env != GLOBAL,
            Value::Cell(cell) => matches!(heap.cell(cell), Cell::Field(..) | Cell::Guarded(..)),
            _ => false,
        };
        let mut kinds = KindSet::default();
        if may_grow && facts.kinds.varies[param] {
            kinds = kinds_of(facts, heap, param, argument, rest);
        }
        for kind in kinds.as_slice() {
            let name = outline.program.name_of(param);
            log::debug!("{}: summarises {name} as {}", outline.name(function), kind.name(outline.program));
        }
        if !kinds.as_slice().is_empty() {
            choice.leaves.extend_from_slice(&call.params[call.bounds[position]..call.bounds[position + 1]]);
        }
        choice.kinds.push(kinds);
    }
    let all_kinds = || choice.kinds.iter().flat_map(KindSet::as_slice);
    // A summarised function may be applied to any other argument, so a 0 anywhere may matter.
    if all_kinds().any(|kind| matches!(kind, SummaryKind::Function(_))) {
        choice.leaves = call.params.clone();
    }
    all_kinds().next().is_some().then_some(choice)
}

/// The callee's code says most. A polymorphic callee, such as `foldl`, leaves it to the stack and the argument.
fn kinds_of(facts: &Facts, heap: &mut Heap, param: BinderId, argument: Value, stack: Stack) -> KindSet {
    let (outline, mut kinds) = (facts.outline, facts.kinds.variables[param].clone());
    if kinds.as_slice().is_empty()
        && let Some(kind) = kind_of_stack(heap, stack)
    {
        kinds.add(kind, outline);
    }
    let (own, is_polymorphic) = (kinds.clone(), kinds.as_slice().is_empty());
    visit_summaries(facts, heap, argument, &mut |kind| {
        if is_polymorphic || own.as_slice().iter().any(|it| it.constructor() == kind.constructor()) {
            kinds.add(kind, outline);
        }
    });
    if is_polymorphic {
        let lacking = Code::of(argument).map_or(0, |(code, _)| facts.lacks(code));
        if lacking > 0 {
            kinds.add(SummaryKind::function(lacking, outline), outline);
        } else if let Some(built) = peek(heap, argument) {
            kinds.add(SummaryKind::Record(built.constructor), outline);
        }
    }
    kinds
}

/// The kind that suits what a stack does to a result.
fn kind_of_stack(heap: &mut Heap, stack: Stack) -> Option<SummaryKind> {
    match heap.pop(stack)?.0 {
        Frame::Argument(_) => {
            Some(SummaryKind::function(heap.count_arguments(stack, usize::MAX).0, heap.outline))
        }
        Frame::Inspect(Inspection::Spine(it) | Inspection::Elements(it)) => Some(SummaryKind::Chain(it)),
        Frame::Inspect(inspection) => inspection.constructor().map(SummaryKind::Record),
    }
}

/// Visits the kinds of the summaries that a decoded value holds. This recurses on its shape, which is small.
fn visit_summaries(facts: &Facts, heap: &mut Heap, value: Value, visit: &mut impl FnMut(SummaryKind)) {
    if let Some((code, env)) = Code::of(value) {
        for &binder in facts.held(code).unwrap_or_default() {
            let held = heap.lookup(env, binder);
            visit_summaries(facts, heap, held, visit);
        }
    } else if let Value::Cell(cell) = value {
        match heap.cell(cell) {
            Cell::Summary(summary) => {
                visit(summary.kind);
                visit_summaries(facts, heap, summary.rest, visit)
            }
            Cell::Field(_, inner) | Cell::Guarded(_, inner) => visit_summaries(facts, heap, inner, visit),
            Cell::Data(..) => {}
        }
    }
}
