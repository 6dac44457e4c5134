//! A compiled program.
//!
//! The stack starts with the *statics*: the constants and the top-level definitions. Above those, each running
//! function or thunk has its free variables, and then its *slots*: the arguments and the local values.
//!
//! Two rules hold of all code, and let the collector work out [what is live](super::collect).
//! Control only goes forward, and an instruction that writes a slot ends the life of every slot above it.

use super::word::{Kind, Word};
use crate::handle::BinderId;
use crate::lazy::terms::literals::{Number, Operator};
use crate::lazy::terms::program::{CONS, Constructor, NIL, TermId};
use std::cell::Cell;

/// A position in [`Image::instructions`].
pub(super) type Label = usize;

/// A position on the stack, counted from the first slot of the running code.
pub(super) type Slot = u32;

/// A static, a slot or a free variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Operand {
    /// All ones if the offset is from the first slot, and 0 if it is from the bottom of the stack.
    base_mask: i32,
    offset: i32,
}

impl Operand {
    pub(super) fn of_static(position: usize) -> Self {
        Operand { base_mask: 0, offset: position as i32 }
    }

    pub(super) fn of_slot(slot: Slot) -> Self {
        Operand { base_mask: -1, offset: slot as i32 }
    }

    /// Free variables count down from the first slot, so code can be compiled before their number is known.
    pub(super) fn of_free_variable(position: usize) -> Self {
        Operand { base_mask: -1, offset: -1 - position as i32 }
    }

    pub(super) fn is_static(self) -> bool {
        self.base_mask == 0
    }

    pub(super) fn is_below(self, slot: Slot) -> bool {
        self.is_static() || i64::from(self.offset) < i64::from(slot)
    }

    /// Its position on the stack, for code whose first slot is at `base`.
    #[inline]
    pub(super) fn at(self, base: usize) -> usize {
        (base & self.base_mask as usize).wrapping_add(self.offset as usize)
    }
}

/// One that needs a value and finds a thunk enters the thunk, and is run again when that has returned.
pub(super) enum Instruction {
    Force(Operand),
    Move {
        to: Slot,
        from: Operand,
    },
    /// A negation has its one operand on both sides.
    Operate {
        to: Slot,
        operator: Operator,
        left: Operand,
        right: Operand,
    },
    Construct {
        to: Slot,
        constructor: usize,
        fields: Box<[Operand]>,
    },
    /// Makes a function or a thunk. Its code comes next, and is skipped.
    Close {
        to: Slot,
        code: usize,
    },
    /// Without a slot for the result, it is a tail call.
    Call {
        to: Option<Slot>,
        function: Operand,
        arguments: Box<[Operand]>,
    },
    Return(Operand),
    Case {
        scrutinee: Operand,
        table: Table,
    },
    Jump(Label),
    /// Makes a black hole, which stands for a variable of a `letrec` until that is tied to its value.
    Reserve(Slot),
    Tie {
        variable: Operand,
        value: Operand,
    },
    /// Counts a use of a variable for the profile, and holds a plan to its promise. It is not a step.
    Check {
        variable: Operand,
        is_promised: bool,
        is_evaluated: bool,
    },
    Fail(String),
}

/// The alternatives of a `case`.
pub(super) struct Table {
    pub(super) arms: Box<[Arm]>,
    /// The first of the slots that get the fields.
    pub(super) fields: Slot,
    /// By the low bits of a constructor, which differ within a declaration. It is filled in as values come.
    pub(super) choices: Box<[Cell<Option<Choice>>]>,
}

pub(super) struct Arm {
    pub(super) pattern: Pattern,
    pub(super) body: Label,
}

#[derive(Clone, Copy)]
pub(super) enum Pattern {
    Any,
    Number(Number),
    Truth(bool),
    /// A loose one also matches a constructor of another name, if that has the same number and arity.
    Constructor {
        constructor: usize,
        is_loose: bool,
    },
    /// A name that does not lead to a constructor.
    Unknown,
}

/// Where a constructor goes, and how many of its fields are bound there.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    pub(super) constructor: u32,
    pub(super) fields: u32,
    pub(super) body: u32,
}

/// The body of a function or, if it has no parameters, of a thunk.
pub(super) struct Code {
    pub(super) start: Label,
    pub(super) end: Label,
    pub(super) arity: usize,
    /// Where the code around it has them.
    pub(super) free_variables: Box<[Operand]>,
    pub(super) slots: usize,
    /// `None` for a function, and for a thunk that stands for nothing in the program.
    pub(super) site: Option<Site>,
}

/// An argument, a field or a right-hand side.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Site {
    pub(super) term: TermId,
    /// The variable that it is bound to, or the binder that stands for it as an argument.
    pub(super) binder: Option<BinderId>,
}

/// What is seldom needed of an instruction.
#[derive(Clone, Copy)]
pub(super) struct Note {
    pub(super) term: Option<TermId>,
    /// How many slots are in use when it starts.
    pub(super) slots: Slot,
}

pub(super) struct Image {
    /// The first returns the value of slot 0. The code that starts the run follows it.
    pub(super) instructions: Vec<Instruction>,
    pub(super) notes: Vec<Note>,
    /// The first binds the top-level definitions, and then makes the call that was asked for.
    pub(super) codes: Vec<Code>,
    /// The program's own, and then the [`BUILT_IN`] ones.
    pub(super) constructors: Vec<Constructor>,
}

/// The prelude's constructors that a run may need though the program does not name them, with their arities.
pub(super) const BUILT_IN: [(&str, usize); 4] = [("False", 0), ("True", 0), (NIL, 0), (CONS, 2)];

/// The first two statics are what a comparison gives: false, and true.
pub(super) const TRUTHS: usize = 2;

impl Image {
    /// How many words a word points to.
    #[inline]
    pub(super) fn size(&self, word: Word, heap: &[Word]) -> usize {
        match word.kind() {
            Kind::Thunk => match heap[word.address()] {
                state if state.is(Kind::Suspended) => 1 + self.codes[state.detail()].free_variables.len(),
                _ => 1,
            },
            Kind::Data => self.constructors[word.detail()].arity,
            Kind::Function => self.codes[word.detail()].free_variables.len(),
            Kind::Partial => word.detail(),
            Kind::Boxed => 2,
            Kind::Integer | Kind::Suspended | Kind::Busy | Kind::Moved => 0,
        }
    }
}
