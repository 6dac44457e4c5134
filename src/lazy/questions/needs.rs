//! The verdicts on all the `let`s and arguments of one top-level definition, in one pass over its circuit.
//!
//! A wire *needs* a variable if it is 0 when that variable alone is. Asking once per variable would be
//! quadratic in a chain of `let`s, so each wire gets the set of all that it needs: a meet needs what
//! any input does, a join what all do, and a call what the solver says.

use super::let_sets::{EMPTY, Set, Store};
use super::solvers::PointSolver;
use crate::bits::{Point, point};
use crate::budget::{Answer, Limit};
use crate::handle::BinderId;
use crate::lazy::abstraction::circuit::{Circuit, Gate, Memo, Wire};
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::system::FunctionId;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;
use std::cell::Cell;

const TICKS_PER_INPUT: u64 = 24;

#[derive(Clone, Copy)]
struct Need {
    /// `None` is the set of all variables: the wire is 0 whatever they are.
    set: Option<Set>,
    limit: Option<Limit>,
    /// The function that was being asked about when the set was computed. The set has only that function's
    /// variables, so any other function reads it as empty.
    computed_for: Option<LiftedId>,
}

pub(super) struct Needs<'p> {
    outline: &'p Outline<'p>,
    memo: Memo<Need>,
    store: Store,
    /// The number by which the sets know each variable that is asked about.
    numbers: IndexVec<BinderId, Option<u32>>,
    numbered: Vec<BinderId>,
    /// The limit that has stopped the pass over this definition. Each later variable would only run into it again.
    reached: Option<Limit>,
}

impl<'p> Needs<'p> {
    pub(super) fn new(outline: &'p Outline<'p>) -> Self {
        let numbers = index_vec![None; outline.program.variables.len()];
        Needs {
            outline,
            memo: Memo::default(),
            store: Store::new(0),
            numbers,
            numbered: Vec::new(),
            reached: None,
        }
    }

    /// Starts on a definition. Its variables must then be asked about function by function, outermost first.
    /// An inner function that came to an outer wire first would store that wire without the outer variables.
    pub(super) fn start(&mut self, variables: impl Iterator<Item = BinderId>) {
        self.memo.clear();
        self.reached = None;
        self.numbered.drain(..).for_each(|binder| self.numbers[binder] = None);
        self.numbered.extend(variables);
        for (&binder, number) in self.numbered.iter().zip(0..) {
            self.numbers[binder] = Some(number);
        }
        self.store = Store::new(self.numbered.len());
    }

    /// The value of a wire with one variable at 0, or with none.
    pub(super) fn value(
        &mut self,
        circuit: &Circuit,
        wire: Wire,
        without: Option<BinderId>,
        solver: &mut impl PointSolver,
    ) -> Answer {
        if let Some(limit) = self.reached {
            return Answer::pessimized(limit);
        }
        let owner = without.map(|binder| self.outline.owners[binder]);
        let Needs { outline, memo, store, numbers, .. } = self;
        let mut sets = SmallVec::<[Option<Set>; 8]>::new();
        let compute = |wire, inputs: &mut [Need]| {
            solver.account().sweeps.spend(TICKS_PER_INPUT * (1 + inputs.len() as u64))?;
            solver.account().sweeps.check_room(store.bytes())?;
            sets.clear();
            for input in &*inputs {
                let is_foreign = input.computed_for != owner && input.set.is_some();
                sets.push(if is_foreign { Some(EMPTY) } else { input.set });
            }
            let mut limit = inputs.iter().find_map(|input| input.limit);
            let set = match circuit.gate(wire) {
                Gate::Meet | Gate::Param(_) => meet(store, &sets),
                Gate::Join => sets.iter().flatten().copied().reduce(|a, b| store.intersection(a, b)),
                Gate::Call(equation) => Call { equation, store, solver, limit: &mut limit }.needs(&sets)?,
                Gate::Variable(binder) => match (meet(store, &sets), numbers[binder]) {
                    (Some(set), Some(number)) if owner == Some(outline.owners[binder]) => {
                        Some(store.insert(set, number))
                    }
                    (set, _) => set,
                },
            };
            Ok(Need { set, limit, computed_for: owner })
        };
        let visited = Cell::new(0);
        let count_visit = |_| {
            visited.set(visited.get() + 1);
            None
        };
        let need = match circuit.evaluate(wire, memo, count_visit, compute) {
            Ok(need) => need,
            Err(limit) => {
                // A gate is paid for on the way back up, which this walk never finished. This is an upper bound.
                solver.account().sweeps.count(TICKS_PER_INPUT * visited.get());
                self.reached = Some(limit);
                return Answer::pessimized(limit);
            }
        };
        match (need.set, without.and_then(|binder| numbers[binder])) {
            (None, _) => Answer::exact(false),
            (Some(set), Some(number)) if need.computed_for == owner && store.contains(set, number) => {
                Answer::exact(false)
            }
            _ => Answer { value: true, limit: need.limit },
        }
    }
}

