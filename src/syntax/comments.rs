//! The comments that start with `#`. Some are [notes](crate::system::notes), and some are slips.

use super::lexer::{Token, tokens};
use super::lines::is_line_break;
use super::source::{Message, Source, Span};
use crate::system::Layers;
use crate::system::notes::{CONSTRUCTORS, DEMAND, Demand, Mark, NOTE, PRELUDE, UNDECLARED};

/// Adds the notes of a text to the system, and warns of each comment that seems to be part of an equation.
pub(super) fn read(source: &mut Source, layers: &mut Layers) {
    let (text, mut end) = (source.text, 0);
    while let Some(hash) = memchr::memchr(b'#', &text.as_bytes()[end..]).map(|offset| end + offset) {
        // The `#` may be inside a quoted name or another comment, so the comment is what follows the last token.
        let start = text[..hash].trim_end_matches(|c| !is_line_break(c)).len();
        end = text[hash..].find(is_line_break).map_or(text.len(), |length| hash + length);
        let last = tokens(&text[..end], start as u32).last();
        let comment = &text[last.map_or(start, |token| token.2 as usize)..end];
        if let Some(words) = after_words(comment, DEMAND) {
            layers.system.notes.demand.get_or_insert_with(|| demand(words));
        } else if let Some((title, list)) = after_words(comment, NOTE).and_then(|it| it.split_once(':')) {
            read_list(source, title, Span((end - list.len()) as u32, end as u32), layers);
        } else if let Some(token @ (_, Token::Name | Token::Zero | Token::One | Token::Close, _)) = last
            && let Some(Message { span, text, help: Some(help) }) = attached_comment(source, token.into())
        {
            source.warn(span, text, help);
        }
    }
}

/// The message for a token that runs straight into a `#`, as textbooks write an abstract `x#`.
pub(super) fn attached_comment(source: &Source, token: Span) -> Option<Message> {
    source.text[token.1 as usize..].starts_with('#').then(|| {
        let help = "leave the `#` out, or put a name that has one between backticks; for a comment, put a space before it";
        let message = "this `#` begins a comment, so the rest of the line is not read";
        Message::new(Span(token.1, token.1 + 1), message, help)
    })
}

/// What follows the words of `lead` at the start of a text, however an editor has spaced them.
fn after_words<'t>(text: &'t str, lead: &str) -> Option<&'t str> {
    let trim = |text: &'t str| {
        text.trim_start_matches(|c: char| c.is_whitespace() || "\u{feff}\u{200b}".contains(c))
    };
    lead.split_whitespace().try_fold(trim(text), |rest, word| rest.strip_prefix(word).map(trim))
}

/// Undoes `Display`. Other words are still a demand, since dropping one would make a 0 false.
fn demand(words: &str) -> Demand {
    let constructor = |lead| Some(after_words(words, lead)?.trim_end().strip_suffix(')')?.to_owned());
    let spine = constructor("the spine of the result (").map(Demand::Spine);
    let elements = constructor("the spine and elements of the result (").map(Demand::Elements);
    spine.or(elements).unwrap_or(Demand::Fields)
}

/// Reads a note on names. An entry that does not fit is only a comment.
fn read_list(source: &Source, title: &str, list: Span, layers: &mut Layers) {
    let list = Vec::from_iter(tokens(&source.text[..list.1 as usize], list.0));
    for entry in list.split(|token| token.1 == Token::Comma) {
        let [first @ (_, Token::Name, _), rest @ ..] = entry else { continue };
        let name = source.name(Span::from(*first));
        let mark = match rest {
            [] => Some(Mark::Named(name.as_ref().into())),
            &[(_, Token::Equals, _), tag @ (_, Token::Name, _)] => {
                Some(Mark::Named(source.name(tag.into()).into()))
            }
            &[(_, Token::Equals, _), tag] => source.slice(tag.into()).parse().ok().map(Mark::Numbered),
            _ => None,
        };
        let function = layers.own(&name);
        let notes = &mut layers.system.notes;
        match title {
            CONSTRUCTORS => notes.constructors.extend(function.zip(mark)),
            UNDECLARED => _ = notes.undeclared.insert(name.into()),
            PRELUDE => _ = notes.prelude.insert(name.into()),
            _ => {}
        }
    }
}
