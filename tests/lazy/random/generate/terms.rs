//! A term of a given type.

use super::{Descent, Generator};
use crate::random::data::{Field, Type};
use crate::random::{Dialect, Id, Primitive, Term};

/// What a call may start with.
#[derive(Clone, Copy)]
enum Head {
    Var(Id),
    Descent(Descent),
}

/// A head, and how many arguments give it the type that is wanted.
#[derive(Clone, Copy)]
struct Fit {
    head: Head,
    count: usize,
}

impl Generator {
    pub(super) fn term(&mut self, ty: &Type, depth: usize) -> Term {
        let ty = &if self.slips() { self.any_type() } else { ty.clone() };
        if self.rng.usize(..80) == 0 {
            return Term::Primitive(Primitive::Abort);
        }
        let Some(depth) = depth.checked_sub(1) else {
            let fits = self.fits(|result, count| result == ty && count == 0);
            return match self.pick_near(&fits) {
                Some(fit) if self.chance(88) => self.used(fit, 0),
                _ => self.value(ty, 0),
            };
        };
        match self.rng.usize(..24) {
            0 => self.term(ty, 0),
            1 | 12 | 20 if self.types.contains(&Type::bool()) => {
                self.applied(Term::Primitive(Primitive::If), &[Type::bool(), ty.clone(), ty.clone()], depth)
            }
            1..=8 => {
                let fits = self.fits(|result, count| result == ty && count > 0);
                match self.pick_near(&fits) {
                    Some(fit) => self.used(fit, depth),
                    None => self.value(ty, depth + 1),
                }
            }
            9..=11 => self.value(ty, depth + 1),
            12..=15 => {
                let fits = self.fits(|result, _| !matches!(result, Type::Function(..)));
                let Some(fit) = self.pick_near(&fits) else { return self.term(ty, depth) };
                let of = self.type_of(fit.head).results().nth(fit.count).unwrap().clone();
                let scrutinee = self.used(fit, depth);
                self.case(scrutinee, &of, None, ty, depth)
            }
            16 => {
                let of = self.any_type();
                let scrutinee = self.term(&of, depth);
                self.case(scrutinee, &of, None, ty, depth)
            }
            17 | 18 => {
                let count = self.rng.usize(1..=2);
                let params = self.any_types(count);
                let of = Type::function(&params, ty);
                let function =
                    if self.chance(50) { self.lambda(&of, None, depth) } else { self.term(&of, depth) };
                self.applied(function, &params, depth)
            }
            19 if self.strays(100) => {
                let (primitive, params) = match self.chance(70) {
                    true => (Primitive::If, vec![Type::Number, ty.clone(), ty.clone()]),
                    false => (Primitive::Seq, vec![self.any_type(), ty.clone()]),
                };
                self.applied(Term::Primitive(primitive), &params, depth)
            }
            _ => self.let_in(ty, depth),
        }
    }

    /// A term that starts as the type's values do.
    pub(super) fn value(&mut self, ty: &Type, depth: usize) -> Term {
        let inner = depth.saturating_sub(1);
        match ty {
            Type::Number if depth == 0 => Term::Number(self.rng.u8(..4)),
            Type::Number => {
                let operator = if self.chance(80) { Primitive::Minus } else { Primitive::And };
                Term::Apply(
                    Term::Primitive(operator).into(),
                    self.terms(&[Type::Number, Type::Number], inner),
                )
            }
            Type::Function(..) => {
                self.short_of_arguments(ty, inner).unwrap_or_else(|| self.lambda(ty, None, inner))
            }
            Type::Data(family, _) => {
                let all = family.constructors();
                let constructor = if depth > 0 && self.chance(80) { all[all.len() - 1] } else { all[0] };
                let constructor = self.twin(constructor);
                let is_longer = constructor.fields.last() == Some(&Field::Own) && self.chance(45);
                let types = ty.fields(constructor);
                let mut fields = self.terms(&types[..types.len() - usize::from(is_longer)], inner);
                fields.extend(is_longer.then(|| self.value(ty, depth.min(1))));
                if self.strays(12) {
                    Term::Unnamed(constructor, fields)
                } else {
                    self.apply(Term::Constructor(constructor), fields)
                }
            }
        }
    }

