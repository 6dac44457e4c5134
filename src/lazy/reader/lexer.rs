//! Core's tokens.

use logos::{FilterResult, Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}\x1a]+")]
#[logos(skip(r"--[^\r\n]*", allow_greedy = true))]
pub(super) enum Token {
    #[regex(r"[\p{Alphabetic}_][\p{Alphabetic}\p{N}\p{M}_'’′]*")]
    #[regex(r"`[^`\r\n]+`")]
    Name,
    #[regex(r"[0-9]+(\.[0-9]+)?")]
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
    /// Layout makes this of a name, since the book's Core does not reserve the word.
    Data,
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
    #[token("|")]
    Or,
    #[token("&")]
    And,
    #[token("<")]
    Less,
    #[token(">")]
    Greater,
    #[regex("<=|==|~=|/=|>=|≤|≠|≥")]
    Compare,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[regex("[*/]")]
    Times,

    // The grammar takes none of these.
    #[regex(r"\|\|[^\r\n]*", allow_greedy = true)]
    BarComment,
    #[token("{-", block_comment)]
    UnclosedComment,
    #[regex(r#"&&|::?|!=|\+\+|[\[\]"'$%]"#)]
    Haskell,
    TooDeep,
    Stray,
}

/// Skips a comment, which may hold others.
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

/// The tokens from an offset on, with their offsets.
pub(super) fn tokens(text: &str, start: u32) -> impl Iterator<Item = (u32, Token, u32)> + Clone {
    let spanned = Token::lexer(&text[start as usize..]).spanned();
    spanned.map(move |(token, span)| {
        (start + span.start as u32, token.unwrap_or(Token::Stray), start + span.end as u32)
    })
}
