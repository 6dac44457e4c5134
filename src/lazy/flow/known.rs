//! Which function or dictionary a term is, and the copies of definitions that follow from that.
//!
//! ```text
//! plus dict = case dict of Num p t -> p;
//! ints = Num (\a b. a + b) (\a b. a * b);
//! total xs = foldl (plus ints) 0 xs           `plus ints` is the first lambda
//! ```
//!
//! A *dictionary* is a constructor with a known function among its fields. A *copy* is a top-level function
//! together with what is known of its arguments, so in the copy of `foldl` above, `f` is that lambda too.
//!
//! Every answer keeps one invariant: **if the term returns, its value is the one that [`Known`] describes.**
//! `None` is always allowed, and is the answer for a term that is met again while it is being resolved.
//!
//! Only a call that names its function can be sent to a copy, and the choice is made once per call. So a
//! `Known` names the copy that really runs under a plan, and never one that merely resembles it.

use super::methods::selection;
use crate::handle::BinderId;
use crate::lazy::terms::program::{ConstructorId, Node, Origin, Program, TermId, Test};
use crate::lazy::terms::view::View;
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type, index_vec};

/// Resolving nests no deeper than this, which bounds the native stack.
const NESTING: usize = 48;

/// How many copies deep the code of a known argument may be.
const COPY_DEPTH: u8 = 3;

define_index_type! {
    pub(crate) struct CopyId = u32;
}

/// The copy that some code is in. `None` is the definition as it was written, which is version 0 of a plan.
pub(crate) type Home = Option<CopyId>;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Known {
    /// A lambda, a constructor, the name of a primitive or an assumed function, or a dictionary.
    pub(crate) term: TermId,
    pub(crate) home: Home,
    /// How many arguments the function has been given already.
    pub(crate) given: u32,
    /// Whether that value is there at once, with no thunk to enter.
    pub(crate) is_value: bool,
}

/// What a call knows of each of its arguments.
type Arguments = Box<[Option<Known>]>;

pub(crate) struct Specialisation {
    pub(crate) function: BinderId,
    pub(crate) arguments: Arguments,
    depth: u8,
}

/// Where a variable without a right-hand side gets its value.
#[derive(Clone, Copy)]
enum Role {
    Unknown,
    /// It is the parameter at this position of a top-level function.
    Parameter(u32),
    /// It is bound by a default alternative of a `case` on this term.
    Scrutinee(TermId),
    Field {
        scrutinee: TermId,
        constructor: ConstructorId,
        position: u32,
    },
}

#[derive(Clone, Copy)]
enum Memo {
    Unseen,
    Unknown,
    /// A position in [`Resolver::answers`].
    Known(u32),
}

pub(crate) struct Resolver<'p> {
    program: &'p Program,
    roles: IndexVec<BinderId, Role>,
    /// What the caller knows of some parameters.
    given: HashMap<BinderId, Known>,
    written: IndexVec<TermId, Memo>,
    copied: HashMap<(CopyId, TermId), Memo>,
    answers: Vec<Known>,
    nesting: usize,
    pub(crate) copies: IndexVec<CopyId, Specialisation>,
    copy_ids: HashMap<(BinderId, Arguments), CopyId>,
    /// The terms of each top-level definition, which a copy of it takes out of `room`.
    sizes: HashMap<BinderId, usize>,
    /// The names that a host can send to a copy.
    is_redirectable: IndexVec<TermId, bool>,
    /// How many more terms may be copied.
    pub(crate) room: usize,
    /// The names of called functions that got no copy for want of room.
    pub(crate) crowded: Vec<(Home, TermId)>,
}

impl<'p> Resolver<'p> {
    /// A resolver that makes no copies, and takes the `given` parameters as known.
    pub(crate) fn new(program: &'p Program, given: HashMap<BinderId, Known>) -> Self {
        let mut roles = index_vec![Role::Unknown; program.variables.len()];
        for &term in &program.preorder {
            let View::Case { scrutinee, alternatives: &[alternative] } = program.view(term) else { continue };
            let alternative = program.alternative(alternative);
            for (&variable, position) in alternative.variables.iter().zip(0..) {
                roles[variable] = match alternative.test {
                    Test::Tag(constructor) => Role::Field { scrutinee, constructor, position },
                    Test::Default => Role::Scrutinee(scrutinee),
                    _ => Role::Unknown,
                };
            }
        }
        Resolver {
            program,
            roles,
            given,
            written: index_vec![Memo::Unseen; program.nodes.len()],
            copied: HashMap::new(),
            answers: Vec::new(),
            nesting: 0,
            copies: IndexVec::new(),
            copy_ids: HashMap::new(),
            sizes: HashMap::new(),
            is_redirectable: IndexVec::new(),
            room: 0,
            crowded: Vec::new(),
        }
    }

