//! The modules of a whole program, and what a name means among them.
//!
//! A name means the module's own definition, or else the last one in an earlier module. Failing those, a
//! lower-case name is the prelude's or is unknown. A capitalised name is *open*: it means what it would
//! mean if the files were joined:
//!
//! ```text
//! pick v x = case v of Yes -> 1; _ -> x      then, in a later module:   Yes = True
//! box x = I x                                then:   unbox v = case v of I n -> n
//! ```

use super::program::{Node, Origin, Program, Tag, TermId};
use crate::handle::BinderId;
use crate::system::notes::{Mark, Notes};
use crate::system::{Function, FunctionId, System};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type};
use std::borrow::Cow;

/// The names of a larger system are looked up in it one by one, so that importing little of it costs little.
const MAX_INDEXED: usize = 256;

define_index_type! {
    pub(crate) struct ModuleId = u32;
}

/// Another module, from which a program's imports are taken by name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Assumed<'a> {
    /// Equations, or a module's [interface](crate::lazy::summarize). They are first-order: they see only
    /// whether each argument returns.
    Equations(&'a System),
    /// A module's own definitions, which are seen through like the importer's, but not reported.
    Program(&'a Program),
}

#[derive(Debug)]
#[cfg_attr(not(feature = "parser"), expect(dead_code))]
pub(crate) enum Module<'a> {
    Equations(&'a System),
    /// A program that holds a copy of every definition that it reaches.
    Linked(&'a Program),
    /// A program whose imports are still to be looked up.
    Unlinked(Box<Program>),
    /// Core's prelude. If there is one, it is the first module.
    Prelude(&'a Program),
}

#[cfg(feature = "parser")]
impl Module<'_> {
    /// The names that the module provides.
    pub(crate) fn names(&self) -> Vec<&str> {
        let program: &Program = match self {
            Module::Equations(system) => return system.functions().map(Function::name).collect(),
            Module::Linked(program) | Module::Prelude(program) => program,
            Module::Unlinked(program) => program,
        };
        program.definitions().map(|binder| program.name(binder)).collect()
    }
}

impl<'a> From<Assumed<'a>> for Module<'a> {
    fn from(assumed: Assumed<'a>) -> Self {
        match assumed {
            Assumed::Equations(system) => Module::Equations(system),
            Assumed::Program(program) => Module::Linked(program),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Meaning<'a> {
    /// A variable of a module. The id after the last module stands for the program that is being linked.
    Variable(ModuleId, BinderId),
    Equation(Function<'a>),
    /// A constructor that is matched, but that nothing defines.
    Undeclared {
        name: &'a str,
        arity: usize,
    },
}

#[derive(Clone, Copy, Debug)]
struct Export<'a> {
    module: ModuleId,
    meaning: Meaning<'a>,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    /// The name is defined as the constructor of that same name.
    Declared,
    Function,
    Other,
}

#[derive(Debug, Default)]
pub(crate) struct Modules<'a> {
    pub(crate) all: IndexVec<ModuleId, Module<'a>>,
    /// The definitions of each name, in the order of the modules, without those of the prelude and `large` systems.
    exports: HashMap<Cow<'a, str>, Vec<Export<'a>>>,
    large: Vec<(ModuleId, &'a System)>,
    /// The capitalised names that some module matches or declares, each with its greatest arity.
    constructors: HashMap<String, usize>,
}

/// Whether a name may be that of a constructor that is not declared. Tuples have names like `(,,)`.
pub(crate) fn is_capitalised(name: &str) -> bool {
    name.starts_with(|c: char| c.is_uppercase() || c == '(')
}

impl<'a> Modules<'a> {
    pub(crate) fn add(&mut self, module: Module<'a>) {
        match module {
            Module::Equations(system) => self.add_equations(system),
            Module::Linked(program) => self.add_program(program, |_| true),
            Module::Unlinked(ref program) => self.add_program(program, |_| true),
            Module::Prelude(program) => self.add_constructors(program),
        }
        self.all.push(module);
    }

    fn add_equations(&mut self, system: &'a System) {
        let module = self.all.next_idx();
        system.notes.undeclared.iter().for_each(|name| self.add_constructor(name, 0));
        if system.len() > MAX_INDEXED {
            return self.large.push((module, system));
        }
        for f in system.functions() {
            self.exports.entry(f.name().into()).or_default().push(equation(module, system, f.index));
        }
    }

    /// Records the definitions whose names are `wanted` as exports of the next module.
    pub(super) fn add_program(&mut self, program: &Program, wanted: fn(&str) -> bool) {
        let module = self.all.next_idx();
        self.add_constructors(program);
        for definition in &program.definitions {
            let (name, variable) =
                (program.name_of(definition.binder), &program.variables[definition.binder]);
            if matches!(variable.origin, Origin::Bound | Origin::Constructor)
                && !variable.is_open
                && wanted(name)
            {
                let meaning = Meaning::Variable(module, definition.binder);
                let export = Export { module, meaning, kind: kind(program, name, definition.term) };
                self.exports.entry(name.to_owned().into()).or_default().push(export);
            }
        }
    }

    pub(crate) fn add_constructors(&mut self, program: &Program) {
        for constructor in &program.constructors {
            if let Tag::Named(name) = &constructor.tag {
                self.add_constructor(name, constructor.arity);
            }
        }
        for pattern in &program.patterns {
            let variable = &program.variables[pattern.name];
            if variable.is_top_level || variable.origin != Origin::Bound {
                let fields = program.parts(pattern.alternative).bound.len();
                self.add_constructor(program.name_of(pattern.name), fields);
            }
        }
    }

    fn add_constructor(&mut self, name: &str, arity: usize) {
        if is_capitalised(name) {
            let most = self.constructors.entry_ref(name).or_default();
            *most = arity.max(*most);
        }
    }

    pub(crate) fn program(&self, module: ModuleId) -> &Program {
        match &self.all[module] {
            Module::Linked(program) | Module::Prelude(program) => program,
            Module::Unlinked(program) => program,
            Module::Equations(_) => unreachable!("a system has no variables"),
        }
    }

    /// The last definition of a name in the modules before `importer`. `_` is never defined.
    pub(crate) fn definition(&self, name: &str, importer: ModuleId) -> Option<Meaning<'a>> {
        let indexed = self.indexed(name, importer).last().copied();
        let large = self.large_exports(name).rfind(|it| it.module < importer);
        let last = indexed.into_iter().chain(large).max_by_key(|it| it.module)?;
        (name != "_").then_some(last.meaning)
    }

    /// Whether `binder` is the later of two definitions of a name in one module.
    pub(super) fn is_defined_twice(&self, name: &str, module: ModuleId, binder: BinderId) -> bool {
        matches!(self.indexed(name, module + 1), [.., first, last]
            if first.module == module && last.meaning == Meaning::Variable(module, binder))
    }

    /// What a name means to `importer`, given only the modules before it.
    pub(super) fn meaning(&self, name: &str, importer: ModuleId) -> Option<Meaning<'_>> {
        self.definition(name, importer).or_else(|| self.undefined(name, self.in_prelude(name)))
    }

    /// What a name means to the next module.
    pub(crate) fn lookup(&self, name: &str) -> Option<Meaning<'_>> {
        self.meaning(name, self.all.next_idx())
    }

    /// What an open name means in the whole program. The module that uses the name took it for `so_far`.
    pub(super) fn open_meaning<'m>(&'m self, name: &str, so_far: Meaning<'m>) -> Option<Meaning<'m>> {
        let so_far = self.in_prelude(name).or(Some(so_far));
        match &self.all_exports(name)[..] {
            // An importer may define a function `K`, but the modules that it imports keep their own `K`.
            _ if !self.may_be_constructor(name) => so_far,
            [only] => Some(only.meaning),
            all if self.constructors.contains_key(name) && all.iter().all(|it| it.kind == Kind::Declared) => {
                self.undefined(name, so_far)
            }
            _ => None,
        }
    }

    /// A name to which the whole program gives another meaning than an interface's notes assume.
    pub(super) fn contradiction<'n>(&self, notes: &'n Notes) -> Option<&'n str> {
        let is_redefined = |name: &str| self.all_exports(name).iter().any(|it| it.kind != Kind::Declared);
        let undeclared = notes.undeclared.iter().find(|name| is_redefined(name));
        Some(undeclared.or_else(|| notes.prelude.iter().find(|name| self.may_be_constructor(name)))?)
    }

    pub(super) fn prelude(&self) -> Option<&'a Program> {
        if let Some(Module::Prelude(prelude)) = self.all.first() { Some(prelude) } else { None }
    }

    pub(crate) fn in_prelude(&self, name: &str) -> Option<Meaning<'a>> {
        let prelude = self.prelude()?;
        let definition = prelude.exported().iter().find(|it| prelude.name_of(it.binder) == name)?;
        Some(Meaning::Variable(ModuleId::new(0), definition.binder))
    }

    /// Whether a meaning is a constructor itself, and not another name for one.
    pub(crate) fn is_constructor(&self, meaning: Meaning) -> bool {
        let Meaning::Variable(module, binder) = meaning else {
            return matches!(meaning, Meaning::Undeclared { .. });
        };
        let program = self.program(module);
        program.variables[binder].rhs.is_some_and(|rhs| matches!(program.nodes[rhs], Node::Constructor(_)))
    }

    /// A name that no module defines is a constructor if any module matches on it.
    fn undefined<'m>(&'m self, name: &str, default: Option<Meaning<'m>>) -> Option<Meaning<'m>> {
        match self.constructors.get_key_value(name) {
            Some((name, &arity)) if !default.is_some_and(|it| self.is_constructor(it)) => {
                Some(Meaning::Undeclared { name, arity })
            }
            _ => default,
        }
    }

    fn may_be_constructor(&self, name: &str) -> bool {
        self.constructors.contains_key(name)
            || self.all_exports(name).iter().any(|it| it.kind != Kind::Function)
    }

    fn indexed(&self, name: &str, importer: ModuleId) -> &[Export<'a>] {
        let Some(exports) = self.exports.get(name) else { return &[] };
        &exports[..exports.partition_point(|it| it.module < importer)]
    }

    fn large_exports(&self, name: &str) -> impl DoubleEndedIterator<Item = Export<'a>> {
        self.large.iter().filter_map(move |&(module, system)| {
            system.find(name).filter(|&f| !system.is_assumed(f)).map(|f| equation(module, system, f))
        })
    }

    fn all_exports(&self, name: &str) -> Vec<Export<'a>> {
        self.exports.get(name).into_iter().flatten().copied().chain(self.large_exports(name)).collect()
    }
}

fn equation(module: ModuleId, system: &System, f: FunctionId) -> Export<'_> {
    let function = system.handle(f);
    let kind = match system.notes.constructors.get(&f) {
        Some(Mark::Named(tag)) if **tag == *function.name() => Kind::Declared,
        None if function.arity() > 0 => Kind::Function,
        _ => Kind::Other,
    };
    Export { module, meaning: Meaning::Equation(function), kind }
}

fn kind(program: &Program, name: &str, rhs: TermId) -> Kind {
    match program.nodes[rhs] {
        Node::Constructor(id) if matches!(&program.constructors[id].tag, Tag::Named(tag) if **tag == *name) => {
            Kind::Declared
        }
        Node::Lambda => Kind::Function,
        _ => Kind::Other,
    }
}
