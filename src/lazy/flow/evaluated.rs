//! Which local variables have been evaluated at each term, and which will be in any case.
//!
//! ```text
//! larger a b = if a < b then b else a         both are evaluated in either branch
//! step n = open (Box (n + 1)) + n             `n` is needed anyway where `n + 1` is delayed
//! ```
//!
//! Both follow from what each term *needs*: the variables that it has evaluated whenever it returns. A term
//! needs what its strict parts need, and the analysis has said which parts those are.
//!
//! A set of variables is one word, with a bit for each of the 64 innermost variables in scope, the innermost
//! first. Nothing is known of any other variable, which is always safe.

use super::calls::{Calls, Destination, Saturation};
use crate::handle::BinderId;
use crate::lazy::terms::program::{Node, Program, TermId, Test};
use crate::lazy::terms::view::View;
use index_vec::{IndexVec, index_vec};

type Set = u64;

/// Where a term stands, or where a variable is bound.
#[derive(Clone, Copy, Default)]
struct Scope {
    /// The local variables in scope. For a variable this counts the variable itself, so 0 is not a local one.
    variables: u32,
    /// The functions around it. Lambdas directly inside one another are one function.
    functions: u32,
}

#[derive(Clone, Copy, Default)]
struct Sets {
    evaluated: Set,
    /// The variables that this term needs, or one around it. It includes the evaluated ones.
    needed: Set,
}

pub(crate) struct Evaluated {
    terms: IndexVec<TermId, Scope>,
    variables: IndexVec<BinderId, Scope>,
    is_parameter: IndexVec<BinderId, bool>,
    sets: IndexVec<TermId, Sets>,
}

impl Evaluated {
    /// `is_strict` is the verdict on a parameter, a `let` or the binder of an argument.
    pub(crate) fn of(program: &Program, calls: &Calls, is_strict: impl Fn(BinderId) -> bool) -> Self {
        let mut it = Evaluated {
            terms: index_vec![Scope::default(); program.nodes.len()],
            variables: index_vec![Scope::default(); program.variables.len()],
            is_parameter: index_vec![false; program.variables.len()],
            sets: index_vec![Sets::default(); program.nodes.len()],
        };
        program.preorder.iter().for_each(|&term| it.number(program, term));
        // A dictionary's lambdas get no verdicts. So constants go first, and note what their lambdas need.
        let mut is_needed = program.variables.indices().map(is_strict).collect();
        for wants_functions in [false, true] {
            for definition in &program.definitions {
                if (program.nodes[definition.term] == Node::Lambda) == wants_functions {
                    for &term in program.terms(definition).iter().rev() {
                        it.sets[term].needed = it.needs(program, calls, &mut is_needed, term);
                    }
                }
            }
        }
        program.preorder.iter().for_each(|&term| it.pass_down(program, term));
        it
    }

    /// Whether a variable in scope at a term has been evaluated whenever that term is reached.
    pub(crate) fn is_evaluated(&self, variable: BinderId, at: TermId) -> bool {
        self.sets[at].evaluated & self.bit(variable, at) != 0
    }

    /// Whether a term around this one cannot return without the variable.
    pub(crate) fn is_needed_anyway(&self, variable: BinderId, at: TermId) -> bool {
        self.sets[at].needed & self.bit(variable, at) != 0
    }

    /// Whether a function stands between a local variable's binding and a term.
    pub(crate) fn is_captured(&self, variable: BinderId, at: TermId) -> bool {
        self.variables[variable].functions != self.terms[at].functions
    }

    /// The parameter that a term names, if that is one of the nearest function around the term.
    pub(crate) fn own_parameter(&self, program: &Program, term: TermId) -> Option<BinderId> {
        let Node::Var(binder) = program.nodes[term] else { return None };
        (self.is_parameter[binder] && !self.is_captured(binder, term)).then_some(binder)
    }

    pub(crate) fn functions_around(&self, term: TermId) -> u32 {
        self.terms[term].functions
    }

    fn bit(&self, variable: BinderId, at: TermId) -> Set {
        let level = self.variables[variable].variables;
        let distance = self.terms[at].variables.checked_sub(level).filter(|_| level > 0);
        distance.map_or(0, |distance| Set::unbounded_shl(1, distance))
    }

