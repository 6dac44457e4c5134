//! Where each call and each argument goes, as far as the function is [known](super::known).

use super::known::Resolver;
use crate::handle::BinderId;
use crate::lazy::terms::program::{Origin, Program, TermId};
use crate::lazy::terms::view::View;
use crate::system::Lists;
use index_vec::{IndexVec, index_vec};

/// What an application does last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Target {
    Unknown,
    /// It gives a value and jumps nowhere, as a constructor, arithmetic or a partial application does.
    Value,
    /// It jumps to the body of a lambda, whose first `given` parameters come from elsewhere.
    Function {
        lambda: TermId,
        given: u32,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Destination {
    /// It is a field, or goes to a function whose code is not known. Anything may become of it.
    Unknown,
    /// A primitive evaluates it.
    Operand,
    Parameter(BinderId, Saturation),
}

/// How an application's arguments fit one function's parameters.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Saturation {
    /// There are too few, so the function does not run yet.
    Partial,
    Exact,
    /// There are more, and the function's result is applied to those.
    Over,
}

/// An argument that is passed for a parameter.
#[derive(Clone, Copy)]
pub(crate) struct Source {
    pub(crate) argument: TermId,
    pub(crate) call: TermId,
}

pub(crate) struct Calls {
    /// Per application.
    pub(crate) targets: IndexVec<TermId, Target>,
    /// Per argument.
    pub(crate) destinations: IndexVec<TermId, Destination>,
    /// Per parameter: its arguments at all the calls that are known.
    pub(crate) sources: Lists<BinderId, Source>,
}

impl Calls {
    pub(crate) fn of(program: &Program, resolver: &mut Resolver) -> Self {
        let mut sources = Vec::new();
        let mut targets = index_vec![Target::Unknown; program.nodes.len()];
        let mut destinations = index_vec![Destination::Unknown; program.nodes.len()];
        for &call in &program.preorder {
            let View::Apply { function, mut arguments } = program.view(call) else { continue };
            if program.is_value(call) {
                targets[call] = Target::Value;
                continue;
            }
            let mut callee = resolver.callee(None, function, arguments).filter(|_| !arguments.is_empty());
            while let Some(known) = callee {
                let (saturation, own, rest) = match arguments.split_at_checked(resolver.missing(known)) {
                    None => (Saturation::Partial, arguments, &[][..]),
                    Some((own, [])) => (Saturation::Exact, own, &[][..]),
                    Some((own, rest)) => (Saturation::Over, own, rest),
                };
                let given = known.given as usize;
                let target = match program.view(known.term) {
                    View::Lambda { .. } => {
                        for (&argument, &param) in
                            own.iter().zip(&program.lambdas(known.term).params[given..])
                        {
                            destinations[argument] = Destination::Parameter(param, saturation);
                            sources.push((param, Source { argument, call }));
                        }
                        Target::Function { lambda: known.term, given: known.given }
                    }
                    View::Var(external) => match &program.variables[external].origin {
                        Origin::Primitive(strict) if saturation != Saturation::Partial => {
                            for (&argument, _) in own.iter().zip(&strict[given..]).filter(|(_, it)| **it) {
                                destinations[argument] = Destination::Operand;
                            }
                            // A primitive may jump to an operand that it does not always evaluate.
                            if strict.contains(&false) { Target::Unknown } else { Target::Value }
                        }
                        _ => Target::Unknown,
                    },
                    _ => Target::Value,
                };
                callee = None;
                match saturation {
                    Saturation::Partial => targets[call] = Target::Value,
                    Saturation::Exact => targets[call] = target,
                    Saturation::Over => (callee, arguments) = (resolver.result(known, None, own), rest),
                }
            }
        }
        Calls { targets, destinations, sources: Lists::from_pairs(program.variables.len(), &sources) }
    }
}
