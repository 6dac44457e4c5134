//! Says what a syntax error most likely is, and names the dialects that are not Core.

use super::layout;
use super::lexer::{self, Token};
use crate::syntax::source::{Message, Source, Span, Spanned, unexpected};
use hashbrown::HashSet;
use lalrpop_util::ParseError;

const BARS: &str = "`||` starts a comment in Core; for \"or\" write `|`";

/// Reports the error of a parse that began at `start`. Returns where the next definition seems to start.
pub(super) fn recover<E>(source: &mut Source, start: u32, error: ParseError<u32, Token, E>) -> Option<u32> {
    let (found, expected) = unexpected(error);
    // A brace that layout put in stands for whatever follows it.
    let found =
        found.and_then(|token| if token.0 == token.2 { code(source, token.0).next() } else { Some(token) });
    let at = found.map_or(source.text.len() as u32, |token| token.0);
    let mut before: Vec<_> = layout::tokens(source.text, start)
        .take_while(|token| token.0 < at)
        .filter(|token| token.0 < token.2)
        .collect();
    let starts_item =
        |token: &Spanned<Token>| source.line_start(token.0) == token.0 && is_heading(source, token.0);
    let line = source.line_start(at);
    let item = before.iter().rposition(|token| token.0 < line && starts_item(token)).unwrap_or(0);
    before.drain(..item);
    let (span, message, mut help) = describe(source, &before, found, &expected);
    let mut comments = lexer::tokens(source.text, before.first().map_or(at, |token| token.0))
        .take_while(|token| token.0 < at);
    if comments.any(|token| token.1 == Token::BarComment && !source.is_first_on_line(token.0)) {
        help = Some(help.map_or(BARS.into(), |help| format!("{help}; note that {BARS}")));
    }
    let after = span.0.max(start);
    let next = code(source, start)
        .filter(|token| token.0 > after || (token.0 == after && after > start && token.0 < at))
        .find(starts_item);
    source.mistake(span, message, help);
    next.map(|token| token.0)
}

fn code<'t>(source: &Source<'t>, start: u32) -> impl Iterator<Item = Spanned<Token>> + use<'t> {
    lexer::tokens(source.text, start).filter(|token| token.1 != Token::BarComment)
}

/// Whether names and then `=` start here, all on one line.
fn is_heading(source: &Source, start: u32) -> bool {
    let end = code(source, start).find(|token| !matches!(token.1, Token::Name | Token::Data));
    end.is_some_and(|(at, token, _)| {
        token == Token::Equals && at > start && source.line(at) == source.line(start)
    })
}

fn describe(
    source: &Source,
    before: &[Spanned<Token>],
    found: Option<Spanned<Token>>,
    expected: &[String],
) -> Message {
    let expects = |terminal: &str| expected.iter().any(|it| it == terminal);
    let (span, shown) = source.found(before, found);
    let say = |message: &str, help: &str| (span, message.to_owned(), Some(help.to_owned()));
    let token = found.map(|token| token.1);
    let line = source.line_start(span.0);
    let on_line = &before[before.partition_point(|token| token.0 < line)..];
    let earlier = &before[..before.len() - on_line.len()];
    // A line that starts as a definition or an alternative does, straight after an expression.
    let is_pattern = |token: &Spanned<Token>| {
        matches!(token.1, Token::Name | Token::Number | Token::Less | Token::Greater | Token::Data)
    };
    let follows_operand = earlier.last().is_some_and(|token| ends_operand(token.1));
    let in_head = expects("=") && !expects("number");
    match token {
        Some(Token::TooDeep) => return source.too_deep(span),
        Some(Token::UnclosedComment) => {
            return (
                Span(span.0, span.0 + 2),
                "this comment is unclosed".into(),
                Some("end it with `-}`".into()),
            );
        }
        Some(Token::Stray) => return source.stray(span),
        Some(Token::Haskell) => {
            let help = match source.slice(span) {
                "&&" => "write `&`",
                "!=" => "write `~=` or `/=`",
                "::" => "Core has no type signatures; leave the line out",
                ":" | "[" | "]" => "write lists with `Cons` and `Nil`",
                "\"" => "Core has no strings; any number stands for a constant",
                _ => "Core has no such operator; call a function",
            };
            return say(&format!("{shown} is Haskell's syntax, which Core does not have"), help);
        }
        Some(Token::Equals | Token::Arrow | Token::Greater | Token::Data)
            if follows_operand && !in_head && on_line.iter().all(is_pattern) =>
        {
            let span = on_line.first().map_or(span, |token| Span(token.0, token.2));
            let help = "layout is not read: put `;` between definitions, and between alternatives";
            return (span, "a `;` is missing before this line".into(), Some(help.into()));
        }
        Some(Token::Open)
            if in_head
                && code(source, span.0)
                    .take_while(|token| token.1 != Token::Equals)
                    .take(3)
                    .any(|token| token.1 == Token::Comma) =>
        {
            return say(
                "parameters take no parentheses in Core",
                "write `f x y = …`, or use `--language rmbf` if these are equations",
            );
        }
        Some(Token::Open | Token::Number | Token::Or) if in_head => {
            return say(
                "Core has no patterns or guards on the left of `=`",
                "name the parameter, and use `case` or `if` in the body",
            );
        }
        Some(Token::Let | Token::Letrec | Token::Backslash) if expects("Pack") => {
            if let Some(message) =
                before.iter().find_map(|token| foreign_keyword(source, Span(token.0, token.2)))
            {
                return message;
            }
            return say(&format!("{shown} cannot start an operand"), "put the operand in parentheses");
        }
        _ => {}
    }
    let gives_up = matches!(token, None | Some(Token::Semicolon | Token::In | Token::Of | Token::CloseBrace));
    if let Some(message) =
        source.unclosed(before, Token::Open, Token::Close).filter(|_| gives_up && expects(")"))
    {
        return message;
    }
    let wanted = if expects("Pack") && !expects("+") {
        "an expression".into()
    } else if expects("<") && !expects("+") {
        "an alternative, such as `<1> x -> …`".into()
    } else {
        let closers = ["=", "->", "in", "of", ")", ";", ","]
            .into_iter()
            .filter(|it| expects(it))
            .map(|it| format!("`{it}`"));
        let others = ["name", "number"]
            .into_iter()
            .filter(|it| expects(it) && !expects("+"))
            .map(|it| format!("a {it}"));
        let all: Vec<String> = others.chain(closers).collect();
        if all.is_empty() { format!("`{}`", expected.join("` or `")) } else { all.join(" or ") }
    };
    (span, format!("expected {wanted}, found {shown}"), None)
}

fn ends_operand(token: Token) -> bool {
    matches!(token, Token::Name | Token::Number | Token::Close | Token::CloseBrace)
}

/// The message for a word that has no binding here and is a keyword of another dialect.
pub(super) fn foreign_keyword(source: &Source, span: Span) -> Option<Message> {
    let (message, help) = match source.slice(span) {
        "then" | "else" => (
            "`if … then … else` is a dialect that is not read",
            "in Core `if` is a function: write `if (c) (t) (e)`",
        ),
        "where" => ("`where` is a dialect that is not read", "write `letrec … in …`"),
        _ => return None,
    };
    Some((span, message.into(), Some(help.into())))
}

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
            // Its first word may be a function that is not defined here.
            if code.first() != Some(&false) || !code[1..].contains(&false) {
                source.warn(
                    Span(start, end),
                    "the rest of this line is a comment, not an operand".into(),
                    Some(BARS.into()),
                );
            }
        }
    }
}
