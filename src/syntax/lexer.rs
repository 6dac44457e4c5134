//! The equation language's tokens, in all their spellings.

use super::source::{MAX_NESTING, Spanned};
use crate::system::is_keyword;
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
    Tokens { text, at: start as usize, parentheses: 0, keywords: 0, heads: 0 }
}

struct Tokens<'t> {
    text: &'t str,
    at: usize,
    parentheses: usize,
    /// The `let`s and `if`s that are open. They close unseen, with their equation.
    keywords: usize,
    /// The `let`s whose `=` is still to come.
    heads: usize,
}

impl Iterator for Tokens<'_> {
    type Item = Spanned<Token>;

    #[inline(always)]
    fn next(&mut self) -> Option<Spanned<Token>> {
        let bytes = self.text.as_bytes();
        let mut start = self.at + usize::from(matches!(bytes.get(self.at)?, b' ' | b'\n'));
        let (mut token, length) = match common(&bytes[start..]) {
            Some(found) => found,
            None => {
                let (token, span) = Token::lexer(&self.text[start..]).spanned().next()?;
                start += span.start;
                (token.unwrap_or(Token::Stray), span.len())
            }
        };
        self.at = start + length;
        if bytes.len() > MAX_NESTING && self.depth_after(token) > MAX_NESTING {
            token = Token::TooDeep;
        }
        Some((start as u32, token, self.at as u32))
    }
}

impl Tokens<'_> {
    fn depth_after(&mut self, token: Token) -> usize {
        match token {
            Token::Open => self.parentheses += 1,
            Token::Close => self.parentheses = self.parentheses.saturating_sub(1),
            Token::Let => (self.keywords, self.heads) = (self.keywords + 1, self.heads + 1),
            Token::If => self.keywords += 1,
            Token::Equals if self.heads > 0 => self.heads -= 1,
            Token::Equals => self.keywords = 0,
            _ => {}
        }
        self.parentheses + self.keywords
    }
}

/// Per byte, whether it is ASCII and may be in a name.
const IN_NAME: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0u8);
    while byte.is_ascii() {
        table[byte as usize] = byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'' | b'.');
        byte += 1;
    }
    table
};

/// A short cut to the first token and its length, for the spellings that make up most of a printed system.
#[inline(always)]
fn common(bytes: &[u8]) -> Option<(Token, usize)> {
    match bytes {
        [b'(', ..] => Some((Token::Open, 1)),
        [b')', ..] => Some((Token::Close, 1)),
        [b',', ..] => Some((Token::Comma, 1)),
        [b'&', b' ', ..] => Some((Token::Meet, 1)),
        [b'|', b' ', ..] => Some((Token::Join, 1)),
        [b'=', b' ', ..] => Some((Token::Equals, 1)),
        [b'1', next, ..] if !IN_NAME[usize::from(*next)] => Some((Token::One, 1)),
        [b'a'..=b'z' | b'A'..=b'Z', ..] => {
            let length = bytes.iter().position(|&byte| !IN_NAME[usize::from(byte)])?;
            (bytes[length].is_ascii() && !is_keyword(&bytes[..length])).then_some((Token::Name, length))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::{Logos, Token, tokens};

    #[test]
    fn the_short_cut_finds_the_same_tokens() {
        let pieces = "( ) , & | = > 1 0 . ' _ a Z é ′ ⊓ ` # - let in if then else and AND or OR \n";
        let pieces = Vec::from_iter(pieces.split(' ').chain([" "; 8]));
        let mut rng = fastrand::Rng::with_seed(0);
        for _ in 0..20_000 {
            let text = String::from_iter((0..6).map(|_| pieces[rng.usize(..pieces.len())]));
            let general = Token::lexer(&text).spanned();
            let general = general
                .map(|(token, span)| (span.start as u32, token.unwrap_or(Token::Stray), span.end as u32));
            assert!(tokens(&text, 0).eq(general), "{text:?}");
        }
    }
}
