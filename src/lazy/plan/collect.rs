//! Carries the decisions back from the expanded program to the host's own terms, as numbered versions.

use super::decide::Decisions;
use super::expand::{Expanded, Instance, InstanceId};
use super::merge::{merge, merged_uses};
use super::versions::{Mention, Position, Reason, Site, Version};
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::flow::known::{Known, Resolver};
use crate::lazy::terms::program::{Node, Origin, Program, TermId};
use crate::lazy::terms::view::View;
use crate::system::{Lists, quote};
use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

/// The most characters of a lambda that the purpose of a version shows.
const SHOWN: usize = 32;

/// The plan that delays everything, for want of budget.
pub(super) fn lazy_versions(program: &Program, limit: Limit) -> Vec<Version> {
    let version = |position| {
        let sites = sites(program, position, |_| Reason::Lazy);
        indexed(Version { limit: Some(limit), ..bare(program, position, sites) })
    };
    (0..program.definitions.len()).filter(|&it| is_planned(program, it)).map(version).collect()
}

pub(super) fn versions(
    program: &Program,
    resolver: &Resolver,
    expanded: &Expanded,
    decisions: &Decisions,
) -> Vec<Version> {
    let instances = &expanded.instances;
    let terms = |id: InstanceId| program.terms(&program.definitions[instances[id].written.index()]);
    let actions = |id| terms(id).iter().map(|&it| decisions.reason(expanded, id, it).action()).collect();
    let firsts = merge(instances, actions);
    let pairs: Vec<_> = firsts.iter_enumerated().map(|(id, &first)| (first, id)).collect();
    let members = Lists::from_pairs(instances.len(), &pairs);

    // A copy is kept only if a definition as it was written leads to it.
    let uses = |id| {
        merged_uses(instances, &firsts, id)
            .filter(|&(_, it)| is_planned(program, instances[it].written.index()))
    };
    let mut kept: Vec<InstanceId> = instances.indices().take(program.definitions.len()).collect();
    kept.retain(|it| is_planned(program, it.index()));
    let (mut numbers, mut counts) = (index_vec![0; instances.len()], index_vec![0; instances.len()]);
    let mut next = 0;
    while let Some(&id) = kept.get(next) {
        for (_, callee) in uses(id) {
            if numbers[callee] == 0 {
                counts[instances[callee].written] += 1;
                numbers[callee] = counts[instances[callee].written];
                kept.push(callee);
            }
        }
        next += 1;
    }
    kept.sort_by_key(|&id| (instances[id].written, numbers[id]));

    let (names, crowded) = (function_names(program), crowded(expanded, resolver));
    let version = |id: InstanceId| {
        let (position, copy) = (instances[id].written.index(), |term| expanded.copy(id, term));
        let is_value = |&term: &TermId| {
            program.is_mention(term)
                && members.get(id).iter().all(|&it| decisions.is_value[expanded.copy(it, term)])
        };
        let sites = sites(program, position, |term| decisions.reason(expanded, id, term));
        let limit = sites.iter().find_map(|site| decisions.limits.get(&copy(site.term)).copied());
        indexed(Version {
            number: numbers[id],
            purpose: (numbers[id] > 0).then(|| purpose(program, resolver, &names, &instances[id])),
            uses: uses(id).filter_map(|(name, callee)| mention(program, name, numbers[callee])).collect(),
            values: terms(id)
                .iter()
                .copied()
                .filter(is_value)
                .filter_map(|it| mention(program, it, 0))
                .collect(),
            limit: limit.or(crowded.contains(&id).then_some(Limit::Size)),
            ..bare(program, position, sites)
        })
    };
    kept.into_iter().map(version).collect()
}

fn is_planned(program: &Program, definition: usize) -> bool {
    program.variables[program.definitions[definition].binder].origin == Origin::Bound
}

/// The instances with a call that got no copy for want of room.
fn crowded(expanded: &Expanded, resolver: &Resolver) -> HashSet<InstanceId> {
    resolver.crowded.iter().map(|&(home, name)| expanded.instance(home, name)).collect()
}

