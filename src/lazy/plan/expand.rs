//! Writes a program out with all its copies, so that the later passes need not know of copies at all.
//!
//! The result is the program that a host would compile: each call names the copy that it goes to. The
//! analysis gets it with two kinds of name replaced, which [`Expanded::with_models`] does.
//!
//! - A parameter that is known becomes a *model*: a hidden definition with the code of that function or
//!   dictionary, in which every variable from around it is unknown. The real argument is one of the values
//!   that the model stands for, so what is strict with the model is strict with the argument.
//! - A call goes to the function as it was written. The analysis sees through the call's real arguments there,
//!   which a model would hide: `apply (\x. k + x) 1` needs `k`.
//!
//! A constructor that is an argument, a right-hand side or a scrutinee is built when the term around it is
//! reached. So its fields are *hoisted* into a `let` around that term, whose verdict says whether it needs them.
//!
//! ```text
//! go (Pair (total + x) n)         let field = total + x in go (Pair field n)
//! ```

use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::flow::known::{CopyId, Home, Known, Resolver};
use crate::lazy::terms::program::{Node, Origin, Program, TermId};
use crate::lazy::terms::scope;
use crate::lazy::terms::view::View;
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type, index_vec};
use smallvec::SmallVec;
use std::collections::BTreeMap;
use std::ops::Range;

define_index_type! {
    /// The definitions as they were written come first, in the program's order, and then the copies.
    pub(super) struct InstanceId = u32;
}

/// A top-level definition as it was written, or a copy of one.
#[derive(Clone)]
pub(super) struct Instance {
    /// The definition as it was written. Its index is also one into [`Program::definitions`].
    pub(super) written: InstanceId,
    pub(super) home: Home,
    /// The names in it that refer to copies.
    pub(super) uses: BTreeMap<TermId, InstanceId>,
    /// Whether it is one of the instances that `accumulators.rs` adds, which share the terms of another.
    pub(super) is_eager: bool,
    /// Its name in the expanded program.
    pub(super) binder: BinderId,
    /// Its definition's part of the original's preorder.
    pub(super) terms: Range<usize>,
    /// Where the copies of those terms start in [`Expanded::copied`].
    pub(super) first: usize,
}

pub(super) struct Expanded {
    pub(super) program: Program,
    pub(super) instances: IndexVec<InstanceId, Instance>,
    /// The term of the original program that each one here comes from.
    pub(super) originals: IndexVec<TermId, TermId>,
    /// Per term, whether it is a site that the host can find.
    pub(super) is_site: IndexVec<TermId, bool>,
    /// The known parameters of the copies.
    pub(super) known: HashMap<BinderId, Known>,
    /// Each term's position in the original's preorder.
    positions: IndexVec<TermId, u32>,
    /// How many of the instances are definitions as they were written.
    written: usize,
    /// Per instance, and per term of its definition in preorder: the term here.
    copied: Vec<TermId>,
    /// The variables that the analysis sees under other names.
    replacements: Vec<(TermId, BinderId)>,
}

impl Expanded {
    /// What a term of the original program has become in an instance of its definition.
    pub(super) fn copy(&self, instance: InstanceId, term: TermId) -> TermId {
        self.copied[self.slot(instance, term)]
    }

    /// The same for a call, without the `let` that its hoisted fields may have put around it.
    pub(super) fn call(&self, instance: InstanceId, call: TermId) -> TermId {
        let copy = self.copy(instance, call);
        if let View::Let { body, .. } = self.program.view(copy) { body } else { copy }
    }

    /// The instance that a term of the original program is in, given its home.
    pub(super) fn instance(&self, home: Home, term: TermId) -> InstanceId {
        let is_before = |it: &Instance| it.terms.end <= self.positions[term] as usize;
        match home {
            Some(copy) => InstanceId::new(self.written + copy.index()),
            None => InstanceId::new(self.instances.raw[..self.written].partition_point(is_before)),
        }
    }

    fn slot(&self, instance: InstanceId, term: TermId) -> usize {
        let instance = &self.instances[instance];
        instance.first + self.positions[term] as usize - instance.terms.start
    }

    /// Shows `look` the program as the analysis must see it.
    pub(super) fn with_models<T>(&mut self, look: impl FnOnce(&Program) -> T) -> T {
        self.swap_names();
        let result = look(&self.program);
        self.swap_names();
        result
    }

