//! What a run reports: why it failed, and its profile.

use super::code::{Instruction, Label, Site};
use super::evaluate::{APPLY, Machine};
use super::profiler::{Counts, Profiler};
use super::word::Word;
use crate::error::{Diagnostic, Error};
use crate::handle::{Binder, BinderId};
use crate::lazy::terms::literals::Operator;
use crate::lazy::terms::program::{Origin, Program, TermId};
use crate::lazy::terms::texts::OWN_TEXT;
use crate::system::ticked;
use index_vec::{IndexVec, index_vec};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A shorter chain of thunks is no leak.
const SHORTEST_LEAK: u64 = 100;

/// How a [`run`](super::run) went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Run<'p> {
    /// The instructions that the machine carried out. A later release may count them otherwise.
    pub steps: u64,
    /// Why not all of the value was written.
    pub failure: Option<Failure<'p>>,
    /// If [`RunOptions::profile`](super::RunOptions::profile) asked for it. It covers a run that failed too.
    pub profile: Option<Profile<'p>>,
}

/// Why a [`Run`] ended early.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Failure<'p> {
    /// It has a [limit](Error::limit) if the budget ran out, and a [diagnostic](Error::diagnostics) if there
    /// is a location.
    pub error: Error,
    /// The term that was being evaluated.
    pub location: Option<Location<'p>>,
}

/// Where a term of Core text was written.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Location<'p> {
    /// The position of its module among those that were assumed, from 0, or `None` for the program's own text.
    pub module: Option<usize>,
    /// All the text of that module.
    pub source: &'p str,
    /// The term's own text.
    pub text: &'p str,
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
}

/// Where the thunks of a [`Run`] went.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Profile<'p> {
    /// The most evaluations that waited at once.
    pub peak_stack: usize,
    /// The most bytes that were live at a collection.
    pub peak_heap: usize,
    /// How often a local variable was tested for being a thunk.
    pub checks: u64,
    /// How often a plan spared that test.
    pub spared_checks: u64,
    /// Every place that made a thunk, and first those that made most.
    pub sites: Vec<ThunkSite<'p>>,
}

/// An argument, a field or a right-hand side, and the thunks that were made of it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ThunkSite<'p> {
    /// In the program's own text, the line and the column are those of a [`Site`](crate::lazy::Site) of its
    /// plan. A site in the prelude has no location.
    pub location: Option<Location<'p>>,
    /// The top-level definition that it is in.
    pub definition: Binder,
    /// How many thunks it made.
    pub made: u64,
    /// How many of those were evaluated.
    pub entered: u64,
    /// The most of them that were seen in one chain, where each holds the next.
    pub chain: u64,
    /// Whether that chain was forced. If not, it may have grown a little more after it was last seen.
    pub is_chain_forced: bool,
}

impl<'p> Profile<'p> {
    /// The site with the longest chain, if that has at least 100 thunks.
    pub fn leak(&self) -> Option<&ThunkSite<'p>> {
        self.sites.iter().filter(|site| site.chain >= SHORTEST_LEAK).min_by_key(|site| Reverse(site.chain))
    }
}

/// Places the terms of a program.
pub(super) struct Locator<'p> {
    program: &'p Program,
    /// Per term, its top-level definition, and the nearest term at or around it that has a place.
    surroundings: IndexVec<TermId, Option<(BinderId, TermId)>>,
}

impl<'p> Locator<'p> {
    pub(super) fn new(program: &'p Program) -> Self {
        let mut surroundings = index_vec![None; program.nodes.len()];
        for definition in &program.definitions {
            surroundings[definition.term] = Some((definition.binder, definition.term));
            for &term in program.terms(definition) {
                for &child in program.children(term) {
                    let own = program.place(child).map(|_| (definition.binder, child));
                    surroundings[child] = own.or(surroundings[term]);
                }
            }
        }
        Locator { program, surroundings }
    }

