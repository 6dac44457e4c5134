//! A large body that is evaluated often, compiled to work on a word of slots at a time.
//!
//! A gate's operands that share a word are tested with one mask, and the arguments of a call that
//! travel the same distance are moved with one rotation. No branch depends on the point.

use crate::bits::{vectorized, word::splat};
use crate::system::{Body, FunctionId, Op, Slot};
use index_vec::{IndexVec, index_vec};
use std::array::from_fn;

/// A body that is smaller than this is never compiled.
const LARGE: u64 = 24;

/// The evaluations that a body gets before it is compiled, which together cost about as much as compiling it.
const COLD: u8 = 32;

/// The gates that are tested side by side.
const LANES: usize = 4;

/// Looks in one word of a frame for what decides a gate: a 1 for a join, or a 0 for a meet.
struct Test {
    word: usize,
    /// This is all 1s if the gates are meets, and all 0s if they are joins.
    flip: u64,
    /// Each lane has a gate's operands in the word that is read, and the gate's bit in the word that is written.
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
    word: usize,
    rotation: u32,
    mask: u64,
}

/// How to gather the arguments of a call.
#[derive(Default)]
struct Packing {
    /// Whether no argument involves a call.
    ready: bool,
    /// The moves that fill each word of the point.
    moves: Vec<Vec<Move>>,
}

pub(super) struct Masks {
    stages: Vec<Stage>,
    /// There is an entry for each gate that involves a call.
    calls: Vec<Packing>,
    first_calling: Slot,
    /// What one evaluation costs, without finding its calls in the cache.
    pub(super) ticks: u64,
}

impl Masks {
    fn of(body: Body) -> Self {
        let (stages, first_calling) = (stages(body), body.first_calling());
        let call = |(op, args): (Op, &[Slot])| match op {
            Op::Call(_) => Packing {
                ready: args.iter().all(|&arg| arg < first_calling),
                moves: args.chunks(64).map(moves).collect(),
            },
            _ => Packing::default(),
        };
        let calls = Vec::from_iter(body.gates().skip(body.call_free).map(call));
        let tests: usize = stages.iter().map(|stage| 4 + 2 * stage.tests.len()).sum();
        let moves: usize = calls.iter().flat_map(|call| &call.moves).map(Vec::len).sum();
        let waiting = body.gates().skip(body.call_free).zip(&calls).filter(|(_, call)| !call.ready);
        let waiting: usize = waiting.map(|((_, operands), _)| operands.len()).sum();
        Masks { stages, calls, first_calling, ticks: (tests + moves / 2 + waiting) as u64 }
    }

    /// Sets the call-free gates that are 1, in a frame that holds its parameters.
    #[inline]
    pub(super) fn evaluate(&self, bits: &mut [u64]) {
        evaluate(&self.stages, bits);
    }

    /// Whether all of a call's arguments are known on entry to the body.
    #[inline]
    pub(super) fn is_ready(&self, call: Slot) -> bool {
        self.calls[call.index() - self.first_calling.index()].ready
    }

