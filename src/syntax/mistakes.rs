//! Says what a syntax error most likely is, and finds where to read on.

use super::comments::attached_comment;
use super::item::Item;
use super::lexer::{Token, tokens};
use super::source::{Message, Source, Span, Spanned, unexpected};
use crate::system::quote;
use lalrpop_util::ParseError;

/// Reports the error of a parse that began at `start`, and gives the broken equation the body 1 so
/// that calls of it can still be checked. If even its heading is broken, its name goes to
/// `unreadable`. Returns where the next equation seems to start.
pub(super) fn recover<E>(
    source: &mut Source,
    start: u32,
    error: ParseError<u32, Token, E>,
    items: &mut Vec<Item>,
    unreadable: &mut Vec<Span>,
) -> Option<u32> {
    let (found, expected) = unexpected(error);
    let at = found.map_or(source.text.len() as u32, |token| token.0);
    let ended = items.iter().rev().find_map(|item| if let Item::End(end) = *item { Some(end) } else { None });
    let from = ended.unwrap_or(0).max(start);
    let mut before: Vec<_> = tokens(source.text, from).take_while(|token| token.0 < at).collect();
    // `g(x) = f x` parses as a whole equation, and another that starts at `x`.
    let runs_on = from > start
        && before
            .first()
            .is_some_and(|&(first, token, _)| token == Token::Name && !source.is_first_on_line(first))
        && !before.iter().any(|token| token.1 == Token::Equals && source.line(token.0) == source.line(from));
    before.drain(..before.iter().take_while(|token| token.1 == Token::Semicolon).count());
    let run_on_from = tokens(source.text, start).take_while(|token| runs_on && token.0 < from).last();
    let message = match run_on_from {
        Some(last) => missing_operator(source, last, before[0]),
        None => describe(source, &before, found, &expected),
    };
    source.mistake(message);

    let last = items
        .iter()
        .rposition(|item| matches!(item, Item::Head(_)) || (!runs_on && matches!(item, Item::End(_))));
    items.truncate(last.map_or(0, |last| last + 1));
    match items.last() {
        Some(Item::Head(_)) => items.extend([Item::Constant(true), Item::End(from)]),
        _ => unreadable.extend(before.first().map(|&(start, _, end)| Span(start, end))),
    }
    let broken = before.first().map_or(at, |token| token.0);
    let mut previous = Token::Stray;
    let mut starts = tokens(source.text, source.line_start(at).max(broken)).filter(|&(offset, token, _)| {
        let separated = std::mem::replace(&mut previous, token) == Token::Semicolon;
        offset > broken && token == Token::Name && (separated || source.is_first_on_line(offset))
    });
    starts.find(|token| is_heading(source, token.2)).map(|token| token.0)
}

/// Whether the name that ends here is followed by parameters and `=`.
fn is_heading(source: &Source, end: u32) -> bool {
    let mut rest = tokens(source.text, end).map(|token| token.1);
    match rest.next() {
        Some(Token::Open) => {
            rest.find(|token| !matches!(token, Token::Name | Token::Comma)) == Some(Token::Close)
                && rest.next() == Some(Token::Equals)
        }
        next => next == Some(Token::Equals),
    }
}

pub(super) fn not_monotone(source: &Source, span: Span) -> Message {
    let help = "0 means \"does not return\", which no program can test for, and `f = not f` has no fixpoint; \
                use only `&` and `|` (a function such as `not` is strict, so it is just `x`)";
    let message = format!("{} is not allowed, because equations must be monotone", source.show(span));
    Message::new(span, message, help)
}

/// A backslash starts either a lambda or a command of TeX.
fn backslash(source: &Source, span: Span) -> Message {
    let command =
        source.text[span.1 as usize..].split(|c: char| !c.is_ascii_alphabetic()).next().unwrap_or_default();
    let symbol = match command {
        "sqcap" | "wedge" | "land" => "`&` or `⊓`",
        "sqcup" | "vee" | "lor" => "`|` or `⊔`",
        "bot" => "`0` or `⊥`",
        "top" => "`1` or `⊤`",
        _ => return lambda(span),
    };
    let span = Span(span.0, span.1 + command.len() as u32);
    Message::new(span, format!("`\\{command}` is TeX, which rmbf does not read"), format!("write {symbol}"))
}

pub(super) fn lambda(span: Span) -> Message {
    let help = "name the parameters on the left, as in `f(x, y) = x & y` for `f = λx y. x & y`";
    Message::new(span, "an equation cannot hold a lambda", help)
}

pub(super) fn is_negation(word: &str) -> bool {
    ["not", "xor", "nand", "nor"].iter().any(|known| word.eq_ignore_ascii_case(known))
}

