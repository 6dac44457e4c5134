//! Eta-expansion: how many arguments each definition waits for.
//!
//! ```text
//! sum = foldSum 0 ;
//! total xs = sum xs
//! ```
//!
//! `sum` has no parameter of its own, yet `total` is strict. So a definition whose body, under any
//! `let`s, is a lambda or a known function short of arguments has the missing parameters
//! *added*. Without arguments for them it is a value, so the `let`s and arguments on the way must stay lazy:
//! `seq sum 1` evaluates none of them.

use super::program::{Origin, Params, Program, TermId};
use super::view::View;
use crate::handle::BinderId;
use crate::system::MAX_PARAMS;
use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

pub(crate) struct EtaExpansion<'p> {
    program: &'p Program,
    /// The names of the added parameters, for the binders that have any.
    names: HashMap<BinderId, Vec<&'p str>>,
    /// The variables that are bound on the way to added parameters.
    on_the_way: HashSet<BinderId>,
}

/// What a body comes to under its `let`s.
enum Head {
    Call {
        function: BinderId,
        given: usize,
    },
    /// A constructor with strict fields, and how many fields it still lacks.
    Constructor(usize),
    Lambda(Params),
    Other,
}

impl<'p> EtaExpansion<'p> {
    /// Follows each definition to its head, and works back from there. On a cycle, the head counts
    /// with its written parameters alone.
    pub(crate) fn of(program: &'p Program, most: usize) -> Self {
        let mut eta = EtaExpansion { program, names: HashMap::new(), on_the_way: HashSet::new() };
        let mut seen: IndexVec<BinderId, bool> = index_vec![false; program.variables.len()];
        let mut path = Vec::new();
        for mut binder in program.variables.indices() {
            while let Some(rhs) = program.variables[binder].rhs
                && program.variables[binder].origin != Origin::Fallthrough
                && !seen[binder]
            {
                seen[binder] = true;
                let lambdas = program.lambdas(rhs);
                let head = eta.head(lambdas.body, |_| {});
                let next = if let Head::Call { function, .. } = head { function } else { binder };
                path.push((binder, lambdas, head));
                binder = next;
            }
            while let Some((binder, lambdas, head)) = path.pop() {
                let names = eta.missing(head);
                if (1..=most).contains(&names.len()) && lambdas.params.len() + names.len() <= MAX_PARAMS {
                    eta.add(binder, names, lambdas.body);
                } else if !names.is_empty() {
                    log::info!("{}: reaches the cap eta_params", program.name_of(binder));
                }
            }
        }
        eta
    }

    pub(crate) fn names(&self, binder: BinderId) -> &[&'p str] {
        self.names.get(&binder).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn stays_lazy(&self, binder: BinderId) -> bool {
        self.on_the_way.contains(&binder)
    }

    fn add(&mut self, binder: BinderId, names: Vec<&'p str>, body: TermId) {
        let mut passed = Vec::new();
        if let Head::Lambda(params) = self.head(body, |bound| passed.extend(bound)) {
            passed.extend(params);
        }
        self.on_the_way.extend(passed);
        self.names.insert(binder, names);
    }

    /// Calls `pass` with the variables that are bound on the way to the head.
    fn head(&self, mut term: TermId, mut pass: impl FnMut(&[BinderId])) -> Head {
        let mut given = 0;
        loop {
            match self.program.view(term) {
                View::Let { bindings, body, .. } => {
                    pass(bindings.binders);
                    term = body;
                }
                View::Apply { function, arguments } => {
                    arguments.iter().for_each(|&argument| pass(self.program.argument(argument).as_slice()));
                    term = function;
                    given += arguments.len();
                }
                View::Var(function) => return Head::Call { function, given },
                View::Lambda { .. } if given == 0 => return Head::Lambda(self.program.lambdas(term).params),
                View::Constructor(id) if !self.program.constructors[id].strict.is_empty() => {
                    return Head::Constructor(self.program.constructors[id].arity.saturating_sub(given));
                }
                _ => return Head::Other,
            }
        }
    }

    /// The names of the parameters that the head is short of.
    fn missing(&self, head: Head) -> Vec<&'p str> {
        let program = self.program;
        match head {
            Head::Call { function, given } => match &program.variables[function].origin {
                Origin::Primitive(strict) => vec!["x"; strict.len().saturating_sub(given)],
                Origin::Assumed(f) => program.assumed.handle(*f).params().skip(given).collect(),
                _ => {
                    let Some(rhs) = program.variables[function].rhs else { return Vec::new() };
                    let written = program.lambdas(rhs).params.into_iter().map(|param| program.name_of(param));
                    written.chain(self.names(function).iter().copied()).skip(given).collect()
                }
            },
            Head::Constructor(lacking) => vec!["x"; lacking],
            Head::Lambda(params) => params.iter().map(|&param| program.name_of(param)).collect(),
            Head::Other => Vec::new(),
        }
    }
}
