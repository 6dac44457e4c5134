//! Which strict `let`s and arguments are tail calls in disguise.
//!
//! ```text
//! count n xs = case xs of Nil -> n; Cons y ys -> let m = n + 1 in seq m (count m ys)
//! ```
//!
//! `seq` needs its second argument, but ends by *jumping* to it: no frame waits for the result, so this loop
//! takes no stack. Evaluated before the call, the argument would take a frame for each turn.
//!
//! So a *site*, which is a `let`'s right-hand side or an argument, is a tail call if both of these hold.
//! Whatever is unknown may do both.
//!
//! 1. It may be entered by a jump. [`Position`] says how that is found.
//! 2. Its code may end by jumping back to the `let` or the call that it belongs to. [`Ending`] says how.

use super::calls::{Calls, Destination, Saturation, Source, Target};
use super::evaluated::Evaluated;
use super::propagator::{Fixpoint, Place, Propagator};
use crate::handle::BinderId;
use crate::lazy::terms::program::{Node, Origin, Program, TermId};
use crate::lazy::terms::sites::Site;
use crate::lazy::terms::view::View;
use crate::system::{GroupId, Lists, components};
use hashbrown::HashSet;
use index_vec::{IndexVec, index_vec};

/// The worst that may happen to a term's or a variable's value. A variable that has been evaluated is no
/// thunk any more, so a use of it counts for nothing: `larger a b = if a < b then b else a` jumps to neither.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Position {
    /// A frame waits for it.
    #[default]
    Awaited,
    /// It is the function of a call that may be reached by a jump.
    Applied,
    /// It may be the result of the function that it is in.
    Result,
    /// It is in a closure or a constructor, or goes to an unknown function, so it may be any result.
    Anywhere,
}

/// The worst place that a term may jump to.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    #[default]
    Known,
    /// A parameter of the function around it, for which some caller may pass unknown code. This is nothing to
    /// the other callers, each of which goes by its own arguments.
    Parameter,
    Unknown,
}

/// How a term comes to jump to another.
#[derive(Clone, Copy)]
enum Jump {
    Within,
    /// To the body of the function that it calls.
    Call,
    /// From a parameter to an argument that is passed for it.
    ToArgument,
    /// From a variable that a closure has captured to the code of that variable.
    OutOfClosure,
}

pub(crate) struct Tails<'a> {
    program: &'a Program,
    calls: &'a Calls,
    evaluated: &'a Evaluated,
    positions: Fixpoint<Position>,
}

impl<'a> Tails<'a> {
    pub(crate) fn of(program: &'a Program, calls: &'a Calls, evaluated: &'a Evaluated) -> Self {
        let mut positions = Propagator::new(program);
        program.definitions.iter().for_each(|definition| positions.raise(definition.term, Position::Result));
        for &term in &program.preorder {
            match program.view(term) {
                View::Lambda { body, .. } => positions.raise(body, Position::Result),
                View::Apply { arguments: passed, .. } | View::Opaque { fields: passed } => {
                    let unknown = passed.iter().filter(|&&it| calls.destinations[it] == Destination::Unknown);
                    unknown.for_each(|&it| positions.raise(it, Position::Anywhere));
                }
                _ => {}
            }
        }
        let pass = |positions: &mut Propagator<Position>, Source { argument, call }| {
            let Destination::Parameter(param, saturation) = calls.destinations[argument] else { return };
            match (positions.variables[param], saturation) {
                (Position::Awaited | Position::Applied, _) | (Position::Result, Saturation::Over) => {}
                (Position::Result, Saturation::Exact) => positions.raise(argument, positions.terms[call]),
                _ => positions.raise(argument, Position::Anywhere),
            }
        };
        let positions = positions.run(|positions, place| match place {
            Place::Term(term) => match (program.view(term), positions.terms[term]) {
                (View::Var(_), Position::Applied) => {}
                (View::Var(binder), _) if evaluated.is_evaluated(binder, term) => {}
                (View::Var(binder), _) if program.variables[binder].is_top_level => {}
                (View::Var(binder), _) if evaluated.is_captured(binder, term) => {
                    positions.raise(binder, Position::Anywhere);
                }
                (View::Var(binder), position) => positions.raise(binder, position),
                (View::Apply { function, arguments }, _) => {
                    positions.raise(function, Position::Applied);
                    arguments.iter().for_each(|&argument| pass(positions, Source { argument, call: term }));
                }
                (view, position) => positions.raise_results(view, position),
            },
            Place::Variable(binder) => {
                if let Some(rhs) = program.variables[binder].rhs {
                    positions.raise(rhs, positions.variables[binder]);
                }
                calls.sources.get(binder).iter().for_each(|&source| pass(positions, source));
            }
        });
        Tails { program, calls, evaluated, positions }
    }

