//! `rmbf::fixpoint` on `bool` and its dual, against the boolean solver.

use crate::common::{Equations, bits};
use fastrand::Rng;
use rmbf::fixpoint::{self, Dual, Values};

/// A function and a point.
type Key = (usize, usize);

#[test]
fn both_solvers_find_the_same_least_and_greatest_fixpoints() {
    for seed in 0..1_500 {
        let rng = &mut Rng::with_seed(seed);
        let equations = Equations::random(rng, 4, 0..=5);
        let body = |&(f, point): &Key, get: &dyn Fn(Key) -> bool| {
            equations.0[f].1.eval(point, &mut |callee, at| get((callee, at)))
        };
        let mut least = fixpoint::Solver::new(|key, values| body(key, &|key| *values.get(key)));
        let mut greatest = fixpoint::Solver::new(|key, values: &Values<Key, Dual<bool>>| {
            Dual::new(body(key, &|key| *values.get(key).inner()))
        });

        let system = equations.system();
        let (mut boolean, mut boolean_greatest) =
            (rmbf::Solver::new(&system), rmbf::Solver::new(&system).greatest());
        for _ in 0..20 {
            let index = rng.usize(..equations.0.len());
            let f = system.function(&format!("f{index}")).unwrap();
            let point = rng.usize(..1 << f.arity());
            let args = bits(point, f.arity());
            assert_eq!(least.eval((index, point)), boolean.eval(f, &args), "seed {seed}");
            let dual = greatest.eval((index, point)).unwrap().into_value();
            assert_eq!(dual.inner(), boolean_greatest.eval(f, &args).unwrap().value(), "seed {seed}");
        }
    }
}
