//! Walks a program scope by scope, checks its binders, and orders each `letrec`.

use super::program::{Node, Origin, Parts, Program, TermId};
use crate::budget::Limit;
use crate::error::{Error, ErrorKind, Result};
use crate::handle::BinderId;
use crate::system::{GroupId, Lists, MAX_PARAMS, components, ticked};
use index_vec::{IndexVec, index_vec};

pub(crate) enum Visit<'p> {
    /// These binders come into scope.
    Open(&'p [BinderId]),
    Close(&'p [BinderId]),
    /// The right-hand side of this binder comes next.
    Binding(BinderId, TermId),
    /// The body of the `letrec` with these binders comes next.
    Body(&'p [BinderId]),
    Term(TermId),
}

/// Visits every term in the order of the text. `top` is the list of top-level binders.
pub(crate) fn walk<'p>(program: &'p Program, top: &'p [BinderId], mut visit: impl FnMut(Visit<'p>)) {
    visit(Visit::Open(top));
    let mut waiting = Vec::new();
    for definition in &program.definitions {
        waiting.extend([Visit::Term(definition.term), Visit::Binding(definition.binder, definition.term)]);
        while let Some(next) = waiting.pop() {
            if let Visit::Term(term) = next {
                push_inside(program.parts(term), &mut waiting);
            }
            visit(next);
        }
    }
}

/// Pushes the visits to a term's parts, last first.
fn push_inside<'p>(Parts { node, bound, children }: Parts<'p>, waiting: &mut Vec<Visit<'p>>) {
    match node {
        Node::Let { recursive } => {
            waiting.extend([Visit::Close(bound), Visit::Term(children[bound.len()])]);
            waiting.push(if recursive { Visit::Body(bound) } else { Visit::Open(bound) });
            for (&binder, &rhs) in bound.iter().zip(children).rev() {
                waiting.extend([Visit::Term(rhs), Visit::Binding(binder, rhs)]);
            }
            if recursive {
                waiting.push(Visit::Open(bound));
            }
        }
        _ if bound.is_empty() => waiting.extend(children.iter().rev().map(|&child| Visit::Term(child))),
        _ => waiting.extend([Visit::Close(bound), Visit::Term(children[0]), Visit::Open(bound)]),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unbound,
    /// In scope. The field is the first binder of the same lambda, `let` or pattern.
    Open(BinderId),
    Closed,
    External,
}

struct Checker<'p> {
    program: &'p Program,
    states: IndexVec<BinderId, State>,
    /// For the first binder of each `letrec`, the binder whose right-hand side the walk is in.
    inside: IndexVec<BinderId, Option<BinderId>>,
    /// The edges from each binder of a `letrec` to the binders of that `letrec` that it uses.
    uses: Vec<(BinderId, BinderId)>,
    bindings: Vec<(BinderId, TermId)>,
    preorder: Vec<TermId>,
    /// Where each definition starts in `preorder`.
    starts: Vec<usize>,
    mistake: Option<Error>,
}

impl Checker<'_> {
    fn visit(&mut self, visit: Visit) {
        match visit {
            Visit::Open(bound) => {
                for &binder in bound {
                    if self.states[binder] != State::Unbound {
                        self.fail(ErrorKind::BoundTwice, binder);
                    }
                    self.states[binder] = State::Open(bound[0]);
                }
            }
            Visit::Close(bound) => bound.iter().for_each(|&binder| self.states[binder] = State::Closed),
            Visit::Binding(binder, rhs) => {
                self.bindings.push((binder, rhs));
                if self.program.variables[binder].is_top_level {
                    self.starts.push(self.preorder.len());
                } else if let State::Open(first) = self.states[binder] {
                    self.inside[first] = Some(binder);
                }
                if self.program.lambdas(rhs).params.len() > MAX_PARAMS {
                    self.fail(ErrorKind::Limit, binder);
                }
            }
            Visit::Body([first, ..]) => self.inside[*first] = None,
            Visit::Body([]) => {}
            Visit::Term(term) => {
                self.preorder.push(term);
                let Node::Var(binder) = self.program.nodes[term] else { return };
                match self.states[binder] {
                    State::Open(first) => self.uses.extend(self.inside[first].map(|user| (user, binder))),
                    State::External => {}
                    State::Unbound | State::Closed => self.fail(ErrorKind::OutOfScope, binder),
                }
            }
        }
    }

    fn fail(&mut self, kind: ErrorKind, binder: BinderId) {
        let name = ticked(self.program.name_of(binder));
        let error = match kind {
            ErrorKind::BoundTwice => {
                Error::of_kind(kind, format!("{name} is bound twice, or is bound and also an import"))
            }
            ErrorKind::OutOfScope => Error::of_kind(kind, format!("{name} is used where nothing binds it")),
            _ => {
                Error::at_limit(Limit::Size, format!("{name} has parameters past the limit of {MAX_PARAMS}"))
            }
        };
        self.mistake.get_or_insert(error.about(self.program.handle(binder)));
    }
}

/// Checks the binders of a linked program, and completes its variables and definitions.
pub(crate) fn check(program: &mut Program) -> Result<()> {
    // The exported definitions must come first, and the author's own before the constructors.
    program.definitions.sort_by_key(|definition| match program.variables[definition.binder].origin {
        Origin::Bound => 0,
        Origin::Constructor => 1,
        _ => 2,
    });
    let top: Vec<BinderId> = program.definitions.iter().map(|definition| definition.binder).collect();
    top.iter().for_each(|&binder| program.variables[binder].is_top_level = true);
    let first_state = |binder| match program.external_arity(binder) {
        Some(_) => State::External,
        None if program.variables[binder].origin == Origin::Argument => State::Closed,
        None => State::Unbound,
    };
    let mut checker = Checker {
        program,
        states: program.variables.indices().map(first_state).collect(),
        inside: index_vec![None; program.variables.len()],
        uses: Vec::new(),
        bindings: Vec::new(),
        preorder: Vec::with_capacity(program.nodes.len()),
        starts: Vec::new(),
        mistake: None,
    };
    walk(program, &top, |visit| checker.visit(visit));
    let Checker { uses, bindings, preorder, mut starts, mistake, .. } = checker;
    if let Some(mistake) = mistake {
        return Err(mistake);
    }

    starts.push(preorder.len());
    for (definition, bounds) in program.definitions.iter_mut().zip(starts.windows(2)) {
        definition.terms = bounds[0]..bounds[1];
    }
    program.preorder = preorder;
    for (binder, rhs) in bindings {
        program.variables[binder].rhs = Some(rhs);
    }
    let uses = Lists::from_pairs(program.variables.len(), &uses);
    for (component, rank) in components::<GroupId, _>(&uses).iter().zip(0..) {
        for &binder in component {
            let variable = &mut program.variables[binder];
            variable.rank = rank;
            variable.is_cyclic = component.len() > 1 || uses.get(binder).contains(&binder);
        }
    }
    Ok(())
}
