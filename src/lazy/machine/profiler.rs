//! Counts thunks, and looks for chains of them.
//!
//! A *chain* is a line of thunks that each hold the next, as a lazy accumulator leaves them. It is seen in two
//! ways. When it is forced, each of its thunks enters an older one of the same site, which gives its exact
//! length. A recursion is no chain, since the thunks that it enters are younger. A chain that is never forced
//! shows in a *census* of the heap after a collection, as long as it had become by then.

use super::code::Image;
use super::evaluate::{Frame, NO_THUNK};
use super::word::{Heap, Kind, Word};
use hashbrown::HashMap;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Counts {
    pub(super) made: u64,
    pub(super) entered: u64,
    /// The most of its thunks in a chain that was forced, and in one that a census found.
    pub(super) forced_chain: u64,
    pub(super) seen_chain: u64,
}

/// A thunk that was entered, and may still be under evaluation.
#[derive(Clone)]
struct Link {
    frame: usize,
    /// As in [`Profiler::evaluations`].
    evaluation: u64,
    made_at: u32,
    /// The length of the chain that ends with it.
    length: u64,
}

#[derive(Default)]
pub(super) struct Profiler {
    /// Per code.
    pub(super) counts: Vec<Counts>,
    pub(super) checks: u64,
    pub(super) spared_checks: u64,
    pub(super) peak_frames: usize,
    pub(super) peak_words: usize,
    /// How many thunks have been made. It wraps, and only differences are used.
    time: u32,
    /// Per code, the innermost last.
    links: Vec<Vec<Link>>,
    /// Per frame with a thunk to update, a number that no earlier frame has had.
    evaluations: Vec<u64>,
    last_evaluation: u64,
}

impl Profiler {
    pub(super) fn new(image: &Image) -> Self {
        let codes = image.codes.len();
        Profiler {
            counts: vec![Counts::default(); codes],
            links: vec![Vec::new(); codes],
            ..Profiler::default()
        }
    }

    pub(super) fn count_check(&mut self, is_spared: bool) {
        *(if is_spared { &mut self.spared_checks } else { &mut self.checks }) += 1;
    }

    /// Returns the time.
    pub(super) fn count_thunk(&mut self, code: usize) -> u32 {
        self.counts[code].made += 1;
        self.time = self.time.wrapping_add(1);
        self.time
    }

    pub(super) fn note_stack(&mut self, frames: usize) {
        self.peak_frames = self.peak_frames.max(frames);
    }

    /// A thunk in this state is about to be evaluated for the last of the frames.
    #[inline(never)]
    pub(super) fn enter(&mut self, state: Word, frames: &[Frame]) {
        let (frame, made_at) = (frames.len() - 1, state.address() as u32);
        self.evaluations.resize(frames.len(), 0);
        if frames[frame].thunk == NO_THUNK {
            self.last_evaluation += 1;
            self.evaluations[frame] = self.last_evaluation;
        }
        let (links, counts) = (&mut self.links[state.detail()], &mut self.counts[state.detail()]);
        let is_waiting = |link: &Link| {
            self.evaluations.get(link.frame) == Some(&link.evaluation) && frames[link.frame].thunk != NO_THUNK
        };
        while links.pop_if(|link| !is_waiting(link)).is_some() {}
        let length = match links.last() {
            Some(outer) if outer.made_at.wrapping_sub(made_at).cast_signed() > 0 => outer.length + 1,
            _ => 1,
        };
        links.pop_if(|link| link.frame == frame);
        links.push(Link { frame, evaluation: self.evaluations[frame], made_at, length });
        counts.entered += 1;
        counts.forced_chain = counts.forced_chain.max(length);
    }

    /// Looks at a heap that has just been collected.
    pub(super) fn take_census(&mut self, image: &Image, heap: &Heap) {
        self.peak_words = self.peak_words.max(heap.words.len());
        let mut thunks: HashMap<usize, u64> = HashMap::new();
        for address in longest_path(image, heap) {
            if heap.words[address].is(Kind::Suspended) {
                *thunks.entry(heap.words[address].detail()).or_default() += 1;
            }
        }
        for (code, count) in thunks {
            self.counts[code].seen_chain = self.counts[code].seen_chain.max(count);
        }
    }
}

/// The path from an object on that has most thunks.
#[derive(Clone, Copy, Default)]
struct Path {
    is_started: bool,
    thunks: u32,
    next: Option<u32>,
}

/// The addresses on the path through the heap that has most thunks. An edge that closes a cycle is left out.
fn longest_path(image: &Image, heap: &Heap) -> Vec<usize> {
    let size = |word| image.size(word, &heap.words);
    let mut paths = vec![Path::default(); heap.words.len()];
    // An object is on this stack twice: to be started, and beneath its parts to be finished.
    let mut waiting: Vec<(Word, bool)> = Vec::new();
    for first in (0..heap.words.len()).filter(|&address| heap.words[address].is(Kind::Suspended)) {
        waiting.push((Word::new(Kind::Thunk, 0, first), false));
        while let Some((object, are_parts_done)) = waiting.pop() {
            let parts = heap.object(object, size(object)).iter().filter(|&&part| size(part) > 0);
            if are_parts_done {
                let next = parts.map(|part| part.address()).max_by_key(|&part| paths[part].thunks);
                let next = next.filter(|&next| paths[next].thunks > 0);
                let own = u32::from(heap.words[object.address()].is(Kind::Suspended));
                let thunks = own + next.map_or(0, |next| paths[next].thunks);
                paths[object.address()] =
                    Path { is_started: true, thunks, next: next.map(|next| next as u32) };
            } else if !std::mem::replace(&mut paths[object.address()].is_started, true) {
                waiting.push((object, true));
                waiting.extend(parts.map(|&part| (part, false)));
            }
        }
    }
    let first = (0..paths.len()).max_by_key(|&address| paths[address].thunks);
    std::iter::successors(first, |&address| Some(paths[address].next? as usize)).collect()
}
