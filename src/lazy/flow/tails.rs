//! Which strict `let`s and arguments are tail calls in disguise.
//!
//! ```text
//! count n xs = case xs of Nil -> n; Cons y ys -> let m = n + 1 in seq m (count m ys)
//! ```
//!
//! `seq` needs its second argument, but ends by *jumping* to it: no frame waits for the result, so this loop
//! takes no stack. Evaluated before the call, the argument would take a frame for each turn.
//!
//! So a site is a tail call if it may be [entered by a jump](super::positions), and its code may end by jumping
//! back to the `let` or the call that it belongs to. Whatever is unknown may do both. The second question is
//! about a graph with an edge from each term to those that it may jump to.

use super::calls::{Calls, Destination, Saturation, Target};
use super::evaluated::Evaluated;
use super::known::Resolver;
use super::positions::{Position, positions};
use super::propagator::{Fixpoint, Place, Propagator};
use crate::handle::BinderId;
use crate::lazy::terms::program::{Node, Origin, Program, TermId};
use crate::lazy::terms::sites::Site;
use crate::lazy::terms::view::View;
use crate::system::{GroupId, Lists, components};
use hashbrown::HashMap;
use index_vec::{IndexVec, index_vec};

/// The worst that may come of the jumps that a term ends in.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Ending {
    #[default]
    Harmless,
    /// It may jump to, or call, a parameter of the function around it, for which some caller may pass unknown
    /// code. This is nothing to the other callers, each of which goes by its own arguments.
    Parameter,
    /// It may lead back.
    Anywhere,
}

/// How a term comes to jump to another.
#[derive(Clone, Copy)]
enum Jump {
    Within,
    /// To the body of a function.
    Call,
    /// From a parameter to an argument that is passed for it.
    ToArgument,
    /// From a variable that a closure has captured to the code of that variable.
    OutOfClosure,
}

impl Jump {
    /// What the ending of the term that is jumped to means for the one that jumps.
    fn carry(self, ending: Ending) -> Ending {
        match (self, ending) {
            (_, Ending::Harmless) | (Jump::Call, Ending::Parameter) => Ending::Harmless,
            (Jump::Call | Jump::Within, ending) => ending,
            (Jump::ToArgument, _) => Ending::Parameter,
            (Jump::OutOfClosure, _) => Ending::Anywhere,
        }
    }
}

pub(crate) struct Tails<'a> {
    program: &'a Program,
    calls: &'a Calls,
    evaluated: &'a Evaluated,
    positions: Fixpoint<Position>,
    /// The lambda that an argument is known to be, for the arguments that their function may end by calling.
    called: HashMap<TermId, TermId>,
}

/// The part of the graph of jumps that some terms lead to.
pub(crate) struct Endings<'a> {
    tails: &'a Tails<'a>,
    endings: IndexVec<TermId, Ending>,
    /// A number for the cycle that a term is on, if it is on one.
    cycles: IndexVec<TermId, Option<u32>>,
}

impl<'a> Tails<'a> {
    pub(crate) fn of(
        program: &'a Program,
        calls: &'a Calls,
        evaluated: &'a Evaluated,
        resolver: &mut Resolver,
    ) -> Self {
        let (positions, mut called) = (positions(program, calls, evaluated), HashMap::new());
        for (param, position) in positions.variables.iter_enumerated().filter(|(_, it)| it.called_with > 0) {
            for source in calls.sources.get(param) {
                // With more arguments than it waits for, it would go on to call its own result.
                if let Some(known) = resolver.term(None, source.argument)
                    && program.nodes[known.term] == Node::Lambda
                    && resolver.missing(known) >= position.called_with as usize
                {
                    called.insert(source.argument, known.term);
                }
            }
        }
        Tails { program, calls, evaluated, positions, called }
    }

    pub(crate) fn is_jumped_to(&self, variable: BinderId) -> bool {
        self.positions.variables[variable].is_jumped_to()
    }

    /// Whether a term may be the result of the function that it is in. Only then are the parameters that it may
    /// end in among those by which [`Endings::of_arguments`] judges a call of that function.
    pub(crate) fn is_result(&self, term: TermId) -> bool {
        self.positions.terms[term].is_result
    }