    fn swap_names(&mut self) {
        for (term, other) in &mut self.replacements {
            if let Node::Var(name) = &mut self.program.nodes[*term] {
                std::mem::swap(name, other);
            }
        }
    }
}

struct Expander<'a, 'p> {
    from: &'p Program,
    resolver: &'a mut Resolver<'p>,
    to: Expanded,
    /// Per constructor whose fields are hoisted, the term that they go around.
    anchors: IndexVec<TermId, Option<TermId>>,
    is_site: IndexVec<TermId, bool>,
    models: HashMap<Known, BinderId>,
    unwritten_models: Vec<(BinderId, Known)>,
    /// Stands for any value.
    unknown: BinderId,
}

/// A field on its way to the `let` around its anchor.
struct Hoisted {
    anchor: TermId,
    binder: BinderId,
    rhs: TermId,
}

/// The models may have `room` terms in all. Past that, a parameter is not known to the analysis.
/// `pay` is called for each term that is copied.
pub(super) fn expand<'p>(
    from: &'p Program,
    resolver: &mut Resolver<'p>,
    mut room: usize,
    mut pay: impl FnMut() -> Result<(), Limit>,
) -> Result<Expanded, Limit> {
    let mut positions = index_vec![0; from.nodes.len()];
    from.preorder.iter().zip(0..).for_each(|(&term, position)| positions[term] = position);
    let mut program = from.without_terms();
    let unknown = program.add_binder("unknown", 0, Origin::Unknown);
    let to = Expanded {
        program,
        instances: instances(from, resolver, &mut pay)?,
        is_site: IndexVec::new(),
        positions,
        written: from.definitions.len(),
        originals: IndexVec::new(),
        known: HashMap::new(),
        copied: Vec::new(),
        replacements: Vec::new(),
    };
    let mut it = Expander {
        from,
        resolver,
        to,
        anchors: index_vec![None; from.nodes.len()],
        is_site: index_vec![false; from.nodes.len()],
        models: HashMap::new(),
        unwritten_models: Vec::new(),
        unknown,
    };
    for definition in from.definitions.iter().filter(|it| from.variables[it.binder].origin == Origin::Bound) {
        from.terms(definition).iter().for_each(|&term| it.find_sites(term));
    }
    for id in it.to.instances.indices().skip(from.definitions.len()) {
        it.to.instances[id].binder = it.fresh(it.to.instances[id].binder);
    }
    for id in it.to.instances.indices() {
        it.write_instance(id, &mut pay)?;
    }
    it.to.instances.indices().for_each(|id| it.note_parameters(id));
    while let Some((binder, known)) = it.unwritten_models.pop() {
        let model = it.write_model(known, &mut room);
        it.to.program.add_definition(binder, model);
    }
    // The original has passed this check, so the copies could fail it only by their size.
    scope::check(&mut it.to.program).map_err(|_| Limit::Size)?;
    Ok(it.to)
}

/// Resolves every call of every instance, which finds further instances until there are no more.
fn instances(
    program: &Program,
    resolver: &mut Resolver,
    pay: &mut impl FnMut() -> Result<(), Limit>,
) -> Result<IndexVec<InstanceId, Instance>, Limit> {
    let written: HashMap<BinderId, usize> = program.definitions.iter().map(|it| it.binder).zip(0..).collect();
    let (mut instances, count) = (IndexVec::new(), program.definitions.len());
    while instances.len() < count + resolver.copies.len() {
        let home = instances.len().checked_sub(count).map(CopyId::new);
        let position = home.map_or(instances.len(), |copy| written[&resolver.copies[copy].function]);
        let (definition, mut uses) = (&program.definitions[position], BTreeMap::new());
        for &term in program.terms(definition) {
            pay()?;
            if let View::Apply { function, arguments } = program.view(term)
                && let Some(Known { home: Some(copy), .. }) = resolver.callee(home, function, arguments)
                && program.nodes[function] == Node::Var(resolver.copies[copy].function)
            {
                uses.insert(function, InstanceId::new(count + copy.index()));
            }
        }
        let written = InstanceId::new(position);
        instances.push(Instance {
            written,
            home,
            uses,
            is_eager: false,
            binder: definition.binder,
            terms: definition.terms.clone(),
            first: 0,
        });
    }
    Ok(instances)
}

