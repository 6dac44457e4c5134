//! Makes a [`Sample`] from a seed.

use super::{Definition, Id, Primitive, Sample, Term};
use fastrand::Rng;

/// Local names. Some hide top-level ones, and some are special in the equation language.
const NAMES: [&str; 12] = ["a", "b", "c", "d", "e", "x", "y", "z", "f0", "f1", "top", "or"];

struct Generator {
    rng: Rng,
    names: Vec<String>,
    /// Per binder: the parameters that it is defined with.
    arities: Vec<usize>,
    /// Outermost first.
    scope: Vec<Id>,
}

impl Sample {
    pub fn new(seed: u64) -> Sample {
        let mut it = Generator {
            rng: Rng::with_seed(seed),
            names: Vec::new(),
            arities: Vec::new(),
            scope: Vec::new(),
        };
        let (library, client) = (it.rng.usize(1..=3), it.rng.usize(1..=3));
        let mut definitions = Vec::new();
        for count in [library, client] {
            let group: Vec<Id> =
                (0..count).map(|i| it.binder(format!("f{}", definitions.len() + i))).collect();
            group.iter().for_each(|&f| it.arities[f] = it.rng.usize(0..=3));
            it.scope.extend(&group);
            let depth = it.rng.usize(1..=4);
            definitions.extend(group.into_iter().map(|f| it.definition(f, depth)));
        }
        let callees = definitions.iter().cycle().take(4 * definitions.len());
        let calls = callees.map(|&(f, _)| it.call(Term::Var(f), it.arities[f], 1)).collect();
        Sample { names: it.names, definitions, library, calls }
    }
}

impl Generator {
    fn binder(&mut self, name: String) -> Id {
        self.names.push(name);
        self.arities.push(0);
        self.names.len() - 1
    }

    /// Binders of distinct names.
    fn binders(&mut self, count: usize) -> Vec<Id> {
        let first = self.rng.usize(..NAMES.len());
        (first..first + count).map(|i| self.binder(NAMES[i % NAMES.len()].into())).collect()
    }

    fn within<T>(&mut self, bound: &[Id], make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend(bound);
        let made = make(self);
        self.scope.truncate(self.scope.len() - bound.len());
        made
    }

    /// A binder that no other hides, and more often a near one.
    fn variable(&mut self) -> Id {
        let count = self.scope.len();
        let name = &self.names[self.scope[self.rng.usize(..count).max(self.rng.usize(..count))]];
        *self.scope.iter().rfind(|&&id| self.names[id] == *name).unwrap()
    }

    fn definition(&mut self, binder: Id, depth: usize) -> Definition {
        (binder, self.lambda(self.arities[binder], depth))
    }

    fn lambda(&mut self, arity: usize, depth: usize) -> Term {
        let params = self.binders(arity);
        let body = self.within(&params, |it| it.term(depth));
        let chunks = params.chunks(self.rng.usize(1..=3)).rev();
        chunks.fold(body, |body, params| Term::Lambda(params.into(), body.into()))
    }

    fn terms(&mut self, count: usize, depth: usize) -> Vec<Term> {
        (0..count).map(|_| self.term(depth)).collect()
    }

    /// Usually with `arity` arguments, but also with one too few or too many, or in two instalments.
    fn call(&mut self, function: Term, arity: usize, depth: usize) -> Term {
        let count = match self.rng.usize(..8) {
            0 => arity.saturating_sub(1),
            1 => arity + 1,
            _ => arity,
        };
        let first = if self.rng.usize(..6) == 0 { self.rng.usize(..=count) } else { count };
        let instalments = [first, count - first].into_iter().filter(|&count| count > 0);
        instalments.fold(function, |function, count| Term::Apply(function.into(), self.terms(count, depth)))
    }

    fn term(&mut self, depth: usize) -> Term {
        let Some(depth) = depth.checked_sub(1) else {
            return match self.rng.usize(..24) {
                0 => Term::Primitive(Primitive::Abort),
                1..=5 => Term::Data(self.rng.u8(..3), Vec::new()),
                _ => Term::Var(self.variable()),
            };
        };
        let few = self.rng.usize(1..=2);
        match self.rng.usize(..20) {
            0 | 1 => self.term(0),
            2 => Term::Data(self.rng.u8(..3), self.terms(few, depth)),
            3 => self.lambda(few, depth),
            4..=7 => {
                let all = [Primitive::Minus, Primitive::And, Primitive::If, Primitive::Seq];
                let primitive = all[self.rng.usize(..all.len())];
                self.call(Term::Primitive(primitive), primitive.arity(), depth)
            }
            8..=11 => {
                let f = self.variable();
                self.call(Term::Var(f), self.arities[f], depth)
            }
            12 => {
                let function = self.term(depth);
                self.call(function, few, depth)
            }
            13 => {
                let function = self.lambda(few, depth);
                self.call(function, few, depth)
            }
            14 | 15 => {
                Term::Case(self.term(depth).into(), (0..few).map(|_| self.alternative(depth)).collect())
            }
            _ => self.let_in(depth),
        }
    }

    fn alternative(&mut self, depth: usize) -> (Vec<Id>, Term) {
        let fields = self.rng.usize(..=2);
        let pattern = self.binders(fields);
        let body = self.within(&pattern, |it| it.term(depth));
        (pattern, body)
    }

    fn let_in(&mut self, depth: usize) -> Term {
        let (recursive, count) = (self.rng.bool(), self.rng.usize(1..=3));
        let bound = self.binders(count);
        bound.iter().for_each(|&id| self.arities[id] = self.rng.usize(..5).saturating_sub(2));
        let seen = if recursive { &bound[..] } else { &[] };
        let bindings = self.within(seen, |it| bound.iter().map(|&id| it.definition(id, depth)).collect());
        Term::Let { recursive, bindings, body: self.within(&bound, |it| it.term(depth)).into() }
    }
}
