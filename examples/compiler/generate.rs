//! Tree to machine code. This is where the verdicts pay off.
//!
//! Each function has two entries. Its *worker* trusts that the strict parameters are already values,
//! and a call that names the function and supplies every argument goes straight there. Any other
//! call goes through its *wrapper*, which evaluates them first.
//!
//! A call may need more than its function always does, as `twice (add 1) x` needs `x`. Such arguments
//! are passed by value too, though the callee does not count on it.
//!
//! The exception is a parameter that the function may return, as `seq a b` does `b`. Its argument may be the
//! rest of a loop, and evaluating that first would take a frame for each turn. So the worker accepts a thunk
//! there, the wrapper leaves it alone, and each call goes by the verdict on its own argument.

use crate::machine::{Block, Code, Op, Value};
use crate::strictness::{Field, Verdicts};
use crate::syntax::{Alternative, Argument, Expr, Program, Var};
use std::collections::HashMap;

pub fn generate(program: &Program, strict: &Verdicts) -> Code {
    let mut it = Generator {
        strict,
        globals: program.definitions.iter().map(|&(var, _)| var).zip(0..).collect(),
        known: HashMap::new(),
        scope: Vec::new(),
        blocks: Vec::new(),
    };
    program.definitions.iter().for_each(|(var, expr)| it.declare(*var, expr));
    let globals = program.definitions.iter().map(|(var, expr)| it.closure(Some(*var), expr)).collect();
    Code { globals, main: it.globals[&program.main], blocks: it.blocks }
}

/// A function that can be called by name.
#[derive(Clone, Copy)]
struct Known<'p> {
    params: &'p [Var],
    body: &'p Expr,
    worker: Block,
    /// How many local variables it can see.
    depth: usize,
}

/// A local variable.
#[derive(Clone, Copy)]
struct Local {
    var: Var,
    is_value: bool,
}

struct Generator<'p> {
    strict: &'p Verdicts,
    globals: HashMap<Var, usize>,
    known: HashMap<Var, Known<'p>>,
    /// Mirrors the machine's environment, outermost first.
    scope: Vec<Local>,
    blocks: Vec<Vec<Op>>,
}

