//! Updates a table of many words, a *block* at a time. Over a block, a slot is either constant or a
//! *row* of words, and a pass's rows stay in the processor's cache.

use super::Tables;
use super::kernels::{self, TASK};
use super::permute::permute;
use super::plan::{Pass, Step, plan};
use super::select::{Arg, select};
use crate::Limit;
use crate::bits::{Table, word};
use crate::meter::Meter;
use crate::system::{Body, FIRST_PARAM, Index, ONE, Slot, System};
use smallvec::SmallVec;

const LARGEST_BLOCK: usize = 256;

/// The words that a pass's rows should fit in.
const CACHE: usize = 1 << 15;

/// Tables that are no longer needed. Reusing one saves faulting its pages in again.
#[derive(Default)]
pub(super) struct Buffers(Vec<Table>);

impl Buffers {
    fn take(&mut self, words: usize) -> Table {
        self.0.retain(|table| table.words().len() == words);
        self.0.pop().unwrap_or_else(|| Table::from_words(vec![0; words]))
    }

    pub(super) fn bytes(&self) -> usize {
        self.0.iter().map(|table| 8 * table.words().len()).sum()
    }
}

pub(super) fn update(
    tables: &mut Tables,
    system: &System,
    f: Index,
    meter: &mut Meter,
) -> Result<bool, Limit> {
    let words = tables.layouts[&f].table.words().len();
    let held = tables.table_bytes + 8 * words;
    meter.hold(held)?;
    let plan = plan(tables, system, f, meter.room - held);
    meter.spend(plan.ticks)?;
    let mut buffers = std::mem::take(&mut tables.buffers);
    let mut risen = false;
    for pass in &plan.passes {
        let mut next = buffers.take(words);
        let copies: Vec<Option<Table>> =
            pass.steps.iter().map(|(_, step)| permuted(tables, system, step, &mut buffers)).collect();
        let sweep = Sweep::new(tables, system.body(f), f, pass, &copies);
        let tasks = next.words_mut().chunks_mut(TASK).enumerate();
        let outcome = kernels::run(tasks, |(task, out)| {
            meter.on_time().map(|()| sweep.task(out, task * TASK)).or(Err(()))
        });
        if outcome.transpose().or(Err(Limit::Time))? == Some(true) {
            risen = true;
            tables.layouts.entry(f).and_modify(|layout| std::mem::swap(&mut layout.table, &mut next));
        }
        buffers.0.extend(copies.into_iter().flatten().chain([next]));
    }
    tables.buffers = buffers;
    Ok(risen)
}

/// A monotone table is constant if its top point is 0 or its bottom point is 1.
fn constant(table: &[u64]) -> Option<bool> {
    let (bottom, top) = (table[0] & 1 == 1, table[table.len() - 1] >> 63 == 1);
    (bottom == top).then_some(top)
}

fn permuted(tables: &Tables, system: &System, step: &Step, buffers: &mut Buffers) -> Option<Table> {
    let Step::Select(selection) = step else { return None };
    let table = tables.table(selection.callee, system.arity(selection.callee)).1;
    let to = selection.to.as_ref().filter(|_| constant(table).is_none())?;
    let mut copy = buffers.take(selection.words);
    permute(copy.words_mut(), table, to);
    Some(copy)
}

#[derive(Clone, Copy)]
enum Value {
    Constant(bool),
    /// Starts at this word of the rows.
    Row(usize),
}

struct Sweep<'a> {
    tables: &'a Tables,
    body: Body<'a>,
    variables: &'a [u32],
    old: &'a [u64],
    pass: &'a Pass,
    copies: &'a [Option<Table>],
    block: usize,
}

/// The slots that are known so far in one block.
struct Known<'a> {
    values: &'a [Value],
    rows: &'a [u64],
    block: usize,
}

impl<'a> Known<'a> {
    fn get(&self, slot: Slot) -> Arg<'a> {
        match self.values[slot as usize] {
            Value::Constant(value) => Arg::Constant(value),
            Value::Row(start) => Arg::Row(&self.rows[start..][..self.block]),
        }
    }

    /// A meet (`neutral` is 1) or a join. Returns `None` if the result had to be written to `out`.
    fn combine(&self, out: &mut [u64], operands: &[Slot], neutral: bool) -> Option<Value> {
        let mut rows: SmallVec<[usize; 32]> = SmallVec::new();
        for &slot in operands {
            match self.values[slot as usize] {
                Value::Constant(value) if value == neutral => {}
                Value::Constant(value) => return Some(Value::Constant(value)),
                Value::Row(start) => rows.push(start),
            }
        }
        let [first, ref rest @ ..] = rows[..] else { return Some(Value::Constant(neutral)) };
        if rest.is_empty() {
            return Some(Value::Row(first));
        }
        let kernel = if neutral { kernels::meet } else { kernels::join };
        out.copy_from_slice(&self.rows[first..][..self.block]);
        rest.iter().for_each(|&start| kernel(out, &self.rows[start..]));
        None
    }
}

