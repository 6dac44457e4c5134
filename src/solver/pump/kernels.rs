//! Loops over runs of words. With the `simd` feature each is compiled for several instruction sets
//! and picks one at run time; with `threads`, independent tasks run side by side.

use crate::bits::word;

macro_rules! vectorized {
    ($($kernel:item)*) => {$(
        #[cfg_attr(feature = "simd", multiversion::multiversion(targets("x86_64+avx2", "x86_64+avx")))]
        $kernel
    )*};
}

/// The words in one task: enough to repay handing it to a thread.
pub(super) const TASK: usize = 1 << 14;

/// Does every task, and returns the greatest result.
pub(super) fn run<T: Send, R: Ord + Send>(
    tasks: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Option<R> {
    #[cfg(feature = "threads")]
    if tasks.size_hint().0 > 1 {
        use rayon::prelude::*;
        return tasks.collect::<Vec<T>>().into_par_iter().map(work).max();
    }
    tasks.map(work).max()
}

#[inline(always)]
fn repeat_halves<const HALF: usize, const WHOLE: usize>(out: &mut [u64], row: &[u64], upper: bool) {
    for (out, row) in out.as_chunks_mut::<WHOLE>().0.iter_mut().zip(row.as_chunks::<WHOLE>().0) {
        *out = if upper {
            std::array::from_fn(|i| row[i | HALF])
        } else {
            std::array::from_fn(|i| row[i & !HALF])
        };
    }
}

vectorized! {
    /// `out &= row`
    pub(super) fn meet(out: &mut [u64], row: &[u64]) {
        out.iter_mut().zip(row).for_each(|(out, row)| *out &= row);
    }

    /// `out |= row`
    pub(super) fn join(out: &mut [u64], row: &[u64]) {
        out.iter_mut().zip(row).for_each(|(out, row)| *out |= row);
    }

    /// `out |= a & b`
    pub(super) fn join_both(out: &mut [u64], a: &[u64], b: &[u64]) {
        out.iter_mut().zip(a).zip(b).for_each(|((out, a), b)| *out |= a & b);
    }

    /// `out = old | new`, and whether that differs from `old`.
    pub(super) fn raise(out: &mut [u64], old: &[u64], new: &[u64]) -> bool {
        let mut risen = 0;
        for ((out, old), new) in out.iter_mut().zip(old).zip(new) {
            *out = old | new;
            risen |= new & !old;
        }
        risen != 0
    }

    /// `row` with one of its variables held at a value.
    pub(super) fn cofactor(out: &mut [u64], row: &[u64], variable: usize, value: bool) {
        match variable.checked_sub(word::WIDTH) {
            None => out.iter_mut().zip(row).for_each(|(out, &row)| *out = word::cofactor(row, variable, value)),
            Some(0) => repeat_halves::<1, 2>(out, row, value),
            Some(1) => repeat_halves::<2, 4>(out, row, value),
            Some(2) => repeat_halves::<4, 8>(out, row, value),
            Some(3) => repeat_halves::<8, 16>(out, row, value),
            Some(level) => {
                let half = 1 << level;
                for (i, out) in out.chunks_exact_mut(half).enumerate() {
                    out.copy_from_slice(&row[(i & !1 | usize::from(value)) * half..][..half]);
                }
            }
        }
    }

    /// Exchanges two variables inside each word, where `low < high`.
    pub(super) fn exchange_within(row: &mut [u64], low: usize, high: usize) {
        row.iter_mut().for_each(|table| *table = word::exchange(*table, low, high));
    }

    /// Exchanges a variable inside the words with the one that tells `zero` from `one`.
    pub(super) fn exchange_between(zero: &mut [u64], one: &mut [u64], variable: usize) {
        exchange_halves(zero, one, variable);
    }

    /// The same, where the other variable tells each run of `half` words from the next.
    pub(super) fn exchange_runs(row: &mut [u64], half: usize, variable: usize) {
        #[inline(always)]
        fn each(row: &mut [u64], half: usize, variable: usize) {
            for pair in row.chunks_exact_mut(2 * half) {
                let (zero, one) = pair.split_at_mut(half);
                exchange_halves(zero, one, variable);
            }
        }
        // A short run vectorizes only if its length is a constant.
        match half {
            1 => each(row, 1, variable),
            2 => each(row, 2, variable),
            4 => each(row, 4, variable),
            8 => each(row, 8, variable),
            _ => each(row, half, variable),
        }
    }

    /// Calls a table of `width` variables at 64 points at once. `arg` gives each variable's 64
    /// values. This is the plain kernel, which can make any call.
    pub(super) fn gather(table: &[u64], width: usize, arg: &dyn Fn(usize) -> u64) -> u64 {
        let mut points = [0u64; 64];
        let mut common = 0;
        for variable in 0..width {
            match arg(variable) {
                0 => {}
                u64::MAX => common |= 1 << variable,
                values => (0..64).for_each(|lane| points[lane] |= (values >> lane & 1) << variable),
            }
        }
        let value = |at: u64| table[(at / 64) as usize] >> (at % 64) & 1;
        (0..64).fold(0, |result, lane| result | value(common | points[lane]) << lane)
    }
}

#[inline(always)]
fn exchange_halves(zero: &mut [u64], one: &mut [u64], variable: usize) {
    let (shift, mask) = (1 << variable, !word::VARIABLE[variable]);
    for (zero, one) in zero.iter_mut().zip(one) {
        let differ = (*zero >> shift ^ *one) & mask;
        *zero ^= differ << shift;
        *one ^= differ;
    }
}
