//! Which definitions become equations of their own, and what lies inside each.
//!
//! As in lambda lifting, those are the *lifted* functions: the top-level definitions, the local
//! functions, and the `let`s that are [eta-expanded](super::eta). A cyclic value is lifted too,
//! as a function of no parameters: `f x = letrec u = u + x in u` never returns.

use super::eta::EtaExpansion;
use super::program::{ConstructorId, Lambdas, Node, Origin, Program, TermId, Test};
use super::view::{Bindings, View};
use crate::handle::BinderId;
use crate::lazy::caps::Caps;
use crate::system::{FunctionId, Lists, indices};
use index_vec::{IndexVec, define_index_type, index_vec};
use smallvec::SmallVec;

define_index_type! {
    /// The top-level definitions come first, in the program's order. Any other comes after the one around it.
    pub(crate) struct LiftedId = u32;
}

pub(crate) struct Lifted {
    pub(crate) binder: BinderId,
    pub(crate) rhs: TermId,
    /// What is under the lambdas that `rhs` starts with.
    pub(crate) body: TermId,
    /// The top-level definition that contains this one, or this one itself.
    pub(crate) definition: LiftedId,
    /// The nearest definition around this one that users know as a function. `None` at the top level.
    pub(crate) within: Option<BinderId>,
    /// How many parameters the program gives it.
    pub(crate) written: usize,
    /// How many parameters it has after eta-expansion.
    pub(crate) arity: usize,
}

impl Lifted {
    /// Whether users know it as a function. Otherwise they know it as a `let`.
    pub(crate) fn is_function(&self) -> bool {
        self.written > 0 || self.within.is_none()
    }

    /// Whether a call with just its written parameters is a value, which waits for the added ones.
    pub(crate) fn is_eta_expanded(&self) -> bool {
        self.arity > self.written
    }

    /// The nearest definition around its body that users know as a function.
    pub(crate) fn scope(&self) -> BinderId {
        match self.within {
            Some(within) if self.written == 0 => within,
            _ => self.binder,
        }
    }
}

/// One of the bindings of a `let`.
#[derive(Clone, Copy)]
pub(crate) struct LetBinding {
    pub(crate) binder: BinderId,
    pub(crate) rhs: TermId,
    pub(crate) lifted: Option<LiftedId>,
}

pub(crate) struct Outline<'p> {
    pub(crate) program: &'p Program,
    pub(crate) caps: Caps,
    /// Whether the arguments that have binders get verdicts.
    has_arguments: bool,
    pub(crate) eta: EtaExpansion<'p>,
    pub(crate) lifted: IndexVec<LiftedId, Lifted>,
    /// The written parameters of each lifted function.
    params: Lists<LiftedId, BinderId>,
    pub(crate) lifted_as: IndexVec<BinderId, Option<LiftedId>>,
    /// The lifted function in whose right-hand side a local variable is bound.
    pub(crate) owners: IndexVec<BinderId, LiftedId>,
    /// The lifted function in whose right-hand side a term stands.
    pub(crate) term_owners: IndexVec<TermId, LiftedId>,
    /// The constructors `False` and `True`, if the program has them.
    truths: [Option<ConstructorId>; 2],
    /// The terms that have parts, in preorder. Most terms have none.
    pub(crate) compound: Vec<TermId>,
    /// Each top-level definition's own binder, and the binders of the lambdas, `let`s and arguments in it.
    pub(crate) binders: Lists<LiftedId, BinderId>,
}

