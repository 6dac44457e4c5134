//! Runs a definition's code, all of it once, to get a wire for each verdict that is wanted of it.
//!
//! A verdict must hold wherever its code is run. So each lambda, thunk and local function is run by
//! itself, knowing nothing of its arguments or of what happens to its result:
//!
//! ```text
//! f a = let t = (let y = a + 1 in \z . y + z) in seq t (t 1)       y must stay lazy
//! ```

use super::circuit::{Circuit, Gate, Memo, ONE, Wire};
use super::heap::{EMPTY, Frame, Heap, Inspection, MAIN, Value, Values};
use super::notes::{Binding, Deferred, Notes};
use super::rules::{Mode, Rules};
use super::shapes::Code;
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::outline::LiftedId;
use crate::lazy::terms::program::TermId;
use crate::meter::Meter;
use crate::system::FunctionId;
use std::ops::Range;

#[derive(Clone, Copy)]
pub(crate) struct Surveyed {
    pub(crate) function: LiftedId,
    pub(crate) equation: FunctionId,
    /// A call of the function. Its first inputs are the parameters, and the rest are what the function holds.
    pub(crate) call: Wire,
    /// At depth 0, the body of the function's equation.
    pub(super) body: Wire,
}

#[derive(Default)]
pub(crate) struct Survey {
    pub(crate) circuit: Circuit,
    pub(super) functions: Vec<Surveyed>,
    bindings: Vec<Binding>,
    folded: Memo<Wire>,
}

/// One top-level definition's share of a survey.
#[derive(Clone)]
pub(crate) struct Part {
    functions: Range<usize>,
    bindings: Range<usize>,
    /// Whether a value has been widened above the depth, for want of room in a calling context.
    pub(crate) is_crowded: bool,
}

impl Survey {
    /// A definition and its local functions. The definition itself comes first.
    pub(crate) fn functions(&self, part: &Part) -> &[Surveyed] {
        &self.functions[part.functions.clone()]
    }

    pub(crate) fn bindings(&self, part: &Part) -> &[Binding] {
        &self.bindings[part.bindings.clone()]
    }

    pub(crate) fn bytes(&self) -> usize {
        self.circuit.bytes() + size_of_val(&self.functions[..]) + size_of_val(&self.bindings[..])
    }

    pub(super) fn clear(&mut self) {
        self.circuit.clear();
        self.functions.clear();
        self.bindings.clear();
    }

    /// Adds a top-level definition. `demanded` is what happens to the result of each of its functions.
    pub(super) fn add<'p>(
        &mut self,
        definition: LiftedId,
        heap: &mut Heap<'p>,
        mode: Mode<'_, 'p>,
        is_watched: &dyn Fn(BinderId) -> bool,
        demanded: Option<Inspection>,
        meter: &mut Meter,
    ) -> Result<Part, Limit> {
        let (functions, bindings) = (self.functions.len(), self.bindings.len());
        heap.clear();
        let mut rules = Rules::new(heap, &mut self.circuit, mode, meter);
        rules.notes = Some(Notes { is_watched, bindings: &mut self.bindings, deferred: Vec::new() });
        let mut next = Some(Deferred::Function(definition));
        while let Some(code) = next {
            match code {
                Deferred::Function(function) => self.functions.push(enter(&mut rules, function, demanded)?),
                Deferred::Thunk(term) if is_wanted(&rules, term) => {
                    _ = rules.force(Value::Thunk(term, MAIN), EMPTY)?
                }
                Deferred::Body(term) if is_wanted(&rules, term) => _ = rules.run(term, MAIN, EMPTY)?,
                Deferred::Thunk(_) | Deferred::Body(_) => {}
            }
            rules.finish()?;
            next = rules.notes.as_mut().and_then(|notes| notes.deferred.pop());
        }
        let is_crowded = rules.is_crowded;
        // Postponed work can hide that a gate is constant, and a local function would then capture its inputs.
        if rules.has_postponed && matches!(rules.mode, Mode::Flat) && self.functions.len() > functions + 1 {
            self.folded.clear();
            for surveyed in &self.functions[functions..] {
                self.circuit.fold(surveyed.body, &mut self.folded)?;
            }
        }
        Ok(Part {
            functions: functions..self.functions.len(),
            bindings: bindings..self.bindings.len(),
            is_crowded,
        })
    }
}

/// At depth 0 all code is run, since it makes the equations. At other depths, only code with a verdict in it is.
fn is_wanted(rules: &Rules, term: TermId) -> bool {
    match &rules.mode {
        Mode::Flat => true,
        Mode::Deep(contexts) => contexts.facts.free.has_bindings[term],
    }
}

/// Calls a function, and runs its body, with nothing known of its arguments.
fn enter(rules: &mut Rules, function: LiftedId, demanded: Option<Inspection>) -> Result<Surveyed, Limit> {
    let outline = rules.heap.outline;
    let lifted = &outline.lifted[function];
    let mut params = Values::new();
    for &param in outline.params(function) {
        let value = Value::Leaf(rules.circuit.add(Gate::Variable(param), &[]));
        rules.heap.bind(MAIN, param, value);
        params.push(value);
    }
    for position in lifted.written as u32..lifted.arity as u32 {
        params.push(Value::Leaf(rules.circuit.add(Gate::Param(position), &[])));
    }
    let result = match demanded {
        Some(inspection) if lifted.is_function() => rules.heap.push(Frame::Inspect(inspection), EMPTY),
        _ => EMPTY,
    };
    let stack = rules.heap.push_arguments(&params, result);
    let call = rules.call(Code::Function(function), MAIN, stack)?.ok_or(Limit::Size)?;
    let Gate::Call(equation) = rules.circuit.gate(call) else { return Err(Limit::Size) };
    let added = rules.heap.push_arguments(&params[lifted.written..], EMPTY);
    let body = if is_wanted(rules, lifted.body) { rules.run(lifted.body, MAIN, added)? } else { ONE };
    Ok(Surveyed { function, equation, call, body })
}
