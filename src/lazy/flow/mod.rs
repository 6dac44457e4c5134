//! What the specialiser knows of a program before it starts. Depth 0 needs none of it.

pub(crate) mod free;
pub(crate) mod uses;
pub(crate) mod yields;
