#![doc = include_str!("../../docs/fixpoint.md")]

mod bit_set;
mod graph;
mod index;
mod keys;
mod lattice;
mod marks;
mod pessimize;
mod search;
mod set;
mod solver;
mod table;
mod values;

pub use bit_set::BitSet;
pub use lattice::{Dual, Lattice};
pub use set::Set;
pub use solver::{Flaw, Solver};
pub use values::Values;
