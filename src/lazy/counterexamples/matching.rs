//! Which alternative a `case` takes.

use super::machine::{Cell, Cells, Env, Event, Guess, Machine, Stop, Task, Value, ValueId};
use super::search::Place;
use crate::lazy::terms::program::{ConstructorId, Node, Program, TermId, Test};
use smallvec::SmallVec;

pub(super) fn test_of(program: &Program, alternative: TermId) -> Test {
    if let Node::Alternative(test) = program.nodes[alternative] { test } else { Test::Opaque }
}

/// The alternatives of a `case` that come before this one.
pub(super) fn earlier(program: &Program, case: TermId, alternative: TermId) -> impl Iterator<Item = Test> {
    let before = program.children(case)[1..].iter().take_while(move |&&other| other != alternative);
    before.map(|&other| test_of(program, other))
}

impl Machine<'_> {
    /// Small constructors come first, since they make for short runs and short examples.
    pub(super) fn select(&mut self, case: TermId, value: ValueId, env: Env) -> Result<Task, Stop> {
        let mut possible = self.possible(case, value)?;
        possible.sort_by_key(|&alternative| match test_of(self.program, alternative) {
            Test::Default => usize::MAX,
            _ => self.program.parts(alternative).bound.len(),
        });
        let alternative = possible[self.choices.choose(Place::Case(case), possible.len())?];
        Ok(Task::Eval(alternative, self.take(case, alternative, value, env)?))
    }

    /// The alternatives that may be the first to match a value.
    pub(super) fn possible(&mut self, case: TermId, value: ValueId) -> Result<SmallVec<[TermId; 4]>, Stop> {
        let (program, mut possible) = (self.program, SmallVec::new());
        for &alternative in &program.children(case)[1..] {
            self.pay(1)?;
            let matches = match (test_of(program, alternative), &self.values[value]) {
                (Test::Default, _) => Some(true),
                (Test::Opaque | Test::Truth(_) | Test::Seq, _) => None,
                (Test::Tag(pattern), &Value::Data(built, _)) => {
                    Some(self.is_same(built, pattern, &[true, false])?)
                }
                (Test::Tag(pattern), Value::Unknown { excluded }) => {
                    let is_excluded = excluded.contains(&pattern);
                    self.pay(excluded.len() / 8)?;
                    if is_excluded { Some(false) } else { None }
                }
                (Test::Tag(_), Value::UnknownFunction | Value::Partial(..)) => return Err(Stop::Stuck),
            };
            if matches != Some(false) {
                possible.push(alternative);
            }
            if matches == Some(true) {
                break;
            }
        }
        Ok(possible)
    }

    /// The environment in one of the possible alternatives. An unknown remembers what that says of it.
    pub(super) fn take(
        &mut self,
        case: TermId,
        alternative: TermId,
        value: ValueId,
        env: Env,
    ) -> Result<Env, Stop> {
        let (program, test) = (self.program, test_of(self.program, alternative));
        let was_unknown = matches!(self.values[value], Value::Unknown { .. });
        self.events.push(Event::Take { alternative, value, was_unknown });
        if let Value::Unknown { excluded } = &mut self.values[value] {
            let tag = |test| if let Test::Tag(pattern) = test { Some(pattern) } else { None };
            excluded.extend(earlier(program, case, alternative).filter_map(tag));
            if let Test::Tag(pattern) = test {
                for other in std::mem::take(excluded) {
                    if self.is_same(pattern, other, &[false])? {
                        return Err(Stop::Stuck);
                    }
                }
                self.values[value] =
                    Value::Data(pattern, self.unknown_cells(program.constructors[pattern].arity)?);
            }
        }
        let variables = program.parts(alternative).bound.len();
        self.pay(variables)?;
        let cells = match (test, &self.values[value]) {
            _ if variables == 0 => return Ok(env),
            (Test::Tag(_), Value::Data(_, fields)) if fields.len() == variables => fields.clone(),
            (Test::Tag(_), _) => return Err(Stop::Stuck),
            (Test::Default, _) => Cells::from_elem(self.cells.push(Cell::Evaluated(value)), variables),
            (Test::Opaque | Test::Truth(_) | Test::Seq, _) => self.unknown_cells(variables)?,
        };
        Ok(self.bind(alternative, cells, env))
    }

    /// Whether two constructors are one. Where the program does not say, as for `Nil` and `<1>`, that is a
    /// choice among `options`, which holds for the rest of the run.
    pub(super) fn is_same(
        &mut self,
        ours: ConstructorId,
        theirs: ConstructorId,
        options: &[bool],
    ) -> Result<bool, Stop> {
        let program = self.program;
        if let Some(is_same) = program.matches(ours, theirs) {
            return Ok(is_same);
        }
        if program.constructors[ours].arity != program.constructors[theirs].arity {
            return if program.tag(ours) == program.tag(theirs) { Err(Stop::Stuck) } else { Ok(false) };
        }
        self.pay(self.guesses.len())?;
        for &Guess { pair: [a, b], is_same } in &self.guesses {
            for (a, b) in [(a, b), (b, a)] {
                match (program.matches(ours, a), program.matches(theirs, b)) {
                    (Some(true), Some(true)) => return Ok(is_same),
                    (Some(true), Some(false)) | (Some(false), Some(true)) if is_same => return Ok(false),
                    _ => {}
                }
            }
        }
        let is_same = options[self.choices.choose(Place::Once, options.len())?];
        self.guesses.push(Guess { pair: [ours, theirs], is_same });
        Ok(is_same)
    }
}
