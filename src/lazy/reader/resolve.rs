//! Gives each name its binder. A name that has none gets one of unknown origin.

use super::actions::Reader;
use super::dialects;
use super::surface::Surface;
use crate::handle::BinderId;
use crate::lazy::terms::program::{NamedPattern, Node, Origin, Program, TermId};
use crate::lazy::terms::scope::{Visit, walk};
use crate::syntax::source::{Source, Span};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type, index_vec};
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

define_index_type! {
    /// A spelling. Each binder and each use is hashed once, to find this.
    struct NameId = u32;
}

struct Resolver<'a, 't> {
    source: &'a mut Source<'t>,
    program: &'a Program,
    surface: &'a Surface,
    ids: HashMap<Cow<'a, str>, NameId>,
    names: IndexVec<NameId, Name>,
    bindings: IndexVec<BinderId, Binding>,
    imports: Vec<Import>,
    resolved: Vec<(TermId, BinderId)>,
    unseen: Vec<Unseen>,
}

/// What a name means where the walk is.
#[derive(Clone, Copy, Default)]
struct Name {
    in_scope: Option<BinderId>,
    /// Its binder in a `let` whose right-hand sides the walk is in.
    ahead: Option<BinderId>,
    /// Its binder for where nothing binds it.
    import: Option<BinderId>,
}

#[derive(Clone, Copy, Default)]
struct Binding {
    /// It is set when the walk comes to the binder, unless that is `_`, which binds nothing.
    name: Option<NameId>,
    /// What the name means outside.
    outer: Option<BinderId>,
    /// What it hides as [`Name::ahead`].
    outer_ahead: Option<BinderId>,
    /// The first of the binders that are bound together with it.
    first: Option<BinderId>,
    /// For that first one: whose right-hand side the walk is in.
    inside: Option<BinderId>,
}

pub(super) fn resolve(reader: &mut Reader) -> Resolved {
    let Reader { source, program, surface, .. } = reader;
    let top: Vec<BinderId> = program.definitions.iter().map(|definition| definition.binder).collect();
    let mut resolver = Resolver {
        source,
        program,
        surface,
        ids: HashMap::with_capacity(program.variables.len() / 2),
        names: IndexVec::new(),
        bindings: index_vec![Binding::default(); program.variables.len()],
        imports: Vec::new(),
        resolved: Vec::with_capacity(surface.uses.len()),
        unseen: Vec::new(),
    };
    let mut names: IndexVec<TermId, Option<Span>> = index_vec![None; program.nodes.len()];
    surface.uses.iter().chain(&surface.patterns).for_each(|it| names[it.term] = Some(it.span));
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

impl<'a, 't: 'a> Resolver<'a, 't> {
    fn id(&mut self, name: Cow<'a, str>) -> NameId {
        *self.ids.entry(name).or_insert_with(|| self.names.push(Name::default()))
    }

    /// Notes what a binder's name means outside it, and returns the name.
    fn meet(&mut self, binder: BinderId, first: BinderId) -> Option<NameId> {
        let name = Some(self.program.name_of(binder)).filter(|&name| name != "_")?;
        let id = self.bindings[binder].name.unwrap_or_else(|| self.id(name.into()));
        let Name { in_scope: outer, ahead: outer_ahead, .. } = self.names[id];
        self.bindings[binder] =
            Binding { name: Some(id), outer, outer_ahead, first: Some(first), inside: None };
        Some(id)
    }

    /// The right-hand sides of a `let` with these binders come next.
    fn announce(&mut self, bound: &[BinderId]) {
        for &binder in bound {
            if let Some(name) = self.meet(binder, bound[0]) {
                self.names[name].ahead = Some(binder);
            }
        }
    }

    fn enter(&mut self, binder: BinderId) {
        if let Some(first) = self.bindings[binder].first {
            self.bindings[first].inside = Some(binder);
        }
    }

    fn open(&mut self, bound: &[BinderId]) {
        for &binder in bound.iter().rev() {
            if let Binding { name: Some(name), outer_ahead, .. } = self.bindings[binder] {
                self.names[name].ahead = outer_ahead;
            }
        }
        for &binder in bound {
            let Some(name) = self.meet(binder, bound[0]) else { continue };
            if let Some(twin) = self.names[name].in_scope.replace(binder)
                && self.bindings[twin].first == Some(bound[0])
            {
                let span = self.surface.binders[binder];
                match dialects::keyword_before_name(self.source, span) {
                    Some((message, help)) => self.source.mistake(span, message, Some(help.into())),
                    None => self.source.twice(span, self.program.variables[twin].line),
                }
            }
        }
    }

    fn close(&mut self, bound: &[BinderId]) {
        for &binder in bound.iter().rev() {
            if let Binding { name: Some(name), outer, .. } = self.bindings[binder] {
                self.names[name].in_scope = outer;
            }
        }
    }

    fn name(&mut self, term: TermId, span: Span) {
        let id = self.id(self.source.name(span));
        let Name { in_scope, ahead, .. } = self.names[id];
        if let Some(binder) = ahead
            && let Binding { outer, first: Some(first), .. } = self.bindings[binder]
            && outer == in_scope
        {
            self.unseen.push(Unseen { span, binder, is_own: self.bindings[first].inside == Some(binder) });
        }
        let binder = in_scope.unwrap_or_else(|| self.import(id, term, span));
        self.resolved.push((term, binder));
    }

    fn import(&mut self, name: NameId, term: TermId, span: Span) -> BinderId {
        let first = self.program.variables.next_idx();
        let binder = *self.names[name].import.get_or_insert_with(|| {
            let binder = first + self.imports.len();
            self.imports.push(Import { binder, span, is_evaluated: false, is_matched: false });
            binder
        });
        let import = &mut self.imports[binder.index() - first.index()];
        if matches!(self.program.nodes[term], Node::Alternative(_)) {
            import.is_matched = true;
        } else if !import.is_evaluated {
            (import.span, import.is_evaluated) = (span, true);
        }
        binder
    }
}