impl<'p> Outline<'p> {
    pub(crate) fn of(program: &'p Program, caps: Caps, wants_arguments: bool) -> Self {
        let mut outline = Outline {
            program,
            caps,
            has_arguments: wants_arguments || program.has_named_calls,
            eta: EtaExpansion::of(program, caps.eta_params),
            lifted: IndexVec::with_capacity(program.definitions.len()),
            params: Lists::with_capacity(program.definitions.len()),
            lifted_as: index_vec![None; program.variables.len()],
            owners: index_vec![LiftedId::new(0); program.variables.len()],
            term_owners: index_vec![LiftedId::new(0); program.nodes.len()],
            truths: program.named_truths(),
            compound: program
                .preorder
                .iter()
                .copied()
                .filter(|&it| !program.children(it).is_empty())
                .collect(),
            binders: Lists::with_capacity(program.definitions.len()),
        };
        for definition in &program.definitions {
            outline.lift(definition.binder, definition.term, None);
        }
        let (mut waiting, mut binders) = (Vec::new(), Vec::new());
        for (definition, top) in program.definitions.iter().zip(indices(program.definitions.len())) {
            binders.push(definition.binder);
            waiting.push((definition.term, top));
            while let Some((term, owner)) = waiting.pop() {
                outline.term_owners[term] = owner;
                if let Some(argument) = outline.argument(term) {
                    outline.owners[argument] = owner;
                    binders.push(argument);
                }
                if let Node::Var(_) = program.nodes[term] {
                    continue;
                }
                let parts = program.parts(term);
                parts.bound.iter().for_each(|&binder| outline.owners[binder] = owner);
                if matches!(parts.node, Node::Lambda | Node::Let { .. }) {
                    binders.extend(parts.bound);
                }
                let first = waiting.len();
                outline.open(term, owner, &mut waiting);
                waiting[first..].reverse();
            }
            outline.binders.push(binders.drain(..));
        }
        outline
    }

    /// Lists a term's children, each with its owner. Their order numbers the local functions that
    /// share a name, so it must not change.
    fn open(&mut self, term: TermId, owner: LiftedId, children: &mut Vec<(TermId, LiftedId)>) {
        match self.program.view(term) {
            View::Let { bindings, body, .. } => {
                for LetBinding { binder, rhs, .. } in self.in_order(bindings) {
                    let variable = &self.program.variables[binder];
                    let is_function =
                        self.program.nodes[rhs] == Node::Lambda || !self.eta.names(binder).is_empty();
                    if variable.is_cyclic || (is_function && variable.origin != Origin::Fallthrough) {
                        children.push((rhs, self.lift(binder, rhs, Some(owner))));
                    } else {
                        children.push((rhs, owner));
                    }
                }
                children.push((body, owner));
            }
            View::Apply { function, arguments } => {
                children.extend(arguments.iter().map(|&argument| (argument, owner)));
                children.push((function, owner));
            }
            _ => children.extend(self.program.children(term).iter().map(|&child| (child, owner))),
        }
    }

    fn lift(&mut self, binder: BinderId, rhs: TermId, owner: Option<LiftedId>) -> LiftedId {
        let Lambdas { params, body } = self.program.lambdas(rhs);
        let written = params.len();
        self.params.push(params);
        let arity = written + self.eta.names(binder).len();
        let definition = owner.map_or(self.lifted.next_idx(), |owner| self.lifted[owner].definition);
        let within = owner.map(|owner| self.lifted[owner].scope());
        let id = self.lifted.push(Lifted { binder, rhs, body, definition, within, written, arity });
        self.lifted_as[binder] = Some(id);
        id
    }

    /// The bindings of a `let`, each after those that it uses, but for cycles.
    fn in_order(&self, bindings: Bindings) -> SmallVec<[LetBinding; 4]> {
        let binding = |(binder, rhs)| LetBinding { binder, rhs, lifted: self.lifted_as[binder] };
        let mut sorted: SmallVec<[_; 4]> = bindings.iter().map(binding).collect();
        sorted.sort_by_key(|it| self.program.variables[it.binder].rank);
        sorted
    }

    /// The order in which to bind a `let`. The lifted bindings come first, since any other may use them.
    pub(crate) fn in_order_of_binding(&self, bindings: Bindings) -> SmallVec<[LetBinding; 4]> {
        let mut sorted = self.in_order(bindings);
        sorted.sort_by_key(|it| it.lifted.is_none());
        sorted
    }

