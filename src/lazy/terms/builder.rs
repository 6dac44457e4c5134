//! Making a [`Program`] without text.

use super::link::link;
use super::modules::{Assumed, Modules};
use super::program::{Constructor, ConstructorId, Node, Origin, Program, Tag, TermId, Test};
use crate::budget::Limit;
use crate::error::{Error, ErrorKind, Result};
use crate::handle::{Binder, BinderId, Stamp};
use crate::system::{MAX_PARAMS, System, check_size, ticked};

/// A term in a [`ProgramBuilder`]. It is used once, so it is neither `Copy` nor `Clone`.
#[derive(Debug)]
#[must_use]
pub struct Term {
    stamp: Stamp,
    id: TermId,
}

/// A constructor that the analysis can tell from others, from [`ProgramBuilder::variant`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    stamp: Stamp,
    id: ConstructorId,
}

/// The left-hand side of an alternative of [`ProgramBuilder::case_of`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Pattern {
    /// A constructor, with a variable for each of its fields, in order.
    Variant(Variant, Vec<Binder>),
    /// Whatever no earlier alternative matches, and a variable for it if one is wanted.
    Default(Option<Binder>),
    /// Any other test, such as a literal. It may always match, and its variables may be anything.
    Opaque(Vec<Binder>),
}

