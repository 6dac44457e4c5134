//! Settles what each `;` separates, which takes more lookahead than the grammar has.
//!
//! Spare `;` are dropped, and every `case` gets braces around its alternatives. The braces that are
//! put in have no width. `data` becomes a keyword where it starts a declaration.

use super::lexer::{self, Token};
use crate::syntax::source::{MAX_NESTING, Spanned};
use std::collections::VecDeque;

/// The tokens that the grammar sees, from an offset on.
pub(super) fn tokens(text: &str, start: u32) -> impl Iterator<Item = Spanned<Token>> {
    let mut rest = lexer::tokens(text, start).filter(|token| token.1 != Token::BarComment).peekable();
    // Per open construct: whether it is a list of alternatives that has no braces of its own.
    let mut open: Vec<bool> = Vec::new();
    let mut ready: VecDeque<Spanned<Token>> = VecDeque::new();
    let mut last = (start, Token::Semicolon, start);
    std::iter::from_fn(move || {
        while ready.is_empty() {
            let close_cases = |open: &mut Vec<bool>, ready: &mut VecDeque<_>| {
                while open.pop_if(|bare| *bare).is_some() {
                    ready.push_back((last.2, Token::CloseBrace, last.2));
                }
            };
            let Some(mut token) = rest.next() else {
                close_cases(&mut open, &mut ready);
                break;
            };
            let next = rest.peek().map(|token| token.1);
            match token.1 {
                Token::Name if last.1 == Token::Semicolon && open.is_empty() => {
                    let names_a_type =
                        |next: &Spanned<Token>| text[next.0 as usize..].starts_with(char::is_uppercase);
                    if &text[token.0 as usize..token.2 as usize] == "data"
                        && rest.peek().is_some_and(names_a_type)
                    {
                        token.1 = Token::Data;
                    }
                }
                Token::Semicolon if next.is_none_or(ends) || starts(last.1) => continue,
                Token::Semicolon if !is_alternative(rest.clone().map(|token| token.1)) => {
                    close_cases(&mut open, &mut ready)
                }
                Token::Close | Token::CloseBrace | Token::In | Token::Of => {
                    close_cases(&mut open, &mut ready);
                    open.pop();
                }
                Token::Open | Token::OpenBrace | Token::Let | Token::Letrec | Token::Case => open.push(false),
                _ => {}
            }
            ready.push_back(if open.len() > MAX_NESTING {
                (token.0, Token::TooDeep, token.2)
            } else {
                token
            });
            if token.1 == Token::Of && next != Some(Token::OpenBrace) {
                open.push(true);
                ready.push_back((token.2, Token::OpenBrace, token.2));
            }
        }
        ready.pop_front().inspect(|&token| last = token)
    })
}

fn starts(token: Token) -> bool {
    matches!(token, Token::Semicolon | Token::OpenBrace | Token::Let | Token::Letrec)
}

fn ends(token: Token) -> bool {
    matches!(token, Token::Semicolon | Token::Close | Token::CloseBrace | Token::In | Token::Of)
}

fn is_alternative(mut rest: impl Iterator<Item = Token>) -> bool {
    match rest.next() {
        Some(Token::Name) => rest.find(|&token| token != Token::Name) == Some(Token::Arrow),
        first => matches!(first, Some(Token::Less | Token::Number | Token::Minus)),
    }
}
