//! A lazy program from any bytes, with every form that the builder has and now and then a mistake.

use super::Choices;
use rmbf::lazy::{Assumed, Binder, Pattern, Program, ProgramBuilder, Term, Variant};

/// Names, arities and strict fields. Some share a tag.
const VARIANTS: [(&str, usize, &[usize]); 6] = [
    ("Nil", 0, &[]),
    ("Cons", 2, &[]),
    ("Cons", 2, &[0]),
    ("Cons", 1, &[]),
    ("Box", 1, &[0]),
    ("Three", 3, &[]),
];

struct Maker<'a, 'b> {
    b: ProgramBuilder,
    choices: &'a mut Choices<'b>,
    variants: [Variant; VARIANTS.len()],
}

/// Terms nest at most `depth` deep.
pub(super) fn program(choices: &mut Choices, depth: usize, modules: &[Assumed]) -> rmbf::Result<Program> {
    let mut b = ProgramBuilder::new();
    let tops = Vec::from_iter((0..=choices.below(3)).map(|i| b.binder(&format!("f{i}"))));
    let mut scope = vec![b.primitive("+", 2, [0, 1]), b.primitive("and", 2, [0])];
    scope.extend(["f0", "f0", "f1"].map(|name| b.import(name)));
    scope.extend(&tops);
    let variants = VARIANTS.map(|(name, arity, strict)| b.variant(name, arity, strict.iter().copied()));
    let mut it = Maker { b, choices, variants };
    for top in tops {
        let body = it.term(&scope, depth);
        if it.choices.below(8) == 7 { it.b.define_hidden(top, body) } else { it.b.define(top, body) }
    }
    it.b.finish_with(modules)
}

impl Maker<'_, '_> {
    fn term(&mut self, scope: &[Binder], depth: usize) -> Term {
        let Some(depth) = depth.checked_sub(1) else { return self.variable(scope) };
        let (kind, count) = (self.choices.below(256), self.choices.below(3));
        let bound = self.binders(count + 1);
        let inner = [scope, &bound].concat();
        match if kind < 254 { kind % 12 } else { kind } {
            // A binder that is bound twice, or used out of its scope, is refused.
            255 => {
                let body = self.b.literal();
                self.b.lambda(scope.last().copied(), body)
            }
            254 => self.b.var(bound[0]),
            1 => {
                let fields = self.terms(count, scope, depth);
                self.b.constructor(fields)
            }
            2 | 3 => {
                let body = self.term(&inner, depth);
                self.b.lambda(bound, body)
            }
            kind @ (4 | 5) => {
                let (function, args) = (self.term(scope, depth), self.terms(count + 1, scope, depth));
                if kind == 4 { self.b.apply(function, args) } else { self.b.call(function, args).0 }
            }
            kind @ (6 | 7) => {
                let values = self.terms(bound.len(), if kind == 7 { &inner } else { scope }, depth);
                let (bindings, body) = (bound.into_iter().zip(values), self.term(&inner, depth));
                if kind == 7 { self.b.letrec(bindings, body) } else { self.b.let_in(bindings, body) }
            }
            8 | 9 => {
                let scrutinee = self.term(scope, depth);
                let count = (count + 1 + kind / 128) % 4;
                let alternatives = Vec::from_iter((0..count).map(|_| self.alternative(scope, depth)));
                self.b.case_of(scrutinee, alternatives)
            }
            10 => {
                let (which, count) = (self.choices.below(VARIANTS.len()), count + kind / 128);
                let fields = self.terms(count, scope, depth);
                self.b.construct(self.variants[which], fields)
            }
            _ => self.variable(scope),
        }
    }

    fn alternative(&mut self, scope: &[Binder], depth: usize) -> (Pattern, Term) {
        let which = self.choices.below(VARIANTS.len() + 4);
        let bound = self.binders(VARIANTS.get(which).map_or(which % 2, |&(_, arity, _)| arity));
        let body = self.term(&[scope, &bound].concat(), depth);
        match self.variants.get(which) {
            Some(&variant) => (Pattern::Variant(variant, bound), body),
            None if which < VARIANTS.len() + 2 => (Pattern::Default(bound.first().copied()), body),
            None => (Pattern::Opaque(bound), body),
        }
    }

    fn terms(&mut self, count: usize, scope: &[Binder], depth: usize) -> Vec<Term> {
        (0..count).map(|_| self.term(scope, depth)).collect()
    }

    fn variable(&mut self, scope: &[Binder]) -> Term {
        self.b.var(self.choices.several(scope, 1)[0])
    }

    fn binders(&mut self, count: usize) -> Vec<Binder> {
        (0..count).map(|_| self.b.binder(["x", "y"][count % 2])).collect()
    }
}