fn meet(store: &mut Store, sets: &[Option<Set>]) -> Option<Set> {
    sets.iter().try_fold(EMPTY, |all, &set| Some(store.union(all, set?)))
}

/// Works out what one call gate needs.
struct Call<'a, S> {
    equation: FunctionId,
    store: &'a mut Store,
    solver: &'a mut S,
    limit: &'a mut Option<Limit>,
}

/// An argument that the callee is not strict in, with the variables that the argument needs.
#[derive(Clone, Copy)]
struct Lazy {
    position: usize,
    set: Set,
}

impl<S: PointSolver> Call<'_, S> {
    fn needs(&mut self, arguments: &[Option<Set>]) -> Result<Option<Set>, Limit> {
        let mut top = point::from_bits(arguments.iter().map(Option::is_some));
        if !self.may_return(&top) {
            return Ok(None);
        }
        let (mut needed, mut lazy) = (EMPTY, SmallVec::<[Lazy; 8]>::new());
        // Going backwards starts with the captured variables. Their union is the same at every call, so it is cached.
        for (position, &set) in arguments.iter().enumerate().rev() {
            let Some(set) = set.filter(|&set| set != EMPTY) else { continue };
            point::flip(&mut top, position);
            if self.may_return(&top) {
                lazy.push(Lazy { position, set });
            } else {
                needed = self.store.union(needed, set);
            }
            point::flip(&mut top, position);
        }
        self.add_shared(needed, &lazy, &top).map(Some)
    }

    /// Adds the variables that several lazy arguments need, where the callee cannot return if all those
    /// arguments are 0. That is how `let y = … in choose c y (y + 1)` is strict.
    fn add_shared(&mut self, mut needed: Set, lazy: &[Lazy], top: &[u64]) -> Result<Set, Limit> {
        let (mut seen, mut undecided) = (EMPTY, EMPTY);
        for argument in lazy {
            let seen_before = self.store.intersection(seen, argument.set);
            (seen, undecided) =
                (self.store.union(seen, argument.set), self.store.union(undecided, seen_before));
        }
        undecided = self.store.difference(undecided, needed);
        while let Some(variable) = self.store.first(undecided) {
            self.solver.account().sweeps.spend(TICKS_PER_INPUT * lazy.len() as u64)?;
            // Ask with a 0 for each argument that needs this variable. A 0 proves every variable that all those
            // arguments need. A 1 rules out every variable that no other argument needs.
            let (mut at, mut needed_by_zeroed, mut needed_by_rest) =
                (Point::from_slice(top), undecided, EMPTY);
            for &Lazy { position, set } in lazy {
                if self.store.contains(set, variable) {
                    point::flip(&mut at, position);
                    needed_by_zeroed = self.store.intersection(needed_by_zeroed, set);
                } else {
                    needed_by_rest = self.store.union(needed_by_rest, set);
                }
            }
            if self.may_return(&at) {
                undecided = self.store.intersection(undecided, needed_by_rest);
            } else {
                needed = self.store.union(needed, needed_by_zeroed);
                undecided = self.store.difference(undecided, needed_by_zeroed);
            }
        }
        Ok(needed)
    }

    fn may_return(&mut self, at: &[u64]) -> bool {
        let answer = self.solver.ask(self.equation, at);
        *self.limit = self.limit.or(answer.limit);
        answer.value
    }
}
