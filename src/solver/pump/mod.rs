//! Pumping: whole tables, iterated from Ω, 64 points to the word.
//!
//! A table's *variables* are the parameters that the function can read, and its *width* is their
//! number. Up to six parameters, all are variables and the table is one word.

mod kernels;
mod live;
mod permute;
mod plan;
mod select;
#[cfg(test)]
mod tests;
mod wide;

use super::rounds::Iterates;
use crate::bits::{Frontier, Side, Table, point, word};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{Body, FIRST_PARAM, FunctionId, Op, System};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

#[derive(Default)]
pub(super) struct Tables {
    /// Whether to decline a component that needs a table of more than one word.
    pub(super) narrow_only: bool,
    /// The table of each function of up to six parameters.
    words: IndexVec<FunctionId, u64>,
    /// The variables and the table of each function of more than six parameters.
    layouts: HashMap<FunctionId, Layout>,
    table_bytes: usize,
    /// The value of each slot of the body that is being evaluated.
    values: Vec<u64>,
    buffers: wide::Buffers,
}

struct Layout {
    variables: Vec<usize>,
    table: Table,
}

impl Tables {
    /// The table of a function of up to six parameters.
    #[inline]
    pub(super) fn word(&self, f: FunctionId) -> u64 {
        self.words[f]
    }

    /// A function's variables and the words of its table.
    #[inline]
    fn table(&self, f: FunctionId, arity: usize) -> (&[usize], &[u64]) {
        if arity <= word::WIDTH {
            return (&[0, 1, 2, 3, 4, 5][..arity], std::slice::from_ref(&self.words[f]));
        }
        let layout = &self.layouts[&f];
        (&layout.variables, layout.table.words())
    }

    pub(super) fn frontier(
        &self,
        system: &System,
        f: FunctionId,
        side: Side,
        most: usize,
    ) -> Option<Frontier> {
        let arity = system.arity(f);
        let (variables, words) = self.table(f, arity);
        Table::frontier(words, side, variables, arity, most)
    }

    /// Evaluates a body at 64 points at once, given its parameters in `values`.
    #[inline]
    fn evaluate(&self, body: Body, values: &mut [u64]) -> u64 {
        for ((op, operands), slot) in body.gates().zip(body.first_gate().index()..) {
            let operand = |i: usize| values[operands[i].index()];
            values[slot] = match op {
                Op::Meet => operands.iter().fold(u64::MAX, |all, &s| all & values[s.index()]),
                Op::Join => operands.iter().fold(0, |any, &s| any | values[s.index()]),
                Op::Call(g) if operands.len() <= word::WIDTH => word::apply(self.word(g), operand),
                Op::Call(g) => {
                    let (variables, table) = self.table(g, operands.len());
                    kernels::gather(table, variables.len(), &|v| operand(variables[v]))
                }
            };
        }
        values[body.root.index()]
    }

    /// Updates a function whose table is one word.
    #[inline]
    fn update_word(&mut self, body: Body, f: FunctionId) -> bool {
        let mut values = std::mem::take(&mut self.values);
        if values.len() < body.slots() + word::WIDTH {
            values.resize(body.slots() + word::WIDTH, 0);
        }
        values[..2].copy_from_slice(&[0, u64::MAX]);
        let params = &mut values[FIRST_PARAM.index()..];
        if body.arity <= word::WIDTH {
            params[..word::WIDTH].copy_from_slice(&word::VARIABLE);
        } else {
            params[..body.arity].fill(0);
            self.layouts[&f].variables.iter().zip(word::VARIABLE).for_each(|(&p, table)| params[p] = table);
        }
        let new = self.evaluate(body, &mut values);
        self.values = values;
        let layout = if body.arity > word::WIDTH { self.layouts.get_mut(&f) } else { None };
        let old = layout.map_or(&mut self.words[f], |layout| &mut layout.table.words_mut()[0]);
        std::mem::replace(old, new) != new
    }

    /// Gives a table to each member of more than six parameters.
    fn lay_out(&mut self, system: &System, members: &[FunctionId], meter: &mut Meter) -> Result<bool, Limit> {
        let Some(found) = live::variables(self, system, members, meter)? else { return Ok(false) };
        let words = found
            .iter()
            .fold(0usize, |sum, (_, variables)| sum.saturating_add(Table::words_for(variables.len())));
        // An update needs a second table to write to.
        meter.check_room(words.saturating_mul(16).saturating_add(self.table_bytes))?;
        meter.spend(words as u64)?;
        self.table_bytes += 8 * words;
        self.layouts.extend(
            found
                .into_iter()
                .map(|(f, variables)| (f, Layout { table: Table::zero(variables.len()), variables })),
        );
        Ok(true)
    }
}

impl Iterates for Tables {
    #[inline]
    fn begin(&mut self, system: &System, members: &[FunctionId], meter: &mut Meter) -> Result<bool, Limit> {
        if self.words.is_empty() {
            self.words = index_vec![0; system.len()];
        }
        match members.iter().find(|&&f| system.arity(f) > word::WIDTH) {
            Some(f) if !self.layouts.contains_key(f) => self.lay_out(system, members, meter),
            _ => Ok(true),
        }
    }

    #[inline]
    fn update(&mut self, system: &System, f: FunctionId, meter: &mut Meter) -> Result<bool, Limit> {
        let body = system.body(f);
        if body.arity > word::WIDTH && self.layouts[&f].variables.len() > word::WIDTH {
            return wide::update(self, system, f, meter);
        }
        meter.spend(8 + 2 * body.size)?;
        Ok(self.update_word(body, f))
    }

    #[inline]
    fn get(&self, system: &System, f: FunctionId, at: &[u64]) -> bool {
        if system.arity(f) <= word::WIDTH {
            return self.word(f) >> at[0] & 1 == 1;
        }
        let Layout { variables, table } = &self.layouts[&f];
        table.get(variables.iter().rev().fold(0, |index, &p| index << 1 | usize::from(point::get(at, p))))
    }

    fn bytes(&self) -> usize {
        self.table_bytes + self.buffers.bytes()
    }
}
