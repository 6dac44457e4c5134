//! Call-by-need evaluation.
//!
//! Not all terms are well typed, so every operation is given a result on every value: data ignores
//! arguments, a function counts as the number 0, and what is not data matches half of the constructors.

use super::{Kind, Mode, Stop, Tally};
use crate::random::data::{Constructor, FALSE};
use crate::random::{Claims, Definition, Id, Primitive, Term, Test};

/// If the claims are true, both modes evaluate the same terms, so they need the same fuel.
const FUEL: usize = 600;

/// An index into [`Machine::cells`].
pub type Ref = usize;

/// The innermost cell in scope. Each cell links to the one that was innermost before it.
pub type Env = Option<Ref>;

pub type Outcome<'s> = Result<Value<'s>, Stop>;

#[derive(Clone)]
pub enum Value<'s> {
    Number(u8),
    /// A constructor's number, and the fields.
    Data(u8, Vec<Ref>),
    /// With the arguments so far.
    Function(Code<'s>, Vec<Ref>),
}

#[derive(Clone, Copy)]
pub enum Code<'s> {
    /// With the name that it is defined by.
    Lambda(&'s Term, Env, Option<Id>),
    Primitive(Primitive),
    Constructor(&'static Constructor),
}

impl Value<'_> {
    pub fn number(&self) -> u8 {
        if let Value::Number(number) | Value::Data(number, _) = self { *number } else { 0 }
    }

    fn is_false(&self) -> bool {
        matches!(self.number(), 0 | FALSE)
    }

    fn matches(&self, test: Test) -> bool {
        match (test, self) {
            (Test::Named(it) | Test::Unnamed(it), Value::Data(number, _)) => it.number == *number,
            (Test::Named(it) | Test::Unnamed(it), _) => it.number % 2 == self.number() % 2,
            (Test::Number(number), _) => number == self.number(),
            (Test::Default, _) => true,
        }
    }
}

pub enum State<'s> {
    Thunk(&'s Term, Env),
    /// Every variable has a cell of its own, so that reading it is seen even if its value is shared.
    Alias(Ref),
    Running,
    Forced(Value<'s>),
}

pub struct Cell<'s> {
    pub id: Option<Id>,
    outer: Env,
    pub state: State<'s>,
    /// The clock when it was last read, or 0.
    pub read_at: usize,
}

pub struct Machine<'s> {
    pub claims: &'s Claims,
    pub mode: Mode,
    pub tally: Tally,
    pub cells: Vec<Cell<'s>>,
    pub clock: usize,
    /// How many cells, from the first, are top-level definitions.
    pub globals: usize,
    pub fuel: usize,
}

impl<'s> Machine<'s> {
    /// Also returns the environment of the top level.
    pub fn new(definitions: &'s [Definition], claims: &'s Claims, mode: Mode) -> (Self, Env) {
        let (tally, cells, globals) = (Tally::default(), Vec::new(), definitions.len());
        let mut machine = Machine { claims, mode, tally, cells, clock: 0, globals, fuel: FUEL };
        let (env, _) = machine.allocate(definitions, true, None);
        (machine, env)
    }

    fn cell(&mut self, id: Option<Id>, outer: Env, state: State<'s>) -> Ref {
        self.cells.push(Cell { id, outer, state, read_at: 0 });
        self.cells.len() - 1
    }

    pub fn thunks(&mut self, terms: &'s [Term], env: Env) -> Vec<Ref> {
        terms.iter().map(|term| self.cell(None, None, State::Thunk(term, env))).collect()
    }

    fn bind(&mut self, variables: impl Iterator<Item = (Id, State<'s>)>, mut env: Env) -> (Env, Vec<Ref>) {
        let cells = variables.map(|(id, state)| *env.insert(self.cell(Some(id), env, state))).collect();
        (env, cells)
    }

    fn allocate(&mut self, bindings: &'s [Definition], recursive: bool, env: Env) -> (Env, Vec<Ref>) {
        let seen = if recursive { Some(self.cells.len() + bindings.len() - 1) } else { env };
        self.bind(bindings.iter().map(|(id, term)| (*id, State::Thunk(term, seen))), env)
    }

    pub fn lookup(&self, id: Id, env: Env) -> Ref {
        let mut in_scope = std::iter::successors(env, |&cell| self.cells[cell].outer);
        in_scope.find(|&cell| self.cells[cell].id == Some(id)).unwrap()
    }

    pub fn force(&mut self, cell: Ref) -> Outcome<'s> {
        self.clock += 1;
        self.cells[cell].read_at = self.clock;
        let id = self.cells[cell].id;
        let value = match std::mem::replace(&mut self.cells[cell].state, State::Running) {
            State::Thunk(term @ Term::Lambda(..), env) => {
                Value::Function(Code::Lambda(term, env, id), Vec::new())
            }
            State::Thunk(term, env) => self.watch_body(id, env, |it| it.eval(term, env, &[]))?,
            State::Alias(other) => self.force(other)?,
            State::Running => return Err(Stop::NoResult),
            State::Forced(value) => value,
        };
        self.cells[cell].state = State::Forced(value.clone());
        Ok(value)
    }