impl<'a> Sweep<'a> {
    fn new(
        tables: &'a Tables,
        body: Body<'a>,
        f: Index,
        pass: &'a Pass,
        copies: &'a [Option<Table>],
    ) -> Self {
        let (variables, old) = tables.table(f, body.arity);
        let block = (CACHE / (pass.steps.len() + 1)).next_power_of_two().min(LARGEST_BLOCK).min(old.len());
        Sweep { tables, body, variables, old, pass, copies, block }
    }

    /// Writes the new table from word `first` on, and says whether it differs from the old one.
    fn task(&self, out: &mut [u64], first: usize) -> bool {
        let block = self.block;
        let (inner, outer) = self.variables.split_at(word::WIDTH + block.ilog2() as usize);
        let mut values = vec![Value::Constant(false); self.body.slots()];
        values[ONE as usize] = Value::Constant(true);
        let mut rows = vec![0; (inner.len() + self.pass.steps.len() + 1) * block];
        for (v, (&param, row)) in inner.iter().zip(rows.chunks_mut(block)).enumerate() {
            values[(FIRST_PARAM + param) as usize] = Value::Row(v * block);
            match v.checked_sub(word::WIDTH) {
                None => row.fill(word::VARIABLE[v]),
                Some(level) => {
                    row.iter_mut().zip(0..).for_each(|(word, i)| *word = word::splat(i >> level & 1 == 1))
                }
            }
        }
        let mut spare = Vec::new();
        let mut risen = false;
        for (out, start) in out.chunks_mut(block).zip((first..).step_by(block)) {
            for (v, &param) in outer.iter().enumerate() {
                values[(FIRST_PARAM + param) as usize] = Value::Constant(start / block >> v & 1 == 1);
            }
            let old = &self.old[start..][..block];
            if old[0] & 1 == 1 {
                out.fill(u64::MAX);
                continue;
            }
            for (i, &(slot, _)) in self.pass.steps.iter().enumerate() {
                let (rows, free) = rows.split_at_mut((inner.len() + i) * block);
                let value = self.step(
                    i,
                    &mut free[..block],
                    &Known { values: &values, rows, block },
                    start,
                    &mut spare,
                );
                values[slot as usize] = value.unwrap_or(Value::Row(rows.len()));
            }
            let (rows, new) = rows.split_at_mut((inner.len() + self.pass.steps.len()) * block);
            let new = match (Known { values: &values, rows, block }).combine(new, &self.pass.roots, false) {
                None => new,
                Some(Value::Row(start)) => &mut rows[start..],
                Some(Value::Constant(value)) => {
                    new.fill(word::splat(value));
                    new
                }
            };
            risen |= kernels::raise(out, old, new);
        }
        risen
    }

    /// Evaluates one gate over a block. Returns `None` if the result was written to `out`.
    fn step(
        &self,
        i: usize,
        out: &mut [u64],
        known: &Known,
        start: usize,
        spare: &mut Vec<u64>,
    ) -> Option<Value> {
        let (slot, step) = &self.pass.steps[i];
        let operands = self.body.gate(*slot as usize).1;
        let (variables, table) = match step {
            Step::Meet => return known.combine(out, operands, true),
            Step::Join => return known.combine(out, operands, false),
            Step::Gather(callee) => self.tables.table(*callee, operands.len()),
            Step::Select(selection) => self.tables.table(selection.callee, operands.len()),
        };
        if let Some(value) = constant(table) {
            return Some(Value::Constant(value));
        }
        if let Step::Select(selection) = step {
            let loose: SmallVec<[(usize, Arg); 8]> =
                selection.loose.iter().map(|&(v, slot)| (v, known.get(slot))).collect();
            spare.resize(spare.len().max(2 * loose.len() * self.block), 0);
            select(out, self.copies[i].as_ref().map_or(table, Table::words), start, &loose, spare);
            return None;
        }
        for (w, out) in out.iter_mut().enumerate() {
            let arg = |v: usize| match known.get(operands[variables[v] as usize]) {
                Arg::Constant(value) => word::splat(value),
                Arg::Row(row) => row[w],
            };
            *out = if let [table] = *table {
                word::apply(table, arg)
            } else {
                kernels::gather(table, variables.len(), &arg)
            };
        }
        None
    }
}
