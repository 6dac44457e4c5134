//! What the evaluators' unit tests share.

use crate::system::{Expr, System, SystemBuilder};
use fastrand::Rng;

/// One recursive function, whose body is a DAG of about this many meets, joins and calls.
pub(super) fn random_system(rng: &mut Rng, arity: usize, gates: usize) -> System {
    let mut b = SystemBuilder::new();
    let params = Vec::from_iter((0..arity).map(|i| b.param(i)));
    let mut values = params.clone();
    let pick = |rng: &mut Rng, values: &[Expr]| values[rng.usize(..values.len())];
    for gate in 0..gates {
        let operands = Vec::from_iter((0..rng.usize(2..5)).map(|_| pick(rng, &values)));
        let value = if gate >= gates / 2 && rng.u8(..4) == 0 {
            let mut args = params.clone();
            args.rotate_left(rng.usize(..arity));
            for arg in [b.constant(rng.bool())].into_iter().chain(operands).skip(rng.usize(..4)) {
                args[rng.usize(..arity)] = arg;
            }
            b.call("f", args)
        } else if rng.bool() {
            b.meet(operands)
        } else {
            b.join(operands)
        };
        values.push(value);
    }
    let terms = Vec::from_iter(values[arity + gates / 2..].chunks(3).map(|term| b.meet(term.to_vec())));
    let body = b.join(terms);
    b.define("f", (0..arity).map(|i| format!("x{i}")), body);
    b.finish().unwrap()
}
