//! A program at a depth above 0: one equation for each [key](super::shapes), written when it is first needed.

use super::circuit::Circuit;
use super::decode::decode;
use super::emit::Emitter;
use super::heap::{Heap, MAIN};
use super::keys::Keys;
use super::rules::{Rules, Tested};
use super::shapes::{Shapes, Token};
use super::survey::{Part, Survey};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::flow::free::Free;
use crate::lazy::flow::uses::Uses;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::ConstructorId;
use crate::meter::Meter;
use crate::solver::Author;
use crate::system::{Draft, FunctionId, Op, System};
use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

/// How many parameters of callees are searched for a `case` on an argument.
const MAX_SEARCHED: usize = 64;

const TICKS_PER_EQUATION: u64 = 200;

pub(crate) struct Specialiser<'p> {
    pub(crate) keys: Keys<'p>,
    /// It starts as the system of depth 0, whose equations serve wherever there is nothing to see through.
    pub(crate) system: System,
    tested: HashMap<FunctionId, SmallVec<[Tested; 2]>>,
    heap: Heap<'p>,
    circuit: Circuit,
    emitter: Emitter,
}

impl<'p> Specialiser<'p> {
    pub(crate) fn new(
        outline: &'p Outline<'p>,
        uses: &'p Uses,
        free: Free,
        flat: System,
        depth: usize,
    ) -> Self {
        let is_flat = |definition: LiftedId| {
            !uses.is_deep[definition] && flat.limit(outline.flat_equation(definition)).is_none()
        };
        let keys =
            Keys::new(Shapes { outline, uses, free, depth }, outline.definitions().map(is_flat).collect());
        let (tested, circuit, emitter) = Default::default();
        Specialiser { keys, system: flat, tested, heap: Heap::new(outline), circuit, emitter }
    }

    /// Makes `survey` that of one definition, and writes the equations of its functions.
    pub(crate) fn survey(
        &mut self,
        survey: &mut Survey,
        definition: LiftedId,
        is_watched: &dyn Fn(BinderId) -> bool,
        meter: &mut Meter,
    ) -> Result<Part, Limit> {
        survey.clear();
        let part = meter.holding(self.bytes(), |meter| {
            survey.add(definition, &mut self.heap, Some(&mut self.keys), is_watched, meter)
        });
        self.declare_new();
        let part = part?;
        // One question's steps might not cover the equation of a huge function.
        for it in survey.functions(&part) {
            self.write_once(it.equation, meter)?;
        }
        Ok(part)
    }

    pub(crate) fn equation(&mut self, key: &[Token]) -> FunctionId {
        let equation = self.keys.equation(key);
        self.declare_new();
        equation
    }

    /// Writes all that an equation reaches, nearest first, and lists it. It does not look behind what is `seen`.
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

    /// The constructors with fields that a parameter is tested for, in an equation or in those that it
    /// is passed on to.
    pub(crate) fn tested_for(
        &mut self,
        root: FunctionId,
        position: usize,
        meter: &mut Meter,
    ) -> Result<Vec<ConstructorId>, Limit> {
        let (mut constructors, mut params, mut next) = (Vec::new(), vec![(root, position)], 0);
        while let Some(&(equation, position)) = params.get(next) {
            self.write_once(equation, meter)?;
            meter.spend(self.system.body(equation).size)?;
            let tested = self.tested.get(&equation).into_iter().flatten();
            constructors.extend(tested.filter(|it| it.param as usize == position).map(|it| it.constructor));
            for (op, operands) in self.system.body(equation).gates() {
                let Op::Call(callee) = op else { continue };
                for (passed, &operand) in operands.iter().enumerate() {
                    let param = (callee, passed);
                    if operand == Draft::param(position)
                        && params.len() < MAX_SEARCHED
                        && !params.contains(&param)
                    {
                        params.push(param);
                    }
                }
            }
            next += 1;
        }
        constructors.sort_unstable();
        constructors.dedup();
        Ok(constructors)
    }

    fn write_once(&mut self, equation: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        if self.system.is_written(equation) { Ok(()) } else { self.write(equation, meter) }
    }

    fn write_body(&mut self, equation: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(TICKS_PER_EQUATION)?;
        self.heap.clear();
        self.circuit.clear();
        let key = self.keys.get(equation).ok_or(Limit::Size)?;
        let code = decode(&self.keys.shapes, key, &mut self.heap, &mut self.circuit).ok_or(Limit::Size)?;
        let mut rules = Rules::new(&mut self.heap, &mut self.circuit, Some(&mut self.keys), meter);
        let body = rules.run(code.term, MAIN, code.context)?;
        rules.finish()?;
        let tested = rules.tested;
        self.emitter.start(self.system.arity(equation));
        let root = self.emitter.slot(&self.circuit, body, |_| None, meter)?;
        self.emitter.finish(root, &mut self.system, equation);
        if !tested.is_empty() {
            self.tested.insert(equation, tested.into());
        }
        Ok(())
    }

    /// Gives the system a function for each key that has none.
    fn declare_new(&mut self) {
        while let Some(key) = self.keys.get(FunctionId::new(self.system.len())) {
            self.system.declare_unnamed(key.iter().filter(|&&token| token == Token::Leaf).count());
        }
    }
}

impl Author for Specialiser<'_> {
    fn system(&self) -> &System {
        &self.system
    }

    fn write(&mut self, equation: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        let outcome = meter.holding(self.bytes(), |meter| self.write_body(equation, meter));
        self.declare_new();
        outcome
    }

    fn bytes(&self) -> usize {
        self.keys.bytes() + self.system.bytes() + self.tested.allocation_size()
    }
}
