//! What goes to standard error: failures, warnings and notes.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use rmbf::{Diagnostic, Limit};
use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

/// The most characters shown of a line on each side of a place, and of the place itself.
const CONTEXT: usize = 50;

/// Further warnings get one line each.
const WARNINGS_IN_FULL: usize = 20;

pub type Result<T = ()> = std::result::Result<T, Failure>;

/// Why a command gave no answer, ready to print.
pub struct Failure {
    text: String,
    status: u8,
}

impl Failure {
    pub fn new(message: impl Display) -> Self {
        Failure { text: headline(Level::ERROR, message), status: 1 }
    }

    pub fn usage(message: impl Display) -> Self {
        Failure { status: 2, ..Failure::new(message) }
    }

    /// A file that the reader refused.
    pub fn in_file(name: &str, text: &str, error: &rmbf::Error) -> Self {
        if error.diagnostics().is_empty() {
            return Failure::new(format!("{name}: {error}"));
        }
        let shown: Vec<_> =
            error.diagnostics().iter().map(|it| placed(Level::ERROR, name, text, it)).collect();
        Failure { text: shown.join("\n\n"), status: 1 }
    }

    pub fn help(self, help: impl Display) -> Self {
        Failure { text: format!("{}\n{}", self.text, headline(Level::HELP, help)), ..self }
    }

    pub fn report(self) -> ExitCode {
        if !self.text.is_empty() {
            say(&self.text);
        }
        self.status.into()
    }
}

impl From<rmbf::Error> for Failure {
    fn from(error: rmbf::Error) -> Self {
        let failure = Failure::new(&error);
        match error.limit() {
            Some(Limit::Memory) => failure.help(
                "try another --algorithm or a larger --max-memory; with --budget or --timeout you get a safe answer in any case",
            ),
            Some(Limit::Size) => failure.help(
                "try another --algorithm or --form, or `rmbf strictness` without --joint; with --budget or --timeout you get a safe answer in any case",
            ),
            Some(Limit::Time) => failure.help("try a longer --timeout"),
            _ => failure,
        }
    }
}

/// Only standard output is written with a bare `?`. A reader that has left wants no complaint.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::BrokenPipe {
            Failure { text: String::new(), status: 0 }
        } else {
            Failure::new(format!("cannot write the output: {}", cause(&error)))
        }
    }
}

/// An operating system's error in plain words.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

pub fn note(message: impl Display) {
    say(&headline(Level::NOTE, message));
}

pub fn warning(message: impl Display) {
    say(&headline(Level::WARNING, message));
}

/// Prints every warning, since any of them may bear on a verdict.
pub fn warn(name: &str, text: &str, warnings: &[Diagnostic]) {
    let (first, others) = warnings.split_at(warnings.len().min(WARNINGS_IN_FULL));
    first.iter().for_each(|warning| say(&placed(Level::WARNING, name, text, warning)));
    others.iter().for_each(|warning| say(&printable(&format!("warning: {name}:{warning}"))));
}

pub fn say(text: &str) {
    // There is nowhere left to report a failure.
    _ = anstream::stderr().write_all(format!("{text}\n").as_bytes());
}

/// Whether a character would steer a terminal or reorder a line, and so is never printed as it is.
pub fn steers(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

fn is_line_break(c: char) -> bool {
    matches!(c, '\n' | '\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// Text from outside, without the characters that would steer a terminal.
pub fn printable(text: &str) -> String {
    text.chars().map(|c| if steers(c) && c != '\t' { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

fn headline(level: Level, message: impl Display) -> String {
    Renderer::styled().render(&[Group::with_title(level.primary_title(printable(&message.to_string())))])
}

/// A message with its line, which may be megabytes long, so only the part around the place is shown.
fn placed(level: Level, name: &str, text: &str, diagnostic: &Diagnostic) -> String {
    let span = diagnostic.span();
    let on_line = |&c: &char| !is_line_break(c) && c != '\u{feff}';
    let near = |chars: &mut dyn Iterator<Item = char>| -> String {
        let shown = chars.take_while(on_line).take(CONTEXT + 1).enumerate();
        shown.map(|(count, c)| if count < CONTEXT { c } else { '…' }).collect()
    };
    let before = printable(&near(&mut text[..span.start].chars().rev()).chars().rev().collect::<String>());
    let place = printable(&near(&mut text[span.clone()].chars()));
    let spans_lines = text[span.clone()].contains(is_line_break);
    let after = if spans_lines { String::new() } else { printable(&near(&mut text[span.end..].chars())) };
    let underline = AnnotationKind::Primary.span(before.len()..before.len() + place.len());
    // The renderer would count the column from the start of the excerpt, so the two are kept apart.
    let origin = Origin::path(name).line(diagnostic.line()).char_column(diagnostic.column());
    let excerpt =
        Snippet::source(before + &place + &after).line_start(diagnostic.line()).annotation(underline);
    let help = diagnostic.help().map(|help| Level::HELP.message(help));
    let parts = [
        level.clone().primary_title(diagnostic.message()).element(origin),
        Group::with_level(level).element(excerpt).elements(help),
    ];
    let [heading, excerpt] = parts.map(|part| Renderer::styled().term_width(8 * CONTEXT).render(&[part]));
    let gutter = diagnostic.line().to_string().len();
    format!("{}\n{excerpt}", heading.replacen('\n', &format!("\n{:gutter$}", ""), 1))
}