    /// Writes the arguments of a call to a point.
    #[inline]
    pub(super) fn pack(&self, call: Slot, bits: &[u64], at: &mut [u64]) {
        let moved = |it: &Move| (bits[it.word] & it.mask).rotate_left(it.rotation);
        at[0] = 0;
        for (word, moves) in at.iter_mut().zip(&self.calls[call.index() - self.first_calling.index()].moves) {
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
    let mut order = Vec::from_iter(body.gate_slots().take(body.call_free));
    let mut level: IndexVec<Slot, u32> = index_vec![0; body.slots()];
    for &slot in &order {
        let (_, operands) = body.gate(slot);
        level[slot] = 1 + operands.iter().map(|&operand| level[operand]).max().unwrap_or(0);
    }
    order.sort_by_key(|&slot| level[slot]);
    let together = |&a: &Slot, &b: &Slot| level[a] == level[b] && word_of(a) == word_of(b);
    order.chunk_by(together).map(|slots| stage(body, slots)).collect()
}

/// The operands of one gate that lie in one word. Those that sort together can share a [`Test`].
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Lane {
    word: usize,
    flip: u64,
    operands: u64,
    gate: u64,
}

/// The word of a frame that holds a slot.
fn word_of(slot: Slot) -> usize {
    slot.index() / 64
}

/// The slot's bit in that word.
fn bit_of(slot: Slot) -> u64 {
    1 << (slot.index() % 64)
}

fn stage(body: Body, slots: &[Slot]) -> Stage {
    let (mut lanes, mut meets) = (Vec::new(), 0);
    for &slot in slots {
        let (op, operands) = body.gate(slot);
        let (gate, flip) = (bit_of(slot), splat(op == Op::Meet));
        meets |= gate & flip;
        for near in operands.chunk_by(|&a, &b| word_of(a) == word_of(b)) {
            let operands = near.iter().fold(0, |mask, &operand| mask | bit_of(operand));
            lanes.push(Lane { word: word_of(near[0]), flip, operands, gate });
        }
    }
    lanes.sort_unstable();
    let alike = lanes.chunk_by(|a, b| (a.word, a.flip) == (b.word, b.flip));
    let tests = alike.flat_map(|alike| alike.chunks(LANES)).map(|lanes| Test {
        word: lanes[0].word,
        flip: lanes[0].flip,
        operands: from_fn(|i| lanes.get(i).map_or(0, |lane| lane.operands)),
        gates: from_fn(|i| lanes.get(i).map_or(0, |lane| lane.gate)),
    });
    Stage { word: word_of(slots[0]), meets, tests: tests.collect() }
}

fn moves(args: &[Slot]) -> Vec<Move> {
    let single = |(position, &slot): (u32, &Slot)| Move {
        word: word_of(slot),
        rotation: position.wrapping_sub(slot.raw()) % 64,
        mask: bit_of(slot),
    };
    let route = |it: &Move| (it.word, it.rotation);
    let mut moves = Vec::from_iter((0..).zip(args).map(single));
    moves.sort_unstable_by_key(route);
    moves.dedup_by(|next, kept| {
        let same = route(next) == route(kept);
        kept.mask |= next.mask & splat(same);
        same
    });
    moves
}

/// The bodies that have been compiled, and how often each of the others has been evaluated.
#[derive(Default)]
pub(super) struct Compiled {
    /// There is an entry for each function up to the last large one that was evaluated.
    evaluations: IndexVec<FunctionId, u8>,
    masks: IndexVec<FunctionId, Option<Box<Masks>>>,
    bytes: usize,
}

impl Compiled {
    #[inline]
    pub(super) fn get(&self, f: FunctionId) -> Option<&Masks> {
        self.masks.get(f)?.as_deref()
    }

    /// Counts an evaluation of `f`, and compiles its body when that is due, if `room` bytes allow.
    #[inline]
    pub(super) fn warm(&mut self, f: FunctionId, body: Body, room: usize) {
        if body.size < LARGE {
            return;
        }
        self.evaluations.resize(self.evaluations.len().max(f.index() + 1), 0);
        self.evaluations[f] = self.evaluations[f].saturating_add(1);
        // At worst each operand has a test to itself, in a vector that is half empty.
        let bytes = 2 * size_of::<Test>() * body.size as usize;
        if self.evaluations[f] == COLD && bytes <= room {
            self.masks.raw.resize_with(self.masks.len().max(f.index() + 1), || None);
            self.masks[f] = Some(Box::new(Masks::of(body)));
            self.bytes += bytes;
        }
    }

    #[inline]
    pub(super) fn bytes(&self) -> usize {
        self.bytes + self.evaluations.raw.capacity() + size_of::<usize>() * self.masks.raw.capacity()
    }
}
