//! Comments that were probably meant as operators, and take the rest of their line with them.
//!
//! ```text
//! f xs x = case xs of Nil -> x || ok; Cons h t -> f t h
//! ```
//!
//! Only the first alternative is left, so `f` comes out strict in `x`.

use crate::lazy::reader::dialects::BARS;
use crate::lazy::reader::lexer::{self, Token};
use crate::lazy::terms::program::Program;
use crate::syntax::source::{Source, Span, Spanned};
use hashbrown::HashSet;

/// So many unknown words in a row are prose.
const SENTENCE: usize = 4;

/// Warns of the comments that follow an operand and could go on from it as code.
pub(super) fn warn_of_hidden_code<'a>(
    source: &mut Source,
    program: &'a Program,
    imports: impl Iterator<Item = &'a str>,
) {
    let comments = after_operands(source.text);
    if comments.is_empty() {
        return;
    }
    let known: HashSet<&str> =
        program.variables.indices().map(|binder| program.name_of(binder)).chain(imports).collect();
    for (operand_end, span) in comments {
        let whole = source.slice(span);
        let (sign, text) = whole.split_at(if whole.starts_with('#') { 1 } else { 2 });
        let comment = Comment { text, tokens: lexer::code(text, 0).collect(), known: &known };
        let is_hemmed_in =
            operand_end == span.0 && text.starts_with(|c: char| !c.is_whitespace() && c != '-');
        let help = match sign {
            "||" if source.line_start(span.0) < span.0 && !comment.is_prose() => BARS,
            "||" if comment.is_operand() => BARS,
            "--" if is_hemmed_in && !comment.is_prose() => {
                "`--` starts a comment; to subtract, write `a - (-b)`"
            }
            "#" if comment.is_operand() => "`#` starts a comment; Core has no such operator",
            _ => continue,
        };
        source.warn(span, "the rest of this line is a comment, not an operand", help);
    }
}

/// Each comment that follows an operand, and where the operand ends.
fn after_operands(text: &str) -> Vec<(u32, Span)> {
    let mut comments = Vec::new();
    if ["||", "--", "#"].iter().any(|sign| text.contains(sign)) {
        let mut previous = (0, Token::Semicolon, 0);
        for token in lexer::tokens(text, 0) {
            if token.1 != Token::Comment {
                previous = token;
            } else if previous.1.ends_operand() {
                comments.push((previous.2, token.into()));
            }
        }
    }
    comments
}

/// A comment's text without its sign, read as code.
struct Comment<'a> {
    text: &'a str,
    tokens: Vec<Spanned<Token>>,
    known: &'a HashSet<&'a str>,
}

impl Comment<'_> {
    fn is_unknown(&self, &token: &Spanned<Token>) -> bool {
        token.1 == Token::Name && !self.known.contains(Span::from(token).of(self.text).trim_matches('`'))
    }

    fn has(&self, wanted: Token) -> bool {
        self.tokens.iter().any(|token| token.1 == wanted)
    }

    /// Whether a `;` in it is followed by an alternative or a definition.
    fn goes_on(&self) -> bool {
        let is_heading = |part: &[Spanned<Token>]| {
            part.iter().find(|token| token.1 != Token::Name).is_some_and(|token| token.1 == Token::Equals)
        };
        let mut later = self.tokens.split(|token| token.1 == Token::Semicolon).skip(1);
        later.any(|part| is_heading(part) || lexer::is_alternative(part.iter().copied()))
    }

    /// Whether it cannot well be code. It starts with an unknown word, and goes on as sentences do.
    fn is_prose(&self) -> bool {
        let has_sentence =
            self.tokens.windows(SENTENCE).any(|words| words.iter().all(|it| self.is_unknown(it)));
        let has_full_stop = self.has(Token::Dot) && !self.has(Token::Backslash);
        let has_lone_of = self.has(Token::Of) && !self.has(Token::Case);
        self.tokens.first().is_some_and(|first| self.is_unknown(first))
            && (has_sentence || has_full_stop || has_lone_of)
            && !self.goes_on()
    }

    /// Whether it can hardly be anything but an operand. Code that was commented out starts otherwise.
    fn is_operand(&self) -> bool {
        let operand = self.tokens.split(|token| token.1 == Token::Semicolon).next().unwrap_or_default();
        let is_all_known = operand.iter().any(|token| token.1 == Token::Name)
            && !operand.iter().any(|token| self.is_unknown(token));
        operand.first().is_some_and(|first| first.1.starts_atom())
            && !operand.iter().any(|token| matches!(token.1, Token::Equals | Token::Arrow | Token::Foreign))
            && (is_all_known || self.goes_on())
    }
}
