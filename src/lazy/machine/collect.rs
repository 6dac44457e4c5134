//! The garbage collector, which copies what is live (Cheney, 1970).
//!
//! A slot is live only if the rest of its code reads it, and a top-level value only if code that may yet run
//! names it. So neither a waiting function nor `main` holds on to the head of a list that is being consumed.

use super::code::{Image, Instruction, Label, Operand, Slot, TRUTHS};
use super::evaluate::{APPLY, Frame, HALT, Machine, NO_THUNK, Registers};
use super::word::{Kind, Word};
use crate::budget::Limit;
use hashbrown::HashSet;

/// Addresses have 32 bits, so a run uses no more bytes than this.
const MAX_MEMORY: u64 = 16 << 30;

/// How many words are allocated between two collections.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pace {
    pub(super) at_least: usize,
    /// For each 100 words that the last collection looked at.
    pub(super) percent: usize,
}

impl Pace {
    /// Both halves of a small heap fit in a processor's cache.
    pub(super) const USUAL: Pace = Pace { at_least: 1 << 16, percent: 200 };
    /// A profile sees the heap only when it is collected.
    pub(super) const PROFILED: Pace = Pace { at_least: 1 << 9, percent: 20 };
}

pub(super) struct Collector {
    pace: Pace,
    /// The size of the heap at which it is next collected.
    pub(super) threshold: usize,
    /// The half of the heap that is not in use.
    spare: Vec<Word>,
    /// Per label, once that has been needed.
    uses: Vec<Option<Box<Uses>>>,
    /// The number of this collection, and of the last to reach each label and each static.
    round: u64,
    label_rounds: Vec<u64>,
    static_rounds: Vec<u64>,
}

/// What the code from some label on may still use.
#[derive(Default)]
struct Uses {
    locals: Vec<Operand>,
    statics: Vec<Operand>,
    /// The starts of the closures that it makes.
    closures: Vec<Label>,
}

impl Uses {
    fn from(image: &Image, label: Label) -> Box<Self> {
        let (mut read, mut closures, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        // Each label comes with the lowest slot that has been written on the way to it.
        let mut waiting = vec![(label, Slot::MAX)];
        while let Some((label, written)) = waiting.pop() {
            if !seen.insert(label) {
                continue;
            }
            let mut reads =
                |operands: &[Operand]| read.extend(operands.iter().filter(|it| it.is_below(written)));
            let mut goes = |next: Label, to: Slot| waiting.push((next, written.min(to)));
            match &image.instructions[label] {
                &Instruction::Force(variable) | &Instruction::Check { variable, .. } => {
                    reads(&[variable]);
                    goes(label + 1, written);
                }
                &Instruction::Tie { variable, value } => {
                    reads(&[variable, value]);
                    goes(label + 1, written);
                }
                &Instruction::Move { to, from } => {
                    reads(&[from]);
                    goes(label + 1, to);
                }
                &Instruction::Operate { to, left, right, .. } => {
                    reads(&[left, right]);
                    goes(label + 1, to);
                }
                Instruction::Construct { to, fields, .. } => {
                    reads(fields);
                    goes(label + 1, *to);
                }
                &Instruction::Close { to, code } => {
                    let code = &image.codes[code];
                    closures.push(code.start);
                    reads(&code.free_variables);
                    goes(code.end, to);
                }
                Instruction::Call { to, function, arguments } => {
                    reads(&[*function]);
                    reads(arguments);
                    to.inspect(|&to| goes(label + 1, to));
                }
                Instruction::Case { scrutinee, table } => {
                    reads(&[*scrutinee]);
                    table.arms.iter().for_each(|arm| goes(arm.body, table.fields));
                }
                &Instruction::Return(result) => reads(&[result]),
                &Instruction::Jump(next) => goes(next, written),
                &Instruction::Reserve(to) => goes(label + 1, to),
                Instruction::Fail(_) => {}
            }
        }
        read.sort_unstable();
        read.dedup();
        let (statics, locals) = read.into_iter().partition(|operand: &Operand| operand.is_static());
        Box::new(Uses { locals, statics, closures })
    }
}

impl Collector {
    pub(super) fn new(image: &Image, statics: usize, pace: Pace) -> Self {
        Collector {
            pace,
            threshold: pace.at_least,
            spare: Vec::new(),
            uses: image.instructions.iter().map(|_| None).collect(),
            round: 0,
            label_rounds: vec![0; image.instructions.len()],
            static_rounds: vec![0; statics],
        }
    }
}

/// One collection.
struct Copier<'a> {
    image: &'a Image,
    from: &'a mut [Word],
    to: &'a mut Vec<Word>,
    round: u64,
    label_rounds: &'a mut [u64],
    /// The labels that have been reached, and whose statics are still to be copied.
    reached: Vec<Label>,
}

