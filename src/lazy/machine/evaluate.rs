//! Runs instructions.

use super::code::{Choice, Image, Instruction, Label, Operand, Table};
use super::collect::Collector;
use super::profiler::Profiler;
use super::word::{Heap, Kind, Word};
use crate::budget::{Budget, Limit};
use crate::error::Error;
use crate::lazy::terms::program::Program;
use std::io::{self, Write};
use std::time::Instant;

/// Steps between two looks at the clock and the memory. The output is flushed as often.
const POLL_INTERVAL: u64 = 1 << 17;

/// Why a run ended early.
pub(super) enum Stop {
    Failed(Error),
    Output(io::Error),
}

impl From<io::Error> for Stop {
    fn from(error: io::Error) -> Self {
        Stop::Output(error)
    }
}

impl From<Limit> for Stop {
    #[cold]
    fn from(limit: Limit) -> Self {
        Stop::Failed(Error::at_limit(limit, format!("the run was stopped by {limit}")))
    }
}

#[cold]
pub(super) fn failure(message: impl Into<String>) -> Stop {
    Stop::Failed(Error::new(message))
}

/// The running code: its next instruction, and the position of its first slot on the stack.
#[derive(Clone, Copy)]
pub(super) struct Registers {
    pub(super) next: Label,
    pub(super) base: usize,
}

/// An evaluation that waits for another.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The instruction to go on with, or [`HALT`] or [`APPLY`].
    pub(super) resume: u32,
    pub(super) base: u32,
    /// The position on the stack that gets the value.
    result: u32,
    /// Where its part of the stack ends, and that of the other evaluation starts.
    pub(super) top: u32,
    /// The address of the thunk that also gets the value, or [`NO_THUNK`].
    pub(super) thunk: u32,
    /// The last call that the other evaluation made, by which a failure in the prelude is placed.
    pub(super) call: u32,
}

/// The value goes back to the printer.
pub(super) const HALT: u32 = u32::MAX;
/// The value is a function, and the frame's part of the stack holds arguments for it.
pub(super) const APPLY: u32 = u32::MAX - 1;
pub(super) const NO_THUNK: u32 = u32::MAX;

impl Frame {
    #[inline]
    fn new(resume: u32, base: usize, result: usize, top: usize) -> Self {
        Frame { resume, base: base as u32, result: result as u32, top: top as u32, thunk: NO_THUNK, call: 0 }
    }
}

pub(super) struct Machine<'a> {
    pub(super) program: &'a Program,
    pub(super) image: &'a Image,
    pub(super) out: &'a mut dyn Write,
    pub(super) heap: Heap,
    pub(super) stack: Vec<Word>,
    /// How many words of the stack are statics.
    pub(super) statics: usize,
    pub(super) frames: Vec<Frame>,
    /// The values that are still to be printed.
    pub(super) unprinted: Vec<Word>,
    /// The arguments of the call that is being made.
    pub(super) arguments: Vec<Word>,
    pub(super) collector: Collector,
    pub(super) profiler: Option<Profiler>,
    pub(super) budget: Budget,
    pub(super) deadline: Option<Instant>,
    pub(super) steps: u64,
    /// The step at which the limits are next looked at.
    pub(super) next_poll: u64,
    /// The instruction at which the run stopped.
    pub(super) stopped_at: Label,
}

