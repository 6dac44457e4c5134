//! A peer: Kleene iteration on OxiDD's binary decision diagrams, with variables in the parameters' order.

use super::run::{Failure, Rival};
use crate::equations::{Equation, Equations, Expr, Point, bits};
use oxidd::bdd::{BDDFunction as Bdd, BDDManagerRef};
use oxidd::util::AllocResult;
use oxidd::{BooleanFunction, FunctionSubst, Manager, ManagerRef, Subst};

/// Room is reserved for this many nodes, and touched only as they are made.
const NODES: usize = 1 << 26;
const CACHED_OPERATIONS: usize = 1 << 18;

/// Making a manager takes milliseconds whatever the problem, so it is not timed.
pub(super) fn manager() -> BDDManagerRef {
    oxidd::bdd::new_manager(NODES, CACHED_OPERATIONS, 1)
}

struct Diagrams<'e> {
    system: &'e Equations,
    zero: Bdd,
    one: Bdd,
    variables: Vec<Bdd>,
    iterates: Vec<Bdd>,
    evaluations: u64,
}

pub(super) fn solve(system: &Equations, manager: &BDDManagerRef) -> Result<impl Rival, Failure> {
    let widest = system.all.iter().map(|equation| equation.arity as u32).max().unwrap_or(0);
    let fixpoint = || -> AllocResult<_> {
        let (zero, one, variables) = manager.with_manager_exclusive(|manager| {
            manager.add_vars(widest.saturating_sub(manager.num_vars()));
            let variables: AllocResult<_> = (0..widest).map(|number| Bdd::var(manager, number)).collect();
            (Bdd::f(manager), Bdd::t(manager), variables)
        });
        let iterates = vec![zero.clone(); system.all.len()];
        let mut diagrams = Diagrams { system, zero, one, variables: variables?, iterates, evaluations: 0 };
        system.iterate(|f| {
            diagrams.evaluations += 1;
            let next = diagrams.body(&system.all[f])?;
            let previous = std::mem::replace(&mut diagrams.iterates[f], next);
            Ok(previous != diagrams.iterates[f])
        })?;
        Ok(diagrams)
    };
    fixpoint().map_err(|_| Failure::OutOfMemory)
}

impl Diagrams<'_> {
    fn body(&self, equation: &Equation) -> AllocResult<Bdd> {
        let mut lets = Vec::with_capacity(equation.lets.len());
        for value in &equation.lets {
            lets.push(self.diagram(value, &lets)?);
        }
        self.diagram(&equation.body, &lets)
    }

    fn diagram(&self, expr: &Expr, lets: &[Bdd]) -> AllocResult<Bdd> {
        let fold = |operands: &[Expr], gate: fn(&Bdd, &Bdd) -> AllocResult<Bdd>| {
            let first = self.diagram(&operands[0], lets)?;
            operands[1..].iter().try_fold(first, |sum, operand| gate(&sum, &self.diagram(operand, lets)?))
        };
        match expr {
            Expr::Constant(value) => Ok(if *value { &self.one } else { &self.zero }.clone()),
            Expr::Param(i) => Ok(self.variables[*i].clone()),
            Expr::Let(i) => Ok(lets[*i].clone()),
            Expr::Meet(operands) => fold(operands, Bdd::and),
            Expr::Join(operands) => fold(operands, Bdd::or),
            Expr::Call(callee, args) => {
                let iterate = &self.iterates[*callee as usize];
                if *iterate == self.zero || *iterate == self.one {
                    return Ok(iterate.clone());
                }
                let mut values = Vec::with_capacity(args.len());
                for arg in args {
                    values.push(self.diagram(arg, lets)?);
                }
                iterate.substitute(&Subst::new(Vec::from_iter(0..args.len() as u32), values))
            }
        }
    }
}

impl Rival for Diagrams<'_> {
    fn value(&mut self, f: usize, at: Point) -> bool {
        self.iterates[f].eval((0..).zip(bits(at, self.system.all[f].arity)))
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }
}
