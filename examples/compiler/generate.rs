//! Tree to machine code, as the plan says. The generator decides nothing itself.
//!
//! It compiles each version of each definition, and asks that version three things: what to do with an
//! argument, a field or a `let`; which version a top-level name refers to; and whether a variable holds a value.

use crate::machine::{Block, Code, Global, Op, Value};
use crate::plan::Planned;
use crate::syntax::{Alternative, Argument, Expr, Place, Program, Var};
use rmbf::lazy::{Action, Version};
use std::collections::HashMap;

/// With no plan, each definition has one version, in which everything is delayed.
pub fn generate(program: &Program, planned: Option<&Planned>) -> Code {
    let (mut versions, mut globals) = (Vec::new(), HashMap::new());
    for (var, expr) in &program.definitions {
        // A definition's versions are numbered from 0, and here they lie side by side.
        globals.insert(*var, versions.len());
        let Some(planned) = planned else {
            versions.push((expr, None));
            continue;
        };
        let own = planned.plan.versions().iter().filter(|it| it.definition() == planned.variables[*var]);
        versions.extend(own.map(|version| (expr, Some((planned, version)))));
    }
    let main = globals[&program.main];
    let mut generator = Generator { plan: None, globals, scope: Vec::new(), blocks: Vec::new() };
    let compile = |(expr, plan): (&Expr, _)| {
        generator.plan = plan;
        let is_value = matches!(expr, Expr::Int(_) | Expr::Construct(..) | Expr::Lambda(..));
        Global { code: generator.block(&[], expr), is_value }
    };
    Code { globals: versions.into_iter().map(compile).collect(), main, blocks: generator.blocks }
}

struct Generator<'p> {
    /// The version that is being compiled.
    plan: Option<(&'p Planned, &'p Version)>,
    /// Where version 0 of each definition is.
    globals: HashMap<Var, usize>,
    /// Mirrors the machine's environment, outermost first.
    scope: Vec<Var>,
    blocks: Vec<Vec<Op>>,
}

impl Generator<'_> {
    /// Code that pushes the expression's value.
    fn evaluate(&mut self, expr: &Expr, code: &mut Vec<Op>) {
        match expr {
            Expr::Int(n) => code.push(Op::Push(Value::Int(*n))),
            Expr::Var(var, place) => {
                let is_value = self.plan.is_some_and(|(it, version)| version.is_value(it.places[place]));
                code.extend([self.load(*var, *place), if is_value { Op::Read } else { Op::Force }]);
            }
            Expr::Construct(tag, fields) => {
                fields.iter().for_each(|field| self.argument(field, code));
                code.push(Op::Construct { tag: *tag, arity: fields.len() });
            }
            Expr::Lambda(params, body) => {
                code.push(Op::Function { body: self.block(params, body), arity: params.len() });
            }
            Expr::Apply(function, args) => {
                self.evaluate(function, code);
                for arg in args {
                    self.argument(arg, code);
                    code.push(Op::Apply);
                }
            }
            Expr::Arithmetic(operator, left, right) => {
                self.evaluate(left, code);
                self.evaluate(right, code);
                code.push(Op::Arithmetic(*operator));
            }
            Expr::If(condition, yes, no) => {
                self.evaluate(condition, code);
                code.push(Op::If { yes: self.block(&[], yes), no: self.block(&[], no) });
            }
            Expr::Case(scrutinee, alternatives) => {
                self.evaluate(scrutinee, code);
                code.push(self.choose(alternatives));
            }
            Expr::Let { var, recursive: false, value, body } => {
                let action = self.plan.map(|(it, version)| version.action(it.variables[*var]));
                self.site(action, value, code);
                code.push(Op::Let(self.block(&[*var], body)));
            }
            // A plan never evaluates a `let` that uses itself.
            Expr::Let { var, recursive: true, value, body } => {
                self.scope.push(*var);
                match **value {
                    Expr::Lambda(..) => self.evaluate(value, code),
                    _ => code.push(Op::Thunk(self.block(&[], value))),
                }
                code.push(Op::Letrec(self.block(&[], body)));
                self.scope.pop();
            }
        }
    }

    fn argument(&mut self, arg: &Argument, code: &mut Vec<Op>) {
        let action = self.plan.map(|(it, version)| version.action(it.places[&arg.place]));
        self.site(action, &arg.value, code);
    }

    /// Code that pushes an argument, a field or the value of a `let`.
    fn site(&mut self, action: Option<Action>, expr: &Expr, code: &mut Vec<Op>) {
        match (action, expr) {
            (Some(Action::Drop), _) => code.push(Op::Push(Value::Int(0))),
            (Some(Action::Evaluate), _) => self.evaluate(expr, code),
            (_, Expr::Int(_) | Expr::Construct(..) | Expr::Lambda(..)) => self.evaluate(expr, code),
            (_, Expr::Var(var, place)) => code.push(self.load(*var, *place)),
            _ => code.push(Op::Thunk(self.block(&[], expr))),
        }
    }

    fn load(&self, var: Var, place: Place) -> Op {
        if let Some(distance) = self.scope.iter().rev().position(|&local| local == var) {
            return Op::Local(distance);
        }
        let number = self.plan.map_or(0, |(it, version)| version.version_at(it.places[&place]));
        Op::Push(Value::Thunk(self.globals[&var] + number))
    }

    /// The instruction that enters the first alternative to match the top of the stack.
    fn choose(&mut self, alternatives: &[Alternative]) -> Op {
        let Some((Alternative { tag, fields, body }, rest)) = alternatives.split_first() else {
            return Op::NoMatch;
        };
        let (yes, next) = (self.block(fields, body), self.choose(rest));
        Op::Match { tag: *tag, arity: fields.len(), yes, no: self.add(vec![next]) }
    }

    fn block(&mut self, bound: &[Var], expr: &Expr) -> Block {
        let mut code = Vec::new();
        self.scope.extend(bound);
        self.evaluate(expr, &mut code);
        self.scope.truncate(self.scope.len() - bound.len());
        self.add(code)
    }

    fn add(&mut self, code: Vec<Op>) -> Block {
        self.blocks.push(code);
        self.blocks.len() - 1
    }
}
