//! Random higher-order programs, their translation for rmbf, and a lazy evaluator that shares no code
//! with it.

mod generate;
mod lower;
#[cfg(feature = "parser")]
mod print;
mod run;

pub use lower::{Claims, Plant};
pub use run::{Exercised, Mode, Stop, run};

/// A binder. Its name is in [`Sample::names`].
pub type Id = usize;

pub type Definition = (Id, Term);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Primitive {
    Minus,
    And,
    If,
    Seq,
    Abort,
}

impl Primitive {
    fn arity(self) -> usize {
        match self {
            Primitive::Abort => 0,
            Primitive::Minus | Primitive::And | Primitive::Seq => 2,
            Primitive::If => 3,
        }
    }
}

#[derive(Debug)]
pub enum Term {
    Var(Id),
    Primitive(Primitive),
    /// A tag and fields. A number is a tag alone.
    Data(u8, Vec<Term>),
    Lambda(Vec<Id>, Box<Term>),
    Apply(Box<Term>, Vec<Term>),
    Let {
        recursive: bool,
        bindings: Vec<Definition>,
        body: Box<Term>,
    },
    Case(Box<Term>, Vec<(Vec<Id>, Term)>),
}

impl Term {
    /// The parameters of the lambdas that it starts with, and what is under them.
    fn lambdas(&self) -> (Vec<Id>, &Term) {
        let (mut params, mut term) = (Vec::new(), self);
        while let Term::Lambda(more, body) = term {
            params.extend(more);
            term = body;
        }
        (params, term)
    }
}

#[derive(Debug)]
pub struct Sample {
    /// Per binder. They are few, so that they often hide one another.
    pub names: Vec<String>,
    pub definitions: Vec<Definition>,
    /// How many of the definitions, from the first, use none of the others.
    pub library: usize,
    /// Calls of the definitions, to run. The analysis never sees them.
    pub calls: Vec<Term>,
}

/// The seeds of a property. `RMBF_SEEDS` asks for another number of them.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("RMBF_SEEDS").map_or(usual, |count| count.parse().expect("RMBF_SEEDS is a number"))
}
