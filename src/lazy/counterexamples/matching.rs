//! Which alternative a `case` takes.

use super::choices::Place;
use super::machine::{Cell, Cells, Env, Event, Guess, Machine, Stop, Task, Value, ValueId};
use crate::lazy::terms::program::{ConstructorId, Program, TermId, Test};
use crate::lazy::terms::view::{Alternative, View};
use smallvec::SmallVec;

fn alternatives(program: &Program, case: TermId) -> &[TermId] {
    if let View::Case { alternatives, .. } = program.view(case) { alternatives } else { &[] }
}

/// The tests of the alternatives that come before this one in its `case`.
pub(super) fn earlier(program: &Program, case: TermId, alternative: TermId) -> impl Iterator<Item = Test> {
    let before = alternatives(program, case).iter().take_while(move |&&other| other != alternative);
    before.map(|&other| program.alternative(other).test)
}

impl Machine<'_> {
    /// Chooses an alternative. Small constructors come first, since they make for short runs and examples.
    pub(super) fn select(&mut self, case: TermId, value: ValueId, env: Env) -> Result<Task, Stop> {
        let mut possible = self.possible(case, value)?;
        possible.sort_by_key(|&alternative| match self.program.alternative(alternative) {
            Alternative { test: Test::Default, .. } => usize::MAX,
            Alternative { variables, .. } => variables.len(),
        });
        let alternative = possible[self.choose(Place::Case(case), possible.len())?];
        Ok(Task::Eval(alternative, self.take(case, alternative, value, env)?))
    }

    /// The alternatives that may be the first to match a value.
    pub(super) fn possible(&mut self, case: TermId, value: ValueId) -> Result<SmallVec<[TermId; 4]>, Stop> {
        let (program, mut possible) = (self.program, SmallVec::new());
        for &alternative in alternatives(program, case) {
            self.pay(1)?;
            let matches = match (program.alternative(alternative).test, &self.values[value]) {
                (Test::Default, _) => Some(true),
                (Test::Truth(truth), &Value::Data(built, _)) => self.sites.truth(built).map(|it| it == truth),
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

    /// Takes one of the possible alternatives, and returns its environment. An unknown value is narrowed to fit.
    pub(super) fn take(
        &mut self,
        case: TermId,
        alternative: TermId,
        value: ValueId,
        env: Env,
    ) -> Result<Env, Stop> {
        let program = self.program;
        let Alternative { test, variables, .. } = program.alternative(alternative);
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
        let variables = variables.len();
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

    /// Whether two constructors are the same. Where the program does not say, as for `Nil` and `<1>`, the
    /// answer is chosen among `options`, and holds for the rest of the run.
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
        let is_same = options[self.choose(Place::Once, options.len())?];
        self.guesses.push(Guess { pair: [ours, theirs], is_same });
        Ok(is_same)
    }
}
