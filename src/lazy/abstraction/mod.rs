//! From terms to monotone boolean equations, and why a 0 of those is true.
//!
//! # What a wire means
//!
//! A [*value*](heap::Value) stands for a set of real values. A *stack* is what happens to a result next: it
//! is applied, its tag is tested, one field or all are selected, or its spine or elements are walked. The
//! [`rules`] take a term or a value and a stack, and give a *wire* of a circuit. They keep one invariant:
//!
//! > **If the wire is 0, no real value of that set returns under that stack.**
//!
//! So 1 is always allowed, and so is a larger set. Each rule follows one step of lazy evaluation, and
//! joins the branches that it cannot rule out. A call becomes a call of an equation, whose body is the
//! wire of the callee's code. A run that returns makes finitely many calls, so by induction on those it
//! gives a derivation of 1. Hence where the least fixpoint is 0, no run returns.
//!
//! Four devices keep the equations few. Each keeps the invariant:
//!
//! - **A [calling context](shapes)** is a call with its wires left blank. The blanks are the equation's
//!   parameters, and [`decode`] rebuilds around them the values that [`encode`] took apart. Nothing is lost
//!   or added.
//! - **Widening** replaces a value by a *leaf*: the set of all values if the old value may return, and
//!   otherwise the set of those that do not. It also drops a stack's outermost frames: a result that does not
//!   return under the inner frames does not under all of them.
//! - **A [summary](summaries)** is a leaf together with the value's wires under a few more stacks, its *bits*.
//!   It stands for all the values that do not return where a bit is 0, and the old value is one of them. A
//!   bit is read only under a stack that does all the work of the bit's own, so the induction needs no run
//!   but the real one.
//! - **A [survey](survey)** gives a variable a gate of its own. With a 0 there, the variable stands for a
//!   value that does not return. If a body is then 0, it cannot return without the variable. The survey runs
//!   each body knowing only what is the same whenever that body is run.
//!
//! Where two bounds on one result are known, their meet is a bound too. That is how a summary adds to a
//! shape, and a second pass to the first, with no way for either to spoil the other.
//!
//! The induction needs every cycle of calls to take a step of evaluation. Only the call that replaces
//! arguments by their summaries takes none. That call cannot cycle, since it leaves fewer arguments that
//! [`choice`] may pick: a summary is never summarised.
//!
//! Apart from that, `flow/` decides which values are widened or summarised, and no choice can make a 0 false.
//!
//! # The files
//!
//! Each row uses only the rows above it.
//!
//! | Files | Job |
//! |---|---|
//! | [`circuit`], [`emit`] | Wires and gates, and how they become an equation |
//! | [`alternatives`], [`heap`], [`peek`], [`notes`] | Values, environments and stacks |
//! | [`summaries`], [`shapes`], [`encode`], [`decode`], [`contexts`], [`choice`] | What an equation knows of its call |
//! | [`rules`] | The abstract interpreter |
//! | [`survey`], [`captures`], [`crowded`] | The wires that verdicts are read from |
//! | [`flat`], [`specialiser`] | A whole program at depth 0, and at any other depth |

mod alternatives;
mod captures;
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

pub(crate) use heap::Inspection;
