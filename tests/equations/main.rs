//! The equation language and its evaluators, through the library.

mod agreement;
mod auto_traits;
mod budgets;
mod builder;
mod cases;
#[path = "../common/mod.rs"]
mod common;
mod families;
mod hold_up;
mod reading;
mod work;

use common::ALGORITHMS;
