//! Which outer variables each local function needs as further parameters, at depth 0.
//!
//! ```text
//! countdown n k = letrec go i = if (i == 0) k (go (i - 1)) in go n
//! ```
//!
//! `countdown` is strict in `k` only because `go` captures it. A variable is captured only if the
//! function's value can depend on it, and a caller captures what its callees do. These are fewer than the
//! [free variables](crate::lazy::flow::free), and users see them as an equation's parameters.

use super::circuit::{Circuit, Gate, Wire};
use super::survey::Surveyed;
use crate::budget::Limit;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::meter::Meter;
use crate::system::MAX_PARAMS;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;
use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

const TICKS_PER_VISIT: u64 = 16;

pub(super) struct Captures {
    /// The variables that each function captures, outermost first.
    pub(super) of: IndexVec<LiftedId, Vec<Wire>>,
    /// The functions that had too many variables to capture them all.
    pub(super) truncated: Vec<LiftedId>,
}

/// A function whose value can depend on a wire.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Read {
    wire: Wire,
    by: LiftedId,
}

struct Finder<'a> {
    outline: &'a Outline<'a>,
    circuit: &'a Circuit,
    /// How many variables a function may capture. Any further variable counts as 1.
    most: usize,
    found: Captures,
    /// The memory that `found` takes.
    bytes: usize,
    /// The greatest wire that each function has captured. Most wires come in rising order, so this
    /// spares most searches of its list.
    greatest: IndexVec<LiftedId, Option<Wire>>,
    callers: IndexVec<LiftedId, SmallVec<[LiftedId; 2]>>,
    is_visited: IndexVec<Wire, bool>,
    reads: Vec<Read>,
    /// The reads of outer variables. The outermost go first, so that they are the last to be left out.
    outer_reads: BinaryHeap<Reverse<Read>>,
}

impl Captures {
    /// `functions` lists each definition that has local functions, and those functions.
    pub(super) fn of(
        outline: &Outline,
        circuit: &Circuit,
        functions: &[Surveyed],
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let locals = outline.lifted.len() - outline.definitions().len();
        let most = outline.caps.function_variables;
        let mut finder = Finder {
            outline,
            circuit,
            most: (outline.caps.all_function_variables / locals.max(1)).clamp(most / 32, most),
            found: Captures { of: index_vec![Vec::new(); outline.lifted.len()], truncated: Vec::new() },
            bytes: 0,
            greatest: index_vec![None; outline.lifted.len()],
            callers: index_vec![SmallVec::new(); outline.lifted.len()],
            is_visited: index_vec![false; circuit.len()],
            reads: functions.iter().map(|it| Read { wire: it.body, by: it.function }).collect(),
            outer_reads: BinaryHeap::new(),
        };
        loop {
            while let Some(read) = finder.reads.pop() {
                meter.spend(TICKS_PER_VISIT)?;
                finder.visit(read);
            }
            let Some(Reverse(read)) = finder.outer_reads.pop() else { break };
            finder.capture(read, meter)?;
        }
        finder.found.of.iter_mut().for_each(|variables| variables.sort_unstable());
        Ok(finder.found)
    }
}

impl Finder<'_> {
    fn is_outer(&self, Read { wire, by }: Read) -> bool {
        matches!(self.circuit.gate(wire), Gate::Variable(binder) if self.outline.owners[binder] != by)
    }

    fn visit(&mut self, read: Read) {
        if self.is_outer(read) {
            return self.outer_reads.push(Reverse(read));
        }
        if std::mem::replace(&mut self.is_visited[read.wire], true) {
            return;
        }
        self.reads.extend(self.circuit.own_inputs(read.wire).iter().map(|&wire| Read { wire, ..read }));
        if let Gate::Call(equation) = self.circuit.gate(read.wire)
            && let Some(callee) = self.outline.flat_function(equation)
            && self.outline.lifted[callee].within.is_some()
            && self.callers[callee].last() != Some(&read.by)
        {
            self.callers[callee].push(read.by);
            self.reads.extend(self.found.of[callee].iter().map(|&wire| Read { wire, ..read }));
        }
    }

    /// Passes a variable from caller to caller, as far as the function that binds it.
    fn capture(&mut self, first: Read, meter: &mut Meter) -> Result<(), Limit> {
        let mut waiting: SmallVec<[LiftedId; 8]> = SmallVec::from_slice(&[first.by]);
        while let Some(by) = waiting.pop() {
            meter.spend(TICKS_PER_VISIT)?;
            let read = Read { by, ..first };
            if !self.is_outer(read) {
                self.reads.push(read);
                continue;
            }
            let captured = &mut self.found.of[by];
            let is_captured = match Some(read.wire).cmp(&self.greatest[by]) {
                Ordering::Greater => false,
                Ordering::Equal => true,
                Ordering::Less => {
                    meter.spend(captured.len() as u64 / 8)?;
                    captured.contains(&read.wire)
                }
            };
            if is_captured {
                continue;
            }
            if captured.len() < self.most.min(MAX_PARAMS - self.outline.lifted[by].arity) {
                captured.push(read.wire);
                self.greatest[by] = self.greatest[by].max(Some(read.wire));
                waiting.extend_from_slice(&self.callers[by]);
                self.bytes += 2 * size_of::<Wire>();
                meter.check_room(self.bytes)?;
            } else if self.found.truncated.last() != Some(&by) {
                log::info!("{}: reaches the cap function_variables", self.outline.name(by));
                self.found.truncated.push(by);
            }
        }
        Ok(())
    }
}
