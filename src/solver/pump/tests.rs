//! Each word-level kernel against its definition, a point at a time.

use super::kernels::{self, TASK};
use super::permute::permute;
use super::select::{self, Arg, LARGEST_BLOCK};
use crate::bits::tests::monotone;
use crate::bits::word::WIDTH;
use crate::bits::{Table, point};
use fastrand::Rng;

fn tabulate(width: usize, value: impl Fn(usize) -> bool) -> Vec<u64> {
    let word = |w: usize| (0..64).fold(0, |word, bit| word | u64::from(value(64 * w + bit)) << bit);
    (0..Table::words_for(width)).map(word).collect()
}

/// A monotone table, of which some blocks are constant and some are not.
fn random_table(rng: &mut Rng, width: usize) -> Vec<u64> {
    let terms = Vec::from_iter((0..rng.usize(..8)).map(|_| rng.usize(..1 << width) & rng.usize(..)));
    tabulate(width, |at| terms.iter().any(|term| term & !at == 0))
}

fn with_bit(at: usize, variable: usize, value: bool) -> usize {
    at & !(1 << variable) | usize::from(value) << variable
}

#[test]
fn substitution_is_right_for_all_functions_of_four_variables() {
    let all = monotone(4);
    for (&arg, variable) in all.iter().flat_map(|arg| (0..4).map(move |variable| (arg, variable))) {
        let mut out = vec![0; all.len()];
        kernels::substitute(&mut out, &all, variable, &vec![arg; all.len()]);
        for (&out, &table) in out.iter().zip(&all) {
            let value = |at| point::get(&[table], with_bit(at, variable, point::get(&[arg], at)));
            assert_eq!(vec![out], tabulate(WIDTH, value));
        }
    }
}

#[test]
fn permuting_renames_the_variables() {
    // The widest tables make several tasks, which cross variables between them.
    let widest = WIDTH + TASK.ilog2() as usize + 1;
    let rng = &mut Rng::with_seed(1);
    for width in (0..200).map(|i| WIDTH + i % 11).chain([widest; 4]) {
        let own = rng.usize(width.saturating_sub(3).max(WIDTH)..=width);
        let (table, mut to) = (random_table(rng, own), Vec::from_iter(0..width));
        rng.shuffle(&mut to);
        let mut out = vec![rng.u64(..); Table::words_for(width)];
        permute(&mut out, &table, &to[..own]);
        let source = |at: usize| (0..own).fold(0, |source, v| source | (at >> to[v] & 1) << v);
        assert!(out == tabulate(width, |at| point::get(&table, source(at))), "{to:?}");
    }
}

#[test]
fn selecting_and_gathering_make_the_same_call() {
    let rng = &mut Rng::with_seed(2);
    let mut constant = [0; 3];
    for _ in 0..600 {
        let inner = WIDTH + rng.usize(..=LARGEST_BLOCK.ilog2() as usize);
        let (width, block) = (inner + rng.usize(..3), Table::words_for(inner));
        let (table, mut variables) = (random_table(rng, width), Vec::from_iter(0..width));
        let start = block * rng.usize(..table.len() / block);
        rng.shuffle(&mut variables);
        let rows = Vec::from_iter((0..rng.usize(..5)).map(|_| random_table(rng, inner)));
        let arg = |row| if rng.u8(..3) == 0 { Arg::Constant(rng.bool()) } else { Arg::Row(row) };
        let mut loose = Vec::from_iter(variables.into_iter().zip(rows.iter().map(Vec::as_slice).map(arg)));
        loose.sort_by_key(|&(variable, _)| std::cmp::Reverse(variable));
        let called = |offset: usize| {
            let set =
                |at, &(variable, arg): &(usize, Arg)| with_bit(at, variable, point::get(arg.row(), offset));
            loose.iter().fold(64 * start + offset, set)
        };
        let expected = tabulate(inner, |offset| point::get(&table, called(offset)));

        let mut out = vec![0; block];
        select::select(&mut out, &table, start, &loose, &mut vec![0; 2 * loose.len() * block]);
        assert_eq!(out, expected);
        let arg = |variable: usize| tabulate(WIDTH, |offset| called(offset) >> variable & 1 == 1)[0];
        assert_eq!(kernels::gather(&table, width, &arg), expected[0]);
        let found = select::constant(block, &table, start, &loose);
        assert_eq!(found, [false, true].into_iter().find(|&value| expected == tabulate(inner, |_| value)));
        constant[found.map_or(2, usize::from)] += 1;
    }
    assert!(constant.iter().all(|&count| count > 20), "{constant:?}");
}
