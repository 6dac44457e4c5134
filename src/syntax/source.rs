//! A text being read, and the messages about it. Both readers use this.

use super::lines::{Lines, Place};
use crate::error::{Diagnostic, Error, Result};
use crate::system::ticked;
use lalrpop_util::ParseError;
use std::borrow::Cow;

/// The most mistakes reported in one run.
const MAX_MISTAKES: usize = 20;

/// The most constructs that may be open at once.
pub(crate) const MAX_NESTING: usize = 2_000_000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Span(pub(crate) u32, pub(crate) u32);

impl Span {
    #[inline]
    pub(crate) fn of(self, text: &str) -> &str {
        &text[self.0 as usize..self.1 as usize]
    }
}

impl<T> From<Spanned<T>> for Span {
    fn from((start, _, end): Spanned<T>) -> Self {
        Span(start, end)
    }
}

/// A place, what is wrong there, and what to write instead.
pub(crate) struct Message {
    pub(crate) span: Span,
    pub(crate) text: String,
    pub(crate) help: Option<String>,
}

impl Message {
    pub(crate) fn new(span: Span, text: impl Into<String>, help: impl Into<String>) -> Self {
        Message { span, text: text.into(), help: Some(help.into()) }
    }
}

/// A token between its offsets, as the parsers take it.
pub(crate) type Spanned<T> = (u32, T, u32);

/// Where a parse failed, or `None` at the end of the text, and the terminals that would have done.
pub(crate) fn unexpected<T, E>(error: ParseError<u32, T, E>) -> (Option<Spanned<T>>, Vec<String>) {
    let (found, expected) = match error {
        ParseError::UnrecognizedToken { token, expected } => (Some(token), expected),
        ParseError::ExtraToken { token } => (Some(token), Vec::new()),
        ParseError::UnrecognizedEof { expected, .. } => (None, expected),
        ParseError::InvalidToken { .. } | ParseError::User { .. } => (None, Vec::new()),
    };
    (found, expected.iter().map(|terminal| terminal.trim_matches('"').to_owned()).collect())
}

pub(crate) struct Source<'t> {
    pub(crate) text: &'t str,
    lines: Lines<'t>,
    mistakes: Vec<Message>,
    warnings: Vec<Message>,
}

impl<'t> Source<'t> {
    pub(crate) fn new(text: &'t str) -> Result<Self> {
        super::decode::check_length(text.len())?;
        Ok(Source { text, lines: Lines::of(text), mistakes: Vec::new(), warnings: Vec::new() })
    }

