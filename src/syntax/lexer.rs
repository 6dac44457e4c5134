//! The equation language's tokens, in all their spellings.

use super::source::{MAX_NESTING, Spanned};
use logos::Logos;

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[\s\u{feff}\u{200b}\x1a]+")]
#[logos(skip(r"(#|--|//)[^\n-\r\u{85}\u{2028}\u{2029}]*", allow_greedy = true))]
pub(super) enum Token {
    #[regex(r"[\p{Alphabetic}_][\p{Alphabetic}\p{N}\p{M}_'’′.]*")]
    #[regex(r"`[^`\r\n]+`")]
    Name,
    #[regex(r"&&?|⊓|∧|/\\")]
    #[token("and")]
    #[token("AND")]
    Meet,
    #[regex(r"\|\|?|⊔|∨|\\/")]
    #[token("or")]
    #[token("OR")]
    Join,
    #[regex("0|⊥")]
    Zero,
    #[regex("1|⊤")]
    One,
    #[token("let")]
    Let,
    #[token("in")]
    In,
    #[token("if")]
    If,
    #[token("then")]
    Then,
    #[token("else")]
    Else,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token(",")]
    Comma,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,

    // The grammar takes none of these. They are told apart for the message's sake.
    #[regex("[!¬~^⊕→⇒≠-]|->|=>|==|!=")]
    NotMonotone,
    #[regex("[2-9]|[0-9][0-9.]+")]
    Number,
    TooDeep,
    Stray,
}

/// The tokens from an offset on.
pub(super) fn tokens(text: &str, start: u32) -> impl Iterator<Item = Spanned<Token>> {
    // Parentheses, lets and ifs that are open. The last two close unseen, with their equation.
    let (mut parentheses, mut keywords, mut heads) = (0usize, 0, 0usize);
    Token::lexer(&text[start as usize..]).spanned().map(move |(token, span)| {
        let token = token.unwrap_or(Token::Stray);
        match token {
            Token::Open => parentheses += 1,
            Token::Close => parentheses = parentheses.saturating_sub(1),
            Token::Let => (keywords, heads) = (keywords + 1, heads + 1),
            Token::If => keywords += 1,
            Token::Equals if heads > 0 => heads -= 1,
            Token::Equals => keywords = 0,
            _ => {}
        }
        let token = if parentheses + keywords > MAX_NESTING { Token::TooDeep } else { token };
        (start + span.start as u32, token, start + span.end as u32)
    })
}
