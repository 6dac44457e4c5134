//! Making a [`Program`] without text.

use super::program::{Binder, BinderId, Node, Origin, Program, TermId};
use super::scope;
use crate::system::{MAX_PARAMS, Stamp, ticked};
use crate::{Error, Limit, Result, System};

/// A term in a [`ProgramBuilder`]. It is used once, so it is neither `Copy` nor `Clone`.
#[derive(Debug)]
#[must_use]
pub struct Term {
    stamp: Stamp,
    id: TermId,
}

/// Builds a [`Program`] from the leaves up. Mistakes are reported by [`finish`](Self::finish).
///
/// Only what decides evaluation is asked for: there are no types, tags or literal values.
#[derive(Debug)]
pub struct ProgramBuilder {
    program: Program,
    mistake: Option<Error>,
}

impl Default for ProgramBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl ProgramBuilder {
    /// A builder with no definitions.
    pub fn new() -> Self {
        ProgramBuilder { program: Program::empty(), mistake: None }
    }

    /// A new variable, to be bound exactly once: by a lambda, a `let`, a pattern or a definition.
    pub fn binder(&mut self, name: &str) -> Binder {
        self.add_binder(name, Origin::Bound)
    }

    /// A function that, given `arity` arguments, is strict in those at the `strict` positions (from 0).
    pub fn primitive(&mut self, name: &str, arity: usize, strict: impl IntoIterator<Item = usize>) -> Binder {
        if arity > MAX_PARAMS {
            self.fail(Error::at_limit(
                Limit::Size,
                format!("{} has more than {MAX_PARAMS} parameters", ticked(name)),
            ));
        }
        let mut params = vec![false; arity.min(MAX_PARAMS)];
        for position in strict {
            match params.get_mut(position) {
                Some(param) => *param = true,
                None => {
                    self.fail(Error::new(format!("{} has no parameter at position {position}", ticked(name))))
                }
            }
        }
        self.add_binder(name, Origin::Primitive(params.into()))
    }

    /// The function of this name in the [assumed](Self::assume) systems. If they have none, it is an
    /// unknown function, which is taken as lazy.
    pub fn import(&mut self, name: &str) -> Binder {
        self.add_binder(name, Origin::Import)
    }

    /// Adds equations for imports: written ones, or another module's [summary](super::summarize).
    /// Later systems hide earlier ones.
    pub fn assume(&mut self, system: &System) {
        self.program.assumed.push(system.clone());
    }

    /// A use of a variable, primitive or import.
    pub fn var(&mut self, binder: Binder) -> Term {
        let id = self.binder_id(binder);
        self.term(Node::Var(id), [], [])
    }

    /// A number, a string or any other constant.
    pub fn literal(&mut self) -> Term {
        self.constructor([])
    }

    /// A constructor with lazy fields. For strict fields, apply a [`primitive`](Self::primitive).
    pub fn constructor(&mut self, fields: impl IntoIterator<Item = Term>) -> Term {
        self.term(Node::Value, [], fields)
    }

    /// `\params . body`, or just the body if there are none.
    ///
    /// Lambdas directly inside one another are one function: the verdict on `\x . \y . x + y` holds
    /// for calls that supply both `x` and `y`.
    pub fn lambda(&mut self, params: impl IntoIterator<Item = Binder>, body: Term) -> Term {
        let mut params = params.into_iter().peekable();
        if params.peek().is_none() { body } else { self.term(Node::Lambda, params, [body]) }
    }

    /// A function applied to any number of arguments.
    pub fn apply(&mut self, function: Term, args: impl IntoIterator<Item = Term>) -> Term {
        self.term(Node::Apply, [], std::iter::once(function).chain(args))
    }

    /// `let`, whose right-hand sides see none of its binders.
    pub fn let_in(&mut self, bindings: impl IntoIterator<Item = (Binder, Term)>, body: Term) -> Term {
        self.bindings(false, bindings, body)
    }

    /// `letrec`, whose right-hand sides see all of its binders.
    pub fn letrec(&mut self, bindings: impl IntoIterator<Item = (Binder, Term)>, body: Term) -> Term {
        self.bindings(true, bindings, body)
    }

    /// Evaluates the scrutinee, then one of the alternatives, each given as the variables that its
    /// pattern binds and its body. A value that matches none counts as not returning.
    pub fn case<P: IntoIterator<Item = Binder>>(
        &mut self,
        scrutinee: Term,
        alternatives: impl IntoIterator<Item = (P, Term)>,
    ) -> Term {
        let mut children = vec![scrutinee];
        children.extend(
            alternatives.into_iter().map(|(pattern, body)| self.term(Node::Alternative, pattern, [body])),
        );
        self.term(Node::Case, [], children)
    }

    /// Adds a top-level definition, which all the others can see.
    pub fn define(&mut self, binder: Binder, term: Term) {
        let definition = (self.binder_id(binder), self.term_id(term));
        self.program.definitions.push(definition);
    }

    /// The program of all the definitions.
    ///
    /// # Errors
    /// If a binder is bound twice or used out of its scope, a function has more than 4,096
    /// parameters, or a binder or term came from another builder.
    pub fn finish(mut self) -> Result<Program> {
        self.mistake.map_or(Ok(()), Err)?;
        scope::check(&mut self.program).map_err(|mistake| mistake.error(&self.program))?;
        Ok(self.program)
    }

    fn add_binder(&mut self, name: &str, origin: Origin) -> Binder {
        let id = self.program.add_binder(name, 0, origin);
        self.program.handle(id)
    }

    fn bindings(
        &mut self,
        recursive: bool,
        bindings: impl IntoIterator<Item = (Binder, Term)>,
        body: Term,
    ) -> Term {
        let (binders, terms): (Vec<Binder>, Vec<Term>) = bindings.into_iter().unzip();
        self.term(Node::Let { recursive }, binders, terms.into_iter().chain([body]))
    }

    fn term(
        &mut self,
        node: Node,
        bound: impl IntoIterator<Item = Binder>,
        children: impl IntoIterator<Item = Term>,
    ) -> Term {
        let bound: Vec<BinderId> = bound.into_iter().map(|binder| self.binder_id(binder)).collect();
        let children: Vec<TermId> = children.into_iter().map(|child| self.term_id(child)).collect();
        Term { stamp: self.program.stamp, id: self.program.add_term(node, bound, children) }
    }

    fn binder_id(&mut self, binder: Binder) -> BinderId {
        self.own(binder.stamp, binder.id)
    }

    fn term_id(&mut self, term: Term) -> TermId {
        self.own(term.stamp, term.id)
    }

    fn own(&mut self, stamp: Stamp, id: u32) -> u32 {
        if stamp != self.program.stamp {
            self.fail(Error::new("a binder or term from another builder was used"));
        }
        id
    }

    fn fail(&mut self, error: Error) {
        self.mistake.get_or_insert(error);
    }
}
