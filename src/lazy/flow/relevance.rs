//! Which values are worth seeing through, because the program may look into them.
//!
//! ```text
//! tak x y z = if (y < x) (tak (tak (x - 1) y z) (tak (y - 1) z x) (tak (z - 1) x y)) z
//! ```
//!
//! Each argument here is a call, so `tak` could be specialised for every nest of calls, and nothing
//! would be gained: all that is ever asked of them is whether they return. This pass finds that out,
//! so that such values are passed as plain booleans.

use super::graph::{Graph, Source};
use super::methods::Application;
use super::propagator::{Place, Propagator};
use super::structure::{Structure, structures};
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{Node, Program, TermId};
use crate::lazy::terms::view::View;
use crate::system::Lists;
use index_vec::{IndexVec, index_vec};

/// How closely the program may look at the value of a term or a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Scrutiny {
    /// The value is evaluated, and no more.
    #[default]
    Evaluated,
    /// The value is the result of the function that it is in, so the caller decides.
    Returned,
    /// The value is applied, or its tag or fields are read.
    Inspected,
}

pub(crate) struct Relevance {
    pub(crate) scrutiny: IndexVec<BinderId, Scrutiny>,
    /// Whether a variable is used once, and a `let` binds it to a term that could as well stand there.
    pub(crate) is_used_once: IndexVec<BinderId, bool>,
    /// Whether a term is plain data far down in a literal, as the tail of a long string is. A recursion over
    /// the literal would otherwise get an equation for each of its cells.
    pub(crate) is_buried: IndexVec<TermId, bool>,
    pub(crate) structure: IndexVec<TermId, Structure>,
    /// Whether anything is inspected in a top-level definition, or in one that it reaches. If nothing is,
    /// its equations are the same at every depth.
    pub(crate) is_deep: IndexVec<LiftedId, bool>,
}

impl Relevance {
    /// With `is_demanded`, more is asked of a function's result than that it returns.
    pub(crate) fn of(outline: &Outline, graph: &Graph, is_demanded: bool) -> Self {
        let mut scrutiny = Propagator::new(outline.program);
        outline.compound.iter().for_each(|&term| seed(outline, &mut scrutiny, term));
        for lifted in &outline.lifted {
            if lifted.is_eta_expanded() || (is_demanded && lifted.is_function()) {
                scrutiny.raise(lifted.body, Scrutiny::Inspected);
            } else if lifted.within.is_none() {
                scrutiny.raise(lifted.body, Scrutiny::Returned);
            }
        }
        let scrutiny = scrutiny.run(|scrutiny, place| match place {
            Place::Term(term) => pass_to_parts(outline, scrutiny, term),
            Place::Variable(binder) => pass_to_sources(outline, graph, scrutiny, binder),
        });
        let structure = structures(outline);
        let is_seen_through =
            |term| scrutiny.terms[term] == Scrutiny::Inspected && structure[term] != Structure::Opaque;
        let is_deep = deep_definitions(outline, is_seen_through, is_demanded);
        Relevance {
            scrutiny: scrutiny.variables,
            is_used_once: used_once(outline.program),
            is_buried: buried(outline),
            structure,
            is_deep,
        }
    }
}

/// Raises the parts that a term inspects wherever it stands.
fn seed(outline: &Outline, scrutiny: &mut Propagator<Scrutiny>, term: TermId) {
    let program = outline.program;
    let reads_tag =
        |&alternative: &TermId| outline.pattern(alternative).or(outline.opposite(alternative)).is_some();
    match program.view(term) {
        View::Case { scrutinee, alternatives } if alternatives.iter().any(reads_tag) => {
            scrutiny.raise(scrutinee, Scrutiny::Inspected)
        }
        View::Apply { function, arguments } if saturated(outline, function, arguments).is_none() => {
            // An external only evaluates its arguments. If it is a method, the dictionary is still inspected.
            let call = Application::of(outline, function, arguments);
            let is_external =
                matches!(program.nodes[call.head], Node::Var(it) if program.external_arity(it).is_some());
            if !is_external || call.head != function {
                let inspected = arguments.len() - if is_external { call.arguments.len() } else { 0 };
                scrutiny.raise(function, Scrutiny::Inspected);
                arguments[..inspected].iter().for_each(|&it| scrutiny.raise(it, Scrutiny::Inspected));
            }
        }
        _ => {}
    }
}

