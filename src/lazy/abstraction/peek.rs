//! Finds the constructor that a value is built with, if a few steps that evaluate nothing show it.
//!
//! ```text
//! sumOfThree a b c = sum (Cons a (Cons b (Cons c Nil)))
//! ```
//!
//! Without this, `c` would be a field of a field of a field, and soon past any depth. The steps go through
//! a `case` on a known constructor too, which is how `length (map f xs)` is seen to need the spine of `xs`.

use super::circuit::ZERO;
use super::heap::{ANY, Cell, Env, Heap, Value, Values};
use crate::lazy::terms::program::{ConstructorId, Node, Parts, Program, TermId, Test};

const MAX_STEPS: usize = 32;

/// Looking up a variable goes through every scope around it.
const MAX_HEIGHT: u32 = 32;

pub(super) struct Built {
    pub(super) constructor: ConstructorId,
    /// The fields that it may have. Only a list with a hole has more than one choice.
    pub(super) choices: Vec<Values>,
    /// The values without which it is not built.
    pub(super) needs: Values,
}

pub(super) fn peek(heap: &mut Heap, value: Value) -> Option<Built> {
    let mut steps = MAX_STEPS;
    applied(heap, value, Values::new(), &mut steps)
}

/// The last of the `arguments` is the first to be supplied. This recurses once per step at most.
fn applied(heap: &mut Heap, mut value: Value, mut arguments: Values, steps: &mut usize) -> Option<Built> {
    let program = heap.outline.program;
    let mut needs = Values::new();
    loop {
        *steps = steps.checked_sub(1)?;
        let (constructor, choices) = match value {
            Value::Leaf(_) | Value::External(_) => return None,
            Value::Thunk(term, env) if program.nodes[term] == Node::Case => {
                let mut built = case(heap, term, env, &arguments, steps)?;
                built.needs.append(&mut needs);
                return Some(built);
            }
            Value::Thunk(term, env) => {
                value = step(heap, term, env, &mut arguments)?;
                continue;
            }
            Value::Function(function, env) => {
                let env = inside(heap, env)?;
                value = heap.delay(heap.outline.lifted[function].rhs, env);
                continue;
            }
            Value::Cell(cell) => match heap.cell(cell) {
                Cell::Field(..) => return None,
                Cell::Data(constructor, fields) => (constructor, vec![heap.arguments(fields, usize::MAX).0]),
                Cell::Guarded(guard, guarded) => {
                    needs.push(Value::Leaf(guard));
                    value = guarded;
                    continue;
                }
            },
            Value::Constructor(id) if arguments.len() == program.constructors[id].arity => {
                let fields: Values = arguments.drain(..).rev().collect();
                needs.extend(program.constructors[id].strict.iter().map(|&field| fields[field]));
                (id, vec![fields])
            }
            Value::Constructor(_) => return None,
            Value::Endless(id) => (id, vec![chained(program.constructors[id].arity, |_| ANY, value)]),
            Value::Holed(id) => {
                let arity = program.constructors[id].arity;
                let here =
                    |hole| chained(arity, |field| if field == hole { Value::Leaf(ZERO) } else { ANY }, ANY);
                heap.unpaid += (arity * arity) as u64;
                (id, (0..arity - 1).map(here).chain([chained(arity, |_| ANY, value)]).collect())
            }
        };
        return arguments.is_empty().then_some(Built { constructor, choices, needs });
    }
}

/// What a `case` builds, if its alternative is certain, and each choice of fields leads to the same constructor.
fn case(heap: &mut Heap, case: TermId, env: Env, arguments: &Values, steps: &mut usize) -> Option<Built> {
    let program = heap.outline.program;
    let (&scrutinee, alternatives) = program.children(case).split_first()?;
    let scrutinee = heap.delay(scrutinee, env);
    let mut inspected = applied(heap, scrutinee, Values::new(), steps)?;
    heap.unpaid += alternatives.len() as u64;
    let Parts { bound, children, .. } = program.parts(taken(program, inspected.constructor, alternatives)?);
    let mut result: Option<Built> = None;
    for fields in &inspected.choices {
        let env = inside(heap, env)?;
        bound.iter().zip(fields).for_each(|(&variable, &field)| heap.bind(env, variable, field));
        let body = heap.delay(children[0], env);
        let built = applied(heap, body, arguments.clone(), steps)?;
        match &mut result {
            None => result = Some(built),
            Some(all) if all.constructor == built.constructor && all.needs == built.needs => {
                all.choices.extend(built.choices)
            }
            Some(_) => return None,
        }
    }
    result.as_mut()?.needs.append(&mut inspected.needs);
    result
}

/// The alternative with this tag, if none before it may match.
fn taken(program: &Program, built: ConstructorId, alternatives: &[TermId]) -> Option<TermId> {
    for &alternative in alternatives {
        let Node::Alternative(Test::Tag(pattern)) = program.nodes[alternative] else { return None };
        if program.matches(built, pattern)? {
            return Some(alternative);
        }
    }
    None
}

/// The fields of one cell of a chain.
fn chained(arity: usize, field: impl Fn(usize) -> Value, rest: Value) -> Values {
    (0..arity - 1).map(field).chain([rest]).collect()
}

fn step(heap: &mut Heap, term: TermId, env: Env, arguments: &mut Values) -> Option<Value> {
    let outline = heap.outline;
    let parts = outline.program.parts(term);
    heap.unpaid += parts.children.len() as u64;
    match parts.node {
        Node::Apply => {
            arguments.extend(parts.children[1..].iter().rev().map(|&argument| heap.delay(argument, env)));
            Some(heap.delay(parts.children[0], env))
        }
        Node::Lambda => {
            let env = inside(heap, env)?;
            for &param in parts.bound {
                heap.bind(env, param, arguments.pop()?);
            }
            Some(heap.delay(parts.children[0], env))
        }
        Node::Let { .. } => {
            let env = inside(heap, env)?;
            parts.bound.iter().for_each(|&binder| heap.bind(env, binder, ANY));
            for (binder, rhs) in outline.in_order(parts) {
                if outline.lifted_as[binder].is_none() {
                    let value = heap.delay(rhs, env);
                    heap.bind(env, binder, value);
                }
            }
            Some(heap.delay(parts.children[parts.bound.len()], env))
        }
        _ => None,
    }
}

fn inside(heap: &mut Heap, env: Env) -> Option<Env> {
    (heap.height(env) < MAX_HEIGHT).then(|| heap.scope(Some(env), false))
}
