//! Lazy terms, in one arena.

use super::declarations::Declarations;
use super::literals::{Literal, Operator};
use super::sites::Annotations;
use super::texts::Texts;
use crate::error::Diagnostic;
use crate::handle::{Binder, BinderId, Stamp};
use crate::system::{FunctionId, Lists, Names, System};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;
use std::fmt;
use std::ops::Range;

define_index_type! {
    pub(crate) struct TermId = u32;
}

define_index_type! {
    pub(crate) struct ConstructorId = u32;
}

define_index_type! {
    /// See [`Program::tag`].
    pub(crate) struct TagId = u32;
}

define_index_type! {
    /// See [`Program::family`].
    pub(crate) struct FamilyId = u32;
}

pub(crate) type Params = SmallVec<[BinderId; 8]>;

/// The kind of a term. Every term also has a list of binders and a list of children, which `View` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Var(BinderId),
    /// A value of which nothing more is known: a literal, or a constructor without a tag, and its fields.
    Opaque,
    /// A function of the constructor's fields.
    Constructor(ConstructorId),
    /// The binders are the parameters, and the one child is the body.
    Lambda,
    /// The children are the function and then the arguments.
    Apply,
    /// The children are a right-hand side for each binder, and then the body.
    Let {
        recursive: bool,
    },
    /// The children are the scrutinee and then the alternatives.
    Case,
    /// The binders are the pattern's variables, and the one child is the body.
    Alternative(Test),
}

/// What an alternative asks of the scrutinee.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    /// The scrutinee must have this constructor's tag. The variables are its fields.
    Tag(ConstructorId),
    /// Any value matches. The variable, if there is one, is the scrutinee.
    Default,
    /// The analysis does not know the test, as for a literal. The variables may be anything.
    Opaque,
    /// The scrutinee must be true, or false. Core's `if`, `&` and `|` are a `case` with these two, in that order.
    #[cfg_attr(not(feature = "parser"), allow(dead_code))]
    Truth(bool),
    /// Any value matches. This is the one alternative of the `case` that Core's `seq` stands for.
    #[cfg_attr(not(feature = "parser"), allow(dead_code))]
    Seq,
}

/// Dialects name their constructors or number them, and nothing says which name has which number. So
/// only tags of one kind are known to differ.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Tag {
    Named(Box<str>),
    Numbered(u64),
    /// A function of [`Program::assumed`] whose interface does not say which constructor it is. It may
    /// therefore equal any other constructor.
    Imported(FunctionId),
    /// A list or a tuple in brackets. A program may know these by names of its own.
    #[cfg_attr(not(feature = "parser"), expect(dead_code))]
    Bracketed(Box<str>),
}

/// The names of Core's lists.
pub(crate) const NIL: &str = "Nil";
pub(crate) const CONS: &str = "Cons";

impl Tag {
    pub(crate) fn name(&self) -> Option<&str> {
        match self {
            Tag::Named(name) | Tag::Bracketed(name) => Some(name),
            Tag::Numbered(_) | Tag::Imported(_) => None,
        }
    }
}

