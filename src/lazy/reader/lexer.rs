//! Core's tokens.

use crate::syntax::lines::is_line_break;
use crate::syntax::source::{Span, Spanned};
use logos::{FilterResult, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}\x1a]+")]
// A token is as wide as the offsets beside it, which makes it quicker to copy.
#[repr(u32)]
pub(super) enum Token {
    #[regex(r"[\p{Alphabetic}_][\p{Alphabetic}\p{N}\p{M}_'’′]*")]
    #[regex(r"`[^`\r\n]+`")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?", longer_number)]
    Number,
    #[token("let")]
    Let,
    #[token("letrec")]
    Letrec,
    #[token("in")]
    In,
    #[token("case")]
    Case,
    #[token("of")]
    Of,
    #[token("Pack")]
    Pack,
    #[token("\\")]
    Backslash,
    #[token(".")]
    Dot,
    #[regex("->|→")]
    Arrow,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(":")]
    Colon,
    #[token("!")]
    Bang,
    #[token("|")]
    Or,
    #[regex("&&?")]
    And,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[regex("<=|==|~=|/=|!=|>=|≤|≠|≥")]
    Compare,
    #[token("+")]
    Plus,
    #[regex("[-−]")]
    Minus,
    #[regex("[*/]")]
    Times,

    // Later passes turn names into these keywords, since the book's Core does not reserve their words.
    Data,
    If,
    Then,
    Else,

    // The grammar takes none of these.
    #[regex(r"--|\|\|", line_comment)]
    #[token("#", hash_comment)]
    Comment,
    #[token("{-", block_comment)]
    UnclosedComment,
    /// A sign of another dialect.
    #[regex(r#"::|:=|=>|\.\.|\+\+|<>|=/=|["'“”‘$%^–—∧∨¬×÷]"#)]
    Foreign,
    TooDeep,
    Stray,
}

/// The spellings of numbers that have letters or underscores.
#[derive(Logos)]
#[logos(subpattern digits = "[0-9](_*[0-9])*")]
enum Numeral {
    #[regex(r"(?&digits)(\.(?&digits))?(_*[eE][-+]?(?&digits))?")]
    #[regex("0[xX](_*[0-9a-fA-F])+|0[oO](_*[0-7])+|0[bB](_*[01])+")]
    Whole,
}

impl Token {
    pub(super) fn starts_atom(self) -> bool {
        matches!(self, Token::Name | Token::Number | Token::Open | Token::OpenBracket | Token::Pack)
    }

    pub(super) fn ends_operand(self) -> bool {
        matches!(self, Token::Name | Token::Number | Token::Close | Token::CloseBrace | Token::CloseBracket)
    }

    pub(super) fn fits_in_pattern(self) -> bool {
        use Token::*;
        matches!(self, Name | Number | Minus | Less | Greater | Colon | Comma)
            || matches!(self, Open | Close | OpenBracket | CloseBracket)
    }
}

/// Extends a number to all of `1e5` or `0x1f`, unless more of a name follows, as in `0xface_value`.
fn longer_number(lexer: &mut Lexer<Token>) {
    if !lexer.remainder().starts_with(|c: char| c.is_ascii_alphabetic() || c == '_') {
        return;
    }
    let mut numeral = Numeral::lexer(&lexer.source()[lexer.span().start..]);
    let goes_on = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'' | '’' | '′');
    if matches!(numeral.next(), Some(Ok(_))) && !numeral.remainder().starts_with(goes_on) {
        lexer.bump(numeral.span().end.saturating_sub(lexer.slice().len()));
    }
}

/// The name that starts just where a number ends, if one does.
pub(super) fn touching(text: &str, end: u32) -> Option<Span> {
    if !text[end as usize..].starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return None;
    }
    let name = Span::from(tokens(text, end).next().filter(|token| token.1 == Token::Name)?);
    (!matches!(name.of(text), "then" | "else")).then_some(name)
}

fn line_comment(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(is_line_break).unwrap_or(rest.len()));
}

/// A `#` that touches what comes before it is no comment: `x# +# y` would lose all but its `x`.
fn hash_comment(lexer: &mut Lexer<Token>) -> bool {
    let before = lexer.source()[..lexer.span().start].chars().next_back();
    let stands_apart = before.is_none_or(|c| c.is_whitespace() || matches!(c, ';' | '\u{feff}'));
    if stands_apart {
        line_comment(lexer);
    }
    stands_apart
}

/// Skips a block comment. Block comments may nest.
fn block_comment(lexer: &mut Lexer<Token>) -> FilterResult<(), ()> {
    let rest = lexer.remainder().as_bytes();
    let (mut depth, mut at) = (1usize, 0);
    while depth > 0 && at < rest.len() {
        (depth, at) = match rest[at..] {
            [b'{', b'-', ..] => (depth + 1, at + 2),
            [b'-', b'}', ..] => (depth - 1, at + 2),
            _ => (depth, at + 1),
        };
    }
    lexer.bump(at);
    if depth == 0 { FilterResult::Skip } else { FilterResult::Emit(()) }
}

/// A whole text's tokens.
#[derive(Default)]
pub(super) struct Lexed {
    pub(super) code: Vec<Spanned<Token>>,
    /// For each line comment that follows an operand, the end of the operand and the span of the comment.
    pub(super) comments: Vec<(u32, Span)>,
}

impl Lexed {
    pub(super) fn of(text: &str) -> Self {
        let mut lexed = Lexed::default();
        for token in tokens(text, 0) {
            if token.1 != Token::Comment {
                lexed.code.push(token);
            } else if let Some(operand) = lexed.code.last().filter(|last| last.1.ends_operand()) {
                lexed.comments.push((operand.2, token.into()));
            }
        }
        lexed
    }
}

/// The tokens that start at or after an offset.
pub(super) fn from(tokens: &[Spanned<Token>], offset: u32) -> &[Spanned<Token>] {
    &tokens[tokens.partition_point(|token| token.0 < offset)..]
}

/// The tokens from an offset on, with the comments that run to the end of a line.
pub(super) fn tokens(text: &str, start: u32) -> impl Iterator<Item = Spanned<Token>> + Clone {
    let spanned = Token::lexer(Span(start, text.len() as u32).of(text)).spanned();
    spanned.map(move |(token, span)| {
        (start + span.start as u32, token.unwrap_or(Token::Stray), start + span.end as u32)
    })
}

/// The tokens from an offset on, without comments.
pub(super) fn code(text: &str, start: u32) -> impl Iterator<Item = Spanned<Token>> + Clone {
    tokens(text, start).filter(|token| token.1 != Token::Comment)
}

/// Whether a text is one name that needs no backticks.
pub(super) fn is_plain_name(text: &str) -> bool {
    !text.starts_with('`') && tokens(text, 0).next() == Some((0, Token::Name, text.len() as u32))
}

/// Whether the tokens start with a pattern and its `->`.
pub(super) fn is_alternative(mut tokens: impl Iterator<Item = Spanned<Token>>) -> bool {
    tokens.find(|token| !token.1.fits_in_pattern()).is_some_and(|token| token.1 == Token::Arrow)
}

/// How many names the tokens start with, if an `=` follows those.
pub(super) fn names_before_equals(tokens: impl Iterator<Item = Spanned<Token>>) -> Option<usize> {
    let (names, next) = tokens.enumerate().find(|(_, token)| token.1 != Token::Name)?;
    if next.1 == Token::Equals { Some(names) } else { None }
}
