//! Makes a call whose arguments are mostly plain variables.
//!
//! The callee's table is first permuted so that those variables line up with the caller's. Each
//! other argument is *loose*: it selects between the two halves of the table at its variable.

use super::kernels;
use crate::bits::point;
use crate::bits::word::WIDTH;

/// The most words in a block.
pub(super) const LARGEST_BLOCK: usize = 256;

/// The rows of 0 and of 1.
static CONSTANTS: [[u64; LARGEST_BLOCK]; 2] = [[0; LARGEST_BLOCK], [u64::MAX; LARGEST_BLOCK]];

/// An argument's value over one block of the caller's table.
#[derive(Clone, Copy)]
pub(super) enum Arg<'a> {
    Constant(bool),
    Row(&'a [u64]),
}

impl<'a> Arg<'a> {
    /// The argument as a row of at least a block's words.
    #[inline]
    pub(super) fn row(self) -> &'a [u64] {
        match self {
            Arg::Constant(value) => &CONSTANTS[usize::from(value)],
            Arg::Row(row) => row,
        }
    }
}

/// The call's value if it is the same all over a block, which it is if it is 1 at the block's bottom
/// or 0 at its top. The arguments are as for [`select`].
pub(super) fn constant(block: usize, table: &[u64], start: usize, loose: &[(usize, Arg)]) -> Option<bool> {
    let value = |offset: usize| {
        let at = loose.iter().fold(64 * start + offset, |at, (variable, arg)| {
            at & !(1 << variable) | usize::from(point::get(arg.row(), offset)) << variable
        });
        point::get(table, at)
    };
    let top = value(64 * block - 1);
    if top && !value(0) { None } else { Some(top) }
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
    let distance = 1usize << variable >> WIDTH;
    if distance < block && rest.is_empty() {
        return kernels::substitute(out, &table[start..][..block], variable, arg.row());
    }
    let (upper, spare) = spare.split_at_mut(block);
    let (half, spare) = spare.split_at_mut(block);
    let mut with = |value: bool, out: &mut [u64]| {
        if distance >= block {
            select(out, table, if value { start | distance } else { start & !distance }, rest, spare);
        } else {
            kernels::substitute(half, &table[start..][..block], variable, Arg::Constant(value).row());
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
