//! The alternatives of a `case` that a known constructor may take.

use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{ConstructorId, FamilyId, Node, Program, TagId, TermId, Test};
use hashbrown::HashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) alternative: TermId,
    /// Whether its pattern is the constructor's own, so that its variables are the fields.
    pub(super) binds_fields: bool,
}

/// An alternative in an index, which is sorted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Entry {
    pattern: Option<(FamilyId, TagId)>,
    position: usize,
}

/// A decoder with thousands of alternatives is called with each of its constructors, so it gets an index.
#[derive(Default)]
pub(super) struct Alternatives {
    indices: HashMap<TermId, Vec<Entry>>,
    /// The alternatives that have been looked at, and not yet paid for.
    pub(super) looked_at: u64,
}

impl Alternatives {
    /// In order, up to the first that is certain to be taken.
    pub(super) fn of(
        &mut self,
        outline: &Outline,
        case: TermId,
        built: ConstructorId,
    ) -> SmallVec<[Candidate; 2]> {
        let (program, all) = (outline.program, &outline.program.children(case)[1..]);
        let near: SmallVec<[TermId; 16]> = if all.len() <= outline.caps.scanned_alternatives {
            all.into()
        } else {
            self.not_ruled_out(program, case, built).into_iter().map(|position| all[position]).collect()
        };
        self.looked_at += near.len() as u64;
        let mut candidates = SmallVec::new();
        for alternative in near {
            let matches = pattern(program, alternative).and_then(|pattern| program.matches(built, pattern));
            if matches != Some(false) {
                candidates.push(Candidate { alternative, binds_fields: matches == Some(true) });
            }
            if matches == Some(true) || program.nodes[alternative] == Node::Alternative(Test::Default) {
                break;
            }
        }
        candidates
    }

    /// The positions of all but the alternatives for other tags of the constructor's own family.
    fn not_ruled_out(&mut self, program: &Program, case: TermId, built: ConstructorId) -> Vec<usize> {
        let identity = |constructor| Some((program.family(constructor), program.tag(constructor)));
        let index = self.indices.entry(case).or_insert_with(|| {
            let entry =
                |(position, &it)| Entry { pattern: pattern(program, it).and_then(identity), position };
            let mut index: Vec<Entry> = program.children(case)[1..].iter().enumerate().map(entry).collect();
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
        positions
    }
}

/// The constructor that an alternative tests for.
pub(super) fn pattern(program: &Program, alternative: TermId) -> Option<ConstructorId> {
    match program.nodes[alternative] {
        Node::Alternative(Test::Tag(constructor)) => Some(constructor),
        _ => None,
    }
}
