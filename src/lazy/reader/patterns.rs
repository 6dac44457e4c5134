//! Patterns, and the `case`s that they become.
//!
//! An alternative of a term can make only one test. So a `case` with a nested pattern tries its alternatives one by
//! one, each from left to right, and a test that fails goes on to the `next`:
//!
//! ```text
//! case e of [a] -> x; rest
//!
//! case e of s -> let next = (case s of rest) in
//!                case s of { Cons a t -> case t of { Nil -> x; _ -> next }; _ -> next }
//! ```

use super::actions::{Alternative, Bound, Check, Pattern, Reader, pop};
use super::surface::{Case, Head, Occurrence, Outer};
use crate::handle::BinderId;
use crate::lazy::terms::literals::{Literal, Number};
use crate::lazy::terms::program::{CONS, NIL, Node, Origin, TermId, Test};
use crate::syntax::source::Span;
use hashbrown::HashMap;
use smallvec::{SmallVec, smallvec};
use std::collections::VecDeque;

impl Check {
    fn new(test: Test, bound: Bound) -> Self {
        Check { test, name: None, number: None, bound }
    }
}

// Each `…_pattern` method pops the patterns of the fields off the stack, and pushes the whole pattern.
impl Reader<'_> {
    pub(super) fn literal_pattern(&mut self, number: Number) {
        let outermost = Check { number: Some(number), ..Check::new(Test::Opaque, Bound::new()) };
        self.patterns.push(Pattern { outermost, inner: VecDeque::new() });
    }

    pub(super) fn field_pattern(&mut self, name: Span) {
        let variable = self.param(name);
        let outermost = Check::new(Test::Default, smallvec![variable]);
        self.patterns.push(Pattern { outermost, inner: VecDeque::new() });
    }

    /// A capitalised name alone is a constructor, and any other is a variable.
    pub(super) fn lone_pattern(&mut self, name: Span) {
        if self.source.name(name).starts_with(char::is_uppercase) {
            self.named_pattern(name, 0);
        } else {
            self.field_pattern(name);
        }
    }

    pub(super) fn named_pattern(&mut self, name: Span, fields: u32) {
        self.pattern(Test::Opaque, Some(name), fields);
    }

    pub(super) fn numbered_pattern(&mut self, tag: Span, fields: u32) {
        let test = self.numbered(tag, fields as usize).map_or(Test::Opaque, Test::Tag);
        self.pattern(test, None, fields);
    }

    pub(super) fn tuple_pattern(&mut self, fields: u32) {
        let constructor = self.tuple_constructor(fields as usize);
        self.pattern(Test::Tag(constructor), None, fields);
    }

    pub(super) fn cons_pattern(&mut self) {
        let cons = self.bracketed(CONS, 2);
        self.pattern(Test::Tag(cons), None, 2);
    }

    pub(super) fn list_pattern(&mut self, elements: u32) {
        let nil = self.bracketed(NIL, 0);
        self.pattern(Test::Tag(nil), None, 0);
        (0..elements).for_each(|_| self.cons_pattern());
    }

    fn pattern(&mut self, test: Test, name: Option<Span>, fields: u32) {
        let outermost = Check { name, ..Check::new(test, Bound::new()) };
        let mut whole = Pattern { outermost, inner: VecDeque::new() };
        let mut stack = std::mem::take(&mut self.patterns);
        for Pattern { outermost, mut inner } in pop(&mut stack, fields) {
            if outermost.test == Test::Default {
                whole.outermost.bound.extend(outermost.bound);
                continue;
            }
            let field = self.unnamed(Origin::Bound);
            whole.outermost.bound.push(field);
            inner.push_front((field, outermost));
            whole.inner = concatenate(whole.inner, inner);
        }
        stack.push(whole);
        self.patterns = stack;
    }

    pub(super) fn alternative(&mut self, start: u32, middle: u32, body: TermId, end: u32) {
        let Some(pattern) = self.patterns.pop() else { return };
        if let Some(inner) = self.surface.cases.last_mut()
            && inner.open_end == Some(end)
        {
            inner.outer.get_or_insert(Outer { nearest: start, furthest: start }).furthest = start;
        }
        if !pattern.inner.is_empty() {
            self.refuse_repeated_variables(&pattern);
        }
        self.alternatives.push(Alternative { span: Span(start, middle), pattern, body });
    }

    /// The resolver would miss a variable that two checks bind, since it gives each check a scope of its own.
    fn refuse_repeated_variables(&mut self, pattern: &Pattern) {
        let mut seen: HashMap<&str, BinderId> = HashMap::new();
        for check in std::iter::once(&pattern.outermost).chain(pattern.inner.iter().map(|(_, check)| check)) {
            let names = check.bound.iter().map(|&binder| (self.program.name_of(binder), binder));
            for (name, binder) in names.clone().filter(|&(name, _)| name != "_") {
                if let Some(&first) = seen.get(name) {
                    self.source.twice(self.surface.binders[binder], self.program.variables[first].line);
                }
            }
            seen.extend(names);
        }
    }

    /// `brace` is the brace that closes the alternatives. It has no width if layout put it in.
    pub(super) fn case(&mut self, scrutinee: TermId, count: u32, brace: Span) -> TermId {
        let alternatives = Vec::from_iter(pop(&mut self.alternatives, count));
        if alternatives.len() > 1 {
            let head = |Alternative { span, pattern, .. }: &Alternative| Head {
                span: *span,
                test: pattern.outermost.test,
                name: pattern.outermost.name,
                is_flat: pattern.inner.is_empty(),
            };
            let open_end = (brace.0 == brace.1).then_some(brace.1);
            let heads = alternatives.iter().map(head).collect();
            self.surface.cases.push(Case { heads, open_end, outer: None });
        }
        let mut children: SmallVec<[TermId; 4]> = smallvec![scrutinee];
        if alternatives.iter().all(|it| it.pattern.inner.is_empty()) {
            for it in alternatives {
                let arm = self.arm(it.pattern.outermost, it.body);
                self.program.lines.push((arm, self.source.line(it.span.0)));
                children.push(arm);
            }
        } else {
            let subject = self.unnamed(Origin::Bound);
            let tried =
                alternatives.into_iter().rfold(None, |rest, it| Some(self.attempt(subject, it, rest)));
            children.extend(tried.map(|body| self.arm(Check::new(Test::Default, smallvec![subject]), body)));
        }
        self.program.add_term(Node::Case, [], children)
    }

    /// The alternative's body if `subject` matches its pattern, and otherwise `rest`.
    fn attempt(&mut self, subject: BinderId, alternative: Alternative, rest: Option<TermId>) -> TermId {
        let Pattern { outermost, inner: mut checks } = alternative.pattern;
        checks.push_front((subject, outermost));
        let next = rest.map(|rest| (self.unnamed(Origin::Fallthrough), rest));
        let mut term = alternative.body;
        for (variable, check) in checks.into_iter().rev() {
            let may_fail = check.test != Test::Default;
            let mut children =
                vec![self.program.add_term(Node::Var(variable), [], []), self.arm(check, term)];
            if may_fail && let Some((next, _)) = next {
                let next = self.program.add_term(Node::Var(next), [], []);
                children.push(self.arm(Check::new(Test::Default, Bound::new()), next));
            }
            term = self.program.add_term(Node::Case, [], children);
        }
        self.program.lines.push((term, self.source.line(alternative.span.0)));
        next.map_or(term, |(next, rest)| {
            self.program.add_term(Node::Let { recursive: false }, [next], [rest, term])
        })
    }

    fn arm(&mut self, check: Check, body: TermId) -> TermId {
        let term = self.program.add_term(Node::Alternative(check.test), check.bound, [body]);
        self.surface.patterns.extend(check.name.map(|span| Occurrence { term, span }));
        self.program.literals.extend(check.number.map(|number| (term, Literal::Number(number))));
        term
    }

    fn unnamed(&mut self, origin: Origin) -> BinderId {
        self.surface.binders.push(Span::default());
        self.program.add_binder("_", 0, origin)
    }
}

/// Moves the shorter queue into the longer, so that deep nesting on either side stays cheap.
fn concatenate<T>(mut front: VecDeque<T>, mut back: VecDeque<T>) -> VecDeque<T> {
    if front.len() >= back.len() {
        front.append(&mut back);
        return front;
    }
    front.into_iter().rev().for_each(|item| back.push_front(item));
    back
}