fn missing_operator(source: &Source, last: Spanned<Token>, next: Spanned<Token>) -> Message {
    let (last, next, is_name) = (Span::from(last), Span::from(next), last.1 == Token::Name);
    if let Some(word) = [last, next].into_iter().find(|&word| is_negation(source.slice(word))) {
        return not_monotone(source, word);
    }
    // `λ` is a letter, so `λx` is read as a name.
    if source.slice(last).starts_with('λ') {
        return lambda(last);
    }
    let help = if is_name {
        format!("write `&`, `|` or `,` between them, or a call as `{}(…)`", quote(&source.name(last)))
    } else {
        "write `&` or `|` between them".into()
    };
    Message::new(next, format!("expected an operator before {}", source.show(next)), help)
}

fn describe(
    source: &Source,
    before: &[Spanned<Token>],
    found: Option<Spanned<Token>>,
    expected: &[String],
) -> Message {
    if let Some(message) = before.iter().find_map(|&token| attached_comment(source, token.into())) {
        return message;
    }
    let expects = |terminal: &str| expected.iter().any(|it| it == terminal);
    let (span, shown) = source.found(before, found);
    let in_body = before.iter().any(|token| token.1 == Token::Equals);
    let token = found.map(|token| token.1);
    let starts_equation = found.is_none_or(|(start, token, end)| {
        token == Token::Semicolon
            || (token == Token::Name && source.is_first_on_line(start) && is_heading(source, end))
    });
    match token {
        Some(Token::NotMonotone) if in_body => return not_monotone(source, span),
        Some(Token::Number) if in_body => {
            let help = "a constant of the program always returns, so write 1";
            return Message::new(span, format!("{shown} is not a value; there are only 0 and 1"), help);
        }
        Some(Token::TooDeep) => return source.too_deep(span),
        Some(Token::Stray) if source.slice(span) == "\\" => return backslash(source, span),
        Some(Token::Stray) if in_body && matches!(source.slice(span), "*" | "·" | "+") => {
            let help =
                "write `&` where both operands are needed, as in arithmetic, and `|` where either will do";
            return Message::new(span, format!("{shown} is not an operator of equations"), help);
        }
        Some(Token::Stray) if !in_body && source.slice(span) == ":" => {
            return Message::new(span, "unexpected character `:`", "an equation is written `f(x) = …`");
        }
        Some(Token::Stray) => return source.stray(span),
        Some(Token::Name) if before.len() == 1 && !starts_equation => {
            if source.slice(before[0].into()).starts_with('λ') {
                return lambda(before[0].into());
            }
            let names = tokens(source.text, span.0).take_while(|token| token.1 == Token::Name).take(20);
            let params: Vec<&str> = names.map(|token| source.slice(token.into())).collect();
            let heading = format!("{}({})", source.slice(before[0].into()), params.join(", "));
            let heading: String = heading.chars().filter(|c| !c.is_control()).take(200).collect();
            let help = format!("write `{heading} = …`, or use `--language core` if this is a Core program");
            return Message::new(span, "parameters go in parentheses", help);
        }
        Some(Token::Name | Token::Zero | Token::One | Token::Open)
            if in_body && !starts_equation && expects("&") =>
        {
            if let (Some(&last), Some(next)) = (before.last(), found) {
                return missing_operator(source, last, next);
            }
        }
        Some(Token::Equals) if in_body && expects("&") => {
            let help = "if a new equation starts here, the one before it is unfinished";
            return Message::new(span, "unexpected `=` inside an equation", help);
        }
        _ => {}
    }
    if let Some(message) =
        source.unclosed(before, Token::Open, Token::Close).filter(|_| starts_equation && expects(")"))
    {
        return message;
    }
    let is_keyword = source.slice(span).starts_with(char::is_alphabetic) && token != Some(Token::Name);
    let wanted = if expects("0") {
        "an expression".into()
    } else if expects(";") && !expects("&") {
        "an equation, such as `f(x) = x`".into()
    } else {
        let signs = ["=", "in", "then", "else", ",", ")"].into_iter().filter(|it| expects(it));
        let mut all: Vec<String> = signs.map(|it| format!("`{it}`")).collect();
        if expects("name") && !expects("&") {
            all.insert(0, "a name".into());
        }
        if all.is_empty() { "`&`, `|` or the next equation".into() } else { all.join(" or ") }
    };
    let help = (is_keyword && expects("name"))
        .then(|| format!("{shown} is a keyword; to use it as a name, put it between backticks"));
    Message { span, text: format!("expected {wanted}, found {shown}"), help }
}
