//! A second version of a function, for the callers whose arguments cannot lead back.
//!
//! ```text
//! count n acc = if n == 0 then acc else count (n - 1) (if odd n then acc + 1 else acc)
//! ```
//!
//! The last argument may end by jumping to `acc`. Some caller might pass the rest of its own loop for `acc`, so
//! in version 0 that argument is a tail call. But `count 100 0` passes nothing of the kind, and nor does the
//! next turn, which gets a value. Such calls get an *eager* instance, which evaluates the argument. All else is as in the
//! instance that it comes from, so nothing is analysed again.

use super::expand::{Expanded, Instance, InstanceId};
use crate::handle::BinderId;
use crate::lazy::flow::calls::{Calls, Target};
use crate::lazy::flow::evaluated::Evaluated;
use crate::lazy::flow::tails::{Ending, Tails};
use crate::lazy::terms::program::{Node, Origin, Program, TermId};
use crate::lazy::terms::view::View;
use crate::system::Lists;
use hashbrown::{HashMap, HashSet};
use index_vec::IndexVec;

/// The tail calls of the expanded program.
#[derive(Default)]
pub(super) struct TailCalls {
    pub(super) sites: HashSet<TermId>,
    /// Those of the sites that only the parameters of their top-level function make tail calls.
    pub(super) accumulators: HashSet<TermId>,
    calls: Vec<Call>,
}

/// A call that names a top-level function, and that an eager instance of that function would suit.
struct Call {
    caller: InstanceId,
    callee: InstanceId,
    /// The function's name, in the original program.
    name: TermId,
    /// Whether that is so only if the caller is eager too, because the call passes its parameters on.
    needs_eager_caller: bool,
}

impl TailCalls {
    pub(super) fn of(
        original: &Program,
        expanded: &Expanded,
        calls: &Calls,
        evaluated: &Evaluated,
        tails: &Tails,
        is_strict: impl Fn(BinderId) -> bool,
    ) -> Self {
        let program = &expanded.program;
        let planned = || {
            expanded
                .instances
                .iter_enumerated()
                .filter(|(_, it)| program.variables[it.binder].origin == Origin::Bound)
        };
        let instances: HashMap<BinderId, InstanceId> = planned().map(|(id, it)| (it.binder, id)).collect();
        let mut named = Vec::new();
        for (caller, instance) in planned() {
            for &term in &original.preorder[instance.terms.clone()] {
                if let View::Apply { function: name, arguments } = original.view(term)
                    && let Node::Var(function) = program.nodes[expanded.copy(caller, name)]
                    && let Some(&callee) = instances.get(&function)
                    && original.is_mention(name)
                    && let call = expanded.call(caller, term)
                    && matches!(calls.targets[call], Target::Function { lambda, given: 0 }
                        if Some(lambda) == program.variables[function].rhs && program.lambdas(lambda).params.len() == arguments.len())
                {
                    named.push((call, Call { caller, callee, name, needs_eager_caller: false }));
                }
            }
        }
        let candidates = tails.candidates(&is_strict);
        let roots = candidates.iter().map(|site| site.term).chain(named.iter().map(|&(call, _)| call));
        // A copy is called only where the plan says so, but anyone may call a definition as it was written.
        let copies: HashSet<BinderId> =
            expanded.instances.iter().filter(|it| it.home.is_some()).map(|it| it.binder).collect();
        let endings = tails.endings(roots.collect(), |function| copies.contains(&function));

        let ends_definition = |term| tails.is_result(term) && evaluated.functions_around(term) == 1;
        let mut found = TailCalls::default();
        for site in candidates {
            let ending = endings.of_site(site);
            found.sites.extend((ending > Ending::Harmless).then_some(site.term));
            found
                .accumulators
                .extend((ending == Ending::Parameter && ends_definition(site.term)).then_some(site.term));
        }
        // Whether an argument may be a new thunk, even in an eager instance.
        let is_delayed = |argument: TermId| {
            let (site, binder) = match program.view(argument) {
                View::Var(name) => match program.variables[name].rhs {
                    Some(rhs) => (rhs, Some(name).filter(|&it| !program.variables[it].is_cyclic)),
                    None => return false,
                },
                _ => (argument, program.argument(argument)),
            };
            let is_tail_call = found.sites.contains(&site) && !found.accumulators.contains(&site);
            is_tail_call || !expanded.is_site[site] || !binder.is_some_and(&is_strict)
        };
        for (term, call) in named {
            let View::Apply { arguments, .. } = program.view(term) else { continue };
            match endings.of_arguments(term, arguments, is_delayed) {
                Ending::Harmless => found.calls.push(call),
                Ending::Parameter if ends_definition(term) => {
                    found.calls.push(Call { needs_eager_caller: true, ..call });
                }
                _ => {}
            }
        }
        found
    }

    /// Adds the eager instances, of at most `room` terms in all, and sends calls to them.
    pub(super) fn add_instances(&self, original: &Program, expanded: &mut Expanded, mut room: usize) {
        let has_accumulator = |id: &InstanceId| {
            let terms = &original.preorder[expanded.instances[*id].terms.clone()];
            terms.iter().any(|&term| self.accumulators.contains(&expanded.copy(*id, term)))
        };
        let mut waiting: Vec<InstanceId> = expanded.instances.indices().filter(has_accumulator).collect();
        let passing_on = self.calls.iter().filter(|call| call.needs_eager_caller);
        let callers = Lists::from_pairs(
            expanded.instances.len(),
            &Vec::from_iter(passing_on.map(|it| (it.callee, it.caller))),
        );
        let mut eager: IndexVec<InstanceId, Option<InstanceId>> =
            expanded.instances.iter().map(|_| None).collect();
        while let Some(id) = waiting.pop() {
            // In a constant, the function around a site is a lambda that anyone may call.
            let instance = &expanded.instances[id];
            if eager[id].is_none()
                && original.nodes[original.preorder[instance.terms.start]] == Node::Lambda
                && let Some(left) = room.checked_sub(instance.terms.len())
            {
                let instance = Instance { is_eager: true, ..instance.clone() };
                (eager[id], room) = (Some(expanded.instances.push(instance)), left);
                waiting.extend(callers.get(id));
            }
        }
        for call in &self.calls {
            let Some(callee) = eager[call.callee] else { continue };
            for caller in
                [eager[call.caller], (!call.needs_eager_caller).then_some(call.caller)].into_iter().flatten()
            {
                expanded.instances[caller].uses.insert(call.name, callee);
            }
        }
    }
}
