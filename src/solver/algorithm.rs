//! The choice of evaluator.

/// How a [`Solver`](super::Solver) works. Every algorithm gives the same exact answers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Races the others, and stays within a constant factor of the best.
    #[default]
    Auto,
    /// Iterates whole tables from Ω.
    Pump,
    /// Iterates the boundary between the 0s and the 1s.
    Frontier,
    /// Evaluates outside-in, and only what the question needs.
    Pending,
}
