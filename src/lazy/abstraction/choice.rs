//! Which arguments of a call are summarised, and as what.

use super::decode::Decoded;
use super::heap::{Cell, Context, Frame, GLOBAL, Heap, Inspection, Value};
use super::peek::peek;
use super::rules::Wires;
use super::shapes::{Code, Shapes};
use crate::handle::BinderId;
use crate::lazy::flow::usages::{Usage, UsageSet, function_of};
use smallvec::SmallVec;

pub(super) struct Choice {
    /// Per parameter, if it is summarised.
    pub(super) usages: SmallVec<[Option<UsageSet>; 4]>,
    /// Summaries are dear, and are after a 0 that is passed in. So they are used only if one of these is 0.
    pub(super) leaves: Wires,
}

/// `None` if no argument is worth a summary.
pub(super) fn choose(shapes: &Shapes, heap: &mut Heap, call: &Decoded) -> Option<Choice> {
    let Code::Function(function) = call.callee else { return None };
    let params = shapes.outline.params(function);
    if !params.iter().any(|&param| shapes.usages.varies[param]) {
        return None;
    }
    let (arguments, rest) = heap.arguments(call.context, params.len());
    let mut choice = Choice { usages: SmallVec::new(), leaves: Wires::new() };
    let mut calls_any = false;
    for (position, (&param, &argument)) in params.iter().zip(&arguments).enumerate() {
        // Never a summary or a leaf, or a summarised call could be its own only reason to be 0.
        let is_open = match argument {
            Value::Thunk(..) => true,
            Value::Function(_, env) => env != GLOBAL,
            Value::Cell(cell) => matches!(heap.cell(cell), Cell::Field(..) | Cell::Guarded(..)),
            _ => false,
        };
        let usages =
            (is_open && shapes.usages.varies[param]).then(|| usages_of(shapes, heap, param, argument, rest));
        let usages = usages.filter(|usages| !usages.as_slice().is_empty());
        if let Some(usages) = &usages {
            calls_any |= usages.as_slice().iter().any(|usage| matches!(usage, Usage::Function(_)));
            choice.leaves.extend_from_slice(&call.params[call.bounds[position]..call.bounds[position + 1]]);
        }
        choice.usages.push(usages);
    }
    // A function may be given any of the others.
    if calls_any {
        choice.leaves = call.params.clone();
    }
    choice.usages.iter().any(Option::is_some).then_some(choice)
}

/// The callee's code says most. A polymorphic one, such as `foldl`, leaves it to the context and the argument.
fn usages_of(
    shapes: &Shapes,
    heap: &mut Heap,
    param: BinderId,
    argument: Value,
    context: Context,
) -> UsageSet {
    let (outline, mut usages) = (shapes.outline, shapes.usages.variables[param].clone());
    if shapes.results.has(param) {
        usages_in(heap, context).into_iter().for_each(|usage| _ = usages.add(usage, outline));
    }
    let (own, is_silent) = (usages.clone(), usages.as_slice().is_empty());
    visit_summaries(shapes, heap, argument, &mut |usage| {
        if is_silent || own.as_slice().iter().any(|it| it.constructor() == usage.constructor()) {
            usages.add(usage, outline);
        }
    });
    if is_silent {
        let code = match argument {
            Value::Thunk(term, _) => Some(Code::Thunk(term)),
            Value::Function(function, _) => Some(Code::Function(function)),
            _ => None,
        };
        let usage = match code.map_or(0, |code| shapes.lacks(code)) {
            0 => peek(heap, argument).map(|built| Usage::Record(built.constructor)),
            lacking => Some(function_of(lacking, outline)),
        };
        usage.map(|usage| usages.add(usage, outline));
    }
    usages
}

/// As what a context uses a result.
fn usages_in(heap: &mut Heap, context: Context) -> Option<Usage> {
    match heap.pop(context)?.0 {
        Frame::Argument(_) => Some(function_of(heap.count_arguments(context, usize::MAX).0, heap.outline)),
        Frame::Inspect(Inspection::Spine(it) | Inspection::Elements(it)) => Some(Usage::Chain(it)),
        Frame::Inspect(inspection) => inspection.constructor().map(Usage::Record),
    }
}

/// Visits the usages of the summaries that a decoded value holds. This recurses on its shape, which is small.
fn visit_summaries(shapes: &Shapes, heap: &mut Heap, value: Value, visit: &mut impl FnMut(Usage)) {
    let (code, env) = match value {
        Value::Thunk(term, env) => (Code::Thunk(term), env),
        Value::Function(function, env) => (Code::Function(function), env),
        Value::Cell(cell) => {
            return match heap.cell(cell) {
                Cell::Summary(summary) => {
                    visit(summary.usage);
                    visit_summaries(shapes, heap, summary.rest, visit)
                }
                Cell::Field(_, inner) | Cell::Guarded(_, inner) => {
                    visit_summaries(shapes, heap, inner, visit)
                }
                Cell::Data(..) => {}
            };
        }
        _ => return,
    };
    for &binder in shapes.held(code).unwrap_or_default() {
        let held = heap.lookup(env, binder);
        visit_summaries(shapes, heap, held, visit);
    }
}
