//! All that the compiler has to do with rmbf: our tree goes in, and a plan comes out.

use crate::syntax::{Alternative, Argument, CONS, Expr, NIL, Operator, Place, Program, Var};
use rmbf::lazy::{self, Binder, Options, Pattern, Plan, ProgramBuilder, Term, Variant};
use std::collections::HashMap;

/// A plan, and the binders by which it knows the parts of our tree.
pub struct Planned {
    pub plan: Plan,
    /// Per variable.
    pub variables: Vec<Binder>,
    pub places: HashMap<Place, Binder>,
}

pub fn plan(program: &Program, options: &Options) -> rmbf::Result<Planned> {
    let mut b = ProgramBuilder::new();
    let mut lowering = Lowering {
        variables: program.names.iter().map(|name| b.binder(name)).collect(),
        places: HashMap::new(),
        variants: program.constructors.iter().map(|it| b.variant(&it.name, it.arity, [])).collect(),
        // We take a program to be well typed, and our numbers wrap. So only a division can fail.
        arithmetic: b.total_primitive("arithmetic", 2),
        division: b.primitive("division", 2, [0, 1]),
    };
    for (var, expr) in &program.definitions {
        let term = lowering.term(&mut b, expr);
        b.define(lowering.variables[*var], term);
    }
    let plan = lazy::plan(&b.finish()?, options)?;
    Ok(Planned { plan, variables: lowering.variables, places: lowering.places })
}

struct Lowering {
    variables: Vec<Binder>,
    places: HashMap<Place, Binder>,
    /// Per tag.
    variants: Vec<Variant>,
    arithmetic: Binder,
    division: Binder,
}

impl Lowering {
    fn term(&mut self, b: &mut ProgramBuilder, expr: &Expr) -> Term {
        match expr {
            Expr::Int(_) => b.literal(),
            Expr::Var(var, place) => {
                let (term, mention) = b.mention(self.variables[*var]);
                self.places.insert(*place, mention);
                term
            }
            Expr::Construct(tag, fields) => {
                let constructor = b.construct(self.variants[*tag], []);
                if fields.is_empty() { constructor } else { self.call(b, constructor, fields) }
            }
            Expr::Lambda(params, body) => {
                let body = self.term(b, body);
                b.lambda(self.bound(params), body)
            }
            Expr::Apply(function, args) => {
                let function = self.term(b, function);
                self.call(b, function, args)
            }
            Expr::Arithmetic(operator, left, right) => {
                let divides = matches!(operator, Operator::Divide | Operator::Remainder);
                let primitive = b.var(if divides { self.division } else { self.arithmetic });
                let operands = [left, right].map(|it| self.term(b, it));
                b.apply(primitive, operands)
            }
            Expr::If(condition, yes, no) => {
                let [condition, yes, no] = [condition, yes, no].map(|it| self.term(b, it));
                let case = b.case(condition, [([], yes), ([], no)]);
                b.total_case(case)
            }
            Expr::Let { var, value, body, .. } => {
                let [value, body] = [value, body].map(|it| self.term(b, it));
                b.letrec([(self.variables[*var], value)], body)
            }
            Expr::Case(scrutinee, alternatives) => {
                let (scrutinee, mut arms) = (self.term(b, scrutinee), Vec::new());
                for Alternative { tag, fields, body } in alternatives {
                    let pattern = Pattern::Variant(self.variants[*tag], self.bound(fields));
                    arms.push((pattern, self.term(b, body)));
                }
                let case = b.case_of(scrutinee, arms);
                // Lists are our only type with two constructors.
                let has = |tag| alternatives.iter().any(|it| it.tag == tag);
                if has(NIL) == has(CONS) { b.total_case(case) } else { case }
            }
        }
    }

    fn call(&mut self, b: &mut ProgramBuilder, function: Term, args: &[Argument]) -> Term {
        let terms: Vec<Term> = args.iter().map(|it| self.term(b, &it.value)).collect();
        let (call, binders) = b.call(function, terms);
        self.places.extend(args.iter().map(|it| it.place).zip(binders));
        call
    }

    fn bound(&self, vars: &[Var]) -> Vec<Binder> {
        vars.iter().map(|&var| self.variables[var]).collect()
    }
}
