//! Random higher-order programs with data, their translations for rmbf, and a lazy evaluator that shares
//! no code with it.

mod claims;
mod data;
mod generate;
mod lower;
mod naming;
mod print;
mod replay;
mod run;

pub use claims::{Claims, Part, is_exact};
pub use lower::{Lowered, Plant};
pub use run::{Kind, Tally};

use data::Constructor;

/// A binder. Its name is in [`Sample::names`].
pub type Id = usize;

pub type Definition = (Id, Term);

/// Which way into rmbf a sample is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// Only what the builder and Core say alike.
    Shared,
    /// Also untagged data, strict fields, named arguments, hidden definitions and imported equations.
    Builder,
    /// Also numbered constructors, and functions of the prelude.
    Core,
}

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

pub enum Term {
    Var(Id),
    Primitive(Primitive),
    Number(u8),
    /// A function of the fields.
    Constructor(&'static Constructor),
    /// Data whose name rmbf is not told: the builder gets no tag, and Core gets a number.
    Unnamed(&'static Constructor, Vec<Term>),
    Lambda(Vec<Id>, Box<Term>),
    Apply(Box<Term>, Vec<Term>),
    /// An application with a binder for each argument.
    Call(Box<Term>, Vec<Definition>),
    Let {
        recursive: bool,
        bindings: Vec<Definition>,
        body: Box<Term>,
    },
    Case(Box<Term>, Vec<Alternative>),
}

pub struct Alternative {
    test: Test,
    bound: Vec<Id>,
    body: Term,
}

#[derive(Clone, Copy)]
enum Test {
    Named(&'static Constructor),
    Unnamed(&'static Constructor),
    Number(u8),
    Default,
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

/// A call of a top-level definition, to run. The analysis never sees it.
pub struct Trial {
    function: Id,
    args: Vec<Term>,
    /// Whether it is known to return, and so is worth more fuel.
    is_example: bool,
}

pub struct Sample {
    pub seed: u64,
    pub dialect: Dialect,
    /// Per binder. They are few, so that they often hide one another.
    pub names: Vec<String>,
    pub definitions: Vec<Definition>,
    /// How many of the definitions, from the first, use none of the others.
    pub library: usize,
    /// How many of them, from the first, are hidden when the builder gets the whole program.
    hidden: usize,
    trials: Vec<Trial>,
    /// Whether the generator never slipped.
    #[cfg_attr(not(feature = "parser"), expect(dead_code))]
    pub is_well_typed: bool,
}

/// The seeds of a property. `RMBF_SEEDS` asks for another number of them, and `RMBF_FIRST_SEED` for others.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    let number = |name, usual| std::env::var(name).map_or(usual, |it| it.parse().expect("a number"));
    let first = number("RMBF_FIRST_SEED", 0);
    first..first + number("RMBF_SEEDS", usual)
}
