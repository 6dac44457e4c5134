//! The verdicts on all the `let`s of a function, in one pass over its circuit.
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
    /// `None` if the wire is 0 whatever the variables are.
    set: Option<Set>,
    limit: Option<Limit>,
    /// The function that binds the variables in the set. Any other function reads the set as empty.
    owner: Option<LiftedId>,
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
                let is_foreign = input.owner != owner && input.set.is_some();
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
            Ok(Need { set, limit, owner })
        };
        let visited = Cell::new(0);
        let visit = |_| {
            visited.set(visited.get() + 1);
            None
        };
        let need = match circuit.evaluate(wire, memo, visit, compute) {
            Ok(need) => need,
            Err(limit) => {
                // A gate is paid for on the way back up, which this walk never finished.
                solver.account().sweeps.count(TICKS_PER_INPUT * visited.get());
                self.reached = Some(limit);
                return Answer::pessimized(limit);
            }
        };
        match (need.set, without.and_then(|binder| numbers[binder])) {
            (None, _) => Answer::exact(false),
            (Some(set), Some(number)) if need.owner == owner && store.contains(set, number) => {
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
        // The captured variables go first. They are the same at every call, so the store knows their union.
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

    /// Adds the variables that several lazy arguments need, where the callee needs one of those arguments.
    /// That is how `let y = … in choose c y (y + 1)` is strict.
    fn add_shared(&mut self, mut needed: Set, lazy: &[Lazy], top: &[u64]) -> Result<Set, Limit> {
        let (mut seen, mut shared) = (EMPTY, EMPTY);
        for argument in lazy {
            let again = self.store.intersection(seen, argument.set);
            (seen, shared) = (self.store.union(seen, argument.set), self.store.union(shared, again));
        }
        shared = self.store.difference(shared, needed);
        while let Some(variable) = self.store.first(shared) {
            self.solver.account().sweeps.spend(TICKS_PER_INPUT * lazy.len() as u64)?;
            // Ask with a 0 for each argument that needs this variable. A 0 proves every variable that all those
            // arguments need. A 1 rules out every variable that no other argument needs.
            let (mut at, mut in_all, mut in_others) = (Point::from_slice(top), shared, EMPTY);
            for &Lazy { position, set } in lazy {
                if self.store.contains(set, variable) {
                    point::flip(&mut at, position);
                    in_all = self.store.intersection(in_all, set);
                } else {
                    in_others = self.store.union(in_others, set);
                }
            }
            if self.may_return(&at) {
                shared = self.store.intersection(shared, in_others);
            } else {
                needed = self.store.union(needed, in_all);
                shared = self.store.difference(shared, in_all);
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
