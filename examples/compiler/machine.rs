//! A call-by-need stack machine that counts its thunks and its depth. It collects no garbage.
//!
//! A block of code leaves one value on the stack. Entering a block saves a frame, unless that is the
//! last thing that the present block does. A thunk that ends by forcing another saves none either, so a loop
//! such as `count n = seq n (count (n + 1))` runs in constant stack, though each turn is a thunk.

use crate::Result;
use crate::syntax::{CONS, NIL, Operator, Tag};

/// An index into [`Code::blocks`].
pub type Block = usize;

pub struct Code {
    pub blocks: Vec<Vec<Op>>,
    /// Each is the thunk that has its index.
    pub globals: Vec<Global>,
    pub main: usize,
}

/// A version of a top-level definition.
pub struct Global {
    pub code: Block,
    /// A number, a constructor or a function is built before the program starts, and counts as no thunk.
    pub is_value: bool,
}

#[derive(Clone, Copy)]
pub enum Op {
    Push(Value),
    /// Pushes the variable that is this far from the innermost.
    Local(usize),
    Thunk(Block),
    Function {
        body: Block,
        arity: usize,
    },
    Construct {
        tag: Tag,
        arity: usize,
    },
    /// Replaces a thunk with its value.
    Force,
    /// The same for a thunk that is known to be done, which is never entered.
    Read,
    Arithmetic(Operator),
    If {
        yes: Block,
        no: Block,
    },
    /// Binds the fields for `yes` if the value has this tag, or else leaves it for `no`.
    Match {
        tag: Tag,
        arity: usize,
        yes: Block,
        no: Block,
    },
    NoMatch,
    /// Binds the top of the stack, for the block.
    Let(Block),
    /// The same for a new thunk or function, which gets to see itself.
    Letrec(Block),
    /// Gives a function one more argument.
    Apply,
}

#[derive(Clone, Copy)]
pub enum Value {
    Int(i64),
    /// Its fields are in `Machine::fields`, from `first` on.
    Data {
        tag: Tag,
        first: usize,
    },
    /// The arguments so far are bound in `env`.
    Function {
        body: Block,
        env: Env,
        missing: usize,
    },
    /// An index into `Machine::thunks`.
    Thunk(usize),
}

/// An index into `Machine::bindings`: the innermost variable, which links to the others.
type Env = usize;

const EMPTY: Env = usize::MAX;

#[derive(Clone, Copy)]
enum Thunk {
    Waiting(Block, Env),
    Running,
    /// Its value is that of the thunk which ended by forcing it.
    Same(usize),
    Done(Value),
}

enum Frame<'c> {
    Resume(&'c [Op], Env),
    Update(usize),
}

pub struct Outcome {
    pub output: String,
    pub thunks: usize,
    /// The most frames that were ever on the stack.
    pub depth: usize,
}

/// Evaluates `main`, which must be a number or a list of them.
pub fn run(code: &Code) -> Result<Outcome> {
    let mut machine = Machine { blocks: &code.blocks, env: EMPTY, ..Machine::default() };
    machine.thunks.extend(code.globals.iter().map(|global| Thunk::Waiting(global.code, EMPTY)));
    let values: Vec<usize> = (0..code.globals.len()).filter(|&it| code.globals[it].is_value).collect();
    values.iter().try_for_each(|&it| machine.force(Value::Thunk(it)).map(drop))?;
    let (mut value, mut words) = (machine.force(Value::Thunk(code.main))?, Vec::new());
    while let Value::Data { tag: CONS, first } = value {
        let (head, tail) = (machine.fields[first], machine.fields[first + 1]);
        words.push(number(machine.force(head)?)?.to_string());
        value = machine.force(tail)?;
    }
    if !matches!(value, Value::Data { tag: NIL, .. }) {
        words.push(number(value)?.to_string());
    }
    Ok(Outcome { output: words.join(" "), thunks: machine.thunks.len() - values.len(), depth: machine.depth })
}

#[derive(Default)]
struct Machine<'c> {
    blocks: &'c [Vec<Op>],
    /// What is left of the present block.
    code: &'c [Op],
    env: Env,
    stack: Vec<Value>,
    frames: Vec<Frame<'c>>,
    depth: usize,
    bindings: Vec<(Value, Env)>,
    fields: Vec<Value>,
    thunks: Vec<Thunk>,
}

