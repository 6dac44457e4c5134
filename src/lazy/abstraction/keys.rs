//! Which equation a call goes to: there is one for each [key](super::shapes).

use super::encode::Encoder;
use super::heap::{Context, Env, Heap};
use super::shapes::{Code, Shapes, Token, holds_summary};
use crate::lazy::flow::usages::UsageSet;
use crate::lazy::terms::outline::LiftedId;
use crate::system::{FunctionId, Lists, MAX_PARAMS};
use hashbrown::{DefaultHashBuilder, HashTable};
use index_vec::{IndexVec, define_index_type};
use std::hash::BuildHasher;

define_index_type! {
    struct KeyId = u32;
}

pub(crate) struct Keys<'p> {
    pub(crate) shapes: Shapes<'p>,
    /// Per top-level definition: whether a call with nothing but leaves can go to its equation at depth 0.
    is_flat: IndexVec<LiftedId, bool>,
    /// The equation of the first key.
    first: FunctionId,
    tokens: Lists<KeyId, Token>,
    ids: HashTable<(KeyId, u64)>,
    hasher: DefaultHashBuilder,
    scratch: Vec<Token>,
    /// The arities of the last keys' equations, which the system does not have yet.
    pub(super) undeclared: Vec<usize>,
}

/// How much the keys of an equation's calls may know.
#[derive(Clone, Copy)]
pub(super) struct Sight {
    /// That of their shapes.
    pub(super) depth: usize,
    /// Whether the equation is [summarised](Token::Summarised). Then so are the calls that get a summary from it.
    pub(super) is_summarised: bool,
}

/// An equation, and what its arguments are the wires of.
pub(super) struct Call {
    pub(super) equation: FunctionId,
    /// Where those start in the heap's `leaves`. They go on to its end.
    pub(super) first_leaf: usize,
    /// Whether an argument has been cut above the depth, for want of room.
    pub(super) is_crowded: bool,
}

impl<'p> Keys<'p> {
    pub(super) fn new(shapes: Shapes<'p>, is_flat: IndexVec<LiftedId, bool>) -> Self {
        let first = shapes.outline.flat_equation(shapes.outline.lifted.next_idx());
        let (tokens, ids, hasher, scratch, undeclared) = Default::default();
        Keys { shapes, is_flat, first, tokens, ids, hasher, scratch, undeclared }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.shapes.free.bytes() + self.tokens.bytes() + self.ids.allocation_size()
    }

    /// An equation's key. One at depth 0 has none.
    pub(crate) fn get(&self, equation: FunctionId) -> Option<&[Token]> {
        let id = equation.index().checked_sub(self.first.index())?;
        (id < self.tokens.len()).then(|| self.tokens.get(KeyId::new(id)))
    }

    pub(super) fn equation(&mut self, key: &[Token]) -> FunctionId {
        let (mut hash, mut leaves) = (0, 0);
        for token in key {
            hash = self.hasher.hash_one(hash ^ token.digest());
            leaves += usize::from(matches!(token, Token::Leaf));
        }
        if let [arguments @ .., Token::Callee(Code::Function(function))] = key
            && arguments.len() == leaves
            && self.is_flat.get(*function) == Some(&true)
            && self.shapes.outline.lifted[*function].arity == leaves
        {
            return self.shapes.outline.flat_equation(*function);
        }
        let is_it = |&(id, other): &(KeyId, u64)| other == hash && self.tokens.get(id) == key;
        let entry = self.ids.entry(hash, is_it, |&(_, hash)| hash);
        let add = || {
            self.undeclared.push(leaves);
            (self.tokens.push(key.iter().copied()), hash)
        };
        let (id, _) = *entry.or_insert_with(add).get();
        self.first + id.index()
    }

    /// The call of a thunk or a function, with a summary for each argument that has usages in `summarised`.
    /// `None` if that holds too much to have a key. Its leaves are left on the heap.
    pub(super) fn call(
        &mut self,
        heap: &mut Heap,
        callee: Code,
        env: Env,
        context: Context,
        sight: Sight,
        summarised: &[Option<UsageSet>],
    ) -> Option<Call> {
        let (mut key, first_leaf) = (std::mem::take(&mut self.scratch), heap.leaves.len());
        let mut encoder = Encoder::new(&self.shapes, heap, &mut key, sight.depth);
        encoder.call(callee, env, context, summarised)?;
        let is_crowded = encoder.is_crowded;
        drop(encoder);
        if sight.is_summarised && holds_summary(&key) {
            key.push(Token::Summarised);
        }
        let call = if heap.leaves.len() - first_leaf <= MAX_PARAMS {
            Some(Call { equation: self.equation(&key), first_leaf, is_crowded })
        } else {
            heap.leaves.truncate(first_leaf);
            None
        };
        self.scratch = key;
        call
    }
}
