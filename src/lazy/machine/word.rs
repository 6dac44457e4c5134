//! The machine's words, and the heap that they point into.
//!
//! A word says what it is, so the collector needs no layouts. If its lowest bit is set, the other 63 are an
//! integer. Any other word has three parts:
//!
//! ```text
//! | address: 32 bits | detail: 28 bits | kind: 4 bits |
//! ```
//!
//! The constructor or the code is in the pointer. So a list's cell takes two words, and a constructor with no
//! fields or a function with no free variables takes none.

use crate::lazy::terms::literals::Number;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Word(u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Integer = 1,
    /// Points to a state, and then the free variables. The state is [`Suspended`](Kind::Suspended),
    /// [`Busy`](Kind::Busy), or the word that the thunk has become.
    Thunk = 0,
    /// Points to the fields. The detail is the constructor.
    Data = 2,
    /// Points to the free variables. The detail is the code.
    Function = 4,
    /// Points to a function and too few arguments. The detail is how many words those are.
    Partial = 6,
    /// Points to the two halves of a wide integer or, if the detail is 1, of a float.
    Boxed = 8,
    /// The state of a thunk that has not been entered. The detail is its code. In place of an address it has
    /// the time at which the thunk was made, if the run is profiled.
    Suspended = 10,
    /// The state of a thunk that has no value yet and cannot be entered. It keeps nothing alive.
    Busy = 12,
    /// What the collector leaves in the first word of an object, with the new address.
    Moved = 14,
}

impl Word {
    pub(super) const ZERO: Word = Word(1);
    /// The state of a thunk that is being evaluated, or that a `letrec` has yet to fill in.
    pub(super) const BLACK_HOLE: Word = Word::new(Kind::Busy, 0, 0);
    /// The state of the thunk that stands for every value that a plan drops.
    pub(super) const DROPPED: Word = Word::new(Kind::Busy, 1, 0);

    #[inline]
    pub(super) const fn new(kind: Kind, detail: usize, address: usize) -> Word {
        Word((address as u64) << 32 | (detail as u64) << 4 | kind as u64)
    }

    /// `None` if the integer needs all 64 bits.
    #[inline]
    pub(super) fn small(integer: i64) -> Option<Word> {
        Some(Word(integer.checked_mul(2)? as u64 | 1))
    }

    #[inline]
    pub(super) fn as_small(self) -> Option<i64> {
        (self.0 & 1 == 1).then_some(self.0 as i64 >> 1)
    }

    /// Not for [`Kind::Integer`].
    #[inline]
    pub(super) fn is(self, kind: Kind) -> bool {
        self.0 & 15 == kind as u64
    }

    #[inline]
    pub(super) fn kind(self) -> Kind {
        match self.0 & 15 {
            0 => Kind::Thunk,
            2 => Kind::Data,
            4 => Kind::Function,
            6 => Kind::Partial,
            8 => Kind::Boxed,
            10 => Kind::Suspended,
            12 => Kind::Busy,
            14 => Kind::Moved,
            _ => Kind::Integer,
        }
    }

    #[inline]
    pub(super) fn detail(self) -> usize {
        (self.0 as u32 >> 4) as usize
    }

    #[inline]
    pub(super) fn address(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub(super) fn moved_to(self, address: usize) -> Word {
        Word((address as u64) << 32 | u64::from(self.0 as u32))
    }
}

#[derive(Default)]
pub(super) struct Heap {
    pub(super) words: Vec<Word>,
}

impl Heap {
    #[inline]
    pub(super) fn allocate(
        &mut self,
        kind: Kind,
        detail: usize,
        words: impl IntoIterator<Item = Word>,
    ) -> Word {
        let pointer = Word::new(kind, detail, self.words.len());
        self.words.extend(words);
        pointer
    }

    #[inline]
    pub(super) fn object(&self, pointer: Word, size: usize) -> &[Word] {
        if size == 0 { &[] } else { &self.words[pointer.address()..][..size] }
    }

    /// Looks through the thunks that have become something else.
    #[inline]
    pub(super) fn follow(&self, mut word: Word) -> Word {
        while word.is(Kind::Thunk) {
            let state = self.words[word.address()];
            if state.is(Kind::Suspended) || state.is(Kind::Busy) {
                break;
            }
            word = state;
        }
        word
    }

    pub(super) fn allocate_number(&mut self, number: Number) -> Word {
        let (detail, bits) = match number {
            Number::Integer(integer) => match Word::small(integer) {
                Some(word) => return word,
                None => (0, integer as u64),
            },
            Number::Float(float) => (1, float.to_bits()),
        };
        self.allocate(Kind::Boxed, detail, [bits >> 32, bits & 0xffff_ffff].map(|half| Word(half << 1 | 1)))
    }

    #[inline]
    pub(super) fn number(&self, value: Word) -> Option<Number> {
        if !value.is(Kind::Boxed) {
            return value.as_small().map(Number::Integer);
        }
        let halves = self.object(value, 2);
        let bits = (halves[0].0 >> 1) << 32 | halves[1].0 >> 1;
        Some(if value.detail() == 0 {
            Number::Integer(bits as i64)
        } else {
            Number::Float(f64::from_bits(bits))
        })
    }
}