    pub(crate) fn name(&self, function: LiftedId) -> &'p str {
        self.program.name_of(self.lifted[function].binder)
    }

    /// The name of the lifted function in which a term stands.
    pub(crate) fn name_around(&self, term: TermId) -> &'p str {
        self.name(self.term_owners[term])
    }

    /// The binder of a term that is an argument, if it gets a verdict.
    #[inline]
    pub(crate) fn argument(&self, term: TermId) -> Option<BinderId> {
        if self.has_arguments { self.program.argument(term) } else { None }
    }

    /// The lifted function that a term names.
    #[inline]
    pub(crate) fn named(&self, term: TermId) -> Option<LiftedId> {
        let Node::Var(binder) = self.program.nodes[term] else { return None };
        self.lifted_as[binder]
    }

    /// The arguments of a term that is a constructor without strict fields, applied or not.
    pub(crate) fn lazy_fields(&self, term: TermId) -> Option<&'p [TermId]> {
        let program = self.program;
        let (head, fields) = match program.view(term) {
            View::Apply { function, arguments } => (function, arguments),
            _ => (term, &[][..]),
        };
        let head = self.named(head).map_or(head, |definition| self.lifted[definition].rhs);
        matches!(program.nodes[head], Node::Constructor(it) if program.constructors[it].strict.is_empty())
            .then_some(fields)
    }

    /// The constructor that an alternative tests for.
    #[inline]
    pub(crate) fn pattern(&self, alternative: TermId) -> Option<ConstructorId> {
        let Node::Alternative(Test::Tag(constructor)) = self.program.nodes[alternative] else { return None };
        Some(constructor)
    }

    /// The constructor for which an alternative is certain to be passed over, if it is a branch of an `if`.
    #[inline]
    pub(crate) fn opposite(&self, alternative: TermId) -> Option<ConstructorId> {
        let Node::Alternative(Test::Truth(truth)) = self.program.nodes[alternative] else { return None };
        self.truths[usize::from(!truth)]
    }

    /// The top-level definitions.
    pub(crate) fn definitions(&self) -> impl ExactSizeIterator<Item = LiftedId> + use<> {
        indices(self.program.definitions.len())
    }

    /// Whether users know a variable as a function.
    pub(crate) fn is_function(&self, binder: BinderId) -> bool {
        self.lifted_as[binder].is_some_and(|function| self.lifted[function].is_function())
    }

    pub(crate) fn is_reported(&self, definition: LiftedId) -> bool {
        self.program.variables[self.lifted[definition].binder].origin == Origin::Bound
    }

    /// A top-level definition's terms, parents first.
    pub(crate) fn terms(&self, definition: LiftedId) -> &'p [TermId] {
        self.program.terms(&self.program.definitions[definition.index()])
    }

    /// A function's equation at depth 0. In every system of the program, these follow the assumed equations.
    pub(crate) fn flat_equation(&self, function: LiftedId) -> FunctionId {
        FunctionId::new(self.program.assumed.len() + function.index())
    }

    /// The function whose equation at depth 0 this is, if it is one.
    pub(crate) fn flat_function(&self, equation: FunctionId) -> Option<LiftedId> {
        let index = equation.index().checked_sub(self.program.assumed.len())?;
        (index < self.lifted.len()).then(|| LiftedId::new(index))
    }

    #[inline]
    pub(crate) fn params(&self, function: LiftedId) -> &[BinderId] {
        self.params.get(function)
    }

    /// The names of a function's written and added parameters.
    pub(crate) fn param_names(&self, function: LiftedId) -> Vec<&'p str> {
        let written = self.params(function).iter().map(|&param| self.program.name_of(param));
        written.chain(self.eta.names(self.lifted[function].binder).iter().copied()).collect()
    }
}