/// Builds a [`Program`] from the leaves up. Mistakes are reported by [`finish`](Self::finish).
///
/// Only what decides evaluation is asked for: there are no types or literal values.
#[derive(Debug)]
pub struct ProgramBuilder {
    program: Program,
    assumed: Vec<System>,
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
        ProgramBuilder { program: Program::empty(), assumed: Vec::new(), mistake: None }
    }

    /// A new variable, to be bound exactly once: by a lambda, a `let`, a pattern or a definition.
    pub fn binder(&mut self, name: &str) -> Binder {
        self.add_binder(name, Origin::Bound)
    }

    /// Says which line of the source a binder is on, from 1. Equations and proofs then show it.
    pub fn set_line(&mut self, binder: Binder, line: usize) {
        if self.is_own(binder.stamp) {
            self.program.variables[binder.id].line = u32::try_from(line).unwrap_or(0);
        }
    }

    /// A function that, given `arity` arguments, is strict in those at the `strict` positions (from 0).
    pub fn primitive(&mut self, name: &str, arity: usize, strict: impl IntoIterator<Item = usize>) -> Binder {
        let strict = self.strict_positions(name, arity, strict);
        self.add_binder(name, Origin::Primitive(strict.into()))
    }

    /// A primitive that needs all its operands, takes a few steps and cannot fail, as the addition of a typed
    /// language does. A [plan](crate::lazy::plan()) may evaluate it early though its result is not needed.
    pub fn total_primitive(&mut self, name: &str, arity: usize) -> Binder {
        let primitive = self.primitive(name, arity, 0..arity.min(MAX_PARAMS));
        self.program.annotations.total_primitives.insert(primitive.id);
        primitive
    }

    /// A constructor with `arity` fields, of which it evaluates those at the `strict` positions (from 0).
    ///
    /// The name is its tag: a pattern matches the values of any variant of that name, and no others. What
    /// another module defines under that name plays no part; for that, [`import`](Self::import) it.
    pub fn variant(&mut self, name: &str, arity: usize, strict: impl IntoIterator<Item = usize>) -> Variant {
        let is_strict = self.strict_positions(name, arity, strict);
        let strict = (0..is_strict.len()).filter(|&position| is_strict[position]).collect();
        let constructor =
            Constructor { tag: Tag::Named(name.into()), spelling: None, arity: is_strict.len(), strict };
        Variant { stamp: self.program.stamp, id: self.program.add_constructor(constructor) }
    }

    /// The function of this name in an assumed module. If none has it, it is an unknown function,
    /// which is taken as lazy.
    pub fn import(&mut self, name: &str) -> Binder {
        self.add_binder(name, Origin::Unknown)
    }

    /// Adds equations for imports: your own, or another module's [interface](crate::lazy::summarize).
    /// Later systems hide earlier ones. The system is copied; [`finish_with`](Self::finish_with) avoids that.
    pub fn assume(&mut self, system: &System) {
        self.assumed.push(system.clone());
    }

    /// A use of a variable, primitive or import.
    pub fn var(&mut self, binder: Binder) -> Term {
        let id = self.binder_id(binder);
        self.term(Node::Var(id), [], [])
    }

    /// As [`var`](Self::var), and a binder for this one use. By that binder a plan says [which
    /// version](crate::lazy::Version::version_at) of a function to call, and whether a variable
    /// [holds a value](crate::lazy::Version::is_value) there.
    pub fn mention(&mut self, binder: Binder) -> (Term, Binder) {
        let (term, mention) = (self.var(binder), self.add_binder("mention", Origin::Argument));
        self.program.annotations.mentions.insert(term.id, mention.id);
        (term, mention)
    }

    /// A number, a string or any other constant.
    pub fn literal(&mut self) -> Term {
        self.constructor([])
    }

    /// A value **without a tag**, whose fields are lazy. Nothing that matches on it learns anything, so
    /// prefer [`construct`](Self::construct), which has one.
    pub fn constructor(&mut self, fields: impl IntoIterator<Item = Term>) -> Term {
        self.term(Node::Opaque, [], fields)
    }

    /// A value **with a tag**: a variant applied to its fields. With too few, or none, it is a function
    /// of the rest. For a value without a tag, see [`constructor`](Self::constructor).
    pub fn construct(&mut self, variant: Variant, fields: impl IntoIterator<Item = Term>) -> Term {
        self.is_own(variant.stamp);
        let constructor = self.term(Node::Constructor(variant.id), [], []);
        let mut fields = fields.into_iter().peekable();
        if fields.peek().is_none() { constructor } else { self.apply(constructor, fields) }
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

    /// As [`apply`](Self::apply), and a binder for each argument, by which
    /// [`Report::is_strict`](crate::lazy::Report::is_strict) says whether it may be evaluated before the call.
    pub fn call(&mut self, function: Term, args: impl IntoIterator<Item = Term>) -> (Term, Vec<Binder>) {
        let args: Vec<Term> = args.into_iter().collect();
        let mut binders = Vec::with_capacity(args.len());
        for arg in &args {
            let binder = self.add_binder("argument", Origin::Argument);
            if self.is_own(arg.stamp) {
                self.program.set_argument(arg.id, binder.id);
            }
            binders.push(binder);
        }
        self.program.has_named_calls = true;
        (self.apply(function, args), binders)
    }

    /// `let`, whose right-hand sides see none of its binders.
    pub fn let_in(&mut self, bindings: impl IntoIterator<Item = (Binder, Term)>, body: Term) -> Term {
        self.bindings(false, bindings, body)
    }

    /// `letrec`, whose right-hand sides see all of its binders.
    pub fn letrec(&mut self, bindings: impl IntoIterator<Item = (Binder, Term)>, body: Term) -> Term {
        self.bindings(true, bindings, body)
    }

    /// A `case` **that tests tags**. It evaluates the scrutinee, then the first alternative that matches.
    /// A value that matches none counts as not returning.
    pub fn case_of(
        &mut self,
        scrutinee: Term,
        alternatives: impl IntoIterator<Item = (Pattern, Term)>,
    ) -> Term {
        let mut children = vec![scrutinee];
        for (pattern, body) in alternatives {
            let (test, bound) = match pattern {
                Pattern::Variant(variant, fields) => (self.tag_test(variant, fields.len()), fields),
                Pattern::Default(binder) => (Test::Default, Vec::from_iter(binder)),
                Pattern::Opaque(bound) => (Test::Opaque, bound),
            };
            children.push(self.term(Node::Alternative(test), bound, [body]));
        }
        self.term(Node::Case, [], children)
    }

    /// A `case` **that tests no tag**, as for `if`: a [`case_of`](Self::case_of) whose patterns are all
    /// [opaque](Pattern::Opaque). Each alternative is the variables that its pattern binds, and its body.
    pub fn case<P: IntoIterator<Item = Binder>>(
        &mut self,
        scrutinee: Term,
        alternatives: impl IntoIterator<Item = (P, Term)>,
    ) -> Term {
        let opaque = |(bound, body): (P, Term)| (Pattern::Opaque(bound.into_iter().collect()), body);
        self.case_of(scrutinee, alternatives.into_iter().map(opaque))
    }

    /// Says of a `case` that one of its alternatives always matches, as in a typed language one does that
    /// has all the constructors of its type. A [plan](crate::lazy::plan()) may then evaluate it early.
    pub fn total_case(&mut self, case: Term) -> Term {
        self.program.annotations.total_cases.insert(case.id);
        case
    }

    /// Adds a top-level definition, which all the others can see.
    pub fn define(&mut self, binder: Binder, term: Term) {
        let (binder, term) = (self.binder_id(binder), self.term_id(term));
        self.program.add_definition(binder, term);
    }

    /// Adds a definition that is seen through like any other, but gets no verdicts and is not
    /// exported. It is for a prelude, or for the unfolding of an import.
    pub fn define_hidden(&mut self, binder: Binder, term: Term) {
        if self.is_own(binder.stamp) && self.program.variables[binder.id].origin == Origin::Bound {
            self.program.variables[binder.id].origin = Origin::Hidden;
        }
        self.define(binder, term);
    }

    /// The program of all the definitions.
    ///
    /// # Errors
    /// If a binder is bound twice or used out of its scope, a function has more than 4,096
    /// parameters, a pattern does not fit its variant, or a handle came from another builder.
    /// [`Error::kind`] says which, and [`Error::binder`] where.
    pub fn finish(self) -> Result<Program> {
        self.finish_with(&[])
    }

    /// As [`finish`](Self::finish), with more modules to import from. Later ones hide earlier ones,
    /// and all hide those of [`assume`](Self::assume). Only what the program reaches is copied.
    ///
    /// # Errors
    /// As for [`finish`](Self::finish), and if an import names two definitions of one module.
    pub fn finish_with(mut self, modules: &[Assumed]) -> Result<Program> {
        if let Some(mistake) = self.mistake {
            return Err(mistake);
        }
        let mut all = Modules::default();
        for module in self.assumed.iter().map(Assumed::Equations).chain(modules.iter().copied()) {
            all.add(module.into());
        }
        link(&mut self.program, all)?;
        Ok(self.program)
    }

    /// A flag for each parameter, which is set if the parameter is at one of the positions.
    fn strict_positions(
        &mut self,
        name: &str,
        arity: usize,
        positions: impl IntoIterator<Item = usize>,
    ) -> Vec<bool> {
        if arity > MAX_PARAMS {
            let message = format!("{} has more than {MAX_PARAMS} parameters", ticked(name));
            self.fail(Error::at_limit(Limit::Size, message));
        }
        let mut is_strict = vec![false; arity.min(MAX_PARAMS)];
        for position in positions {
            if position < is_strict.len() {
                is_strict[position] = true;
            } else {
                let message = format!("{} has no parameter at position {position}", ticked(name));
                self.fail(Error::of_kind(ErrorKind::Arity, message));
            }
        }
        is_strict
    }

    fn tag_test(&mut self, variant: Variant, variables: usize) -> Test {
        if self.is_own(variant.stamp) {
            let constructor = &self.program.constructors[variant.id];
            if constructor.arity != variables {
                let (name, arity) = (ticked(&constructor.name()), constructor.arity);
                let message = format!("a pattern for {name} needs {arity} variables, not {variables}");
                self.fail(Error::of_kind(ErrorKind::Arity, message));
            }
        }
        Test::Tag(variant.id)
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
        if let Err(error) = check_size(self.program.size()) {
            self.fail(error);
        }
        Term { stamp: self.program.stamp, id: self.program.add_term(node, bound, children) }
    }

    fn binder_id(&mut self, binder: Binder) -> BinderId {
        self.is_own(binder.stamp);
        binder.id
    }

    fn term_id(&mut self, term: Term) -> TermId {
        self.is_own(term.stamp);
        term.id
    }

    /// Whether a handle is this builder's. If it is not, the mistake is recorded.
    fn is_own(&mut self, stamp: Stamp) -> bool {
        if stamp != self.program.stamp {
            let message = "a binder or term from another builder was used";
            self.fail(Error::of_kind(ErrorKind::ForeignHandle, message));
        }
        stamp == self.program.stamp
    }

    fn fail(&mut self, error: Error) {
        self.mistake.get_or_insert(error);
    }
}