    /// The strict sites that may be entered by a jump. No other site is a tail call.
    pub(crate) fn candidates(&self, is_strict: impl Fn(BinderId) -> bool) -> Vec<Site> {
        let (program, positions, mut sites) = (self.program, &self.positions.terms, Vec::new());
        let mut add = |site: Site| {
            if positions[site.term].is_jumped_to() && site.binder.is_some_and(&is_strict) {
                sites.push(site);
            }
        };
        // A strict site is evaluated before its parent returns. So if a frame waits for the parent, the site
        // runs above that frame anyway.
        for &parent in program.preorder.iter().filter(|&&it| positions[it] != Position::default()) {
            program.for_each_site(parent, &mut add);
            // The branches of Core's `if` and `seq` are arguments too.
            if let View::Alternative(branch) = program.view(parent) {
                add(Site { term: branch.body, parent, binder: program.argument(branch.body) });
            }
        }
        sites
    }

    /// Follows the jumps from some terms. `is_private` says of a top-level function that all its callers are in
    /// the program.
    pub(crate) fn endings(
        &self,
        mut waiting: Vec<TermId>,
        is_private: impl Fn(BinderId) -> bool,
    ) -> Endings<'_> {
        let (count, is_seen) = (self.program.nodes.len(), self.seen_parameters(is_private));
        let (mut endings, mut forwards, mut backwards) =
            (Propagator::new(self.program), Vec::new(), Vec::new());
        let mut is_visited = index_vec![false; count];
        while let Some(term) = waiting.pop() {
            if !std::mem::replace(&mut is_visited[term], true) {
                let ending = self.jumps(term, &is_seen, |target, jump| {
                    forwards.push((term, target));
                    backwards.push((target, (term, jump)));
                    waiting.push(target);
                });
                endings.raise(term, ending);
            }
        }
        let backwards = Lists::from_pairs(count, &backwards);
        let endings = endings.run(|endings, place| {
            let Place::Term(target) = place else { return };
            for &(term, jump) in backwards.get(target) {
                endings.raise(term, jump.carry(endings.terms[target]));
            }
        });
        let mut cycles = index_vec![None; count];
        let components: Lists<GroupId, TermId> = components(&Lists::from_pairs(count, &forwards));
        for (cycle, number) in components.iter().zip(0..).filter(|(cycle, _)| cycle.len() > 1) {
            cycle.iter().for_each(|&term| cycles[term] = Some(number));
        }
        Endings { tails: self, endings: endings.terms, cycles }
    }

    /// Per variable, whether it is a parameter for which every argument is in [`Calls::sources`].
    fn seen_parameters(&self, is_private: impl Fn(BinderId) -> bool) -> IndexVec<BinderId, bool> {
        let program = self.program;
        // The fewest arguments that each name is applied to. In preorder a function follows its call.
        let (mut fewest, mut given) = (index_vec![usize::MAX; program.variables.len()], 0);
        for &term in &program.preorder {
            if let Node::Var(name) = program.nodes[term] {
                fewest[name] = given.min(fewest[name]);
            }
            given = if let View::Apply { arguments, .. } = program.view(term) { arguments.len() } else { 0 };
        }
        let mut is_seen = index_vec![false; program.variables.len()];
        for (name, variable) in program.variables.iter_enumerated() {
            if let Some(rhs) = variable.rhs
                && (!variable.is_top_level || is_private(name))
            {
                program.lambdas(rhs).params.iter().take(fewest[name]).for_each(|&it| is_seen[it] = true);
            }
        }
        is_seen
    }

    /// Lists the terms that a term may jump to, and returns where else it may.
    fn jumps(
        &self,
        term: TermId,
        is_seen: &IndexVec<BinderId, bool>,
        mut jump: impl FnMut(TermId, Jump),
    ) -> Ending {
        let (program, calls) = (self.program, self.calls);
        match program.view(term) {
            View::Let { body, .. } => jump(body, Jump::Within),
            View::Alternative(alternative) => jump(alternative.body, Jump::Within),
            View::Case { alternatives, .. } => alternatives.iter().for_each(|&it| jump(it, Jump::Within)),
            View::Apply { function, arguments } => match calls.targets[term] {
                Target::Unknown => return self.unseen(function),
                Target::Value => {}
                Target::Function { lambda, given } => {
                    let function = program.lambdas(lambda);
                    if self.may_end_in_any(&function.params[..given as usize]) {
                        return Ending::Anywhere;
                    }
                    jump(function.body, Jump::Call);
                    return self.jumps_to_arguments(arguments, jump);
                }
            },
            View::Var(binder) => {
                let variable = &program.variables[binder];
                let how =
                    |usual| if self.evaluated.is_captured(binder, term) { Jump::OutOfClosure } else { usual };
                // A top-level thunk runs once, so no loop can go through it.
                let is_harmless = variable.is_top_level || matches!(variable.origin, Origin::Primitive(_));
                match variable.rhs {
                    _ if is_harmless || self.evaluated.is_evaluated(binder, term) => {}
                    Some(rhs) => jump(rhs, how(Jump::Within)),
                    None if is_seen[binder] => {
                        calls
                            .sources
                            .get(binder)
                            .iter()
                            .for_each(|it| jump(it.argument, how(Jump::ToArgument)));
                    }
                    None => return self.unseen(term),
                }
            }
            View::Lambda { .. } | View::Opaque { .. } | View::Constructor(_) => {}
        }
        Ending::Harmless
    }

    /// The same for what a known function may do with the arguments of one call. It may end by jumping to an
    /// argument, or by calling one, as `twice f x = f (f x)` does.
    fn jumps_to_arguments(&self, arguments: &[TermId], mut jump: impl FnMut(TermId, Jump)) -> Ending {
        let mut ending = Ending::Harmless;
        for &argument in arguments {
            let Destination::Parameter(param, Saturation::Exact) = self.calls.destinations[argument] else {
                continue;
            };
            let Position { is_result, called_with, .. } = self.positions.variables[param];
            if is_result {
                jump(argument, Jump::Within);
            }
            if called_with > 0 {
                match self.called.get(&argument).map(|&it| self.program.lambdas(it)) {
                    Some(function) if !self.may_end_in_any(&function.params) => {
                        jump(function.body, Jump::Call)
                    }
                    Some(_) => ending = Ending::Anywhere,
                    None => ending = ending.max(self.unseen(argument)),
                }
            }
        }
        ending
    }

    /// Whether a function may end by jumping to, or by calling, one of these parameters.
    fn may_end_in_any(&self, params: &[BinderId]) -> bool {
        params
            .iter()
            .map(|&param| self.positions.variables[param])
            .any(|it| it.is_jumped_to() || it.called_with > 0)
    }

    /// The ending of a term whose code is not known.
    fn unseen(&self, term: TermId) -> Ending {
        if self.evaluated.own_parameter(self.program, term).is_some() {
            Ending::Parameter
        } else {
            Ending::Anywhere
        }
    }
}

