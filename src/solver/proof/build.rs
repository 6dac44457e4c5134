//! Draws a proof from what the evaluators found.
//!
//! A call that pending analysis settled is supported by what its last evaluation read. A 0 that pump
//! or frontier found is supported by other 0s of the solved functions. Either way the body is
//! evaluated once more, and only the calls that its value needs are kept.

use super::Claim;
use crate::bits::{Point, point};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::solver::Solver;
use crate::solver::engine::Engine;
use crate::solver::pending::{Basis, CallId, Entry};
use crate::system::{FunctionId, Op, System};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};
use std::ops::Range;

/// What one claim takes, besides the words of its point, in the builder and then in the proof.
const CLAIM_BYTES: usize = 256;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Fact {
    Cached(CallId),
    Solved(FunctionId, Point),
}

/// Facts, each with the positions of those that it uses.
type Facts = Vec<(Fact, Vec<usize>)>;

/// What supports each cached call, taken from its last evaluation that ended.
#[derive(Clone, Default)]
struct Ending {
    time: usize,
    reads: Range<usize>,
}

struct Evidence<'a> {
    system: &'a System,
    engine: &'a Engine,
    value: bool,
    question: Fact,
    endings: IndexVec<CallId, Ending>,
    /// The reads that gave `value`.
    reads: Vec<Fact>,
}

impl<'s> Solver<'s> {
    /// The claims that prove the answer just found, which is `value` in the working system.
    pub(super) fn claims(&mut self, f: FunctionId, at: &[u64], value: bool) -> Result<Vec<Claim<'s>>, Limit> {
        let Solver { working: system, engine, meter, .. } = self;
        // An answer that was reached in overtime must still get its proof.
        let late = meter.on_time().is_err();
        let facts = meter.unmetered(late, |meter| {
            let solved = engine.solved(system, f, at).is_some();
            if solved && value {
                engine.ask_pending(system, f, at, meter)?;
            }
            let asked = engine.pending.log.entries.iter().find(|entry| matches!(entry, Entry::Enter(_)));
            let question = match asked {
                Some(&Entry::Enter(call)) if value || !solved => Fact::Cached(call),
                _ => Fact::Solved(f, at.into()),
            };
            Evidence::replay(system, engine, value, question).facts(meter)
        })?;
        let call = |fact: &Fact| match fact {
            Fact::Cached(id) => self.cached_call(*id),
            Fact::Solved(f, at) => self.call(*f, at),
        };
        Ok(facts.into_iter().map(|(fact, uses)| Claim { call: call(&fact), uses }).collect())
    }
}

impl<'a> Evidence<'a> {
    fn replay(system: &'a System, engine: &'a Engine, wanted: bool, question: Fact) -> Self {
        let calls = &engine.pending.calls;
        let (mut endings, mut reads) = (index_vec![Ending::default(); calls.len()], Vec::new());
        let (mut open, mut starts) = (Vec::new(), Vec::new());
        for (time, entry) in engine.pending.log.entries.iter().enumerate() {
            match *entry {
                Entry::Enter(_) => starts.push(open.len()),
                Entry::Leave { call, value, .. } => {
                    let first = reads.len();
                    reads.extend(open.drain(starts.pop().unwrap_or(0)..));
                    endings[call] = Ending { time, reads: first..reads.len() };
                    if value == wanted && !starts.is_empty() {
                        open.push(Fact::Cached(call));
                    }
                }
                Entry::Read { call, value, basis } if value == wanted => open.extend(match basis {
                    Basis::Assumed(from) | Basis::Known(from) => Some(Fact::Cached(from)),
                    Basis::Solved => Some(Fact::Solved(calls.function(call), calls.point(call).into())),
                    Basis::Guess => None,
                }),
                Entry::Stop => (open, starts) = Default::default(),
                _ => {}
            }
        }
        Evidence { system, engine, value: wanted, question, endings, reads }
    }

    /// The question and all that it needs, each with the positions of what it uses.
    ///
    /// A solved 0 can be claimed as it stands, or raised to the maximal 0 above it. Either can make
    /// the proof exponentially shorter than the other, so both are tried with a growing cap.
    fn facts(&self, meter: &mut Meter) -> Result<Facts, Limit> {
        let mut cap = 16;
        loop {
            for raise in [false, true] {
                if let Some(facts) = self.closure(raise, cap, meter)? {
                    return Ok(if self.value { self.latest_first(facts) } else { facts });
                }
            }
            cap *= 8;
        }
    }

