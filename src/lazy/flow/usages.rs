//! Which parameters a recursion walks or rebuilds, and as what each variable is used.
//!
//! ```text
//! onto acc xs = case xs of Nil -> acc; Cons y ys -> onto (Cons y acc) ys
//! ```
//!
//! Both of these *vary* from call to call, so no shape describes them for long, and they are worth a
//! summary. The usages say which bits that should have: `xs` is used as a chain of `Cons`.

use super::graph::Graph;
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{ConstructorId, Node, Parts, Program, TermId, Test};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Usage {
    /// It is taken apart as this constructor, which has fields.
    Record(ConstructorId),
    /// So is its last field, and so on.
    Chain(ConstructorId),
    /// It is given this many arguments.
    Function(u8),
}

impl Usage {
    pub(crate) fn constructor(self) -> Option<ConstructorId> {
        match self {
            Usage::Record(constructor) | Usage::Chain(constructor) => Some(constructor),
            Usage::Function(_) => None,
        }
    }

    /// Whether a summary for this has the bits of one for the other.
    fn covers(self, other: Usage, program: &Program) -> bool {
        match (self, other) {
            (Usage::Function(ours), Usage::Function(theirs)) => ours >= theirs,
            (Usage::Record(ours) | Usage::Chain(ours), Usage::Record(theirs))
            | (Usage::Chain(ours), Usage::Chain(theirs)) => program.matches(ours, theirs) == Some(true),
            _ => false,
        }
    }
}

/// A few usages, of which none covers another.
#[derive(Clone, Default)]
pub(crate) struct UsageSet(SmallVec<[Usage; 2]>);

impl UsageSet {
    pub(crate) fn as_slice(&self) -> &[Usage] {
        &self.0
    }

    /// Returns whether the set has gained by it.
    pub(crate) fn add(&mut self, usage: Usage, outline: &Outline) -> bool {
        let program = outline.program;
        let has_bits = usage.constructor().is_none_or(|it| program.constructors[it].arity > 0);
        if !has_bits || self.0.iter().any(|known| known.covers(usage, program)) {
            return false;
        }
        self.0.retain(|known| !usage.covers(*known, program));
        // A chain is what a recursion walks, so it is worth more than a record.
        if self.0.len() == outline.caps.usages && matches!(usage, Usage::Chain(_)) {
            let record = self.0.iter().rposition(|known| matches!(known, Usage::Record(_)));
            record.map(|position| self.0.remove(position));
        }
        let has_room = self.0.len() < outline.caps.usages;
        self.0.extend(has_room.then_some(usage));
        has_room
    }
}

pub(crate) struct Usages {
    pub(crate) variables: IndexVec<BinderId, UsageSet>,
    pub(crate) varies: IndexVec<BinderId, bool>,
}

/// The variable of which a pattern's last one is a field.
#[derive(Clone, Copy)]
struct Link {
    whole: BinderId,
    constructor: ConstructorId,
}

impl Usages {
    pub(crate) fn of(outline: &Outline, graph: &Graph) -> Self {
        let program = outline.program;
        let (mut found, mut links) = (Vec::new(), HashMap::new());
        for &term in &outline.compound {
            let Parts { node, children, .. } = program.parts(term);
            let Some(whole) = children.first().and_then(|&first| local(program, first)) else { continue };
            if node == Node::Apply && outline.lifted_as[whole].is_none() && children.len() > 1 {
                found.push((whole, function_of(children.len() - 1, outline)));
            }
            for &alternative in if node == Node::Case { &children[1..] } else { &[] } {
                if let Parts { node: Node::Alternative(Test::Tag(constructor)), bound: &[.., last], .. } =
                    program.parts(alternative)
                {
                    found.push((whole, Usage::Record(constructor)));
                    links.insert(last, Link { whole, constructor });
                }
            }
        }
        let mut variables =
            IndexVec::<BinderId, _>::from_iter(program.variables.iter().map(|_| UsageSet::default()));
        while let Some((variable, usage)) = found.pop() {
            if !variables[variable].add(usage, outline) {
                continue;
            }
            let sources = graph.sources.get(variable).iter().filter_map(|it| local(program, it.term));
            found.extend(sources.map(|source| (source, usage)));
            if let Some(&Link { whole, constructor }) = links.get(&variable)
                && usage.covers(Usage::Record(constructor), program)
            {
                found.push((whole, Usage::Chain(constructor)));
            }
        }
        Usages { variables, varies: varying(outline, graph) }
    }
}

/// The usage of a function that is given, or waits for, this many arguments.
pub(crate) fn function_of(arguments: usize, outline: &Outline) -> Usage {
    Usage::Function(u8::try_from(arguments).unwrap_or(u8::MAX).min(outline.caps.summary_arguments))
}

/// The local variable that a term is.
fn local(program: &Program, term: TermId) -> Option<BinderId> {
    let Node::Var(binder) = program.nodes[term] else { return None };
    (!program.variables[binder].is_top_level && program.external_arity(binder).is_none()).then_some(binder)
}

/// A parameter varies if a recursive call gives it something that the recursion has made or taken apart.
fn varying(outline: &Outline, graph: &Graph) -> IndexVec<BinderId, bool> {
    let program = outline.program;
    let mut is_param = index_vec![false; program.variables.len()];
    outline.lifted.indices().flat_map(|it| outline.params(it)).for_each(|&param| is_param[param] = true);
    let mut varies = is_param.clone();
    for (param, varies) in varies.iter_mut_enumerated().filter(|(_, is_param)| **is_param) {
        let is_inside = |function| graph.are_in_one_group(function, outline.owners[param]);
        let is_new = |term: TermId| match local(program, term) {
            Some(variable) => !is_param[variable] && is_inside(outline.owners[variable]),
            None => !program.children(term).is_empty(),
        };
        *varies = graph
            .sources
            .get(param)
            .iter()
            .any(|it| is_inside(outline.term_owners[it.term]) && is_new(it.term));
    }
    varies
}
