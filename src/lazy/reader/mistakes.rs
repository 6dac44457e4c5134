//! Says what a syntax error most likely is, and names the dialects that are not Core.

use super::layout;
use super::lexer::{self, Token};
use crate::syntax::source::{Message, Source, Span, Spanned, unexpected};
use lalrpop_util::ParseError;

pub(super) const BARS: &str = "`||` starts a comment in Core; for \"or\" write `|`";

const COMMENTS: &str = "write `--` to the end of the line, or `{- … -}`";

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
    let (span, shown) = source.found(&before, found);
    let token = found.map(|token| token.1);
    let (span, message, mut help) =
        Failure { source, before: &before, token, span, shown, expected: &expected }.describe();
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
    let mut line = code(source, start).take_while(|token| source.line_start(token.0) == start);
    line.find(|token| token.1 != Token::Name).is_some_and(|token| token.1 == Token::Equals && token.0 > start)
}

/// A parse that failed.
struct Failure<'a> {
    source: &'a Source<'a>,
    /// The tokens of the present definition, up to the one that was refused.
    before: &'a [Spanned<Token>],
    /// `None` at the end of the text.
    token: Option<Token>,
    span: Span,
    /// The token as messages show it.
    shown: String,
    expected: &'a [String],
}

impl Failure<'_> {
    fn describe(&self) -> Message {
        let word = || self.before.iter().find_map(|it| foreign_keyword(self.source, Span(it.0, it.2)));
        let likely = self.no_token().or_else(word).or_else(|| self.missing_semicolon());
        likely.or_else(|| self.misplaced()).unwrap_or_else(|| self.plain())
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|it| it == terminal)
    }

    /// Whether the failure is on the left of a definition's `=`.
    fn in_heading(&self) -> bool {
        self.expects("=") && !self.expects("number")
    }

    /// After an operand the first `/` passes for division, and the failure is at the next character.
    fn is_c_comment(&self) -> bool {
        let starts = [self.span.0, self.span.0.saturating_sub(1)];
        let rests = starts.map(|start| &self.source.text.as_bytes()[start as usize..]);
        rests.iter().any(|rest| matches!(rest, [b'/', b'/' | b'*', ..]))
    }

    fn say(&self, message: &str, help: &str) -> Option<Message> {
        Some((self.span, message.into(), Some(help.into())))
    }

    /// Text that Core has no use for anywhere.
    fn no_token(&self) -> Option<Message> {
        match self.token? {
            Token::TooDeep => Some(self.source.too_deep(self.span)),
            Token::Stray if self.source.slice(self.span) == "#" => {
                self.say("`#` does not start a comment in Core", COMMENTS)
            }
            Token::Times if self.is_c_comment() => {
                self.say("`//` and `/*` do not start a comment in Core", COMMENTS)
            }
            Token::Stray => Some(self.source.stray(self.span)),
            Token::UnclosedComment => {
                let opener = Span(self.span.0, self.span.0 + 2);
                Some((opener, "this comment is unclosed".into(), Some("end it with `-}`".into())))
            }
            Token::Haskell => {
                let help = match self.source.slice(self.span) {
                    "&&" => "write `&`",
                    "!=" => "write `~=` or `/=`",
                    "::" => "Core has no type signatures; leave the line out",
                    ":" | "[" | "]" => "write lists with `Cons` and `Nil`",
                    "\"" | "'" => "Core has no strings or characters; any number stands for a constant",
                    _ => "Core has no such operator; call a function",
                };
                self.say(&format!("{} belongs to a dialect that is not read", self.shown), help)
            }
            _ => None,
        }
    }

    /// A line that starts as a definition or an alternative does, straight after an expression.
    fn missing_semicolon(&self) -> Option<Message> {
        let line = self.source.line_start(self.span.0);
        let (earlier, on_line) = self.before.split_at(self.before.partition_point(|token| token.0 < line));
        let is_pattern = |token: &Spanned<Token>| {
            matches!(token.1, Token::Name | Token::Number | Token::Less | Token::Greater)
        };
        let fits = matches!(self.token?, Token::Equals | Token::Arrow | Token::Greater | Token::Less)
            && ends_operand(earlier.last()?.1)
            && on_line.iter().all(is_pattern)
            && !self.in_heading();
        let span = on_line.first().map_or(self.span, |token| Span(token.0, token.2));
        let help = "layout is not read: put `;` between definitions, and between alternatives";
        fits.then(|| (span, "a `;` is missing before this line".into(), Some(help.into())))
    }

    /// A token that has a meaning, but not here.
    fn misplaced(&self) -> Option<Message> {
        let shown = &self.shown;
        let previous = self.before.last().map(|token| token.1);
        let touches_previous = self.before.last().is_some_and(|token| token.2 == self.span.0);
        match self.token {
            Some(Token::Open) if self.in_heading() && touches_previous => self.say(
                "parameters take no parentheses in Core",
                "write `f x y = …`, or use `--language rmbf` if these are equations",
            ),
            Some(Token::Open | Token::Number | Token::Or) if self.in_heading() => self.say(
                "Core has no patterns or guards on the left of `=`",
                "name the parameter, and use `case` or `if` in the body",
            ),
            Some(Token::Let | Token::Letrec | Token::Backslash) if self.expects("Pack") => {
                self.say(&format!("{shown} cannot start an operand"), "put the operand in parentheses")
            }
            Some(Token::Plus | Token::Times | Token::Compare | Token::Less | Token::Greater)
                if previous == Some(Token::Open) =>
            {
                self.say("Core has no operator sections", "write a lambda, such as `\\a b . a + b`")
            }
            Some(Token::Greater)
                if matches!(self.before, [.., (_, Token::Less, _), (_, Token::Number, _)]) =>
            {
                self.say("a `;` is missing before this alternative", "put `;` between alternatives")
            }
            Some(Token::Comma) if self.expects(")") => self.say("Core has no tuples", "write `MkPair a b`"),
            Some(Token::Open) if self.expects("->") && !self.expects("Pack") => self
                .say("Core has no nested patterns", "name the field, and look into it with another `case`"),
            Some(Token::Compare | Token::Less | Token::Greater) if self.expects("+") => {
                self.say("comparisons do not chain", "write `a < b & b < c`")
            }
            Some(Token::Close) if self.expects(";") && !self.expects("in") => {
                self.say("this `)` closes nothing", "remove it, or add the matching `(`")
            }
            None | Some(Token::Semicolon | Token::In | Token::Of | Token::CloseBrace)
                if self.expects(")") =>
            {
                self.source.unclosed(self.before, Token::Open, Token::Close)
            }
            _ => None,
        }
    }

    fn plain(&self) -> Message {
        let wanted = if self.expects("Pack") && !self.expects("+") {
            "an expression".into()
        } else if self.expects("<") && !self.expects("+") {
            "an alternative, such as `<1> x -> …`".into()
        } else {
            let words = ["name", "number"].into_iter().filter(|it| self.expects(it) && !self.expects("+"));
            let closers =
                ["=", "->", "in", "of", ")", "}", ";", ","].into_iter().filter(|it| self.expects(it));
            let all: Vec<String> =
                words.map(|it| format!("a {it}")).chain(closers.map(|it| format!("`{it}`"))).collect();
            if all.is_empty() { format!("`{}`", self.expected.join("` or `")) } else { all.join(" or ") }
        };
        (self.span, format!("expected {wanted}, found {}", self.shown), None)
    }
}

pub(super) fn ends_operand(token: Token) -> bool {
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

/// Refuses `module Main` and `import List`. They would pass for the start of the next definition.
pub(super) fn refuse_module_line(source: &mut Source, name: Span, first_param: Span) {
    if matches!(source.slice(name), "module" | "import")
        && source.slice(first_param).starts_with(char::is_uppercase)
    {
        let message = format!("{} lines are a dialect that is not read", source.show(name));
        source.mistake(
            name,
            message,
            Some("leave the line out, and assume a summary for each import".into()),
        );
    }
}
