//! All that the compiler has to do with rmbf: our tree goes in, and verdicts in our own terms come out.

use crate::syntax::{Alternative, Expr, Program, Tag, Var};
use rmbf::lazy::{self, Binder, Options, Pattern, ProgramBuilder, Report, Term, Variant};
use std::collections::{HashMap, HashSet};

/// What may be evaluated early.
#[derive(Default)]
pub struct Verdicts {
    /// Parameters and `let`s.
    pub variables: HashSet<Var>,
    /// Arguments of calls, by number.
    pub arguments: HashSet<usize>,
    pub fields: HashSet<Field>,
}

/// A field of whatever is passed for `param`, if that has this tag.
#[derive(PartialEq, Eq, Hash)]
pub struct Field {
    pub param: Var,
    pub tag: Tag,
    pub position: usize,
}

pub fn analyze(program: &Program, options: &Options) -> rmbf::Result<Verdicts> {
    let mut b = ProgramBuilder::new();
    let mut lowering = Lowering {
        binders: program.names.iter().map(|name| b.binder(name)).collect(),
        variants: program.constructors.iter().map(|it| b.variant(&it.name, it.arity, [])).collect(),
        arithmetic: b.primitive("arithmetic", 2, [0, 1]),
        arguments: HashMap::new(),
    };
    for (var, expr) in &program.definitions {
        let term = lowering.term(&mut b, expr);
        b.define(lowering.binders[*var], term);
    }
    let report = lazy::analyze(&b.finish()?, options)?;
    Ok(lowering.verdicts(program, &report))
}

struct Lowering {
    /// Per variable.
    binders: Vec<Binder>,
    /// Per tag.
    variants: Vec<Variant>,
    arithmetic: Binder,
    /// By number.
    arguments: HashMap<usize, Binder>,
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
                let function = self.term(b, function);
                let terms: Vec<Term> = args.iter().map(|it| self.term(b, &it.value)).collect();
                let (call, binders) = b.call(function, terms);
                self.arguments.extend(args.iter().map(|it| it.number).zip(binders));
                call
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

    fn bound(&self, vars: &[Var]) -> Vec<Binder> {
        vars.iter().map(|&var| self.binders[var]).collect()
    }

    fn verdicts(&self, program: &Program, report: &Report) -> Verdicts {
        let mut verdicts = Verdicts::default();
        let vars: HashMap<Binder, Var> = self.binders.iter().copied().zip(0..).collect();
        let tags: HashMap<&str, Tag> = program.constructors.iter().map(|it| &*it.name).zip(0..).collect();
        for (&binder, &var) in &vars {
            if report.is_strict(binder) {
                verdicts.variables.insert(var);
            }
        }
        for (&number, &binder) in &self.arguments {
            if report.is_strict(binder) {
                verdicts.arguments.insert(number);
            }
        }
        for function in report.functions() {
            for inside in function.inside() {
                let (param, tag) = (vars[&function.params()[inside.param()]], tags[inside.constructor()]);
                for (position, &is_needed) in inside.fields().iter().enumerate() {
                    if is_needed {
                        verdicts.fields.insert(Field { param, tag, position });
                    }
                }
            }
        }
        verdicts
    }
}
