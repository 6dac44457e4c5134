//! Walks a program scope by scope, checks its binders, and orders each `letrec`.

use super::program::{BinderId, Node, Origin, Program, TermId};
use crate::system::{Lists, MAX_PARAMS, components, ticked};
use crate::{Error, Limit};

pub(super) enum Visit<'p> {
    /// These binders come into scope.
    Open(&'p [BinderId]),
    Close(&'p [BinderId]),
    /// The right-hand side of this binder comes next.
    Binding(BinderId, TermId),
    /// The body of the `letrec` with these binders comes next.
    Body(&'p [BinderId]),
    Var(#[cfg_attr(not(feature = "parser"), expect(dead_code))] TermId, BinderId),
}

/// Visits every term in the order of the text. `top` is the list of top-level binders.
pub(super) fn walk<'p>(program: &'p Program, top: &'p [BinderId], mut visit: impl FnMut(Visit<'p>)) {
    enum Task<'p> {
        Term(TermId),
        Visit(Visit<'p>),
    }
    let binding = |binder, term| [Task::Term(term), Task::Visit(Visit::Binding(binder, term))];
    visit(Visit::Open(top));
    let mut tasks: Vec<Task> =
        program.definitions.iter().rev().flat_map(|&(binder, term)| binding(binder, term)).collect();
    while let Some(task) = tasks.pop() {
        let term = match task {
            Task::Term(term) => term,
            Task::Visit(event) => {
                visit(event);
                continue;
            }
        };
        match program.term(term) {
            (Node::Var(binder), ..) => visit(Visit::Var(term, binder)),
            (Node::Let { recursive }, bound, children) => {
                let before_body = if recursive { Visit::Body(bound) } else { Visit::Open(bound) };
                tasks.extend([
                    Task::Visit(Visit::Close(bound)),
                    Task::Term(children[bound.len()]),
                    Task::Visit(before_body),
                ]);
                tasks.extend(
                    bound.iter().zip(children).rev().flat_map(|(&binder, &term)| binding(binder, term)),
                );
                tasks.extend(recursive.then_some(Task::Visit(Visit::Open(bound))));
            }
            (_, [], children) => tasks.extend(children.iter().rev().map(|&child| Task::Term(child))),
            (_, bound, children) => {
                visit(Visit::Open(bound));
                tasks.extend([Task::Visit(Visit::Close(bound)), Task::Term(children[0])]);
            }
        }
    }
}

pub(super) enum Mistake {
    BoundTwice(BinderId),
    OutOfScope(BinderId),
    TooManyParams(BinderId),
}

impl Mistake {
    pub(super) fn error(&self, program: &Program) -> Error {
        let name = |binder: &BinderId| ticked(program.names.get(*binder));
        match self {
            Mistake::BoundTwice(binder) => {
                Error::new(format!("{} is bound twice, or is bound and also an import", name(binder)))
            }
            Mistake::OutOfScope(binder) => {
                Error::new(format!("{} is used where nothing binds it", name(binder)))
            }
            Mistake::TooManyParams(binder) => Error::at_limit(
                Limit::Size,
                format!("{} has parameters past the limit of {MAX_PARAMS}", name(binder)),
            ),
        }
    }
}

#[derive(Clone, Copy)]
enum State {
    Unbound,
    /// In scope, together with the list of binders that starts with this one.
    Open(BinderId),
    Closed,
    External,
}

/// Checks the binders, and fills in `sides`, `ranks` and `cyclic`.
pub(super) fn check(program: &mut Program) -> Result<(), Mistake> {
    let external = |origin: &Origin| matches!(origin, Origin::Import | Origin::Primitive(_));
    let mut states: Vec<State> = program
        .origins
        .iter()
        .map(|it| if external(it) { State::External } else { State::Unbound })
        .collect();
    // Per `letrec`, by its first binder: the binder whose right-hand side the walk is in.
    let mut inside: Vec<Option<BinderId>> = vec![None; states.len()];
    let mut sides = vec![None; states.len()];
    let mut needs = Vec::new();
    let mut mistake = None;
    let top: Vec<BinderId> = program.definitions.iter().map(|&(binder, _)| binder).collect();
    walk(program, &top, |visit| match visit {
        Visit::Open(bound) => {
            for &binder in bound {
                if !matches!(
                    std::mem::replace(&mut states[binder as usize], State::Open(bound[0])),
                    State::Unbound
                ) {
                    mistake.get_or_insert(Mistake::BoundTwice(binder));
                }
            }
        }
        Visit::Close(bound) => bound.iter().for_each(|&binder| states[binder as usize] = State::Closed),
        Visit::Binding(binder, term) => {
            sides[binder as usize] = Some(term);
            if let State::Open(first) = states[binder as usize] {
                inside[first as usize] = Some(binder).filter(|_| first != top[0]);
            }
            if program.lambdas(term).0.len() > MAX_PARAMS {
                mistake.get_or_insert(Mistake::TooManyParams(binder));
            }
        }
        Visit::Body(bound) => bound.iter().take(1).for_each(|&first| inside[first as usize] = None),
        Visit::Var(_, binder) => match states[binder as usize] {
            State::Open(first) => needs.extend(inside[first as usize].map(|user| (user, binder))),
            State::External => {}
            State::Unbound | State::Closed => _ = mistake.get_or_insert(Mistake::OutOfScope(binder)),
        },
    });
    mistake.map_or(Ok(()), Err)?;

    program.sides = sides;
    let needs = Vec::from_iter(
        needs.into_iter().map(|(user, used)| (super::Row::from_raw(user), super::Row::from_raw(used))),
    );
    let needs = Lists::from_pairs(states.len(), &needs);
    (program.ranks, program.cyclic) = (vec![0; states.len()], vec![false; states.len()]);
    for (component, rank) in components::<super::Row, _>(&needs).iter().zip(0..) {
        for &binder in component {
            program.ranks[binder.index()] = rank;
            program.cyclic[binder.index()] = component.len() > 1 || needs.get(binder).contains(&binder);
        }
    }
    Ok(())
}
