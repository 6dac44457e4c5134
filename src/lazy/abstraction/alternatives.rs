//! The alternatives of a `case` that a known constructor may take.

use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{ConstructorId, FamilyId, Node, TagId, TermId, Test};
use crate::lazy::terms::view::View;
use hashbrown::HashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) alternative: TermId,
    /// Whether its pattern is the constructor's own, so that its variables are the fields.
    pub(super) binds_fields: bool,
}

/// An alternative in the sorted index of a large `case`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    pattern: Option<(FamilyId, TagId)>,
    position: usize,
}

/// A `case` with thousands of alternatives may meet each of its constructors, so a large one gets an index.
#[derive(Default)]
pub(super) struct Alternatives {
    indices: HashMap<TermId, Vec<Entry>>,
    /// The alternatives that have been looked at, and not yet paid for.
    pub(super) looked_at: u64,
}

impl Alternatives {
    /// The alternatives that `built` may take, in order, up to the first that it is certain to take.
    pub(super) fn of(
        &mut self,
        outline: &Outline,
        case: TermId,
        built: ConstructorId,
    ) -> SmallVec<[Candidate; 2]> {
        let program = outline.program;
        let View::Case { alternatives: all, .. } = program.view(case) else { return SmallVec::new() };
        let near: SmallVec<[TermId; 16]> = if all.len() <= outline.caps.scanned_alternatives {
            all.into()
        } else {
            self.not_ruled_out(outline, case, all, built)
        };
        self.looked_at += near.len() as u64;
        let mut candidates = SmallVec::new();
        for alternative in near {
            let matches = outline.pattern(alternative).and_then(|pattern| program.matches(built, pattern));
            if matches != Some(false) {
                candidates.push(Candidate { alternative, binds_fields: matches == Some(true) });
            }
            if matches == Some(true) || program.nodes[alternative] == Node::Alternative(Test::Default) {
                break;
            }
        }
        candidates
    }

    /// The alternatives in order, without those for other tags of the constructor's own family.
    fn not_ruled_out(
        &mut self,
        outline: &Outline,
        case: TermId,
        all: &[TermId],
        built: ConstructorId,
    ) -> SmallVec<[TermId; 16]> {
        let program = outline.program;
        let identity = |constructor| Some((program.family(constructor), program.tag(constructor)));
        let index = self.indices.entry(case).or_insert_with(|| {
            let entry = |(position, &it)| Entry { pattern: outline.pattern(it).and_then(identity), position };
            let mut index: Vec<Entry> = all.iter().enumerate().map(entry).collect();
            index.sort_unstable();
            index
        });
        let family = |entry: &Entry| entry.pattern.map(|(family, _)| family);
        let before = index.partition_point(|it| family(it) < Some(program.family(built)));
        let after = index.partition_point(|it| family(it) <= Some(program.family(built)));
        let own = index.partition_point(|it| it.pattern < identity(built))
            ..index.partition_point(|it| it.pattern <= identity(built));
        let entries = index[..before].iter().chain(&index[own]).chain(&index[after..]);
        let mut positions: Vec<usize> = entries.map(|entry| entry.position).collect();
        positions.sort_unstable();
        positions.into_iter().map(|position| all[position]).collect()
    }
}
