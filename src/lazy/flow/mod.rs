//! Facts about how values flow through a program, found without solving any equation.
//!
//! Each fact that needs a fixpoint is a set of rules for the [`propagator`].
//!
//! | An error in | Could make |
//! |---|---|
//! | [`free`] | A strict verdict false |
//! | [`known`], [`calls`], [`evaluated`], [`unused`] | A plan wrong, or a value that is needed "unused" |
//! | [`positions`], [`tails`] | A loop take stack |
//! | Any other part | The analysis weaker or slower |

pub(crate) mod calls;
pub(crate) mod constructors;
pub(crate) mod evaluated;
pub(crate) mod free;
pub(crate) mod graph;
pub(crate) mod known;
mod methods;
mod positions;
pub(crate) mod propagator;
pub(crate) mod relevance;
pub(crate) mod structure;
pub(crate) mod summary_kinds;
pub(crate) mod tails;
pub(crate) mod unused;
