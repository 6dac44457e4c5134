//! Text to [`System`].
//!
//! The parser writes each equation as a flat list of [`Item`]s in postfix order, so that nothing
//! recurses on nesting, not even a destructor. Names are resolved in a second pass.

mod decode;
mod lexer;
mod mistakes;
mod printed;
mod resolve;
pub(crate) mod source;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/syntax/grammar.rs"
);

pub use decode::{MAX_INPUT, decode};

use crate::{Error, Result, System};
use source::{Source, Span};
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Item {
    /// Starts an equation. Its parameters come just before it.
    Head {
        name: Span,
        arity: u32,
    },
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

impl System {
    /// Reads a `.rmbf` text that may also call the functions of the `assumed` systems. Its own names
    /// hide theirs, and later systems hide earlier ones. With nothing to assume, `text.parse()` does
    /// the same.
    ///
    /// # Errors
    /// If the text has mistakes. [`Error::diagnostics`] lists them.
    pub fn parse(text: &str, assumed: &[System]) -> Result<System> {
        let mut source = Source::new(text)?;
        let mut unreadable = Vec::new();
        let items = printed::read(text).unwrap_or_else(|| read(&mut source, &mut unreadable));
        let system = resolve::resolve(&mut source, &items, &unreadable, assumed);
        source.finish().map(|_| system)
    }
}

/// Parses the whole language, and goes on after a mistake.
fn read(source: &mut Source, unreadable: &mut Vec<Span>) -> Vec<Item> {
    let mut items = Vec::with_capacity(source.text.len() / 8);
    let mut next = Some(0);
    while let Some(start) = next.filter(|_| !source.is_full()) {
        let tokens = lexer::tokens(source.text, start);
        let Err(error) = grammar::SystemParser::new().parse(&mut items, tokens) else { break };
        next = mistakes::recover(source, start, error, &mut items, unreadable);
    }
    items
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<System> {
        System::parse(text, &[])
    }
}