fn pass_to_parts(outline: &Outline, scrutiny: &mut Propagator<Scrutiny>, term: TermId) {
    let level = scrutiny.terms[term];
    match outline.program.view(term) {
        View::Var(binder) => {
            let has_params = outline.lifted_as[binder].is_some_and(|it| outline.lifted[it].written > 0);
            scrutiny.raise(binder, if has_params { Scrutiny::Inspected } else { level });
        }
        View::Lambda { body, .. } => scrutiny.raise(body, Scrutiny::Inspected),
        View::Apply { function, arguments } => {
            let Some(callee) = saturated(outline, function, arguments) else { return };
            scrutiny.raise(outline.lifted[callee].binder, level);
            for (&param, &argument) in outline.params(callee).iter().zip(arguments) {
                if scrutiny.variables[param] == Scrutiny::Returned {
                    scrutiny.raise(argument, level);
                }
            }
        }
        view => scrutiny.raise_results(view, level),
    }
}

fn pass_to_sources(outline: &Outline, graph: &Graph, scrutiny: &mut Propagator<Scrutiny>, binder: BinderId) {
    let level = scrutiny.variables[binder];
    let is_top_level = outline.lifted[outline.owners[binder]].within.is_none();
    for &Source { term, call } in graph.sources.get(binder) {
        match call {
            Some(call) if level == Scrutiny::Returned && is_top_level => {
                scrutiny.raise(term, scrutiny.terms[call])
            }
            _ => scrutiny.raise(term, level),
        }
    }
}

/// The function that a call names, if the call supplies exactly its written parameters.
fn saturated(outline: &Outline, function: TermId, arguments: &[TermId]) -> Option<LiftedId> {
    outline.named(function).filter(|&callee| outline.lifted[callee].written == arguments.len())
}

fn used_once(program: &Program) -> IndexVec<BinderId, bool> {
    let mut counts: IndexVec<BinderId, u8> = index_vec![0; program.variables.len()];
    for &term in &program.preorder {
        if let Node::Var(binder) = program.nodes[term] {
            counts[binder] = counts[binder].saturating_add(1);
        }
    }
    let is_compound = |rhs| !program.children(rhs).is_empty();
    let is_used_once =
        |binder: BinderId| counts[binder] == 1 && program.variables[binder].rhs.is_some_and(is_compound);
    program.variables.indices().map(is_used_once).collect()
}

fn buried(outline: &Outline) -> IndexVec<TermId, bool> {
    let program = outline.program;
    let mut is_plain = index_vec![false; program.nodes.len()];
    let mut levels: IndexVec<TermId, u8> = index_vec![0; program.nodes.len()];
    let literals =
        Vec::from_iter(outline.compound.iter().filter_map(|&it| Some((it, outline.lazy_fields(it)?))));
    for &(term, fields) in literals.iter().rev() {
        let is_atom = |it| program.nodes[it] == Node::Opaque || outline.lazy_fields(it) == Some(&[]);
        is_plain[term] = fields.iter().all(|&field| is_plain[field] || is_atom(field));
    }
    for (term, fields) in literals {
        fields.iter().for_each(|&field| levels[field] = levels[term].saturating_add(1));
        is_plain[term] &= levels[term] > outline.caps.literal_levels;
    }
    is_plain
}

fn deep_definitions(
    outline: &Outline,
    is_seen_through: impl Fn(TermId) -> bool,
    is_demanded: bool,
) -> IndexVec<LiftedId, bool> {
    let program = outline.program;
    let (mut is_deep, mut users) = (Propagator::on_variables(program), Vec::new());
    for definition in outline.definitions().filter(|&it| is_demanded || !is_constant(outline, it)) {
        let (user, terms) = (outline.lifted[definition].binder, outline.terms(definition));
        if terms.iter().any(|&term| is_seen_through(term)) {
            is_deep.raise(user, true);
            continue;
        }
        for &term in terms {
            if let Node::Var(used) = program.nodes[term]
                && program.variables[used].is_top_level
            {
                users.push((used, user));
            }
        }
    }
    let users = Lists::from_pairs(program.variables.len(), &users);
    let is_deep = is_deep.run(|is_deep, place| {
        let Place::Variable(used) = place else { return };
        users.get(used).iter().for_each(|&user| is_deep.raise(user, true));
    });
    outline.definitions().map(|it| is_deep.variables[outline.lifted[it].binder]).collect()
}

/// Whether a definition is a constructor that evaluates nothing, as a dictionary or a table is, with no
/// variable in it that could get a verdict. It returns, and there is no more to ask.
fn is_constant(outline: &Outline, definition: LiftedId) -> bool {
    let program = outline.program;
    let View::Apply { function, .. } = program.view(outline.lifted[definition].rhs) else { return false };
    outline.binders.get(definition).len() == 1
        && matches!(program.nodes[function], Node::Constructor(it) if program.constructors[it].strict.is_empty())
}
