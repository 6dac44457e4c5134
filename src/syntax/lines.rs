//! Lines and columns.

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

/// A line ends at LF, CR LF, CR, U+0085, U+2028 or U+2029. A form feed or a vertical tab also ends a
/// comment, but editors give it no line number.
pub(super) fn line_starts(text: &str) -> Vec<u32> {
    let bytes = text.as_bytes();
    let mut starts = vec![0];
    for at in memchr::memchr2_iter(b'\n', b'\r', bytes) {
        if !bytes[at..].starts_with(b"\r\n") {
            starts.push(at as u32 + 1);
        }
    }
    if !text.is_ascii() {
        let others = text.match_indices(['\u{85}', '\u{2028}', '\u{2029}']);
        starts.extend(others.map(|(at, line_break)| (at + line_break.len()) as u32));
        starts.sort();
    }
    starts
}