impl fmt::Display for Tag {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tag::Numbered(number) => write!(out, "<{number}>"),
            _ => out.write_str(self.name().unwrap_or_default()),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constructor {
    pub(crate) tag: Tag,
    /// What a pattern calls the constructor, if that is not the name of its tag.
    pub(crate) spelling: Option<Box<str>>,
    pub(crate) arity: usize,
    /// The positions of the fields that are evaluated before it is built.
    pub(crate) strict: Vec<usize>,
}

impl Constructor {
    /// The constructor's name in reports, such as `Cons` or `<2>`.
    pub(crate) fn name(&self) -> String {
        self.spelling.as_deref().map_or_else(|| self.tag.to_string(), str::to_owned)
    }
}

/// An alternative whose pattern is a name of Core. Its test follows from what that name denotes, and is
/// settled anew whenever the alternative is linked into a program.
#[derive(Clone, Copy, Debug)]
pub(crate) struct NamedPattern {
    pub(crate) alternative: TermId,
    pub(crate) name: BinderId,
}

#[derive(Clone, Copy, Debug)]
struct Identity {
    tag: TagId,
    family: FamilyId,
    /// Whether the constructor is `Nil` or `Cons`, which differ from each other even across families.
    is_list: bool,
}

/// Where a variable comes from. Top-level definitions are sorted by the first four origins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Origin {
    /// Bound by a term, or by a definition that gets a verdict.
    #[default]
    Bound,
    /// A constructor of Core. It is exported, but is not worth a verdict.
    Constructor,
    /// Defined, but neither reported nor exported.
    Hidden,
    /// Defined by Core's prelude, and neither reported nor exported.
    Prelude,
    /// Stands for an argument of a call, so that the argument gets a verdict.
    Argument,
    /// Bound by a `let` that nobody wrote, to the alternatives that follow a nested pattern.
    #[cfg_attr(not(feature = "parser"), allow(dead_code))]
    Fallthrough,
    /// An import that nothing provides, or that is not linked yet.
    Unknown,
    /// An import that is a function of [`Program::assumed`].
    Assumed(FunctionId),
    /// A primitive, with a flag for each parameter that it is strict in.
    Primitive(Box<[bool]>),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variable {
    pub(crate) origin: Origin,
    /// From 1, or 0 if not given.
    pub(crate) line: u32,
    /// In characters, from 1, or 0 if not given.
    pub(crate) column: u32,
    /// Its right-hand side, if a definition or a `let` binds it.
    pub(crate) rhs: Option<TermId>,
    /// The position of the variable's strongly connected component in its `letrec`. A variable uses only
    /// variables of the same rank or a lower one.
    pub(crate) rank: u32,
    /// Whether a `letrec` binds it and it uses itself, directly or not.
    pub(crate) is_cyclic: bool,
    pub(crate) is_top_level: bool,
    /// Whether it is a capitalised name of Core that a [later module](super::modules) may yet define.
    pub(crate) is_open: bool,
    pub(crate) operator: Option<Operator>,
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub(crate) binder: BinderId,
    pub(crate) term: TermId,
    /// The range of the definition's terms in [`Program::preorder`].
    pub(crate) terms: Range<usize>,
}

/// A term's parts.
#[derive(Clone, Copy)]
pub(crate) struct Parts<'p> {
    pub(crate) node: Node,
    pub(crate) bound: &'p [BinderId],
    pub(crate) children: &'p [TermId],
}

/// The lambdas that a term starts with.
pub(crate) struct Lambdas {
    pub(crate) params: Params,
    pub(crate) body: TermId,
}

/// A module of lazy definitions, from a [`ProgramBuilder`](crate::lazy::ProgramBuilder) or from Core text.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) stamp: Stamp,
    pub(crate) nodes: IndexVec<TermId, Node>,
    bound: Lists<TermId, BinderId>,
    children: Lists<TermId, TermId>,
    /// The binder that stands for each argument of a call. The table may be shorter than the arena.
    arguments: IndexVec<TermId, Option<BinderId>>,
    /// Whether those binders came from the builder's `call`, which asks for verdicts on them.
    pub(crate) has_named_calls: bool,
    names: Names,
    pub(crate) variables: IndexVec<BinderId, Variable>,
    pub(crate) constructors: IndexVec<ConstructorId, Constructor>,
    constructor_ids: HashMap<Constructor, ConstructorId>,
    identities: IndexVec<ConstructorId, Identity>,
    tags: HashMap<Tag, TagId>,
    /// This list and `literals` are sorted by term.
    pub(crate) patterns: Vec<NamedPattern>,
    /// The line of each alternative of Core text, for examples to show.
    pub(crate) lines: Vec<(TermId, u32)>,
    pub(crate) literals: Vec<(TermId, Literal)>,
    pub(crate) texts: Texts,
    pub(crate) declarations: Declarations,
    pub(crate) annotations: Annotations,
    /// The definitions of `False` and `True`, where Core text has its own.
    pub(crate) truths: [Option<BinderId>; 2],
    pub(crate) definitions: Vec<Definition>,
    /// Each definition's terms, parents first. The arena also holds terms that were discarded.
    pub(crate) preorder: Vec<TermId>,
    /// The assumed equations that the program's imports reach.
    pub(crate) assumed: System,
    pub(crate) warnings: Vec<Diagnostic>,
}