impl Expander<'_, '_> {
    /// Notes a term's sites, and which of its parts are constructors that it builds at once.
    fn find_sites(&mut self, term: TermId) {
        let from = self.from;
        from.for_each_site(term, |site| self.is_site[site.term] = true);
        let mut anchor = |part: TermId, anchor| {
            self.anchors[part] = from.lazy_constructor(part).and(anchor);
        };
        match from.view(term) {
            View::Case { scrutinee, .. } => anchor(scrutinee, Some(term)),
            View::Let { bindings, .. } => {
                let acyclic = bindings.iter().filter(|&(binder, _)| !from.variables[binder].is_cyclic);
                acyclic.for_each(|(_, rhs)| anchor(rhs, Some(term)));
            }
            View::Apply { function, arguments } => {
                let around =
                    if from.named_constructor(function).is_some() { self.anchors[term] } else { Some(term) };
                arguments.iter().for_each(|&it| self.anchors[it] = from.lazy_constructor(it).and(around));
            }
            _ => {}
        }
    }

    fn write_instance(
        &mut self,
        id: InstanceId,
        pay: &mut impl FnMut() -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let (from, Instance { written, home, binder, .. }) = (self.from, &self.to.instances[id]);
        let (terms, home, binder) = (from.terms(&from.definitions[written.index()]), *home, *binder);
        // A definition as it was written keeps its variables.
        let names = if home.is_some() { self.rename(terms) } else { HashMap::new() };
        let name = |binder| names.get(&binder).copied().unwrap_or(binder);
        let first = self.to.copied.len();
        self.to.instances[id].first = first;
        self.to.copied.resize(first + terms.len(), terms[0]);

        let mut hoisted: Vec<Hoisted> = Vec::new();
        for &term in terms.iter().rev() {
            pay()?;
            let parts = from.parts(term);
            let mut bound: SmallVec<[BinderId; 8]> = parts.bound.iter().map(|&it| name(it)).collect();
            let mut children: SmallVec<[TermId; 8]> =
                parts.children.iter().map(|&it| self.to.copy(id, it)).collect();
            if let View::Apply { function, .. } = from.view(term) {
                let is_lazy = from
                    .named_constructor(function)
                    .is_some_and(|it| from.constructors[it].strict.is_empty());
                for (&argument, copy) in parts.children.iter().zip(&mut children).skip(1) {
                    if !self.is_site[argument] || !from.is_thunk(argument) {
                        continue;
                    }
                    if let Some(anchor) = self.anchors[term] {
                        let binder = self.to.program.add_binder("field", 0, Origin::Bound);
                        hoisted.push(Hoisted { anchor, binder, rhs: *copy });
                        *copy = self.add(argument, Node::Var(binder), [], []);
                    } else if !is_lazy {
                        let binder = self.to.program.add_binder("argument", 0, Origin::Argument);
                        self.to.program.set_argument(*copy, binder);
                    }
                }
            }
            let own = hoisted.iter().rposition(|it| it.anchor != term).map_or(0, |last| last + 1);
            let (mut fields, mut rhss): (Vec<_>, Vec<_>) =
                hoisted.drain(own..).map(|it| (it.binder, it.rhs)).unzip();
            if parts.node == (Node::Let { recursive: true }) {
                bound.insert_many(0, fields.drain(..));
                children.insert_many(0, rhss.drain(..));
            }
            let node = if let Node::Var(binder) = parts.node { Node::Var(name(binder)) } else { parts.node };
            let mut copy = self.add(term, node, bound, children);
            if !fields.is_empty() {
                rhss.push(copy);
                copy = self.add(term, Node::Let { recursive: false }, fields, rhss);
            }
            let slot = self.to.slot(id, term);
            (self.to.copied[slot], self.to.is_site[copy]) = (copy, self.is_site[term]);
        }
        for (&name, &callee) in &self.to.instances[id].uses {
            let (copy, callee) = (self.to.copy(id, name), &self.to.instances[callee]);
            self.to.program.nodes[copy] = Node::Var(callee.binder);
            self.to.replacements.push((copy, self.to.instances[callee.written].binder));
        }
        self.to.program.add_definition(binder, self.to.copied[first]);
        Ok(())
    }

