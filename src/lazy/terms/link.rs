//! Makes a program whole, by copying in as much of other [modules](super::modules) as it reaches.

use super::modules::{Meaning, Module, ModuleId, Modules, is_capitalised};
use super::program::{ConstructorId, NamedPattern, Node, Origin, Parts, Program, Tag, TermId, Test};
use super::{aliases, scope};
use crate::error::{Error, ErrorKind, Result};
use crate::handle::BinderId;
use crate::system::{Function, Imports, System, check_size, ticked};
use hashbrown::HashMap;

/// Gives the imports their meanings, checks the binders, and settles the patterns. An import that is
/// still [`Origin::Unknown`] afterwards has no meaning anywhere.
///
/// Returns the names whose meaning contradicts an interface's notes. Each such interface is set aside.
pub(crate) fn link(program: &mut Program, mut modules: Modules) -> Result<Vec<String>> {
    modules.add_program(program, is_capitalised);
    let mut linker = Linker {
        modules: &modules,
        to: program,
        copies: HashMap::new(),
        open: HashMap::new(),
        reached: Vec::new(),
        equations: Imports::default(),
        contradictions: HashMap::new(),
    };
    for binder in linker.to.variables.indices() {
        let (variable, name) = (&linker.to.variables[binder], linker.to.name_of(binder));
        let meaning = match variable.origin {
            Origin::Unknown if variable.is_open => modules.lookup(name),
            Origin::Unknown => {
                modules.definition(name, modules.all.next_idx()).or_else(|| modules.in_prelude(name))
            }
            _ => None,
        };
        if let Some(meaning) = meaning {
            linker.bind(binder, meaning);
        }
    }
    if modules.prelude().is_some() {
        // A comparison gives `False` or `True`, so those are linked even if the program never names them.
        linker.to.truths =
            ["False", "True"].map(|name| match modules.definition(name, modules.all.next_idx() + 1) {
                Some(meaning @ Meaning::Variable(..)) => Some(linker.copy(name, meaning)),
                _ => None,
            });
    }
    while let Some(Reached { module, original, copy }) = linker.reached.pop() {
        linker.copy_definition(module, original, copy)?;
        check_size(linker.to.size())?;
    }
    let Linker { equations, contradictions, .. } = linker;
    equations.finish(&mut program.assumed);
    if let Some(prelude) = modules.prelude() {
        program.declarations.fall_back_on(&prelude.declarations);
    }
    if let Some(demand) = program.assumed.demand() {
        return Err(Error::new(format!("the assumed equations hold only for calls that need {demand}")));
    }
    scope::check(program)?;
    aliases::settle_patterns(program);
    let mut names: Vec<String> = contradictions.into_values().flatten().map(str::to_owned).collect();
    names.sort_unstable();
    names.dedup();
    Ok(names)
}

struct Linker<'m, 'p> {
    modules: &'m Modules<'m>,
    to: &'p mut Program,
    copies: HashMap<Meaning<'m>, BinderId>,
    /// The binder that each open name has been given.
    open: HashMap<&'m str, BinderId>,
    reached: Vec<Reached>,
    equations: Imports<'m>,
    /// The result of [`Modules::contradiction`] for each system that is imported from.
    contradictions: HashMap<*const System, Option<&'m str>>,
}

/// A top-level binder whose definition is still to be copied.
struct Reached {
    module: ModuleId,
    original: BinderId,
    copy: BinderId,
}

