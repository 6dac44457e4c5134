//! Tables of up to six variables, in one word. A function of fewer simply ignores the rest.

/// The variables that fit in a word.
pub(crate) const WIDTH: usize = 6;

/// The table of each variable itself.
pub(crate) const VARIABLE: [u64; WIDTH] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

#[inline(always)]
pub(crate) fn splat(value: bool) -> u64 {
    u64::from(value).wrapping_neg()
}

/// The positions of the 1s, ascending.
#[inline]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = if word == 0 { None } else { Some(word.trailing_zeros() as usize) };
        word &= word.wrapping_sub(1);
        position
    })
}

/// The table with one variable fixed at a value.
#[inline(always)]
pub(crate) fn cofactor(table: u64, variable: usize, value: bool) -> u64 {
    let shift = 1 << variable;
    let half = table >> (shift * usize::from(value)) & !VARIABLE[variable];
    half | half << shift
}

/// The table with variables `low` and `high` exchanged, where `low < high`.
#[inline(always)]
pub(crate) fn exchange(table: u64, low: usize, high: usize) -> u64 {
    let distance = (1 << high) - (1 << low);
    let differ = (table ^ table >> distance) & VARIABLE[low] & !VARIABLE[high];
    table ^ differ ^ differ << distance
}

/// The minimal 1-points of a monotone table, each as its own bit.
#[inline]
pub(crate) fn minimal_ones(table: u64) -> u64 {
    let above_a_one = (0..WIDTH).fold(0, |above, v| above | (table << (1 << v) & VARIABLE[v]));
    table & !above_a_one
}

/// Calls a monotone table at 64 points at once. `arg` gives each variable's 64 values.
#[inline]
pub(crate) fn apply(table: u64, arg: impl Fn(usize) -> u64) -> u64 {
    let mut terms = minimal_ones(table);
    let mut result = 0;
    while terms != 0 {
        let mut variables = terms.trailing_zeros();
        let mut term = u64::MAX;
        while variables != 0 {
            term &= arg(variables.trailing_zeros() as usize);
            variables &= variables - 1;
        }
        result |= term;
        terms &= terms - 1;
    }
    result
}