impl Endings<'_> {
    /// Whether one of the [candidates](Tails::candidates) may lead back.
    pub(crate) fn of_site(&self, Site { term, parent, .. }: Site) -> Ending {
        // An accumulator may jump to the accumulator before it, which is a cycle that its parent is not on.
        // A parent that is applied is not jumped to itself, so there any cycle counts.
        let is_applied = self.tails.positions.terms[parent].is_applied;
        let leads_back =
            self.cycles[term].is_some() && (is_applied || self.cycles[term] == self.cycles[parent]);
        if leads_back { Ending::Anywhere } else { self.endings[term] }
    }

    /// Whether the parameters that a known function may end in may lead back, in one call of it.
    ///
    /// An argument that may jump to a parameter does lead back if it `is_delayed`: in a loop, each such thunk
    /// jumps to the one before it.
    pub(crate) fn of_arguments(
        &self,
        call: TermId,
        arguments: &[TermId],
        is_delayed: impl Fn(TermId) -> bool,
    ) -> Ending {
        let mut worst = Ending::Harmless;
        let own = self.tails.jumps_to_arguments(arguments, |target, jump| {
            let ending = jump.carry(self.endings[target]);
            let leads_back = (self.cycles[target].is_some() && self.cycles[target] == self.cycles[call])
                || (ending == Ending::Parameter && is_delayed(target));
            worst = worst.max(if leads_back { Ending::Anywhere } else { ending });
        });
        worst.max(own)
    }
}
