//! Finds `if … then … else`. In the book's Core all three words are names, and `if` is a function.

use super::lexer::{self, Token};
use crate::syntax::source::{Span, Spanned};
use hashbrown::HashSet;

/// The offsets of the `if`s that have a `then`. If there are none, `then` and `else` stay names.
#[derive(Default)]
pub(super) struct Conditionals(HashSet<u32>);

impl Conditionals {
    /// Gives each `then` to the last `if` between the same brackets.
    pub(super) fn find(text: &str) -> Self {
        let mut found = HashSet::new();
        if !text.contains("then") {
            return Conditionals(found);
        }
        // The `if`s that may yet get a `then`, each with the number of brackets around it.
        let mut waiting: Vec<(u32, usize)> = Vec::new();
        let mut depth = 0;
        let mut tokens = lexer::code(text, 0).peekable();
        while let Some(token) = tokens.next() {
            let mut last_inside = || waiting.pop_if(|&mut (_, around)| around == depth);
            match Span::from(token).of(text) {
                "(" | "[" | "{" | "let" | "letrec" | "case" => depth += 1,
                ")" | "]" | "}" | "in" | "of" => {
                    while last_inside().is_some() {}
                    depth = depth.saturating_sub(1);
                }
                "=" => while last_inside().is_some() {},
                "if" => waiting.push((token.0, depth)),
                // In `if c then else` they can only be names.
                "then" if tokens.peek().is_some_and(|&next| Span::from(next).of(text) == "else") => {}
                "then" => found.extend(last_inside().map(|(offset, _)| offset)),
                _ => {}
            }
        }
        Conditionals(found)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The token, or the keyword that it is.
    pub(super) fn mark(&self, text: &str, token: Spanned<Token>) -> Spanned<Token> {
        if self.is_empty() {
            return token;
        }
        let keyword = match Span::from(token).of(text) {
            "if" if self.0.contains(&token.0) => Token::If,
            "then" => Token::Then,
            "else" => Token::Else,
            _ => token.1,
        };
        (token.0, keyword, token.2)
    }
}
