//! Says what a syntax error most likely is, and finds where to read on.

use super::dialects::{self, BARS, COMMENTS};
use super::layout;
use super::lexer::{self, Token};
use crate::syntax::source::{Message, Source, Span, Spanned, unexpected};
use lalrpop_util::ParseError;

/// Reports the error of a parse that began at `start`. Returns where the next definition seems to start.
pub(super) fn recover<E>(
    source: &mut Source,
    code: &[Spanned<Token>],
    start: u32,
    error: ParseError<u32, Token, E>,
) -> Option<u32> {
    let text = source.text;
    if start == 0
        && let Some(message) = dialects::literate(text)
    {
        source.mistake(message);
        return None;
    }
    let (found, expected) = unexpected(error);
    // A token that layout put in is not in the text, so the message shows the token after it.
    let found = found.and_then(|token| match token {
        (at, Token::Semicolon, end) if at == end => {
            lexer::from(code, at).first().map(|next| (next.0, token.1, next.2))
        }
        (at, _, end) if at == end => lexer::from(code, at).first().copied(),
        _ => Some(token),
    });
    let at = found.map_or(text.len() as u32, |token| token.0);
    let mut before: Vec<_> = layout::tokens(text, code, start)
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
    let mut message = Failure { source, before: &before, token, span, shown, expected: &expected }.describe();
    let mut passed =
        lexer::tokens(text, before.first().map_or(at, |token| token.0)).take_while(|token| token.0 < at);
    if passed.any(|token| source.slice(token.into()).starts_with("||") && !source.is_first_on_line(token.0)) {
        message.help = Some(message.help.map_or(BARS.into(), |help| format!("{help}; note that {BARS}")));
    }
    let after = message.span.0.max(start);
    let next = lexer::code(text, start)
        .filter(|token| token.0 > after || (token.0 == after && after > start && token.0 < at))
        .find(starts_item);
    source.mistake(message);
    next.map(|token| token.0)
}

/// Whether names and then `=` start here, all on one line.
fn is_heading(source: &Source, start: u32) -> bool {
    let line = lexer::code(source.text, start).take_while(|token| source.line_start(token.0) == start);
    matches!(lexer::names_before_equals(line), Some(1..))
}

/// A parse that failed.
struct Failure<'a> {
    source: &'a Source<'a>,
    /// The tokens of the present definition, up to the one that was refused.
    before: &'a [Spanned<Token>],
    /// The token that was refused, or `None` at the end of the text.
    token: Option<Token>,
    span: Span,
    /// The token as messages show it.
    shown: String,
    expected: &'a [String],
}

