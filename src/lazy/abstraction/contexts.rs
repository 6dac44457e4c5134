//! Which equation a call goes to: there is one for each [context](super::shapes).

use super::encode::Encoder;
use super::heap::{Env, Heap, Stack};
use super::shapes::{Code, Facts, Token, holds_summary};
use crate::lazy::flow::summary_kinds::KindSet;
use crate::lazy::terms::outline::LiftedId;
use crate::system::{FunctionId, Lists, MAX_PARAMS};
use hashbrown::{DefaultHashBuilder, HashTable};
use index_vec::{IndexVec, define_index_type};
use std::hash::BuildHasher;

define_index_type! {
    struct ContextId = u32;
}

/// What an equation knows of the calls that it answers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct CallingContext<'a> {
    pub(crate) tokens: &'a [Token],
    /// Whether the equation is a second bound, in which each argument that is worth a summary gets only that.
    pub(crate) is_summarised: bool,
}

pub(crate) struct CallingContexts<'p> {
    pub(crate) facts: Facts<'p>,
    /// Per top-level definition: whether a call with nothing but leaves can go to its equation at depth 0.
    is_flat: IndexVec<LiftedId, bool>,
    /// The equation of the first context.
    first: FunctionId,
    tokens: Lists<ContextId, Token>,
    is_summarised: IndexVec<ContextId, bool>,
    ids: HashTable<(ContextId, u64)>,
    hasher: DefaultHashBuilder,
    scratch: Vec<Token>,
    /// The arities of the last contexts' equations, which the system does not have yet.
    pub(super) undeclared: Vec<usize>,
}

/// How much the contexts of an equation's calls may know.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// That of their facts.
    pub(super) depth: usize,
    /// Whether the equation is summarised. Then so are the calls that get a summary from it.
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

impl<'p> CallingContexts<'p> {
    pub(super) fn new(facts: Facts<'p>, is_flat: IndexVec<LiftedId, bool>) -> Self {
        let first = facts.outline.flat_equation(facts.outline.lifted.next_idx());
        let (tokens, is_summarised, ids, hasher, scratch, undeclared) = Default::default();
        CallingContexts { facts, is_flat, first, tokens, is_summarised, ids, hasher, scratch, undeclared }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.facts.free.bytes() + self.tokens.bytes() + self.ids.allocation_size()
    }

    /// An equation's context. One at depth 0 has none.
    pub(crate) fn get(&self, equation: FunctionId) -> Option<CallingContext<'_>> {
        let id = ContextId::new(equation.index().checked_sub(self.first.index())?);
        Some(CallingContext { is_summarised: *self.is_summarised.get(id)?, tokens: self.tokens.get(id) })
    }

    pub(super) fn equation(&mut self, context: CallingContext) -> FunctionId {
        let CallingContext { tokens, is_summarised } = context;
        let (mut hash, mut leaves) = (u64::from(is_summarised) << 63, 0);
        for token in tokens {
            hash = self.hasher.hash_one(hash ^ token.digest());
            leaves += usize::from(matches!(token, Token::Leaf));
        }
        if let [arguments @ .., Token::Callee(Code::Function(function))] = tokens
            && !is_summarised
            && arguments.len() == leaves
            && self.is_flat.get(*function) == Some(&true)
            && self.facts.outline.lifted[*function].arity == leaves
        {
            return self.facts.outline.flat_equation(*function);
        }
        let is_it = |&(id, other): &(ContextId, u64)| {
            other == hash && self.tokens.get(id) == tokens && self.is_summarised[id] == is_summarised
        };
        let entry = self.ids.entry(hash, is_it, |&(_, hash)| hash);
        let add = || {
            self.undeclared.push(leaves);
            self.is_summarised.push(is_summarised);
            (self.tokens.push(tokens.iter().copied()), hash)
        };
        let (id, _) = *entry.or_insert_with(add).get();
        self.first + id.index()
    }

    /// The call of a thunk or a function, with a summary for each argument that has kinds in `summarised`.
    /// `None` if that holds too much to have a context. Its leaves are left on the heap.
    pub(super) fn call(
        &mut self,
        heap: &mut Heap,
        callee: Code,
        env: Env,
        stack: Stack,
        precision: Precision,
        summarised: &[Option<KindSet>],
    ) -> Option<Call> {
        let (mut context, first_leaf) = (std::mem::take(&mut self.scratch), heap.leaves.len());
        let mut encoder = Encoder::new(&self.facts, heap, &mut context, precision.depth);
        encoder.call(callee, env, stack, summarised)?;
        let is_crowded = encoder.is_crowded;
        drop(encoder);
        let is_summarised = precision.is_summarised && holds_summary(&context);
        let call = if heap.leaves.len() - first_leaf <= MAX_PARAMS {
            Some(Call {
                equation: self.equation(CallingContext { tokens: &context, is_summarised }),
                first_leaf,
                is_crowded,
            })
        } else {
            heap.leaves.truncate(first_leaf);
            None
        };
        self.scratch = context;
        call
    }
}
