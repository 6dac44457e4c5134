//! Both ways to the next iterate, against tables.

use super::{algebra, search::search, unchanged};
use crate::bits::tests::monotone;
use crate::bits::{Frontier, MAX_SETS, Side, Table, point, word};
use crate::budget::Budget;
use crate::meter::Meter;
use crate::solver::tests::random_system;
use index_vec::index_vec;

const SIDES: [Side; 2] = [Side::Zeros, Side::Ones];

fn frontier(table: u64, side: Side, arity: usize) -> Frontier {
    Table::frontier(&[table], side, &[0, 1, 2, 3, 4, 5], arity, MAX_SETS).unwrap()
}

/// Every two functions of four variables of which the first is at or below the second.
fn ascents() -> impl Iterator<Item = (u64, u64)> {
    let pairs = monotone(4).into_iter().flat_map(|low| monotone(4).into_iter().map(move |high| (low, high)));
    pairs.filter(|(low, high)| low & !high == 0)
}

#[test]
fn the_search_finds_every_function_from_every_floor() {
    let meter = &mut Meter::new(Budget::default());
    for ((floor, table), side) in ascents().flat_map(|pair| SIDES.map(|side| (pair, side))) {
        let probe = |at: &[u64], _: &mut Meter| Ok(point::get(&[table], at[0] as usize));
        let found = search(4, &frontier(floor, side, 4), meter, probe).unwrap();
        assert_eq!(found, frontier(table, Side::Zeros, 4));
    }
}

#[test]
fn the_search_walks_to_a_small_frontier_among_many_parameters() {
    let (mut probes, meter) = (0, &mut Meter::new(Budget::default()));
    let found = search(1000, &Frontier::zero(1000), meter, |at, _| {
        probes += 1;
        Ok(point::get(at, 7) && (point::get(at, 500) || point::get(at, 999)))
    });
    assert_eq!(found.unwrap().sets.len(), 2);
    assert!(probes < 200, "{probes}");
}

#[test]
fn a_rise_is_never_taken_for_no_change() {
    let meter = &mut Meter::new(Budget::default());
    for (old, new) in ascents() {
        for (before, after) in SIDES.into_iter().flat_map(|before| SIDES.map(|after| (before, after))) {
            let same = unchanged(&frontier(old, before, 4), &frontier(new, after, 4), meter).unwrap();
            assert_eq!(same, old == new && (before, after) != (Side::Ones, Side::Zeros));
        }
    }
}

#[test]
fn the_algebra_agrees_with_probing_for_every_callee() {
    let (meter, mut values) = (&mut Meter::new(Budget::default()), Vec::new());
    for seed in 0..40 {
        let system = random_system(&mut fastrand::Rng::with_seed(seed), 4, 12);
        let body = system.body(crate::system::FunctionId::new(0));
        for (callee, stored) in monotone(4).into_iter().flat_map(|callee| SIDES.map(|side| (callee, side))) {
            let call = |_, at: &[u64]| point::get(&[callee], at[0] as usize);
            let probed = (0..1 << word::WIDTH)
                .fold(0, |table, at| table | u64::from(body.evaluate(&[at % 16], &mut values, call)) << at);
            for side in SIDES {
                let found =
                    algebra::evaluate(body, side, &index_vec![frontier(callee, stored, 4)], meter).unwrap();
                assert_eq!(found, frontier(probed, side, 4), "{system}");
            }
        }
    }
}
