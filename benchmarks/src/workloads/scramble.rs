//! The same equations under other names, each function's parameters in a seeded order of its own.

use super::random::SEED;
use crate::equations::{Equations, Expr, point};
use crate::question::Question;

/// Rewrites the text, and the question to match.
pub(super) fn scramble(text: &str, question: &mut Question) -> Option<String> {
    let system = Equations::read(text)?;
    let mut rng = fastrand::Rng::with_seed(SEED);
    let shuffled = |arity| {
        let mut order = Vec::from_iter(0..arity);
        rng.shuffle(&mut order);
        order
    };
    let orders: Vec<_> = system.all.iter().map(|equation| equation.arity).map(shuffled).collect();
    if let Question::Eval(at) = question {
        *at = point(orders[0].iter().map(|old| *at >> old & 1 == 1));
    }
    let line = |&f: &usize| {
        let (equation, printer) = (&system.all[f], Printer { orders: &orders, own: &orders[f] });
        let heading = Expr::Call(f as u32, (0..equation.arity).map(Expr::Param).collect());
        let bind = |(i, value)| format!("let s{i} = {} in ", printer.show(value));
        let lets: String = equation.lets.iter().enumerate().map(bind).collect();
        format!("{} = {lets}{}\n", printer.show(&heading), printer.show(&equation.body))
    };
    Some(system.defined.iter().map(line).collect())
}

/// An order gives, for each new position, the old one.
struct Printer<'o> {
    orders: &'o [Vec<usize>],
    own: &'o [usize],
}

impl Printer<'_> {
    fn show(&self, expr: &Expr) -> String {
        let list = |exprs: &[Expr], sign| Vec::from_iter(exprs.iter().map(|expr| self.show(expr))).join(sign);
        match expr {
            Expr::Constant(value) => u8::from(*value).to_string(),
            // Named by its new position, so that the name does not give the old order away.
            Expr::Param(old) => format!("v{}", self.own.iter().take_while(|other| *other != old).count()),
            Expr::Let(i) => format!("s{i}"),
            Expr::Meet(operands) => list(operands, " & "),
            Expr::Join(operands) => format!("({})", list(operands, " | ")),
            Expr::Call(f, args) => {
                let args = self.orders[*f as usize].iter().map(|&old| self.show(&args[old]));
                format!("g{f}({})", Vec::from_iter(args).join(", "))
            }
        }
    }
}
