//! Reads the [notes](crate::system::notes) of an interface. What does not fit is only a comment.

use super::lexer::{Token, tokens};
use super::lines::is_line_break;
use super::source::{Source, Span};
use crate::system::Layers;
use crate::system::notes::{CONSTRUCTORS, Mark, NOTE, PRELUDE, UNDECLARED};

pub(super) fn read(source: &Source, layers: &mut Layers) {
    for at in memchr::memmem::find_iter(source.text.as_bytes(), NOTE) {
        if source.line_start(at as u32) != at as u32 {
            continue;
        }
        let start = at + NOTE.len();
        let line = source.text[start..].split(is_line_break).next().unwrap_or_default();
        let Some((title, _)) = line.split_once(' ') else { continue };
        let list = Vec::from_iter(tokens(&source.text[..start + line.len()], (start + title.len()) as u32));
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
}
