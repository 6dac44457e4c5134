//! How to update a table of many words, and what that will cost.

use super::Tables;
use crate::bits::{Table, word};
use crate::system::{Body, FIRST_PARAM, FunctionId, Op, Slot, System};
use smallvec::SmallVec;

/// What it costs to plan and set up a pass or a gate, in eighths of a tick.
const SETUP: u64 = 8 * 120;

/// One run over the table, which joins the value of `roots` into it.
pub(super) struct Pass {
    /// The gates that the roots need, in order.
    pub(super) gates: Vec<(Slot, Method)>,
    pub(super) roots: Vec<Slot>,
}

/// How a gate is evaluated.
pub(super) enum Method {
    Meet,
    Join,
    /// A call made word by word.
    Gather,
    /// A call made as in [`select`](super::select).
    Select(Selection),
}

pub(super) struct Selection {
    pub(super) callee: FunctionId,
    /// Where each of the callee's variables goes, or `None` if its table serves as it is.
    pub(super) to: Option<Vec<usize>>,
    /// The words in the permuted table.
    pub(super) words: usize,
    pub(super) loose: Vec<(usize, Slot)>,
}

pub(super) struct Plan {
    pub(super) passes: Vec<Pass>,
    pub(super) ticks: u64,
}

struct Planner<'a> {
    tables: &'a Tables,
    body: Body<'a>,
    variables: &'a [usize],
    words: usize,
    /// Bytes left for the permuted tables of the pass at hand.
    room: usize,
    /// The cost of the plan so far, in eighths of a tick.
    cost: u64,
}

/// Plans an update of `f` in which permuted tables take at most `room` bytes.
///
/// A recursive body that is a join gets one pass per operand, each reading what the last one wrote.
/// That reaches the same fixpoint in far fewer rounds.
pub(super) fn plan(tables: &Tables, system: &System, f: FunctionId, room: usize) -> Plan {
    let body = system.body(f);
    let (variables, table) = tables.table(f, body.arity);
    let mut planner = Planner { tables, body, variables, words: table.len(), room, cost: 0 };
    let recursive = !system.groups().callers.get(f).is_empty();
    let split = if recursive { planner.split() } else { None };
    let parts = split.unwrap_or_else(|| vec![(vec![body.root], planner.needed(&[body.root]))]);
    let passes = parts.into_iter().map(|(roots, gates)| {
        planner.room = room;
        planner.charge(4);
        Pass { gates: gates.into_iter().map(|slot| (slot, planner.method(slot))).collect(), roots }
    });
    Plan { passes: passes.collect(), ticks: planner.cost / 8 }
}

impl Planner<'_> {
    /// The root's operands with the gates that each needs, unless they share too much to be parted.
    fn split(&self) -> Option<Vec<(Vec<Slot>, Vec<Slot>)>> {
        let body = self.body;
        let (Op::Join, operands) = body.gate(body.root) else { return None };
        let call_free = operands.partition_point(|&slot| slot < body.first_calling());
        let (first, rest) = operands.split_at_checked(call_free + 1)?;
        let mut allowance = 2 * body.gates().len();
        let part = |roots: &[Slot]| {
            let gates = self.needed(roots);
            allowance = allowance.checked_sub(gates.len())?;
            Some((roots.to_vec(), gates))
        };
        std::iter::once(first).chain(rest.chunks(1)).map(part).collect()
    }

    /// The gates that `roots` read, in order.
    fn needed(&self, roots: &[Slot]) -> Vec<Slot> {
        let is_gate = |slot: &Slot| *slot >= self.body.first_gate();
        let mut wanted: std::collections::BinaryHeap<Slot> = roots.iter().copied().filter(is_gate).collect();
        let mut gates = Vec::new();
        while let Some(slot) = wanted.pop() {
            if gates.last() != Some(&slot) {
                gates.push(slot);
                wanted.extend(self.operands(slot).into_iter().filter(is_gate));
            }
        }
        gates.reverse();
        gates
    }

    /// A gate's operands, without the arguments that the callee never reads.
    fn operands(&self, slot: Slot) -> SmallVec<[Slot; 32]> {
        match self.body.gate(slot) {
            (Op::Call(g), args) => self.tables.table(g, args.len()).0.iter().map(|&p| args[p]).collect(),
            (_, operands) => operands.into(),
        }
    }

    fn charge(&mut self, per_word: u64) {
        self.cost =
            self.cost.saturating_add(per_word.saturating_mul(self.words as u64)).saturating_add(SETUP);
    }

    fn method(&mut self, slot: Slot) -> Method {
        let operands = self.operands(slot);
        let callee = match self.body.gate(slot).0 {
            Op::Call(callee) => callee,
            op => {
                self.charge(operands.len() as u64 / 2);
                return if op == Op::Meet { Method::Meet } else { Method::Join };
            }
        };
        let is_one_word = operands.len() <= word::WIDTH;
        let gathering = if is_one_word { 48 } else { 400 + 32 * operands.len() as u64 };
        if !is_one_word {
            let selection = self.selection(callee, &operands);
            let copied = if selection.to.is_some() { selection.words } else { 0 };
            let computed = selection.loose.iter().filter(|&&(_, slot)| slot >= FIRST_PARAM).count();
            let selecting =
                (1 << computed.min(20)) + selection.loose.len() as u64 + 20 * (copied / self.words) as u64;
            if selecting <= gathering && 8 * copied <= self.room {
                self.room -= 8 * copied;
                self.charge(selecting);
                return Method::Select(selection);
            }
        }
        self.charge(gathering);
        Method::Gather
    }

    fn selection(&self, callee: FunctionId, args: &[Slot]) -> Selection {
        let width = args.len().max(self.variables.len());
        let mut taken = vec![false; width];
        let mut claim =
            |place: usize| if std::mem::replace(&mut taken[place], true) { None } else { Some(place) };
        let variable = |slot: Slot| self.variables.binary_search(&slot.since(FIRST_PARAM)?).ok();
        let mut places: Vec<Option<usize>> =
            args.iter().map(|&slot| variable(slot).and_then(&mut claim)).collect();
        let loose: Vec<usize> = (0..args.len()).filter(|&v| places[v].is_none()).collect();
        // A loose argument stays where it is if it can, which often leaves nothing to permute.
        loose.iter().for_each(|&v| places[v] = claim(v));
        let to: Vec<usize> = places
            .iter()
            .filter_map(|place| place.or_else(|| (0..width).rev().find_map(&mut claim)))
            .collect();
        let mut loose: Vec<(usize, Slot)> = loose.into_iter().map(|v| (to[v], args[v])).collect();
        loose.sort_unstable_by(|a, b| b.cmp(a));
        let in_place = to.iter().copied().eq(0..width);
        Selection {
            callee,
            to: if in_place { None } else { Some(to) },
            words: Table::words_for(width),
            loose,
        }
    }
}
