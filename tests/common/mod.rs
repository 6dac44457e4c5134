//! What the test programs share: above all random systems, and a deliberately naive oracle that shares
//! nothing with the library.
#![allow(dead_code, reason = "each test file uses a part")]

use fastrand::Rng;
use rmbf::{Algorithm, System, SystemBuilder};

pub const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Auto, Algorithm::Pump, Algorithm::Frontier, Algorithm::Pending];

/// Runs `work`, and drops all that it made, on a stack of 256 KiB.
pub fn on_small_stack(work: impl FnOnce() + Send) {
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap());
}

#[derive(Clone, Debug)]
pub enum Tree {
    Constant(bool),
    Param(usize),
    Meet(Vec<Tree>),
    Join(Vec<Tree>),
    Call(usize, Vec<Tree>),
}

/// Each function's arity and body. Function `i` is named `f{i}`.
#[derive(Clone, Debug)]
pub struct Equations(pub Vec<(usize, Tree)>);

pub fn bits(point: usize, arity: usize) -> Vec<bool> {
    (0..arity).map(|i| point >> i & 1 == 1).collect()
}

impl Tree {
    fn random(rng: &mut Rng, arities: &[usize], arity: usize, depth: usize) -> Tree {
        let several = |rng: &mut Rng| {
            (0..rng.usize(2..4)).map(|_| Tree::random(rng, arities, arity, depth - 1)).collect()
        };
        match if depth == 0 { 0 } else { rng.usize(..10) } {
            0 | 1 if arity == 0 || rng.usize(..8) == 0 => Tree::Constant(rng.bool()),
            0 | 1 => Tree::Param(rng.usize(..arity)),
            2 | 3 => Tree::Meet(several(rng)),
            4..=6 => Tree::Join(several(rng)),
            _ => {
                let callee = rng.usize(..arities.len());
                let mut params: Vec<usize> = (0..arity).collect();
                if rng.bool() {
                    rng.shuffle(&mut params);
                }
                let computed = rng.usize(1..=arities[callee].max(2));
                let arg = |i: usize| match params.get(i) {
                    Some(&param) if rng.usize(..=arities[callee]) >= computed => Tree::Param(param),
                    _ => Tree::random(
                        rng,
                        arities,
                        arity,
                        (depth - 1).min(if arities[callee] > 4 { 1 } else { 9 }),
                    ),
                };
                Tree::Call(callee, (0..arities[callee]).map(arg).collect())
            }
        }
    }

    pub fn eval(&self, point: usize, call: &mut dyn FnMut(usize, usize) -> bool) -> bool {
        match self {
            Tree::Constant(value) => *value,
            Tree::Param(i) => point >> i & 1 == 1,
            Tree::Meet(operands) => operands.iter().all(|operand| operand.eval(point, call)),
            Tree::Join(operands) => operands.iter().any(|operand| operand.eval(point, call)),
            Tree::Call(f, args) => {
                let at =
                    args.iter().enumerate().map(|(i, arg)| usize::from(arg.eval(point, call)) << i).sum();
                call(*f, at)
            }
        }
    }

    fn build(&self, b: &mut SystemBuilder) -> rmbf::Expr {
        let mut all = |trees: &[Tree]| trees.iter().map(|tree| tree.build(b)).collect::<Vec<_>>();
        match self {
            Tree::Constant(value) => b.constant(*value),
            Tree::Param(i) => b.param(*i),
            Tree::Meet(operands) => {
                let operands = all(operands);
                b.meet(operands)
            }
            Tree::Join(operands) => {
                let operands = all(operands);
                b.join(operands)
            }
            Tree::Call(f, args) => {
                let args = all(args);
                b.call(&format!("f{f}"), args)
            }
        }
    }
}

impl Equations {
    /// Up to `most` mutually recursive functions, with nested calls.
    pub fn random(rng: &mut Rng, most: usize, arities: std::ops::RangeInclusive<usize>) -> Self {
        let arities: Vec<usize> = (0..rng.usize(1..=most)).map(|_| rng.usize(arities.clone())).collect();
        let body = |rng: &mut Rng, arity: usize| {
            let tree = Tree::random(rng, &arities, arity, 3);
            if arity <= 4 {
                return tree;
            }
            // Left to chance, a wide function would read few of its parameters.
            let terms = (0..rng.usize(1..4))
                .map(|_| Tree::Meet((0..arity).filter(|_| rng.usize(..3) > 0).map(Tree::Param).collect()));
            Tree::Join(
                terms
                    .collect::<Vec<_>>()
                    .into_iter()
                    .chain([tree, Tree::random(rng, &arities, arity, 2)])
                    .collect(),
            )
        };
        Equations(arities.iter().map(|&arity| (arity, body(rng, arity))).collect())
    }

    pub fn system(&self) -> System {
        let mut b = SystemBuilder::new();
        for (f, (arity, body)) in self.0.iter().enumerate() {
            let body = body.build(&mut b);
            b.define(&format!("f{f}"), (0..*arity).map(|i| format!("x{i}")), body);
        }
        b.finish().unwrap()
    }

    /// Kleene iteration, a point at a time, from everywhere 0 or everywhere 1.
    pub fn fixpoint(&self, greatest: bool) -> Vec<Vec<bool>> {
        let mut tables: Vec<Vec<bool>> = self.0.iter().map(|(arity, _)| vec![greatest; 1 << arity]).collect();
        loop {
            let table = |(arity, body): &(usize, Tree)| {
                (0..1 << arity).map(|point| body.eval(point, &mut |f, at| tables[f][at])).collect()
            };
            let next: Vec<Vec<bool>> = self.0.iter().map(table).collect();
            if next == tables {
                return tables;
            }
            tables = next;
        }
    }
}