    /// Applies a term to all the arguments that it takes, and inspects the result if that is data.
    pub(super) fn number_from(&mut self, term: Term, ty: &Type) -> Term {
        let mut args = Vec::new();
        for param in ty.params() {
            let depth = self.rng.usize(1..=2);
            args.push(if param == Type::Number { self.term(&param, 0) } else { self.value(&param, depth) });
        }
        let (call, depth) = (self.apply(term, args), self.rng.usize(..2));
        match ty.results().last() {
            Some(result @ Type::Data(..)) => self.case(call, result, None, &Type::Number, depth),
            _ => call,
        }
    }

    /// A constructor or a primitive that lacks its last arguments, if there is one of this type.
    fn short_of_arguments(&mut self, ty: &Type, depth: usize) -> Option<Term> {
        let (lacking, result) = (ty.params(), ty.results().last()?);
        let (function, params) = match result {
            Type::Data(family, _) => {
                let constructor = self.twin(family.constructors().pop()?);
                (Term::Constructor(constructor), result.fields(constructor))
            }
            _ if self.strays(100) => {
                let primitive = self.pick(&[Primitive::Minus, Primitive::And, Primitive::If, Primitive::Seq]);
                (Term::Primitive(primitive), vec![Type::Number; primitive.arity()])
            }
            _ => return None,
        };
        let given = params.strip_suffix(&lacking[..])?;
        (self.chance(50) && (depth > 0 || given.is_empty())).then(|| self.applied(function, given, depth))
    }

    fn terms(&mut self, types: &[Type], depth: usize) -> Vec<Term> {
        types.iter().map(|ty| self.term(ty, depth)).collect()
    }

    fn type_of(&self, head: Head) -> &Type {
        let (Head::Var(id) | Head::Descent(Descent { function: id, .. })) = head;
        &self.variables[id].ty
    }

    /// The calls whose type and number of arguments are wanted, with the nearest last.
    fn fits(&self, is_wanted: impl Fn(&Type, usize) -> bool) -> Vec<Fit> {
        let usable = self.scope.iter().filter(|&&id| !self.variables[id].is_barred && self.is_visible(id));
        let descents = self.descents.iter().filter(|&&it| self.can_descend(it));
        let mut fits = Vec::new();
        for head in usable.map(|&id| Head::Var(id)).chain(descents.map(|&it| Head::Descent(it))) {
            let fewest = if let Head::Descent(it) = head { it.position + 1 } else { 0 };
            let results = self.type_of(head).results().enumerate().skip(fewest);
            fits.extend(
                results.filter(|&(count, it)| is_wanted(it, count)).map(|(count, _)| Fit { head, count }),
            );
        }
        fits
    }

    fn used(&mut self, Fit { head, count }: Fit, depth: usize) -> Term {
        match head {
            Head::Var(id) => self.applied(Term::Var(id), &self.type_of(head).params()[..count], depth),
            Head::Descent(descent) => self.descend(descent, Some(count), depth),
        }
    }

    pub(super) fn can_descend(&self, descent: Descent) -> bool {
        self.is_visible(descent.function) && self.is_visible(descent.part)
    }

    /// The recursive call, with `count` arguments or with all.
    pub(super) fn descend(&mut self, descent: Descent, count: Option<usize>, depth: usize) -> Term {
        let params = self.variables[descent.function].ty.params();
        let mut args = self.terms(&params[..count.unwrap_or(params.len())], depth);
        let part = Term::Var(descent.part);
        args[descent.position] = match params[descent.position] {
            Type::Number => {
                Term::Apply(Term::Primitive(Primitive::Minus).into(), vec![part, Term::Number(1)])
            }
            _ => part,
        };
        self.apply(Term::Var(descent.function), args)
    }

    fn applied(&mut self, function: Term, params: &[Type], depth: usize) -> Term {
        let mut args = self.terms(params, depth);
        if !args.is_empty() && self.slips() && args.pop().is_some() && self.chance(50) {
            args.extend(self.terms(&[Type::Number, Type::Number], 0));
        }
        self.apply(function, args)
    }

    /// In one instalment or in two.
    fn apply(&mut self, function: Term, mut first: Vec<Term>) -> Term {
        let split = if self.chance(15) { self.rng.usize(..=first.len()) } else { first.len() };
        let second = first.split_off(split);
        [first, second].into_iter().filter(|args| !args.is_empty()).fold(function, |function, args| {
            if self.dialect == Dialect::Builder && self.chance(25) {
                Term::Call(
                    function.into(),
                    self.binders(&vec![Type::Number; args.len()]).into_iter().zip(args).collect(),
                )
            } else {
                Term::Apply(function.into(), args)
            }
        })
    }
}