impl<'m> Linker<'m, '_> {
    /// Gives a meaning to an unknown binder of the program.
    fn bind(&mut self, binder: BinderId, meaning: Meaning<'m>) {
        let first = *self.copies.entry(meaning).or_insert(binder);
        self.to.variables[binder].origin = match meaning {
            Meaning::Equation(f) => self.equation(f).unwrap_or(Origin::Unknown),
            _ if first != binder => self.define(binder, Node::Var(first)),
            Meaning::Undeclared { name, arity } => {
                let constructor = self.to.add_lazy_constructor(Tag::Named(name.into()), arity);
                let hidden = self.define(binder, Node::Constructor(constructor));
                // The constructor is exported if importers would otherwise take its name for the prelude's
                // function. A line number shows that the name is from the program's own text.
                let is_exported =
                    self.modules.in_prelude(name).is_some() && self.to.variables[binder].line > 0;
                if is_exported { Origin::Constructor } else { hidden }
            }
            Meaning::Variable(module, original) => {
                let variable = &self.modules.program(module).variables[original];
                self.to.variables[binder].operator = variable.operator;
                if variable.is_top_level {
                    self.reached.push(Reached { module, original, copy: binder });
                }
                match &variable.origin {
                    _ if matches!(self.modules.all[module], Module::Prelude(_)) && variable.is_top_level => {
                        Origin::Prelude
                    }
                    Origin::Bound | Origin::Constructor if variable.is_top_level => Origin::Hidden,
                    &Origin::Assumed(f) => self
                        .equation(self.modules.program(module).assumed.handle(f))
                        .unwrap_or(Origin::Unknown),
                    other => other.clone(),
                }
            }
        };
    }

    fn define(&mut self, binder: BinderId, node: Node) -> Origin {
        let term = self.to.add_term(node, [], []);
        self.to.add_definition(binder, term);
        Origin::Hidden
    }

    /// `None` if the function's interface is set aside.
    fn equation(&mut self, f: Function<'m>) -> Option<Origin> {
        let check = || self.modules.contradiction(&f.system.notes);
        match self.contradictions.entry(f.system).or_insert_with(check) {
            Some(_) => None,
            None => Some(Origin::Assumed(self.equations.copy(f, &mut self.to.assumed))),
        }
    }

    fn copy_definition(&mut self, module: ModuleId, original: BinderId, copy: BinderId) -> Result<()> {
        let from = self.modules.program(module);
        if self.modules.is_defined_twice(from.name_of(original), module, original) {
            let message = format!("{} is defined twice at the top level", ticked(from.name_of(original)));
            return Err(Error::of_kind(ErrorKind::NameTaken, message).about(from.handle(original)));
        }
        let (mut preorder, mut waiting) = (Vec::new(), Vec::from_iter(from.variables[original].rhs));
        while let Some(term) = waiting.pop() {
            preorder.push(term);
            waiting.extend(from.children(term).iter().rev());
        }
        // Backwards, each term comes just after its children, and the first child is on top.
        let mut terms: Vec<TermId> = Vec::new();
        let text = module.raw() + u32::from(self.modules.prelude().is_none());
        for original in preorder.into_iter().rev() {
            let Parts { node, bound, children } = from.parts(original);
            let name = from.pattern_name(original).map(|name| self.variable(module, name));
            let mut constructor = |id| self.constructor(module, id);
            let node = match node {
                _ if name.is_some() => Node::Alternative(Test::Opaque),
                Node::Constructor(id) => Node::Constructor(constructor(id)),
                Node::Alternative(Test::Tag(id)) => Node::Alternative(Test::Tag(constructor(id))),
                Node::Var(binder) => Node::Var(self.variable(module, binder)),
                _ => node,
            };
            let bound: Vec<BinderId> = bound.iter().map(|&binder| self.variable(module, binder)).collect();
            let term = self.to.add_term(node, bound, terms.drain(terms.len() - children.len()..).rev());
            self.to.patterns.extend(name.map(|name| NamedPattern { alternative: term, name }));
            self.to.literals.extend(from.literal(original).map(|literal| (term, literal)));
            self.to.texts.copy_place(from, original, text, term);
            terms.push(term);
        }
        self.to.add_definition(copy, terms[0]);
        Ok(())
    }

    fn constructor(&mut self, module: ModuleId, id: ConstructorId) -> ConstructorId {
        let from = self.modules.program(module);
        if !matches!(self.modules.all[module], Module::Prelude(_)) {
            self.to.declarations.copy(&from.declarations, &from.constructors[id].tag);
        }
        self.to.add_constructor(from.constructors[id].clone())
    }

    /// The program's binder for a variable of a module.
    fn variable(&mut self, module: ModuleId, binder: BinderId) -> BinderId {
        let (from, own) = (self.modules.program(module), Meaning::Variable(module, binder));
        let (variable, name) = (&from.variables[binder], from.name_of(binder));
        if variable.is_open {
            return self.open_name(name, own);
        }
        let meaning = match self.modules.all[module] {
            Module::Unlinked(_) if variable.origin == Origin::Unknown => self.modules.meaning(name, module),
            _ => None,
        };
        self.copy(name, meaning.unwrap_or(own))
    }

    fn open_name(&mut self, name: &'m str, own: Meaning<'m>) -> BinderId {
        if let Some(&binder) = self.open.get(name) {
            return binder;
        }
        let binder = match self.modules.open_meaning(name, own) {
            Some(meaning) => self.copy(name, meaning),
            None => self.to.add_binder(name, 0, Origin::Unknown),
        };
        if self.modules.definition(name, self.modules.all.next_idx() + 1).is_none() {
            self.to.variables[binder].is_open = true;
        }
        self.open.insert(name, binder);
        binder
    }

    fn copy(&mut self, name: &str, meaning: Meaning<'m>) -> BinderId {
        match (meaning, self.copies.get(&meaning)) {
            (Meaning::Variable(module, binder), _) if module == self.modules.all.next_idx() => binder,
            (_, Some(&copy)) => copy,
            (_, None) => {
                let copy = self.to.add_binder(name, 0, Origin::Unknown);
                self.bind(copy, meaning);
                copy
            }
        }
    }
}
