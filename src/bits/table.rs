//! Tables of any width.

use super::frontier::{Frontier, Side};
use super::sets::Sets;
use super::{point, word};
use bitvec::vec::BitVec;

/// A monotone function's value at each of 2^width points. It fills at least one word.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Table(BitVec<u64>);

impl Table {
    /// The words in a table of this width, or as many as a `usize` can count.
    pub(crate) fn words_for(width: usize) -> usize {
        1usize.checked_shl(width.saturating_sub(word::WIDTH) as u32).unwrap_or(usize::MAX)
    }

    /// Ω: the function that is 0 everywhere.
    pub(crate) fn zero(width: usize) -> Self {
        Table::from_words(vec![0; Table::words_for(width)])
    }

    pub(crate) fn from_words(words: Vec<u64>) -> Self {
        Table(BitVec::from_vec(words))
    }

    #[inline]
    pub(crate) fn get(&self, point: usize) -> bool {
        self.0[point]
    }

    pub(crate) fn words(&self) -> &[u64] {
        self.0.as_raw_slice()
    }

    pub(crate) fn words_mut(&mut self) -> &mut [u64] {
        self.0.as_raw_mut_slice()
    }

    /// One frontier of the table in `words`, over `arity` parameters of which its variables are
    /// those in `params`. `None` if it has more than `most` points.
    pub(crate) fn frontier(
        words: &[u64],
        side: Side,
        params: &[usize],
        arity: usize,
        most: usize,
    ) -> Option<Frontier> {
        // The 0-frontier's sets are the minimal 1-points of the dual function.
        let at =
            |w: usize| if side == Side::Ones { words[w] } else { !words[words.len() - 1 - w].reverse_bits() };
        let mut sets = Sets::none(arity);
        for w in (0..words.len()).filter(|&w| at(w) != 0) {
            let one_lower = point::ones(&[w as u64]).fold(0, |lower, v| lower | at(w ^ 1 << v));
            for bit in point::ones(&[word::minimal_ones(at(w)) & !one_lower]) {
                let mut set = point::bottom(arity);
                point::ones(&[(w << word::WIDTH | bit) as u64]).for_each(|v| point::set(&mut set, params[v]));
                sets.push(&set);
            }
            if sets.len() > most {
                return None;
            }
        }
        sets.sort();
        Some(Frontier { side, sets })
    }
}
