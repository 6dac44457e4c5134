//! Jsonnet's rules for calls, and what `tailstrict` does to them.
//!
//! `tailstrict` forces every argument, and also the default of each parameter that is left out.

use rmbf::lazy::{Binder, Report};
use rsjsonnet_lang::ast::{self, Arg, BinaryOp, Expr, ExprKind, FieldName, Member, ObjInside, Param};
use rsjsonnet_lang::span::SpanId;

/// A call that rmbf's verdicts may allow to be marked.
pub struct Candidate {
    pub span: SpanId,
    pub arguments: Vec<Argument>,
}

pub struct Argument {
    pub binder: Binder,
    pub is_value: bool,
    pub is_variable: bool,
}

impl Candidate {
    /// Values alone are not enough: in `object.f(1)` the callee may have defaults. One strict argument
    /// shows that rmbf has seen the callee, and the translation hides any with defaults that it cannot check.
    pub fn is_safe(&self, report: &Report) -> bool {
        // Jsonnet takes a frame to force a variable in any case, so a variable is never a tail call.
        let is_early = |argument: &Argument| {
            report
                .binding(argument.binder)
                .is_some_and(|it| it.is_strict() && (argument.is_variable || !it.is_tail()))
        };
        self.arguments.iter().any(is_early) && self.arguments.iter().all(|it| it.is_value || is_early(it))
    }
}

/// Where a parameter gets its value.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    Given(&'a Expr<'a, 'a>),
    Default(&'a Expr<'a, 'a>),
}

impl Source<'_> {
    pub fn is_value(self) -> bool {
        let (Source::Given(expr) | Source::Default(expr)) = self;
        is_value(expr)
    }

    pub fn is_variable(self) -> bool {
        matches!(self, Source::Given(Expr { kind: ExprKind::Ident(_), .. }))
    }

    /// Whether this is a default that `tailstrict` could get wrong, even if it is needed.
    ///
    /// The C++ Jsonnet forces it too soon: `local f(a=b, b=1) = a + b; f() tailstrict` gives 1. And go-jsonnet
    /// forces it before its environment exists, so that `local f(a, b=[a]) = b; f(1) tailstrict` crashes.
    pub fn is_unsafe_default(self) -> bool {
        matches!(self, Source::Default(expr) if !is_value(expr) || !is_closed(expr, &[]))
    }
}

/// One source per parameter, or `None` if the arguments do not fit.
pub fn match_up<'a>(params: &'a [Param<'a, 'a>], args: &'a [Arg<'a, 'a>]) -> Option<Vec<Source<'a>>> {
    let mut given = vec![None; params.len()];
    for (index, arg) in args.iter().enumerate() {
        let position = match arg {
            Arg::Positional(_) => index,
            Arg::Named(name, _) => params.iter().position(|param| param.name.value == name.value)?,
        };
        if given.get_mut(position)?.replace(value_of(arg)).is_some() {
            return None;
        }
    }
    let mut sources = Vec::new();
    for (param, given) in params.iter().zip(given) {
        sources.push(match given {
            Some(expr) => Source::Given(expr),
            None => Source::Default(param.default_value.as_ref()?),
        });
    }
    Some(sources)
}

/// The arguments in order, or `None` if any is named.
pub fn positional<'a>(args: &'a [Arg<'a, 'a>]) -> Option<Vec<Source<'a>>> {
    let mut sources = Vec::new();
    for arg in args {
        let Arg::Positional(expr) = arg else { return None };
        sources.push(Source::Given(expr));
    }
    Some(sources)
}

pub fn value_of<'a>(arg: &'a Arg<'a, 'a>) -> &'a Expr<'a, 'a> {
    let (Arg::Positional(expr) | Arg::Named(_, expr)) = arg;
    expr
}

pub fn has_defaults(params: &[Param]) -> bool {
    params.iter().any(|param| param.default_value.is_some())
}

/// Whether forcing it evaluates nothing else, and cannot fail.
fn is_value<'a>(expr: &Expr<'a, 'a>) -> bool {
    match expr.kind {
        ExprKind::Null | ExprKind::Bool(_) | ExprKind::String(_) | ExprKind::TextBlock(_) => true,
        ExprKind::Array(_) | ExprKind::Func(..) | ExprKind::SelfObj => true,
        // `1e999` is an error only once it is evaluated.
        ExprKind::Number(number) => {
            format!("{}e{}", number.digits, number.exp).parse().is_ok_and(f64::is_finite)
        }
        ExprKind::Object(ObjInside::Members(members)) => members.iter().all(|it| computed_name(it).is_none()),
        ExprKind::Paren(inner) => is_value(inner),
        _ => false,
    }
}

/// Whether it surely uses no `self`, and no variable but those `bound`. Not even `std`, which is behind
/// `%`, `in`, slices and comprehensions. The forms that are rare in a default count as open.
fn is_closed<'a>(expr: &Expr<'a, 'a>, bound: &[&'a str]) -> bool {
    use ExprKind::*;
    let closed = |it| is_closed(it, bound);
    match expr.kind {
        Null | Bool(_) | Number(_) | String(_) | TextBlock(_) => true,
        Ident(name) => bound.contains(&name.value.value()),
        Paren(inner) | Unary(_, inner) | Field(inner, _) => closed(inner),
        Binary(_, BinaryOp::Rem | BinaryOp::In, _) => false,
        Binary(left, _, right) | Index(left, right) => closed(left) && closed(right),
        If(condition, yes, no) => closed(condition) && closed(yes) && no.is_none_or(closed),
        Array(items) => items.iter().all(closed),
        Object(ObjInside::Members(members)) => members.iter().all(|member| match member {
            Member::Field(ast::Field::Value(.., value)) => computed_name(member).is_none() && closed(value),
            _ => false,
        }),
        Func(params, body) if !has_defaults(params) => {
            let mut inner = bound.to_vec();
            inner.extend(params.iter().map(|param| param.name.value.value()));
            is_closed(body, &inner)
        }
        _ => false,
    }
}

pub fn computed_name<'a>(member: &'a Member<'a, 'a>) -> Option<&'a Expr<'a, 'a>> {
    let Member::Field(field) = member else { return None };
    if let FieldName::Expr(name, _) = field.name() { Some(name) } else { None }
}
