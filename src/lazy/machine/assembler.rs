//! Lays out instructions, and keeps track of where each variable is.
//!
//! A closure's code stands inside the code that makes it. Its free variables are found as they are used, so a
//! closure holds no more than it needs.

use super::code::{BUILT_IN, Code, Image, Instruction, Label, Note, Operand, Site, Slot, TRUTHS};
use super::word::{Heap, Kind, Word};
use crate::handle::BinderId;
use crate::lazy::terms::literals::Number;
use crate::lazy::terms::program::{Constructor, ConstructorId, Program, Tag, TermId};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

/// Where a term's value goes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Goal {
    Return,
    Slot(Slot),
}

pub(super) struct Assembler {
    pub(super) image: Image,
    pub(super) statics: Vec<Word>,
    pub(super) heap: Heap,
    /// The term that the next instructions are for.
    pub(super) term: Option<TermId>,
    /// How many slots are in use.
    pub(super) slots: Slot,
    /// The code that is being written is the last, and those around it come before.
    open: Vec<OpenCode>,
    homes: IndexVec<BinderId, Home>,
    bare_constructors: HashMap<ConstructorId, Operand>,
}

struct OpenCode {
    code: usize,
    /// The slots in use in the code around it.
    outer_slots: Slot,
    free_variables: Vec<BinderId>,
    operands: HashMap<BinderId, Operand>,
}

/// Where a local variable is, in the code that binds it.
#[derive(Clone, Copy)]
struct Home {
    code: usize,
    operand: Operand,
}

impl Assembler {
    /// Starts on the code that starts the run.
    pub(super) fn new(program: &Program) -> Self {
        let mut constructors = program.constructors.raw.clone();
        let statics = (0..TRUTHS).map(|truth| Word::new(Kind::Data, constructors.len() + truth, 0)).collect();
        for (name, arity) in BUILT_IN {
            constructors.push(Constructor {
                tag: Tag::Named(name.into()),
                spelling: None,
                arity,
                strict: vec![],
            });
        }
        let mut assembler = Assembler {
            image: Image { instructions: Vec::new(), notes: Vec::new(), codes: Vec::new(), constructors },
            statics,
            heap: Heap::default(),
            term: None,
            slots: 0,
            open: Vec::new(),
            bare_constructors: HashMap::new(),
            homes: index_vec![Home { code: 0, operand: Operand::of_slot(0) }; program.variables.len()],
        };
        // This takes the place of the instruction that would make its closure.
        assembler.open(0, None);
        assembler.image.instructions[0] = Instruction::Return(Operand::of_slot(0));
        assembler
    }

    pub(super) fn here(&self) -> Label {
        self.image.instructions.len()
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.image.instructions.push(instruction);
        self.image.notes.push(Note { term: self.term, slots: self.slots });
    }

    /// Says that just so many slots are in use.
    pub(super) fn set_slots(&mut self, slots: Slot) {
        self.slots = slots;
        let current = self.current();
        let most = &mut self.image.codes[current].slots;
        *most = (slots as usize).max(*most);
    }

    pub(super) fn add_static(&mut self, word: Word) -> Operand {
        self.statics.push(word);
        Operand::of_static(self.statics.len() - 1)
    }

    /// A static that is a thunk in this state.
    pub(super) fn add_static_thunk(&mut self, state: Word) -> Operand {
        let thunk = self.heap.allocate(Kind::Thunk, 0, [state]);
        self.add_static(thunk)
    }

    /// A static function with no free variables, whose code `write` emits.
    pub(super) fn add_static_function(&mut self, arity: usize, write: impl FnOnce(&mut Self)) -> Operand {
        let (start, slots, code) = (self.here(), self.slots, self.image.codes.len());
        self.open(arity, None);
        write(self);
        self.close();
        // No closure is made of it.
        self.image.instructions[start] = Instruction::Jump(self.here());
        self.set_slots(slots);
        self.add_static(Word::new(Kind::Function, code, 0))
    }

    /// Emits an instruction that writes a value to a slot.
    pub(super) fn produce(&mut self, goal: Goal, instruction: impl FnOnce(Slot) -> Instruction) {
        let to = if let Goal::Slot(slot) = goal { slot } else { self.slots };
        self.emit(instruction(to));
        self.set_slots(to + 1);
        if goal == Goal::Return {
            self.emit(Instruction::Return(Operand::of_slot(to)));
        }
    }

    pub(super) fn deliver(&mut self, from: Operand, goal: Goal) {
        match goal {
            Goal::Return => self.emit(Instruction::Return(from)),
            Goal::Slot(_) => self.produce(goal, |to| Instruction::Move { to, from }),
        }
    }

    pub(super) fn construct(&mut self, constructor: ConstructorId, fields: Box<[Operand]>, goal: Goal) {
        for field in self.image.constructors[constructor.index()].strict.clone() {
            self.emit(Instruction::Force(fields[field]));
        }
        self.produce(goal, |to| Instruction::Construct { to, constructor: constructor.index(), fields });
    }

    pub(super) fn number(&mut self, number: Number) -> Operand {
        let word = self.heap.allocate_number(number);
        self.add_static(word)
    }

    /// A constructor as a value or, if it has fields, as a function.
    pub(super) fn bare_constructor(&mut self, constructor: ConstructorId) -> Operand {
        if let Some(&operand) = self.bare_constructors.get(&constructor) {
            return operand;
        }
        let operand = match self.image.constructors[constructor.index()].arity {
            0 => self.add_static(Word::new(Kind::Data, constructor.index(), 0)),
            arity => self.add_static_function(arity, |out| {
                out.construct(constructor, (0..arity as Slot).map(Operand::of_slot).collect(), Goal::Return);
            }),
        };
        self.bare_constructors.insert(constructor, operand);
        operand
    }

    fn current(&self) -> usize {
        self.open.last().map_or(0, |open| open.code)
    }

    pub(super) fn bind(&mut self, variable: BinderId, operand: Operand) {
        self.homes[variable] = Home { code: self.current(), operand };
    }

    /// Where the code that is being written finds a local variable.
    pub(super) fn find(&mut self, variable: BinderId) -> Operand {
        let home = self.homes[variable];
        match self.open.last_mut() {
            Some(open) if open.code != home.code && !home.operand.is_static() => {
                *open.operands.entry(variable).or_insert_with(|| {
                    open.free_variables.push(variable);
                    Operand::of_free_variable(open.free_variables.len() - 1)
                })
            }
            _ => home.operand,
        }
    }

    /// Starts on the code of a closure, which goes in the next free slot.
    pub(super) fn open(&mut self, arity: usize, site: Option<Site>) {
        let (code, outer_slots) = (self.image.codes.len(), self.slots);
        self.emit(Instruction::Close { to: outer_slots, code });
        let start = self.here();
        self.image.codes.push(Code { start, end: start, arity, free_variables: [].into(), slots: 0, site });
        self.open.push(OpenCode { code, outer_slots, free_variables: Vec::new(), operands: HashMap::new() });
        self.set_slots(arity as Slot);
    }

    /// Goes back to the code around the closure.
    pub(super) fn close(&mut self) {
        let Some(OpenCode { code, outer_slots, free_variables, .. }) = self.open.pop() else { return };
        self.image.codes[code].free_variables = free_variables.into_iter().map(|it| self.find(it)).collect();
        self.image.codes[code].end = self.here();
        self.set_slots(outer_slots + 1);
    }
}
