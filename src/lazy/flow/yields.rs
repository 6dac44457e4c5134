//! Which terms may yield a value that is worth looking into.
//!
//! ```text
//! square dict x = times dict x x
//! ```
//!
//! Where nothing is known of `dict`, nothing can be known of this result but whether it returns. So the
//! call is passed on as a plain boolean, and is not specialised to what happens to it next. An error
//! either way could only cost precision or time.

use super::methods::Application;
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{Node, Parts, TermId, Test};
use crate::system::Lists;
use index_vec::{IndexVec, index_vec};

/// The most that a term's value may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Yield {
    /// A literal or a primitive's result, as of `x + y`.
    Opaque,
    /// What comes of applying a parameter, or of taking one apart. It is opaque if the parameters are.
    Derived,
    /// A parameter itself.
    Param,
    /// A constructor or a function.
    Built,
}

/// What a term's yield is worked out from.
#[derive(Clone, Copy)]
enum Rule<'p> {
    Fixed(Yield),
    AnyOf(&'p [TermId]),
    Same(TermId),
    /// A field of this term, or a call of it.
    From(TermId),
    /// A call of a function, with the arguments for its written parameters. It may have more.
    Call {
        body: TermId,
        arguments: &'p [TermId],
    },
}

pub(crate) fn yields(outline: &Outline) -> IndexVec<TermId, Yield> {
    let program = outline.program;
    let mut variables: IndexVec<BinderId, Rule> =
        index_vec![Rule::Fixed(Yield::Param); program.variables.len()];
    let mut rules: IndexVec<TermId, Rule> = index_vec![Rule::Fixed(Yield::Opaque); program.nodes.len()];
    let mut found = index_vec![Yield::Opaque; program.nodes.len()];
    let (mut readers, mut risen) = (Vec::new(), Vec::new());
    for &term in &program.preorder {
        rules[term] = rule(outline, term, &mut variables);
        match rules[term] {
            Rule::Fixed(Yield::Opaque) => {}
            Rule::Fixed(fixed) => {
                found[term] = fixed;
                risen.push(term);
            }
            Rule::AnyOf(sources) => readers.extend(sources.iter().map(|&source| (source, term))),
            Rule::Same(source) | Rule::From(source) => readers.push((source, term)),
            Rule::Call { body, arguments } => {
                readers.extend(arguments.iter().chain([&body]).map(|&source| (source, term)))
            }
        }
    }
    let readers = Lists::from_pairs(program.nodes.len(), &readers);
    while let Some(source) = risen.pop() {
        for &term in readers.get(source) {
            let now = match rules[term] {
                _ if found[term] >= found[source] => continue,
                Rule::From(_) if found[source] == Yield::Param => Yield::Derived,
                Rule::Call { body, .. } if found[body] == Yield::Opaque => continue,
                Rule::Call { .. } if found[source] == Yield::Built => Yield::Built,
                Rule::Call { body, .. } if source != body => continue,
                Rule::Call { arguments, .. } if arguments.iter().any(|&it| found[it] == Yield::Built) => {
                    Yield::Built
                }
                _ => found[source],
            };
            if now > found[term] {
                found[term] = now;
                risen.push(term);
            }
        }
    }
    found
}

/// A term's rule. That of a `case` also gives its patterns' variables theirs.
fn rule<'p>(outline: &Outline<'p>, term: TermId, variables: &mut IndexVec<BinderId, Rule<'p>>) -> Rule<'p> {
    let program = outline.program;
    let Parts { node, children, .. } = program.parts(term);
    match node {
        Node::Opaque => Rule::Fixed(Yield::Opaque),
        Node::Constructor(_) | Node::Lambda => Rule::Fixed(Yield::Built),
        Node::Let { .. } | Node::Alternative(_) => Rule::Same(children[children.len() - 1]),
        Node::Var(binder) => match (program.variables[binder].rhs, program.external_arity(binder)) {
            (Some(rhs), _) => Rule::Same(rhs),
            (None, Some(0)) => Rule::Fixed(Yield::Opaque),
            (None, Some(_)) => Rule::Fixed(Yield::Built),
            (None, None) => variables[binder],
        },
        Node::Case => {
            for &alternative in &children[1..] {
                let rule = match program.nodes[alternative] {
                    Node::Alternative(Test::Tag(_)) => Rule::From(children[0]),
                    Node::Alternative(Test::Default) => Rule::Same(children[0]),
                    _ => Rule::Fixed(Yield::Opaque),
                };
                program.parts(alternative).bound.iter().for_each(|&variable| variables[variable] = rule);
            }
            Rule::AnyOf(&children[1..])
        }
        Node::Apply => {
            let Application { head, arguments } = Application::of(outline, term);
            let Node::Var(binder) = program.nodes[head] else { return Rule::From(head) };
            match (
                outline.lifted_as[binder].map(|callee| &outline.lifted[callee]),
                program.external_arity(binder),
            ) {
                (Some(callee), _) if callee.written <= arguments.len() => {
                    Rule::Call { body: callee.body, arguments: &arguments[..callee.written] }
                }
                (_, Some(arity)) if arity <= arguments.len() => Rule::Fixed(Yield::Opaque),
                _ => Rule::From(head),
            }
        }
    }
}
