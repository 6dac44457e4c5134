//! Updates a table of many words, a *block* at a time. Over a block, a slot is either constant or a
//! *row* of words, and a pass's rows stay in the processor's cache.

use super::Tables;
use super::kernels::{self, TASK};
use super::permute::permute;
use super::plan::{Method, Pass, Plan, plan};
use super::select::{self, Arg, LARGEST_BLOCK, select};
use crate::bits::{Table, word};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{Body, FIRST_PARAM, FunctionId, ONE, Op, Slot, System};
use smallvec::SmallVec;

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
    f: FunctionId,
    meter: &mut Meter,
) -> Result<bool, Limit> {
    let words = tables.layouts[&f].table.words().len();
    let bytes = tables.table_bytes + 8 * words;
    meter.check_room(bytes)?;
    let plan = plan(tables, system, f, meter.room - bytes);
    meter.spend(plan.ticks)?;
    kernels::among_threads(words, || follow(&plan, tables, system, f, meter))
}

fn follow(
    plan: &Plan,
    tables: &mut Tables,
    system: &System,
    f: FunctionId,
    meter: &Meter,
) -> Result<bool, Limit> {
    let words = tables.layouts[&f].table.words().len();
    let mut buffers = std::mem::take(&mut tables.buffers);
    let mut risen = false;
    for pass in &plan.passes {
        let mut next = buffers.take(words);
        let copies: Vec<Option<Table>> =
            pass.gates.iter().map(|(_, method)| permuted(tables, system, method, &mut buffers)).collect();
        let runner = Runner::new(tables, system.body(f), f, pass, &copies);
        let (block, tasks) = (runner.block, next.words_mut().chunks_mut(TASK).enumerate());
        let changes =
            kernels::run(tasks, |(task, out)| meter.on_time().map(|()| runner.task(out, task * TASK)));
        let changes = changes.into_iter().collect::<Result<Vec<_>, _>>()?;
        if changes.iter().any(|starts| !starts.is_empty()) {
            risen = true;
            tables.layouts.entry(f).and_modify(|layout| commit(&mut layout.table, &next, &changes, block));
        }
        buffers.0.extend(copies.into_iter().flatten().chain([next]));
    }
    tables.buffers = buffers;
    Ok(risen)
}

/// Copies in the blocks that each [`Runner::task`] has left in its part of `next`.
fn commit(table: &mut Table, next: &Table, changes: &[Vec<usize>], block: usize) {
    let tasks = table.words_mut().chunks_mut(TASK).zip(next.words().chunks(TASK)).zip(changes);
    kernels::run(tasks, |((table, next), starts)| {
        for (new, &start) in next.chunks(block).zip(starts) {
            table[start..][..block].copy_from_slice(new);
        }
    });
}

/// A monotone table is constant if its top point is 0 or its bottom point is 1.
fn constant(table: &[u64]) -> Option<bool> {
    let (bottom, top) = (table[0] & 1 == 1, table[table.len() - 1] >> 63 == 1);
    if bottom == top { Some(top) } else { None }
}

fn permuted(tables: &Tables, system: &System, method: &Method, buffers: &mut Buffers) -> Option<Table> {
    let Method::Select(selection) = method else { return None };
    let table = tables.table(selection.callee, system.arity(selection.callee)).1;
    let to = selection.to.as_ref()?;
    if constant(table).is_some() {
        return None;
    }
    let mut copy = buffers.take(selection.words);
    permute(copy.words_mut(), table, to);
    Some(copy)
}

#[derive(Clone, Copy)]
enum Value {
    Constant(bool),
    /// The slot has a row, which starts at this word of the rows.
    Row(usize),
}

/// One pass, ready to run.
struct Runner<'a> {
    body: Body<'a>,
    variables: &'a [usize],
    old: &'a [u64],
    roots: &'a [Slot],
    gates: Vec<Gate<'a>>,
    block: usize,
    /// The variables that change within a block and that some gate reads, each with its slot.
    inputs: Vec<(usize, Slot)>,
}

struct Gate<'a> {
    slot: Slot,
    method: &'a Method,
    operands: &'a [Slot],
    /// For a call: the callee's variables, and its table as the method wants it.
    variables: &'a [usize],
    table: &'a [u64],
    /// Whether its value can differ from one block to the next.
    varies: bool,
}

/// The slots that are known so far in one block.
struct Known<'a> {
    values: &'a [Value],
    rows: &'a [u64],
    block: usize,
}

