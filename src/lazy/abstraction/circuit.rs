//! A boolean circuit, in which each wire says whether some term may return.
//!
//! It differs from an equation's body in two ways. A `let` variable keeps a gate of its own, so that one
//! can ask what a 0 there would do. And a wire may be read before it is connected, so that the rules
//! can postpone a deeply nested term and need not recurse into it.

use crate::budget::Limit;
use crate::handle::BinderId;
use crate::system::FunctionId;
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;

define_index_type! {
    pub(crate) struct Wire = u32;
}

pub(super) type Wires = SmallVec<[Wire; 8]>;

pub(crate) const ZERO: Wire = Wire::from_raw_unchecked(0);
pub(crate) const ONE: Wire = Wire::from_raw_unchecked(1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Gate {
    Meet,
    Join,
    Call(FunctionId),
    /// An equation's parameter, by its position.
    Param(u32),
    /// A variable of the program. Its value is the meet of its inputs.
    Variable(BinderId),
}

#[derive(Clone, Copy)]
struct Node {
    gate: Gate,
    start: u32,
    end: u32,
}

pub(crate) struct Circuit {
    nodes: IndexVec<Wire, Node>,
    inputs: Vec<Wire>,
    /// The further inputs of every call of a local function at depth 0: the variables that it captures.
    captured: HashMap<FunctionId, Vec<Wire>>,
    captured_wires: usize,
}

impl Default for Circuit {
    fn default() -> Self {
        let constants = [Gate::Join, Gate::Meet].map(|gate| Node { gate, start: 0, end: 0 });
        Circuit {
            nodes: constants.into_iter().collect(),
            inputs: Vec::new(),
            captured: HashMap::new(),
            captured_wires: 0,
        }
    }
}

impl Circuit {
    pub(crate) fn clear(&mut self) {
        self.nodes.truncate(ONE.index() + 1);
        self.inputs.clear();
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<Node>() * self.nodes.raw.capacity()
            + size_of::<Wire>() * (self.inputs.capacity() + self.captured_wires)
    }

    pub(crate) fn capture(&mut self, callee: FunctionId, variables: Vec<Wire>) {
        if !variables.is_empty() {
            self.captured_wires += variables.capacity();
            self.captured.insert(callee, variables);
        }
    }

    #[inline]
    pub(crate) fn gate(&self, wire: Wire) -> Gate {
        self.nodes[wire].gate
    }

    #[inline]
    pub(crate) fn param(&self, wire: Wire) -> Option<usize> {
        if let Gate::Param(position) = self.gate(wire) { Some(position as usize) } else { None }
    }

    pub(crate) fn variable(&self, wire: Wire) -> Option<BinderId> {
        if let Gate::Variable(binder) = self.gate(wire) { Some(binder) } else { None }
    }

    /// A gate's inputs, without any captured variables.
    #[inline]
    pub(crate) fn own_inputs(&self, wire: Wire) -> &[Wire] {
        let Node { start, end, .. } = self.nodes[wire];
        &self.inputs[start as usize..end as usize]
    }

    #[inline]
    fn captured(&self, wire: Wire) -> &[Wire] {
        match self.gate(wire) {
            Gate::Call(callee) => self.captured.get(&callee).map_or(&[], Vec::as_slice),
            _ => &[],
        }
    }

    /// The variables that a call at depth 0 passes after its own inputs.
    pub(crate) fn captured_variables(&self, call: Wire) -> impl Iterator<Item = BinderId> {
        self.captured(call).iter().filter_map(|&wire| self.variable(wire))
    }

    pub(crate) fn inputs(&self, wire: Wire) -> impl Iterator<Item = Wire> {
        self.own_inputs(wire).iter().chain(self.captured(wire)).copied()
    }

    #[inline(always)]
    pub(crate) fn add(&mut self, gate: Gate, inputs: &[Wire]) -> Wire {
        let start = self.inputs.len() as u32;
        inputs.iter().for_each(|&input| self.inputs.push(input));
        self.nodes.push(Node { gate, start, end: self.inputs.len() as u32 })
    }

    #[inline(always)]
    pub(crate) fn meet(&mut self, inputs: &[Wire]) -> Wire {
        self.folded(Gate::Meet, inputs)
    }

    #[inline(always)]
    pub(crate) fn join(&mut self, inputs: &[Wire]) -> Wire {
        self.folded(Gate::Join, inputs)
    }

    #[inline(always)]
    fn folded(&mut self, gate: Gate, inputs: &[Wire]) -> Wire {
        simplified(gate, inputs).unwrap_or_else(|| self.add(gate, inputs))
    }

    /// A wire that is 1 until it is [connected](Self::connect).
    pub(crate) fn loose(&mut self) -> Wire {
        self.add(Gate::Meet, &[ONE])
    }

    pub(crate) fn connect(&mut self, loose: Wire, source: Wire) {
        self.inputs[self.nodes[loose].start as usize] = source;
    }

    /// Folds the constants that loose wires hid, among the gates that `root` reads.
    pub(crate) fn fold(&mut self, root: Wire, memo: &mut Memo<Wire>) -> Result<(), Limit> {
        let mut constants = Vec::new();
        let simplify = |wire, inputs: &mut [Wire]| match simplified(self.gate(wire), inputs) {
            Some(constant @ (ZERO | ONE)) => {
                constants.push((wire, constant));
                Ok(constant)
            }
            _ => Ok(wire),
        };
        self.evaluate(root, memo, |_| None, simplify)?;
        constants.into_iter().for_each(|(wire, constant)| self.nodes[wire] = self.nodes[constant]);
        Ok(())
    }

    /// Computes a value for `root` and for each gate that it reads, inputs first. The walk does not look
    /// behind a wire that is in the memo, or for which `given` has an answer.
    pub(crate) fn evaluate<T: Copy>(
        &self,
        root: Wire,
        memo: &mut Memo<T>,
        given: impl Fn(Wire) -> Option<T>,
        mut compute: impl FnMut(Wire, &mut [T]) -> Result<T, Limit>,
    ) -> Result<T, Limit> {
        let known = |memo: &Memo<T>, wire| memo.get(wire).or_else(|| given(wire));
        if let Some(value) = known(memo, root) {
            return Ok(value);
        }
        memo.waiting.clear();
        memo.inputs.clear();
        // The gate at hand, and where the values of its inputs start.
        let (mut wire, mut start) = (root, 0);
        'gates: loop {
            let (own, done) = (self.own_inputs(wire), memo.inputs.len() - start);
            let (own, captured) = match own.get(done..) {
                Some(rest) => (rest, self.captured(wire)),
                None => (&[][..], &self.captured(wire)[done - own.len()..]),
            };
            for inputs in [own, captured] {
                for &input in inputs {
                    let Some(value) = known(memo, input) else {
                        memo.waiting.push((wire, start));
                        (wire, start) = (input, memo.inputs.len());
                        continue 'gates;
                    };
                    memo.inputs.push(value);
                }
            }
            let value = compute(wire, &mut memo.inputs[start..])?;
            memo.set(wire, value);
            let Some(outer) = memo.waiting.pop() else { return Ok(value) };
            memo.inputs.truncate(start);
            memo.inputs.push(value);
            (wire, start) = outer;
        }
    }
}

