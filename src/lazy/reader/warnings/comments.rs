//! Comments that were probably meant as operators, and take the rest of their line with them.
//!
//! ```text
//! f xs x = case xs of Nil -> x || ok; Cons h t -> f t h
//! ```
//!
//! Only the first alternative is left, so `f` comes out strict in `x`.

use super::Context;
use crate::lazy::reader::dialects::BARS;
use crate::lazy::reader::lexer::{self, Token};
use crate::lazy::terms::program::Origin;
use crate::syntax::source::{Source, Span, Spanned};
use hashbrown::HashSet;

/// This many unknown words in a row are taken for prose.
const SENTENCE: usize = 4;

/// Warns of the comments that follow an operand and could go on from it as code.
pub(super) fn warn_of_hidden_code(source: &mut Source, cx: Context, comments: &[(u32, Span)]) {
    if comments.is_empty() {
        return;
    }
    let Context { program, modules, .. } = cx;
    let named = program.variables.indices().filter(|&it| program.variables[it].origin != Origin::Argument);
    let known: HashSet<&str> = named.map(|binder| program.name_of(binder)).collect();
    let is_known = |name: &str| known.contains(name) || modules.lookup(name).is_some();
    for &(operand_end, span) in comments {
        let whole = source.slice(span);
        let (sign, text) = whole.split_at(if whole.starts_with('#') { 1 } else { 2 });
        let comment = Comment { text, tokens: lexer::code(text, 0).collect(), is_known: &is_known };
        let lines_down = source.line(span.0) - source.line(operand_end);
        let touches_text = text.starts_with(|c: char| !c.is_whitespace() && c != '-');
        let is_suspect = match sign {
            "||" if source.line_start(span.0) < span.0 => !comment.is_prose(),
            "||" if lines_down == 1 => comment.has_form_of_operand() && !comment.is_prose(),
            "--" | "#" if lines_down > 0 => false,
            "--" if !touches_text => false,
            "--" if operand_end == span.0 => !comment.is_prose(),
            _ => comment.is_operand(),
        };
        if !is_suspect {
            continue;
        }
        let help = match sign {
            "||" => BARS,
            "--" => "`--` starts a comment; to subtract, write `a - (-b)`",
            _ => "`#` starts a comment; Core has no such operator",
        };
        source.warn(span, "the rest of this line is a comment, not an operand", help);
    }
}

/// A comment's text without its sign, read as code.
struct Comment<'a> {
    text: &'a str,
    tokens: Vec<Spanned<Token>>,
    is_known: &'a dyn Fn(&str) -> bool,
}

impl Comment<'_> {
    fn is_unknown(&self, &token: &Spanned<Token>) -> bool {
        token.1 == Token::Name && !(self.is_known)(Span::from(token).of(self.text).trim_matches('`'))
    }

    fn has(&self, wanted: Token) -> bool {
        self.tokens.iter().any(|token| token.1 == wanted)
    }

    /// Whether a `;` in the comment is followed by an alternative or a definition.
    fn goes_on(&self) -> bool {
        let is_heading = |part: &[Spanned<Token>]| lexer::names_before_equals(part.iter().copied()).is_some();
        let mut later = self.tokens.split(|token| token.1 == Token::Semicolon).skip(1);
        later.any(|part| is_heading(part) || lexer::is_alternative(part.iter().copied()))
    }

    /// Whether the comment starts with an unknown word, and goes on as a sentence does.
    fn is_prose(&self) -> bool {
        let has_sentence =
            self.tokens.windows(SENTENCE).any(|words| words.iter().all(|it| self.is_unknown(it)));
        let has_full_stop = self.has(Token::Dot) && !self.text.contains(['\\', 'λ']);
        let has_lone_of = self.has(Token::Of) && !self.has(Token::Case);
        self.tokens.first().is_some_and(|first| self.is_unknown(first))
            && (has_sentence || has_full_stop || has_lone_of)
            && !self.goes_on()
    }

    /// The comment's tokens up to the first `;`.
    fn start(&self) -> &[Spanned<Token>] {
        self.tokens.split(|token| token.1 == Token::Semicolon).next().unwrap_or_default()
    }

    /// Whether the comment starts as an operand does, and is not a definition or an alternative.
    fn has_form_of_operand(&self) -> bool {
        let start = self.start();
        start.first().is_some_and(|first| first.1.starts_atom())
            && !start.iter().any(|token| matches!(token.1, Token::Equals | Token::Arrow | Token::Foreign))
    }

    /// Whether the comment can hardly be anything but an operand.
    fn is_operand(&self) -> bool {
        let is_all_known = self.start().iter().any(|token| token.1 == Token::Name)
            && !self.start().iter().any(|token| self.is_unknown(token));
        self.has_form_of_operand() && (is_all_known || self.goes_on())
    }
}
