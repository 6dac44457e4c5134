//! All that the compiler has to do with rmbf: our tree goes in, and verdicts in our own terms come out.

use crate::syntax::{Alternative, Argument, Expr, Program, Var};
use rmbf::lazy::{self, Binder, Options, Pattern, ProgramBuilder, Report, Term, Variant};
use std::collections::{HashMap, HashSet};

/// What may be evaluated early, and is no tail call.
#[derive(Default)]
pub struct Verdicts {
    /// Parameters and `let`s.
    pub variables: HashSet<Var>,
    /// Arguments of calls, by number.
    pub arguments: HashSet<usize>,
    pub fields: HashSet<Field>,
}

/// A field of a constructor that is written as an argument.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Field {
    pub argument: usize,
    pub position: usize,
}

pub fn analyze(program: &Program, options: &Options) -> rmbf::Result<Verdicts> {
    let mut b = ProgramBuilder::new();
    let mut lowering = Lowering {
        binders: program.names.iter().map(|name| b.binder(name)).collect(),
        variants: program.constructors.iter().map(|it| b.variant(&it.name, it.arity, [])).collect(),
        arithmetic: b.primitive("arithmetic", 2, [0, 1]),
        arguments: HashMap::new(),
        fields: HashMap::new(),
    };
    for (var, expr) in &program.definitions {
        let term = lowering.term(&mut b, expr);
        b.define(lowering.binders[*var], term);
    }
    let report = lazy::analyze(&b.finish()?, options)?;
    Ok(lowering.verdicts(&report))
}

struct Lowering {
    /// Per variable.
    binders: Vec<Binder>,
    /// Per tag.
    variants: Vec<Variant>,
    arithmetic: Binder,
    /// By number.
    arguments: HashMap<usize, Binder>,
    fields: HashMap<Field, Binder>,
}

impl Lowering {
    fn term(&mut self, b: &mut ProgramBuilder, expr: &Expr) -> Term {
        match expr {
            Expr::Int(_) => b.literal(),
            Expr::Var(var) => b.var(self.binders[*var]),
            Expr::Construct(tag, fields) => {
                let fields: Vec<Term> = fields.iter().map(|it| self.term(b, it)).collect();
                b.construct(self.variants[*tag], fields)
            }
            Expr::Lambda(params, body) => {
                let body = self.term(b, body);
                b.lambda(self.bound(params), body)
            }
            Expr::Apply(function, args) => {
                let (function, mut fields) = (self.term(b, function), Vec::new());
                let terms: Vec<Term> = args.iter().map(|it| self.argument(b, it, &mut fields)).collect();
                let (call, binders) = b.call(function, terms);
                self.arguments.extend(args.iter().map(|it| it.number).zip(binders));
                b.let_in(fields, call)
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
            Expr::Case(scrutinee, alternatives) => {
                let (scrutinee, mut arms) = (self.term(b, scrutinee), Vec::new());
                for Alternative { tag, fields, body } in alternatives {
                    let pattern = Pattern::Variant(self.variants[*tag], self.bound(fields));
                    arms.push((pattern, self.term(b, body)));
                }
                b.case_of(scrutinee, arms)
            }
        }
    }

    /// A constructor's fields go into `lets`, to stand around the call. Then each has a verdict for that call.
    fn argument(&mut self, b: &mut ProgramBuilder, arg: &Argument, lets: &mut Vec<(Binder, Term)>) -> Term {
        let Expr::Construct(tag, fields) = &arg.value else { return self.term(b, &arg.value) };
        let mut uses = Vec::new();
        for (position, field) in fields.iter().enumerate() {
            let binder = b.binder("field");
            self.fields.insert(Field { argument: arg.number, position }, binder);
            lets.push((binder, self.term(b, field)));
            uses.push(b.var(binder));
        }
        b.construct(self.variants[*tag], uses)
    }

    fn bound(&self, vars: &[Var]) -> Vec<Binder> {
        vars.iter().map(|&var| self.binders[var]).collect()
    }

    fn verdicts(&self, report: &Report) -> Verdicts {
        let is_early =
            |binder| report.is_strict(binder) && !report.binding(binder).is_some_and(|it| it.is_tail());
        Verdicts {
            variables: (0..self.binders.len()).filter(|&var| is_early(self.binders[var])).collect(),
            arguments: self.arguments.keys().copied().filter(|it| is_early(self.arguments[it])).collect(),
            fields: self.fields.keys().copied().filter(|it| is_early(self.fields[it])).collect(),
        }
    }
}
