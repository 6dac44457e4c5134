//! Arguments that were meant as operators, and operators that were meant to be inside an argument.

use super::{Context, imported};
use crate::lazy::reader::dialects::{infix_help, not_infix};
use crate::lazy::reader::lexer::{self, Token};
use crate::lazy::reader::surface::{Occurrence, Operation, Surface};
use crate::lazy::terms::modules::Meaning;
use crate::lazy::terms::program::{Origin, TermId};
use crate::lazy::terms::view::View;
use crate::syntax::source::{Source, Span, Spanned};
use hashbrown::HashMap;

/// Warns of `if c 0 -x` and `if x < 0 a b`, where an operator cuts a call short.
pub(super) fn warn_of_missing_arguments(source: &mut Source, cx: Context) {
    for &Operation { span, left, .. } in &cx.surface.operations {
        let Some(mut left) = left else { continue };
        while let Some(operation) = cx.surface.operation(left) {
            left = operation.right;
        }
        let (head, given) = match cx.program.view(left) {
            View::Apply { function, arguments } => (function, arguments.len()),
            _ => (left, 0),
        };
        let message = match arity(cx, head) {
            Some(arity) if given < arity => {
                let function = cx.surface.name_at(head).map_or("a function".into(), |name| source.show(name));
                let operator = source.show(span);
                format!("before this {operator}, {function} has only {given} of its {arity} arguments")
            }
            None if (given > 0 || is_unknown(cx, head)) && looks_like_a_sign(source.text, span) => {
                "this is a subtraction, not a negative argument".into()
            }
            _ => continue,
        };
        source.warn(span, message, "an argument with an operator needs parentheses, as in `f (-x) (y + 1)`");
    }
}

/// Warns of `[y | y <- ys]`, but not of `x<-1`.
pub(super) fn warn_of_generators(source: &mut Source, surface: &Surface) {
    for &Operation { span, .. } in &surface.operations {
        if let Some(rest) = source.text[span.0 as usize..].strip_prefix("<-")
            && !rest.starts_with(|c: char| c.is_ascii_digit())
        {
            let help = "Core has no list comprehensions and no `do`; to compare, write `a < -b`";
            source.warn(Span(span.0, span.0 + 2), "this `<-` is a comparison and a negation", help);
        }
    }
}

/// Whether a minus has a space before it and none after, as in `f x -1`.
fn looks_like_a_sign(text: &str, operator: Span) -> bool {
    matches!(operator.of(text), "-" | "−")
        && Span(0, operator.0).of(text).ends_with(char::is_whitespace)
        && !Span(operator.1, text.len() as u32).of(text).starts_with(char::is_whitespace)
}

/// Warns of `ok and b`, but not of `foldr and True xs`, whose function takes that many arguments.
pub(super) fn warn_of_infix_words(source: &mut Source, cx: Context) {
    let with_help = |&Occurrence { term, span }| Some((term, (span, infix_help(source.slice(span))?)));
    let words: HashMap<TermId, (Span, &str)> = cx.surface.uses.iter().filter_map(with_help).collect();
    if words.is_empty() {
        return;
    }
    for term in cx.program.nodes.indices() {
        if let View::Apply { function: head, arguments: [between @ .., _] } = cx.program.view(term)
            && cx.surface.operation(term).is_none()
            && let Some(position) = between.iter().position(|argument| words.contains_key(argument))
        {
            let given = between.len() + 1;
            let is_meant = match arity(cx, head) {
                Some(arity) => given <= arity,
                // An unknown function with three arguments may be a fold.
                None => (position, given) == (0, 3) && is_unknown(cx, head),
            };
            if !is_meant {
                let (span, help) = words[&between[position]];
                source.warn(span, not_infix(source, span), help);
            }
        }
    }
}

/// Warns of a name that needs no backticks but has them, between two operands.
pub(super) fn warn_of_backticks(source: &mut Source, tokens: &[Spanned<Token>]) {
    for window in tokens.windows(3) {
        let &[before, middle, after] = window else { continue };
        let span = Span::from(middle);
        if source.text.as_bytes()[span.0 as usize] == b'`' && before.1.ends_operand() && after.1.starts_atom()
        {
            let name = source.name(span);
            if lexer::is_plain_name(&name) && !matches!(&*name, "then" | "else") {
                let help =
                    format!("backticks only quote a name in Core; write `{name} a b`, or leave them out");
                source.warn(span, not_infix(source, span), help);
            }
        }
    }
}

fn is_unknown(cx: Context, term: TermId) -> bool {
    let View::Var(binder) = cx.program.view(term) else { return false };
    cx.program.variables[binder].origin == Origin::Unknown && imported(cx, binder).is_none()
}

/// How many arguments a term takes, if it is known to be a function or a constructor.
fn arity(cx: Context, mut term: TermId) -> Option<usize> {
    let mut program = cx.program;
    if let View::Var(mut binder) = program.view(term) {
        match imported(cx, binder) {
            Some(Meaning::Equation(f)) => return Some(f.arity()).filter(|&arity| arity > 0),
            Some(Meaning::Undeclared { arity, .. }) => return Some(arity),
            Some(Meaning::Variable(module, original)) => {
                (program, binder) = (cx.modules.program(module), original)
            }
            None => {}
        }
        term = program.variables[binder].rhs?;
    }
    match program.view(term) {
        View::Constructor(constructor) => Some(program.constructors[constructor].arity),
        View::Lambda { .. } => Some(program.lambdas(term).params.len()),
        _ => None,
    }
}
