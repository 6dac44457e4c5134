//! Tests of `rmbf::lazy::plan`, by a host and a machine that share no code with the library.
//!
//! Every program here is Core text, which `syntax` reads. `host` gets a plan for it in either way, from the
//! text or through the builder. `machine` follows that plan, and `judge` holds the run against a lazy one.

mod cases;
#[path = "../common/mod.rs"]
mod common;
mod generate;
mod host;
mod huge;
mod judge;
mod loops;
mod machine;
mod plants;
mod random;
mod syntax;
