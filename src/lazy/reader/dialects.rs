//! The words and signs of other languages, and what Core has in their place.

use super::lexer;
use super::surface::Surface;
use crate::lazy::terms::program::Program;
use crate::syntax::lines::is_line_break;
use crate::syntax::source::{Message, Source, Span};

pub(super) const BARS: &str = "`||` starts a comment in Core; for \"or\" write `|`";

pub(super) const COMMENTS: &str = "write `--` to the end of the line, or `{- … -}`";

/// What to write for a sign that Core does not have.
pub(super) fn sign_help(sign: &str) -> &'static str {
    match sign {
        "::" => "Core has no type signatures; leave them out, and write `:` to build a list",
        ":=" => "write `=`",
        "=>" => "write `->`",
        ".." => "Core has no ranges; call a function",
        "<>" | "=/=" => "write `~=`",
        "∧" | "∨" | "¬" => "write `&`, `|` or `not`",
        "×" | "÷" => "write `*` or `/`",
        "$" => "put the argument in parentheses",
        "–" | "—" => "write `-` to subtract, or `--` for a comment",
        "%" => "call a function for a remainder, or write `--` for a comment",
        "\"" | "'" | "“" | "”" | "‘" => {
            "Core has no strings or characters; any number stands for a constant"
        }
        _ => "Core has no such operator; call a function",
    }
}

/// What to write for a word that is an infix operator elsewhere.
pub(super) fn infix_help(word: &str) -> Option<&'static str> {
    match word {
        "and" | "AND" | "andalso" => Some("write `a & b`"),
        "or" | "OR" | "orelse" => Some("write `a | b`"),
        "xor" | "mod" | "div" | "rem" | "quot" | "seq" => Some("put a function before its arguments"),
        _ => None,
    }
}

pub(super) fn not_infix(source: &Source, word: Span) -> String {
    format!("{} is an argument here, not an infix operator", source.show(word))
}

/// The message and the help for a definition whose name is a keyword elsewhere.
pub(super) fn keyword_before_name(source: &Source, name: Span) -> Option<(String, &'static str)> {
    let help = match source.slice(name) {
        "rec" => "for recursive definitions, write `letrec` in place of `let rec`",
        "fun" | "fn" | "func" | "function" | "def" | "defn" | "defun" | "define" | "proc" | "val" | "var"
        | "mut" | "pub" | "export" => "a definition takes no keyword; write `name x y = …`",
        "data" | "datatype" | "type" | "newtype" => "declare a type as `data Name = …`, or leave it out",
        "where" => "write `letrec … in …`",
        "module" | "import" | "open" => "leave the line out, and assume a summary for each import",
        _ => return None,
    };
    Some((format!("{} is no keyword here, so it is the name that is defined", source.show(name)), help))
}

/// The message for a word that starts a construct elsewhere, in a definition that fails at `sign`.
pub(super) fn construct(source: &Source, word: Span, sign: &str) -> Option<Message> {
    let ends_parameters = matches!(sign, "->" | "→" | "=>" | "." | "=");
    let help = match source.slice(word) {
        "fun" | "fn" | "lambda" | "lam" if ends_parameters => "write a lambda as `\\x -> …`",
        "match" | "function" | "switch" if ends_parameters || sign == "{" => "write `case … of …; …`",
        "do" if ends_parameters || sign == "{" => "write the monad's functions out",
        "elif" | "elsif" | "elseif" if sign == "then" => "write `else if`",
        _ => return None,
    };
    Some(not_read(source, word, help))
}

/// The message for a word that is never meant as an unknown function.
pub(super) fn keyword(source: &Source, word: Span) -> Option<Message> {
    match source.slice(word) {
        "then" | "else" => {
            let message = format!("this {} is not part of a whole `if … then … else`", source.show(word));
            Some(Message::new(word, message, "write all three words, or none as in `if c t e`"))
        }
        "where" => Some(not_read(source, word, "write `letrec … in …`")),
        _ => None,
    }
}

pub(super) fn not_read(source: &Source, span: Span, help: &str) -> Message {
    Message::new(span, format!("{} belongs to a dialect that is not read", source.show(span)), help)
}

/// Refuses the keywords that pass for names: an unknown `where`, or `module Main` and `import List`,
/// which would be the start of the next definition.
pub(super) fn refuse_keywords(source: &mut Source, program: &Program, surface: &Surface, unknown: &[Span]) {
    if let Some(message) = unknown.iter().find_map(|&name| keyword(source, name)) {
        source.mistake(message);
    }
    for &function in &surface.functions {
        let name = surface.binders[function];
        if program.variables[function].is_top_level
            && let Some(message) = module_line(source, name)
        {
            source.mistake(message);
        }
    }
}

pub(super) fn module_line(source: &Source, word: Span) -> Option<Message> {
    if !matches!(source.slice(word), "module" | "import") {
        return None;
    }
    let next = lexer::code(source.text, word.1).next()?;
    let help = "leave the line out, and assume a summary for each import";
    source.slice(next.into()).starts_with(char::is_uppercase).then(|| not_read(source, word, help))
}

/// The message for a text whose code stands among prose.
pub(super) fn literate(text: &str) -> Option<Message> {
    let is_heading = |code| matches!(lexer::names_before_equals(lexer::code(code, 0)), Some(1..));
    let mut start = 0;
    for line in text.split_inclusive(is_line_break) {
        let visible = line.trim_start_matches('\u{feff}');
        let found = if visible.strip_prefix('>').is_some_and(is_heading) {
            Some((">", "remove each `>`, and make comments of the other lines"))
        } else {
            let fence = ["```", "\\begin{code}"].into_iter().find(|fence| visible.starts_with(fence));
            fence.map(|fence| (fence, "keep only the code between the marks"))
        };
        if let Some((mark, help)) = found {
            let at = start + (line.len() - visible.len()) as u32;
            let message = "this marks the code of a literate file, which is not read";
            return Some(Message::new(Span(at, at + mark.len() as u32), message, help));
        }
        start += line.len() as u32;
    }
    None
}
