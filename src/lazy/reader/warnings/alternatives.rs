//! Alternatives that were probably meant for an outer `case`.
//!
//! ```text
//! f xs b y = case xs of
//!   Cons h t -> case b of
//!       True -> 1;
//!       False -> 2;
//!   Nil -> y
//! ```
//!
//! The inner `case` takes `Nil`, so `f` comes out strict in `b`.

use super::Context;
use crate::lazy::reader::actions::PAIR;
use crate::lazy::reader::surface::{Case, Head};
use crate::lazy::terms::program::{CONS, NIL, Program, Tag, Test};
use crate::syntax::lines::{column_after, is_line_break};
use crate::syntax::source::{Source, Span};
use hashbrown::{HashMap, HashSet};

const INNERMOST: &str = "if it is meant for an outer `case`, put the inner one in parentheses";

/// What a pattern says of the scrutinee's type.
#[derive(Clone, Copy, PartialEq)]
enum Type<'t> {
    Declared(&'t str),
    Bool,
    List,
    Maybe,
    Tuple,
    /// The pattern's constructor is declared nowhere.
    Undeclared,
    Numbered,
    Number,
}

/// What a pattern that is not a variable looks for.
#[derive(PartialEq, Eq, Hash)]
enum Sought<'a> {
    Named(&'a str),
    Numbered(u64),
    Literal(&'a str),
}

struct Judge<'a> {
    text: &'a str,
    program: &'a Program,
    /// The type of each declared constructor.
    declared: HashMap<&'a str, &'a str>,
}

pub(super) fn warn_of_misplaced(source: &mut Source, Context { program, surface, .. }: Context) {
    let declared = surface.types.iter().map(|&(binder, name)| (program.name_of(binder), source.slice(name)));
    let judge = Judge { text: source.text, program, declared: declared.collect() };
    let mut covered = HashSet::new();
    for case in &surface.cases {
        let mut default: Option<Span> = None;
        for &head in &case.heads {
            let sought = judge.sought(head);
            if let Some(default) = default {
                let shown = source.show(default);
                let message = format!("this alternative is never taken, since {shown} matches everything");
                let help = if case.outer.is_some() {
                    INNERMOST
                } else {
                    "a constructor starts with a capital; a variable comes last"
                };
                source.warn(head.span, message, help);
            } else if sought.as_ref().is_some_and(|sought| covered.contains(sought)) {
                let message =
                    format!("this `case` already has an alternative for {}", source.show(head.span));
                source.warn(head.span, message, INNERMOST);
            } else if let Some(sign) = judge.sign_of_outer(case, head) {
                let message = format!("this alternative belongs to the inner `case`, but {sign}");
                source.warn(head.span, message, INNERMOST);
            }
            match sought {
                Some(sought) if head.is_flat => _ = covered.insert(sought),
                Some(_) => {}
                None => _ = default.get_or_insert(head.span),
            }
        }
        for sought in case.heads.iter().filter_map(|&head| judge.sought(head)) {
            covered.remove(&sought);
        }
    }
}

impl<'a> Judge<'a> {
    fn sought(&self, head: Head) -> Option<Sought<'a>> {
        if let Some(name) = head.name {
            return Some(Sought::Named(name.of(self.text).trim_matches('`')));
        }
        match head.test {
            Test::Tag(constructor) => match &self.program.constructors[constructor].tag {
                &Tag::Numbered(number) => Some(Sought::Numbered(number)),
                named => named.name().map(Sought::Named),
            },
            Test::Default => None,
            Test::Opaque | Test::Truth(_) | Test::Seq => Some(Sought::Literal(head.span.of(self.text))),
        }
    }

    /// What suggests that an alternative is meant for the `case` around this one.
    fn sign_of_outer(&self, case: &Case, head: Head) -> Option<&'static str> {
        let (outer, first) = (case.outer?, case.heads[0]);
        match (self.type_of(first), self.type_of(head)) {
            // Programs often use `Nil` for an empty tree, and never declare the type.
            (Some(Type::List), Some(Type::Undeclared)) | (Some(Type::Undeclared), Some(Type::List)) => {}
            (Some(theirs), Some(ours)) if theirs != ours => return Some("its pattern is of another type"),
            _ => {}
        }
        let before = |offset| Span(0, offset).of(self.text);
        let margin = before(head.span.0)
            .trim_end_matches(|c: char| c == ';' || (c.is_whitespace() && !is_line_break(c)));
        if !margin.ends_with(is_line_break) {
            return None;
        }
        let [ours, inner, nearest, furthest] = [head.span.0, first.span.0, outer.nearest, outer.furthest]
            .map(|offset| column_after(before(offset)));
        let from_outer = ours.abs_diff(nearest).min(ours.abs_diff(furthest));
        (ours + from_outer < inner).then_some("is indented like the outer one's")
    }

    fn type_of(&self, head: Head) -> Option<Type<'a>> {
        let name = match self.sought(head)? {
            Sought::Literal(_) => return Some(Type::Number),
            Sought::Numbered(_) => return Some(Type::Numbered),
            Sought::Named(name) => name,
        };
        Some(match (self.declared.get(name), name) {
            (Some(declared), _) => Type::Declared(declared),
            (None, "False" | "True") => Type::Bool,
            (None, NIL | CONS) => Type::List,
            (None, "Nothing" | "Just") => Type::Maybe,
            (None, _) if name == PAIR || name.starts_with('(') => Type::Tuple,
            (None, _) => Type::Undeclared,
        })
    }
}