impl Program {
    /// The top-level binders, in order. Hidden and imported definitions are left out.
    pub fn definitions(&self) -> impl ExactSizeIterator<Item = Binder> {
        self.exported().iter().map(|definition| self.handle(definition.binder))
    }

    /// A binder's name, which is empty if the binder is of another program.
    pub fn name(&self, binder: Binder) -> &str {
        if binder.stamp == self.stamp { self.name_of(binder.id) } else { "" }
    }

    /// A binder's line, if it has one.
    pub fn line(&self, binder: Binder) -> Option<usize> {
        let line = if binder.stamp == self.stamp { self.variables[binder.id].line } else { 0 };
        (line > 0).then_some(line as usize)
    }

    /// A binder's column, if it came from Core text. It counts characters from 1.
    pub fn column(&self, binder: Binder) -> Option<usize> {
        let column = if binder.stamp == self.stamp { self.variables[binder.id].column } else { 0 };
        (column > 0).then_some(column as usize)
    }

    /// Where the Core text most likely does not say what its author meant.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    pub(crate) fn empty() -> Self {
        Program {
            stamp: Stamp::default(),
            nodes: IndexVec::new(),
            bound: Lists::default(),
            children: Lists::default(),
            arguments: IndexVec::new(),
            has_named_calls: false,
            names: Names::default(),
            variables: IndexVec::new(),
            constructors: IndexVec::new(),
            constructor_ids: HashMap::new(),
            identities: IndexVec::new(),
            tags: HashMap::new(),
            patterns: Vec::new(),
            lines: Vec::new(),
            literals: Vec::new(),
            texts: Texts::default(),
            declarations: Declarations::default(),
            annotations: Annotations::default(),
            truths: [None; 2],
            definitions: Vec::new(),
            preorder: Vec::new(),
            assumed: System::empty(),
            warnings: Vec::new(),
        }
    }

    /// A program with the same variables, constructors and assumed equations, and nothing defined yet.
    pub(crate) fn without_terms(&self) -> Self {
        Program {
            names: self.names.clone(),
            variables: self.variables.iter().map(|it| Variable { rhs: None, ..it.clone() }).collect(),
            constructors: self.constructors.clone(),
            constructor_ids: self.constructor_ids.clone(),
            identities: self.identities.clone(),
            tags: self.tags.clone(),
            truths: self.truths,
            assumed: self.assumed.clone(),
            ..Program::empty()
        }
    }

    /// The total number of terms, variables and bindings.
    pub(crate) fn size(&self) -> usize {
        self.nodes.len() + self.variables.len() + self.bound.items()
    }

    pub(crate) fn add_binder(&mut self, name: &str, line: u32, origin: Origin) -> BinderId {
        self.names.push(if name.is_empty() { "_" } else { name });
        self.variables.push(Variable { origin, line, ..Variable::default() })
    }

    pub(crate) fn add_term(
        &mut self,
        node: Node,
        bound: impl IntoIterator<Item = BinderId>,
        children: impl IntoIterator<Item = TermId>,
    ) -> TermId {
        self.bound.push(bound);
        self.children.push(children);
        self.nodes.push(node)
    }

    /// Equal constructors get the same id.
    pub(crate) fn add_constructor(&mut self, constructor: Constructor) -> ConstructorId {
        *self.constructor_ids.entry(constructor).or_insert_with_key(|new| {
            let plain = new.tag.name().map_or(new.tag.clone(), |name| Tag::Named(name.into()));
            let next = TagId::new(self.tags.len());
            let tag = *self.tags.entry(plain).or_insert(next);
            let family = FamilyId::new(match new.tag {
                Tag::Named(_) => 0,
                Tag::Numbered(_) => 1,
                Tag::Bracketed(_) => 2,
                Tag::Imported(_) => 3 + tag.index(),
            });
            self.identities.push(Identity {
                tag,
                family,
                is_list: matches!(new.tag.name(), Some(NIL | CONS)),
            });
            self.constructors.push(new.clone())
        })
    }

    /// A constructor with no strict field.
    pub(crate) fn add_lazy_constructor(&mut self, tag: Tag, arity: usize) -> ConstructorId {
        self.add_constructor(Constructor { tag, spelling: None, arity, strict: Vec::new() })
    }

    /// A constructor's identity, which ignores its spelling and which of its fields are strict.
    #[inline]
    pub(crate) fn tag(&self, constructor: ConstructorId) -> TagId {
        self.identities[constructor].tag
    }

    /// Constructors of one family are known to differ if their tags do.
    #[inline]
    pub(crate) fn family(&self, constructor: ConstructorId) -> FamilyId {
        self.identities[constructor].family
    }

    /// Whether a value of one constructor matches a pattern for the other, if that is certain. It is
    /// symmetric, and `Some(true)` exactly if they have the same tag and the same arity.
    #[inline]
    pub(crate) fn matches(&self, a: ConstructorId, b: ConstructorId) -> Option<bool> {
        if self.tag(a) == self.tag(b) {
            return (self.constructors[a].arity == self.constructors[b].arity).then_some(true);
        }
        let are_lists = self.identities[a].is_list && self.identities[b].is_list;
        (self.family(a) == self.family(b) || are_lists).then_some(false)
    }

    /// The binder that stands for a term as an argument of a call, if it has one.
    #[inline]
    pub(crate) fn argument(&self, term: TermId) -> Option<BinderId> {
        *self.arguments.get(term)?
    }

    /// Gives a term a binder of [`Origin::Argument`].
    pub(crate) fn set_argument(&mut self, term: TermId, binder: BinderId) {
        self.arguments.resize(self.nodes.len(), None);
        self.arguments[term] = Some(binder);
    }

    /// The variable that an alternative's pattern names, if it is a [`NamedPattern`].
    pub(crate) fn pattern_name(&self, alternative: TermId) -> Option<BinderId> {
        let position = self.patterns.binary_search_by_key(&alternative, |it| it.alternative).ok()?;
        Some(self.patterns[position].name)
    }

    pub(crate) fn add_definition(&mut self, binder: BinderId, term: TermId) {
        self.definitions.push(Definition { binder, term, terms: 0..0 });
    }

    /// A term's children, for replacing them.
    #[cfg(feature = "parser")]
    pub(crate) fn children_mut(&mut self, term: TermId) -> &mut [TermId] {
        self.children.get_mut(term)
    }

    pub(crate) fn handle(&self, id: BinderId) -> Binder {
        Binder { stamp: self.stamp, id }
    }

    pub(crate) fn name_of(&self, binder: BinderId) -> &str {
        self.names.get(binder.raw())
    }

    #[inline(always)]
    pub(crate) fn parts(&self, term: TermId) -> Parts<'_> {
        Parts { node: self.nodes[term], bound: self.bound.get(term), children: self.children.get(term) }
    }

    #[inline]
    pub(crate) fn children(&self, term: TermId) -> &[TermId] {
        self.children.get(term)
    }

    pub(crate) fn lambdas(&self, mut body: TermId) -> Lambdas {
        let mut params = Params::new();
        while self.nodes[body] == Node::Lambda {
            params.extend_from_slice(self.bound.get(body));
            body = self.children(body)[0];
        }
        Lambdas { params, body }
    }

    /// The definitions that importers see.
    pub(crate) fn exported(&self) -> &[Definition] {
        let is_exported =
            |it: &Definition| matches!(self.variables[it.binder].origin, Origin::Bound | Origin::Constructor);
        &self.definitions[..self.definitions.partition_point(is_exported)]
    }

    /// A definition's terms, parents first.
    pub(crate) fn terms(&self, definition: &Definition) -> &[TermId] {
        &self.preorder[definition.terms.clone()]
    }

    /// How many arguments a primitive or an assumed function waits for. `None` for any other variable.
    #[inline]
    pub(crate) fn external_arity(&self, binder: BinderId) -> Option<usize> {
        match &self.variables[binder].origin {
            Origin::Primitive(strict) => Some(strict.len()),
            Origin::Assumed(f) => Some(self.assumed.arity(*f)),
            Origin::Unknown => Some(0),
            _ => None,
        }
    }
}