fn bare(program: &Program, definition: usize, sites: Vec<Site>) -> Version {
    Version {
        definition: program.handle(program.definitions[definition].binder),
        number: 0,
        purpose: None,
        sites,
        uses: Vec::new(),
        values: Vec::new(),
        limit: None,
        positions: HashMap::new(),
    }
}

/// Puts a version's lists in the order of the text, and lets binders find their entries.
fn indexed(mut version: Version) -> Version {
    version.sites.sort_by_key(|site| site.position);
    version.uses.sort_by_key(|mention| mention.position);
    version.values.sort_by_key(|mention| mention.position);
    let sites = version.sites.iter().map(|site| site.binder).zip(0..);
    let [uses, values] =
        [&version.uses, &version.values].map(|list| list.iter().map(|it| it.binder).zip(0..));
    version.positions.extend(sites.chain(uses).chain(values).filter_map(|(binder, at)| Some((binder?, at))));
    version
}

fn sites(program: &Program, definition: usize, reason: impl Fn(TermId) -> Reason) -> Vec<Site> {
    let mut sites = Vec::new();
    for &parent in program.terms(&program.definitions[definition]) {
        // The ranks of one `letrec` count from 0.
        let mut ranks = Vec::new();
        if let View::Let { recursive: true, bindings, .. } = program.view(parent) {
            ranks.extend(bindings.binders.iter().map(|&binder| program.variables[binder].rank));
            ranks.sort_unstable();
            ranks.dedup();
        }
        program.for_each_site(parent, |site| {
            let variable = site.binder.map(|binder| &program.variables[binder]);
            sites.push(Site {
                term: site.term,
                binder: site.binder.map(|binder| program.handle(binder)),
                position: variable.map_or_else(
                    || position(program, site.term),
                    |it| Position { line: it.line, column: it.column },
                ),
                reason: reason(site.term),
                rank: variable.and_then(|it| ranks.binary_search(&it.rank).ok()).map(|rank| rank as u32),
                is_let: matches!(program.nodes[parent], Node::Let { .. }),
                is_thunk: program.is_thunk(site.term),
                is_recursive: variable.is_some_and(|it| it.is_cyclic),
            });
        });
    }
    sites
}

fn position(program: &Program, term: TermId) -> Position {
    program.place(term).map_or_else(Position::default, |it| Position { line: it.line, column: it.column })
}

fn mention(program: &Program, term: TermId, version: usize) -> Option<Mention> {
    let Node::Var(variable) = program.nodes[term] else { return None };
    let binder = program.annotations.mentions.get(&term).map(|&binder| program.handle(binder));
    Some(Mention {
        term,
        binder,
        variable: program.handle(variable),
        position: position(program, term),
        version,
    })
}

/// The variable that each right-hand side belongs to.
fn function_names(program: &Program) -> IndexVec<TermId, Option<BinderId>> {
    let mut names = index_vec![None; program.nodes.len()];
    for (binder, variable) in program.variables.iter_enumerated() {
        variable.rhs.inspect(|&rhs| names[rhs] = Some(binder));
    }
    names
}

/// A copy as the call that it stands for, with `_` for each argument that is not known.
fn purpose(
    program: &Program,
    resolver: &Resolver,
    names: &IndexVec<TermId, Option<BinderId>>,
    instance: &Instance,
) -> String {
    let mut text = quote(program.name_of(program.definitions[instance.written.index()].binder)).into_owned();
    for argument in instance.home.map_or(&[][..], |copy| &resolver.copies[copy].arguments) {
        let Some(Known { term, given, .. }) = *argument else {
            text.push_str(" _");
            continue;
        };
        let name = match (names[term], program.nodes[term], program.text(term)) {
            (Some(name), ..) | (_, Node::Var(name), _) => quote(program.name_of(name)).into_owned(),
            (_, _, Some(code)) if code.len() <= SHOWN && !code.contains(['\n', '\r']) => format!("({code})"),
            (_, _, Some(_)) => {
                format!("(the code at {}:{})", position(program, term).line, position(program, term).column)
            }
            (_, _, None) => "(some code)".to_owned(),
        };
        text += &if given == 0 { format!(" {name}") } else { format!(" ({name} …)") };
    }
    if instance.is_eager { text + " with arguments that are no tail calls" } else { text }
}
