//! The rules for `case`.
//!
//! **A `case` needs its scrutinee, and then any alternative that is not certain to be passed over.** Only
//! tags that are known to differ rule one out, and numbers never do.
//!
//! ```text
//! f x y = case Nil of <1> -> x; <2> -> y          lazy in both
//! g x y = case 0 of 0 -> x; 1 -> y                lazy in both
//! ```

use super::alternatives::{Candidate, pattern};
use super::circuit::Wire;
use super::heap::{ANY, Cell, EMPTY, Env, Inspection, Probe, Selection, Stack, Value};
use super::peek::{Built, peek};
use super::rules::{Mode, Rules, Wires};
use crate::budget::Limit;
use crate::lazy::terms::program::{ConstructorId, Node, TermId, Test};

impl Rules<'_, '_> {
    pub(super) fn case(&mut self, case: TermId, env: Env, stack: Stack) -> Result<Wire, Limit> {
        let (program, children) = (self.outline.program, self.outline.program.children(case));
        let scrutinee = self.delay(children[0], env)?;
        let has_tags = || children[1..].iter().any(|&alternative| pattern(program, alternative).is_some());
        match &self.mode {
            Mode::Deep(contexts) if has_tags() && !contexts.facts.is_opaque(self.heap, scrutinee) => {
                match peek(self.heap, scrutinee) {
                    Some(built) => self.known_case(case, scrutinee, &built, env, stack),
                    None => self.open_case(case, scrutinee, env, stack),
                }
            }
            _ => self.opaque_case(children, scrutinee, env, stack),
        }
    }

    /// Nothing can be learnt of the scrutinee's tag, so any alternative may be taken. Core's `if` and
    /// `seq` are such a `case`, and their arguments are its parts.
    fn opaque_case(
        &mut self,
        children: &[TermId],
        scrutinee: Value,
        env: Env,
        stack: Stack,
    ) -> Result<Wire, Limit> {
        let program = self.outline.program;
        let returns = self.force(scrutinee, EMPTY)?;
        let mut arms = Wires::new();
        for &alternative in &children[1..] {
            if let Mode::Deep(_) = self.mode {
                self.bind_unknown(alternative, scrutinee, env);
                pattern(program, alternative)
                    .inspect(|&constructor| self.note_test(returns, Inspection::Is(constructor)));
            }
            let mut arm = self.run(alternative, env, stack)?;
            if let Some(argument) = self.outline.argument(program.children(alternative)[0]) {
                let watched = self.watch(argument, env, Value::Leaf(arm));
                arm = self.force(watched, EMPTY)?;
            }
            arms.push(arm);
        }
        let any = self.circuit.join(&arms);
        let whole = self.circuit.meet(&[returns, any]);
        self.note_arguments(&children[..1], env, whole);
        children[1..]
            .iter()
            .for_each(|&alternative| self.note_arguments(program.children(alternative), env, whole));
        Ok(whole)
    }

    /// The scrutinee's constructor is in precision, and so are its fields.
    fn known_case(
        &mut self,
        case: TermId,
        scrutinee: Value,
        built: &Built,
        env: Env,
        stack: Stack,
    ) -> Result<Wire, Limit> {
        let mut arms = Wires::new();
        for Candidate { alternative, binds_fields } in self.heap.candidates(case, built.constructor) {
            if binds_fields {
                self.heap.bind_all(env, self.outline.program.parts(alternative).bound, &built.fields);
            } else {
                self.bind_unknown(alternative, scrutinee, env);
            }
            arms.push(self.run(alternative, env, stack)?);
        }
        let mut needed = self.force_all(&built.needs)?;
        needed.push(self.circuit.join(&arms));
        Ok(self.circuit.meet(&needed))
    }

    /// Each alternative asks the scrutinee whether it may be taken. Patterns may overlap, as a default
    /// does, or a number and a name. From there on it also asks whether an earlier one is certain to be.
    ///
    /// ```text
    /// size xs = case xs of <2> y ys -> size ys; Nil -> 0              needs the spine
    /// ```
    fn open_case(&mut self, case: TermId, scrutinee: Value, env: Env, stack: Stack) -> Result<Wire, Limit> {
        let (program, mut arms) = (self.outline.program, Wires::new());
        let (mut first, mut may_overlap) = (None, false);
        for &alternative in &program.children(case)[1..] {
            let (mut needed, constructor) = (Wires::new(), pattern(program, alternative));
            may_overlap |= constructor
                .is_none_or(|it| first.is_some_and(|first| program.matches(first, it) != Some(false)));
            first = first.or(constructor);
            if may_overlap {
                let is_reached = Probe::Inspect(Inspection::Otherwise { case, alternative });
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
        for (&variable, field) in self.outline.program.parts(alternative).bound.iter().zip(0..) {
            let selection = Selection { constructor, field };
            let value = match self.heap.summary(scrutinee) {
                Some(summary) => self.field_of_summary(summary, selection),
                None => self.heap.add(Cell::Field(selection, scrutinee)),
            };
            self.heap.bind(env, variable, value);
        }
    }

    fn bind_unknown(&mut self, alternative: TermId, scrutinee: Value, env: Env) {
        let parts = self.outline.program.parts(alternative);
        let value = if parts.node == Node::Alternative(Test::Default) { scrutinee } else { ANY };
        parts.bound.iter().for_each(|&variable| self.heap.bind(env, variable, value));
    }
}
