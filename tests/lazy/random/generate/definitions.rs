//! The terms that bind variables: definitions, `let`s, lambdas and `case`s.

use super::{Descent, Generator};
use crate::random::data::{Constructor, Field, TWINS, Type};
use crate::random::{Alternative, Definition, Dialect, Id, Term, Test};

impl Generator {
    /// The binders are in scope. Most use only those before them, or descend.
    pub(super) fn recursive_group(&mut self, group: &[Id], depth: usize) -> Vec<Definition> {
        let is_free = self.chance(25);
        group.iter().for_each(|&id| self.variables[id].is_barred = !is_free);
        let mut definitions = Vec::new();
        for &id in group {
            let ty = self.variables[id].ty.clone();
            definitions.push((id, self.lambda(&ty, Some(id), depth)));
            self.variables[id].is_barred = false;
        }
        definitions
    }

    pub(super) fn let_in(&mut self, ty: &Type, depth: usize) -> Term {
        let (recursive, count) = (self.chance(50), self.pick(&[1, 1, 1, 2, 2, 3]));
        let binder_type = |it: &mut Self| {
            let (arity, result) =
                (it.pick(&[0, 0, 0, 1, 2]), if it.chance(50) { ty.clone() } else { it.any_type() });
            Type::function(&it.any_types(arity), &result)
        };
        let types: Vec<Type> = (0..count).map(|_| binder_type(self)).collect();
        let bound = self.binders(&types);
        let bindings = if recursive {
            let mut bindings = self.within(&bound, |it| it.recursive_group(&bound, depth));
            self.rng.shuffle(&mut bindings);
            bindings
        } else {
            bound.iter().zip(&types).map(|(&id, ty)| (id, self.lambda(ty, None, depth))).collect()
        };
        Term::Let { recursive, bindings, body: self.within(&bound, |it| it.term(ty, depth.max(1))).into() }
    }

    /// A term that mostly starts with all the lambdas of its type. It may call itself by `own` name.
    pub(super) fn lambda(&mut self, ty: &Type, own: Option<Id>, depth: usize) -> Term {
        let all = ty.params();
        let arity = if depth > 0 && self.chance(25) { self.rng.usize(..=all.len()) } else { all.len() };
        let (params, result) = (self.binders(&all[..arity]), ty.results().nth(arity).unwrap());
        let body = self.within(&params, |it| {
            let position = it.rng.usize(..arity.max(1));
            match (own, params.get(position)) {
                (Some(function), Some(&part)) if it.chance(60) => {
                    let descent = Descent { function, position, part };
                    it.case(Term::Var(part), &all[position], Some(descent), result, depth)
                }
                _ => it.term(result, depth),
            }
        });
        let chunks = params.chunks(self.rng.usize(1..=3)).rev();
        chunks.fold(body, |body, params| Term::Lambda(params.into(), body.into()))
    }

    /// With a `descent`, the scrutinee is its `part`, and the alternatives may recurse on what is smaller.
    pub(super) fn case(
        &mut self,
        scrutinee: Term,
        of: &Type,
        descent: Option<Descent>,
        ty: &Type,
        depth: usize,
    ) -> Term {
        let mut tests = match of {
            Type::Data(family, _) => family.constructors().into_iter().map(|it| self.test(it)).collect(),
            Type::Number if descent.is_some() || self.chance(80) => vec![Test::Number(0), Test::Default],
            _ => vec![Test::Default],
        };
        if matches!(of, Type::Data(..)) {
            self.rng.shuffle(&mut tests);
            match self.rng.usize(..16) {
                0 | 1 => *tests.last_mut().unwrap() = Test::Default,
                2 => tests.push(Test::Default),
                3 => tests.truncate(1),
                _ => {}
            }
        }
        if self.slips() {
            let stray = self.pick(&[tests[0], Test::Default, Test::Number(1)]);
            tests.insert(self.rng.usize(..=tests.len()), stray);
        }
        let depth = depth.saturating_sub(usize::from(descent.is_some())).max(usize::from(descent.is_some()));
        Term::Case(
            scrutinee.into(),
            tests.into_iter().map(|test| self.alternative(test, of, descent, ty, depth)).collect(),
        )
    }

    fn test(&mut self, constructor: &'static Constructor) -> Test {
        let constructor = self.twin(constructor);
        if self.strays(12) { Test::Unnamed(constructor) } else { Test::Named(constructor) }
    }

    /// At times another constructor of the same name.
    pub(super) fn twin(&mut self, constructor: &'static Constructor) -> &'static Constructor {
        let twin = &TWINS[self.rng.usize(..TWINS.len())];
        let fits = twin.name == constructor.name && (twin.fields == constructor.fields || self.slips > 0);
        if fits && self.dialect == Dialect::Builder { twin } else { constructor }
    }

    fn alternative(
        &mut self,
        test: Test,
        of: &Type,
        descent: Option<Descent>,
        ty: &Type,
        depth: usize,
    ) -> Alternative {
        let (bound, smaller): (Vec<Id>, Vec<Id>) = match test {
            Test::Named(constructor) | Test::Unnamed(constructor) => {
                let bound = self.binders(&of.fields(constructor));
                let own = bound.iter().zip(constructor.fields).filter(|(_, field)| **field == Field::Own);
                (bound.clone(), own.map(|(&id, _)| id).collect())
            }
            Test::Default if descent.is_some() || self.chance(50) => {
                let bound = self.binders(std::slice::from_ref(of));
                (bound.clone(), if *of == Type::Number { bound } else { Vec::new() })
            }
            Test::Default | Test::Number(_) => Default::default(),
        };
        let outer = self.descents.len();
        self.descents
            .extend(descent.iter().flat_map(|&it| smaller.iter().map(move |&part| Descent { part, ..it })));
        let body = self.within(&bound, |it| {
            let mut body = it.term(ty, depth);
            // Left to chance, few functions would need a whole list.
            if it.descents.len() > outer && it.can_descend(it.descents[outer]) && it.chance(40) {
                let again = it.descend(it.descents[outer], None, 0);
                let fields = bound.iter().filter(|_| it.chance(70)).map(|&id| Term::Var(id));
                body = fields.chain([again]).fold(body, |body, first| {
                    Term::Case(
                        first.into(),
                        vec![Alternative { test: Test::Default, bound: Vec::new(), body }],
                    )
                });
            }
            body
        });
        self.descents.truncate(outer);
        Alternative { test, bound, body }
    }
}
