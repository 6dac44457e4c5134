//! Gives each name its binder, and warns of the names that have none.

use super::{Reader, doubts, mistakes};
use crate::lazy::program::{BinderId, Node, Origin, Program, TermId};
use crate::lazy::scope::{Visit, walk};
use crate::syntax::source::Span;
use crate::system::{Function, Imports, System, nearest, ticked};
use hashbrown::{HashMap, HashSet};
use std::borrow::Cow;

/// The most unknown names that the warning lists.
const LISTED: usize = 12;

pub(super) fn resolve(reader: &mut Reader) {
    let Reader { source, program, spans, uses, operators } = reader;
    let top: Vec<BinderId> = program.definitions.iter().map(|&(binder, _)| binder).collect();
    let mut scope: HashMap<&str, BinderId> = HashMap::new();
    // Per binder: the one that it hides, and the first of the list that it is in.
    let mut hidden: Vec<(Option<BinderId>, Option<BinderId>)> = vec![(None, None); program.binders()];
    let mut free: HashMap<Cow<str>, BinderId> = HashMap::new();
    let mut first_uses: Vec<Span> = Vec::new();
    let mut resolved = std::mem::take(operators);
    let named = |bound: &'_ [BinderId]| -> Vec<BinderId> {
        bound.iter().copied().filter(|&binder| program.names.get(binder) != "_").collect()
    };
    walk(program, &top, |visit| match visit {
        Visit::Open(bound) => {
            for binder in named(bound) {
                let outer = scope.insert(program.names.get(binder), binder);
                hidden[binder as usize] = (outer, Some(bound[0]));
                if let Some(twin) = outer.filter(|&outer| hidden[outer as usize].1 == Some(bound[0])) {
                    source.twice(spans[binder as usize], program.lines[twin as usize]);
                }
            }
        }
        Visit::Close(bound) => {
            for binder in named(bound).into_iter().rev() {
                let name = program.names.get(binder);
                match hidden[binder as usize].0 {
                    Some(outer) => scope.insert(name, outer),
                    None => scope.remove(name),
                };
            }
        }
        Visit::Var(term, position) => {
            let span = uses[position as usize];
            let name = source.name(span);
            let binder = scope.get(&*name).copied().unwrap_or_else(|| {
                *free.entry(name).or_insert_with(|| {
                    first_uses.push(span);
                    (program.binders() + first_uses.len() - 1) as BinderId
                })
            });
            resolved.push((term, binder));
        }
        Visit::Binding(..) | Visit::Body(_) => {}
    });
    drop((scope, free));
    resolved.into_iter().for_each(|(term, binder)| program.nodes[term as usize] = Node::Var(binder));
    first_uses
        .iter()
        .for_each(|&span| _ = reader.add_binder(&reader.source.name(span), span, Origin::Import));
    warn_of_unknown(reader, first_uses);
    let Reader { source, program, .. } = reader;
    if source.text.contains("||") {
        let bound = (0..program.binders() as BinderId).map(|binder| program.names.get(binder));
        let names: HashSet<&str> = bound.chain(external(program)).collect();
        doubts::warn_of_bars(source, &names);
    }
    if source.text.contains('`') {
        doubts::warn_of_infix(source);
    }
}

fn external(program: &Program) -> impl Iterator<Item = &str> {
    program.prelude.iter().chain(&program.assumed).flat_map(System::functions).map(Function::name)
}

fn warn_of_unknown(reader: &mut Reader, mut unknown: Vec<Span>) {
    let Reader { source, program, .. } = reader;
    let imports = Imports::new(program.prelude.iter().chain(&program.assumed));
    unknown.retain(|&span| imports.find(&source.name(span)).is_none());
    if let Some((span, message, help)) =
        unknown.iter().find_map(|&span| mistakes::foreign_keyword(source, span))
    {
        return source.mistake(span, message, help);
    }
    let Some(&first) = unknown.first() else { return };
    let mut list: Vec<String> = unknown.iter().take(LISTED).map(|&span| source.show(span)).collect();
    list.extend((unknown.len() > LISTED).then(|| format!("and {} more", unknown.len() - LISTED)));
    let defined = program.definitions.iter().map(|&(binder, _)| program.names.get(binder));
    let name = source.name(first);
    let plain_lets = (0..program.nodes.len() as TermId).map(|term| program.term(term));
    let mut let_bound =
        plain_lets.filter(|term| term.0 == Node::Let { recursive: false }).flat_map(|term| term.1);
    let help = match nearest(&name, defined.chain(external(program))) {
        _ if name == "_" => "`_` binds nothing; give the variable a name".into(),
        _ if let_bound.any(|&binder| [&*name, "rec"].contains(&program.names.get(binder))) => {
            "the definitions of a `let` see neither themselves nor one another; for that, write `letrec`"
                .into()
        }
        Some(near) => {
            format!("did you mean {}? If not, define it or assume an equation for it", ticked(near))
        }
        None => "for sharper verdicts, define them or assume equations for them".into(),
    };
    source.warn(first, format!("unknown names are taken as lazy functions: {}", list.join(", ")), Some(help));
}
