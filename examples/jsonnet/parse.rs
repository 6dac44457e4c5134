//! Runs `rsjsonnet-lang`'s parser, and puts its errors into words.

use rsjsonnet_lang::arena::Arena;
use rsjsonnet_lang::ast::Expr;
use rsjsonnet_lang::interner::StrInterner;
use rsjsonnet_lang::lexer::{LexError, Lexer};
use rsjsonnet_lang::parser::{ActualToken, ExpectedToken, ParseError, Parser};
use rsjsonnet_lang::span::{SpanId, SpanManager};
use rsjsonnet_lang::token::STokenKind;
use std::fmt;

#[derive(Debug)]
pub struct SyntaxError {
    line: usize,
    /// In characters, from 1.
    column: usize,
    message: String,
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}: syntax error: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for SyntaxError {}

pub fn parse<'a>(
    text: &[u8],
    arena: &'a Arena,
    spans: &mut SpanManager,
) -> Result<Expr<'a, 'a>, SyntaxError> {
    let names = StrInterner::new();
    let (context, _) = spans.insert_source_context(text.len());
    let (span, message) = match Lexer::new(arena, arena, &names, spans, context, text).lex_to_eof(false) {
        Ok(tokens) => match Parser::new(arena, arena, &names, spans, tokens).parse_root_expr() {
            Ok(tree) => return Ok(tree),
            Err(error) => unexpected(error, text, spans),
        },
        Err(error) => unreadable(error),
    };
    let (_, start, _) = spans.get_span(span);
    let before = String::from_utf8_lossy(&text[..start]);
    let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
    Err(SyntaxError { line: before.split('\n').count(), column, message })
}

fn unreadable(error: LexError) -> (SpanId, String) {
    use LexError::*;
    let (span, message) = match error {
        InvalidChar { span, chr } => return (span, format!("unexpected character {chr:?}")),
        InvalidUtf8 { span, .. } => (span, "this is not UTF-8"),
        UnfinishedMultilineComment { span } => (span, "this comment has no `*/`"),
        UnfinishedString { span } => (span, "this string has no closing quote"),
        LeadingZeroInNumber { span } => (span, "a number cannot have a leading 0"),
        MissingFracDigits { span } | MissingExpDigits { span } | MissingDigitAfterUnderscore { span } => {
            (span, "expected a digit in this number")
        }
        ExpOverflow { span } => (span, "this exponent is too large"),
        InvalidEscapeInString { span, .. }
        | IncompleteUnicodeEscape { span }
        | InvalidUtf16EscapeSequence { span, .. } => (span, "this is not a valid escape"),
        MissingLineBreakAfterTextBlockStart { span } => (span, "expected a line break after `|||`"),
        MissingWhitespaceTextBlockStart { span } => (span, "a text block must be indented"),
        InvalidTextBlockTermination { span } => (span, "expected `|||` to end the text block"),
    };
    (span, message.into())
}

fn unexpected(error: ParseError, text: &[u8], spans: &SpanManager) -> (SpanId, String) {
    let ParseError::Expected { span, expected, instead } = error;
    let (_, start, end) = spans.get_span(span);
    let found = match instead {
        ActualToken::EndOfFile => "the end of the file".into(),
        ActualToken::String | ActualToken::TextBlock => "a string".into(),
        _ => format!("`{}`", String::from_utf8_lossy(&text[start..end])),
    };
    let follows_expression = expected.contains(&ExpectedToken::BinaryOp);
    let wanted: Vec<&str> = expected.iter().filter_map(|&it| describe(it, follows_expression)).collect();
    if wanted.is_empty() {
        return (span, format!("unexpected {found}"));
    }
    (span, format!("expected {}, found {found}", wanted.join(" or ")))
}

/// Leaves out the rare tokens, and those that would only make a finished expression longer.
fn describe(token: ExpectedToken, follows_expression: bool) -> Option<&'static str> {
    Some(match token {
        ExpectedToken::EndOfFile => "the end of the file",
        ExpectedToken::Expr => "an expression",
        ExpectedToken::Ident => "a name",
        ExpectedToken::Simple(kind) => match kind {
            STokenKind::Comma => "`,`",
            STokenKind::Semicolon => "`;`",
            STokenKind::Colon => "`:`",
            STokenKind::Eq => "`=`",
            STokenKind::Then => "`then`",
            STokenKind::RightParen => "`)`",
            STokenKind::RightBracket => "`]`",
            STokenKind::RightBrace => "`}`",
            _ if follows_expression => return None,
            STokenKind::In => "`in`",
            STokenKind::Dot => "`.`",
            STokenKind::LeftParen => "`(`",
            STokenKind::LeftBracket => "`[`",
            _ => return None,
        },
        _ => return None,
    })
}
