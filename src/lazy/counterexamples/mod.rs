//! A second opinion on each verdict: a run that returns without what the verdict is about.
//!
//! Nothing here uses the abstraction or the solver. A *question* puts ⊥ in one place, and an *example* is
//! a run that returns all the same. So an example shows that a lazy verdict is right, and that a strict one
//! is wrong. Finding none shows nothing.
//!
//! The machine knows no more than the analysis is told. Arguments start *unknown*, and become a
//! constructor when a `case` asks. Numbers and the results of primitives are unknown too. Wherever that
//! leaves several ways to go on, the run makes a *choice*.
//!
//! | File, each using only those above it | Job |
//! |---|---|
//! | `sites.rs`, `choices.rs`, `machine.rs` | Where each term stands, and the state of a run |
//! | `matching.rs`, `eval.rs` | Evaluation by need |
//! | `question.rs` | Where a run starts, and where its ⊥ goes |
//! | `search.rs` | Which choices to try |
//! | `example.rs`, `describe.rs` | A run in the user's words |

mod choices;
mod describe;
mod eval;
pub(super) mod example;
mod machine;
mod matching;
pub(super) mod question;
pub(super) mod search;
pub(super) mod sites;