    fn location(&self, term: TermId) -> Option<Location<'p>> {
        let (program, (_, term)) = (self.program, self.surroundings[term]?);
        let place = program.place(term)?;
        Some(Location {
            module: (place.text != OWN_TEXT).then(|| place.text as usize - 1),
            source: &program.texts.all[&place.text],
            text: program.text(term)?,
            line: place.line as usize,
            column: place.column as usize,
        })
    }

    /// A failure in the prelude is placed at the nearest call or use of a value that led there.
    pub(super) fn failure(&self, machine: &Machine, mut error: Error) -> Failure<'p> {
        let (program, image) = (self.program, machine.image);
        let term_at = |label: Label| image.notes[label].term;
        if let Some((definition, _)) = term_at(machine.stopped_at).and_then(|term| self.surroundings[term])
            && program.variables[definition].origin == Origin::Prelude
            && error.limit().is_none()
        {
            let name = ticked(program.name_of(definition));
            error = Error::new(match image.instructions[machine.stopped_at] {
                // The prelude divides only in the alternatives for constructors that it does not know.
                Instruction::Operate { operator: Operator::Divide, .. } => {
                    format!("{name} was given a value that it cannot take apart")
                }
                _ => format!("in {name}, {error}"),
            });
        }
        let callers = machine.frames.iter().rev().flat_map(|frame| [frame.call, frame.resume]);
        let labels =
            [machine.stopped_at].into_iter().chain(callers.filter(|&it| it < APPLY).map(|it| it as Label));
        let term = labels.filter_map(term_at).find(|&term| self.location(term).is_some());
        let location = term.and_then(|term| self.location(term));
        if let Some(place) = term.and_then(|term| program.place(self.surroundings[term]?.1)) {
            let (span, message) = (place.start as usize..place.end as usize, error.to_string());
            let (line, column) = (place.line as usize, place.column as usize);
            error = error.at(Diagnostic { message, help: None, span, line, column });
        }
        Failure { error, location }
    }

    pub(super) fn profile(&self, machine: &Machine, profiler: &Profiler) -> Profile<'p> {
        // A site has a code in each version of its definition.
        let mut totals: BTreeMap<Site, Counts> = BTreeMap::new();
        for (code, counts) in machine.image.codes.iter().zip(&profiler.counts) {
            if let Some(site) = code.site.filter(|_| counts.made > 0) {
                let total = totals.entry(site).or_default();
                total.made += counts.made;
                total.entered += counts.entered;
                total.forced_chain = total.forced_chain.max(counts.forced_chain);
                total.seen_chain = total.seen_chain.max(counts.seen_chain);
            }
        }
        let mut sites: Vec<_> =
            totals.into_iter().filter_map(|(site, counts)| self.site(site, counts)).collect();
        sites.sort_by_key(|site| {
            (Reverse(site.made), site.location.map(|it| (it.module, it.line, it.column)))
        });
        Profile {
            peak_stack: profiler.peak_frames,
            peak_heap: profiler.peak_words * size_of::<Word>(),
            checks: profiler.checks,
            spared_checks: profiler.spared_checks,
            sites,
        }
    }

    fn site(&self, site: Site, counts: Counts) -> Option<ThunkSite<'p>> {
        let (program, mut location) = (self.program, self.location(site.term));
        let binder = site.binder.map(|binder| program.handle(binder));
        if let (Some(location @ Location { module: None, .. }), Some(binder)) = (&mut location, binder)
            && let (Some(line), Some(column)) = (program.line(binder), program.column(binder))
        {
            (location.line, location.column) = (line, column);
        }
        Some(ThunkSite {
            location,
            definition: program.handle(self.surroundings[site.term]?.0),
            made: counts.made,
            entered: counts.entered,
            chain: counts.forced_chain.max(counts.seen_chain),
            is_chain_forced: counts.forced_chain >= counts.seen_chain,
        })
    }
}