impl Failure<'_> {
    fn describe(&self) -> Message {
        let likely = (self.foreign_comment())
            .or_else(|| self.foreign_word())
            .or_else(|| self.no_token())
            .or_else(|| self.in_heading())
            .or_else(|| self.missing_semicolon())
            .or_else(|| self.misplaced());
        likely.unwrap_or_else(|| self.plain())
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|it| it == terminal)
    }

    fn is_after_operand(&self) -> bool {
        self.expects("&")
    }

    fn previous(&self) -> Option<Token> {
        self.before.last().map(|token| token.1)
    }

    fn say(&self, message: &str, help: &str) -> Option<Message> {
        Some(Message::new(self.span, message, help))
    }

    /// Finds `//`, `/*` and `(*`. The first character may parse, and the failure is then at the second.
    fn foreign_comment(&self) -> Option<Message> {
        for start in [self.span.0.saturating_sub(1), self.span.0] {
            let Some(rest) = self.source.text.get(start as usize..) else { continue };
            let is_ml = rest.starts_with("(*") && !rest.starts_with("(*)") && rest.contains("*)");
            if is_ml || rest.starts_with("//") || rest.starts_with("/*") {
                let sign = Span(start, start + 2);
                let message = format!("{} does not start a comment in Core", self.source.show(sign));
                return Some(Message::new(sign, message, COMMENTS));
            }
        }
        None
    }

    fn foreign_word(&self) -> Option<Message> {
        let names = self.before.iter().filter(|token| token.1 == Token::Name).map(|&token| Span::from(token));
        let construct = |word| dialects::construct(self.source, word, self.source.slice(self.span));
        let module = names.clone().next().and_then(|word| dialects::module_line(self.source, word));
        module.or_else(|| {
            names.rev().find_map(|word| dialects::keyword(self.source, word).or_else(|| construct(word)))
        })
    }

    /// Text that Core has no use for here or anywhere.
    fn no_token(&self) -> Option<Message> {
        match self.token? {
            Token::TooDeep => Some(self.source.too_deep(self.span)),
            Token::Stray if self.source.slice(self.span) == "#" => self.say(
                "`#` starts a comment only after a space",
                "if it is part of a name, put the name between backticks",
            ),
            Token::Stray => Some(self.source.stray(self.span)),
            Token::UnclosedComment => {
                let opener = Span(self.span.0, self.span.0 + 2);
                Some(Message::new(opener, "this comment is unclosed", "end it with `-}`"))
            }
            Token::Foreign => {
                let help = dialects::sign_help(self.source.slice(self.span));
                Some(dialects::not_read(self.source, self.span, help))
            }
            Token::Bang => self
                .say("`!` marks only a field of `data`", "write `not x` to negate, or `seq x y` to evaluate"),
            _ => None,
        }
    }

    /// A failure where a definition's or a lambda's names are expected.
    fn in_heading(&self) -> Option<Message> {
        let binds_names = self.expects("name") && !self.expects("number") && !self.expects("(");
        let is_at_start = binds_names && self.previous().is_none_or(|it| it == Token::Semicolon);
        let touches_previous = self.before.last().is_some_and(|token| token.2 == self.span.0);
        match self.token? {
            _ if !binds_names => None,
            Token::Then | Token::Else => self.say(
                &format!("{} is a keyword in a file that has `if … then … else`", self.shown),
                "choose another name, or put it between backticks",
            ),
            Token::Let | Token::Letrec if is_at_start => {
                self.say(&format!("a top-level definition takes no {}", self.shown), "write `name x y = …`")
            }
            Token::Open | Token::OpenBracket | Token::Number | Token::Case | Token::If | Token::Backslash
                if is_at_start =>
            {
                self.say(
                    "a program is made of definitions, and this starts none",
                    "write `main = …`, or `name x y = …`",
                )
            }
            Token::Open if self.expects("=") && touches_previous => self.say(
                "parameters take no parentheses in Core",
                "write `f x y = …`, or use `--language rmbf` if these are equations",
            ),
            Token::Colon => self.say("Core has no type signatures", "leave them out"),
            Token::Open | Token::OpenBracket | Token::Number | Token::Or => self.say(
                "Core has no guards, and has patterns only in `case`",
                "name the variable, and use `case` or `if` in the body",
            ),
            _ => None,
        }
    }

    /// A line that starts as a definition or an alternative does, and that layout could not place.
    fn missing_semicolon(&self) -> Option<Message> {
        let line = self.source.line_start(self.span.0);
        let (earlier, on_line) = self.before.split_at(self.before.partition_point(|token| token.0 < line));
        let fits = matches!(self.token?, Token::Equals | Token::Arrow | Token::Greater | Token::Less)
            && earlier.last()?.1.ends_operand()
            && on_line.iter().all(|token| token.1.fits_in_pattern())
            && self.is_after_operand();
        if !fits {
            return None;
        }
        let span = on_line.first().map_or(self.span, |&token| token.into());
        let (message, help) = if self.token == Some(Token::Equals)
            && on_line.iter().any(|it| it.1 != Token::Name)
        {
            ("Core has patterns only in `case`", "name the variable, and use `case` in the body")
        } else {
            ("a `;` is missing before this line", "without `;`, it must line up with the others of its list")
        };
        Some(Message::new(span, message, help))
    }

    /// A token that has a meaning, but not here.
    fn misplaced(&self) -> Option<Message> {
        let shown = &self.shown;
        let is_after_operand = self.is_after_operand();
        let has = |wanted| self.before.iter().any(|token| token.1 == wanted);
        let is_operator = |token| {
            use Token::*;
            matches!(token, Plus | Times | Compare | Less | Greater | Colon | And | Or)
        };
        let section = || self.say("Core has no operator sections", "write a lambda, such as `\\a b . a + b`");
        match self.token {
            Some(Token::Let | Token::Letrec | Token::Backslash | Token::If) if self.expects("Pack") => {
                self.say(&format!("{shown} cannot start an operand or an argument"), "put it in parentheses")
            }
            Some(token) if is_operator(token) && self.previous() == Some(Token::Open) => section(),
            Some(Token::Close) if self.previous().is_some_and(is_operator) => section(),
            Some(Token::Greater)
                if matches!(self.before, [.., (_, Token::Less, _), (_, Token::Number, _)]) =>
            {
                self.say("a `;` is missing before this alternative", "put `;` between alternatives")
            }
            Some(Token::Compare | Token::Less | Token::Greater) if is_after_operand => self.chain(),
            Some(Token::Or) if self.previous() == Some(Token::Of) => {
                self.say("alternatives do not start with `|` in Core", "put `;` between them")
            }
            Some(Token::Or) if self.expects("->") => {
                self.say("Core has no guards", "use `if` after the `->`")
            }
            Some(Token::Arrow) if is_after_operand && has(Token::Of) => self.say(
                "a `;` is missing before this alternative",
                "put `;` between alternatives, not `|` or `,`",
            ),
            Some(Token::Dot) if is_after_operand => self.say(
                "`.` only ends the parameters of a lambda",
                "write `compose f g`, put a lambda in parentheses, or put a qualified name between backticks",
            ),
            Some(Token::Equals) if is_after_operand => self.say(
                "this `=` is inside an expression",
                "write `==` to compare, or `;` before a new definition",
            ),
            Some(Token::OpenBrace) if self.expects("!") => {
                self.say("Core has no records", "list only the fields' types")
            }
            Some(Token::OpenBrace) if is_after_operand => {
                self.say("braces go only after `let`, `of` and `Pack`", "group with parentheses")
            }
            Some(Token::Then | Token::Else) if !self.expects("then") && is_after_operand => {
                dialects::keyword(self.source, self.span)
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

    /// A second comparison, as in `a < b < c` and `a < b and b < c`.
    fn chain(&self) -> Option<Message> {
        let operand = self.before.iter().rev().take_while(|token| token.1.ends_operand());
        for word in operand.map(|&token| Span::from(token)) {
            if let Some(help) = dialects::infix_help(self.source.slice(word)) {
                return Some(Message::new(word, dialects::not_infix(self.source, word), help));
            }
        }
        self.say("comparisons do not chain", "write `a < b & b < c`")
    }

    fn plain(&self) -> Message {
        let wanted = if self.expects("Pack") && !self.is_after_operand() {
            "an expression".into()
        } else if self.expects("<") && !self.is_after_operand() {
            "a pattern, such as `<1> x` or `Cons x xs`".into()
        } else {
            let words = ["name", "number"].into_iter().filter(|it| self.expects(it) && !self.expects("("));
            let closers = ["=", "->", "in", "of", "then", "else", ")", "]", "}", ";", ","];
            let closers = closers.into_iter().filter(|it| self.expects(it));
            let all: Vec<String> =
                words.map(|it| format!("a {it}")).chain(closers.map(|it| format!("`{it}`"))).collect();
            if all.is_empty() { format!("`{}`", self.expected.join("` or `")) } else { all.join(" or ") }
        };
        Message { span: self.span, text: format!("expected {wanted}, found {}", self.shown), help: None }
    }
}