impl Machine<'_> {
    fn force(&mut self, value: Value) -> Result<Value> {
        self.stack.push(value);
        self.code = &[Op::Force];
        loop {
            while let Some(&op) = self.code.split_off_first() {
                self.step(op)?;
                self.depth = self.depth.max(self.frames.len());
            }
            match self.frames.pop() {
                Some(Frame::Resume(code, env)) => (self.code, self.env) = (code, env),
                Some(Frame::Update(thunk)) => {
                    self.thunks[thunk] = Thunk::Done(self.stack[self.stack.len() - 1])
                }
                None => return Ok(self.pop()),
            }
        }
    }

    fn step(&mut self, op: Op) -> Result<()> {
        match op {
            Op::Push(value) => self.stack.push(value),
            Op::Local(distance) => self.stack.push(self.bindings[self.outer(distance)].0),
            Op::Thunk(block) => {
                self.stack.push(Value::Thunk(self.thunks.len()));
                self.thunks.push(Thunk::Waiting(block, self.env));
            }
            Op::Function { body, arity } => {
                self.stack.push(Value::Function { body, env: self.env, missing: arity })
            }
            Op::Construct { tag, arity } => {
                let first = self.fields.len();
                self.fields.extend(self.stack.drain(self.stack.len() - arity..));
                self.stack.push(Value::Data { tag, first });
            }
            Op::Force => match self.pop() {
                Value::Thunk(thunk) => self.enter_thunk(thunk)?,
                value => self.stack.push(value),
            },
            Op::Read => {
                let value = self.pop();
                self.stack.push(self.read(value).ok_or("a variable holds no value")?);
            }
            Op::Arithmetic(operator) => {
                let (right, left) = (number(self.pop())?, number(self.pop())?);
                self.stack.push(Value::Int(arithmetic(operator, left, right).ok_or("arithmetic failed")?));
            }
            Op::If { yes, no } => {
                let block = if number(self.pop())? != 0 { yes } else { no };
                self.enter(block, self.env);
            }
            Op::Match { tag, arity, yes, no } => match self.pop() {
                Value::Data { tag: found, first } if found == tag => {
                    self.stack.extend(&self.fields[first..first + arity]);
                    self.enter_with(yes, self.env, arity);
                }
                other => {
                    self.stack.push(other);
                    self.enter(no, self.env);
                }
            },
            Op::NoMatch => return Err("no alternative matches".into()),
            Op::Let(body) => self.enter_with(body, self.env, 1),
            Op::Letrec(body) => {
                let own = self.bindings.len();
                match self.stack.last_mut() {
                    Some(Value::Function { env, .. }) => *env = own,
                    _ => {
                        if let Some(Thunk::Waiting(_, env)) = self.thunks.last_mut() {
                            *env = own
                        }
                    }
                }
                self.enter_with(body, self.env, 1);
            }
            Op::Apply => match self.stack.swap_remove(self.stack.len() - 2) {
                Value::Function { body, env, missing: 1 } => self.enter_with(body, env, 1),
                Value::Function { body, env, missing } => {
                    let env = self.bind(env, 1);
                    self.stack.push(Value::Function { body, env, missing: missing - 1 });
                }
                _ => return Err("expected a function".into()),
            },
        }
        Ok(())
    }

    fn read(&self, value: Value) -> Option<Value> {
        let Value::Thunk(thunk) = value else { return Some(value) };
        match self.thunks[thunk] {
            Thunk::Done(value) => Some(value),
            Thunk::Same(outer) => self.read(Value::Thunk(outer)),
            Thunk::Waiting(..) | Thunk::Running => None,
        }
    }

    fn enter_thunk(&mut self, thunk: usize) -> Result<()> {
        match self.thunks[thunk] {
            Thunk::Waiting(block, env) => {
                self.enter(block, env);
                if let Some(&Frame::Update(outer)) = self.frames.last() {
                    self.thunks[thunk] = Thunk::Same(outer);
                } else {
                    self.thunks[thunk] = Thunk::Running;
                    self.frames.push(Frame::Update(thunk));
                }
            }
            Thunk::Same(outer) => self.enter_thunk(outer)?,
            Thunk::Running => return Err("a value depends on itself".into()),
            Thunk::Done(value) => self.stack.push(value),
        }
        Ok(())
    }

    fn enter(&mut self, block: Block, env: Env) {
        if !self.code.is_empty() {
            self.frames.push(Frame::Resume(self.code, self.env));
        }
        (self.code, self.env) = (&self.blocks[block], env);
    }

    fn enter_with(&mut self, block: Block, env: Env, args: usize) {
        let env = self.bind(env, args);
        self.enter(block, env);
    }

    /// Moves values from the stack into an environment.
    fn bind(&mut self, env: Env, count: usize) -> Env {
        self.stack.drain(self.stack.len() - count..).fold(env, |env, value| {
            self.bindings.push((value, env));
            self.bindings.len() - 1
        })
    }

    fn outer(&self, distance: usize) -> Env {
        (0..distance).fold(self.env, |env, _| self.bindings[env].1)
    }

    fn pop(&mut self) -> Value {
        self.stack.pop().expect("the generator balances the stack")
    }
}

fn number(value: Value) -> Result<i64> {
    if let Value::Int(n) = value { Ok(n) } else { Err("expected a number".into()) }
}

fn arithmetic(operator: Operator, left: i64, right: i64) -> Option<i64> {
    match operator {
        Operator::Add => Some(left.wrapping_add(right)),
        Operator::Subtract => Some(left.wrapping_sub(right)),
        Operator::Multiply => Some(left.wrapping_mul(right)),
        Operator::Divide => left.checked_div(right),
        Operator::Remainder => left.checked_rem(right),
        Operator::Equal => Some((left == right).into()),
        Operator::Unequal => Some((left != right).into()),
        Operator::Less => Some((left < right).into()),
    }
}
