//! From terms to monotone boolean equations. [`rules`] says how, for every depth.

mod captures;
pub(crate) mod circuit;
mod decode;
pub(crate) mod emit;
mod encode;
pub(crate) mod flat;
mod heap;
pub(crate) mod keys;
pub(crate) mod notes;
mod peek;
mod rules;
pub(crate) mod shapes;
pub(crate) mod specialiser;
pub(crate) mod survey;

pub(crate) use heap::Inspection;