/// The constant or the one input that a meet or a join comes to, if it needs no gate.
fn simplified(gate: Gate, inputs: &[Wire]) -> Option<Wire> {
    let (neutral, absorbing) = match gate {
        Gate::Meet => (ONE, ZERO),
        Gate::Join => (ZERO, ONE),
        _ => return None,
    };
    if inputs.contains(&absorbing) {
        return Some(absorbing);
    }
    let mut others = inputs.iter().copied().filter(|&input| input != neutral);
    let first = others.next().unwrap_or(neutral);
    if others.next().is_none() { Some(first) } else { None }
}

/// What [`Circuit::evaluate`] has worked out, per wire.
pub(crate) struct Memo<T> {
    values: IndexVec<Wire, Option<T>>,
    /// The wires that have a value, so that clearing takes no longer than setting them did.
    known: Vec<Wire>,
    /// The gates that wait for an input, each with where the values that it has start in `inputs`.
    waiting: Vec<(Wire, usize)>,
    inputs: Vec<T>,
}

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Memo { values: IndexVec::new(), known: Vec::new(), waiting: Vec::new(), inputs: Vec::new() }
    }
}

impl<T: Copy> Memo<T> {
    pub(crate) fn clear(&mut self) {
        self.known.drain(..).for_each(|wire| self.values[wire] = None);
    }

    #[inline]
    pub(crate) fn get(&self, wire: Wire) -> Option<T> {
        *self.values.get(wire)?
    }

    #[inline]
    pub(crate) fn set(&mut self, wire: Wire, value: T) {
        if wire.index() >= self.values.len() {
            self.values.resize(wire.index() + 64, None);
        }
        self.values[wire] = Some(value);
        self.known.push(wire);
    }
}
