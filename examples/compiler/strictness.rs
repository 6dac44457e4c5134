//! All that the compiler has to do with rmbf: one function from our tree to its terms.

use crate::syntax::{Expr, Program, Var};
use rmbf::lazy::{self, Binder, Options, ProgramBuilder, Term};

/// Per variable: whether it may be evaluated early.
pub fn analyze(program: &Program) -> rmbf::Result<Vec<bool>> {
    let mut b = ProgramBuilder::new();
    let binders: Vec<Binder> = program.names.iter().map(|name| b.binder(name)).collect();
    let lowering = Lowering { binders: &binders, arithmetic: b.primitive("arithmetic", 2, [0, 1]) };
    for (var, expr) in &program.definitions {
        let term = lowering.term(&mut b, expr);
        b.define(binders[*var], term);
    }
    let report = lazy::analyze(&b.finish()?, &Options::default())?;
    Ok(binders.iter().map(|&binder| report.is_strict(binder)).collect())
}

struct Lowering<'a> {
    /// Per variable.
    binders: &'a [Binder],
    arithmetic: Binder,
}

impl Lowering<'_> {
    fn term(&self, b: &mut ProgramBuilder, expr: &Expr) -> Term {
        let bound = |vars: &[Var]| vars.iter().map(|&var| self.binders[var]).collect::<Vec<_>>();
        match expr {
            Expr::Int(_) | Expr::Nil => b.literal(),
            Expr::Var(var) => b.var(self.binders[*var]),
            Expr::Cons(head, tail) => {
                let fields = [head, tail].map(|it| self.term(b, it));
                b.constructor(fields)
            }
            Expr::Lambda(params, body) => {
                let body = self.term(b, body);
                b.lambda(bound(params), body)
            }
            Expr::Apply(function, args) => {
                let function = self.term(b, function);
                let args: Vec<Term> = args.iter().map(|it| self.term(b, it)).collect();
                b.apply(function, args)
            }
            Expr::Arithmetic(_, left, right) => {
                let (operator, operands) = (b.var(self.arithmetic), [left, right].map(|it| self.term(b, it)));
                b.apply(operator, operands)
            }
            Expr::If(condition, yes, no) => {
                let [condition, yes, no] = [condition, yes, no].map(|it| self.term(b, it));
                b.case(condition, [([], yes), ([], no)])
            }
            Expr::Let { var, value, body, .. } => {
                let [value, body] = [value, body].map(|it| self.term(b, it));
                b.letrec([(self.binders[*var], value)], body)
            }
            Expr::Case { list, nil, fields, cons } => {
                let [list, nil, cons] = [list, nil, cons].map(|it| self.term(b, it));
                b.case(list, [(Vec::new(), nil), (bound(fields), cons)])
            }
        }
    }
}
