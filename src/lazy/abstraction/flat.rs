//! A whole program at depth 0: one equation for each lifted function.

use super::captures::Captures;
use super::circuit::{Gate, Wire};
use super::emit::Emitter;
use super::heap::Heap;
use super::rules::Mode;
use super::survey::{Part, Survey, Surveyed};
use crate::budget::Limit;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::meter::Meter;
use crate::system::{Draft, ONE, System};
use index_vec::IndexVec;

pub(crate) struct Flat {
    pub(crate) survey: Survey,
    /// Each top-level definition's share of the survey.
    pub(crate) parts: IndexVec<LiftedId, Part>,
    /// The assumed equations, and then [those of the functions](Outline::flat_equation).
    pub(crate) system: System,
}

impl Flat {
    pub(crate) fn of<'p>(outline: &'p Outline<'p>, meter: &mut Meter) -> Result<Self, Limit> {
        let (mut survey, mut heap) = (Survey::default(), Heap::new(outline));
        let (mut parts, mut nested) = (IndexVec::with_capacity(outline.definitions().len()), Vec::new());
        for definition in outline.definitions() {
            let part = survey.add(definition, &mut heap, Mode::Flat, &|_| true, None, meter)?;
            if let functions @ [_, _, ..] = survey.functions(&part) {
                nested.extend_from_slice(functions);
            }
            parts.push(part);
        }
        drop(heap);

        let captures = meter
            .reserving(survey.bytes(), |meter| Captures::of(outline, &survey.circuit, &nested, meter))?;
        let mut system = outline.program.assumed.clone();
        for (function, captured) in captures.of.into_iter_enumerated() {
            let equation = system.declare_unnamed(outline.lifted[function].arity + captured.len());
            survey.circuit.capture(equation, captured);
        }
        let mut emitter = Emitter::default();
        for &surveyed in &survey.functions {
            // The system may be about to double, and is then held twice for a moment.
            let held = survey.bytes() + 3 * system.bytes();
            meter.reserving(held, |meter| {
                write(outline, &survey, surveyed, &mut emitter, &mut system, meter)
            })?;
        }
        let truncated =
            captures.truncated.iter().map(|&function| (outline.flat_equation(function), Limit::Size));
        Ok(Flat { survey, parts, system: system.seal().with_limits(truncated) })
    }

    /// The top-level definitions, callees first. In this order no question has to pay for a long
    /// chain of calls.
    pub(crate) fn callees_first(&self, outline: &Outline) -> Vec<LiftedId> {
        let equations = self.system.groups().members.iter().flatten();
        let functions = equations.filter_map(|&equation| outline.flat_function(equation));
        functions.filter(|&function| outline.lifted[function].within.is_none()).collect()
    }
}

fn write(
    outline: &Outline,
    survey: &Survey,
    Surveyed { function, equation, call, body }: Surveyed,
    emitter: &mut Emitter,
    system: &mut System,
    meter: &mut Meter,
) -> Result<(), Limit> {
    emitter.start(system.arity(equation));
    for (position, wire) in survey.circuit.inputs(call).enumerate() {
        emitter.slots.set(wire, Draft::param(position));
    }
    let left_out = |wire: Wire| match survey.circuit.gate(wire) {
        Gate::Variable(binder) if outline.owners[binder] != function => Some(ONE),
        _ => None,
    };
    let root = emitter.slot(&survey.circuit, body, left_out, meter)?;
    emitter.draft.finish(root, system, equation);
    Ok(())
}
