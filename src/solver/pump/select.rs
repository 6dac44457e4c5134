//! Makes a call whose arguments are mostly plain variables.
//!
//! The callee's table is first permuted so that those variables line up with the caller's. Each
//! other argument is *loose*: it selects between the two halves of the table at its variable.

use super::kernels;
use crate::bits::word::WIDTH;

/// An argument's value over one block of the caller's table.
#[derive(Clone, Copy)]
pub(super) enum Arg<'a> {
    Constant(bool),
    Row(&'a [u64]),
}

/// Writes the call's value for the block that starts at word `start`. `loose` pairs variables of
/// `table`, highest first, with their arguments. `spare` has two rows for each.
///
/// This recurses once per loose argument, so never deeper than a table is wide.
pub(super) fn select(
    out: &mut [u64],
    table: &[u64],
    start: usize,
    loose: &[(usize, Arg)],
    spare: &mut [u64],
) {
    let block = out.len();
    let Some((&(variable, arg), rest)) = loose.split_first() else {
        return out.copy_from_slice(&table[start..][..block]);
    };
    let (upper, spare) = spare.split_at_mut(block);
    let (half, spare) = spare.split_at_mut(block);
    let distance = 1usize << variable >> WIDTH;
    let mut with = |value: bool, out: &mut [u64]| {
        if distance >= block {
            select(out, table, if value { start | distance } else { start & !distance }, rest, spare);
        } else if rest.is_empty() {
            kernels::cofactor(out, &table[start..][..block], variable, value);
        } else {
            kernels::cofactor(half, &table[start..][..block], variable, value);
            select(out, half, 0, rest, spare);
        }
    };
    match arg {
        Arg::Constant(value) => with(value, out),
        // The callee is monotone, so its 0 half needs no mask.
        Arg::Row(row) => {
            with(false, out);
            with(true, upper);
            kernels::join_both(out, upper, row);
        }
    }
}
