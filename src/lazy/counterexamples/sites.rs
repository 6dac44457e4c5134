//! Where each term and variable stands in its definition.

use crate::handle::BinderId;
use crate::lazy::terms::program::{ConstructorId, Origin, Program, TagId, TermId};
use hashbrown::{HashMap, HashSet};
use index_vec::{IndexVec, index_vec};

/// The term that binds a local variable, and which of its variables that is.
#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub(super) term: TermId,
    pub(super) position: usize,
}

#[derive(Clone, Copy)]
pub(super) struct Site {
    pub(super) parent: Option<TermId>,
    /// How many terms are around it.
    pub(super) depth: u32,
    /// The top-level definition that it is in.
    pub(super) definition: BinderId,
    /// The variable whose right-hand side it is.
    pub(super) name: Option<BinderId>,
    /// The nearest line that is known at or around it, or 0.
    pub(super) line: u32,
}

pub(crate) struct Sites<'p> {
    pub(crate) program: &'p Program,
    pub(super) terms: IndexVec<TermId, Site>,
    pub(super) bindings: IndexVec<BinderId, Option<Binding>>,
    /// The term that each argument's binder stands for.
    pub(super) arguments: HashMap<BinderId, TermId>,
    /// The strict fields of each tag. A pattern's own constructor need not say which those are.
    strict_fields: HashSet<(TagId, usize)>,
    truths: [Option<ConstructorId>; 2],
}

impl<'p> Sites<'p> {
    /// Whether `if` is certain to take a constructor for true, or for false.
    pub(super) fn truth(&self, built: ConstructorId) -> Option<bool> {
        let is_built = |it: &Option<_>| it.is_some_and(|it| self.program.matches(it, built) == Some(true));
        self.truths.iter().position(is_built).map(|position| position == 1)
    }

    pub(crate) fn of(program: &'p Program) -> Self {
        let nowhere = Site { parent: None, depth: 0, definition: BinderId::new(0), name: None, line: 0 };
        let mut terms = index_vec![nowhere; program.nodes.len()];
        let mut bindings = index_vec![None; program.variables.len()];
        for (binder, variable) in program.variables.iter_enumerated() {
            if let Some(rhs) = variable.rhs {
                // An import has the line where it is first used.
                let line = if variable.origin == Origin::Bound { variable.line } else { 0 };
                terms[rhs] = Site { definition: binder, name: Some(binder), line, ..nowhere };
            }
        }
        program.lines.iter().for_each(|&(term, line)| terms[term].line = line);
        let mut arguments = HashMap::new();
        for &term in &program.preorder {
            if let Some(binder) = program.argument(term) {
                arguments.insert(binder, term);
                terms[term].line = terms[term].line.max(program.variables[binder].line);
            }
            let (parts, around) = (program.parts(term), terms[term]);
            for (position, &binder) in parts.bound.iter().enumerate() {
                bindings[binder] = Some(Binding { term, position });
            }
            for &child in parts.children {
                let own = program.parts(child).bound.first().map(|&binder| program.variables[binder].line);
                let lines = [terms[child].line, own.unwrap_or(0), around.line];
                let line = lines.into_iter().find(|&line| line > 0).unwrap_or(0);
                terms[child] = Site {
                    parent: Some(term),
                    depth: around.depth + 1,
                    line,
                    name: terms[child].name,
                    ..around
                };
            }
        }
        let mut strict_fields = HashSet::new();
        for (id, constructor) in program.constructors.iter_enumerated() {
            strict_fields.extend(constructor.strict.iter().map(|&field| (program.tag(id), field)));
        }
        Sites { program, terms, bindings, arguments, strict_fields, truths: program.named_truths() }
    }

    pub(crate) fn is_strict_field(&self, constructor: ConstructorId, field: usize) -> bool {
        self.strict_fields.contains(&(self.program.tag(constructor), field))
    }

    /// The terms from the top-level definition down to this one.
    pub(super) fn path(&self, term: TermId) -> Vec<TermId> {
        let mut path: Vec<_> = std::iter::successors(Some(term), |&term| self.terms[term].parent).collect();
        path.reverse();
        path
    }
}