    /// Collects the facts of a proof. Returns `None` if that takes more than `cap` solved facts.
    fn closure(&self, raise: bool, mut cap: usize, meter: &mut Meter) -> Result<Option<Facts>, Limit> {
        let mut facts = vec![(self.question.clone(), Vec::new())];
        let mut positions: HashMap<Fact, usize> = HashMap::from_iter([(self.question.clone(), 0)]);
        let (mut done, mut bytes) = (0, self.engine.pending.bytes());
        while let Some((fact, _)) = facts.get(done) {
            let (f, at) = self.locate(fact);
            bytes += CLAIM_BYTES + 24 * at.len();
            meter.spend(100 + 4 * self.system.body(f).size)?;
            let mut uses = Vec::new();
            for mut used in self.supports(fact) {
                if raise && !positions.contains_key(&used) {
                    self.raise(&mut used);
                }
                let next = facts.len();
                let position = *positions.entry(used.clone()).or_insert(next);
                if position == next {
                    let Some(left) = cap.checked_sub(usize::from(matches!(used, Fact::Solved(..)))) else {
                        return Ok(None);
                    };
                    cap = left;
                    facts.push((used, Vec::new()));
                }
                uses.push(position);
            }
            uses.sort_unstable();
            uses.dedup();
            bytes += 8 * uses.capacity();
            meter.check_room(bytes)?;
            facts[done].1 = uses;
            done += 1;
        }
        Ok(Some(facts))
    }

    fn locate<'f>(&'f self, fact: &'f Fact) -> (FunctionId, &'f [u64]) {
        let calls = &self.engine.pending.calls;
        match fact {
            Fact::Cached(id) => (calls.function(*id), calls.point(*id)),
            Fact::Solved(f, at) => (*f, at),
        }
    }

    /// The facts that one fact's body needs in order to have the proof's value.
    fn supports(&self, fact: &Fact) -> Vec<Fact> {
        let (f, at) = self.locate(fact);
        let body = self.system.body(f);
        let mut read: HashMap<FunctionId, Vec<&Fact>> = HashMap::new();
        let reads = if let Fact::Cached(id) = fact {
            &self.reads[self.endings[*id].reads.clone()]
        } else {
            std::slice::from_ref(fact)
        };
        reads.iter().for_each(|fact| read.entry(self.locate(fact).0).or_default().push(fact));
        let (mut values, mut backing) = (Vec::new(), Vec::new());
        body.evaluate(at, &mut values, |g, args| {
            let settles = |known: &&&Fact| {
                let known = self.locate(known).1;
                if self.value { point::below(known, args) } else { point::below(args, known) }
            };
            let found = match read.get(&g).and_then(|facts| facts.iter().find(settles)) {
                Some(&fact) => Some(fact.clone()),
                None if !self.value && self.engine.solved(self.system, g, args) == Some(false) => {
                    Some(Fact::Solved(g, args.into()))
                }
                None => None,
            };
            let value = found.is_some() == self.value;
            backing.push(found);
            value
        });
        let mut needed = vec![false; body.slots()];
        needed[body.root.index()] = true;
        let mut supports = Vec::new();
        for slot in body.gate_slots().rev() {
            let (op, operands) = body.gate(slot);
            let found = if let Op::Call(_) = op { backing.pop().flatten() } else { None };
            if needed[slot.index()] {
                let one_will_do = op == if self.value { Op::Join } else { Op::Meet };
                let agreeing = operands.iter().filter(|&&operand| values[operand.index()] == self.value);
                agreeing
                    .take(if one_will_do { 1 } else { usize::MAX })
                    .for_each(|&operand| needed[operand.index()] = true);
                supports.extend(found);
            }
        }
        supports.reverse();
        supports
    }

    fn raise(&self, fact: &mut Fact) {
        let Fact::Solved(f, at) = fact else { return };
        for param in point::ones(&point::complement(at, self.system.arity(*f))) {
            point::flip(at, param);
            if self.engine.solved(self.system, *f, at) != Some(false) {
                point::flip(at, param);
            }
        }
    }

    /// Orders a derivation by when each evaluation ended, latest first, so that a fact precedes those it uses.
    fn latest_first(&self, facts: Facts) -> Facts {
        let time = |fact: &Fact| if let Fact::Cached(id) = fact { self.endings[*id].time } else { 0 };
        let mut numbered: Vec<_> = facts.into_iter().enumerate().collect();
        numbered.sort_by_key(|(_, (fact, _))| std::cmp::Reverse(time(fact)));
        let mut moved = vec![0; numbered.len()];
        numbered.iter().enumerate().for_each(|(new, &(old, _))| moved[old] = new);
        numbered
            .into_iter()
            .map(|(_, (fact, uses))| (fact, uses.into_iter().map(|used| moved[used]).collect()))
            .collect()
    }
}
