//! Which terms may have a value with a structure that is worth looking into.
//!
//! ```text
//! square dict x = times dict x x
//! ```
//!
//! Where nothing is known of `dict`, nothing can be known of this result but whether it returns. So the
//! call is passed on as a plain boolean, and is not specialised to what happens to it next.

use super::methods::Application;
use super::propagator::{Place, Propagator};
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{Node, TermId, Test};
use crate::lazy::terms::view::{Alternative, View};
use crate::system::Lists;
use index_vec::{IndexVec, index_vec};

/// The most that can be known of a term's value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Structure {
    /// A literal or a primitive's result, as of `x + y`.
    #[default]
    Opaque,
    /// What comes of applying a parameter, or of taking one apart. It is opaque if the parameters are.
    Derived,
    /// A parameter itself.
    Param,
    /// A constructor or a function.
    Built,
}

/// What a term's structure is worked out from.
#[derive(Clone, Copy)]
enum Rule<'p> {
    Fixed(Structure),
    AnyOf(&'p [TermId]),
    Same(TermId),
    /// A field of this term, or a call of it.
    From(TermId),
    /// A call of a known function, with the arguments for its written parameters.
    Call {
        body: TermId,
        arguments: &'p [TermId],
    },
}

pub(crate) fn structures(outline: &Outline) -> IndexVec<TermId, Structure> {
    use Structure::{Built, Derived, Opaque, Param};
    let program = outline.program;
    let mut variables = index_vec![Rule::Fixed(Param); program.variables.len()];
    let mut rules: IndexVec<TermId, Rule> = index_vec![Rule::Fixed(Opaque); program.nodes.len()];
    let (mut found, mut readers) = (Propagator::new(program), Vec::new());
    for &term in &program.preorder {
        rules[term] = rule(outline, term, &mut variables);
        match rules[term] {
            Rule::Fixed(fixed) => found.raise(term, fixed),
            Rule::AnyOf(sources) => readers.extend(sources.iter().map(|&source| (source, term))),
            Rule::Same(source) | Rule::From(source) => readers.push((source, term)),
            Rule::Call { body, arguments } => {
                readers.extend(arguments.iter().chain([&body]).map(|&source| (source, term)))
            }
        }
    }
    let readers = Lists::from_pairs(program.nodes.len(), &readers);
    let found = found.run(|found, place| {
        let Place::Term(source) = place else { return };
        for &term in readers.get(source) {
            let known = &found.terms;
            let now = match rules[term] {
                _ if known[term] >= known[source] => continue,
                Rule::From(_) if known[source] == Param => Derived,
                Rule::Call { body, .. } if known[body] == Opaque => continue,
                Rule::Call { body, .. } if source != body && known[source] != Built => continue,
                Rule::Call { arguments, .. } if arguments.iter().any(|&it| known[it] == Built) => Built,
                _ => known[source],
            };
            found.raise(term, now);
        }
    });
    found.terms
}

/// A term's rule. For a `case`, this also sets the rules of the variables in its patterns.
fn rule<'p>(outline: &Outline<'p>, term: TermId, variables: &mut IndexVec<BinderId, Rule<'p>>) -> Rule<'p> {
    let program = outline.program;
    match program.view(term) {
        View::Opaque { .. } => Rule::Fixed(Structure::Opaque),
        View::Constructor(_) | View::Lambda { .. } => Rule::Fixed(Structure::Built),
        View::Let { body, .. } | View::Alternative(Alternative { body, .. }) => Rule::Same(body),
        View::Var(binder) => match (program.variables[binder].rhs, program.external_arity(binder)) {
            (Some(rhs), _) => Rule::Same(rhs),
            (None, Some(0)) => Rule::Fixed(Structure::Opaque),
            (None, Some(_)) => Rule::Fixed(Structure::Built),
            (None, None) => variables[binder],
        },
        View::Case { scrutinee, alternatives } => {
            for alternative in alternatives.iter().map(|&it| program.alternative(it)) {
                let rule = match alternative.test {
                    Test::Tag(_) => Rule::From(scrutinee),
                    Test::Default => Rule::Same(scrutinee),
                    _ => Rule::Fixed(Structure::Opaque),
                };
                alternative.variables.iter().for_each(|&variable| variables[variable] = rule);
            }
            Rule::AnyOf(alternatives)
        }
        View::Apply { function, arguments } => {
            let Application { head, arguments } = Application::of(outline, function, arguments);
            let Node::Var(binder) = program.nodes[head] else { return Rule::From(head) };
            let callee = outline.lifted_as[binder].map(|callee| &outline.lifted[callee]);
            match (callee, program.external_arity(binder)) {
                (Some(callee), _) if callee.written <= arguments.len() => {
                    Rule::Call { body: callee.body, arguments: &arguments[..callee.written] }
                }
                (_, Some(arity)) if arity <= arguments.len() => Rule::Fixed(Structure::Opaque),
                _ => Rule::From(head),
            }
        }
    }
}
