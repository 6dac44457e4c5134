//! Copies the entries, and all that they call, into a system of their own.

use super::entries::{Entries, Entry, Source, Subject};
use super::labels::Labeller;
use crate::budget::Limit;
use crate::lazy::abstraction::contexts::CallingContexts;
use crate::lazy::terms::paths::declare;
use crate::system::notes::Notes;
use crate::system::{Draft, Fresh, FunctionId, Op, Slot, System};
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

struct Assembler<'a> {
    entries: &'a Entries<'a>,
    labeller: Labeller<'a>,
    /// The program's equations, most of which have no name.
    whole: &'a System,
    named: System,
    copies: IndexVec<FunctionId, Option<FunctionId>>,
    /// The equations that have been copied, in the order in which the copies get their bodies.
    waiting: Vec<FunctionId>,
    limits: Vec<(FunctionId, Limit)>,
}

/// `limits` lists the specialised equations that a limit left unwritten or less precise.
pub(super) fn assemble(
    entries: Entries,
    whole: System,
    contexts: Option<&CallingContexts>,
    limits: Vec<(FunctionId, Limit)>,
    notes: Notes,
) -> System {
    let whole = if limits.is_empty() { whole } else { whole.seal().with_limits(limits) };
    let mut assembler = Assembler {
        entries: &entries,
        labeller: Labeller { entries: &entries, whole: &whole, contexts, fresh: Fresh::default() },
        whole: &whole,
        named: System::empty(),
        copies: index_vec![None; whole.len()],
        waiting: Vec::new(),
        limits: Vec::new(),
    };
    let mut fresh = Fresh::default();
    let declared: Vec<FunctionId> =
        entries.list.iter().map(|entry| assembler.declare(entry, &mut fresh)).collect();
    let mut draft = Draft::default();
    for (entry, f) in entries.list.iter().zip(declared) {
        let mut limit = entry.limit.or(entry.deep.and_then(|deep| assembler.limit(deep)));
        let mut sources = SmallVec::<[Source; 2]>::from_iter(entry.deep);
        // A limit may have left the deep equation less precise than the one at depth 0, so both are used.
        if let Some(flat) = entry.flat
            && (entry.deep.is_none() || limit.is_some())
        {
            limit = limit.or(assembler.limit(flat));
            sources.push(flat);
        }
        assembler.define(f, &sources, limit, &mut draft);
    }
    let mut next = 0;
    while let Some(&equation) = assembler.waiting.get(next) {
        let copy = assembler.copy(equation);
        assembler.define(copy, &[Source::Equation(equation)], whole.limit(equation), &mut draft);
        next += 1;
    }
    assembler.named.notes = notes;
    assembler.named.seal().with_limits(assembler.limits)
}

impl Assembler<'_> {
    fn declare(&mut self, entry: &Entry, fresh: &mut Fresh) -> FunctionId {
        let (outline, program) = (self.entries.outline, self.entries.outline.program);
        let name = fresh.name(&entry.name, |name| self.named.find(name).is_some());
        match &entry.subject {
            &Subject::Function(function) => {
                let f = declare(&mut self.named, &name, outline, function, &self.entries.captured[function]);
                if let Some(Source::Equation(equation)) = entry.deep.or(entry.flat) {
                    self.copies[equation] = Some(f);
                }
                f
            }
            Subject::Other { binder, params } => {
                self.named.declare(&name, params, program.variables[*binder].line)
            }
        }
    }

    fn limit(&self, source: Source) -> Option<Limit> {
        self.entries.equations(source).into_iter().find_map(|equation| self.whole.limit(equation))
    }

    /// Makes `f` the meet of the sources.
    fn define(&mut self, f: FunctionId, sources: &[Source], limit: Option<Limit>, draft: &mut Draft) {
        let (whole, wrappers) = (self.whole, &self.entries.wrappers);
        let params: SmallVec<[Slot; 8]> = (0..self.named.arity(f)).map(Draft::param).collect();
        draft.start(params.len());
        let mut parts = SmallVec::<[Slot; 2]>::new();
        for &source in sources {
            let body = match source {
                // An equation that was left unwritten counts as 1.
                Source::Equation(equation) if !whole.is_written(equation) => continue,
                Source::Equation(equation) => whole.body(equation),
                Source::Wrapper(wrapper) => wrappers.body(wrapper),
            };
            parts.push(draft.splice(body, &params, |callee| self.copy(callee)));
        }
        let root = draft.gate(Op::Meet, &parts);
        draft.finish(root, &mut self.named, f);
        self.limits.extend(limit.map(|limit| (f, limit)));
    }

    fn copy(&mut self, equation: FunctionId) -> FunctionId {
        *self.copies[equation].get_or_insert_with(|| {
            self.waiting.push(equation);
            self.labeller.declare(equation, &mut self.named)
        })
    }
}
