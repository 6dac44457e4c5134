//! Standard output or a file: buffered, and in colour only where that is wanted.

use anstream::{AutoStream, ColorChoice};
use anstyle::{AnsiColor, Style};
use rmbf::{Formula, Function, Role};
use std::fmt::Display;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use unicode_width::UnicodeWidthStr;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const STRICT: Style = AnsiColor::Green.on_default();
pub const DIVERGES: Style = AnsiColor::Red.on_default();
pub const INEXACT: Style = AnsiColor::Yellow.on_default();

pub struct Output {
    stream: BufWriter<Box<dyn Write + Send>>,
    colour: bool,
}

impl Output {
    pub fn new() -> Self {
        let colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        // Without colour no escapes are written, so none need stripping.
        let choice = if colour { ColorChoice::Always } else { ColorChoice::AlwaysAnsi };
        Output::with(Box::new(AutoStream::new(io::stdout(), choice)), colour)
    }

    pub fn to_file(file: File) -> Self {
        Output::with(Box::new(file), false)
    }

    fn with(stream: Box<dyn Write + Send>, colour: bool) -> Self {
        Output { stream: BufWriter::with_capacity(1 << 16, stream), colour }
    }

    pub fn paint(&self, style: Style, text: impl Display) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.to_string() }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.flush()
    }
}

/// The width of a column that lines up all cells but the very long ones.
pub fn column<S: AsRef<str>>(cells: impl IntoIterator<Item = S>) -> usize {
    cells.into_iter().map(|cell| cell.as_ref().width()).filter(|&width| width <= 44).max().unwrap_or(0)
}

/// The spaces that fill a cell out to its column.
pub fn padding(cell: &str, column: usize) -> String {
    " ".repeat(column.saturating_sub(cell.width()))
}

/// At most `most` characters of a text, ending in `…` if there were more.
pub fn cut(mut text: String, most: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(most) {
        text.replace_range(end.., "…");
    }
    text
}

/// As in "1 call" and "1,200 calls".
pub fn count(n: impl Display, noun: &str) -> String {
    let number = grouped(n);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// A whole number with commas between its thousands.
pub fn grouped(n: impl Display) -> String {
    let mut digits = n.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    digits
}

/// A round's number, as in f¹².
pub fn superscript(n: usize) -> String {
    n.to_string().bytes().filter_map(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(usize::from(digit - b'0'))).collect()
}

/// Names as the equation language writes them, with a separator between.
pub fn names<'a>(names: impl IntoIterator<Item = &'a str>, separator: &str) -> String {
    Vec::from_iter(names.into_iter().map(rmbf::quote)).join(separator)
}

/// Of a round's two frontiers, the one that is shorter to write.
pub fn shortest<'a, 's>(sides: &'a [Option<Formula<'s>>; 2]) -> Option<&'a Formula<'s>> {
    sides.iter().flatten().min_by_key(|formula| formula.to_string().len())
}

/// The names of the parameters that have a role.
pub fn params<'s>(f: Function<'s>, role: Role) -> Vec<&'s str> {
    f.params().zip(f.roles()).filter(|pair| pair.1 == role).map(|pair| pair.0).collect()
}

/// A claim about the equation of `f`, as a claim about its definition.
pub fn claim(f: Function, claim: &str) -> String {
    match names(params(f, Role::Extra), ", ") {
        extra if extra.is_empty() => claim.into(),
        extra => format!("In a call that also supplies {extra}, and only there, {claim}"),
    }
}

#[test]
fn thousands_are_grouped() {
    assert_eq!(
        [0, 999, 1000, 123_456, 1_234_567].map(grouped),
        ["0", "999", "1,000", "123,456", "1,234,567"]
    );
}
