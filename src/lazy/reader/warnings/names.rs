//! Names that are bound, or not bound, otherwise than their author thought.

use super::{Context, imported};
use crate::handle::BinderId;
use crate::lazy::reader::dialects::keyword_before_name;
use crate::lazy::reader::resolve::Unseen;
use crate::lazy::terms::modules::Module;
use crate::lazy::terms::program::Program;
use crate::lazy::terms::view::View;
use crate::syntax::lines::{column_after, is_line_break};
use crate::syntax::source::{Source, Span};
use crate::system::{nearest, ticked};
use hashbrown::HashSet;

/// The most unknown names that the warning lists.
const LISTED: usize = 12;

/// A similar name is looked for only in this many of the latest modules.
const SEARCHED: usize = 50;

/// Warns of `fun inc x = …`, of `let rec xs = …`, and of a stray line that has become part of the next definition.
pub(super) fn warn_of_headings(source: &mut Source, Context { program, surface, .. }: Context) {
    let mut mentions = None;
    for &function in &surface.functions {
        let (name, rhs) = (surface.binders[function], program.variables[function].rhs);
        let Some(View::Lambda { params, .. }) = rhs.map(|rhs| program.view(rhs)) else { continue };
        if let Some((message, help)) = keyword_before_name(source, name)
            && !mentions
                .get_or_insert_with(|| Mentions::of(program))
                .is_function(program, function, params[0])
        {
            source.warn(name, message, help);
        } else if let Some(param) = outdented(source.text, name, params.iter().map(|&it| surface.binders[it]))
        {
            let message = format!("{} is taken as a parameter of {}", source.show(param), source.show(name));
            source.warn(param, message, "the line before has no `=`; complete it, or make it a comment");
        }
    }
}

#[derive(Default)]
struct Mentions {
    used: HashSet<BinderId>,
    called: HashSet<BinderId>,
}

impl Mentions {
    fn of(program: &Program) -> Self {
        let mut mentions = Mentions::default();
        for term in program.nodes.indices() {
            if let View::Var(binder) = program.view(term) {
                mentions.used.insert(binder);
            } else if let View::Apply { function, .. } = program.view(term)
                && let View::Var(head) = program.view(function)
            {
                mentions.called.insert(head);
            }
        }
        mentions
    }

    /// Whether a name that is a keyword elsewhere is meant as a function's name. It is if something uses it,
    /// or if an ordinary parameter follows it, as in `fun x = x + 1`. But `rec x = 1 : x` is recursion.
    fn is_function(&self, program: &Program, name: BinderId, param: BinderId) -> bool {
        let is_ordinary = self.used.contains(&param) && !self.called.contains(&param);
        self.used.contains(&name) || (is_ordinary && !matches!(program.name_of(name), "rec" | "val"))
    }
}

/// A parameter that starts a line no further right than its function's name.
fn outdented(text: &str, name: Span, params: impl Iterator<Item = Span>) -> Option<Span> {
    let column = |span: Span| column_after(Span(0, span.0).of(text));
    let mut previous = name;
    for param in params {
        if Span(previous.1, param.0).of(text).contains(is_line_break) && column(param) <= column(name) {
            return Some(param);
        }
        previous = param;
    }
    None
}

/// Warns of a variable that is named like a constructor, as in `length Nil = 0` and `Cons x Nil -> x`.
pub(super) fn warn_of_capitals(source: &mut Source, Context { program, surface, .. }: Context) {
    let matched = program.patterns.iter().map(|it| program.name_of(it.name));
    let constructors: HashSet<&str> =
        program.constructors.iter().filter_map(|it| it.tag.name()).chain(matched).collect();
    for &span in &surface.capitalised {
        let name = source.slice(span);
        if name.contains(char::is_lowercase) || constructors.contains(name) {
            let help = "to match a constructor, use `case`; as a field of a pattern, put it in parentheses";
            source.warn(span, format!("{} is taken as a variable's name", source.show(span)), help);
        }
    }
}

/// Warns of `let a = 1; b = a + 1` and `let go n = go (n - 1)`. Returns the offsets of the warnings.
pub(super) fn warn_of_unseen(
    source: &mut Source,
    cx: Context,
    unknown: &[Span],
    unseen: &[Unseen],
) -> HashSet<u32> {
    let unknown: HashSet<u32> = unknown.iter().map(|span| span.0).collect();
    let (mut warned, mut places) = (HashSet::new(), HashSet::new());
    for &Unseen { span, binder, is_own } in unseen {
        // `let x = x + 1` is a usual way to give an outer `x` a new value.
        let is_update = is_own && !unknown.contains(&span.0) && !could_be_recursive(cx, binder);
        if !is_update && warned.insert(binder) {
            let message = format!("this {} is not the one that its `let` defines", source.show(span));
            let help =
                "the definitions of a `let` see neither themselves nor one another; for that, write `letrec`";
            source.warn(span, message, help);
            places.insert(span.0);
        }
    }
    places
}

/// Whether a binder is defined as a function or by a constructor.
fn could_be_recursive(cx: Context, binder: BinderId) -> bool {
    let Context { program, modules, .. } = cx;
    let Some(mut term) = program.variables[binder].rhs else { return false };
    if let View::Lambda { .. } = program.view(term) {
        return true;
    }
    while let View::Apply { function, .. } = program.view(term) {
        term = function;
    }
    if let View::Var(head) = program.view(term) {
        if let Some(meaning) = imported(cx, head) {
            return modules.is_constructor(meaning);
        }
        term = program.variables[head].rhs.unwrap_or(term);
    }
    matches!(program.view(term), View::Constructor(_))
}

/// Lists the names that have no meaning, except those whose first use another warning has `explained`.
pub(super) fn warn_of_unknown(source: &mut Source, cx: Context, unknown: &[Span], explained: &HashSet<u32>) {
    let Context { program, modules, .. } = cx;
    let unknown: Vec<Span> = unknown.iter().copied().filter(|span| !explained.contains(&span.0)).collect();
    let Some(&first) = unknown.first() else { return };
    let mut list: Vec<String> = unknown.iter().take(LISTED).map(|&span| source.show(span)).collect();
    if unknown.len() > LISTED {
        list.push(format!("and {} more", unknown.len() - LISTED));
    }
    let (prelude, others) = modules.all.raw.split_at(modules.all.len().min(1));
    let imports = prelude.iter().chain(others.iter().rev().take(SEARCHED)).flat_map(Module::names);
    let defined = program.definitions.iter().map(|definition| program.name_of(definition.binder));
    let name = source.name(first);
    let help = match nearest(&name, defined.chain(imports)) {
        _ if name == "_" => "`_` binds nothing; give the variable a name".into(),
        Some(near) => {
            format!("did you mean {}? If not, define it or assume an equation for it", ticked(near))
        }
        None => "for sharper verdicts, define them or assume equations for them".into(),
    };
    source.warn(first, format!("unknown names are taken as lazy functions: {}", list.join(", ")), help);
}
