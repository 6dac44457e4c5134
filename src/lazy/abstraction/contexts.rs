//! Which equation a call goes to: there is one for each [calling context](super::shapes).

use super::encode::{Encoded, Encoder, Leaf};
use super::heap::{Env, Heap, Stack};
use super::shapes::{Code, Facts, Token, holds_summary};
use crate::lazy::flow::summary_kinds::KindSet;
use crate::lazy::terms::outline::LiftedId;
use crate::system::{FunctionId, Lists, MAX_PARAMS, System};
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
    /// Whether the equation is part of a second bound, where an argument that is worth a summary gets only that.
    pub(crate) is_summarised: bool,
}

pub(crate) struct CallingContexts<'p> {
    pub(crate) facts: Facts<'p>,
    /// Whether a call of a top-level definition with nothing but leaves can go to its equation at depth 0.
    is_flat: IndexVec<LiftedId, bool>,
    /// The equation of the first context. Those of the others follow it in order.
    first: FunctionId,
    tokens: Lists<ContextId, Token>,
    is_summarised: IndexVec<ContextId, bool>,
    ids: HashTable<(ContextId, u64)>,
    hasher: DefaultHashBuilder,
    /// A buffer for tokens, which is kept to spare allocations.
    scratch: Vec<Token>,
    /// The arities of the newest contexts' equations, which the system does not have yet.
    pub(super) undeclared: Vec<usize>,
}

/// How much the calls in an equation may know.
#[derive(Clone, Copy)]
pub(super) struct Precision {
    /// How deeply the shapes of arguments may nest.
    pub(super) depth: usize,
    /// Whether the equation is summarised. Each call that it passes a summary to is then summarised too.
    pub(super) is_summarised: bool,
}

pub(super) struct Call {
    pub(super) equation: FunctionId,
    /// What to pass for each of the equation's parameters.
    pub(super) leaves: Vec<Leaf>,
    /// Whether an argument has been widened above the depth, for want of room.
    pub(super) is_crowded: bool,
}

impl<'p> CallingContexts<'p> {
    pub(super) fn new(facts: Facts<'p>, flat: &System) -> Self {
        let outline = facts.outline;
        let is_flat =
            |it: LiftedId| !facts.relevance.is_deep[it] && flat.limit(outline.flat_equation(it)).is_none();
        let is_flat = outline.definitions().map(is_flat).collect();
        let first = outline.flat_equation(outline.lifted.next_idx());
        let (tokens, is_summarised, ids, hasher, scratch, undeclared) = Default::default();
        CallingContexts { facts, is_flat, first, tokens, is_summarised, ids, hasher, scratch, undeclared }
    }

    pub(crate) fn bytes(&self) -> usize {
        self.facts.free.bytes() + self.tokens.bytes() + self.ids.allocation_size()
    }

    /// An equation's calling context. An equation at depth 0 has none.
    pub(crate) fn get(&self, equation: FunctionId) -> Option<CallingContext<'_>> {
        let id = ContextId::new(equation.index().checked_sub(self.first.index())?);
        Some(CallingContext { is_summarised: *self.is_summarised.get(id)?, tokens: self.tokens.get(id) })
    }

    /// The equation of a context, which is added if it is new.
    pub(super) fn equation(&mut self, context: CallingContext) -> FunctionId {
        let CallingContext { tokens, is_summarised } = context;
        let (mut hash, mut leaves) = (u64::from(is_summarised) << 63, 0);
        for token in tokens {
            match token {
                Token::Leaf => leaves += 1,
                _ => hash = self.hasher.hash_one((hash ^ leaves as u64, token)),
            }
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

    /// The summarised equation for the same calls as another.
    pub(super) fn summarised(&mut self, equation: FunctionId) -> FunctionId {
        let tokens = self.tokens.get(ContextId::new(equation.index() - self.first.index())).to_vec();
        self.equation(CallingContext { tokens: &tokens, is_summarised: true })
    }

    /// The call of a thunk or a function, with a summary for each argument that has `kinds`. `None` if the
    /// call holds too much to have an equation.
    pub(super) fn call(
        &mut self,
        heap: &mut Heap,
        callee: Code,
        env: Env,
        stack: Stack,
        precision: Precision,
        kinds: &[KindSet],
    ) -> Option<Call> {
        let buffer = std::mem::take(&mut self.scratch);
        let Encoded { tokens, leaves, is_crowded } =
            Encoder::new(&self.facts, heap, callee, precision.depth, buffer).call(env, stack, kinds)?;
        if leaves.len() > MAX_PARAMS {
            log::info!("{}: a call has too many leaves", callee.name(heap.outline));
            return None;
        }
        let is_summarised = precision.is_summarised && holds_summary(&tokens);
        let equation = self.equation(CallingContext { tokens: &tokens, is_summarised });
        self.scratch = tokens;
        Some(Call { equation, leaves, is_crowded })
    }
}
