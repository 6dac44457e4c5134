//! Gives imports their meaning, by copying in as much of other modules as the program reaches.

use super::program::{Definition, Node, Origin, Parts, Program, TermId, Test};
use crate::handle::BinderId;
use crate::system::{Function, Imports, System};
use hashbrown::HashMap;
use smallvec::SmallVec;

/// Another module, from which a program's imports are taken by name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Assumed<'a> {
    /// Written equations, or a module's [summary](crate::lazy::summarize). They are first-order: they
    /// see only whether each argument returns.
    Equations(&'a System),
    /// A module's own definitions, which are seen through like the importer's, but not reported.
    Program(&'a Program),
}

impl<'a> Assumed<'a> {
    /// The names that it provides.
    #[cfg(feature = "parser")]
    pub(crate) fn names(self) -> Vec<&'a str> {
        match self {
            Assumed::Equations(system) => system.functions().map(Function::name).collect(),
            Assumed::Program(program) => program.definitions().map(|binder| program.name(binder)).collect(),
        }
    }
}

/// The imports that have no meaning yet, by name.
type Wanted = HashMap<String, SmallVec<[BinderId; 1]>>;

/// Links the unknown imports with `modules`, of which later ones hide earlier ones. Copied
/// definitions get the origin `copied`.
pub(crate) fn link(program: &mut Program, modules: &[Assumed], copied: &Origin) {
    let mut wanted = Wanted::new();
    for (binder, variable) in program.variables.iter_enumerated() {
        if variable.origin == Origin::Unknown && !modules.is_empty() {
            wanted.entry_ref(program.name_of(binder)).or_default().push(binder);
        }
    }
    let mut equations = Imports::default();
    for &module in modules.iter().rev() {
        match module {
            Assumed::Equations(system) => {
                for f in provided(system, &wanted) {
                    let copy = equations.copy(f, &mut program.assumed);
                    for binder in wanted.remove(f.name()).unwrap_or_default() {
                        program.variables[binder].origin = Origin::Assumed(copy);
                    }
                }
            }
            Assumed::Program(from) => {
                let (binders, reached) = Default::default();
                Copier { from, to: program, equations: &mut equations, copied, binders, reached }
                    .copy_wanted(&mut wanted);
            }
        }
    }
    equations.finish(&mut program.assumed);
}

/// The system's own functions that are wanted, in order. It looks through whichever list is shorter,
/// so that neither many small modules nor one huge one is slow.
fn provided<'a>(system: &'a System, wanted: &Wanted) -> Vec<Function<'a>> {
    if system.len() <= wanted.capacity() {
        return system.functions().filter(|f| wanted.contains_key(f.name())).collect();
    }
    let mut found: Vec<_> = wanted.keys().filter_map(|name| system.find(name)).collect();
    found.sort_unstable();
    found.into_iter().filter(|&f| !system.is_assumed(f)).map(|f| system.handle(f)).collect()
}

struct Copier<'a, 'b> {
    from: &'a Program,
    to: &'b mut Program,
    equations: &'b mut Imports<'a>,
    copied: &'b Origin,
    /// Each binder of `from` that has a copy, with the copy.
    binders: HashMap<BinderId, BinderId>,
    /// The top-level ones among them whose definitions are still to be copied.
    reached: Vec<BinderId>,
}

impl Copier<'_, '_> {
    fn copy_wanted(&mut self, wanted: &mut Wanted) {
        for definition in self.from.exported().iter().rev() {
            let Some(imports) = wanted.remove(self.from.name_of(definition.binder)) else { continue };
            self.binders.insert(definition.binder, imports[0]);
            self.reached.push(definition.binder);
            imports.iter().for_each(|&import| self.to.variables[import].origin = self.copied.clone());
            for &again in &imports[1..] {
                let first = self.to.add_term(Node::Var(imports[0]), [], []);
                self.to.add_definition(again, first);
            }
        }
        let definitions: HashMap<BinderId, &Definition> =
            self.from.definitions.iter().map(|definition| (definition.binder, definition)).collect();
        while let Some(binder) = self.reached.pop() {
            let term = self.copy_terms(definitions[&binder]);
            self.to.add_definition(self.binders[&binder], term);
        }
    }

    fn copy_terms(&mut self, definition: &Definition) -> TermId {
        // Backwards, each term comes just after its children, and the first child is on top.
        let mut copies: Vec<TermId> = Vec::new();
        for &term in self.from.terms(definition).iter().rev() {
            let Parts { node, bound, children } = self.from.parts(term);
            let mut constructor = |id| self.to.add_constructor(Clone::clone(&self.from.constructors[id]));
            let node = match node {
                Node::Constructor(id) => Node::Constructor(constructor(id)),
                Node::Alternative(Test::Tag(id)) => Node::Alternative(Test::Tag(constructor(id))),
                Node::Var(binder) => Node::Var(self.binder(binder)),
                _ => node,
            };
            let bound: Vec<BinderId> = bound.iter().map(|&binder| self.binder(binder)).collect();
            let copy = self.to.add_term(node, bound, copies.drain(copies.len() - children.len()..).rev());
            copies.push(copy);
        }
        copies[0]
    }

    fn binder(&mut self, binder: BinderId) -> BinderId {
        if let Some(&copy) = self.binders.get(&binder) {
            return copy;
        }
        let variable = &self.from.variables[binder];
        let origin = match &variable.origin {
            Origin::Bound | Origin::Constructor if variable.is_top_level => self.copied.clone(),
            Origin::Assumed(f) => {
                Origin::Assumed(self.equations.copy(self.from.assumed.handle(*f), &mut self.to.assumed))
            }
            // What that module did not know stays unknown, whatever its name means to this one.
            Origin::Unknown => Origin::Primitive([].into()),
            other => other.clone(),
        };
        let copy = self.to.add_binder(self.from.name_of(binder), 0, origin);
        self.binders.insert(binder, copy);
        if variable.is_top_level {
            self.reached.push(binder);
        }
        copy
    }
}
