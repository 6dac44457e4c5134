//! Tests of `rmbf::fixpoint`, in one binary.

mod boolean;
#[path = "../common/mod.rs"]
mod common;
mod lattices;
mod random;
mod shapes;
