//! From terms to monotone boolean equations, and why a 0 of those is true.
//!
//! # What a wire means
//!
//! A [*value*](heap::Value) stands for a set of real values. A *stack* is what happens to a result next:
//! it is applied, its tag is tested, one field or all are selected, or its spine or elements are walked. The
//! [`rules`] take a term or a value and a stack, and give a *wire* of a circuit. They keep one invariant:
//!
//! > **If the wire is 0, no real value of that set returns in that stack.**
//!
//! So 1 is always allowed, and so is a larger set. Each rule follows one step of lazy evaluation, and
//! joins the branches that it cannot rule out. A call becomes a call of an equation, whose body is the
//! wire of the callee's code. A run that returns makes finitely many calls, so by induction on those it
//! gives a derivation of 1. Hence where the least fixpoint is 0, no run returns.
//!
//! Four devices keep the equations few. Each keeps the invariant:
//!
//! - **A [context](shapes)** is a call with its wires left blank. They are the equation's parameters, and
//!   [`decode`] rebuilds around them the values that [`encode`] took apart. Nothing is lost or added.
//! - **A cut** replaces a value by a *leaf*: the set of all values if the old one may return, and otherwise
//!   the same set as before, of those that do not. Or it drops a stack's outermost frames: a result that
//!   does not return in the inner ones does not in all of them.
//! - **A [summary](summaries)** is a leaf with the value's wires in a few more stacks. It stands for all
//!   the values that do not return in those that are 0, and the old value is one of them. A bit is read
//!   only in a stack that does all of its work, so the induction needs no run but the real one.
//! - **A [survey](survey)** gives a variable a gate of its own. With a 0 there, the variable stands for a
//!   value that does not return. If a body is then 0, it cannot return without the variable. The survey runs
//!   each body knowing only what is the same whenever that body is run.
//!
//! Where two bounds on one result are known, their meet is a bound too. That is how a summary adds to a
//! shape, and a second pass to the first, with no way for either to spoil the other.
//!
//! The induction needs every cycle of calls to take a step of evaluation. Only the call that replaces
//! arguments by their summaries takes none. It cannot cycle, since it leaves fewer arguments that
//! [`choice`] may pick: a summary is never summarised.
//!
//! Apart from that, which values are cut or summarised is chosen with `flow/`, and no choice can make a 0 false.

mod alternatives;
mod captures;
mod cases;
mod choice;
pub(crate) mod circuit;
pub(crate) mod contexts;
mod crowded;
mod decode;
pub(crate) mod emit;
mod encode;
pub(crate) mod flat;
mod heap;
pub(crate) mod notes;
mod peek;
mod rules;
pub(crate) mod shapes;
pub(crate) mod specialiser;
pub(crate) mod summaries;
pub(crate) mod survey;
mod values;

pub(crate) use heap::Inspection;
