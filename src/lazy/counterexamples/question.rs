//! Where a run starts, and where its ⊥ goes.
//!
//! A verdict on something local may rest on all that is around it:
//!
//! ```text
//! f n = let plus a b = a + b in let go x = plus n x in Cons go Nil
//! ```
//!
//! `go` is strict because `plus` is known, and `f` never calls it. So a run starts at the top-level
//! definition, and goes *down* the text to the question. On the way it binds each `let`, has each `case`
//! take the alternative that leads there, and calls each function with unknown arguments.

use super::choices::Place;
use super::machine::{Argument, Cell, CellId, Cells, Entry, Env, Event, Machine, Stop, Task, Value, ValueId};
use crate::handle::BinderId;
use crate::lazy::terms::program::{ConstructorId, Origin, TermId};
use crate::lazy::terms::view::View;

/// The most links that are tried before the ⊥ in a chain.
const LINKS: usize = 4;

pub(crate) enum Question<'a> {
    /// Does a call with these arguments return, as far as its result is needed? `params` are their names.
    Call { function: BinderId, params: &'a [&'a str], inputs: Vec<Input>, need: Option<Need> },
    /// Does a `let`'s body return with ⊥ for its variable, a call with ⊥ for an argument, or a lambda that
    /// is applied on the spot with ⊥ for a parameter?
    Without(BinderId),
}

/// An argument. What is not said of it is unknown.
#[derive(Clone)]
pub(crate) enum Input {
    Any,
    Bottom,
    /// A constructor with ⊥ in these fields.
    Fields(ConstructorId, Vec<usize>),
    /// A chain of it, through its last field, that ends in ⊥.
    Spine(ConstructorId),
    /// A chain with ⊥ in one of the other fields.
    Elements(ConstructorId),
    /// A chain of at least two links, with no ⊥.
    Chain(ConstructorId),
}

/// What is evaluated of a call's result.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    Fields,
    Spine(ConstructorId),
    Elements(ConstructorId),
}

/// Where a run has come to on its way down.
struct Position {
    env: Env,
    /// The arguments that are given to the term on the spot, from last to first.
    arguments: Vec<Argument>,
}