    /// Gives a term's variables and parts their scopes.
    fn number(&mut self, program: &Program, term: TermId) {
        let (outer, mut inner) = (self.terms[term], self.terms[term]);
        let view = program.view(term);
        let (bound, body) = match view {
            View::Lambda { params, body } => (params, body),
            View::Let { bindings, body, .. } => (bindings.binders, body),
            View::Alternative(alternative) => (alternative.variables, alternative.body),
            _ => return program.children(term).iter().for_each(|&part| self.terms[part] = outer),
        };
        inner.functions += u32::from(matches!(view, View::Lambda { .. }));
        for &binder in bound {
            inner.variables += 1;
            self.variables[binder] = inner;
            self.is_parameter[binder] = matches!(view, View::Lambda { .. });
        }
        if let View::Let { recursive, bindings, .. } = view {
            bindings.rhss.iter().for_each(|&rhs| self.terms[rhs] = if recursive { inner } else { outer });
        }
        let is_same_function = matches!(view, View::Lambda { .. }) && program.nodes[body] == Node::Lambda;
        self.terms[body] = Scope { functions: inner.functions - u32::from(is_same_function), ..inner };
    }

    /// What a term needs, from what its parts do.
    fn needs(
        &self,
        program: &Program,
        calls: &Calls,
        is_needed: &mut IndexVec<BinderId, bool>,
        term: TermId,
    ) -> Set {
        let of = |part: TermId| self.sets[part].needed.unbounded_shr(self.bound_between(term, part));
        match program.view(term) {
            View::Var(binder) => self.bit(binder, term),
            View::Opaque { .. } | View::Constructor(_) => 0,
            View::Lambda { params, mut body } => {
                // The body is looked for only so far, since no parameter further from it has a bit.
                for _ in 0..Set::BITS {
                    let View::Lambda { body: inner, .. } = program.view(body) else { break };
                    body = inner;
                }
                for &param in params {
                    is_needed[param] |= self.sets[body].needed & self.bit(param, body) != 0;
                }
                0
            }
            View::Apply { function, arguments } => {
                let is_strict = |argument: TermId| match calls.destinations[argument] {
                    Destination::Operand => true,
                    Destination::Parameter(param, Saturation::Exact | Saturation::Over)
                        if is_needed[param] =>
                    {
                        true
                    }
                    _ => program.argument(argument).is_some_and(|binder| is_needed[binder]),
                };
                arguments.iter().filter(|&&it| is_strict(it)).fold(of(function), |set, &it| set | of(it))
            }
            View::Let { bindings, body, .. } => bindings
                .iter()
                .filter(|&(binder, _)| is_needed[binder])
                .fold(of(body), |set, (_, rhs)| set | of(rhs)),
            View::Case { scrutinee, alternatives } => {
                of(scrutinee) | alternatives.iter().fold(Set::MAX, |set, &it| set & of(it))
            }
            View::Alternative(alternative) => of(alternative.body),
        }
    }

    /// Adds what holds at a term to what holds at its parts, which so far is only what each part needs.
    fn pass_down(&mut self, program: &Program, term: TermId) {
        let mut sets = self.sets[term];
        let mut parts = program.children(term);
        match program.view(term) {
            View::Case { scrutinee, alternatives } => {
                let by_scrutinee = self.sets[scrutinee].needed;
                self.inherit(term, scrutinee, sets);
                (sets.evaluated, parts) = (sets.evaluated | by_scrutinee, alternatives);
            }
            View::Alternative(it) if it.test == Test::Default && !it.variables.is_empty() => {
                self.sets[it.body].evaluated = 1;
                self.sets[it.body].needed |= 1;
            }
            _ => {}
        }
        parts.iter().for_each(|&part| self.inherit(term, part, sets));
    }

    fn inherit(&mut self, term: TermId, part: TermId, sets: Sets) {
        let bound = self.bound_between(term, part);
        self.sets[part].evaluated |= sets.evaluated.unbounded_shl(bound);
        self.sets[part].needed |= sets.needed.unbounded_shl(bound);
    }

    fn bound_between(&self, term: TermId, part: TermId) -> u32 {
        self.terms[part].variables - self.terms[term].variables
    }
}
