//! A program at a depth above 0: one equation for each [calling context](super::shapes), written when it is first needed.

use super::circuit::{Circuit, Memo, ONE};
use super::contexts::{CallingContext, CallingContexts};
use super::crowded::Crowded;
use super::decode::decode;
use super::emit::sketch;
use super::heap::{Heap, Inspection};
use super::notes::Tested;
use super::rules::{Mode, Rules};
use super::shapes::{Facts, Token};
use super::survey::{Part, Survey};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::meter::Meter;
use crate::solver::EquationWriter;
use crate::system::{FunctionId, MAX_PARAMS, Operand, Sketch, System};
use hashbrown::HashSet;
use index_vec::IndexVec;
use std::ops::Range;

const TICKS_PER_EQUATION: u64 = 200;

pub(crate) struct Specialiser<'p> {
    pub(crate) outline: &'p Outline<'p>,
    pub(crate) contexts: CallingContexts<'p>,
    /// The system starts as that of depth 0, whose equations serve wherever there is nothing to see through.
    pub(crate) system: System,
    pub(crate) crowded: Crowded,
    /// What is needed of the result of each function that is surveyed.
    demanded: Option<Inspection>,
    tests: Vec<Tested>,
    /// Each equation's part of `tests`.
    tests_in: IndexVec<FunctionId, Range<u32>>,
    heap: Heap<'p>,
    circuit: Circuit,
    emitted: Memo<Operand>,
}

impl<'p> Specialiser<'p> {
    pub(crate) fn new(facts: Facts<'p>, flat: System, demanded: Option<Inspection>) -> Self {
        Specialiser {
            outline: facts.outline,
            heap: Heap::new(facts.outline),
            contexts: CallingContexts::new(facts, &flat),
            system: flat,
            crowded: Crowded::default(),
            demanded,
            tests: Vec::new(),
            tests_in: IndexVec::new(),
            circuit: Circuit::default(),
            emitted: Memo::default(),
        }
    }

    /// Surveys one definition in place of what `survey` held, and writes the equations of its functions.
    pub(crate) fn survey(
        &mut self,
        survey: &mut Survey,
        definition: LiftedId,
        is_watched: &dyn Fn(BinderId) -> bool,
        meter: &mut Meter,
    ) -> Result<Part, Limit> {
        survey.clear();
        let part = meter.reserving(self.bytes(), |meter| {
            let mode = Mode::Deep(&mut self.contexts);
            survey.add(definition, &mut self.heap, mode, is_watched, self.demanded, meter)
        });
        self.declare_new();
        let part = part?;
        // These are written now, since the steps of one question might not cover a huge function.
        for it in survey.functions(&part) {
            self.write_once(it.equation, meter)?;
        }
        Ok(part)
    }

    pub(crate) fn equation(&mut self, tokens: &[Token]) -> FunctionId {
        let equation = self.contexts.equation(CallingContext { tokens, is_summarised: false });
        self.declare_new();
        equation
    }

    /// The equation of a function whose own arguments are leaves, with a shape in place of one of them.
    /// `None` if that has too many parameters.
    pub(crate) fn with_shape(
        &mut self,
        function: FunctionId,
        position: usize,
        shape: &[Token],
    ) -> Option<FunctionId> {
        let context = self.contexts.get(function)?.tokens;
        let context = [&context[..position], shape, &context[position + 1..]].concat();
        (self.system.arity(function) + shape.len() <= MAX_PARAMS).then(|| self.equation(&context))
    }

    /// Where a written equation takes its own parameters apart.
    pub(crate) fn tests(&self, equation: FunctionId) -> &[Tested] {
        self.tests_in.get(equation).map_or(&[], |part| &self.tests[part.start as usize..part.end as usize])
    }

    /// Writes and lists all the equations that `root` reaches, nearest first, without passing those in `seen`.
    pub(crate) fn reach(
        &mut self,
        root: FunctionId,
        seen: &mut HashSet<FunctionId>,
        meter: &mut Meter,
    ) -> Result<Vec<FunctionId>, Limit> {
        let mut reached = if seen.insert(root) { vec![root] } else { Vec::new() };
        let mut next = 0;
        while let Some(&equation) = reached.get(next) {
            let written = self.write_once(equation, meter);
            if let Err(limit) =
                written.and_then(|()| meter.spend(TICKS_PER_EQUATION + self.system.body(equation).size))
            {
                reached.iter().for_each(|equation| _ = seen.remove(equation));
                return Err(limit);
            }
            reached.extend(self.system.body(equation).callees().filter(|&callee| seen.insert(callee)));
            next += 1;
        }
        Ok(reached)
    }

    pub(crate) fn write_once(&mut self, equation: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        if self.system.is_written(equation) { Ok(()) } else { self.write(equation, meter) }
    }

    fn write_body(&mut self, equation: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(TICKS_PER_EQUATION)?;
        self.heap.clear();
        self.circuit.clear();
        let context = self.contexts.get(equation);
        if let Some(CallingContext { tokens, is_summarised }) = context {
            let words = || Vec::from_iter(tokens.iter().map(|it| it.name(self.outline))).join(" ");
            log::debug!("equation {}{}", words(), if is_summarised { ", summarised" } else { "" });
        }
        let decoded = context.and_then(|context| {
            decode(&self.contexts.facts, context.tokens, &mut self.heap, &mut self.circuit)
        });
        debug_assert!(decoded.is_some());
        let mut rules = Rules::new(&mut self.heap, &mut self.circuit, Mode::Deep(&mut self.contexts), meter);
        let body = match &decoded {
            Some(call) => rules.body(equation, call)?,
            None => ONE,
        };
        rules.finish()?;
        let Rules { mut tested, is_crowded, .. } = rules;
        sketch(&self.circuit, body, Sketch::new(&mut self.system, equation), &mut self.emitted, meter)?;
        self.crowded.add(&self.system, equation, is_crowded);
        if !tested.is_empty() {
            tested.sort_unstable_by_key(|it| it.param);
            let start = self.tests.len() as u32;
            self.tests.extend_from_slice(&tested);
            self.tests_in.resize(self.system.len(), 0..0);
            self.tests_in[equation] = start..self.tests.len() as u32;
        }
        Ok(())
    }

    /// Gives the system a function for each calling context that has none.
    fn declare_new(&mut self) {
        self.contexts.undeclared.drain(..).for_each(|arity| _ = self.system.declare_unnamed(arity));
    }
}

impl EquationWriter for Specialiser<'_> {
    fn system(&self) -> &System {
        &self.system
    }

    fn write(&mut self, equation: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        let outcome = meter.reserving(self.bytes(), |meter| self.write_body(equation, meter));
        self.declare_new();
        outcome
    }

    fn bytes(&self) -> usize {
        let tests = size_of::<Tested>() * self.tests.capacity()
            + size_of::<Range<u32>>() * self.tests_in.raw.capacity();
        self.contexts.bytes() + self.system.bytes() + self.crowded.bytes() + tests
    }
}
