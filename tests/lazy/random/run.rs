//! Call-by-need evaluation that watches rmbf's claims, or acts on them.
//!
//! The terms are untyped, so every operation is given a result on every value: data ignores
//! arguments, a function counts as the number 0, and tags wrap around.

use super::{Claims, Definition, Id, Primitive, Sample, Term};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Evaluates nothing early, and checks each claim when its call or `let` returns.
    Lazy,
    /// Evaluates whatever is claimed strict as soon as it is bound.
    Early,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Stop {
    /// By `abort`, a value that needs itself, or lack of fuel.
    NoResult,
    FalseClaim(Id),
}

/// The kinds of claim that a run put to the test.
#[derive(Clone, Copy, Default)]
pub struct Exercised {
    /// A call with a strict parameter returned.
    pub param: bool,
    /// The body of a strict `let` returned.
    pub binding: bool,
    /// A call with a needs-one-of set returned.
    pub joint: bool,
    /// What never returns was called.
    pub divergence: bool,
}

/// An index into `Machine::cells`.
type Ref = usize;

/// The innermost cell in scope. Each cell links to the one that was innermost before it.
type Env = Option<Ref>;

#[derive(Clone)]
enum Value<'s> {
    Data(u8, Vec<Ref>),
    /// A lambda, the name that it is defined by, and the arguments so far.
    Closure(&'s Term, Env, Option<Id>, Vec<Ref>),
    Primitive(Primitive, Vec<Ref>),
}

enum State<'s> {
    Thunk(&'s Term, Env),
    /// Every variable has a cell of its own, so that forcing it is seen even if its value is shared.
    Alias(Ref),
    Running,
    Forced(Value<'s>),
}

struct Cell<'s> {
    id: Option<Id>,
    outer: Env,
    state: State<'s>,
}

struct Machine<'s> {
    claims: &'s Claims,
    mode: Mode,
    exercised: &'s mut Exercised,
    cells: Vec<Cell<'s>>,
    fuel: usize,
}

/// The tag of a call's result.
pub fn run(
    sample: &Sample,
    call: &Term,
    claims: &Claims,
    mode: Mode,
    seen: &mut Exercised,
) -> Result<u8, Stop> {
    // If the claims are true, both modes evaluate the same terms, so they need the same fuel.
    let mut machine = Machine { claims, mode, exercised: seen, cells: Vec::new(), fuel: 400 };
    let (env, _) = machine.allocate(&sample.definitions, true, None);
    machine.eval(call, env, &[]).map(|value| tag(&value))
}

fn tag(value: &Value) -> u8 {
    if let Value::Data(tag, _) = value { *tag } else { 0 }
}

impl<'s> Machine<'s> {
    fn cell(&mut self, id: Option<Id>, outer: Env, state: State<'s>) -> Ref {
        self.cells.push(Cell { id, outer, state });
        self.cells.len() - 1
    }

    fn thunks(&mut self, terms: &'s [Term], env: Env) -> Vec<Ref> {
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

    fn force(&mut self, cell: Ref) -> Result<Value<'s>, Stop> {
        let id = self.cells[cell].id;
        let value = match std::mem::replace(&mut self.cells[cell].state, State::Running) {
            State::Thunk(term @ Term::Lambda(..), env) => Value::Closure(term, env, id, Vec::new()),
            State::Thunk(term, env) => self.as_body_of(id, |it| it.eval(term, env, &[]))?,
            State::Alias(other) => self.force(other)?,
            State::Running => return Err(Stop::NoResult),
            State::Forced(value) => value,
        };
        self.cells[cell].state = State::Forced(value.clone());
        Ok(value)
    }

