//! Writes a value as Core, and evaluates each part just before it is written.

use super::evaluate::{Machine, Stop};
use super::word::Word;
use crate::lazy::terms::program::{CONS, NIL, Tag};
use crate::system::quote;
use std::io::{self, Write};

/// A line is broken once it is this long, so that an endless value can go to a tool that reads lines.
const WIDTH: usize = 100;

enum Piece {
    /// The last of [`Machine::unprinted`], with a space before it and brackets if it needs them.
    Field,
    /// The same in a tuple.
    Element { is_first: bool },
    /// So many closing brackets. They are counted, so an endless list takes no room.
    Brackets(u64),
}

#[derive(Default)]
struct Printer {
    pieces: Vec<Piece>,
    column: usize,
}

impl Printer {
    /// Writes a text after a gap, which a line break may replace.
    fn write(&mut self, out: &mut dyn Write, gap: &str, text: &str) -> io::Result<()> {
        let is_full = self.column >= WIDTH && text != ",";
        self.column = text.len() + if is_full { 0 } else { self.column + gap.len() };
        out.write_all(if is_full { b"\n" } else { gap.as_bytes() })?;
        out.write_all(text.as_bytes())
    }

    fn close_later(&mut self) {
        match self.pieces.last_mut() {
            Some(Piece::Brackets(count)) => *count += 1,
            _ => self.pieces.push(Piece::Brackets(1)),
        }
    }
}

impl Machine<'_> {
    /// The output ends with a line break, even if the run stops half way.
    pub(super) fn print(&mut self, value: Word) -> Result<(), Stop> {
        let mut printer = Printer { pieces: vec![Piece::Element { is_first: true }], column: 0 };
        self.unprinted.push(value);
        let outcome = self.print_pieces(&mut printer);
        if printer.column > 0 && !matches!(outcome, Err(Stop::Output(_))) {
            writeln!(self.out)?;
        }
        outcome
    }

    fn print_pieces(&mut self, printer: &mut Printer) -> Result<(), Stop> {
        while let Some(piece) = printer.pieces.pop() {
            if let Piece::Brackets(count) = piece {
                (0..count).try_for_each(|_| printer.write(self.out, "", ")"))?;
                continue;
            }
            let Some(word) = self.unprinted.pop() else { break };
            let value = self.force(word)?;
            let gap = match piece {
                Piece::Element { is_first: true } => "",
                Piece::Element { .. } => printer.write(self.out, "", ",").map(|()| " ")?,
                _ => " ",
            };
            let head = self.open(value, matches!(piece, Piece::Field), printer);
            printer.write(self.out, gap, &head)?;
        }
        Ok(())
    }

    /// Returns the text that a value starts with, and leaves the rest of it to be printed next.
    fn open(&mut self, value: Word, is_field: bool, printer: &mut Printer) -> String {
        if let Some(number) = self.heap.number(value) {
            let text = number.to_string();
            return if is_field && text.starts_with('-') { format!("({text})") } else { text };
        }
        let Some(constructor) = self.constructor(value).cloned() else { return "<function>".into() };
        let (name, arity) = (constructor.tag.to_string(), constructor.arity);
        self.unprinted.extend(self.heap.object(value, arity).iter().rev());
        if matches!(constructor.tag, Tag::Bracketed(_)) && !matches!(&*name, NIL | CONS) {
            printer.close_later();
            printer
                .pieces
                .extend((0..arity).rev().map(|position| Piece::Element { is_first: position == 0 }));
            return "(".into();
        }
        let bracket = if is_field && arity > 0 { "(" } else { "" };
        if !bracket.is_empty() {
            printer.close_later();
        }
        printer.pieces.extend((0..arity).map(|_| Piece::Field));
        match constructor.tag {
            Tag::Numbered(tag) => format!("{bracket}Pack{{{tag},{arity}}}"),
            _ => format!("{bracket}{}", quote(&name)),
        }
    }
}
