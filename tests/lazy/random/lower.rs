//! Hands a [`Sample`] to rmbf through the public builder.

use super::data::Constructor;
use super::{Alternative, Claims, Definition, Dialect, Id, Primitive, Sample, Term, Test};
use rmbf::lazy::{self, Assumed, Binder, Options, Pattern, Program, ProgramBuilder, Variant};
use rmbf::{System, SystemBuilder};
use std::collections::BTreeMap;

/// An unsound rule, put into the translation to show that the tests would notice one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Plant {
    /// `if c t e` needs `t`.
    IfNeedsItsBranch,
    /// A constructor needs its fields.
    FieldsAreNeeded,
    /// `seq x` needs `x`, though it is short of an argument.
    PartialCallsRun,
    /// Any function needs its arguments.
    ArgumentsAreNeeded,
    /// `case` takes its first alternative.
    OneAlternative,
    /// A pattern binds its fields backwards.
    FieldsAreReversed,
    /// Data without a tag matches no constructor.
    UntaggedMatchesNothing,
}

pub struct Lowered {
    pub program: Program,
    pub ids: BTreeMap<Binder, Id>,
}

impl Lowered {
    pub fn claims(&self, options: &Options) -> Claims {
        Claims::of(&lazy::analyze(&self.program, options).unwrap(), &self.ids)
    }
}

impl Sample {
    /// A top-level binder keeps its name. Any other is named after its id, as `v12`.
    pub fn lower(&self, plant: Option<Plant>) -> Lowered {
        Lowering::new(self, plant).finish(&self.definitions, self.hidden, &[])
    }

    /// The whole program, with nothing hidden.
    pub fn lower_in_full(&self) -> Lowered {
        Lowering::new(self, None).finish(&self.definitions, 0, &[])
    }

    pub fn lower_library(&self) -> Lowered {
        Lowering::new(self, None).finish(&self.definitions[..self.library], 0, &[])
    }

    /// The other definitions, which import those of the library from `module`.
    pub fn lower_client(&self, module: Assumed) -> Lowered {
        let (library, client) = self.definitions.split_at(self.library);
        let mut it = Lowering::new(self, None);
        library.iter().for_each(|&(f, _)| it.binders[f] = it.b.import(&self.names[f]));
        it.finish(client, 0, &[module])
    }
}

/// `if(c, t, e) = c & (t | e); abort = 0`
fn equations() -> System {
    let mut b = SystemBuilder::new();
    let [c, t, e] = [0, 1, 2].map(|position| b.param(position));
    let branches = b.join([t, e]);
    let (choice, never) = (b.meet([c, branches]), b.constant(false));
    b.define("if", ["c", "t", "e"], choice);
    b.define("abort", [""; 0], never);
    b.finish().unwrap()
}

struct Lowering {
    b: ProgramBuilder,
    /// Per id.
    binders: Vec<Binder>,
    dialect: Dialect,
    plant: Option<Plant>,
}

impl Lowering {
    fn new(sample: &Sample, plant: Option<Plant>) -> Self {
        let mut b = ProgramBuilder::new();
        b.assume(&equations());
        let name = |id: Id| match sample.definitions.iter().any(|it| it.0 == id) {
            true => sample.names[id].clone(),
            false => format!("v{id}"),
        };
        let binders = (0..sample.names.len()).map(|id| b.binder(&name(id))).collect();
        Lowering { b, binders, dialect: sample.dialect, plant }
    }

    fn finish(mut self, definitions: &[Definition], hidden: usize, modules: &[Assumed]) -> Lowered {
        for (position, (binder, term)) in self.definitions(definitions).into_iter().enumerate() {
            if position < hidden { self.b.define_hidden(binder, term) } else { self.b.define(binder, term) }
        }
        Lowered {
            program: self.b.finish_with(modules).unwrap(),
            ids: self.binders.into_iter().zip(0..).collect(),
        }
    }

    fn definitions(&mut self, definitions: &[Definition]) -> Vec<(Binder, lazy::Term)> {
        definitions.iter().map(|(id, term)| (self.binders[*id], self.term(term))).collect()
    }

