//! Gives each name its binder, and warns of the names that have none.

use super::{Reader, doubts, free_names, mistakes};
use crate::handle::BinderId;
use crate::lazy::terms::link::Assumed;
use crate::lazy::terms::program::{Node, Origin, Program};
use crate::lazy::terms::scope::{Visit, walk};
use crate::syntax::source::Span;
use crate::system::{nearest, ticked};
use hashbrown::{HashMap, HashSet};
use index_vec::index_vec;
use std::borrow::Cow;

/// The most unknown names that the warning lists.
const LISTED: usize = 12;

pub(super) fn resolve(reader: &mut Reader, assumed: &[Assumed], prelude: Option<&Program>) {
    let Reader { source, program, spans, uses, operators } = reader;
    let top: Vec<BinderId> = program.definitions.iter().map(|definition| definition.binder).collect();
    let mut scope: HashMap<&str, BinderId> = HashMap::new();
    // Per binder: the one that it hides, and the first of the list that it is in.
    let mut hidden: index_vec::IndexVec<BinderId, _> = index_vec![(None, None); program.variables.len()];
    let mut free: HashMap<Cow<str>, BinderId> = HashMap::new();
    let mut first_uses: Vec<Span> = Vec::new();
    let mut resolved = std::mem::take(operators);
    let named = |bound: &'_ [BinderId]| -> Vec<BinderId> {
        bound.iter().copied().filter(|&binder| program.name_of(binder) != "_").collect()
    };
    walk(program, &top, |visit| match visit {
        Visit::Open(bound) => {
            for binder in named(bound) {
                let outer = scope.insert(program.name_of(binder), binder);
                hidden[binder] = (outer, Some(bound[0]));
                if let Some(twin) = outer.filter(|&outer| hidden[outer].1 == Some(bound[0])) {
                    source.twice(spans[binder], program.variables[twin].line);
                }
            }
        }
        Visit::Close(bound) => {
            for binder in named(bound).into_iter().rev() {
                let name = program.name_of(binder);
                match hidden[binder].0 {
                    Some(outer) => scope.insert(name, outer),
                    None => scope.remove(name),
                };
            }
        }
        Visit::Term(term) => {
            let Node::Var(position) = program.nodes[term] else { return };
            let span = uses[position];
            let name = source.name(span);
            let binder = scope.get(&*name).copied().unwrap_or_else(|| {
                *free.entry(name).or_insert_with(|| {
                    first_uses.push(span);
                    program.variables.last_idx() + first_uses.len()
                })
            });
            resolved.push((term, binder));
        }
        Visit::Binding(..) | Visit::Body(_) => {}
    });
    drop((scope, free));
    resolved.into_iter().for_each(|(term, binder)| program.nodes[term] = Node::Var(binder));
    for span in first_uses {
        reader.add_binder(&reader.source.name(span), span, Origin::Unknown);
    }
    free_names::give_meanings(&mut reader.program, assumed, prelude);
    let modules: Vec<Assumed> =
        prelude.map(Assumed::Program).into_iter().chain(assumed.iter().copied()).collect();
    warn_of_unknown(reader, &modules);
    let Reader { source, program, .. } = reader;
    if source.text.contains("||") {
        let bound = program.variables.indices().map(|binder| program.name_of(binder));
        let names: HashSet<&str> = bound.chain(external(&modules)).collect();
        doubts::warn_of_bars(source, &names);
    }
    if source.text.contains('`') {
        doubts::warn_of_infix(source);
    }
}

fn external<'a>(modules: &[Assumed<'a>]) -> impl Iterator<Item = &'a str> {
    modules.iter().flat_map(|module| module.names()).chain([free_names::ABORT])
}

fn warn_of_unknown(reader: &mut Reader, modules: &[Assumed]) {
    let Reader { source, program, spans, .. } = reader;
    let unknown: Vec<Span> = free_names::unknown(program).into_iter().map(|binder| spans[binder]).collect();
    if let Some((span, message, help)) =
        unknown.iter().find_map(|&span| mistakes::foreign_keyword(source, span))
    {
        return source.mistake(span, message, help);
    }
    let Some(&first) = unknown.first() else { return };
    let mut list: Vec<String> = unknown.iter().take(LISTED).map(|&span| source.show(span)).collect();
    list.extend((unknown.len() > LISTED).then(|| format!("and {} more", unknown.len() - LISTED)));
    let defined = program.definitions.iter().map(|definition| program.name_of(definition.binder));
    let name = source.name(first);
    let plain_lets = program.nodes.indices().map(|term| program.parts(term));
    let mut let_bound =
        plain_lets.filter(|term| term.node == Node::Let { recursive: false }).flat_map(|term| term.bound);
    let help = match nearest(&name, defined.chain(external(modules))) {
        _ if name == "_" => "`_` binds nothing; give the variable a name".into(),
        _ if let_bound.any(|&binder| [&*name, "rec"].contains(&program.name_of(binder))) => {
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