impl<'a> Known<'a> {
    fn get(&self, slot: Slot) -> Arg<'a> {
        self.arg(self.values[slot.index()])
    }

    fn arg(&self, value: Value) -> Arg<'a> {
        match value {
            Value::Constant(value) => Arg::Constant(value),
            Value::Row(start) => Arg::Row(&self.rows[start..][..self.block]),
        }
    }

    /// Evaluates a meet, if `neutral` is 1, or a join. Returns `None` if the result had to be written to `out`.
    fn combine(&self, out: &mut [u64], operands: &[Slot], neutral: bool) -> Option<Value> {
        let mut rows: SmallVec<[usize; 32]> = SmallVec::new();
        for &slot in operands {
            match self.values[slot.index()] {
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

impl<'a> Runner<'a> {
    fn new(
        tables: &'a Tables,
        body: Body<'a>,
        f: FunctionId,
        pass: &'a Pass,
        copies: &'a [Option<Table>],
    ) -> Self {
        let (variables, old) = tables.table(f, body.arity);
        let block = (CACHE / (pass.gates.len() + 1)).next_power_of_two().min(LARGEST_BLOCK).min(old.len());
        let (inner, outer) = variables.split_at(word::WIDTH + block.ilog2() as usize);
        let (mut read, mut varying) = (vec![false; body.slots()], vec![false; body.slots()]);
        pass.roots.iter().for_each(|&root| read[root.index()] = true);
        outer.iter().for_each(|&param| varying[FIRST_PARAM.index() + param] = true);
        let gate = |((slot, method), copy): (&'a (Slot, Method), &'a Option<Table>)| {
            let (op, operands) = body.gate(*slot);
            let (variables, table) = match op {
                Op::Call(callee) => tables.table(callee, operands.len()),
                _ => Default::default(),
            };
            match method {
                Method::Select(it) => it.loose.iter().for_each(|&(_, arg)| read[arg.index()] = true),
                _ => operands.iter().for_each(|&operand| read[operand.index()] = true),
            }
            let varies =
                matches!(method, Method::Select(_)) || operands.iter().any(|&it| varying[it.index()]);
            varying[slot.index()] = varies;
            let table = copy.as_ref().map_or(table, Table::words);
            Gate { slot: *slot, method, operands, variables, table, varies }
        };
        let gates = pass.gates.iter().zip(copies).map(gate).collect();
        let inputs = inner.iter().map(|&param| FIRST_PARAM + param).enumerate();
        let inputs = inputs.filter(|&(_, slot)| read[slot.index()]).collect();
        Runner { body, variables, old, roots: &pass.roots, gates, block, inputs }
    }

    /// Runs over as many words as `out` has, from word `first` on. The blocks that rise are written to
    /// `out` one after another, and the result says how far from `first` each belongs.
    fn task(&self, out: &mut [u64], first: usize) -> Vec<usize> {
        let (block, inputs, gates) = (self.block, self.inputs.len(), &self.gates);
        let outer = &self.variables[word::WIDTH + block.ilog2() as usize..];
        let loose = |gate: &Gate| if let Method::Select(it) = gate.method { it.loose.len() } else { 0 };
        let (rows, spare) = (inputs + gates.len() + 1, 2 * gates.iter().map(loose).max().unwrap_or(0));
        let mut buffer = vec![0; (rows + spare) * block];
        let (rows, spare) = buffer.split_at_mut(rows * block);
        let mut values = self.start(rows);
        let (mut risen, mut is_first) = (Vec::new(), true);
        for start in (first..first + out.len()).step_by(block) {
            for (v, &param) in outer.iter().enumerate() {
                values[FIRST_PARAM.index() + param] = Value::Constant(start >> block.ilog2() >> v & 1 == 1);
            }
            for (i, gate) in gates.iter().enumerate().filter(|(_, gate)| is_first || gate.varies) {
                let (rows, free) = rows.split_at_mut((inputs + i) * block);
                let value =
                    gate.evaluate(&mut free[..block], &Known { values: &values, rows, block }, start, spare);
                values[gate.slot.index()] = value.unwrap_or(Value::Row(rows.len()));
            }
            is_first = false;
            let (rows, new) = rows.split_at_mut((inputs + gates.len()) * block);
            let known = Known { values: &values, rows, block };
            let new = known.combine(new, self.roots, false).map_or(Arg::Row(new), |new| known.arg(new));
            let (old, out) = (&self.old[start..][..block], &mut out[risen.len() * block..][..block]);
            if !matches!(new, Arg::Constant(false)) && kernels::raise(out, old, new.row()) {
                risen.push(start - first);
            }
        }
        risen
    }

    /// Fills the first rows, which are 0, with the inputs, and returns a value for every slot.
    fn start(&self, rows: &mut [u64]) -> Vec<Value> {
        let mut values = vec![Value::Constant(false); self.body.slots()];
        values[ONE.index()] = Value::Constant(true);
        for (i, (&(v, slot), row)) in self.inputs.iter().zip(rows.chunks_mut(self.block)).enumerate() {
            values[slot.index()] = Value::Row(i * self.block);
            match v.checked_sub(word::WIDTH) {
                None => row.fill(word::VARIABLE[v]),
                Some(level) => {
                    row.chunks_mut(1 << level).skip(1).step_by(2).for_each(|run| run.fill(u64::MAX))
                }
            }
        }
        values
    }
}

impl Gate<'_> {
    /// The value over the block at word `start`, or `None` if it was written to `out`.
    #[inline]
    fn evaluate(&self, out: &mut [u64], known: &Known, start: usize, spare: &mut [u64]) -> Option<Value> {
        let Gate { method, operands, variables, table, .. } = *self;
        if let Method::Meet | Method::Join = method {
            return known.combine(out, operands, matches!(method, Method::Meet));
        }
        if let Some(value) = constant(table) {
            return Some(Value::Constant(value));
        }
        if let Method::Select(selection) = method {
            let loose: SmallVec<[(usize, Arg); 8]> =
                selection.loose.iter().map(|&(v, slot)| (v, known.get(slot))).collect();
            if let Some(value) = select::constant(out.len(), table, start, &loose) {
                return Some(Value::Constant(value));
            }
            select(out, table, start, &loose, spare);
            return None;
        }
        for (w, out) in out.iter_mut().enumerate() {
            let arg = |v: usize| known.get(operands[variables[v]]).row()[w];
            *out = kernels::gather(table, variables.len(), &arg);
        }
        None
    }
}