impl Machine<'_> {
    /// Binds the top-level definitions, and evaluates the call that was asked for.
    pub(super) fn start(&mut self) -> Result<Word, Stop> {
        self.stack.resize(self.statics + self.image.codes[0].slots + 1, Word::ZERO);
        self.run_from(self.image.codes[0].start)
    }

    /// Evaluates a word, once the run has started.
    pub(super) fn force(&mut self, word: Word) -> Result<Word, Stop> {
        self.stack[self.statics] = word;
        self.pause(Registers { next: 0, base: self.statics })?;
        self.run_from(0)
    }

    fn run_from(&mut self, next: Label) -> Result<Word, Stop> {
        self.frames.push(Frame::new(HALT, self.statics, self.statics, self.statics));
        let mut at = Registers { next, base: self.statics };
        let outcome = self.execute(&mut at);
        self.stopped_at = at.next;
        outcome
    }

    #[inline(always)]
    fn execute(&mut self, at: &mut Registers) -> Result<Word, Stop> {
        let image = self.image;
        loop {
            self.steps += 1;
            let base = at.base;
            let (to, value) = match image.instructions[at.next] {
                Instruction::Force(operand) => {
                    if self.value(operand, at)?.is_some() {
                        at.next += 1;
                    }
                    continue;
                }
                Instruction::Move { to, from } => (to, self.stack[from.at(base)]),
                Instruction::Operate { to, operator, left, right } => {
                    let Some(left) = self.value(left, at)? else { continue };
                    let Some(right) = self.value(right, at)? else { continue };
                    (to, self.operate(operator, left, right)?)
                }
                Instruction::Construct { to, constructor, ref fields } => {
                    let fields = fields.iter().map(|field| self.stack[field.at(base)]);
                    (to, self.heap.allocate(Kind::Data, constructor, fields))
                }
                Instruction::Close { to, code } => {
                    at.next = image.codes[code].end - 1;
                    (to, self.close(code, base))
                }
                Instruction::Call { to, function, ref arguments } => {
                    let Some(function) = self.value(function, at)? else { continue };
                    self.arguments.clear();
                    self.arguments.extend(arguments.iter().map(|argument| self.stack[argument.at(base)]));
                    if let Some(to) = to {
                        let result = base + to as usize;
                        self.frames.push(Frame::new(at.next as u32 + 1, base, result, result));
                    }
                    self.frame().call = at.next as u32;
                    if let Some(partial) = self.apply(function, at)?
                        && let Some(value) = self.give_back(partial, at)?
                    {
                        return Ok(value);
                    }
                    continue;
                }
                Instruction::Return(operand) => {
                    let word = self.heap.follow(self.stack[operand.at(base)]);
                    if word.is(Kind::Thunk) {
                        self.enter(word, at)?;
                    } else if let Some(value) = self.give_back(word, at)? {
                        return Ok(value);
                    }
                    continue;
                }
                Instruction::Case { scrutinee, ref table } => {
                    if let Some(value) = self.value(scrutinee, at)? {
                        at.next = self.select(table, value, base)?;
                    }
                    continue;
                }
                Instruction::Jump(label) => {
                    at.next = label;
                    continue;
                }
                Instruction::Reserve(to) => (to, self.heap.allocate(Kind::Thunk, 0, [Word::BLACK_HOLE])),
                Instruction::Tie { variable, value } => {
                    let value = self.stack[value.at(base)];
                    let hole = std::mem::replace(&mut self.stack[variable.at(base)], value);
                    self.heap.words[hole.address()] = value;
                    at.next += 1;
                    continue;
                }
                Instruction::Check { variable, is_promised, is_evaluated } => {
                    if is_promised && self.heap.follow(self.stack[variable.at(base)]).is(Kind::Thunk) {
                        return Err(failure("the plan promised a value here, but this is a thunk"));
                    }
                    if is_evaluated && let Some(profiler) = &mut self.profiler {
                        profiler.count_check(is_promised);
                    }
                    (self.steps, at.next) = (self.steps - 1, at.next + 1);
                    continue;
                }
                Instruction::Fail(ref message) => return Err(failure(message)),
            };
            self.stack[base + to as usize] = value;
            at.next += 1;
        }
    }

    #[inline(always)]
    fn frame(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("the frame that halts is the last to go")
    }

    /// An operand's value. If it has none yet, its thunk is entered, and the instruction waits for it.
    #[inline(always)]
    fn value(&mut self, operand: Operand, at: &mut Registers) -> Result<Option<Word>, Stop> {
        let position = operand.at(at.base);
        let mut word = self.stack[position];
        if word.is(Kind::Thunk) {
            word = self.heap.follow(word);
            if word.is(Kind::Thunk) {
                let top = at.base + self.image.notes[at.next].slots as usize;
                self.frames.push(Frame::new(at.next as u32, at.base, position, top));
                self.enter(word, at)?;
                return Ok(None);
            }
            self.stack[position] = word;
        }
        Ok(Some(word))
    }

    #[inline(always)]
    fn close(&mut self, code: usize, base: usize) -> Word {
        let (start, body) = (self.heap.words.len(), &self.image.codes[code]);
        let mut closure = Word::new(Kind::Function, code, start);
        if body.arity == 0 {
            let time = self.profiler.as_mut().map_or(0, |profiler| profiler.count_thunk(code));
            closure = self.heap.allocate(Kind::Thunk, 0, [Word::new(Kind::Suspended, code, time as usize)]);
        }
        self.heap.words.extend(body.free_variables.iter().map(|variable| self.stack[variable.at(base)]));
        closure
    }

    /// Evaluates a thunk for the last frame. If that frame already has a thunk to update, this one becomes an
    /// alias of it, so a thunk that is the result of another takes no stack.
    #[inline(always)]
    fn enter(&mut self, thunk: Word, at: &mut Registers) -> Result<(), Stop> {
        let (address, state) = (thunk.address(), self.heap.words[thunk.address()]);
        if !state.is(Kind::Suspended) {
            return Err(failure(match state {
                Word::DROPPED => "the plan dropped a value that is needed here",
                _ => "a value needs itself",
            }));
        }
        if let Some(profiler) = &mut self.profiler {
            profiler.enter(state, &self.frames);
        }
        let frame = self.frame();
        let state_now = if frame.thunk == NO_THUNK {
            frame.thunk = address as u32;
            Word::BLACK_HOLE
        } else {
            Word::new(Kind::Thunk, 0, frame.thunk as usize)
        };
        self.heap.words[address] = state_now;
        self.jump(state.detail(), address + 1, at)
    }

    /// Starts on a closure's code, above the last frame. A function takes the first of the arguments.
    #[inline(always)]
    fn jump(&mut self, code: usize, free_variables: usize, at: &mut Registers) -> Result<(), Stop> {
        let (code, top) = (&self.image.codes[code], self.frame().top as usize);
        let base = top + code.free_variables.len();
        if base + code.slots > self.stack.len() {
            self.grow_stack(base + code.slots);
        }
        for (position, slot) in self.stack[top..base].iter_mut().rev().enumerate() {
            *slot = self.heap.words[free_variables + position];
        }
        for position in 0..code.arity {
            self.stack[base + position] = self.arguments[position];
        }
        *at = Registers { next: code.start, base };
        if let Some(profiler) = &mut self.profiler {
            profiler.note_stack(self.frames.len());
        }
        self.pause(*at)
    }

    #[cold]
    fn grow_stack(&mut self, words: usize) {
        self.stack.resize(words + 1024, Word::ZERO);
    }

    /// Calls a function on the arguments, for the last frame. With too few, it returns what is left of the function.
    #[inline(always)]
    fn apply(&mut self, mut function: Word, at: &mut Registers) -> Result<Option<Word>, Stop> {
        if function.is(Kind::Partial) {
            let held = self.heap.object(function, function.detail());
            self.arguments.extend_from_slice(&held[1..]);
            self.arguments.rotate_right(held.len() - 1);
            function = held[0];
        } else if !function.is(Kind::Function) {
            return Err(failure(format!("{} is called as if it were a function", self.describe(function))));
        }
        let (arity, given) = (self.image.codes[function.detail()].arity, self.arguments.len());
        if given < arity {
            let held = std::iter::once(function).chain(self.arguments.iter().copied());
            return Ok(Some(self.heap.allocate(Kind::Partial, 1 + given, held)));
        }
        if given > arity {
            let base = self.frame().top as usize;
            let top = base + given - arity;
            if top > self.stack.len() {
                self.grow_stack(top);
            }
            self.stack[base..top].copy_from_slice(&self.arguments[arity..]);
            self.frames.push(Frame::new(APPLY, base, base, top));
        }
        self.jump(function.detail(), function.address(), at)?;
        Ok(None)
    }

    /// Gives a value to the last frame. It is returned if it is the value that the printer waits for.
    #[inline(always)]
    fn give_back(&mut self, mut value: Word, at: &mut Registers) -> Result<Option<Word>, Stop> {
        while let Some(frame) = self.frames.pop() {
            if frame.thunk != NO_THUNK {
                self.heap.words[frame.thunk as usize] = value;
            }
            match frame.resume {
                HALT => break,
                APPLY => {
                    self.arguments.clear();
                    self.arguments.extend_from_slice(&self.stack[frame.base as usize..frame.top as usize]);
                    at.next = self.frame().call as Label;
                    let Some(partial) = self.apply(value, at)? else { return Ok(None) };
                    value = partial;
                }
                next => {
                    self.stack[frame.result as usize] = value;
                    *at = Registers { next: next as Label, base: frame.base as usize };
                    return Ok(None);
                }
            }
        }
        Ok(Some(value))
    }

    /// Chooses an alternative, and puts the fields in their slots.
    #[inline(always)]
    fn select(&mut self, table: &Table, value: Word, base: usize) -> Result<Label, Stop> {
        if !value.is(Kind::Data) {
            return Ok(self.first_match(table, value)?.body as Label);
        }
        let known = &table.choices[value.detail() & (table.choices.len() - 1)];
        let Choice { fields, body, .. } = match known.get() {
            Some(choice) if choice.constructor as usize == value.detail() => choice,
            _ => self.first_match(table, value).inspect(|&choice| known.set(Some(choice)))?,
        };
        for field in 0..fields as usize {
            self.stack[base + table.fields as usize + field] = self.heap.words[value.address() + field];
        }
        Ok(body as Label)
    }

    /// The one place where the collector may run, and a limit may stop the run. Every loop passes through it.
    #[inline(always)]
    fn pause(&mut self, at: Registers) -> Result<(), Stop> {
        if self.steps >= self.next_poll || self.heap.words.len() > self.collector.threshold {
            self.poll(at)?;
        }
        Ok(())
    }

    #[cold]
    fn poll(&mut self, at: Registers) -> Result<(), Stop> {
        if self.heap.words.len() > self.collector.threshold.min(self.heap_room()) {
            self.collect(at)?;
        }
        if self.steps >= self.next_poll {
            let most = self.budget.steps.unwrap_or(u64::MAX);
            if self.steps > most {
                return Err(Limit::Steps.into());
            }
            if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
                return Err(Limit::Time.into());
            }
            self.next_poll = most.min(self.steps + POLL_INTERVAL);
            self.out.flush()?;
        }
        Ok(())
    }
}
