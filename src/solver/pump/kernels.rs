//! Loops over runs of words. With the `threads` feature, independent tasks run side by side.

use crate::bits::{vectorized, word};

/// The words in one task: enough to repay handing it to a thread.
pub(super) const TASK: usize = 1 << 14;

/// Whether rayon has more than one thread to offer.
///
/// Asking it would start its global pool, and panic if the system refuses the threads, as under a
/// limit on processes. So the pool is started here, where that is only an error.
#[cfg(feature = "threads")]
fn has_threads() -> bool {
    use std::error::Error;
    use std::sync::LazyLock;

    static HAS_POOL: LazyLock<bool> =
        LazyLock::new(|| match rayon::ThreadPoolBuilder::new().build_global() {
            Ok(()) => true,
            Err(refusal) if refusal.source().is_some() => false,
            // The program has tried to start it already, and rayon has no other way to tell how that went.
            Err(_) => std::panic::catch_unwind(rayon::current_num_threads).is_ok(),
        });
    let is_in_a_pool = rayon::current_thread_index().is_some();
    (is_in_a_pool || *HAS_POOL) && rayon::current_num_threads() > 1
}

/// Does `work` on a table of this many words. If it has tasks for several threads, it runs on one of
/// them, which spares each call of [`run`] from waking the pool and then being woken by it.
#[cfg_attr(not(feature = "threads"), expect(unused_variables))]
pub(super) fn among_threads<R: Send>(words: usize, work: impl FnOnce() -> R + Send) -> R {
    #[cfg(feature = "threads")]
    if words > TASK && has_threads() {
        return rayon::scope(|_| work());
    }
    work()
}

/// Does every task, and returns the results in order.
pub(super) fn run<T: Send, R: Send>(
    tasks: impl Iterator<Item = T>,
    work: impl Fn(T) -> R + Sync + Send,
) -> Vec<R> {
    #[cfg(feature = "threads")]
    if tasks.size_hint().0 > 1 && has_threads() {
        use rayon::prelude::*;
        return tasks.collect::<Vec<T>>().into_par_iter().with_max_len(1).map(work).collect();
    }
    tasks.map(work).collect()
}

/// [`substitute`], for the variable that tells runs of `half` words apart.
#[inline(always)]
fn substitute_runs(out: &mut [u64], row: &[u64], half: usize, arg: &[u64]) {
    let pairs =
        out.chunks_exact_mut(2 * half).zip(row.chunks_exact(2 * half)).zip(arg.chunks_exact(2 * half));
    for ((out, row), arg) in pairs {
        for i in 0..half {
            let (zero, one) = (row[i], row[half + i]);
            (out[i], out[half + i]) = (zero | one & arg[i], zero | one & arg[half + i]);
        }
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

    /// Replaces one variable of a `row` by `arg`. The row is monotone, so the half where that variable is 0
    /// needs no mask.
    pub(super) fn substitute(out: &mut [u64], row: &[u64], variable: usize, arg: &[u64]) {
        // A short run vectorizes only if its length is a constant.
        match variable.checked_sub(word::WIDTH) {
            None => out.iter_mut().zip(row).zip(arg).for_each(|((out, &row), arg)| {
                *out = word::cofactor(row, variable, false) | word::cofactor(row, variable, true) & arg;
            }),
            Some(0) => substitute_runs(out, row, 1, arg),
            Some(1) => substitute_runs(out, row, 2, arg),
            Some(2) => substitute_runs(out, row, 4, arg),
            Some(3) => substitute_runs(out, row, 8, arg),
            Some(4) => substitute_runs(out, row, 16, arg),
            Some(level) => substitute_runs(out, row, 1 << level, arg),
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

    /// Exchanges a variable inside the words with the one that tells each run of `half` words from the next.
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