    /// A resolver that makes copies, of at most `room` terms in all.
    pub(crate) fn with_copies(program: &'p Program, room: usize) -> Self {
        let is_redirectable = index_vec![false; program.nodes.len()];
        let mut resolver = Resolver { room, is_redirectable, ..Resolver::new(program, HashMap::new()) };
        for definition in program.definitions.iter().filter(|_| room > 0) {
            if program.variables[definition.binder].origin == Origin::Bound {
                program
                    .terms(definition)
                    .iter()
                    .for_each(|&it| resolver.is_redirectable[it] = program.is_mention(it));
            }
            let params = program.lambdas(definition.term).params;
            let is_selector = matches!(selection(program, definition.term), Some((Test::Tag(_), _)));
            if !params.is_empty() && !is_selector {
                resolver.sizes.insert(definition.binder, definition.terms.len());
            }
            for (param, position) in params.into_iter().zip(0..) {
                resolver.roles[param] = Role::Parameter(position);
            }
        }
        resolver
    }

    pub(crate) fn term(&mut self, home: Home, term: TermId) -> Option<Known> {
        self.remembered(home, term, |resolver| resolver.resolve(home, term))
    }

    /// The function of an application. If it is a top-level name, the answer's home is the copy that is called.
    pub(crate) fn callee(&mut self, home: Home, function: TermId, arguments: &[TermId]) -> Option<Known> {
        self.remembered(home, function, |resolver| {
            let known = resolver.resolve(home, function)?;
            let copy = resolver.specialise(home, function, arguments);
            Some(Known { home: copy.or(known.home), ..known })
        })
    }

    /// The result of a known function, whose last missing arguments these are.
    pub(crate) fn result(&mut self, function: Known, home: Home, arguments: &[TermId]) -> Option<Known> {
        let result = match (selection(self.program, function.term), self.program.nodes[function.term]) {
            (Some((Test::Tag(pattern), position)), _) => self.field(home, arguments[0], pattern, position),
            (_, Node::Lambda) => self.term(function.home, self.program.lambdas(function.term).body),
            _ => None,
        };
        result.map(as_thunk)
    }

    /// How many more arguments a known function waits for. A dictionary waits for none.
    pub(crate) fn missing(&self, function: Known) -> usize {
        let arity = match self.program.view(function.term) {
            View::Lambda { .. } => self.program.lambdas(function.term).params.len(),
            View::Constructor(constructor) => self.program.constructors[constructor].arity,
            View::Var(external) => self.program.external_arity(external).unwrap_or(0),
            _ => 0,
        };
        arity - function.given as usize
    }

    pub(crate) fn variable(&mut self, home: Home, binder: BinderId) -> Option<Known> {
        let variable = &self.program.variables[binder];
        if let Some(rhs) = variable.rhs {
            let known = self.term(home.filter(|_| !variable.is_top_level), rhs)?;
            // A host may make a thunk of any of these, since none can be bound to another's value at once.
            let is_thunk = match self.program.nodes[rhs] {
                Node::Lambda => false,
                Node::Var(_) => variable.is_cyclic || variable.is_top_level,
                _ => variable.is_cyclic,
            };
            return Some(if is_thunk { as_thunk(known) } else { known });
        }
        match self.roles[binder] {
            Role::Unknown => self.given.get(&binder).copied(),
            Role::Parameter(position) => *self.copies[home?].arguments.get(position as usize)?,
            Role::Scrutinee(scrutinee) => Some(Known { is_value: true, ..self.term(home, scrutinee)? }),
            Role::Field { scrutinee, constructor, position } => {
                self.field(home, scrutinee, constructor, position as usize)
            }
        }
    }

    fn remembered(
        &mut self,
        home: Home,
        term: TermId,
        resolve: impl FnOnce(&mut Self) -> Option<Known>,
    ) -> Option<Known> {
        let is_too_deep = self.nesting == NESTING;
        let memo = self.memo(home, term);
        match *memo {
            Memo::Known(position) => return Some(self.answers[position as usize]),
            Memo::Unseen if !is_too_deep => *memo = Memo::Unknown,
            _ => return None,
        }
        self.nesting += 1;
        let known = resolve(self);
        self.nesting -= 1;
        self.answers.push(known?);
        *self.memo(home, term) = Memo::Known(self.answers.len() as u32 - 1);
        known
    }