    /// Whether a variable may be entered by a jump.
    pub(crate) fn is_jumped_to(&self, variable: BinderId) -> bool {
        self.positions.variables[variable] >= Position::Result
    }

    /// The binders of the strict sites that are tail calls. `is_private` says of a top-level function that all
    /// its callers are in the program.
    pub(crate) fn calls(
        &self,
        is_strict: impl Fn(BinderId) -> bool,
        is_private: impl Fn(BinderId) -> bool,
    ) -> HashSet<BinderId> {
        let sites = self.entered_by_jumps(is_strict);
        if sites.is_empty() {
            return HashSet::new();
        }
        let (count, is_seen) = (self.program.nodes.len(), self.seen_parameters(is_private));
        let (mut endings, mut forwards, mut backwards) =
            (Propagator::new(self.program), Vec::new(), Vec::new());
        let mut is_visited = index_vec![false; count];
        let mut waiting: Vec<TermId> = sites.iter().map(|site| site.term).collect();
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
                match (jump, endings.terms[target]) {
                    (Jump::Call, Ending::Parameter) => {}
                    (Jump::Call | Jump::Within, ending) => endings.raise(term, ending),
                    (Jump::ToArgument, _) => endings.raise(term, Ending::Parameter),
                    (Jump::OutOfClosure, _) => endings.raise(term, Ending::Unknown),
                }
            }
        });

        let mut cycle_of = index_vec![None; count];
        let cycles: Lists<GroupId, TermId> = components(&Lists::from_pairs(count, &forwards));
        for (number, cycle) in cycles.iter().enumerate().filter(|(_, cycle)| cycle.len() > 1) {
            cycle.iter().for_each(|&term| cycle_of[term] = Some(number as u32));
        }
        // An accumulator may jump to the accumulator before it, which is a cycle that its parent is not on.
        // A parent that is applied is not jumped to itself, so there any cycle counts.
        let leads_back = |&Site { term, parent, .. }: &Site| {
            let is_applied = self.positions.terms[parent] == Position::Applied;
            endings.terms[term] > Ending::Known
                || (cycle_of[term].is_some() && (is_applied || cycle_of[term] == cycle_of[parent]))
        };
        sites.into_iter().filter(leads_back).filter_map(|site| site.binder).collect()
    }

    /// The strict sites that may be entered by a jump.
    fn entered_by_jumps(&self, is_strict: impl Fn(BinderId) -> bool) -> Vec<Site> {
        let (program, positions, mut sites) = (self.program, &self.positions.terms, Vec::new());
        let mut add = |site: Site| {
            if positions[site.term] >= Position::Result && site.binder.is_some_and(&is_strict) {
                sites.push(site);
            }
        };
        // A strict site is evaluated before its parent returns. So if a frame waits for the parent, the site
        // runs above that frame anyway.
        for &parent in program.preorder.iter().filter(|&&it| positions[it] > Position::Awaited) {
            program.for_each_site(parent, &mut add);
            // The branches of Core's `if` and `seq` are arguments too.
            if let View::Alternative(branch) = program.view(parent) {
                add(Site { term: branch.body, parent, binder: program.argument(branch.body) });
            }
        }
        sites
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
            View::Apply { arguments, .. } => match calls.targets[term] {
                Target::Unknown => return Ending::Unknown,
                Target::Value => {}
                Target::Function { lambda, given } => {
                    let function = program.lambdas(lambda);
                    if function.params[..given as usize].iter().any(|&param| self.is_jumped_to(param)) {
                        return Ending::Unknown;
                    }
                    jump(function.body, Jump::Call);
                    for &argument in arguments {
                        if let Destination::Parameter(param, Saturation::Exact) = calls.destinations[argument]
                            && self.is_jumped_to(param)
                        {
                            jump(argument, Jump::Within);
                        }
                    }
                }
            },
            View::Var(binder) => {
                let (variable, is_captured) =
                    (&program.variables[binder], self.evaluated.is_captured(binder, term));
                let how = |otherwise| if is_captured { Jump::OutOfClosure } else { otherwise };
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
                    None if self.evaluated.is_parameter(binder) && !is_captured => return Ending::Parameter,
                    None => return Ending::Unknown,
                }
            }
            View::Lambda { .. } | View::Opaque { .. } | View::Constructor(_) => {}
        }
        Ending::Known
    }
}
