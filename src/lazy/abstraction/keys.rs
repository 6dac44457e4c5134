//! Which equation a call goes to: there is one for each [key](super::shapes).

use super::encode::encode;
use super::heap::{Context, Env, Heap, Values};
use super::shapes::{Shapes, Token, are_leaves};
use crate::budget::Limit;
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
}

/// An equation, and the values whose wires are its arguments.
pub(super) struct Call {
    pub(super) equation: FunctionId,
    pub(super) leaves: Values,
}

impl<'p> Keys<'p> {
    pub(super) fn new(shapes: Shapes<'p>, is_flat: IndexVec<LiftedId, bool>) -> Self {
        let first = shapes.outline.flat_equation(shapes.outline.lifted.next_idx());
        let (tokens, ids, hasher, scratch) = Default::default();
        Keys { shapes, is_flat, first, tokens, ids, hasher, scratch }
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
        if let [arguments @ .., Token::Callee, Token::Function(function)] = key
            && self.is_flat.get(*function) == Some(&true)
            && arguments.len() == self.shapes.outline.lifted[*function].arity
            && are_leaves(arguments)
        {
            return self.shapes.outline.flat_equation(*function);
        }
        let hash = self.hasher.hash_one(key);
        let entry = self.ids.entry(hash, |&(id, _)| self.tokens.get(id) == key, |&(_, hash)| hash);
        let (id, _) = *entry.or_insert_with(|| (self.tokens.push(key.iter().copied()), hash)).get();
        self.first + id.index()
    }

    /// The call of a thunk or a function, given as its token and its environment.
    pub(super) fn call(
        &mut self,
        heap: &mut Heap,
        callee: Token,
        env: Env,
        context: Context,
    ) -> Result<Call, Limit> {
        let mut key = std::mem::take(&mut self.scratch);
        let leaves = encode(&self.shapes, heap, callee, env, context, &mut key)?;
        heap.unpaid += 4 + key.len() as u64;
        if leaves.len() > MAX_PARAMS {
            return Err(Limit::Size);
        }
        let equation = self.equation(&key);
        self.scratch = key;
        Ok(Call { equation, leaves })
    }
}