impl Machine<'_> {
    /// The value that this run returns.
    pub(super) fn answer(&mut self, question: &Question) -> Result<ValueId, Stop> {
        match *question {
            Question::Call { function, ref inputs, need, .. } => {
                let result = self.call_with(function, inputs)?;
                need.map_or(Ok(()), |need| self.consume(result, need))?;
                Ok(result)
            }
            Question::Without(variable) => match self.sites.arguments.get(&variable) {
                Some(&argument) => self.without_argument(argument),
                None => self.without(variable),
            },
        }
    }

    fn call_with(&mut self, function: BinderId, inputs: &[Input]) -> Result<ValueId, Stop> {
        let rhs = self.program.variables[function].rhs.ok_or(Stop::Stuck)?;
        let env = self.descend(rhs)?.env;
        let args: Cells = inputs.iter().map(|input| self.input(input)).collect::<Result<_, _>>()?;
        let arguments: Vec<_> = args.iter().rev().map(|&cell| Argument { cell, call: rhs }).collect();
        self.events.push(Event::Enter(Entry { function: rhs, args }));
        self.evaluate(Task::Eval(rhs, env), &arguments)
    }

    /// Evaluates as much of a result as is needed. An unknown value is left alone, since no part of it is ⊥.
    fn consume(&mut self, mut value: ValueId, need: Need) -> Result<(), Stop> {
        while let Value::Data(built, fields) = &self.values[value] {
            let (built, fields) = (*built, fields.clone());
            let first = match need {
                Need::Spine(chain) | Need::Elements(chain) if !self.is_link(built, chain)? => break,
                Need::Spine(_) => fields.len().saturating_sub(1),
                Need::Fields | Need::Elements(_) => 0,
            };
            for &field in &fields[first..] {
                value = self.evaluate(Task::Force(field), &[])?;
            }
            if fields.is_empty() || matches!(need, Need::Fields) {
                break;
            }
        }
        Ok(())
    }

    /// Whether a constructor continues a chain. Numbered ones of several sizes share a tag, so the size counts too.
    fn is_link(&mut self, built: ConstructorId, chain: ConstructorId) -> Result<bool, Stop> {
        let constructors = &self.program.constructors;
        Ok(constructors[built].arity == constructors[chain].arity
            && self.is_same(built, chain, &[true, false])?)
    }

    /// Runs the scope of a variable with ⊥ for that variable alone. Another with the same value keeps its
    /// value, and so does the same variable in a recursive call.
    fn without(&mut self, variable: BinderId) -> Result<ValueId, Stop> {
        let binding = self.sites.bindings[variable].ok_or(Stop::Stuck)?;
        let Position { env, mut arguments } = self.descend(binding.term)?;
        match self.program.view(binding.term) {
            View::Lambda { .. } => {
                let argument = arguments.iter_mut().rev().nth(binding.position).ok_or(Stop::Stuck)?;
                argument.cell = self.cells.push(Cell::Bottom);
                self.evaluate(Task::Eval(binding.term, env), &arguments)
            }
            View::Let { body, .. } => {
                let env = self.allocate(binding.term, env)?;
                let cell = self.lookup(variable, env)?;
                self.cells[cell] = Cell::Bottom;
                self.evaluate(Task::Eval(body, env), &arguments)
            }
            _ => Err(Stop::Stuck),
        }
    }

    /// Runs a call with ⊥ for one argument. A call of `if` or `seq` is stored as a `case`.
    fn without_argument(&mut self, argument: TermId) -> Result<ValueId, Stop> {
        let mut call = self.sites.terms[argument].parent.ok_or(Stop::Stuck)?;
        if let View::Alternative(_) = self.program.view(call) {
            call = self.sites.terms[call].parent.ok_or(Stop::Stuck)?;
        }
        let Position { env, arguments } = self.descend(call)?;
        self.missing = Some((argument, env));
        self.evaluate(Task::Eval(call, env), &arguments)
    }

    fn descend(&mut self, goal: TermId) -> Result<Position, Stop> {
        self.pay(1 + self.sites.terms[goal].depth as usize)?;
        let mut at = Position { env: None, arguments: Vec::new() };
        for pair in self.sites.path(goal).windows(2) {
            self.step_down(pair[0], pair[1], &mut at)?;
        }
        Ok(at)
    }

    fn step_down(&mut self, term: TermId, child: TermId, at: &mut Position) -> Result<(), Stop> {
        let name = self.sites.terms[child].name;
        let fallthrough = name.filter(|&it| self.program.variables[it].origin == Origin::Fallthrough);
        match self.program.view(term) {
            View::Lambda { params, .. } => {
                let given = at.arguments.drain(at.arguments.len().saturating_sub(params.len())..);
                let mut cells: Cells = given.rev().map(|argument| argument.cell).collect();
                let args = self.unknown_cells(params.len() - cells.len())?;
                cells.extend_from_slice(&args);
                self.events
                    .extend((!args.is_empty()).then_some(Event::Enter(Entry { function: term, args })));
                at.env = self.bind(term, cells, at.env);
            }
            View::Apply { function, arguments } if child == function => {
                for &argument in arguments.iter().rev() {
                    at.arguments.push(Argument { cell: self.delay(argument, at.env)?, call: term });
                }
            }
            View::Let { recursive, body, .. } => match fallthrough {
                // The alternatives after a nested pattern are reached only if that pattern fails.
                Some(variable) => {
                    let (env, marker) = (self.allocate(term, at.env)?, self.unknown());
                    let cell = self.lookup(variable, env)?;
                    self.cells[cell] = Cell::Evaluated(marker);
                    if self.evaluate(Task::Eval(body, env), &[])? != marker {
                        return Err(Stop::Stuck);
                    }
                }
                None => {
                    if child == body || recursive {
                        at.env = self.allocate(term, at.env)?;
                    }
                    if child != body {
                        at.arguments.clear();
                    }
                }
            },
            View::Case { scrutinee, .. } if child != scrutinee => {
                let value = self.evaluate(Task::Eval(scrutinee, at.env), &[])?;
                if !self.possible(term, value)?.contains(&child) {
                    return Err(Stop::Stuck);
                }
                at.env = self.take(term, child, value, at.env)?;
            }
            View::Alternative(_) => {}
            _ => at.arguments.clear(),
        }
        Ok(())
    }

    fn input(&mut self, input: &Input) -> Result<CellId, Stop> {
        let last = |id: ConstructorId| self.program.constructors[id].arity.checked_sub(1).ok_or(Stop::Stuck);
        let (id, missing, links_before) = match *input {
            Input::Any => return Ok(self.unknown_cells(1)?[0]),
            Input::Bottom => return Ok(self.cells.push(Cell::Bottom)),
            Input::Fields(id, ref fields) => (id, fields.clone(), 0),
            Input::Spine(id) => (id, vec![last(id)?], self.choose(Place::Once, LINKS)?),
            Input::Elements(id) => {
                let field = self.choose(Place::Once, last(id)?)?;
                (id, vec![field], self.choose(Place::Once, LINKS)?)
            }
            Input::Chain(id) => (id, Vec::new(), 1),
        };
        let mut cell = self.link(id, &missing, None)?;
        for _ in 0..links_before {
            cell = self.link(id, &[], Some(cell))?;
        }
        Ok(cell)
    }

    /// A constructor with ⊥ in the `missing` fields, and `next` in the last one.
    fn link(&mut self, id: ConstructorId, missing: &[usize], next: Option<CellId>) -> Result<CellId, Stop> {
        let mut fields = self.unknown_cells(self.program.constructors[id].arity)?;
        for &field in missing {
            // No such value can be built.
            if self.sites.is_strict_field(id, field) {
                return Err(Stop::Stuck);
            }
            self.cells[*fields.get(field).ok_or(Stop::Stuck)?] = Cell::Bottom;
        }
        if let (Some(last), Some(next)) = (fields.last_mut(), next) {
            *last = next;
        }
        let value = self.values.push(Value::Data(id, fields));
        Ok(self.cells.push(Cell::Evaluated(value)))
    }
}
