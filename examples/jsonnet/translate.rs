//! From Jsonnet's tree to rmbf's terms.
//!
//! Functions, `local` and `if` map directly, and `error` does not return. All else is *opaque*: a value
//! of which rmbf knows nothing. That includes objects, since any field may be overridden through `self`.

use crate::calls::{self, Argument, Candidate, Source};
use rmbf::lazy::{Binder, Program, ProgramBuilder, Term};
use rsjsonnet_lang::ast::{self, BinaryOp, CompSpecPart, ExprKind, Field, Member, ObjInside};

type Expr<'a> = &'a ast::Expr<'a, 'a>;
type Params<'a> = &'a [ast::Param<'a, 'a>];

/// The functions of `std` that are known to need all their arguments.
const STRICT_IN_STD: &str = "abs ceil char codepoint floor isArray isBoolean isFunction isNumber isObject \
    isString length max min mod objectFields objectHas pow range sqrt substr toString type";

pub struct Translation {
    pub program: Program,
    pub candidates: Vec<Candidate>,
    /// How many calls there are, apart from those of `std`.
    pub calls: usize,
    /// Whether it uses `std.trace`, or `std` in some other way than `std.name`.
    pub may_trace: bool,
}

pub fn file(tree: Expr) -> rmbf::Result<Translation> {
    let mut it = Translator::default();
    let (main, term) = (it.b.binder("main"), it.term(tree));
    it.b.define(main, term);
    Ok(Translation {
        program: it.b.finish()?,
        candidates: it.candidates,
        calls: it.calls,
        may_trace: it.may_trace,
    })
}

#[derive(Clone, Copy)]
struct Variable<'a> {
    name: &'a str,
    binder: Binder,
    /// If a `local` defines it as a function.
    params: Option<Params<'a>>,
}

#[derive(Default)]
struct Translator<'a> {
    b: ProgramBuilder,
    /// Outermost first.
    scope: Vec<Variable<'a>>,
    candidates: Vec<Candidate>,
    calls: usize,
    may_trace: bool,
}

impl<'a> Translator<'a> {
    fn term(&mut self, expr: Expr<'a>) -> Term {
        use ExprKind::*;
        match expr.kind {
            Null | Bool(_) | Number(_) | String(_) | TextBlock(_) => self.b.literal(),
            SelfObj | Dollar | SuperField(..) | Import(_) | ImportStr(_) | ImportBin(_) => self.b.literal(),
            Paren(inner) => self.term(inner),
            Ident(name) => self.variable(name.value.value()),
            Local(binds, body) => self.local(binds, |it| it.term(body)),
            Func(params, body) => {
                let function = self.function(params, body);
                if calls::has_defaults(params) { self.b.constructor([function]) } else { function }
            }
            Call(callee, args, is_marked) => self.call(expr, callee, args, is_marked),
            If(condition, yes, no) => self.branch(condition, [Some(yes), no]),
            Binary(left, BinaryOp::LogicAnd | BinaryOp::LogicOr, right) => {
                self.branch(left, [Some(right), None])
            }
            Assert(assert, rest) => {
                let [condition, rest] = [&assert.cond, rest].map(|it| self.term(it));
                let failure = self.failure(assert.msg.as_ref());
                self.b.case(condition, [([], rest), ([], failure)])
            }
            Error(message) => self.failure(Some(message)),
            Binary(left, BinaryOp::Eq | BinaryOp::Ne | BinaryOp::Rem, right) => self.sugar([left, right], []),
            Slice(target, from, to, step) => self.sugar([target], [from, to, step].into_iter().flatten()),
            Binary(left, _, right) | Index(left, right) => self.opaque([left, right], []),
            Field(..) if self.field_of_std(expr).is_some() => self.b.literal(),
            Unary(_, inner) | Field(inner, _) | SuperIndex(_, inner) | InSuper(inner, _) => {
                self.opaque([inner], [])
            }
            Array(items) => self.opaque([], items),
            ArrayComp(item, clauses) => self.comprehension(clauses, |it| it.term(item)),
            Object(inside) => self.object(inside),
            ObjExt(base, inside, _) => {
                let [base, extension] = [self.term(base), self.object(inside)];
                self.b.case(base, [([], extension)])
            }
        }
    }

