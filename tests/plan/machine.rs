//! A call-by-need interpreter that follows a plan, and stops at any promise that the plan breaks.
//!
//! An evaluation that waits for another takes a frame. A thunk that is entered as the result of another takes
//! none. The evaluation of a cheap site is a *speculation*, and its steps are counted apart.

use crate::host::{Order, Plan, Version};
use crate::syntax::{Alternative, Binding, FALSE, Kind, Place, Program, TRUE, Term, Test};
use rmbf::lazy::{Action, Reason};
use std::collections::BTreeMap;

/// The most steps that one speculation may take.
const CHEAP_STEPS: usize = 700;

/// How often a run met each kind of decision.
pub type Tally = BTreeMap<&'static str, usize>;

#[derive(Debug, Default)]
pub struct Run {
    pub result: i64,
    /// Apart from those of speculations.
    pub steps: usize,
    pub stack: usize,
    pub thunks: usize,
    /// The evaluations of local variables that are not among the plan's values.
    pub checks: usize,
    pub tally: Tally,
}

type Outcome<T> = Result<T, &'static str>;
type CellId = usize;

#[derive(Clone, Copy)]
struct Env<'t> {
    version: &'t Version,
    /// An index into [`Machine::links`].
    innermost: Option<usize>,
}

#[derive(Clone)]
enum Value<'t> {
    Number(i64),
    /// With too few fields it is a function.
    Data(usize, Vec<CellId>),
    Function(&'t [&'t str], &'t Term<'t>, Env<'t>),
}

#[derive(Clone)]
enum Cell<'t> {
    Value(Value<'t>),
    /// With the speculation that made it, if any did.
    Thunk(&'t Term<'t>, Env<'t>, Option<usize>),
    Busy,
    Dropped,
    Unbound,
}

struct Link<'t> {
    name: &'t str,
    cell: CellId,
    outer: Option<usize>,
}

struct Machine<'t> {
    program: &'t Program<'t>,
    /// Per name, the cell of version 0, which those of the other versions follow.
    globals: BTreeMap<&'t str, CellId>,
    cells: Vec<Cell<'t>>,
    links: Vec<Link<'t>>,
    /// The steps of each speculation so far.
    speculations: Vec<usize>,
    speculation: Option<usize>,
    most_steps: usize,
    depth: usize,
    run: Run,
}

/// Evaluates a definition, which must be a number. It takes native stack in proportion to its steps.
pub fn run<'t>(program: &'t Program<'t>, plan: &'t Plan, entry: &str, most_steps: usize) -> Outcome<Run> {
    let (mut globals, mut versions) = (BTreeMap::new(), Vec::new());
    for ((_, binding), own) in program.definitions.iter().zip(plan) {
        globals.insert(binding.name, versions.len());
        versions.extend(own.iter().map(|version| (&binding.value, Env { version, innermost: None })));
    }
    let mut machine = Machine {
        program,
        globals,
        cells: vec![Cell::Unbound; versions.len()],
        links: Vec::new(),
        speculations: Vec::new(),
        speculation: None,
        most_steps,
        depth: 0,
        run: Run::default(),
    };
    for (cell, (term, env)) in versions.into_iter().enumerate() {
        machine.cells[cell] = machine.delay(term, env)?;
    }
    // Those are allocated before the run, and how many there are depends on the copies.
    machine.run = Run::default();
    let result = machine.force(machine.globals[entry])?;
    Ok(Run { result: number(result)?, ..machine.run })
}

impl<'t> Machine<'t> {
    fn count(&mut self, what: &'static str) {
        *self.run.tally.entry(what).or_default() += 1;
    }

    fn allocate(&mut self, cell: Cell<'t>) -> CellId {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    fn bind(&mut self, env: Env<'t>, name: &'t str, cell: CellId) -> Env<'t> {
        self.links.push(Link { name, cell, outer: env.innermost });
        Env { innermost: Some(self.links.len() - 1), ..env }
    }

    fn look_up(&mut self, name: &str, place: Place, env: Env<'t>) -> Outcome<CellId> {
        let mut links = std::iter::successors(env.innermost, |&link| self.links[link].outer);
        let Some(link) = links.find(|&link| self.links[link].name == name) else {
            let number = env.version.uses.get(&place).copied().unwrap_or(0);
            if number > 0 {
                self.count("copy");
            }
            return Ok(self.globals[name] + number);
        };
        let cell = self.links[link].cell;
        if env.version.values.contains(&place) {
            self.count("value");
            if !matches!(self.cells[cell], Cell::Value(_)) {
                return Err("one of the values is none");
            }
        }
        Ok(cell)
    }

    fn force(&mut self, cell: CellId) -> Outcome<Value<'t>> {
        match self.cells[cell].clone() {
            Cell::Value(value) => Ok(value),
            Cell::Busy => Err("a value needs itself"),
            Cell::Dropped => Err("a dropped site is entered"),
            Cell::Unbound => Err("a variable is used before it is bound"),
            Cell::Thunk(term, env, maker) => {
                // A speculation may enter an older thunk only if that is needed anyway, so those steps count.
                // But the thunk of a mere name, as at the top level, only leads on to what that name holds.
                let around = self.speculation;
                let is_own = maker == around || matches!(term.kind, Kind::Var(_));
                (self.cells[cell], self.speculation) = (Cell::Busy, around.filter(|_| is_own));
                let value = self.awaited(term, env)?;
                (self.cells[cell], self.speculation) = (Cell::Value(value.clone()), around);
                Ok(value)
            }
        }
    }