impl Copier<'_> {
    #[inline]
    fn reach(&mut self, label: Label) {
        if std::mem::replace(&mut self.label_rounds[label], self.round) != self.round {
            self.reached.push(label);
        }
    }

    /// The word's equal in the new heap. The words inside the copy are left for the scan.
    #[inline]
    fn copy(&mut self, mut word: Word) -> Word {
        while word.is(Kind::Thunk) {
            match self.from[word.address()] {
                state if matches!(state.kind(), Kind::Suspended | Kind::Busy | Kind::Moved) => break,
                value => word = value,
            }
        }
        if word.is(Kind::Function) || word.is(Kind::Suspended) {
            self.reach(self.image.codes[word.detail()].start);
        }
        let size = self.image.size(word, self.from);
        if size == 0 {
            return word;
        }
        let object = &mut self.from[word.address()..][..size];
        if !object[0].is(Kind::Moved) {
            let address = self.to.len();
            object.iter().for_each(|&inner| self.to.push(inner));
            object[0] = Word::new(Kind::Moved, 0, address);
        }
        word.moved_to(object[0].address())
    }
}

impl Machine<'_> {
    /// The words that each half of the heap may have, beside the stack.
    pub(super) fn heap_room(&self) -> usize {
        // A value that waits to be printed has punctuation waiting with it.
        let words = self.stack.len() + 6 * self.unprinted.len();
        let stack = words * size_of::<Word>() + self.frames.len() * size_of::<Frame>();
        let memory =
            usize::try_from(MAX_MEMORY).map_or(self.budget.memory, |most| most.min(self.budget.memory));
        memory.saturating_sub(stack) / (2 * size_of::<Word>())
    }

    pub(super) fn collect(&mut self, at: Registers) -> Result<(), Limit> {
        let work = self.copy_live(at);
        let (live, room, collector) = (self.heap.words.len(), self.heap_room(), &mut self.collector);
        if let Some(profiler) = &mut self.profiler {
            profiler.take_census(self.image, &self.heap);
        }
        // With less room than this, the run would do little else than collect.
        if room <= live + live / 8 {
            return Err(Limit::Memory);
        }
        collector.threshold =
            room.min(live + collector.pace.at_least.max(work / 100 * collector.pace.percent));
        Ok(())
    }

    /// Returns how many words and frames it looked at.
    fn copy_live(&mut self, at: Registers) -> usize {
        let Machine { image, heap, stack, frames, unprinted, collector, .. } = self;
        let Collector { spare, uses, round, label_rounds, static_rounds, .. } = collector;
        *round += 1;
        spare.clear();
        let mut copier = Copier {
            image,
            from: &mut heap.words,
            to: spare,
            round: *round,
            label_rounds,
            reached: Vec::new(),
        };
        for word in stack[..TRUTHS].iter_mut().chain(unprinted) {
            *word = copier.copy(*word);
        }
        static_rounds[..TRUTHS].fill(*round);

        // The slot for a call's result is at the frame's top, and holds nothing yet.
        let mut copy_locals = |copier: &mut Copier, stack: &mut [Word], at: Registers, top: usize| {
            copier.reach(at.next);
            for local in &uses[at.next].get_or_insert_with(|| Uses::from(image, at.next)).locals {
                if local.at(at.base) < top {
                    stack[local.at(at.base)] = copier.copy(stack[local.at(at.base)]);
                }
            }
        };
        copy_locals(&mut copier, stack, at, usize::MAX);
        for frame in frames.iter_mut() {
            if frame.thunk != NO_THUNK {
                frame.thunk = copier.copy(Word::new(Kind::Thunk, 0, frame.thunk as usize)).address() as u32;
            }
            let (base, top) = (frame.base as usize, frame.top as usize);
            match frame.resume {
                HALT | APPLY => stack[base..top].iter_mut().for_each(|word| *word = copier.copy(*word)),
                next => copy_locals(&mut copier, stack, Registers { next: next as Label, base }, top),
            }
        }

        let (mut scanned, mut work) = (0, 4 * frames.len());
        loop {
            while scanned < copier.to.len() {
                copier.to[scanned] = copier.copy(copier.to[scanned]);
                scanned += 1;
            }
            let Some(label) = copier.reached.pop() else { break };
            let Uses { statics, closures, .. } =
                &**uses[label].get_or_insert_with(|| Uses::from(image, label));
            closures.iter().for_each(|&start| copier.reach(start));
            for position in statics.iter().map(|operand| operand.at(0)) {
                if std::mem::replace(&mut static_rounds[position], *round) != *round {
                    stack[position] = copier.copy(stack[position]);
                }
            }
            work += 1 + statics.len();
        }
        std::mem::swap(&mut heap.words, spare);
        work + scanned
    }
}