    /// A value that takes all of `needed` to compute. The `lazy` parts are kept for the calls in them.
    fn opaque(
        &mut self,
        needed: impl IntoIterator<Item = Expr<'a>>,
        lazy: impl IntoIterator<Item = Expr<'a>>,
    ) -> Term {
        let parts: Vec<Term> = lazy.into_iter().map(|it| self.term(it)).collect();
        let mut result = self.b.constructor(parts);
        for expr in needed {
            let first = self.term(expr);
            result = self.b.case(first, [([], result)]);
        }
        result
    }

    /// Jsonnet 0.18 turns `a % b` into `std.mod(a, b)` with whichever `std` is in scope. The same goes
    /// for `==`, slices and comprehensions.
    fn sugar<const N: usize>(
        &mut self,
        needed: [Expr<'a>; N],
        lazy: impl IntoIterator<Item = Expr<'a>>,
    ) -> Term {
        match self.find("std") {
            None => self.opaque(needed, lazy),
            Some(_) => self.opaque([], needed.into_iter().chain(lazy)),
        }
    }

    fn branch(&mut self, condition: Expr<'a>, branches: [Option<Expr<'a>>; 2]) -> Term {
        let [condition, yes, no] = [Some(condition), branches[0], branches[1]].map(|it| self.or_null(it));
        self.b.case(condition, [([], yes), ([], no)])
    }

    /// A `case` with no alternatives does not return.
    fn failure(&mut self, message: Option<Expr<'a>>) -> Term {
        let message = self.or_null(message);
        self.b.case_of(message, [])
    }

    fn or_null(&mut self, expr: Option<Expr<'a>>) -> Term {
        match expr {
            Some(expr) => self.term(expr),
            None => self.b.literal(),
        }
    }

    /// A function with defaults is opaque wherever it is not called by name. Otherwise rmbf would take
    /// a call that leaves some out for a partial application.
    fn variable(&mut self, name: &str) -> Term {
        match self.find(name) {
            Some(variable) if variable.params.is_some_and(calls::has_defaults) => self.b.literal(),
            Some(variable) => self.b.var(variable.binder),
            None => {
                self.may_trace |= name == "std";
                self.b.literal()
            }
        }
    }

    fn call(
        &mut self,
        call: Expr<'a>,
        callee: Expr<'a>,
        args: &'a [ast::Arg<'a, 'a>],
        is_marked: bool,
    ) -> Term {
        let values = args.iter().map(calls::value_of);
        if let Some(name) = self.field_of_std(callee) {
            let is_strict = STRICT_IN_STD.split(' ').any(|it| it == name);
            return if is_strict { self.opaque(values, []) } else { self.opaque([], values) };
        }
        self.calls += 1;
        let known =
            if let ExprKind::Ident(name) = callee.kind { self.find(name.value.value()) } else { None };
        let matched = match known {
            Some(Variable { binder, params: Some(params), .. }) => {
                calls::match_up(params, args).map(|sources| (self.b.var(binder), sources))
            }
            _ => calls::positional(args).map(|sources| (self.term(callee), sources)),
        };
        let Some((function, sources)) = matched else { return self.opaque([callee], values) };
        let mut terms = Vec::new();
        for source in &sources {
            terms.push(if let Source::Given(expr) = source { self.term(expr) } else { self.b.literal() });
        }
        if terms.is_empty() {
            terms.push(self.b.literal());
        }
        let (term, binders) = self.b.call(function, terms);
        if !is_marked && !sources.iter().any(|it| it.is_unsafe_default()) {
            let argument = |(binder, source): (Binder, Source)| Argument {
                binder,
                is_value: source.is_value(),
                is_variable: source.is_variable(),
            };
            let arguments = binders.into_iter().zip(sources).map(argument).collect();
            self.candidates.push(Candidate { span: call.span, arguments });
        }
        term
    }

