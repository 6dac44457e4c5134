#![doc = include_str!("../../docs/fixpoint.md")]

mod bit_set;
mod check;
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

pub use self::{
    bit_set::BitSet,
    check::Flaw,
    lattice::{Dual, Lattice},
    set::Set,
    solver::Solver,
    values::Values,
};