    fn bound(&self, ids: &[Id]) -> Vec<Binder> {
        ids.iter().map(|&id| self.binders[id]).collect()
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<lazy::Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn variant(&mut self, constructor: &Constructor) -> Variant {
        let (arity, needs_all) = (constructor.fields.len(), self.plant == Some(Plant::FieldsAreNeeded));
        self.b.variant(
            constructor.name,
            arity,
            (0..arity).filter(|it| needs_all || constructor.strict.contains(it)),
        )
    }

    fn term(&mut self, term: &Term) -> lazy::Term {
        match term {
            Term::Var(id) => self.b.var(self.binders[*id]),
            Term::Primitive(primitive) => self.primitive(*primitive),
            Term::Number(_) => self.b.literal(),
            Term::Constructor(constructor) => {
                let variant = self.variant(constructor);
                self.b.construct(variant, [])
            }
            Term::Unnamed(..) if self.plant == Some(Plant::UntaggedMatchesNothing) => {
                let variant = self.b.variant("Other", 0, []);
                self.b.construct(variant, [])
            }
            Term::Unnamed(_, fields) => {
                let fields = self.terms(fields);
                self.b.constructor(fields)
            }
            Term::Lambda(params, body) => {
                let body = self.term(body);
                self.b.lambda(self.bound(params), body)
            }
            Term::Apply(function, args) => {
                let (mut function, mut args) = (self.term(function), self.terms(args));
                if self.plant == Some(Plant::ArgumentsAreNeeded) {
                    let all = self.b.primitive("all", 1 + args.len(), 0..=args.len());
                    args.push(std::mem::replace(&mut function, self.b.var(all)));
                }
                self.b.apply(function, args)
            }
            Term::Call(function, named) => {
                let (function, args) = (self.term(function), self.definitions(named));
                let (call, binders) = self.b.call(function, args.into_iter().map(|(_, term)| term));
                named.iter().zip(binders).for_each(|(&(id, _), binder)| self.binders[id] = binder);
                call
            }
            Term::Let { recursive, bindings, body } => {
                let (bindings, body) = (self.definitions(bindings), self.term(body));
                if *recursive { self.b.letrec(bindings, body) } else { self.b.let_in(bindings, body) }
            }
            Term::Case(scrutinee, alternatives) => {
                let kept = if self.plant == Some(Plant::OneAlternative) { 1 } else { alternatives.len() };
                let scrutinee = self.term(scrutinee);
                let alternatives: Vec<_> =
                    alternatives[..kept].iter().map(|it| self.alternative(it)).collect();
                self.b.case_of(scrutinee, alternatives)
            }
        }
    }

    fn primitive(&mut self, primitive: Primitive) -> lazy::Term {
        let binder = match (primitive, self.plant) {
            (Primitive::If, Some(Plant::IfNeedsItsBranch)) => self.b.primitive("if", 3, [0, 1]),
            (Primitive::Seq, Some(Plant::PartialCallsRun)) => self.b.primitive("seq", 1, [0]),
            (Primitive::If, _) => self.b.import("if"),
            (Primitive::Abort, _) if self.dialect == Dialect::Shared => {
                let anything = self.b.literal();
                return self.b.case_of(anything, []);
            }
            (Primitive::Abort, _) => self.b.import("abort"),
            (Primitive::And, _) => self.b.primitive("and", 2, [0]),
            (Primitive::Minus | Primitive::Seq, _) => self.b.primitive("both", 2, [0, 1]),
        };
        self.b.var(binder)
    }

    fn alternative(&mut self, Alternative { test, bound, body }: &Alternative) -> (Pattern, lazy::Term) {
        let mut bound = self.bound(bound);
        if self.plant == Some(Plant::FieldsAreReversed) {
            bound.reverse();
        }
        let pattern = match test {
            Test::Named(constructor) => Pattern::Variant(self.variant(constructor), bound),
            Test::Default => Pattern::Default(bound.pop()),
            Test::Unnamed(_) | Test::Number(_) => Pattern::Opaque(bound),
        };
        (pattern, self.term(body))
    }
}
