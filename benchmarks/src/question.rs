//! What a contestant is asked about each text.

use crate::equations::Point;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// The first function's value at a point.
    Eval(Point),
    /// For every parameter of every function, whether it is strict.
    Strictness,
}
