//! What the parser writes: each equation as a flat list in postfix order, so that nothing recurses on
//! nesting, not even a destructor.

use super::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Item {
    /// Starts an equation. Its parameters come just before it.
    Head(Span),
    Param(Span),
    Constant(bool),
    Name(Span),
    Call {
        name: Span,
        args: u32,
    },
    Meet(u32),
    Join(u32),
    If,
    /// Takes a value and names it until the matching `Unbind`.
    Bind(Span),
    Unbind,
    /// Ends an equation, at this offset in the text.
    End(u32),
}