    #[inline]
    pub(crate) fn slice(&self, span: Span) -> &'t str {
        span.of(self.text)
    }

    /// What a name token means: without its backticks, and with `\u{…}` between them replaced.
    #[inline(always)]
    pub(crate) fn name(&self, span: Span) -> Cow<'t, str> {
        let token = self.slice(span);
        match token.strip_prefix('`').and_then(|rest| rest.strip_suffix('`')) {
            Some(name) if name.as_bytes().contains(&b'\\') => unescape(name).into(),
            name => name.unwrap_or(token).into(),
        }
    }

    /// A token as messages show it.
    pub(crate) fn show(&self, span: Span) -> String {
        let name = self.name(span);
        name.char_indices()
            .nth(60)
            .map_or_else(|| ticked(&name), |(cut, _)| ticked(&format!("{}…", &name[..cut])))
    }

    /// The line of an offset, from 1.
    pub(crate) fn line(&self, offset: u32) -> u32 {
        self.lines.line(offset)
    }

    pub(crate) fn place(&self, offset: u32) -> Place {
        self.lines.place(offset)
    }

    pub(crate) fn line_start(&self, offset: u32) -> u32 {
        self.lines.start(self.line(offset))
    }

    pub(crate) fn is_first_on_line(&self, offset: u32) -> bool {
        self.slice(Span(self.line_start(offset), offset)).chars().rev().all(char::is_whitespace)
    }

    /// Whether further mistakes would go unreported.
    pub(crate) fn is_full(&self) -> bool {
        self.mistakes.len() >= MAX_MISTAKES
    }

    pub(crate) fn mistake(&mut self, message: Message) {
        if !self.is_full() {
            self.mistakes.push(message);
        }
    }

    pub(crate) fn has_mistakes(&self) -> bool {
        !self.mistakes.is_empty()
    }

    /// Warnings have no limit, since any of them may be the one that explains a verdict.
    pub(crate) fn warn(&mut self, span: Span, message: impl Into<String>, help: impl Into<String>) {
        self.warnings.push(Message::new(span, message, help));
    }

    /// The token at which a parse failed, or the place just after the last one, and how to name it.
    pub(crate) fn found<T>(&self, before: &[Spanned<T>], found: Option<Spanned<T>>) -> (Span, String) {
        let end = before.last().map_or(0, |token| token.2);
        let token = found.map(|token| Span(token.0, token.2));
        token.map_or((Span(end, end), "the end of the input".into()), |span| (span, self.show(span)))
    }

    /// The message for the innermost parenthesis that is still open after these tokens.
    pub(crate) fn unclosed<T: PartialEq>(&self, tokens: &[Spanned<T>], open: T, close: T) -> Option<Message> {
        let mut depth = 0;
        let parenthesis = tokens.iter().rev().find(|token| {
            depth += i64::from(token.1 == close) - i64::from(token.1 == open);
            depth < 0
        })?;
        let span = Span(parenthesis.0, parenthesis.2);
        Some(Message::new(span, format!("this {} is unclosed", self.show(span)), "add the matching `)`"))
    }

    pub(crate) fn too_deep(&self, span: Span) -> Message {
        let message = format!("this {} nests past the limit of {MAX_NESTING} levels", self.show(span));
        Message::new(span, message, "split it into several definitions")
    }

    /// The message for text that is no token.
    pub(crate) fn stray(&self, span: Span) -> Message {
        if self.slice(span).starts_with('`') {
            let help = "end it with a backtick on the same line";
            return Message::new(Span(span.0, span.0 + 1), "this quoted name is empty or unclosed", help);
        }
        let help = match self.slice(span) {
            "\u{1b}" => "it starts a terminal's colour code; save the text without colours",
            _ => "if it is part of a name, put the name between backticks",
        };
        Message::new(span, format!("unexpected character {}", self.show(span)), help)
    }

    pub(crate) fn twice(&mut self, span: Span, first_line: u32) {
        let help = format!("the first definition is on line {first_line}; rename or remove one of them");
        self.mistake(Message::new(span, format!("{} is defined twice", self.show(span)), help));
    }

    /// The warnings, or an error with the mistakes.
    pub(crate) fn finish(self) -> Result<Vec<Diagnostic>> {
        if self.has_mistakes() { Err(self.refuse()) } else { Ok(diagnostics(self.warnings, &self.lines)) }
    }

    pub(crate) fn refuse(self) -> Error {
        Error::in_text(diagnostics(self.mistakes, &self.lines))
    }
}

/// The messages with their lines and columns, in the order of the text.
fn diagnostics(mut messages: Vec<Message>, lines: &Lines) -> Vec<Diagnostic> {
    messages.sort_by_key(|message| message.span.0);
    let diagnostic = |Message { span, text, help }| {
        let Place { line, column } = lines.place(span.0);
        let span = span.0 as usize..span.1 as usize;
        Diagnostic { message: text, help, span, line: line as usize, column: column as usize }
    };
    messages.into_iter().map(diagnostic).collect()
}

fn unescape(name: &str) -> String {
    let mut pieces = name.split("\\u{");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let escape = piece
            .split_once('}')
            .and_then(|(hex, rest)| Some((char::from_u32(u32::from_str_radix(hex, 16).ok()?)?, rest)));
        match escape {
            Some((c, rest)) => plain.extend(std::iter::once(c).chain(rest.chars())),
            None => plain.extend(["\\u{", piece]),
        }
    }
    plain
}