    fn awaited(&mut self, term: &'t Term<'t>, env: Env<'t>) -> Outcome<Value<'t>> {
        self.depth += 1;
        self.run.stack = self.run.stack.max(self.depth);
        let value = self.evaluate(term, env)?;
        self.depth -= 1;
        Ok(value)
    }

    /// A term's value, if it can be built with no thunk.
    fn build(&mut self, term: &'t Term<'t>, env: Env<'t>) -> Outcome<Option<Value<'t>>> {
        Ok(Some(match &term.kind {
            Kind::Number(number) => Value::Number(*number),
            Kind::Constructor(tag) => Value::Data(*tag, Vec::new()),
            Kind::Lambda(params, body) => Value::Function(params, body, env),
            Kind::Apply(function, fields) => {
                let Kind::Constructor(tag) = function.kind else { return Ok(None) };
                if self.program.constructors[tag].is_strict != vec![false; fields.len()] {
                    return Ok(None);
                }
                Value::Data(tag, self.pass(fields, env)?)
            }
            _ => return Ok(None),
        }))
    }

    fn delay(&mut self, term: &'t Term<'t>, env: Env<'t>) -> Outcome<Cell<'t>> {
        let value = self.build(term, env)?;
        self.run.thunks += usize::from(value.is_none());
        Ok(value.map_or(Cell::Thunk(term, env, self.speculation), Cell::Value))
    }

    fn pass(&mut self, terms: &'t [Term<'t>], env: Env<'t>) -> Outcome<Vec<CellId>> {
        terms.iter().map(|term| self.site(term.place, term, env)).collect()
    }

    /// Does with an argument, a field or a `let` what the plan says.
    fn site(&mut self, place: Place, term: &'t Term<'t>, env: Env<'t>) -> Outcome<CellId> {
        let order = env.version.sites.get(&place);
        let (action, reason) = order.map_or((Action::Delay, Reason::Lazy), |it| (it.action, it.reason));
        if action == Action::Drop {
            self.count("drop");
            return Ok(self.allocate(Cell::Dropped));
        }
        if let Kind::Var(name) = term.kind {
            let cell = self.look_up(name, term.place, env)?;
            if action == Action::Evaluate {
                self.force(cell)?;
            }
            return Ok(cell);
        }
        let mut cell = self.delay(term, env)?;
        if reason == Reason::Tail {
            self.count("tail");
        }
        if action == Action::Evaluate && matches!(cell, Cell::Thunk(..)) {
            self.run.thunks -= 1;
            self.count(if reason == Reason::Cheap { "cheap" } else { "strict" });
            let around = self.speculation;
            if reason == Reason::Cheap && around.is_none() {
                self.speculation = Some(self.speculations.len());
                self.speculations.push(0);
            }
            cell = Cell::Value(self.awaited(term, env)?);
            self.speculation = around;
        }
        Ok(self.allocate(cell))
    }

    fn letrec(&mut self, bindings: &'t [Binding<'t>], mut env: Env<'t>) -> Outcome<Env<'t>> {
        let mut waiting = Vec::new();
        for binding in bindings {
            let cell = self.allocate(Cell::Unbound);
            env = self.bind(env, binding.name, cell);
            waiting.push((env.version.sites.get(&binding.place), binding, self.links.len() - 1));
        }
        waiting.sort_by_key(|(order, ..)| order.map(|it| it.rank));
        for (order, binding, link) in waiting {
            let cell = self.links[link].cell;
            if let Some(Order { is_recursive: false, .. } | Order { action: Action::Drop, .. }) = order {
                self.count("rank");
                self.links[link].cell = self.site(binding.place, &binding.value, env)?;
            } else {
                self.cells[cell] = self.delay(&binding.value, env)?;
            }
        }
        Ok(env)
    }

    fn step(&mut self) -> Outcome<()> {
        let (steps, most, complaint) = match self.speculation {
            Some(it) => (&mut self.speculations[it], CHEAP_STEPS, "a cheap site takes too many steps"),
            None => (&mut self.run.steps, self.most_steps, "it takes too many steps"),
        };
        *steps += 1;
        if *steps > most { Err(complaint) } else { Ok(()) }
    }

    fn evaluate(&mut self, mut term: &'t Term<'t>, mut env: Env<'t>) -> Outcome<Value<'t>> {
        // The next argument is last.
        let mut arguments: Vec<CellId> = Vec::new();
        loop {
            self.step()?;
            let value = match &term.kind {
                Kind::Number(_) | Kind::Constructor(_) | Kind::Lambda(..) => self.build(term, env)?.unwrap(),
                Kind::Var(name) => {
                    let cell = self.look_up(name, term.place, env)?;
                    let is_local = !self.globals.contains_key(name);
                    self.run.checks += usize::from(is_local && !env.version.values.contains(&term.place));
                    let is_jump = usize::from(arguments.is_empty());
                    self.depth -= is_jump;
                    let value = self.force(cell)?;
                    self.depth += is_jump;
                    value
                }
                Kind::Operation(sign, operands) => {
                    let (left, right) = (self.awaited(&operands[0], env)?, self.awaited(&operands[1], env)?);
                    operate(sign, number(left)?, number(right)?)?
                }
                Kind::Apply(function, more) => {
                    arguments.extend(self.pass(more, env)?.into_iter().rev());
                    term = function;
                    continue;
                }
                Kind::Let { recursive: true, bindings, body } => {
                    (term, env) = (body, self.letrec(bindings, env)?);
                    continue;
                }
                Kind::Let { recursive: false, bindings, body } => {
                    let outer = env;
                    for binding in bindings {
                        let cell = self.site(binding.place, &binding.value, outer)?;
                        env = self.bind(env, binding.name, cell);
                    }
                    term = body;
                    continue;
                }
                Kind::Case(scrutinee, alternatives) => {
                    let value = self.awaited(scrutinee, env)?;
                    (term, env) = self.choose(value, alternatives, env)?;
                    continue;
                }
            };
            match value {
                _ if arguments.is_empty() => return Ok(value),
                Value::Number(_) => return Err("a number is called"),
                Value::Data(tag, fields) => return self.construct(tag, fields, arguments),
                Value::Function(params, body, held) => {
                    let (given, missing) = params.split_at(params.len().min(arguments.len()));
                    env = given.iter().fold(held, |env, name| self.bind(env, name, arguments.pop().unwrap()));
                    if !missing.is_empty() {
                        return Ok(Value::Function(missing, body, env));
                    }
                    term = body;
                }
            }
        }
    }

    fn construct(&mut self, tag: usize, mut fields: Vec<CellId>, more: Vec<CellId>) -> Outcome<Value<'t>> {
        let is_strict = &self.program.constructors[tag].is_strict;
        fields.extend(more.into_iter().rev());
        if fields.len() > is_strict.len() {
            return Err("a constructor has too many fields");
        }
        for (&field, &is_strict_field) in fields.iter().zip(is_strict) {
            if is_strict_field && fields.len() == is_strict.len() {
                self.force(field)?;
            }
        }
        Ok(Value::Data(tag, fields))
    }

    fn choose(
        &mut self,
        value: Value<'t>,
        alternatives: &'t [Alternative<'t>],
        env: Env<'t>,
    ) -> Outcome<(&'t Term<'t>, Env<'t>)> {
        for Alternative { test, variables, body } in alternatives {
            let cells = match (*test, &value) {
                (Test::Default, _) => vec![self.allocate(Cell::Value(value.clone()))],
                (Test::Number(wanted), Value::Number(found)) if wanted == *found => Vec::new(),
                (Test::Tag(wanted), Value::Data(tag, fields)) if wanted == *tag => {
                    if fields.len() < variables.len() {
                        return Err("a function is taken apart");
                    }
                    fields.clone()
                }
                _ => continue,
            };
            return Ok((
                body,
                variables.iter().zip(cells).fold(env, |env, (name, it)| self.bind(env, name, it)),
            ));
        }
        Err("no alternative matches")
    }
}

fn number(value: Value) -> Outcome<i64> {
    if let Value::Number(number) = value { Ok(number) } else { Err("a number is expected") }
}

fn operate<'t>(sign: &str, left: i64, right: i64) -> Outcome<Value<'t>> {
    let truth = |holds: bool| Value::Data(if holds { TRUE } else { FALSE }, Vec::new());
    Ok(match sign {
        "+" => Value::Number(left.wrapping_add(right)),
        "-" => Value::Number(left.wrapping_sub(right)),
        "*" => Value::Number(left.wrapping_mul(right)),
        "/" if right == 0 => return Err("a division by zero"),
        "/" => Value::Number(left.wrapping_div_euclid(right)),
        "<" => truth(left < right),
        "<=" => truth(left <= right),
        ">" => truth(left > right),
        _ => truth(left == right),
    })
}
