//! Finds `if … then … else`. In the book's Core all three words are names, and `if` is a function.

use super::lexer::Token;
use crate::syntax::source::{Span, Spanned};

/// Gives each `then` to the last `if` between the same brackets, and makes keywords of the three words.
/// Returns `false`, and changes nothing, if no `if` has a `then`.
pub(super) fn mark(text: &str, tokens: &mut [Spanned<Token>]) -> bool {
    if !text.contains("then") {
        return false;
    }
    let word = |token: Spanned<Token>| Span::from(token).of(text);
    // The positions of the `if`s that may yet get a `then`, each with the number of brackets around it.
    let mut waiting: Vec<(usize, usize)> = Vec::new();
    let (mut depth, mut is_found) = (0, false);
    for position in 0..tokens.len() {
        let mut last_inside = || waiting.pop_if(|&mut (_, around)| around == depth);
        match word(tokens[position]) {
            "(" | "[" | "{" | "let" | "letrec" | "case" => depth += 1,
            ")" | "]" | "}" | "in" | "of" => {
                while last_inside().is_some() {}
                depth = depth.saturating_sub(1);
            }
            "=" => while last_inside().is_some() {},
            "if" => waiting.push((position, depth)),
            // In `if c then else` they can only be names.
            "then" if tokens.get(position + 1).is_some_and(|&next| word(next) == "else") => {}
            "then" => {
                if let Some((conditional, _)) = last_inside() {
                    (tokens[conditional].1, is_found) = (Token::If, true);
                }
            }
            _ => {}
        }
    }
    for token in tokens.iter_mut().filter(|_| is_found) {
        match word(*token) {
            "then" => token.1 = Token::Then,
            "else" => token.1 = Token::Else,
            _ => {}
        }
    }
    is_found
}
