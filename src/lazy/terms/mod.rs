//! A lazy program: its terms, how they are built, linked and checked, and which of them are functions.
//!
//! `modules` says what a name means among modules, and `link` copies in what a program reaches of them.
//! `aliases` settles the constructor of each pattern. `paths` finds what a name like `g.go.y` stands for.

pub(crate) mod aliases;
pub(crate) mod builder;
#[cfg_attr(not(feature = "parser"), allow(dead_code))]
pub(crate) mod declarations;
mod eta;
pub(crate) mod link;
#[cfg_attr(not(feature = "parser"), allow(dead_code))]
pub(crate) mod literals;
pub(crate) mod modules;
pub(crate) mod outline;
pub(crate) mod paths;
pub(crate) mod program;
pub(crate) mod scope;
pub(crate) mod sites;
#[cfg_attr(not(feature = "parser"), allow(dead_code))]
pub(crate) mod texts;
mod truths;
pub(crate) mod view;
