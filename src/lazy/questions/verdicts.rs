//! The verdicts so far. Each pass asks only what those before it have left at 1.

use crate::budget::{Answer, Limit};
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{ConstructorId, Program};
use crate::system::FunctionId;
use index_vec::{IndexVec, index_vec};
use smallvec::{SmallVec, smallvec};
use std::collections::BTreeMap;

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

/// An [`Inside`], with the equations from which it was read.
#[derive(Clone)]
pub(crate) struct InsideVerdict {
    pub(crate) inside: Inside,
    /// The function's equation for one constructor, which gives the fields.
    pub(crate) cell: FunctionId,
    /// The function's equation for a chain, which gives the spine and the elements.
    pub(crate) chain: Option<FunctionId>,
}

impl InsideVerdict {
    pub(crate) fn lazy(param: usize, id: ConstructorId, program: &Program, cell: FunctionId) -> Self {
        let (constructor, fields) =
            (program.constructors[id].name(), vec![false; program.constructors[id].arity]);
        InsideVerdict {
            inside: Inside { param, id, constructor, fields, spine: false, elements: false },
            cell,
            chain: None,
        }
    }
}

/// The verdicts that few functions have.
#[derive(Default)]
pub(crate) struct Details {
    pub(crate) joint: Vec<Vec<usize>>,
    /// The key is the parameter, the constructor's name and its number of fields.
    pub(crate) inside: BTreeMap<(usize, String, usize), InsideVerdict>,
    pub(crate) joint_limit: Option<Limit>,
    pub(crate) inside_limit: Option<Limit>,
}

/// The verdicts on a call that supplies all of a function's parameters, the extra ones too.
pub(crate) struct CallVerdict {
    pub(crate) returns: Answer,
    /// For each parameter, whether the call may return without it.
    pub(crate) params: SmallVec<[Answer; 8]>,
    pub(crate) details: Details,
}

pub(crate) struct Verdicts {
    pub(crate) calls: IndexVec<LiftedId, CallVerdict>,
    /// For a `let`, an argument, or a parameter of a lambda that is applied on the spot: whether the body or
    /// the call may return without it.
    pub(crate) variables: IndexVec<BinderId, Answer>,
    /// The memory that the verdicts on insides take. No other verdicts can outgrow the program.
    pub(super) inside_bytes: usize,
}

impl Verdicts {
    pub(crate) fn new(outline: &Outline) -> Self {
        let lazy = Answer::exact(true);
        let call = |arity| CallVerdict {
            returns: lazy,
            params: smallvec![lazy; arity],
            details: Details::default(),
        };
        Verdicts {
            calls: outline.lifted.iter().map(|lifted| call(lifted.arity)).collect(),
            variables: index_vec![lazy; outline.program.variables.len()],
            inside_bytes: 0,
        }
    }

    /// Marks all that is lazy in a top-level definition as inexact.
    pub(crate) fn give_up(&mut self, outline: &Outline, definition: LiftedId, limit: Limit) {
        let mark = |answer: &mut Answer| answer.limit = answer.limit.or(answer.value.then_some(limit));
        for &binder in outline.binders.get(definition) {
            mark(&mut self.variables[binder]);
            if let Some(function) = outline.lifted_as[binder] {
                mark(&mut self.calls[function].returns);
            }
        }
    }
}
