//! The packed operations, on every monotone function of a few variables and across word boundaries.

use super::*;
use crate::budget::Budget;
use crate::meter::Meter;

/// Every monotone function of `width` variables, as a word.
pub(crate) fn monotone(width: usize) -> Vec<u64> {
    (0..width).fold(vec![0, u64::MAX], |all, v| {
        let pairs = all.iter().flat_map(|low| all.iter().map(move |high| (low, high)));
        pairs
            .filter(|&(low, high)| low & !high == 0)
            .map(|(low, high)| low | high & word::VARIABLE[v])
            .collect()
    })
}

fn bit(table: u64, at: usize) -> bool {
    table >> at & 1 == 1
}

fn frontier(table: u64, side: Side, params: &[usize], arity: usize) -> Frontier {
    Table::frontier(&[table], side, params, arity, MAX_SETS).unwrap()
}

#[test]
fn the_functions_are_counted_by_dedekinds_numbers() {
    assert_eq!([0, 1, 2, 3, 4, 5].map(|width| monotone(width).len()), [2, 3, 6, 20, 168, 7581]);
}

#[test]
fn word_operations_match_their_definitions() {
    let mut rng = fastrand::Rng::with_seed(1);
    for table in monotone(5).into_iter().map(|table| word::exchange(table, 2, 5)) {
        let args: [u64; 6] = std::array::from_fn(|_| rng.u64(..));
        let applied = word::apply(table, |v| args[v]);
        let (low, high) = (rng.usize(..3), rng.usize(3..6));
        for at in 0..64 {
            assert_eq!(
                bit(applied, at),
                bit(table, (0..6).map(|v| usize::from(bit(args[v], at)) << v).sum())
            );
            assert_eq!(bit(word::cofactor(table, high, true), at), bit(table, at | 1 << high));
            assert_eq!(bit(word::cofactor(table, low, false), at), bit(table, at & !(1 << low)));
            let differ = (at >> low ^ at >> high) & 1;
            assert_eq!(
                bit(word::exchange(table, low, high), at),
                bit(table, at ^ differ << low ^ differ << high)
            );
        }
    }
}

#[test]
fn frontiers_agree_with_tables_wherever_the_variables_lie() {
    let meter = &mut Meter::new(Budget::default());
    for (arity, params) in
        [(4, [0, 1, 2, 3]), (63, [0, 7, 61, 62]), (64, [0, 31, 62, 63]), (65, [0, 62, 63, 64])]
    {
        for table in monotone(4) {
            let [zeros, ones] = [Side::Zeros, Side::Ones].map(|side| frontier(table, side, &params, arity));
            assert_eq!(zeros.turned(arity, meter).unwrap(), ones);
            assert_eq!(ones.turned(arity, meter).unwrap(), zeros);
            for at in 0..16 {
                let mut wide = point::bottom(arity);
                point::ones(&[at as u64]).for_each(|v| point::set(&mut wide, params[v]));
                assert_eq!([zeros.get(&wide), ones.get(&wide)], [bit(table, at); 2]);
            }
        }
    }
}

#[test]
fn sums_and_products_are_joins_and_meets() {
    let meter = &mut Meter::new(Budget::default());
    for (arity, params) in [(4, [0, 1, 2, 3]), (65, [1, 62, 63, 64])] {
        let sets = |table| frontier(table, Side::Ones, &params, arity).sets;
        for (a, b) in monotone(4).into_iter().flat_map(|a| monotone(4).into_iter().map(move |b| (a, b))) {
            assert_eq!(sets(a).product(&sets(b), meter).unwrap(), sets(a & b));
            let mut sum = sets(a);
            sum.add(&sets(b), meter).and_then(|()| sum.minimize(meter)).unwrap();
            assert_eq!(sum, sets(a | b));
        }
    }
}

#[test]
fn points_cross_the_word_boundary() {
    for arity in [0, 1, 63, 64, 65, 128, 129] {
        let odd = point::from_bits((0..arity).map(|i| i % 2 == 1));
        let even = point::complement(&odd, arity);
        assert_eq!(point::ones(&even).collect::<Vec<_>>(), (0..arity).step_by(2).collect::<Vec<_>>());
        assert_eq!(point::weight(&point::top(arity)) as usize, arity);
        assert!(point::disjoint(&odd, &even) && point::below(&odd, &point::top(arity)));
        assert_eq!(point::below(&point::top(arity), &odd), arity == 0);
    }
}
