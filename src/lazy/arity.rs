//! What each import means, and how many arguments each definition waits for.
//!
//! # Seeing through partial applications
//!
//! ```text
//! sum = foldSum 0 ;
//! total xs = sum xs
//! ```
//!
//! `sum` has no parameter of its own, yet `total` is strict. So a definition whose body, under any
//! `let`s, is a lambda or a known function short of arguments gets the missing ones as *extra*
//! parameters. Short of those it is a value, so the `let`s on the way must stay lazy:
//! `seq sum 1` evaluates none of them.

use super::program::{BinderId, Node, Origin, Params, Program, TermId};
use crate::system::{Function, Imports, MAX_PARAMS};
use hashbrown::HashMap;

/// The most extra parameters. Each definition in a chain may add to those of the last.
const MAX_EXTRA: usize = 64;

#[derive(Clone, Copy)]
pub(super) enum External<'p> {
    Primitive(&'p [bool]),
    Prelude(Function<'p>),
    Assumed(Function<'p>),
}

pub(super) struct Arities<'p> {
    program: &'p Program,
    /// Per binder. An unknown import has none.
    pub(super) externals: Vec<Option<External<'p>>>,
    /// The names of the extra parameters, for the binders that have any.
    extras: HashMap<BinderId, Vec<&'p str>>,
    /// Per binder: whether it is bound on the way to extra parameters.
    pub(super) stays_lazy: Vec<bool>,
}

/// What a body comes to under its `let`s.
enum Spine {
    Call { head: BinderId, given: usize },
    Lambda(Params),
    Other,
}

impl<'p> Arities<'p> {
    pub(super) fn of(program: &'p Program, imports: &Imports<'p>) -> Self {
        let external = |(origin, binder): (&'p Origin, BinderId)| match origin {
            Origin::Primitive(strict) => Some(External::Primitive(strict)),
            Origin::Import => {
                let name = program.names.get(binder);
                let in_prelude =
                    || program.prelude.as_ref().and_then(|prelude| Some(prelude.handle(prelude.find(name)?)));
                imports.find(name).map(External::Assumed).or_else(|| in_prelude().map(External::Prelude))
            }
            _ => None,
        };
        let externals = program.origins.iter().zip(0..).map(external).collect();
        let mut arities = Arities {
            program,
            externals,
            extras: HashMap::new(),
            stays_lazy: vec![false; program.binders()],
        };
        arities.find_extras();
        arities
    }

    pub(super) fn extras(&self, binder: BinderId) -> &[&'p str] {
        self.extras.get(&binder).map_or(&[], Vec::as_slice)
    }

    /// Follows each definition to its head, and works back from there. On a cycle, the head counts
    /// with its written parameters alone.
    fn find_extras(&mut self) {
        let mut seen = vec![false; self.program.sides.len()];
        let mut path = Vec::new();
        for start in 0..self.program.sides.len() as BinderId {
            let mut binder = start;
            while let Some(term) = self.program.sides[binder as usize]
                .filter(|_| !std::mem::replace(&mut seen[binder as usize], true))
            {
                let (written, body) = self.program.lambdas(term);
                let spine = self.spine(body, |_| {});
                let head = if let Spine::Call { head, .. } = spine { head } else { binder };
                path.push((binder, written.len(), body, spine));
                binder = head;
            }
            while let Some((binder, written, body, spine)) = path.pop() {
                let extra = match spine {
                    Spine::Call { head, given } => self.params(head, given),
                    Spine::Lambda(params) => {
                        params.iter().map(|&param| self.program.names.get(param)).collect()
                    }
                    Spine::Other => continue,
                };
                if (1..=MAX_EXTRA).contains(&extra.len()) && written + extra.len() <= MAX_PARAMS {
                    let mut on_the_way = Vec::new();
                    if let Spine::Lambda(params) = self.spine(body, |bound| on_the_way.extend(bound)) {
                        on_the_way.extend(params);
                    }
                    on_the_way.into_iter().for_each(|binder| self.stays_lazy[binder as usize] = true);
                    self.extras.insert(binder, extra);
                }
            }
        }
    }

    fn spine(&self, mut term: TermId, mut pass: impl FnMut(&[BinderId])) -> Spine {
        let mut given = 0;
        loop {
            match self.program.term(term) {
                (Node::Let { .. }, bound, children) => {
                    pass(bound);
                    term = children[bound.len()];
                }
                (Node::Apply, _, children) => (term, given) = (children[0], given + children.len() - 1),
                (Node::Var(head), ..) => return Spine::Call { head, given },
                (Node::Lambda, ..) if given == 0 => return Spine::Lambda(self.program.lambdas(term).0),
                _ => return Spine::Other,
            }
        }
    }

    /// The names of the parameters that are left once `given` arguments are supplied.
    fn params(&self, binder: BinderId, given: usize) -> Vec<&'p str> {
        let written =
            self.program.sides[binder as usize].map(|term| self.program.lambdas(term).0).unwrap_or_default();
        match self.externals[binder as usize] {
            Some(External::Primitive(strict)) => vec!["x"; strict.len().saturating_sub(given)],
            Some(External::Prelude(f) | External::Assumed(f)) => f.params().skip(given).collect(),
            None => {
                let written = written.into_iter().map(|param| self.program.names.get(param));
                written.chain(self.extras(binder).iter().copied()).skip(given).collect()
            }
        }
    }
}
