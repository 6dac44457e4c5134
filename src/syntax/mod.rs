//! Text to [`System`]: the lexer and the grammar make a list of items, whose names are then resolved.

mod comments;
mod decode;
mod item;
mod lexer;
pub(crate) mod lines;
mod mistakes;
mod resolve;
pub(crate) mod source;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unreachable_pub)]
    grammar,
    "/syntax/grammar.rs"
);

pub use decode::{MAX_INPUT, decode};

use crate::error::{Diagnostic, Error, Result};
use crate::system::notes::Demand;
use crate::system::{Layers, System, check_size};
use source::Source;
use std::str::FromStr;

impl System {
    /// Reads a `.rmbf` text that may also call the functions of the `assumed` systems. Its own names
    /// hide theirs, and later systems hide earlier ones. With nothing to assume, `text.parse()` does
    /// the same. It copies all that it reaches of them, so a long chain of texts is better read by a
    /// [`SystemReader`].
    ///
    /// # Errors
    /// If the text has mistakes. [`Error::diagnostics`] lists them.
    pub fn parse(text: &str, assumed: &[System]) -> Result<System> {
        Ok(SystemReader::new().read(text, assumed)?.finish())
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<System> {
        System::parse(text, &[])
    }
}

/// Reads any number of `.rmbf` texts into one [`System`], in linear time. A text may call the functions
/// of earlier ones, and its names hide theirs from then on.
///
/// ```
/// let reader = rmbf::SystemReader::new().read("f(x) = x; g(x) = f(x)", &[])?;
/// let system = reader.read("f(x) = 1", &[])?.finish();
/// assert_eq!(system.to_string(), "g(x) = f'2(x)\nf(x) = 1\n\n# Assumed\nf'2(x) = x\n");
/// # Ok::<(), rmbf::Error>(())
/// ```
#[derive(Debug, Default)]
pub struct SystemReader {
    layers: Layers,
}

impl SystemReader {
    /// A reader that has read nothing.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a text. What neither it nor an earlier one defines is looked up in `assumed`, last first.
    ///
    /// # Errors
    /// As for [`System::parse`].
    pub fn read(mut self, text: &str, assumed: &[System]) -> Result<Self> {
        let mut source = Source::new(text)?;
        let mut items = Vec::with_capacity(text.len() / 8);
        let mut unreadable = Vec::new();
        let mut start = 0;
        while let Err(error) = grammar::SystemParser::new().parse(&mut items, lexer::tokens(text, start)) {
            match mistakes::recover(&mut source, start, error, &mut items, &mut unreadable) {
                Some(next) if !source.is_full() => start = next,
                _ => break,
            }
        }
        resolve::resolve(&mut source, &items, &unreadable, assumed, &mut self.layers);
        comments::read(&mut source, &mut self.layers);
        self.layers.system.warnings = source.finish()?;
        check_size(self.layers.system.size())?;
        Ok(self)
    }

    /// What looks like a slip in the text that was read last.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.layers.system.warnings()
    }

    /// As [`System::demand`], for the texts so far.
    pub fn demand(&self) -> Option<&Demand> {
        self.layers.system.demand()
    }

    /// The system of all the texts. A hidden function is in it as an assumed one, under a new name.
    pub fn finish(self) -> System {
        self.layers.finish()
    }
}
