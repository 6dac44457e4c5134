//! Warnings about text that is Core, but most likely not what its author meant. Each of these can
//! make a verdict true of the text and false of the program in the author's mind.

use super::lexer::{self, Token};
use super::mistakes::{BARS, ends_operand};
use crate::syntax::source::{Source, Span};
use hashbrown::HashSet;

/// Warns of each `||` that follows an operand and goes on as code would, not as prose.
pub(super) fn warn_of_bars(source: &mut Source, names: &HashSet<&str>) {
    let mut previous = Token::Semicolon;
    for (start, token, end) in lexer::tokens(source.text, 0) {
        if token != Token::BarComment {
            previous = token;
        } else if ends_operand(previous) && source.line_start(start) != start {
            let rest = lexer::tokens(&source.text[..end as usize], start + 2);
            let is_code =
                |(start, token, end)| token != Token::Name || names.contains(&*source.name(Span(start, end)));
            let code: Vec<bool> = rest.map(is_code).collect();
            // Code may call a few functions that are not defined here.
            let unknown = code.iter().filter(|&&is_code| !is_code).count();
            if code.first() != Some(&false) || unknown <= (code.len() / 2).max(1) {
                source.warn(
                    Span(start, end),
                    "the rest of this line is a comment, not an operand".into(),
                    Some(BARS.into()),
                );
            }
        }
    }
}

/// Warns of a `case` with two alternatives for one constructor, given each one's tag or name. The
/// second was probably meant for an outer `case`.
pub(super) fn warn_of_twins(source: &mut Source, constructors: impl Iterator<Item = Span>) {
    let mut seen = HashSet::new();
    if let Some(twin) = constructors.into_iter().find(|&span| !seen.insert(source.name(span))) {
        let help = "an alternative belongs to the innermost `case`; if this one is meant for an outer one, \
                    put the inner one in parentheses";
        source.warn(
            twin,
            format!("this `case` already has an alternative for {}", source.show(twin)),
            Some(help.into()),
        );
    }
}

/// Warns of a name that needs no backticks but has them, between two operands.
pub(super) fn warn_of_infix(source: &mut Source) {
    let text = source.text;
    let mut window = [(0, Token::Semicolon, 0); 3];
    for token in lexer::tokens(text, 0) {
        window = [window[1], window[2], token];
        let [(_, before, _), (start, name, end), (_, after, _)] = window;
        let span = Span(start, end);
        let is_between =
            ends_operand(before) && matches!(after, Token::Name | Token::Number | Token::Open | Token::Pack);
        if name == Token::Name && is_between && source.slice(span).starts_with('`') {
            let name = source.name(span);
            if lexer::tokens(&name, 0).next() == Some((0, Token::Name, name.len() as u32))
                && !name.contains('`')
            {
                let help =
                    format!("backticks only quote a name in Core; write `{name} a b`, or leave them out");
                source.warn(
                    span,
                    format!("{} is an argument here, not an infix operator", source.show(span)),
                    Some(help),
                );
            }
        }
    }
}

/// Warns of a parameter that is named like a constructor, as in `length Nil = 0`.
pub(super) fn warn_of_pattern(source: &mut Source, param: Span) {
    if source.slice(param).starts_with(char::is_uppercase)
        && source.slice(param).chars().any(char::is_lowercase)
    {
        let help = "Core has no patterns on the left of `=`; name the parameter, and use `case` in the body";
        source.warn(
            param,
            format!("{} is taken as a parameter's name", source.show(param)),
            Some(help.into()),
        );
    }
}
