//! Gives each name its binder. A name that the text does not bind gets a binder of unknown origin.

use super::actions::Reader;
use super::dialects;
use super::surface::Surface;
use crate::handle::BinderId;
use crate::lazy::terms::program::{NamedPattern, Node, Origin, Program, TermId};
use crate::lazy::terms::scope::{Visit, walk};
use crate::lazy::terms::view::View;
use crate::syntax::source::{Message, Source, Span};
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
    /// An interned name, so that the name of each binder and each use is hashed only once.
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

/// What a name means at the present point of the walk.
#[derive(Clone, Copy, Default)]
struct Name {
    in_scope: Option<BinderId>,
    /// The name's binder in a `let` whose right-hand sides the walk is in, and which is thus not yet in scope.
    ahead: Option<BinderId>,
    /// The binder that the name gets wherever nothing binds it.
    import: Option<BinderId>,
}

#[derive(Clone, Copy, Default)]
struct Binding {
    /// The name is set when the walk reaches the binder. `_` binds nothing, and never gets one.
    name: Option<NameId>,
    /// What the name means outside this binder's scope.
    outer: Option<BinderId>,
    /// The [`Name::ahead`] that this binder hides.
    outer_ahead: Option<BinderId>,
    /// The first binder of the same lambda, `let` or pattern.
    first: Option<BinderId>,
    /// On the first binder of a `let`, this is the binder whose right-hand side the walk is in.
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
            None => resolver.announce(term),
        },
        Visit::Body(_) => {}
    });
    let Resolver { imports, resolved, unseen, .. } = { resolver };
    let Program { nodes, patterns, .. } = &mut reader.program;
    for (term, binder) in resolved {
        match &mut nodes[term] {
            Node::Alternative(_) => patterns.push(NamedPattern { alternative: term, name: binder }),
            node => *node = Node::Var(binder),
        }
    }
    patterns.sort_unstable_by_key(|pattern| pattern.alternative);
    for import in &imports {
        reader.add_binder(import.span, Origin::Unknown);
    }
    Resolved { imports, unseen }
}

impl<'a, 't: 'a> Resolver<'a, 't> {
    fn id(&mut self, name: Cow<'a, str>) -> NameId {
        *self.ids.entry(name).or_insert_with(|| self.names.push(Name::default()))
    }

    /// Notes what a binder's name means outside its scope, and returns the name.
    fn meet(&mut self, binder: BinderId, first: BinderId) -> Option<NameId> {
        let name = Some(self.program.name_of(binder)).filter(|&name| name != "_")?;
        let id = self.bindings[binder].name.unwrap_or_else(|| self.id(name.into()));
        let Name { in_scope: outer, ahead: outer_ahead, .. } = self.names[id];
        self.bindings[binder] =
            Binding { name: Some(id), outer, outer_ahead, first: Some(first), inside: None };
        Some(id)
    }

    /// If a term is a plain `let`, records that the walk is about to enter its right-hand sides.
    fn announce(&mut self, term: TermId) {
        let View::Let { recursive: false, bindings, .. } = self.program.view(term) else { return };
        for &binder in bindings.binders {
            if let Some(name) = self.meet(binder, bindings.binders[0]) {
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
                    Some((message, help)) => self.source.mistake(Message::new(span, message, help)),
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