    /// A term applied to arguments that stand next to it in the text. A claim may count on those.
    fn eval(&mut self, term: &'s Term, env: Env, args: &[Ref]) -> Outcome<'s> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::NoResult)?;
        let value = match term {
            Term::Var(id) => self.force(self.lookup(*id, env))?,
            Term::Primitive(primitive) => Value::Function(Code::Primitive(*primitive), Vec::new()),
            Term::Number(number) => Value::Number(*number),
            Term::Constructor(constructor) => Value::Function(Code::Constructor(constructor), Vec::new()),
            Term::Unnamed(constructor, fields) => Value::Data(constructor.number, self.thunks(fields, env)),
            Term::Lambda(..) if args.len() < term.lambdas().0.len() => {
                Value::Function(Code::Lambda(term, env, None), Vec::new())
            }
            Term::Lambda(..) => return self.enter(term, env, None, args),
            Term::Apply(function, first) => return self.application(function, first, env, args),
            Term::Call(function, named) => {
                let (_, cells) = self.allocate(named, false, env);
                let args = [&cells, args].concat();
                return self.watch_scope(Kind::Argument, &cells, |it| it.eval(function, env, &args));
            }
            Term::Let { recursive, bindings, body } => {
                let (env, cells) = self.allocate(bindings, *recursive, env);
                let kind = if *recursive { Kind::Letrec } else { Kind::Let };
                return self.watch_scope(kind, &cells, |it| it.eval(body, env, args));
            }
            Term::Case(scrutinee, alternatives) => {
                let value = self.eval(scrutinee, env, &[])?;
                let taken = alternatives.iter().find(|it| value.matches(it.test)).ok_or(Stop::NoResult)?;
                let field = |i: usize| match (&value, taken.test) {
                    (Value::Data(_, fields), Test::Named(_) | Test::Unnamed(_)) if i < fields.len() => {
                        State::Alias(fields[i])
                    }
                    _ => State::Forced(value.clone()),
                };
                let (env, _) = self.bind(taken.bound.iter().enumerate().map(|(i, &id)| (id, field(i))), env);
                return self.eval(&taken.body, env, args);
            }
        };
        self.apply(value, args)
    }

    /// Core's `if` and `seq` are a `case` where they have just their own arguments.
    fn application(&mut self, function: &'s Term, first: &'s [Term], env: Env, args: &[Ref]) -> Outcome<'s> {
        if let (Term::Primitive(Primitive::If), [condition, yes, no])
        | (Term::Primitive(Primitive::Seq), [condition, yes @ no]) = (function, first)
        {
            let branch = if self.eval(condition, env, &[])?.is_false() { no } else { yes };
            return self.eval(branch, env, args);
        }
        let args = [&self.thunks(first, env), args].concat();
        self.eval(function, env, &args)
    }

    /// Calls a lambda that has enough arguments. The spare ones go to its body.
    fn enter(&mut self, lambda: &'s Term, outer: Env, name: Option<Id>, args: &[Ref]) -> Outcome<'s> {
        let (params, body) = lambda.lambdas();
        let (env, cells) =
            self.bind(params.iter().zip(args).map(|(&id, &arg)| (id, State::Alias(arg))), outer);
        let kind = match name {
            Some(_) if self.cells[..self.globals].iter().any(|it| it.id == name) => Kind::Param,
            Some(_) => Kind::LocalParam,
            None => Kind::LambdaParam,
        };
        self.watch_body(name, env, |it| {
            it.watch_scope(kind, &cells, |it| it.eval(body, env, &args[params.len()..]))
        })
    }

    pub fn apply(&mut self, function: Value<'s>, args: &[Ref]) -> Outcome<'s> {
        let Value::Function(code, mut given) = function else { return Ok(function) };
        let arity = match code {
            Code::Lambda(lambda, ..) => lambda.lambdas().0.len(),
            Code::Primitive(primitive) => primitive.arity(),
            Code::Constructor(constructor) => constructor.fields.len(),
        };
        given.extend(args);
        if given.len() < arity {
            return Ok(Value::Function(code, given));
        }
        let spare = given.split_off(arity);
        let result = match code {
            Code::Lambda(lambda, env, name) => self.enter(lambda, env, name, &given)?,
            Code::Primitive(primitive) => self.primitive(primitive, &given)?,
            Code::Constructor(constructor) => {
                constructor.strict.iter().try_for_each(|&field| self.force(given[field]).map(drop))?;
                Value::Data(constructor.number, given)
            }
        };
        self.apply(result, &spare)
    }

    fn primitive(&mut self, primitive: Primitive, args: &[Ref]) -> Outcome<'s> {
        let first = self.force(*args.first().ok_or(Stop::NoResult)?)?;
        match primitive {
            // As a function, this is the prelude's `xor`, for which `xor False y` is `y`.
            Primitive::Minus if first.number() == FALSE => self.force(args[1]),
            Primitive::Minus => {
                Ok(Value::Number(first.number().saturating_sub(self.force(args[1])?.number())))
            }
            Primitive::And if first.is_false() => Ok(first),
            Primitive::If if first.is_false() => self.force(args[2]),
            _ => self.force(args[1]),
        }
    }
}
