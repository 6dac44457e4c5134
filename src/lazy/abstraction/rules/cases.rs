//! The rules for `case`.
//!
//! **A `case` needs its scrutinee, and then any alternative that is not certain to be passed over.** Only
//! tags that are known to differ rule an alternative out, and numbers never do.
//!
//! ```text
//! f x y = case Nil of <1> -> x; <2> -> y          lazy in both
//! g x y = case 0 of 0 -> x; 1 -> y                lazy in both
//! ```

use super::{Mode, Rules};
use crate::budget::Limit;
use crate::lazy::abstraction::alternatives::Candidate;
use crate::lazy::abstraction::circuit::{Wire, Wires};
use crate::lazy::abstraction::heap::{ANY, Cell, EMPTY, Env, Inspection, Probe, Selection, Stack, Value};
use crate::lazy::abstraction::peek::{Built, peek};
use crate::lazy::terms::program::{ConstructorId, TermId, Test};
use crate::lazy::terms::view::Alternative;

/// A `case` that is being run.
#[derive(Clone, Copy)]
pub(super) struct Case<'p> {
    pub(super) term: TermId,
    pub(super) scrutinee: TermId,
    pub(super) alternatives: &'p [TermId],
    pub(super) env: Env,
    pub(super) stack: Stack,
}

impl Rules<'_, '_> {
    pub(super) fn case(&mut self, case: &Case) -> Result<Wire, Limit> {
        let scrutinee = self.delay(case.scrutinee, case.env)?;
        let has_tags = || case.alternatives.iter().any(|&it| self.outline.pattern(it).is_some());
        if matches!(self.mode, Mode::Flat) || !has_tags() || self.is_opaque(scrutinee) {
            return self.opaque_case(case, scrutinee);
        }
        match peek(self.heap, scrutinee) {
            Some(built) => self.known_case(case, scrutinee, &built),
            None => self.open_case(case, scrutinee),
        }
    }

    fn is_opaque(&mut self, value: Value) -> bool {
        let Mode::Deep(contexts) = &self.mode else { return true };
        contexts.facts.is_opaque(self.heap, value)
    }

    /// No pattern can be matched against the scrutinee, so any alternative may be taken, with one exception.
    ///
    /// **An `if` passes over a branch only for the opposite named constructor.**
    ///
    /// ```text
    /// f x y = if True x y                             strict in x
    /// g x y = if Pack{2,0} x y                        lazy in both
    /// ```
    fn opaque_case(&mut self, case: &Case, scrutinee: Value) -> Result<Wire, Limit> {
        let returns = self.force(scrutinee, EMPTY)?;
        let mut arms = Wires::new();
        for &alternative in case.alternatives {
            if let Mode::Deep(_) = self.mode {
                self.bind_unknown(alternative, scrutinee, case.env);
                if let Some(constructor) = self.outline.pattern(alternative) {
                    self.note_test(returns, Inspection::Is(constructor));
                }
            }
            let mut arm = self.run(alternative, case.env, case.stack)?;
            // Core's `if` and `seq` are a `case` whose parts are the arguments of a call, and get verdicts.
            if let Some(argument) = self.outline.argument(self.outline.program.alternative(alternative).body)
            {
                let watched = self.watch(argument, case.env, Value::Leaf(arm));
                arm = self.force(watched, EMPTY)?;
            }
            if let Some(opposite) = self.outline.opposite(alternative)
                && !self.is_opaque(scrutinee)
            {
                let is_taken = self.probe(scrutinee, Probe::Inspect(Inspection::IsNot(opposite)))?;
                arm = self.circuit.meet(&[is_taken, arm]);
            }
            arms.push(arm);
        }
        let any = self.circuit.join(&arms);
        let whole = self.circuit.meet(&[returns, any]);
        self.note_arguments(&[case.scrutinee], case.env, whole);
        for &alternative in case.alternatives {
            self.note_arguments(&[self.outline.program.alternative(alternative).body], case.env, whole);
        }
        Ok(whole)
    }

    /// The scrutinee's constructor is known, and so are its fields.
    fn known_case(&mut self, case: &Case, scrutinee: Value, built: &Built) -> Result<Wire, Limit> {
        let mut arms = Wires::new();
        for Candidate { alternative, binds_fields } in self.heap.candidates(case.term, built.constructor) {
            if binds_fields {
                let variables = self.outline.program.alternative(alternative).variables;
                self.heap.bind_all(case.env, variables, &built.fields);
            } else {
                self.bind_unknown(alternative, scrutinee, case.env);
            }
            arms.push(self.run(alternative, case.env, case.stack)?);
        }
        let mut needed = self.force_all(&built.needs)?;
        needed.push(self.circuit.join(&arms));
        Ok(self.circuit.meet(&needed))
    }

    /// Each alternative asks the scrutinee whether it may match. Patterns may overlap, as a default does with
    /// any other, or a number with a name. From the first overlap on, an alternative also asks whether it may
    /// be reached.
    ///
    /// ```text
    /// size xs = case xs of <2> y ys -> size ys; Nil -> 0              needs the spine
    /// ```
    fn open_case(&mut self, case: &Case, scrutinee: Value) -> Result<Wire, Limit> {
        let (program, &Case { env, stack, .. }) = (self.outline.program, case);
        let (mut arms, mut first, mut may_overlap) = (Wires::new(), None, false);
        for &alternative in case.alternatives {
            let (mut needed, constructor) = (Wires::new(), self.outline.pattern(alternative));
            may_overlap |= constructor
                .is_none_or(|it| first.is_some_and(|first| program.matches(first, it) != Some(false)));
            first = first.or(constructor);
            if may_overlap {
                let is_reached = Probe::Inspect(Inspection::Otherwise { case: case.term, alternative });
                needed.push(self.probe(scrutinee, is_reached)?);
            }
            if let Some(constructor) = constructor {
                needed.push(self.probe(scrutinee, Probe::Inspect(Inspection::Is(constructor)))?);
                self.bind_fields(alternative, constructor, scrutinee, env);
                needed.push(self.run(alternative, env, stack)?);
                needed.push(self.with_missing_element(alternative, constructor, scrutinee, env, stack)?);
            } else {
                self.bind_unknown(alternative, scrutinee, env);
                needed.push(self.run(alternative, env, stack)?);
            }
            arms.push(self.circuit.meet(&needed));
        }
        Ok(self.circuit.join(&arms))
    }

    /// **A pattern's variable is the selection of that field.** The language is pure, so that is the same.
    fn bind_fields(&mut self, alternative: TermId, constructor: ConstructorId, scrutinee: Value, env: Env) {
        for (&variable, field) in self.outline.program.alternative(alternative).variables.iter().zip(0..) {
            let selection = Selection { constructor, field };
            let value = match self.heap.summary(scrutinee) {
                Some(summary) => self.field_of_summary(summary, selection),
                None => self.heap.add(Cell::Field(selection, scrutinee)),
            };
            self.heap.bind(env, variable, value);
        }
    }

    /// Binds the variables of a pattern whose fields are not known. A default's variable is the scrutinee.
    fn bind_unknown(&mut self, alternative: TermId, scrutinee: Value, env: Env) {
        let Alternative { test, variables, .. } = self.outline.program.alternative(alternative);
        let value = if test == Test::Default { scrutinee } else { ANY };
        variables.iter().for_each(|&variable| self.heap.bind(env, variable, value));
    }
}
