//! Finds the constructor that a value is built with, if a few steps that evaluate nothing show it.
//!
//! ```text
//! third a b c = head (tail (tail (Cons a (Cons b (Cons c Nil)))))
//! ```
//!
//! Without this, `c` would be a field of a field of a field, and soon past any depth. Each step replaces a
//! value by one that is equal to it, if the values that it `needs` return. No wire is made.

use super::alternatives::Candidate;
use super::heap::{ANY, Cell, Env, Heap, Value, Values};
use crate::lazy::terms::outline::LetBinding;
use crate::lazy::terms::program::{ConstructorId, Node, Parts, TermId};

pub(super) struct Built {
    pub(super) constructor: ConstructorId,
    pub(super) fields: Values,
    /// The values without which it is not built.
    pub(super) needs: Values,
}

pub(super) fn peek(heap: &mut Heap, value: Value) -> Option<Built> {
    let mut peeker = Peeker { steps: heap.outline.caps.peek_steps, heap, needs: Values::new() };
    let (constructor, fields) = peeker.constructor(value)?;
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
        // The last of them is the first to be supplied.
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
        let parts @ Parts { node, bound, children } = outline.program.parts(term);
        if node == Node::Apply {
            self.heap.charge(children.len());
            children[1..].iter().rev().for_each(|&it| arguments.push(self.heap.delay(it, env)));
            return Some(self.heap.delay(children[0], env));
        }
        let (outer, env) = (env, self.inside(env)?);
        let body = match node {
            Node::Lambda => {
                bound
                    .iter()
                    .try_for_each(|&param| arguments.pop().map(|it| self.heap.bind(env, param, it)))?;
                children[0]
            }
            Node::Let { .. } => {
                for LetBinding { binder, rhs, lifted } in outline.in_order_of_binding(parts) {
                    let value = if lifted.is_some() { ANY } else { self.heap.delay(rhs, env) };
                    self.heap.bind(env, binder, value);
                }
                children[bound.len()]
            }
            Node::Case => {
                let scrutinee = self.heap.delay(children[0], outer);
                let (built, fields) = self.constructor(scrutinee)?;
                let [Candidate { alternative, binds_fields: true }] = self.heap.candidates(term, built)[..]
                else {
                    return None;
                };
                self.heap.bind_all(env, outline.program.parts(alternative).bound, &fields);
                outline.program.children(alternative)[0]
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