    fn as_body_of(
        &mut self,
        owner: Option<Id>,
        body: impl FnOnce(&mut Self) -> Result<Value<'s>, Stop>,
    ) -> Result<Value<'s>, Stop> {
        let diverges = owner.filter(|id| self.claims.diverges.contains(id));
        self.exercised.divergence |= diverges.is_some();
        let value = body(self)?;
        diverges.map_or(Ok(value), |id| Err(Stop::FalseClaim(id)))
    }

    fn is_forced(&self, cell: Ref) -> bool {
        matches!(self.cells[cell].state, State::Forced(_))
    }

    /// Evaluates the body that `cells` were bound for. Also says whether any of them is strict.
    fn scope(
        &mut self,
        cells: &[Ref],
        body: &'s Term,
        env: Env,
        args: &[Ref],
    ) -> Result<(Value<'s>, bool), Stop> {
        let named = cells.iter().filter_map(|&cell| Some((cell, self.cells[cell].id?)));
        let strict: Vec<(Ref, Id)> = named.filter(|(_, id)| self.claims.strict.contains(id)).collect();
        if self.mode == Mode::Early {
            strict.iter().try_for_each(|&(cell, _)| self.force(cell).map(drop))?;
        }
        let value = self.eval(body, env, args)?;
        match strict.iter().find(|&&(cell, _)| !self.is_forced(cell)) {
            Some(&(_, id)) => Err(Stop::FalseClaim(id)),
            None => Ok((value, !strict.is_empty())),
        }
    }

    /// Calls a lambda that has enough arguments. The spare ones go to its body.
    fn enter(
        &mut self,
        lambda: &'s Term,
        env: Env,
        owner: Option<Id>,
        args: &[Ref],
    ) -> Result<Value<'s>, Stop> {
        let (params, body) = lambda.lambdas();
        let (env, cells) = self.bind(params.iter().zip(args).map(|(&id, &arg)| (id, State::Alias(arg))), env);
        let (value, claimed) = self.scope(&cells, body, env, &args[params.len()..])?;
        self.exercised.param |= claimed;
        if let Some((&owner, sets)) = owner.and_then(|id| self.claims.joint.get_key_value(&id)) {
            self.exercised.joint |= !sets.is_empty();
            if !sets.iter().all(|set| set.iter().any(|&position| self.is_forced(cells[position]))) {
                return Err(Stop::FalseClaim(owner));
            }
        }
        Ok(value)
    }

    /// A term applied to arguments that stand next to it in the text.
    fn eval(&mut self, term: &'s Term, env: Env, args: &[Ref]) -> Result<Value<'s>, Stop> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::NoResult)?;
        match term {
            Term::Var(id) => {
                let mut in_scope = std::iter::successors(env, |&cell| self.cells[cell].outer);
                let cell = in_scope.find(|&cell| self.cells[cell].id == Some(*id)).unwrap();
                let function = self.force(cell)?;
                self.apply(function, args)
            }
            Term::Primitive(primitive) => self.apply(Value::Primitive(*primitive, Vec::new()), args),
            Term::Data(tag, fields) => Ok(Value::Data(*tag, self.thunks(fields, env))),
            Term::Lambda(..) if args.len() < term.lambdas().0.len() => {
                Ok(Value::Closure(term, env, None, args.to_vec()))
            }
            Term::Lambda(..) => self.enter(term, env, None, args),
            Term::Apply(function, first) => {
                let args = [&self.thunks(first, env), args].concat();
                self.eval(function, env, &args)
            }
            Term::Let { recursive, bindings, body } => {
                let (env, cells) = self.allocate(bindings, *recursive, env);
                let (value, claimed) = self.scope(&cells, body, env, args)?;
                self.exercised.binding |= claimed;
                Ok(value)
            }
            Term::Case(scrutinee, alternatives) => {
                let value = self.eval(scrutinee, env, &[])?;
                let (pattern, body) = &alternatives[usize::from(tag(&value)) % alternatives.len()];
                let fields = if let Value::Data(_, fields) = &value { &fields[..] } else { &[] };
                let field = |i| fields.get(i).map_or(State::Forced(value.clone()), |&it| State::Alias(it));
                let (env, cells) = self.bind(pattern.iter().enumerate().map(|(i, &id)| (id, field(i))), env);
                Ok(self.scope(&cells, body, env, args)?.0)
            }
        }
    }

    fn apply(&mut self, mut function: Value<'s>, args: &[Ref]) -> Result<Value<'s>, Stop> {
        let (arity, given) = match &mut function {
            Value::Data(..) => return Ok(function),
            Value::Closure(lambda, _, _, given) => (lambda.lambdas().0.len(), given),
            Value::Primitive(primitive, given) => (primitive.arity(), given),
        };
        given.extend(args);
        if given.len() < arity {
            return Ok(function);
        }
        let spare = given.split_off(arity);
        let result = match function {
            Value::Closure(lambda, env, id, args) => {
                self.as_body_of(id, |it| it.enter(lambda, env, id, &args))?
            }
            Value::Primitive(primitive, args) => self.primitive(primitive, &args)?,
            Value::Data(..) => function,
        };
        self.apply(result, &spare)
    }

    fn primitive(&mut self, primitive: Primitive, args: &[Ref]) -> Result<Value<'s>, Stop> {
        let first = self.force(*args.first().ok_or(Stop::NoResult)?)?;
        match (primitive, tag(&first)) {
            (Primitive::Minus, tag_a) => {
                Ok(Value::Data(tag_a.saturating_sub(tag(&self.force(args[1])?)), vec![]))
            }
            (Primitive::And, 0) => Ok(first),
            (Primitive::If, 0) => self.force(args[2]),
            _ => self.force(args[1]),
        }
    }
}
