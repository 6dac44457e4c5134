//! Lines and columns.

use std::cell::Cell;

/// Indentation is not told apart past this many characters, so that a long line costs no more.
const WIDEST: usize = 1000;

/// Whether a character ends a comment.
pub(crate) fn is_line_break(c: char) -> bool {
    matches!(c, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

/// The column that follows a text, from 0, with a tab stop at every eighth.
pub(crate) fn column_after(text: &str) -> usize {
    let line = text.char_indices().rev().take(WIDEST).take_while(|&(_, c)| !is_line_break(c));
    let start = line.last().map_or(text.len(), |(at, _)| at);
    text[start..].chars().fold(0, |column: usize, c| match c {
        '\t' => (column + 1).next_multiple_of(8),
        '\u{feff}' => column,
        _ => column + 1,
    })
}

/// Characters are counted ahead for each block of this many bytes, so that a long line costs no more.
const BLOCK: usize = 64;

/// A line, and a column in characters, both from 1.
#[derive(Clone, Copy)]
pub(crate) struct Place {
    pub(crate) line: u32,
    pub(crate) column: u32,
}

/// Finds the places of offsets in one text.
pub(super) struct Lines<'t> {
    text: &'t str,
    starts: Vec<u32>,
    /// How many characters come before each block. It is empty for ASCII.
    characters: Vec<u32>,
    /// The line that was last asked for, from 0. The next is most often that one or the one after.
    last: Cell<usize>,
}

impl<'t> Lines<'t> {
    /// A line ends at LF, CR LF, CR, U+0085, U+2028 or U+2029. A form feed or a vertical tab also ends a
    /// comment, but editors give it no line number.
    pub(super) fn of(text: &'t str) -> Self {
        let bytes = text.as_bytes();
        let (mut starts, mut characters) = (vec![0], Vec::new());
        for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
            if !bytes[at..].starts_with(b"\r\n") {
                starts.push(at as u32 + 1);
            }
        }
        if !text.is_ascii() {
            let others = text.match_indices(['\u{85}', '\u{2028}', '\u{2029}']);
            starts.extend(others.map(|(at, line_break)| (at + line_break.len()) as u32));
            starts.sort();
            characters.push(0);
            for (index, block) in bytes.chunks(BLOCK).enumerate() {
                characters.push(characters[index] + count_characters(block));
            }
        }
        Lines { text, starts, characters, last: Cell::new(0) }
    }

    /// From 1.
    pub(super) fn line(&self, offset: u32) -> u32 {
        match self.starts[self.last.get()..] {
            [start, ..] if offset < start => self.search(offset),
            [_, next, after, ..] if (next..after).contains(&offset) => self.last.set(self.last.get() + 1),
            [_, next, ..] if offset >= next => self.search(offset),
            _ => {}
        }
        self.last.get() as u32 + 1
    }

    fn search(&self, offset: u32) {
        self.last.set(self.starts.partition_point(|&start| start <= offset) - 1);
    }

    pub(super) fn start(&self, line: u32) -> u32 {
        self.starts[line as usize - 1]
    }

    /// A byte-order mark takes no column.
    pub(super) fn place(&self, offset: u32) -> Place {
        let line = self.line(offset);
        let start = self.start(line);
        if self.characters.is_empty() {
            return Place { line, column: offset - start + 1 };
        }
        let has_mark = offset > start && self.text[start as usize..].starts_with('\u{feff}');
        let before = self.characters_before(offset) - self.characters_before(start);
        Place { line, column: before + 1 - u32::from(has_mark) }
    }

    fn characters_before(&self, offset: u32) -> u32 {
        let block = offset as usize / BLOCK;
        self.characters[block] + count_characters(&self.text.as_bytes()[block * BLOCK..offset as usize])
    }
}

/// How many characters start in these bytes of UTF-8.
fn count_characters(bytes: &[u8]) -> u32 {
    bytes.iter().map(|&byte| u32::from(!(0x80..0xc0).contains(&byte))).sum()
}
