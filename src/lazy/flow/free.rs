//! The variables that each thunk and each local function holds.
//!
//! A closure *holds* its free variables, with each local function replaced by what that holds in turn. So
//! calling a local function costs no depth, and a module that is one `letrec` is seen through like any other.

use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::program::{Node, TermId};
use crate::lazy::terms::view::View;
use crate::meter::Meter;
use index_vec::{IndexVec, index_vec};
use std::ops::Range;

const TICKS_PER_VARIABLE: u64 = 8;

/// A part of [`Free::variables`], or `None` for a term with more variables than its cap allows.
type List = Option<Range<u32>>;

pub(crate) struct Free {
    variables: Vec<BinderId>,
    thunks: IndexVec<TermId, List>,
    functions: IndexVec<LiftedId, List>,
    /// Whether a term has a `let` or an argument with a verdict in it, or may apply a lambda on the spot.
    pub(crate) has_bindings: IndexVec<TermId, bool>,
}

/// A local variable, ordered by where the term that binds it stands in the program's preorder.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Local {
    bound_at: usize,
    binder: BinderId,
}

/// The free variables of a term whose parent is still to come.
struct Finished {
    /// Where the variables start on the stack of variables.
    start: usize,
    /// Where the outermost variable that did not fit is bound, as a position in the preorder.
    lost: usize,
}

impl Free {
    pub(crate) fn of(outline: &Outline, meter: &mut Meter) -> Result<Self, Limit> {
        let (terms, caps) = (outline.program.nodes.len(), &outline.caps);
        let mut free = Free {
            variables: Vec::new(),
            thunks: index_vec![None; terms],
            functions: index_vec![Some(0..0); outline.lifted.len()],
            has_bindings: index_vec![false; terms],
        };
        free.find(outline, meter)?;
        let locals = &outline.lifted.raw[outline.definitions().len()..];
        let rank = |binder: BinderId| outline.program.variables[binder].rank;
        let mut next = LiftedId::new(outline.definitions().len());
        for cycle in locals.chunk_by(|a, b| rank(a.binder) == rank(b.binder)) {
            let held =
                free.expand(outline, cycle.iter().map(|member| member.rhs), caps.function_variables, meter)?;
            if held.is_none() {
                log::info!("{}: reaches the cap function_variables", outline.name(next));
            }
            free.functions[next..next + cycle.len()].raw.fill(held);
            next += cycle.len();
        }
        for &term in &outline.program.preorder {
            let is_lifted = |&binder: &BinderId| outline.lifted_as[binder].is_some();
            if free.in_thunk(term).is_some_and(|held| held.iter().any(is_lifted)) {
                free.thunks[term] = free.expand(outline, [term], caps.thunk_variables, meter)?;
            }
        }
        Ok(free)
    }

    pub(crate) fn in_thunk(&self, term: TermId) -> Option<&[BinderId]> {
        self.get(&self.thunks[term])
    }

    pub(crate) fn in_function(&self, function: LiftedId) -> Option<&[BinderId]> {
        self.get(&self.functions[function])
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of::<BinderId>() * self.variables.capacity()
            + size_of::<List>() * (self.thunks.len() + self.functions.len())
    }

    /// Gives each term its plain free variables, children first.
    fn find(&mut self, outline: &Outline, meter: &mut Meter) -> Result<(), Limit> {
        let (program, caps) = (outline.program, &outline.caps);
        let mut bound_at: IndexVec<BinderId, Option<usize>> = index_vec![None; program.variables.len()];
        for (position, &term) in program.preorder.iter().enumerate() {
            program.parts(term).bound.iter().for_each(|&binder| bound_at[binder] = Some(position));
        }
        let mut limits: IndexVec<TermId, usize> = index_vec![caps.thunk_variables; program.nodes.len()];
        outline.lifted.iter().for_each(|lifted| limits[lifted.rhs] = caps.function_variables);
        let (mut stack, mut finished, mut own) = (Vec::new(), Vec::<Finished>::new(), Vec::new());
        for (position, &term) in program.preorder.iter().enumerate().rev() {
            let (node, children) = (program.nodes[term], program.children(term));
            let (mut start, mut lost) = (stack.len(), usize::MAX);
            for child in finished.drain(finished.len() - children.len()..) {
                (start, lost) = (start.min(child.start), lost.min(child.lost));
            }
            meter.spend(TICKS_PER_VARIABLE * (2 + stack.len() - start) as u64)?;
            own.extend(stack.drain(start..).filter(|local: &Local| local.bound_at < position));
            if let Node::Var(binder) = node {
                own.extend(bound_at[binder].map(|bound_at| Local { bound_at, binder }));
            }
            own.sort();
            own.dedup();
            if let Some(first_lost) = own.get(caps.function_variables) {
                lost = lost.min(first_lost.bound_at);
                own.truncate(caps.function_variables);
            }
            if lost >= position && own.len() <= limits[term] {
                self.thunks[term] = self.add(own.iter().map(|local| local.binder), meter)?;
            }
            stack.append(&mut own);
            finished.push(Finished { start, lost });

            let is_on_the_spot = matches!(program.view(term), View::Apply { function, .. } if !program.children(function).is_empty());
            self.has_bindings[term] = is_on_the_spot
                || matches!(node, Node::Let { .. })
                || children
                    .iter()
                    .any(|&child| self.has_bindings[child] || outline.argument(child).is_some());
        }
        Ok(())
    }

    /// The free variables of some terms, with each local function replaced by what it holds. A lifted
    /// `let` stays as well, since its own verdict needs to know where it is read.
    fn expand(
        &mut self,
        outline: &Outline,
        terms: impl IntoIterator<Item = TermId>,
        most: usize,
        meter: &mut Meter,
    ) -> Result<List, Limit> {
        let mut held = Vec::new();
        for term in terms {
            let Some(free) = self.in_thunk(term) else { return Ok(None) };
            for &binder in free {
                let function = outline.lifted_as[binder];
                if function.is_none_or(|function| !outline.lifted[function].is_function()) {
                    held.push(binder);
                }
                if let Some(function) = function {
                    let Some(more) = self.in_function(function) else { return Ok(None) };
                    meter.spend(TICKS_PER_VARIABLE * more.len() as u64)?;
                    held.extend(more);
                }
            }
        }
        held.sort_unstable();
        held.dedup();
        if held.len() > most { Ok(None) } else { self.add(held, meter) }
    }

    fn add(&mut self, list: impl IntoIterator<Item = BinderId>, meter: &Meter) -> Result<List, Limit> {
        let start = self.variables.len() as u32;
        self.variables.extend(list);
        meter.check_room(self.bytes())?;
        Ok(Some(start..u32::try_from(self.variables.len()).map_err(|_| Limit::Size)?))
    }

    fn get(&self, list: &List) -> Option<&[BinderId]> {
        let Range { start, end } = *list.as_ref()?;
        Some(&self.variables[start as usize..end as usize])
    }
}
