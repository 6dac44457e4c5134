//! Strictness analysis for lazy languages, by least fixpoints of recursive monotone boolean functions.
//!
//! 0 (`false`) means "certainly does not return" and 1 (`true`) means "may return". **A 0 is always
//! true:** past its [`Budget`] a solver answers 1, and the [`Answer`] says that it is inexact.
//!
//! | You have | Start at |
//! |---|---|
//! | A lazy program's syntax tree | [`lazy`] |
//! | Boolean equations | [`System`] or [`SystemBuilder`], then [`Solver`] |
//! | Equations over another lattice | [`fixpoint`] |
//!
//! ```
//! # #[cfg(feature = "parser")] {
//! // fact n acc = if n == 0 then acc else fact (n - 1) (n * acc)
//! let system: rmbf::System = "fact(n, acc) = n & (acc | fact(n, n & acc))".parse()?;
//! let strictness = rmbf::Solver::new(&system).strictness(system.function("fact")?)?;
//! assert!(strictness.value().params().eq([true, true]));
//! # }
//! # Ok::<(), rmbf::Error>(())
//! ```
//!
//! The library never panics on input, prints, or recurses natively on the depth of its input. With
//! `default-features = false` it builds neither the command line nor the readers for text, which the
//! `parser` feature adds. The features `simd` and `threads` speed up wide tables.

#![warn(unreachable_pub)]

#[cfg(not(target_pointer_width = "64"))]
compile_error!("rmbf supports only 64-bit targets");

mod bits;
mod budget;
mod error;
pub mod fixpoint;
mod handle;
pub mod lazy;
mod meter;
mod solver;
#[cfg(feature = "parser")]
mod syntax;
mod system;

pub use budget::{Answer, Budget, Limit};
pub use error::{Diagnostic, Error, ErrorKind, Result};
pub use solver::{
    Algorithm, Call, Claim, Counts, Event, Explanation, Form, Formula, Proof, Solver, Strictness,
};
#[cfg(feature = "parser")]
pub use syntax::{MAX_INPUT, SystemReader, decode};
pub use system::{Expr, Function, Role, System, SystemBuilder, quote};

/// Runs the Rust blocks of the manual.
#[cfg(all(doctest, feature = "parser"))]
#[doc = include_str!("../docs/embedding.md")]
#[doc = include_str!("../docs/equations.md")]
#[doc = include_str!("../docs/fixpoint.md")]
struct Manual;