    fn memo(&mut self, home: Home, term: TermId) -> &mut Memo {
        match home {
            Some(copy) => self.copied.entry((copy, term)).or_insert(Memo::Unseen),
            None => &mut self.written[term],
        }
    }

    fn resolve(&mut self, home: Home, term: TermId) -> Option<Known> {
        let program = self.program;
        let itself = Known { term, home, given: 0, is_value: true };
        match program.view(term) {
            View::Var(binder) => match program.external_arity(binder) {
                // An equation does not say whether its function is computed first.
                Some(arity) => {
                    let is_value = matches!(program.variables[binder].origin, Origin::Primitive(_));
                    (arity > 0).then_some(Known { is_value, ..itself })
                }
                None => self.variable(home, binder),
            },
            View::Lambda { .. } => Some(itself),
            View::Constructor(constructor) => (program.constructors[constructor].arity > 0).then_some(itself),
            View::Let { body, .. } => self.term(home, body).map(as_thunk),
            View::Case { alternatives: &[only], .. } => {
                self.term(home, program.alternative(only).body).map(as_thunk)
            }
            View::Apply { arguments, .. } if program.lazy_constructor(term).is_some() => {
                arguments.iter().any(|&field| self.is_method(home, field)).then_some(itself)
            }
            View::Apply { function, mut arguments } => {
                let mut known = self.callee(home, function, arguments)?;
                while !arguments.is_empty() {
                    let Some((own, rest)) = arguments.split_at_checked(self.missing(known)) else {
                        return Some(as_thunk(Known {
                            given: known.given + arguments.len() as u32,
                            ..known
                        }));
                    };
                    known = self.result(known, home, own)?;
                    arguments = rest;
                }
                Some(as_thunk(known))
            }
            _ => None,
        }
    }

    /// Whether a field makes its constructor a dictionary. A call is not resolved for this, because in
    /// `letrec d = Eq (same d) (differs d)` its answer waits for the answer on `d`.
    fn is_method(&mut self, home: Home, field: TermId) -> bool {
        let program = self.program;
        match program.view(field) {
            View::Apply { function, arguments } if program.lazy_constructor(field).is_none() => {
                let View::Var(name) = program.view(function) else { return false };
                program.variables[name]
                    .rhs
                    .is_some_and(|rhs| program.lambdas(rhs).params.len() > arguments.len())
            }
            _ => self.term(home, field).is_some(),
        }
    }

    fn field(&mut self, home: Home, owner: TermId, pattern: ConstructorId, position: usize) -> Option<Known> {
        let dictionary = self.term(home, owner)?;
        let built = self.program.lazy_constructor(dictionary.term)?;
        let View::Apply { arguments: fields, .. } = self.program.view(dictionary.term) else { return None };
        if self.program.matches(built, pattern)? {
            self.term(dictionary.home, fields[position])
        } else {
            None
        }
    }

    /// The copy for a call, if its function is a top-level name and anything is known of its arguments.
    fn specialise(&mut self, home: Home, name: TermId, arguments: &[TermId]) -> Option<CopyId> {
        let program = self.program;
        let View::Var(function) = program.view(name) else { return None };
        let size = *self.sizes.get(&function)?;
        // A hidden function gets no plan, so a copy of it only describes what its one version does.
        if program.variables[function].origin == Origin::Bound && !self.is_redirectable[name] {
            return None;
        }
        let params = program.lambdas(program.variables[function].rhs?).params.len();
        let (mut knowns, mut depth) = (Vec::new(), 0);
        for (position, &argument) in arguments.iter().take(params).enumerate() {
            let Some(known) = self.term(home, argument) else { continue };
            let below = known.home.map_or(0, |copy| self.copies[copy].depth);
            if below < COPY_DEPTH {
                depth = depth.max(below + 1);
                knowns.resize(position, None);
                knowns.push(Some(known));
            }
        }
        if knowns.is_empty() {
            return None;
        }
        let key = (function, knowns.into_boxed_slice());
        if let Some(&copy) = self.copy_ids.get(&key) {
            return Some(copy);
        }
        let Some(room) = self.room.checked_sub(size) else {
            self.crowded.push((home, name));
            return None;
        };
        self.room = room;
        let copy = self.copies.push(Specialisation { function, arguments: key.1.clone(), depth });
        self.copy_ids.insert(key, copy);
        Some(copy)
    }
}

fn as_thunk(known: Known) -> Known {
    Known { is_value: false, ..known }
}
