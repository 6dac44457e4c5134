//! Tests of `rmbf::lazy`, in one binary.

mod agreement;
#[cfg(feature = "parser")]
mod bounded;
mod builder;
#[cfg(feature = "parser")]
mod cases;
#[path = "../common/mod.rs"]
mod common;
mod equations;
mod examples;
mod hold_up;
#[cfg(feature = "parser")]
mod machine;
#[cfg(feature = "parser")]
mod machine_leaks;
#[cfg(feature = "parser")]
mod messages;
mod modules;
#[cfg(feature = "parser")]
mod names;
#[cfg(feature = "parser")]
mod paths;
#[cfg(feature = "parser")]
mod patterns;
mod random;
#[cfg(feature = "parser")]
mod reader;
mod soundness;
#[cfg(feature = "parser")]
mod strains;
