//! Equations as trees, for the contestants that do not use the library.

mod reader;

use petgraph::graph::{DiGraph, NodeIndex};

/// Bit `i` is argument `i`.
pub(crate) type Point = u128;

/// The most parameters, and the most `let`s, that one equation may have.
const WIDTH: usize = Point::BITS as usize;

pub(crate) fn top(arity: usize) -> Point {
    Point::MAX.checked_shr((WIDTH - arity) as u32).unwrap_or(0)
}

pub(crate) fn bits(at: Point, arity: usize) -> impl Iterator<Item = bool> {
    (0..arity).map(move |i| at >> i & 1 == 1)
}

pub(crate) fn point(bits: impl DoubleEndedIterator<Item = bool>) -> Point {
    bits.rev().fold(0, |at, bit| at << 1 | Point::from(bit))
}

pub(crate) enum Expr {
    Constant(bool),
    Param(usize),
    Let(usize),
    Meet(Box<[Expr]>),
    Join(Box<[Expr]>),
    Call(u32, Box<[Expr]>),
}

pub(crate) struct Equation {
    pub(crate) arity: usize,
    /// Each reads only those before it.
    pub(crate) lets: Box<[Expr]>,
    pub(crate) body: Expr,
}

pub(crate) struct Equations {
    /// By function number. Functions are numbered as they are first mentioned.
    pub(crate) all: Vec<Equation>,
    /// The function numbers in the order of the definitions.
    pub(crate) defined: Vec<usize>,
    /// Caller and callee.
    calls: Vec<(u32, u32)>,
}

impl Equations {
    /// Updates each strongly connected group, callees first, until `update` reports no change.
    pub(crate) fn iterate<E>(&self, mut update: impl FnMut(usize) -> Result<bool, E>) -> Result<(), E> {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.all.len(), self.calls.len());
        self.all.iter().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(&self.calls);
        let calls_itself = |f: NodeIndex| graph.contains_edge(f, f);
        for group in petgraph::algo::kosaraju_scc(&graph) {
            let is_cycle = group.len() > 1 || calls_itself(group[0]);
            loop {
                let changed = group.iter().try_fold(false, |changed, f| Ok(changed | update(f.index())?))?;
                if !(changed && is_cycle) {
                    break;
                }
            }
        }
        Ok(())
    }
}

impl Equation {
    /// The body's value at one point, given the values of calls. It goes from left to right, stops as
    /// soon as a meet or join is decided, and works out a `let` when it is first read.
    pub(crate) fn eval(&self, at: Point, call: impl FnMut(usize, Point) -> bool) -> bool {
        Frame { lets: &self.lets, at, forced: 0, values: 0, call }.value(&self.body)
    }
}

struct Frame<'e, C> {
    lets: &'e [Expr],
    at: Point,
    /// A bit per `let`.
    forced: Point,
    values: Point,
    call: C,
}

impl<C: FnMut(usize, Point) -> bool> Frame<'_, C> {
    /// Most operands are parameters, which are not worth a native call.
    #[inline(always)]
    fn operand(&mut self, expr: &Expr) -> bool {
        if let Expr::Param(i) = *expr { self.at >> i & 1 == 1 } else { self.value(expr) }
    }

    fn value(&mut self, expr: &Expr) -> bool {
        match *expr {
            Expr::Constant(value) => value,
            Expr::Param(i) => self.at >> i & 1 == 1,
            Expr::Let(i) => {
                if self.forced >> i & 1 == 0 {
                    self.forced |= 1 << i;
                    self.values |= Point::from(self.value(&self.lets[i])) << i;
                }
                self.values >> i & 1 == 1
            }
            Expr::Meet(ref operands) => operands.iter().all(|operand| self.operand(operand)),
            Expr::Join(ref operands) => operands.iter().any(|operand| self.operand(operand)),
            Expr::Call(callee, ref args) => {
                let mut at = 0;
                for (i, arg) in args.iter().enumerate() {
                    at |= Point::from(self.operand(arg)) << i;
                }
                (self.call)(callee as usize, at)
            }
        }
    }
}
