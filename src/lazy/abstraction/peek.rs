//! Finds the constructor that a value is built with, if a few steps that evaluate nothing show it.
//!
//! ```text
//! third a b c = head (tail (tail (Cons a (Cons b (Cons c Nil)))))
//! ```
//!
//! Without this, `c` would be a field of a field of a field, and soon past any depth. Each step replaces a
//! value by an equal one, provided that the values in `needs` return. No wire is made.

use super::alternatives::Candidate;
use super::heap::{ANY, Cell, Env, Heap, Value, Values};
use crate::lazy::terms::outline::LetBinding;
use crate::lazy::terms::program::{ConstructorId, TermId};
use crate::lazy::terms::view::{Alternative, View};

pub(super) struct Built {
    pub(super) constructor: ConstructorId,
    pub(super) fields: Values,
    /// The values that are evaluated on the way to the constructor.
    pub(super) needs: Values,
}

pub(super) fn peek(heap: &mut Heap, value: Value) -> Option<Built> {
    let mut peeker = Peeker { steps: heap.outline.caps.peek_steps, heap, needs: Values::new() };
    let found = peeker.constructor(value);
    if let (None, 0, Value::Thunk(term, _)) = (&found, peeker.steps, value) {
        log::info!("{}: reaches the cap peek_steps", peeker.heap.outline.name_around(term));
    }
    let (constructor, fields) = found?;
    Some(Built { constructor, fields, needs: peeker.needs })
}

struct Peeker<'a, 'p> {
    heap: &'a mut Heap<'p>,
    needs: Values,
    steps: usize,
}

impl Peeker<'_, '_> {
    /// This recurses once per step at most.
    fn constructor(&mut self, mut value: Value) -> Option<(ConstructorId, Values)> {
        let outline = self.heap.outline;
        // The arguments that wait for a function, with the next to be supplied at the end.
        let mut arguments = Values::new();
        loop {
            self.steps = self.steps.checked_sub(1)?;
            value = match value {
                Value::Thunk(term, env) => self.step(term, env, &mut arguments)?,
                Value::Function(function, env) => {
                    let env = self.inside(env)?;
                    self.heap.delay(outline.lifted[function].rhs, env)
                }
                Value::Constructor(id) if arguments.len() == outline.program.constructors[id].arity => {
                    arguments.reverse();
                    self.needs
                        .extend(outline.program.constructors[id].strict.iter().map(|&it| arguments[it]));
                    return Some((id, arguments));
                }
                Value::Cell(cell) => match self.heap.cell(cell) {
                    Cell::Data(id, fields) if arguments.is_empty() => {
                        return Some((id, self.heap.arguments(fields, usize::MAX).0));
                    }
                    Cell::Guarded(guard, guarded) => {
                        self.needs.push(Value::Leaf(guard));
                        guarded
                    }
                    _ => return None,
                },
                _ => return None,
            };
        }
    }

    fn step(&mut self, term: TermId, env: Env, arguments: &mut Values) -> Option<Value> {
        let outline = self.heap.outline;
        let view = outline.program.view(term);
        if let View::Apply { function, arguments: terms } = view {
            self.heap.charge(1 + terms.len());
            terms.iter().rev().for_each(|&it| arguments.push(self.heap.delay(it, env)));
            return Some(self.heap.delay(function, env));
        }
        let (outer, env) = (env, self.inside(env)?);
        let body = match view {
            View::Lambda { params, body } => {
                for &param in params {
                    self.heap.bind(env, param, arguments.pop()?);
                }
                body
            }
            View::Let { bindings, body, .. } => {
                for LetBinding { binder, rhs, lifted } in outline.in_order_of_binding(bindings) {
                    let value = if lifted.is_some() { ANY } else { self.heap.delay(rhs, env) };
                    self.heap.bind(env, binder, value);
                }
                body
            }
            View::Case { scrutinee, .. } => {
                let scrutinee = self.heap.delay(scrutinee, outer);
                let (built, fields) = self.constructor(scrutinee)?;
                let [Candidate { alternative, binds_fields: true }] = self.heap.candidates(term, built)[..]
                else {
                    return None;
                };
                let Alternative { variables, body, .. } = outline.program.alternative(alternative);
                self.heap.bind_all(env, variables, &fields);
                body
            }
            _ => return None,
        };
        Some(self.heap.delay(body, env))
    }

    /// A new scope, since the code's variables may be bound in the old one already.
    fn inside(&mut self, env: Env) -> Option<Env> {
        let is_shallow = self.heap.height(env) < self.heap.outline.caps.peek_scopes;
        is_shallow.then(|| self.heap.scope(Some(env), false))
    }
}