    /// A function of no parameters gets a dummy, for which its calls pass a literal.
    fn function(&mut self, params: Params<'a>, body: Expr<'a>) -> Term {
        let outer = self.scope.len();
        let mut binders: Vec<Binder> = params.iter().map(|param| self.bind(param.name, None)).collect();
        if binders.is_empty() {
            binders.push(self.b.binder("_"));
        }
        let mut body = self.term(body);
        if calls::has_defaults(params) {
            let defaults = self.opaque([], params.iter().filter_map(|param| param.default_value.as_ref()));
            body = self.b.case(defaults, [([], body)]);
        }
        self.scope.truncate(outer);
        self.b.lambda(binders, body)
    }

    fn local(
        &mut self,
        binds: impl IntoIterator<Item = &'a ast::Bind<'a, 'a>>,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let (outer, mut definitions, mut bindings) = (self.scope.len(), Vec::new(), Vec::new());
        for bind in binds {
            let (params, value) = match (bind.params, bind.value.kind) {
                (Some((params, _)), _) => (Some(params), &bind.value),
                (None, ExprKind::Func(params, body)) => (Some(params), body),
                (None, _) => (None, &bind.value),
            };
            definitions.push((self.bind(bind.name, params), params, value));
        }
        for (binder, params, value) in definitions {
            let term =
                if let Some(params) = params { self.function(params, value) } else { self.term(value) };
            bindings.push((binder, term));
        }
        let body = body(self);
        self.scope.truncate(outer);
        self.b.letrec(bindings, body)
    }

    /// An object's locals are in scope in its values and assertions, but not in its computed names.
    fn object(&mut self, inside: ObjInside<'a, 'a>) -> Term {
        match inside {
            ObjInside::Members(members) => {
                let names = self.opaque([], members.iter().filter_map(calls::computed_name));
                let locals = members.iter().filter_map(|member| match member {
                    Member::Local(local) => Some(&local.bind),
                    _ => None,
                });
                let values = self.local(locals, |it| {
                    let parts: Vec<Term> = members.iter().map(|member| it.member(member)).collect();
                    it.b.constructor(parts)
                });
                self.b.constructor([names, values])
            }
            ObjInside::Comp { locals1, name, body, locals2, comp_spec, .. } => {
                self.comprehension(comp_spec, |it| {
                    let locals = locals1.iter().chain(locals2).map(|local| &local.bind);
                    let parts = [it.term(name), it.local(locals, |it| it.term(body))];
                    it.b.constructor(parts)
                })
            }
        }
    }

    fn member(&mut self, member: &'a Member<'a, 'a>) -> Term {
        match member {
            Member::Local(_) => self.b.literal(),
            Member::Assert(assert) => self.opaque([&assert.cond], &assert.msg),
            Member::Field(Field::Value(.., value)) => self.term(value),
            Member::Field(Field::Func(_, params, .., body)) => self.function(params, body),
        }
    }

    /// Each `for` is a lambda that nothing is seen to call. Only the first clause is sure to run.
    fn comprehension(
        &mut self,
        clauses: &'a [CompSpecPart<'a, 'a>],
        item: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let Some((clause, rest)) = clauses.split_first() else { return item(self) };
        let outer = self.scope.len();
        let (first, variable) = match clause {
            CompSpecPart::For(it) => (self.sugar([&it.inner], []), Some(self.bind(it.var, None))),
            CompSpecPart::If(it) => (self.term(&it.cond), None),
        };
        let rest = self.comprehension(rest, item);
        self.scope.truncate(outer);
        let each = self.b.lambda(variable, rest);
        let all = self.b.constructor([each]);
        self.b.case(first, [([], all)])
    }

    /// The `name` of `std.name`, if that is the real `std`.
    fn field_of_std(&mut self, expr: Expr<'a>) -> Option<&'a str> {
        let ExprKind::Field(target, name) = expr.kind else { return None };
        let ExprKind::Ident(target) = target.kind else { return None };
        if target.value.value() != "std" || self.find("std").is_some() {
            return None;
        }
        self.may_trace |= name.value.value() == "trace";
        Some(name.value.value())
    }

    fn bind(&mut self, name: ast::Ident<'a>, params: Option<Params<'a>>) -> Binder {
        let name = name.value.value();
        let binder = self.b.binder(name);
        self.scope.push(Variable { name, binder, params });
        binder
    }

    fn find(&self, name: &str) -> Option<Variable<'a>> {
        self.scope.iter().rfind(|variable| variable.name == name).copied()
    }
}
