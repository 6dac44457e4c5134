//! A large body that is evaluated often, compiled to work on a word of slots at a time.
//!
//! A gate's operands that share a word are tested with one mask, and the arguments of a call that
//! travel the same distance are moved with one rotation. No branch depends on the point.

use crate::bits::{vectorized, word::splat};
use crate::system::{Body, FunctionId, Op, Slot};
use std::array::from_fn;

/// A smaller body is evaluated as it stands.
const LARGE: u64 = 24;

/// The evaluations that a body gets before it is compiled, which cost about as much as compiling.
const COLD: u8 = 32;

/// The gates that are tested side by side.
const LANES: usize = 4;

/// Looks in one word of a frame for what decides a gate: a 1 for a join, or a 0 for a meet.
struct Test {
    word: usize,
    /// All 1s for meets.
    flip: u64,
    /// Per lane: a gate's operands in that word, and the gate's bit in its own.
    operands: [u64; LANES],
    gates: [u64; LANES],
}

/// Call-free gates that lie in one word and do not read one another.
struct Stage {
    word: usize,
    meets: u64,
    tests: Vec<Test>,
}

/// Takes the slots under `mask` in one word of a frame to their places in a word of a call's point.
struct Move {
    word: u32,
    rotation: u32,
    mask: u64,
}

#[derive(Default)]
struct Call {
    /// Whether no argument involves a call.
    ready: bool,
    /// Per word of the point.
    moves: Vec<Vec<Move>>,
}

pub(super) struct Masks {
    stages: Vec<Stage>,
    /// Per gate that involves a call.
    calls: Vec<Call>,
    /// What one evaluation costs, without finding its calls in the cache.
    pub(super) ticks: u64,
}

impl Masks {
    pub(super) fn of(body: Body) -> Self {
        let (stages, first_lazy) = (stages(body), body.first_calling().index());
        let call = |(op, args): (Op, &[Slot])| match op {
            Op::Call(_) => Call {
                ready: args.iter().all(|&arg| arg.index() < first_lazy),
                moves: args.chunks(64).map(moves).collect(),
            },
            _ => Call::default(),
        };
        let calls = Vec::from_iter(body.gates().skip(body.call_free).map(call));
        let tests: usize = stages.iter().map(|stage| 4 + 2 * stage.tests.len()).sum();
        let moves: usize = calls.iter().flat_map(|call| &call.moves).map(Vec::len).sum();
        let waiting = body.gates().skip(body.call_free).zip(&calls).filter(|(_, call)| !call.ready);
        let waiting: usize = waiting.map(|((_, operands), _)| operands.len()).sum();
        Masks { stages, calls, ticks: (tests + moves / 2 + waiting) as u64 }
    }

    /// Sets the call-free gates that are 1, in a frame that holds its parameters.
    #[inline]
    pub(super) fn evaluate(&self, bits: &mut [u64]) {
        evaluate(&self.stages, bits);
    }

    /// Whether a gate, given by its place among those that involve a call, is a call that need wait
    /// for none of its arguments.
    #[inline]
    pub(super) fn is_ready(&self, gate: usize) -> bool {
        self.calls[gate].ready
    }

    /// Writes the arguments of such a gate to a point.
    #[inline]
    pub(super) fn pack(&self, gate: usize, bits: &[u64], at: &mut [u64]) {
        let moved = |it: &Move| (bits[it.word as usize] & it.mask).rotate_left(it.rotation);
        at[0] = 0;
        for (word, moves) in at.iter_mut().zip(&self.calls[gate].moves) {
            *word = moves.iter().fold(0, |word, it| word | moved(it));
        }
    }
}

vectorized! {
    fn evaluate(stages: &[Stage], bits: &mut [u64]) {
        for stage in stages {
            let mut decided = [0; LANES];
            for test in &stage.tests {
                let deciding = bits[test.word] ^ test.flip;
                for (lane, decided) in decided.iter_mut().enumerate() {
                    *decided |= test.gates[lane] & splat(deciding & test.operands[lane] != 0);
                }
            }
            bits[stage.word] |= stage.meets ^ decided.iter().fold(0, |all, lane| all | lane);
        }
    }
}

fn stages(body: Body) -> Vec<Stage> {
    let call_free = body.first_gate().index()..body.first_calling().index();
    let mut depth = vec![0; call_free.end];
    for slot in call_free.clone() {
        depth[slot] =
            body.gate(Slot::new(slot)).1.iter().fold(0, |most, &operand| depth[operand.index()].max(most))
                + 1;
    }
    let mut order = Vec::from_iter(call_free);
    order.sort_by_key(|&slot| depth[slot]);
    let together = |&a: &usize, &b: &usize| (depth[a], a / 64) == (depth[b], b / 64);
    order.chunk_by(together).map(|slots| stage(body, slots)).collect()
}

