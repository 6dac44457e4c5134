//! Hands a [`Sample`] to rmbf through the public builder, and takes back what it claims.

use super::{Definition, Id, Primitive, Sample, Term};
use rmbf::lazy::{self, Binder, Options, Program, ProgramBuilder};
use rmbf::{System, SystemBuilder};
use std::collections::{BTreeMap, BTreeSet};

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
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Claims {
    pub strict: BTreeSet<Id>,
    /// The functions and top-level values that never return.
    pub diverges: BTreeSet<Id>,
    /// Per function: sets of parameters, by position, of which it needs one.
    pub joint: BTreeMap<Id, Vec<Vec<usize>>>,
}

pub struct Lowered {
    pub program: Program,
    /// Per id.
    pub binders: Vec<Binder>,
}

impl Lowered {
    pub fn claims(&self, options: &Options) -> Claims {
        let report = lazy::analyze(&self.program, options).unwrap();
        let mut claims = Claims::default();
        for (id, &binder) in self.binders.iter().enumerate() {
            claims.strict.extend(report.is_strict(binder).then_some(id));
            if let Some(verdict) = report.function(binder) {
                claims.diverges.extend(verdict.strictness().value().diverges().then_some(id));
                claims.joint.insert(id, verdict.joint().collect());
            }
        }
        claims
    }
}

impl Sample {
    pub fn lower(&self, plant: Option<Plant>) -> Lowered {
        self.lower_part(&self.definitions, None, plant)
    }

    /// Some of the definitions. The functions of `imported` stand for those of the same names.
    pub fn lower_part(
        &self,
        part: &[Definition],
        imported: Option<&System>,
        plant: Option<Plant>,
    ) -> Lowered {
        let mut b = ProgramBuilder::new();
        b.assume(&equations());
        let mut binders: Vec<Binder> = self.names.iter().map(|name| b.binder(name)).collect();
        if let Some(system) = imported {
            b.assume(system);
            self.definitions[..self.library].iter().for_each(|&(f, _)| binders[f] = b.import(&self.names[f]));
        }
        let mut it = Lowering { b, binders, plant };
        for (binder, term) in it.definitions(part) {
            it.b.define(binder, term);
        }
        Lowered { program: it.b.finish().unwrap(), binders: it.binders }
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
    binders: Vec<Binder>,
    plant: Option<Plant>,
}

impl Lowering {
    fn definitions(&mut self, definitions: &[Definition]) -> Vec<(Binder, lazy::Term)> {
        definitions.iter().map(|(id, term)| (self.binders[*id], self.term(term))).collect()
    }

    fn bound(&self, ids: &[Id]) -> Vec<Binder> {
        ids.iter().map(|&id| self.binders[id]).collect()
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<lazy::Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn needing_all(&mut self, terms: Vec<lazy::Term>) -> lazy::Term {
        let all = self.b.primitive("all", terms.len(), 0..terms.len());
        let all = self.b.var(all);
        self.b.apply(all, terms)
    }

    fn term(&mut self, term: &Term) -> lazy::Term {
        match term {
            Term::Var(id) => self.b.var(self.binders[*id]),
            Term::Primitive(primitive) => {
                let binder = match (primitive, self.plant) {
                    (Primitive::If, Some(Plant::IfNeedsItsBranch)) => self.b.primitive("if", 3, [0, 1]),
                    (Primitive::Seq, Some(Plant::PartialCallsRun)) => self.b.primitive("seq", 1, [0]),
                    (Primitive::If, _) => self.b.import("if"),
                    (Primitive::Abort, _) => self.b.import("abort"),
                    (Primitive::And, _) => self.b.primitive("and", 2, [0]),
                    (Primitive::Minus | Primitive::Seq, _) => self.b.primitive("both", 2, [0, 1]),
                };
                self.b.var(binder)
            }
            Term::Data(_, fields) => match (self.terms(fields), self.plant) {
                (fields, Some(Plant::FieldsAreNeeded)) => self.needing_all(fields),
                (fields, _) => self.b.constructor(fields),
            },
            Term::Lambda(params, body) => {
                let body = self.term(body);
                self.b.lambda(self.bound(params), body)
            }
            Term::Apply(function, args) => match (self.term(function), self.terms(args), self.plant) {
                (function, args, Some(Plant::ArgumentsAreNeeded)) => {
                    self.needing_all([function].into_iter().chain(args).collect())
                }
                (function, args, _) => self.b.apply(function, args),
            },
            Term::Let { recursive, bindings, body } => {
                let (bindings, body) = (self.definitions(bindings), self.term(body));
                if *recursive { self.b.letrec(bindings, body) } else { self.b.let_in(bindings, body) }
            }
            Term::Case(scrutinee, alternatives) => {
                let kept = if self.plant == Some(Plant::OneAlternative) { 1 } else { alternatives.len() };
                let scrutinee = self.term(scrutinee);
                let alternatives: Vec<_> = alternatives[..kept]
                    .iter()
                    .map(|(ids, body)| (self.bound(ids), self.term(body)))
                    .collect();
                self.b.case(scrutinee, alternatives)
            }
        }
    }
}
