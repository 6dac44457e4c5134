//! Tests of `rmbf::lazy`, in one binary.

mod builder;
#[cfg(feature = "parser")]
mod cases;
mod hold_up;
mod modules;
mod random;
#[cfg(feature = "parser")]
mod reader;
mod soundness;
