//! Gives each name its binder. A name that has none gets one of unknown origin.

use super::actions::Reader;
use super::dialects;
use super::written::Written;
use crate::handle::BinderId;
use crate::lazy::terms::program::{NamedPattern, Node, Origin, Program, TermId};
use crate::lazy::terms::scope::{Visit, walk};
use crate::syntax::source::{Source, Span};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};
use std::borrow::Cow;

/// A name in a right-hand side of a `let`, which would have meant `binder` in a `letrec`.
pub(super) struct Unseen {
    pub(super) span: Span,
    pub(super) binder: BinderId,
    /// Whether the right-hand side is the binder's own.
    pub(super) is_own: bool,
}

/// A name that the text does not bind.
#[derive(Clone, Copy)]
pub(super) struct Import {
    pub(super) binder: BinderId,
    /// Its first use in an expression, if it has one, or else in a pattern.
    pub(super) span: Span,
    pub(super) is_evaluated: bool,
    pub(super) is_matched: bool,
}

pub(super) struct Resolved {
    pub(super) imports: Vec<Import>,
    pub(super) unseen: Vec<Unseen>,
}

struct Resolver<'a, 't> {
    source: &'a mut Source<'t>,
    program: &'a Program,
    written: &'a Written,
    scope: HashMap<&'a str, BinderId>,
    /// The binders of the `let`s whose right-hand sides the walk is in.
    ahead: HashMap<&'a str, BinderId>,
    bindings: IndexVec<BinderId, Binding>,
    /// The names that nothing binds, each with its position in `imports`.
    free: HashMap<Cow<'t, str>, usize>,
    imports: Vec<Import>,
    resolved: Vec<(TermId, BinderId)>,
    unseen: Vec<Unseen>,
}

#[derive(Clone, Copy, Default)]
struct Binding {
    /// What the name means outside.
    outer: Option<BinderId>,
    /// What it hides in [`Resolver::ahead`].
    outer_ahead: Option<BinderId>,
    /// The first of the binders that are bound together with it.
    first: Option<BinderId>,
    /// For that first one: whose right-hand side the walk is in.
    inside: Option<BinderId>,
}

pub(super) fn resolve(reader: &mut Reader) -> Resolved {
    let Reader { source, program, written, .. } = reader;
    let top: Vec<BinderId> = program.definitions.iter().map(|definition| definition.binder).collect();
    let mut resolver = Resolver {
        source,
        program,
        written,
        scope: HashMap::new(),
        ahead: HashMap::new(),
        bindings: index_vec![Binding::default(); program.variables.len()],
        free: HashMap::new(),
        imports: Vec::new(),
        resolved: Vec::with_capacity(written.uses.len()),
        unseen: Vec::new(),
    };
    let mut names: IndexVec<TermId, Option<Span>> = index_vec![None; program.nodes.len()];
    written.uses.iter().chain(&written.patterns).for_each(|it| names[it.term] = Some(it.span));
    walk(program, &top, |visit| match visit {
        Visit::Open(bound) => resolver.open(bound),
        Visit::Close(bound) => resolver.close(bound),
        Visit::Binding(binder, _) => resolver.enter(binder),
        Visit::Term(term) => match names[term] {
            Some(span) => resolver.name(term, span),
            None if program.nodes[term] == (Node::Let { recursive: false }) => {
                resolver.announce(program.parts(term).bound)
            }
            None => {}
        },
        Visit::Body(_) => {}
    });
    let Resolver { imports, resolved, unseen, .. } = { resolver };
    for (term, binder) in resolved {
        match &mut reader.program.nodes[term] {
            Node::Alternative(_) => {
                reader.program.patterns.push(NamedPattern { alternative: term, name: binder })
            }
            node => *node = Node::Var(binder),
        }
    }
    reader.program.patterns.sort_unstable_by_key(|pattern| pattern.alternative);
    for import in &imports {
        reader.add_binder(import.span, Origin::Unknown);
    }
    Resolved { imports, unseen }
}

impl<'a> Resolver<'a, '_> {
    /// The binders with their names, but for `_`, which binds nothing.
    fn named<'b>(
        &self,
        bound: &'b [BinderId],
    ) -> impl DoubleEndedIterator<Item = (BinderId, &'a str)> + use<'a, 'b> {
        let program = self.program;
        bound.iter().map(move |&binder| (binder, program.name_of(binder))).filter(|&(_, name)| name != "_")
    }

    /// The right-hand sides of a `let` with these binders come next.
    fn announce(&mut self, bound: &[BinderId]) {
        for (binder, name) in self.named(bound) {
            let (outer, outer_ahead) = (self.scope.get(name).copied(), self.ahead.insert(name, binder));
            self.bindings[binder] = Binding { outer, outer_ahead, first: Some(bound[0]), inside: None };
        }
    }

    fn enter(&mut self, binder: BinderId) {
        if let Some(first) = self.bindings[binder].first {
            self.bindings[first].inside = Some(binder);
        }
    }

    fn open(&mut self, bound: &[BinderId]) {
        for (binder, name) in self.named(bound).rev() {
            if self.bindings[binder].first.is_some() {
                restore(&mut self.ahead, name, self.bindings[binder].outer_ahead);
            }
        }
        for (binder, name) in self.named(bound) {
            let outer = self.scope.insert(name, binder);
            self.bindings[binder] = Binding { outer, first: Some(bound[0]), ..Binding::default() };
            if let Some(twin) = outer
                && self.bindings[twin].first == Some(bound[0])
            {
                let span = self.written.binders[binder];
                match dialects::keyword_before_name(self.source, span) {
                    Some((message, help)) => self.source.mistake(span, message, Some(help.into())),
                    None => self.source.twice(span, self.program.variables[twin].line),
                }
            }
        }
    }

    fn close(&mut self, bound: &[BinderId]) {
        for (binder, name) in self.named(bound).rev() {
            restore(&mut self.scope, name, self.bindings[binder].outer);
        }
    }

    fn name(&mut self, term: TermId, span: Span) {
        let name = self.source.name(span);
        let in_scope = self.scope.get(&*name).copied();
        if let Some(&binder) = self.ahead.get(&*name)
            && let Binding { outer, first: Some(first), .. } = self.bindings[binder]
            && outer == in_scope
        {
            self.unseen.push(Unseen { span, binder, is_own: self.bindings[first].inside == Some(binder) });
        }
        let binder = in_scope.unwrap_or_else(|| {
            let position = *self.free.entry(name).or_insert(self.imports.len());
            let binder = self.program.variables.next_idx() + position;
            if position == self.imports.len() {
                self.imports.push(Import { binder, span, is_evaluated: false, is_matched: false });
            }
            let import = &mut self.imports[position];
            if matches!(self.program.nodes[term], Node::Alternative(_)) {
                import.is_matched = true;
            } else if !import.is_evaluated {
                (import.span, import.is_evaluated) = (span, true);
            }
            binder
        });
        self.resolved.push((term, binder));
    }
}

fn restore<'a>(names: &mut HashMap<&'a str, BinderId>, name: &'a str, outer: Option<BinderId>) {
    match outer {
        Some(outer) => names.insert(name, outer),
        None => names.remove(name),
    };
}
