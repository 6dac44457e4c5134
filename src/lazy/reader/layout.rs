//! Rewrites the tokens wherever a decision takes more lookahead than the grammar has.
//!
//! - A spare `;` is dropped, and a missing `;` is put in before a definition or an alternative that starts a line.
//! - The alternatives of a `case` and the branch after `else` get braces.
//! - `data` and `λ` become keywords where they start a declaration or a lambda.
//!
//! A token that is put in has no width. Line breaks and `λ` count only where the text would otherwise be
//! refused, so they never change the meaning of the book's Core.

use super::lexer::{self, Token};
use crate::syntax::lines::{column_after, is_line_break};
use crate::syntax::source::{MAX_NESTING, Span, Spanned};
use std::collections::VecDeque;

/// The tokens that the grammar sees, from an offset on.
pub(super) fn tokens<'a>(
    text: &'a str,
    code: &'a [Spanned<Token>],
    start: u32,
) -> impl Iterator<Item = Spanned<Token>> + 'a {
    Layout {
        text,
        rest: lexer::from(code, start),
        ready: VecDeque::new(),
        last: (start, Token::Semicolon, start),
        open: Vec::new(),
        place: Place::Heading,
        item: start,
        next_definition: None,
        names_end: start,
    }
}

struct Layout<'t> {
    text: &'t str,
    rest: &'t [Spanned<Token>],
    ready: VecDeque<Spanned<Token>>,
    /// The last token that was made ready.
    last: Spanned<Token>,
    open: Vec<Open>,
    place: Place,
    /// Where the present top-level definition starts.
    item: u32,
    /// Among the names up to the offset `names_end`, the one that starts a definition with no `;` before it.
    next_definition: Option<u32>,
    names_end: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Where names are bound: before an `=`, in a pattern, or after `\`.
    Heading,
    Expression,
    /// After the `=` of a `data` declaration.
    Types,
    /// Before the `=` of a `data` declaration.
    DataHeading,
}

/// A construct that has begun and not ended.
#[derive(Clone, Copy)]
struct Open {
    kind: Kind,
    /// The offset of the first token inside the construct.
    first: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A construct that ends at a token of its own, as `(` does at `)` and `let` at `in`.
    Bracket,
    BracedAlternatives,
    /// Alternatives without braces reach as far as they can, and so does the branch after `else`.
    BareAlternatives,
    ElseBranch,
}

impl Open {
    fn is_bare(self) -> bool {
        matches!(self.kind, Kind::BareAlternatives | Kind::ElseBranch)
    }
}

impl Iterator for Layout<'_> {
    type Item = Spanned<Token>;

    #[inline(always)]
    fn next(&mut self) -> Option<Spanned<Token>> {
        while self.ready.is_empty() {
            let Some(&token) = self.rest.split_off_first() else {
                self.close_bare();
                break;
            };
            self.separate(token);
            if self.ready.is_empty() && self.is_plain(token) {
                self.last = token;
                return Some(token);
            }
            self.take(token);
        }
        self.ready.pop_front()
    }
}

impl Layout<'_> {
    /// Whether a token passes through and changes nothing, as most names do.
    fn is_plain(&self, token: Spanned<Token>) -> bool {
        token.1 == Token::Name && self.last.1 != Token::Semicolon && !self.is_lambda(token)
    }

    fn take(&mut self, token: Spanned<Token>) {
        let next = self.rest.first().map(|next| next.1);
        let starts_item = self.last.1 == Token::Semicolon && self.open.is_empty();
        if starts_item {
            self.item = token.0;
        }
        match token.1 {
            Token::Name if starts_item && self.is_data(token) => {
                return self.emit((token.0, Token::Data, token.2));
            }
            Token::Name if self.is_lambda(token) => return self.split_lambda(token),
            Token::Semicolon if next.is_none_or(ends) || starts(self.last.1) => return,
            Token::Semicolon if self.is_before_alternative() => {
                self.close_while(|open| open.kind == Kind::ElseBranch);
            }
            Token::Semicolon | Token::Comma | Token::Then => self.close_bare(),
            Token::Close | Token::CloseBrace | Token::CloseBracket | Token::In | Token::Of | Token::Else => {
                self.close_bare();
                self.open.pop();
            }
            Token::OpenBrace if self.last.1 == Token::Of => self.begin(Kind::BracedAlternatives),
            Token::Open | Token::OpenBrace | Token::OpenBracket => self.begin(Kind::Bracket),
            Token::Let | Token::Letrec | Token::Case | Token::If => self.begin(Kind::Bracket),
            _ => {}
        }
        self.emit(if self.open.len() > MAX_NESTING { (token.0, Token::TooDeep, token.2) } else { token });
        match token.1 {
            Token::Of if next != Some(Token::OpenBrace) => self.begin(Kind::BareAlternatives),
            Token::Else => self.begin(Kind::ElseBranch),
            _ => {}
        }
    }

    fn emit(&mut self, token: Spanned<Token>) {
        self.place = match (self.place, token.1) {
            (_, Token::Semicolon | Token::Let | Token::Letrec | Token::Backslash | Token::Of) => {
                Place::Heading
            }
            (_, Token::Data) => Place::DataHeading,
            (Place::DataHeading, Token::Equals) => Place::Types,
            (Place::Heading, Token::Equals | Token::Arrow | Token::Dot) => Place::Expression,
            (place, _) => place,
        };
        self.last = token;
        self.ready.push_back(token);
    }

    fn put_in(&mut self, token: Token) {
        self.emit((self.last.2, token, self.last.2));
    }

    fn begin(&mut self, kind: Kind) {
        let open = Open { kind, first: self.rest.first().map_or(0, |next| next.0) };
        self.open.push(open);
        if open.is_bare() {
            self.put_in(Token::OpenBrace);
        }
    }

    fn close_while(&mut self, is_closed: impl Fn(Open) -> bool) {
        while self.open.pop_if(|open| is_closed(*open)).is_some() {
            self.put_in(Token::CloseBrace);
        }
    }

    fn close_bare(&mut self) {
        self.close_while(Open::is_bare);
    }

    fn is_before_alternative(&self) -> bool {
        let first = self.rest.first().map(|next| next.1);
        matches!(first, Some(Token::Less | Token::Number | Token::Minus))
            || lexer::is_alternative(self.rest.iter().copied())
    }

    // Words

    fn is_data(&self, token: Spanned<Token>) -> bool {
        Span::from(token).of(self.text) == "data"
            && self
                .rest
                .first()
                .is_some_and(|&next| Span::from(next).of(self.text).starts_with(char::is_uppercase))
    }

    /// `λ` is a letter, so `λx` is a name unless parameters and a `.` or `->` follow on its line.
    fn is_lambda(&self, token: Spanned<Token>) -> bool {
        let Some(param) = Span::from(token).of(self.text).strip_prefix('λ') else { return false };
        if self.place != Place::Expression || self.last.1.ends_operand() {
            return false;
        }
        let after_names = self.line_from(token).find(|next| next.1 != Token::Name);
        matches!(after_names, Some((_, Token::Dot | Token::Arrow, _)))
            && (param.is_empty() || lexer::is_plain_name(param))
    }

    fn split_lambda(&mut self, (start, _, end): Spanned<Token>) {
        let middle = start + 'λ'.len_utf8() as u32;
        self.emit((start, Token::Backslash, middle));
        if middle < end {
            self.emit((middle, Token::Name, end));
        }
    }

    // Lines

    /// Puts in a `;` if this token starts a line, and that line starts a definition or an alternative.
    fn separate(&mut self, token: Spanned<Token>) {
        let is_after_operand =
            matches!(self.place, Place::Expression | Place::Types) && self.last.1.ends_operand();
        if !is_after_operand || !is_broken(self.text, self.last, token) {
            return;
        }
        if token.1 == Token::Name && token.0 >= self.names_end {
            self.next_definition = self.find_definition(token);
        }
        if self.next_definition == Some(token.0) {
            self.close_bare();
            self.put_in(Token::Semicolon);
        } else if token.1 != Token::Arrow
            && lexer::is_alternative(self.line_from(token))
            && let Some(list) = self.list_for(token)
        {
            self.close_while(|open| open.first > list.first);
            self.put_in(Token::Semicolon);
        }
    }

    /// If the names from here on end in `=`, one of their lines starts a definition. Returns that line's offset, if
    /// there is only one line, or only one that is indented no further than the present definition.
    fn find_definition(&mut self, first: Spanned<Token>) -> Option<u32> {
        let mut lines = vec![first.0];
        let mut previous = first;
        let mut rest = self.rest.iter().copied().peekable();
        while let Some(name) = rest.next_if(|next| next.1 == Token::Name) {
            if is_broken(self.text, previous, name) {
                lines.push(name.0);
            }
            previous = name;
        }
        self.names_end = previous.2;
        rest.next_if(|next| next.1 == Token::Equals)?;
        if lines.len() > 1 {
            let present = self.open.iter().rfind(|open| !open.is_bare()).map_or(self.item, |open| open.first);
            let margin = self.column(present);
            lines.retain(|&line| self.column(line) <= margin);
        }
        if let [only] = lines[..] { Some(only) } else { None }
    }

    /// The open list that an alternative belongs to: the list that it lines up with, or else the only list there is.
    fn list_for(&self, alternative: Spanned<Token>) -> Option<Open> {
        let column = self.column(alternative.0);
        let mut others = Vec::new();
        for &open in self.open.iter().rev() {
            if matches!(open.kind, Kind::BareAlternatives | Kind::BracedAlternatives) {
                if self.column(open.first) == column {
                    return Some(open);
                }
                others.push(open);
            }
            if !open.is_bare() {
                break;
            }
        }
        if let [only] = others[..] { Some(only) } else { None }
    }

    /// This token, which was just taken, and the rest of its line.
    fn line_from(&self, token: Spanned<Token>) -> impl Iterator<Item = Spanned<Token>> {
        let mut previous = token;
        let on_line = move |&next: &_| !is_broken(self.text, std::mem::replace(&mut previous, next), next);
        std::iter::once(token).chain(self.rest.iter().copied().take_while(on_line))
    }

    fn column(&self, offset: u32) -> usize {
        column_after(Span(0, offset).of(self.text))
    }
}

/// Whether there is a line break between two tokens.
fn is_broken(text: &str, before: Spanned<Token>, after: Spanned<Token>) -> bool {
    !matches!(text.as_bytes()[before.2 as usize..after.0 as usize], [] | [b' '])
        && Span(before.2, after.0).of(text).contains(is_line_break)
}

fn starts(token: Token) -> bool {
    matches!(token, Token::Semicolon | Token::OpenBrace | Token::Let | Token::Letrec)
}

fn ends(token: Token) -> bool {
    use Token::*;
    matches!(token, Semicolon | Close | CloseBrace | In | Of | Then | Else)
}
