//! Making a [`System`] without text.

use super::{Draft, FunctionId, Lists, MAX_PARAMS, Names, Op, Slot, System, check_size, indices, ticked};
use crate::budget::Limit;
use crate::error::{Error, ErrorKind, Result};
use crate::handle::Stamp;
use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, define_index_type};

/// An expression in a [`SystemBuilder`]. It may be used any number of times, in any function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Expr {
    stamp: Stamp,
    id: NodeId,
}

define_index_type! {
    struct NodeId = u32;
}

#[derive(Clone, Copy, Debug)]
enum Node {
    Constant(bool),
    Param(usize),
    Meet,
    Join,
    Call { name: u32 },
}

/// Builds a [`System`]. Functions may be defined in any order, and mistakes are reported by
/// [`finish`](Self::finish).
///
/// ```
/// // f(x, y) = x & (y | f(y, x))
/// let mut b = rmbf::SystemBuilder::new();
/// let (x, y) = (b.param(0), b.param(1));
/// let again = b.call("f", [y, x]);
/// let either = b.join([y, again]);
/// let body = b.meet([x, either]);
/// b.define("f", ["x", "y"], body);
/// assert_eq!(b.finish()?.to_string(), "f(x, y) = x & (y | f(y, x))\n");
/// # Ok::<(), rmbf::Error>(())
/// ```
#[derive(Debug)]
pub struct SystemBuilder {
    stamp: Stamp,
    nodes: IndexVec<NodeId, Node>,
    operands: Lists<NodeId, NodeId>,
    callees: Names,
    system: System,
    bodies: IndexVec<FunctionId, NodeId>,
    mistake: Option<Error>,
}

impl Default for SystemBuilder {
    fn default() -> Self {
        Self::new()
    }
}

impl SystemBuilder {
    /// A builder with no functions.
    pub fn new() -> Self {
        SystemBuilder {
            stamp: Stamp::default(),
            nodes: IndexVec::new(),
            operands: Lists::default(),
            callees: Names::default(),
            system: System::empty(),
            bodies: IndexVec::new(),
            mistake: None,
        }
    }

    /// 0 or 1.
    pub fn constant(&mut self, value: bool) -> Expr {
        self.node(Node::Constant(value), [])
    }

    /// The parameter at this position, from 0, of whichever function uses the expression.
    pub fn param(&mut self, position: usize) -> Expr {
        self.node(Node::Param(position), [])
    }

    /// `a & b & …`, which is 1 with no operands.
    pub fn meet(&mut self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        self.node(Node::Meet, operands)
    }

    /// `a | b | …`, which is 0 with no operands.
    pub fn join(&mut self, operands: impl IntoIterator<Item = Expr>) -> Expr {
        self.node(Node::Join, operands)
    }

    /// A call of the function that is, or will be, defined with this name.
    pub fn call(&mut self, function: &str, args: impl IntoIterator<Item = Expr>) -> Expr {
        let name = self.callees.push(function);
        self.node(Node::Call { name }, args)
    }

    /// Adds the equation `name(params) = body`.
    pub fn define<S: AsRef<str>>(&mut self, name: &str, params: impl IntoIterator<Item = S>, body: Expr) {
        let params: Vec<S> = params.into_iter().take(MAX_PARAMS + 1).collect();
        let mut seen = HashSet::new();
        let mistake = if body.stamp != self.stamp {
            foreign()
        } else if params.len() > MAX_PARAMS {
            Error::at_limit(Limit::Size, format!("{} has more than {MAX_PARAMS} parameters", ticked(name)))
        } else if name.is_empty() || params.iter().any(|param| param.as_ref().is_empty()) {
            Error::new("a function or parameter has an empty name")
        } else if self.system.find(name).is_some() {
            Error::new(format!("{} is defined twice", ticked(name)))
        } else if let Some(param) = params.iter().map(S::as_ref).find(|&param| !seen.insert(param)) {
            Error::new(format!("{} has the parameter {} twice", ticked(name), ticked(param)))
        } else {
            self.system.declare(name, &params, 0);
            self.bodies.push(body.id);
            return;
        };
        self.mistake.get_or_insert(mistake);
    }

    /// The system of all the equations defined.
    ///
    /// # Errors
    /// If a name is empty, repeated or undefined, a call has the wrong number of arguments, a
    /// parameter is out of range, or an expression came from another builder.
    pub fn finish(mut self) -> Result<System> {
        self.mistake.take().map_or(Ok(()), Err)?;
        check_size(self.nodes.len() + self.operands.items())?;
        let mut draft = Draft::default();
        for f in indices(self.bodies.len()) {
            draft.start(self.system.arity(f));
            let root = self.lower(f, &mut draft)?;
            draft.finish(root, &mut self.system, f);
            check_size(self.system.size())?;
        }
        Ok(self.system.seal())
    }

    fn node(&mut self, node: Node, operands: impl IntoIterator<Item = Expr>) -> Expr {
        self.operands.push(operands.into_iter().map(|operand| {
            if operand.stamp != self.stamp {
                self.mistake.get_or_insert_with(foreign);
            }
            operand.id
        }));
        Expr { stamp: self.stamp, id: self.nodes.push(node) }
    }

    /// Copies what the body of `f` reaches into the draft, operands first.
    fn lower(&self, f: FunctionId, draft: &mut Draft) -> Result<Slot> {
        let root = self.bodies[f];
        let mut slots: HashMap<NodeId, Slot> = HashMap::new();
        let mut stack = vec![root];
        while let Some(&id) = stack.last() {
            let height = stack.len();
            let operands = self.operands.get(id);
            if slots.contains_key(&id) {
                stack.pop();
                continue;
            }
            stack.extend(operands.iter().rev().filter(|&operand| !slots.contains_key(operand)));
            if stack.len() == height {
                let operands: Vec<Slot> = operands.iter().map(|operand| slots[operand]).collect();
                slots.insert(id, self.slot(f, self.nodes[id], &operands, draft)?);
            }
        }
        Ok(slots[&root])
    }

    fn slot(&self, f: FunctionId, node: Node, operands: &[Slot], draft: &mut Draft) -> Result<Slot> {
        let caller = self.system.handle(f);
        let op = match node {
            Node::Constant(value) => return Ok(Slot::constant(value)),
            Node::Param(position) if position < caller.arity() => return Ok(Draft::param(position)),
            Node::Param(position) => {
                return Err(Error::new(format!("{caller} has no parameter at position {position}")));
            }
            Node::Meet => Op::Meet,
            Node::Join => Op::Join,
            Node::Call { name } => {
                let callee = self.system.function(self.callees.get(name))?;
                if callee.arity() != operands.len() {
                    let given = operands.len();
                    return Err(Error::new(format!(
                        "{caller} calls {callee} with the wrong number of arguments: {given}"
                    )));
                }
                Op::Call(callee.index)
            }
        };
        Ok(draft.gate(op, operands))
    }
}

fn foreign() -> Error {
    Error::of_kind(ErrorKind::ForeignHandle, "an expression from another builder was used")
}
