//! Which arguments of a call are summarised, and as what.

use super::decode::Decoded;
use super::heap::{Cell, Frame, GLOBAL, Heap, Inspection, Stack, Value};
use super::peek::peek;
use super::rules::Wires;
use super::shapes::{Code, Facts};
use crate::handle::BinderId;
use crate::lazy::flow::summary_kinds::{KindSet, SummaryKind};
use smallvec::SmallVec;

pub(super) struct Choice {
    /// Per parameter, if it is summarised.
    pub(super) kinds: SmallVec<[Option<KindSet>; 4]>,
    /// Summaries are dear, and are after a 0 that is passed in. So they are used only if one of these is 0.
    pub(super) leaves: Wires,
}

/// `None` if no argument is worth a summary.
pub(super) fn choose(facts: &Facts, heap: &mut Heap, call: &Decoded) -> Option<Choice> {
    let Code::Function(function) = call.callee else { return None };
    let params = facts.outline.params(function);
    if !params.iter().any(|&param| facts.kinds.varies[param]) {
        return None;
    }
    let (arguments, rest) = heap.arguments(call.stack, params.len());
    let mut choice = Choice { kinds: SmallVec::new(), leaves: Wires::new() };
    let mut calls_any = false;
    for (position, (&param, &argument)) in params.iter().zip(&arguments).enumerate() {
        // Never a summary or a leaf, or a summarised call could be its own only reason to be 0.
        let is_open = match argument {
            Value::Thunk(..) => true,
            Value::Function(_, env) => env != GLOBAL,
            Value::Cell(cell) => matches!(heap.cell(cell), Cell::Field(..) | Cell::Guarded(..)),
            _ => false,
        };
        let kinds =
            (is_open && facts.kinds.varies[param]).then(|| kinds_of(facts, heap, param, argument, rest));
        let kinds = kinds.filter(|kinds| !kinds.as_slice().is_empty());
        if let Some(kinds) = &kinds {
            calls_any |= kinds.as_slice().iter().any(|kind| matches!(kind, SummaryKind::Function(_)));
            choice.leaves.extend_from_slice(&call.params[call.bounds[position]..call.bounds[position + 1]]);
        }
        choice.kinds.push(kinds);
    }
    // A function may be given any of the others.
    if calls_any {
        choice.leaves = call.params.clone();
    }
    choice.kinds.iter().any(Option::is_some).then_some(choice)
}

/// The callee's code says most. A polymorphic one, such as `foldl`, leaves it to the stack and the argument.
fn kinds_of(facts: &Facts, heap: &mut Heap, param: BinderId, argument: Value, stack: Stack) -> KindSet {
    let (outline, mut kinds) = (facts.outline, facts.kinds.variables[param].clone());
    if facts.results.has(param) {
        kind_of_stack(heap, stack).into_iter().for_each(|kind| _ = kinds.add(kind, outline));
    }
    let (own, is_silent) = (kinds.clone(), kinds.as_slice().is_empty());
    visit_summaries(facts, heap, argument, &mut |kind| {
        if is_silent || own.as_slice().iter().any(|it| it.constructor() == kind.constructor()) {
            kinds.add(kind, outline);
        }
    });
    if is_silent {
        let code = match argument {
            Value::Thunk(term, _) => Some(Code::Thunk(term)),
            Value::Function(function, _) => Some(Code::Function(function)),
            _ => None,
        };
        let kind = match code.map_or(0, |code| facts.lacks(code)) {
            0 => peek(heap, argument).map(|built| SummaryKind::Record(built.constructor)),
            lacking => Some(SummaryKind::function(lacking, outline)),
        };
        kind.map(|kind| kinds.add(kind, outline));
    }
    kinds
}

/// As what a stack uses a result.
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
    let (code, env) = match value {
        Value::Thunk(term, env) => (Code::Thunk(term), env),
        Value::Function(function, env) => (Code::Function(function), env),
        Value::Cell(cell) => {
            return match heap.cell(cell) {
                Cell::Summary(summary) => {
                    visit(summary.kind);
                    visit_summaries(facts, heap, summary.rest, visit)
                }
                Cell::Field(_, inner) | Cell::Guarded(_, inner) => visit_summaries(facts, heap, inner, visit),
                Cell::Data(..) => {}
            };
        }
        _ => return,
    };
    for &binder in facts.held(code).unwrap_or_default() {
        let held = heap.lookup(env, binder);
        visit_summaries(facts, heap, held, visit);
    }
}
