//! Forged proofs, which only this module can make.

use super::{Claim, Proof};
use crate::bits::point;
use crate::solver::trace::Call;
use crate::system::System;

fn forged<'s>(
    system: &'s System,
    value: bool,
    greatest: bool,
    claims: &[(&str, &[bool], &[usize])],
) -> Proof<'s> {
    let claim = |&(name, args, uses): &(&str, &[bool], &[usize])| {
        let call =
            Call { function: system.function(name).unwrap(), at: point::from_bits(args.iter().copied()) };
        Claim { call, uses: uses.to_vec() }
    };
    Proof { value, greatest, claims: claims.iter().map(claim).collect() }
}

#[test]
fn only_an_invariant_may_be_circular() {
    let system: System = "a = b; b = a".parse().unwrap();
    for (value, greatest) in [(false, false), (true, false), (false, true), (true, true)] {
        let circle = forged(&system, value, greatest, &[("a", &[], &[1]), ("b", &[], &[0])]);
        assert_eq!(circle.check(&system).is_ok(), value == greatest);
    }
}

#[test]
fn a_claim_settles_only_calls_on_its_own_side() {
    let system: System = "f(x) = g(x); g(x) = x".parse().unwrap();
    assert!(
        forged(&system, false, false, &[("f", &[false], &[1]), ("g", &[false], &[])]).check(&system).is_ok()
    );
    assert!(
        forged(&system, false, false, &[("f", &[true], &[1]), ("g", &[false], &[])]).check(&system).is_err()
    );
    assert!(
        forged(&system, true, false, &[("f", &[false], &[1]), ("g", &[true], &[])]).check(&system).is_err()
    );
    assert!(forged(&system, true, false, &[("f", &[true], &[7])]).check(&system).is_err());
}

#[test]
fn no_list_of_claims_proves_a_wrong_value() {
    // f is 1 everywhere, and g is x & y.
    let system: System = "f(x, y) = f(f(y, 1), x) | y; g(x, y) = x & y | g(y, x & f(x, y))".parse().unwrap();
    let mut rng = fastrand::Rng::with_seed(3);
    let mut passed = 0;
    for _ in 0..50_000 {
        let (value, count) = (rng.bool(), rng.usize(1..5));
        let mut claim = || {
            (
                ["f", "g"][rng.usize(..2)],
                [rng.bool(), rng.bool()],
                (0..count).filter(|_| rng.bool()).collect(),
            )
        };
        let claims: Vec<(&str, [bool; 2], Vec<usize>)> = (0..count).map(|_| claim()).collect();
        let borrowed: Vec<_> =
            claims.iter().map(|(name, args, uses)| (*name, &args[..], &uses[..])).collect();
        if forged(&system, value, false, &borrowed).check(&system).is_ok() {
            assert!(
                claims.iter().all(|(name, [x, y], _)| (*name == "f" || (*x && *y)) == value),
                "{claims:?}"
            );
            passed += 1;
        }
    }
    assert!(passed > 1000);
}