impl<'p> Generator<'p> {
    /// Code that pushes the expression's value.
    fn evaluate(&mut self, expr: &'p Expr, code: &mut Vec<Op>) {
        match expr {
            Expr::Int(_) | Expr::Construct(..) | Expr::Lambda(..) => self.delay(expr, code),
            Expr::Var(var) => {
                code.push(self.load(*var));
                let is_value = self.scope.iter().any(|local| local.var == *var && local.is_value);
                code.extend((!is_value).then_some(Op::Force));
            }
            Expr::Apply(function, args) => {
                for arg in self.call(function, args, code) {
                    self.argument(arg, false, code);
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
            Expr::Let { var, recursive, value, body }
                if *recursive || matches!(**value, Expr::Lambda(..)) =>
            {
                self.scope.push(Local { var: *var, is_value: false });
                self.declare(*var, value);
                code.extend([self.closure(Some(*var), value), Op::Letrec(self.block(&[], body))]);
                self.scope.pop();
            }
            Expr::Let { var, value, body, .. } => {
                let is_value = self.strict.variables.contains(var) && !is_variable(value);
                self.pass(is_value, value, code);
                code.push(Op::Let(self.block(&[Local { var: *var, is_value }], body)));
            }
        }
    }

    /// Code that pushes the expression without evaluating it.
    fn delay(&mut self, expr: &'p Expr, code: &mut Vec<Op>) {
        let op = match expr {
            Expr::Int(n) => Op::Push(Value::Int(*n)),
            Expr::Var(var) => self.load(*var),
            Expr::Construct(tag, fields) => {
                for field in fields {
                    self.delay(field, code);
                }
                Op::Construct { tag: *tag, arity: fields.len() }
            }
            _ => self.closure(None, expr),
        };
        code.push(op);
    }

    /// Code that pushes the expression: by value if it is strict.
    fn pass(&mut self, is_strict: bool, expr: &'p Expr, code: &mut Vec<Op>) {
        if is_strict { self.evaluate(expr, code) } else { self.delay(expr, code) }
    }

    /// Calls the function's worker if it can, or else evaluates the function. Returns the arguments left.
    fn call(&mut self, function: &'p Expr, args: &'p [Argument], code: &mut Vec<Op>) -> &'p [Argument] {
        if let Expr::Var(var) = function
            && let Some(&Known { params, body, worker, depth }) = self.known.get(var)
            && params.len() <= args.len()
        {
            for (&param, arg) in params.iter().zip(args) {
                self.argument(arg, self.parameter(param, body).is_value, code);
            }
            code.push(Op::Call { worker, unbind: self.scope.len() - depth, args: params.len() });
            return &args[params.len()..];
        }
        self.evaluate(function, code);
        args
    }

    /// Code that pushes an argument. A constructor needs no thunks for the fields that the call needs.
    fn argument(&mut self, arg: &'p Argument, must_be_value: bool, code: &mut Vec<Op>) {
        if let Expr::Construct(tag, ref fields) = arg.value {
            for (position, field) in fields.iter().enumerate() {
                let is_strict = self.strict.fields.contains(&Field { argument: arg.number, position });
                self.pass(is_strict && !is_variable(field), field, code);
            }
            code.push(Op::Construct { tag, arity: fields.len() });
        } else {
            let is_strict = self.strict.arguments.contains(&arg.number) && !is_variable(&arg.value);
            self.pass(must_be_value || is_strict, &arg.value, code);
        }
    }

    /// The instruction that enters the first alternative to match the top of the stack.
    fn choose(&mut self, alternatives: &'p [Alternative]) -> Op {
        let Some((Alternative { tag, fields, body }, rest)) = alternatives.split_first() else {
            return Op::NoMatch;
        };
        let locals: Vec<Local> = fields.iter().map(|&var| Local { var, is_value: false }).collect();
        let (yes, next) = (self.block(&locals, body), self.choose(rest));
        Op::Match { tag: *tag, arity: fields.len(), yes, no: self.add(vec![next]) }
    }

    /// Makes a function known before any call of it is compiled.
    fn declare(&mut self, var: Var, expr: &'p Expr) {
        if let Expr::Lambda(params, body) = expr {
            let worker = self.add(Vec::new());
            self.known.insert(var, Known { params, body, worker, depth: self.scope.len() });
        }
    }

    /// The instruction that allocates a function or a thunk.
    fn closure(&mut self, name: Option<Var>, expr: &'p Expr) -> Op {
        let Expr::Lambda(params, body) = expr else { return Op::Thunk(self.block(&[], expr)) };
        let locals: Vec<Local> = params.iter().map(|&param| self.parameter(param, body)).collect();
        let worker = name.map(|name| self.known[&name].worker).unwrap_or_else(|| self.add(Vec::new()));
        self.blocks[worker] = self.body(&locals, body);
        let mut wrapper = Vec::new();
        for (local, distance) in locals.iter().zip((0..params.len()).rev()) {
            wrapper.push(Op::Local(distance));
            wrapper.extend(local.is_value.then_some(Op::Force));
        }
        wrapper.push(Op::Call { worker, unbind: params.len(), args: params.len() });
        Op::Function { wrapper: self.add(wrapper), arity: params.len() }
    }

    fn parameter(&self, var: Var, body: &Expr) -> Local {
        Local { var, is_value: self.strict.variables.contains(&var) && !body.may_return(var) }
    }

    fn load(&self, var: Var) -> Op {
        let distance = self.scope.iter().rev().position(|local| local.var == var);
        distance.map_or_else(|| Op::Global(self.globals[&var]), Op::Local)
    }

    fn body(&mut self, bound: &[Local], expr: &'p Expr) -> Vec<Op> {
        let mut code = Vec::new();
        self.scope.extend(bound);
        self.evaluate(expr, &mut code);
        self.scope.truncate(self.scope.len() - bound.len());
        code
    }

    fn block(&mut self, bound: &[Local], expr: &'p Expr) -> Block {
        let code = self.body(bound, expr);
        self.add(code)
    }

    fn add(&mut self, code: Vec<Op>) -> Block {
        self.blocks.push(code);
        self.blocks.len() - 1
    }
}

/// A variable is best passed as it is. That takes no thunk, and the one that it holds may be the rest of a loop.
fn is_variable(expr: &Expr) -> bool {
    matches!(expr, Expr::Var(_))
}