fn stage(body: Body, slots: &[usize]) -> Stage {
    let (mut lanes, mut meets) = (Vec::new(), 0);
    for &slot in slots {
        let (op, operands) = body.gate(Slot::new(slot));
        let (gate, flip) = (1 << (slot % 64), splat(op == Op::Meet));
        meets |= gate & flip;
        for near in operands.chunk_by(|a, b| a.index() / 64 == b.index() / 64) {
            let mask = near.iter().fold(0, |mask, operand| mask | 1 << (operand.index() % 64));
            lanes.push(((near[0].index() / 64, flip), mask, gate));
        }
    }
    lanes.sort_unstable();
    let tests = lanes.chunk_by(|a, b| a.0 == b.0).flat_map(|alike| alike.chunks(LANES)).map(|lanes| Test {
        word: lanes[0].0.0,
        flip: lanes[0].0.1,
        operands: from_fn(|lane| lanes.get(lane).map_or(0, |it| it.1)),
        gates: from_fn(|lane| lanes.get(lane).map_or(0, |it| it.2)),
    });
    Stage { word: slots[0] / 64, meets, tests: tests.collect() }
}

fn moves(args: &[Slot]) -> Vec<Move> {
    let single = |(position, slot): (u32, u32)| Move {
        word: slot / 64,
        rotation: position.wrapping_sub(slot) % 64,
        mask: 1 << (slot % 64),
    };
    let route = |it: &Move| (it.word, it.rotation);
    let mut moves = Vec::from_iter((0..).zip(args.iter().map(|arg| arg.raw())).map(single));
    moves.sort_unstable_by_key(route);
    moves.dedup_by(|next, kept| {
        let same = route(next) == route(kept);
        kept.mask |= next.mask & splat(same);
        same
    });
    moves
}

/// The bodies that have been compiled, and how near the others are to it.
#[derive(Default)]
pub(super) struct Compiled {
    /// Per function, up to the last large one that was evaluated.
    evaluations: Vec<u8>,
    masks: Vec<Option<Box<Masks>>>,
    bytes: usize,
}

impl Compiled {
    #[inline]
    pub(super) fn get(&self, f: FunctionId) -> Option<&Masks> {
        self.masks.get(f.index())?.as_deref()
    }

    /// Counts an evaluation of `f`, and compiles its body when that is due, if `room` bytes allow.
    #[inline]
    pub(super) fn warm(&mut self, f: FunctionId, body: Body, room: usize) {
        if body.size < LARGE {
            return;
        }
        let f = f.index();
        self.evaluations.resize(self.evaluations.len().max(f + 1), 0);
        self.evaluations[f] = self.evaluations[f].saturating_add(1);
        // At worst each operand has a test to itself, in a vector that is half empty.
        let bytes = 2 * size_of::<Test>() * body.size as usize;
        if self.evaluations[f] == COLD && bytes <= room {
            self.masks.resize_with(self.masks.len().max(f + 1), || None);
            self.masks[f] = Some(Box::new(Masks::of(body)));
            self.bytes += bytes;
        }
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.evaluations.capacity() + size_of::<usize>() * self.masks.capacity()
    }
}

#[cfg(test)]
mod tests {
    use super::super::stack::{Demand, Stack};
    use super::*;
    use crate::bits::{Point, point};
    use crate::solver::tests::random_system;

    #[test]
    fn a_compiled_body_makes_the_same_calls_and_has_the_same_value() {
        let mut calls = 0;
        for seed in 0..300 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let arity = [1, 5, 61, 62, 63, 64, 65, 130][seed as usize % 8];
            let system = random_system(rng, arity, 150);
            let (body, mut stacks) = (system.body(FunctionId::new(0)), [Stack::default(), Stack::default()]);
            let masks = Masks::of(body);
            for density in 0..10 {
                let at = point::from_bits((0..arity).map(|_| rng.u8(..9) < density));
                stacks[0].push(0, body, None, &at);
                stacks[1].push(0, body, Some(&masks), &at);
                loop {
                    let mut args = [Point::new(), Point::new()];
                    let demand = stacks[0].advance(body, None, &mut args[0]);
                    assert_eq!(stacks[1].advance(body, Some(&masks), &mut args[1]), demand, "{system}");
                    assert_eq!(args[0], args[1], "{system}");
                    let (Demand::Call(_), value) = (demand, rng.bool()) else { break };
                    stacks.iter_mut().for_each(|stack| stack.deliver(body, value));
                    calls += 1;
                }
                stacks.iter_mut().for_each(|stack| stack.pop(body));
            }
        }
        assert!(calls > 3000, "{calls}");
    }
}
