//! What is known so far. Each pass asks only what those before it have left at 1.

use crate::budget::{Answer, Limit};
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::ConstructorId;
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

/// What a function needs of one argument, if that was built with a certain constructor.
///
/// The function is strict in the argument itself. So a caller may evaluate that, look at its tag, and
/// then evaluate what is named here.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Inside {
    pub(crate) param: usize,
    pub(crate) id: ConstructorId,
    pub(crate) constructor: String,
    pub(crate) fields: Vec<bool>,
    pub(crate) spine: bool,
    pub(crate) elements: bool,
}

impl Inside {
    /// The parameter's position, from 0.
    pub fn param(&self) -> usize {
        self.param
    }

    /// The constructor's name, or `<2>` for a numbered one.
    pub fn constructor(&self) -> &str {
        &self.constructor
    }

    /// Per field, whether it is needed.
    pub fn fields(&self) -> &[bool] {
        &self.fields
    }

    /// Whether the chain of this constructor through its last field is needed to its end, as by `length`.
    pub fn spine(&self) -> bool {
        self.spine
    }

    /// Whether the other fields are needed all along that chain, as by `sum`.
    pub fn elements(&self) -> bool {
        self.elements
    }
}

/// The verdicts that few functions have.
#[derive(Default)]
pub(crate) struct Details {
    pub(crate) joint: Vec<Vec<usize>>,
    pub(crate) inside: Vec<Inside>,
    pub(crate) joint_limit: Option<Limit>,
    pub(crate) inside_limit: Option<Limit>,
}

pub(crate) struct Verdicts {
    /// For a function, whether a call may return. For a parameter or a `let`, whether the call or the
    /// body may return without it.
    pub(crate) answers: IndexVec<BinderId, Answer>,
    pub(crate) details: HashMap<LiftedId, Details>,
}

impl Verdicts {
    pub(crate) fn new(outline: &Outline) -> Self {
        let answers = index_vec![Answer::exact(true); outline.program.variables.len()];
        Verdicts { answers, details: HashMap::new() }
    }

    /// Marks all that is lazy in a top-level definition as inexact.
    pub(crate) fn give_up(&mut self, outline: &Outline, definition: LiftedId, limit: Limit) {
        for &binder in outline.binders.get(definition) {
            if self.answers[binder].value {
                self.answers[binder].limit = Some(limit);
            }
        }
    }
}
