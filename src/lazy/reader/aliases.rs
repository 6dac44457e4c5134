//! A pattern's name need not be a constructor's own.
//!
//! ```text
//! Yes = True;
//! f x = case Yes of Yes -> 1; _ -> x
//! ```
//!
//! Taken as a tag, `Yes` would not match `True`, and `f` would be strict. So such a pattern is opaque.

use crate::lazy::terms::link::Assumed;
use crate::lazy::terms::program::{ConstructorId, Definition, Node, Origin, Program, Tag, Test};
use hashbrown::{HashMap, HashSet};

/// Settles the patterns whose names the text does not define. Returns those names, each with what it builds.
pub(super) fn settle_free_patterns(program: &mut Program, assumed: &[Assumed]) -> HashMap<Box<str>, Node> {
    let mut tests: HashMap<ConstructorId, Test> = HashMap::new();
    let mut matched = HashMap::new();
    let patterns = free_patterns(program);
    if patterns.is_empty() {
        return matched;
    }
    let providers = providers(assumed, &patterns);
    for &Pattern { id, ref name } in &patterns {
        let is_capitalised = name.starts_with(|c: char| c.is_uppercase() || c == '(');
        let test = match providers.get(&**name) {
            Some(Provider::Constructor) => Test::Tag(id),
            Some(Provider::Alias) => Test::Opaque,
            _ if !is_capitalised => Test::Opaque,
            Some(Provider::Interface) => {
                let (tag, arity) = (Tag::Imported(name.clone()), program.constructors[id].arity);
                Test::Tag(program.add_lazy_constructor(tag, arity))
            }
            None => Test::Tag(id),
        };
        tests.insert(id, test);
        matched.entry(name.clone()).or_insert(if let Test::Tag(id) = test {
            Node::Constructor(id)
        } else {
            Node::Opaque
        });
    }
    replace_tests(program, &tests);
    matched
}

/// Makes opaque each pattern whose name the text defines as something else, at the top level or by a `let`.
pub(super) fn blur_own_aliases(program: &mut Program) {
    if program.constructors.iter().all(|it| it.tag.name().is_none()) {
        return;
    }
    let mut aliases: HashSet<&str> = HashSet::new();
    for definition in &program.definitions {
        if program.variables[definition.binder].origin == Origin::Bound && is_alias(program, definition) {
            aliases.insert(program.name_of(definition.binder));
        }
    }
    for (term, node) in program.nodes.iter_enumerated() {
        if let Node::Let { .. } = node {
            aliases.extend(program.parts(term).bound.iter().map(|&binder| program.name_of(binder)));
        }
    }
    let mut tests = HashMap::new();
    for (id, constructor) in program.constructors.iter_enumerated() {
        if let Some(name) = constructor.tag.name()
            && aliases.contains(name)
        {
            tests.insert(id, Test::Opaque);
        }
    }
    drop(aliases);
    replace_tests(program, &tests);
}

struct Pattern {
    id: ConstructorId,
    name: Box<str>,
}

/// The named patterns that no definition of the text answers to, each once.
fn free_patterns(program: &Program) -> Vec<Pattern> {
    let defined: HashSet<&str> = program.definitions.iter().map(|it| program.name_of(it.binder)).collect();
    let (mut free, mut seen) = (Vec::new(), HashSet::new());
    for &node in &program.nodes {
        if let Node::Alternative(Test::Tag(id)) = node
            && seen.insert(id)
            && let Some(name) = program.constructors[id].tag.name()
            && !defined.contains(name)
        {
            free.push(Pattern { id, name: name.into() });
        }
    }
    free
}

/// What an assumed module has under a pattern's name.
enum Provider {
    Constructor,
    Alias,
    /// An equation, which does not say which of the two it stands for.
    Interface,
}

fn providers<'a>(assumed: &[Assumed<'a>], patterns: &'a [Pattern]) -> HashMap<&'a str, Provider> {
    let mut found = HashMap::new();
    for module in assumed {
        match module {
            Assumed::Equations(system) => {
                let provided = patterns.iter().filter(|pattern| system.find(&pattern.name).is_some());
                found.extend(provided.map(|pattern| (&*pattern.name, Provider::Interface)));
            }
            Assumed::Program(program) => {
                for definition in program.exported() {
                    let kind =
                        if is_alias(program, definition) { Provider::Alias } else { Provider::Constructor };
                    found.insert(program.name_of(definition.binder), kind);
                }
            }
        }
    }
    found
}

/// Whether a definition is anything but the constructor of its own name, or a numbered one.
fn is_alias(program: &Program, definition: &Definition) -> bool {
    let Node::Constructor(id) = program.nodes[definition.term] else { return true };
    program.constructors[id].tag.name().is_some_and(|name| name != program.name_of(definition.binder))
}

fn replace_tests(program: &mut Program, tests: &HashMap<ConstructorId, Test>) {
    if tests.is_empty() {
        return;
    }
    for node in &mut program.nodes {
        if let Node::Alternative(Test::Tag(id)) = node
            && let Some(&test) = tests.get(id)
        {
            *node = Node::Alternative(test);
        }
    }
}
