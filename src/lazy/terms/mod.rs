//! A lazy program: its terms, how they are built, linked and checked, and which of them are functions.

pub(crate) mod aliases;
pub(crate) mod builder;
pub(crate) mod declarations;
mod eta;
pub(crate) mod link;
pub(crate) mod literals;
pub(crate) mod modules;
pub(crate) mod outline;
pub(crate) mod paths;
pub(crate) mod program;
pub(crate) mod scope;
pub(crate) mod sites;
pub(crate) mod texts;
mod truths;
pub(crate) mod view;
