//! The one error type, and messages about places in a text.

use crate::budget::Limit;
use crate::handle::Binder;
use std::fmt;
use std::ops::Range;

/// The result of anything in this crate that can fail.
pub type Result<T> = std::result::Result<T, Error>;

/// Why something could not be done. Its `Display` names the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// What sort of [`Error`] it is, for a program to act on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A text has mistakes, which [`Error::diagnostics`] lists.
    Text,
    /// Something went past [`Error::limit`].
    Limit,
    /// [`Error::binder`] is bound in two places, or is bound and also a primitive or an import.
    BoundTwice,
    /// [`Error::binder`] is used where nothing binds it.
    OutOfScope,
    /// [`Error::binder`] has the name of another top-level definition, and importers go by name.
    NameTaken,
    /// A handle of one builder or program was given to another.
    ForeignHandle,
    /// A strict position, or the variables of a pattern, do not fit an arity.
    Arity,
    /// Any other mistake. A later release may give it a kind of its own.
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    binder: Option<Binder>,
    message: String,
    limit: Option<Limit>,
    diagnostics: Vec<Diagnostic>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error::of_kind(ErrorKind::Other, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Error(Box::new(Details { kind, binder: None, message, limit: None, diagnostics: Vec::new() }))
    }

    pub(crate) fn about(mut self, binder: Binder) -> Self {
        self.0.binder = Some(binder);
        self
    }

    #[cfg(feature = "parser")]
    pub(crate) fn at(mut self, place: Diagnostic) -> Self {
        self.0.diagnostics.push(place);
        self
    }

    pub(crate) fn at_limit(limit: Limit, message: impl Into<String>) -> Self {
        let mut error = Error::of_kind(ErrorKind::Limit, message);
        error.0.limit = Some(limit);
        error
    }

    #[cfg(feature = "parser")]
    pub(crate) fn in_text(diagnostics: Vec<Diagnostic>) -> Self {
        let lines: Vec<String> = diagnostics.iter().map(Diagnostic::to_string).collect();
        let mut error = Error::of_kind(ErrorKind::Text, lines.join("\n"));
        error.0.diagnostics = diagnostics;
        error
    }

    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The variable that a mistake in a lazy program is about, if it is about one.
    pub fn binder(&self) -> Option<Binder> {
        self.0.binder
    }

    /// The limit that was reached, if that is the cause and not a mistake in the input.
    pub fn limit(&self) -> Option<Limit> {
        self.0.limit
    }

    /// For a text that could not be read or run, what is wrong and where, in the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0.message)
    }
}

impl std::error::Error for Error {}

/// A mistake or a warning at one place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) message: String,
    pub(crate) help: Option<String>,
    pub(crate) span: Range<usize>,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Diagnostic {
    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to write instead.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// The place, as byte offsets into the text.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.column
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.message)?;
        self.help.iter().try_for_each(|help| write!(out, " ({help})"))
    }
}
