//! A peer: a demand-driven worklist over a hash table of calls.
//!
//! Every call starts at 0 and is queued when first met. One that rises queues those that have read it.

use super::run::Rival;
use crate::equations::{Equations, Point};
use hashbrown::HashMap;

struct Call {
    at: Point,
    function: u32,
    value: bool,
    /// The last of those that have read it as 0, as a position in `reads`.
    last_read: Option<u32>,
}

struct Read {
    by: u32,
    previous: Option<u32>,
}

struct Worklist<'e> {
    system: &'e Equations,
    ids: HashMap<(u32, Point), u32>,
    calls: Vec<Call>,
    reads: Vec<Read>,
    queued: Vec<u32>,
    evaluations: u64,
}

pub(super) fn start(system: &Equations) -> impl Rival {
    Worklist { system, ids: HashMap::new(), calls: vec![], reads: vec![], queued: vec![], evaluations: 0 }
}

impl Worklist<'_> {
    fn id(&mut self, f: usize, at: Point) -> usize {
        let unused = self.calls.len() as u32;
        let id = *self.ids.entry((f as u32, at)).or_insert(unused);
        if id == unused {
            self.calls.push(Call { at, function: f as u32, value: false, last_read: None });
            self.queued.push(id);
        }
        id as usize
    }

    fn read(&mut self, f: usize, at: Point, by: u32) -> bool {
        let id = self.id(f, at);
        let call = &mut self.calls[id];
        if !call.value {
            let previous = call.last_read.replace(self.reads.len() as u32);
            self.reads.push(Read { by, previous });
        }
        call.value
    }

    fn visit(&mut self, id: u32) {
        let Call { at, function, value: false, .. } = self.calls[id as usize] else { return };
        self.evaluations += 1;
        if self.system.all[function as usize].eval(at, |f, at| self.read(f, at, id)) {
            let call = &mut self.calls[id as usize];
            call.value = true;
            let read = |position: Option<u32>| position.map(|position| &self.reads[position as usize]);
            let readers = std::iter::successors(read(call.last_read), |later| read(later.previous));
            let start = self.queued.len();
            self.queued.extend(readers.map(|read| read.by));
            // The latest reader is visited first.
            self.queued[start..].reverse();
        }
    }
}

impl Rival for Worklist<'_> {
    fn value(&mut self, f: usize, at: Point) -> bool {
        let goal = self.id(f, at);
        while !self.calls[goal].value {
            let Some(id) = self.queued.pop() else { return false };
            self.visit(id);
        }
        true
    }

    fn evaluations(&self) -> u64 {
        self.evaluations
    }
}
