//! Which parameters a recursion walks or rebuilds, and what kind of summary suits each variable.
//!
//! ```text
//! onto acc xs = case xs of Nil -> acc; Cons y ys -> onto (Cons y acc) ys
//! ```
//!
//! Both parameters *vary* from call to call, so no shape describes them for long, and they are worth a
//! summary. Its kind follows from how the variable is used: `xs` is used as a chain of `Cons`.

use super::graph::{Graph, Source};
use super::propagator::{Place, Propagator};
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{ConstructorId, Node, Program, TermId, Test};
use crate::lazy::terms::view::{Alternative, View};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

/// A way in which a value is used, which decides the bits of its summary.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum SummaryKind {
    /// The value is taken apart as this constructor, which has fields.
    Record(ConstructorId),
    /// The value is taken apart as this constructor, and so is its last field, and so on.
    Chain(ConstructorId),
    /// The value is applied to this many arguments.
    Function(u8),
}

impl SummaryKind {
    /// The kind for a function that is given, or waits for, this many arguments.
    pub(crate) fn function(arguments: usize, outline: &Outline) -> Self {
        Self::Function(u8::try_from(arguments).unwrap_or(u8::MAX).min(outline.caps.summary_arguments))
    }

    pub(crate) fn constructor(self) -> Option<ConstructorId> {
        match self {
            Self::Record(constructor) | Self::Chain(constructor) => Some(constructor),
            Self::Function(_) => None,
        }
    }

    /// What the log calls this kind.
    pub(crate) fn name(self, program: &Program) -> String {
        match self {
            Self::Record(it) => format!("some {}", program.constructors[it].name()),
            Self::Chain(it) => format!("chain of {}", program.constructors[it].name()),
            Self::Function(arguments) => format!("function of {arguments}"),
        }
    }

    /// Whether a summary of this kind has all the bits of one of the other kind.
    fn covers(self, other: Self, program: &Program) -> bool {
        match (self, other) {
            (Self::Function(ours), Self::Function(theirs)) => ours >= theirs,
            (Self::Record(ours) | Self::Chain(ours), Self::Record(theirs))
            | (Self::Chain(ours), Self::Chain(theirs)) => program.matches(ours, theirs) == Some(true),
            _ => false,
        }
    }
}

/// A few kinds, of which none covers another.
#[derive(Clone, Default)]
pub(crate) struct KindSet(SmallVec<[SummaryKind; 2]>);

impl KindSet {
    pub(crate) fn as_slice(&self) -> &[SummaryKind] {
        &self.0
    }

    /// Returns whether the set has changed.
    pub(crate) fn add(&mut self, kind: SummaryKind, outline: &Outline) -> bool {
        let program = outline.program;
        let has_bits = kind.constructor().is_none_or(|it| program.constructors[it].arity > 0);
        if !has_bits || self.0.iter().any(|known| known.covers(kind, program)) {
            return false;
        }
        self.0.retain(|known| !kind.covers(*known, program));
        // A chain is what a recursion walks, so it is worth more than a record.
        if self.0.len() == outline.caps.summary_kinds
            && let SummaryKind::Chain(_) = kind
            && let Some(record) = self.0.iter().rposition(|known| matches!(known, SummaryKind::Record(_)))
        {
            self.0.remove(record);
        }
        let has_room = self.0.len() < outline.caps.summary_kinds;
        if has_room {
            self.0.push(kind);
        } else {
            log::info!("a summary as {} reaches the cap summary_kinds", kind.name(program));
        }
        has_room
    }
}

pub(crate) struct SummaryKinds {
    pub(crate) variables: IndexVec<BinderId, KindSet>,
    /// Whether a recursive call gives a parameter something that the recursion has made or taken apart.
    pub(crate) varies: IndexVec<BinderId, bool>,
}

/// Says of a pattern's last variable that it is the last field of `whole`.
struct LastField {
    whole: BinderId,
    constructor: ConstructorId,
}

impl SummaryKinds {
    pub(crate) fn of(outline: &Outline, graph: &Graph) -> Self {
        let program = outline.program;
        let (mut kinds, mut last_fields) = (Propagator::<KindSet>::on_variables(program), HashMap::new());
        for &term in outline.compound.iter().rev() {
            match program.view(term) {
                View::Apply { function, arguments: arguments @ [_, ..] } => {
                    if let Some(callee) =
                        local(program, function).filter(|&it| outline.lifted_as[it].is_none())
                    {
                        kinds.join(callee, |it| {
                            it.add(SummaryKind::function(arguments.len(), outline), outline)
                        });
                    }
                }
                View::Case { scrutinee, alternatives } => {
                    let Some(whole) = local(program, scrutinee) else { continue };
                    for alternative in alternatives.iter().rev().map(|&it| program.alternative(it)) {
                        if let Alternative { test: Test::Tag(constructor), variables: &[.., last], .. } =
                            alternative
                        {
                            kinds.join(whole, |it| it.add(SummaryKind::Record(constructor), outline));
                            last_fields.insert(last, LastField { whole, constructor });
                        }
                    }
                }
                _ => {}
            }
        }
        let kinds = kinds.run(|kinds, place| {
            let Place::Variable(variable) = place else { return };
            for kind in kinds.variables[variable].clone().0 {
                if let Some(&LastField { whole, constructor }) = last_fields.get(&variable)
                    && kind.covers(SummaryKind::Record(constructor), program)
                {
                    kinds.join(whole, |it| it.add(SummaryKind::Chain(constructor), outline));
                }
                for source in graph.sources.get(variable).iter().filter_map(|it| local(program, it.term)) {
                    kinds.join(source, |it| it.add(kind, outline));
                }
            }
        });
        SummaryKinds { variables: kinds.variables, varies: varying(outline, graph) }
    }
}

/// The local variable that a term is.
fn local(program: &Program, term: TermId) -> Option<BinderId> {
    let Node::Var(binder) = program.nodes[term] else { return None };
    (!program.variables[binder].is_top_level && program.external_arity(binder).is_none()).then_some(binder)
}

fn varying(outline: &Outline, graph: &Graph) -> IndexVec<BinderId, bool> {
    let program = outline.program;
    let params = || outline.lifted.indices().flat_map(|it| outline.params(it)).copied();
    let mut is_param = index_vec![false; program.variables.len()];
    params().for_each(|param| is_param[param] = true);
    let mut varies = is_param.clone();
    for param in params() {
        let is_inside = |function| graph.in_one_component(function, outline.owners[param]);
        let is_new = |term: TermId| match local(program, term) {
            Some(variable) => !is_param[variable] && is_inside(outline.owners[variable]),
            None => !program.children(term).is_empty(),
        };
        let is_varied = |&Source { term, .. }: &Source| is_inside(outline.term_owners[term]) && is_new(term);
        varies[param] = graph.sources.get(param).iter().any(is_varied);
    }
    varies
}