    /// Notes what a copy knows of its parameters, for the analysis and for the later passes.
    fn note_parameters(&mut self, id: InstanceId) {
        let Instance { home: Some(home), terms, first, .. } = &self.to.instances[id] else { return };
        let (count, first) = (terms.len(), *first);
        let arguments = self.resolver.copies[*home].arguments.clone();
        let mut models = HashMap::new();
        for (param, known) in self.to.program.lambdas(self.to.copied[first]).params.into_iter().zip(arguments)
        {
            let Some(known) = known else { continue };
            models.insert(param, self.model(known));
            let term = self.to.copy(self.to.instance(known.home, known.term), known.term);
            self.to.known.insert(param, Known { term, home: None, ..known });
        }
        for &term in &self.to.copied[first..first + count] {
            if let Node::Var(param) = self.to.program.nodes[term] {
                self.to.replacements.extend(models.get(&param).map(|&model| (term, model)));
            }
        }
    }

    /// The name of a model, which is written later if it is new.
    fn model(&mut self, known: Known) -> BinderId {
        let instance = &self.to.instances[self.to.instance(known.home, known.term)];
        if known.given == 0 && self.from.preorder[instance.terms.start] == known.term {
            return instance.binder;
        }
        *self.models.entry(Known { is_value: true, ..known }).or_insert_with(|| {
            let binder = self.to.program.add_binder("model", 0, Origin::Hidden);
            self.unwritten_models.push((binder, known));
            binder
        })
    }

    fn write_model(&mut self, known: Known, room: &mut usize) -> TermId {
        let from = self.from;
        if known.given > 0 {
            let function = self.model(Known { given: 0, ..known });
            let names =
                std::iter::once(function).chain(std::iter::repeat_n(self.unknown, known.given as usize));
            let parts: Vec<TermId> = names.map(|it| self.add(known.term, Node::Var(it), [], [])).collect();
            return self.add(known.term, Node::Apply, [], parts);
        }
        // In preorder, a term's parts follow it until none is left waiting.
        let (rest, mut waiting) = (&from.preorder[self.to.positions[known.term] as usize..], 1);
        let last = rest.iter().take(*room).position(|&term| {
            waiting = waiting + from.children(term).len() - 1;
            waiting == 0
        });
        let Some(terms) = last.map(|last| &rest[..=last]) else {
            *room = 0;
            return self.add(known.term, Node::Var(self.unknown), [], []);
        };
        *room -= terms.len();
        let (names, mut built) = (self.rename(terms), Vec::new());
        // Backwards, each term comes just after its children, and the first child is on top.
        for &term in terms.iter().rev() {
            let parts = from.parts(term);
            let node = match parts.node {
                Node::Var(it) if from.variables[it].is_top_level || from.external_arity(it).is_some() => {
                    parts.node
                }
                Node::Var(it) if names.contains_key(&it) => Node::Var(names[&it]),
                Node::Var(it) => Node::Var(
                    self.resolver.variable(known.home, it).map_or(self.unknown, |it| self.model(it)),
                ),
                node => node,
            };
            let children: Vec<TermId> = built.drain(built.len() - parts.children.len()..).rev().collect();
            built.push(self.add(term, node, parts.bound.iter().map(|it| names[it]), children));
        }
        built[0]
    }

    /// A new variable for each one that these terms bind.
    fn rename(&mut self, terms: &[TermId]) -> HashMap<BinderId, BinderId> {
        let from = self.from;
        terms
            .iter()
            .flat_map(|&term| from.parts(term).bound)
            .map(|&binder| (binder, self.fresh(binder)))
            .collect()
    }

    fn fresh(&mut self, binder: BinderId) -> BinderId {
        self.to.program.add_binder(self.from.name_of(binder), 0, self.from.variables[binder].origin.clone())
    }

    fn add(
        &mut self,
        original: TermId,
        node: Node,
        bound: impl IntoIterator<Item = BinderId>,
        children: impl IntoIterator<Item = TermId>,
    ) -> TermId {
        self.to.originals.push(original);
        self.to.is_site.push(false);
        self.to.program.add_term(node, bound, children)
    }
}
