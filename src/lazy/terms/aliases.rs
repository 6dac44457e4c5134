//! Which constructor a name denotes, in a program that is linked.
//!
//! A pattern's name is a variable like any other. It is followed through its aliases to a constructor, and
//! if it leads to anything else the pattern is opaque.
//!
//! ```text
//! Yes = True;       f x = case True of Yes -> 1; _ -> x        lazy: the first alternative is taken
//! A = Pack{2,0};    g x = case True of A -> 1; _ -> x          lazy: `True` may have that number
//! h Nil x = case Cons 1 Nil of Nil -> 1; _ -> x                lazy: this `Nil` may be anything
//! ```

use super::modules::is_capitalised;
use super::program::{Constructor, NamedPattern, Node, Origin, Program, Tag, Test};
use crate::handle::BinderId;
use crate::system::notes::{Mark, Notes};
use crate::system::{Fresh, indices};
use hashbrown::HashMap;

#[derive(Default)]
struct Denotations(HashMap<BinderId, Option<Tag>>);

impl Denotations {
    fn of(&mut self, program: &Program, mut binder: BinderId) -> Option<Tag> {
        let mut path = Vec::new();
        let tag = loop {
            if let Some(known) = self.0.get(&binder) {
                break known.clone();
            }
            // A cycle of aliases comes back to this entry, and so denotes nothing.
            self.0.insert(binder, None);
            path.push(binder);
            let variable = &program.variables[binder];
            match (&variable.origin, variable.rhs.map(|rhs| program.nodes[rhs])) {
                (_, Some(Node::Var(next))) => binder = next,
                (_, Some(Node::Constructor(id))) => break Some(program.constructors[id].tag.clone()),
                (&Origin::Assumed(f), _) => match program.assumed.notes.constructors.get(&f) {
                    Some(Mark::Named(name)) => break Some(Tag::Named(name.clone())),
                    Some(&Mark::Numbered(number)) => break Some(Tag::Numbered(number)),
                    None => break is_capitalised(program.name_of(binder)).then_some(Tag::Imported(f)),
                },
                _ => break None,
            }
        };
        self.0.extend(path.into_iter().map(|binder| (binder, tag.clone())));
        tag
    }
}

/// Gives each named pattern its test.
pub(super) fn settle_patterns(program: &mut Program) {
    let (mut denotations, mut tests) = (Denotations::default(), HashMap::new());
    let mut spellings = Spellings::default();
    for binder in program.variables.indices() {
        if is_global(program, binder) && is_capitalised(program.name_of(binder)) {
            spellings.claim(program.name_of(binder), denotations.of(program, binder));
        }
    }
    for position in 0..program.patterns.len() {
        let NamedPattern { alternative, name } = program.patterns[position];
        let arity = program.parts(alternative).bound.len();
        let test = *tests.entry((name, arity)).or_insert_with(|| {
            let Some(tag) = denotations.of(program, name) else { return Test::Opaque };
            let spelling = Some(spellings.choose(program, name, &tag)).filter(|it| tag.name() != Some(it));
            Test::Tag(program.add_constructor(Constructor { tag, spelling, arity, strict: Vec::new() }))
        });
        program.nodes[alternative] = Node::Alternative(test);
    }
}

fn is_global(program: &Program, binder: BinderId) -> bool {
    program.variables[binder].is_top_level || program.external_arity(binder).is_some()
}

/// A report calls a constructor by the name in its pattern, unless that name means something else in the program.
#[derive(Default)]
struct Spellings {
    /// What each name denotes. The program's own binders come first, and so have the first claim.
    claims: HashMap<String, Option<Tag>>,
    fresh: Fresh,
}

impl Spellings {
    fn claim(&mut self, name: &str, tag: Option<Tag>) -> bool {
        *self.claims.entry_ref(name).or_insert_with(|| tag.clone()) == tag
    }

    fn choose(&mut self, program: &Program, binder: BinderId, tag: &Tag) -> Box<str> {
        let name = program.name_of(binder);
        if is_global(program, binder) && self.claim(name, Some(tag.clone())) {
            return name.into();
        }
        let own = match tag {
            &Tag::Imported(f) => program.assumed.handle(f).name().into(),
            tag => tag.to_string(),
        };
        if self.claim(&own, Some(tag.clone())) {
            return own.into();
        }
        self.fresh.name(&own, |name| self.claims.contains_key(name)).into()
    }
}

/// The notes for a system whose first functions are the program's exported definitions, in order.
pub(crate) fn notes(program: &Program) -> Notes {
    let (mut notes, mut denotations) = (Notes::default(), Denotations::default());
    for (definition, f) in program.exported().iter().zip(indices(program.exported().len())) {
        match denotations.of(program, definition.binder) {
            Some(Tag::Named(name)) => _ = notes.constructors.insert(f, Mark::Named(name)),
            Some(Tag::Numbered(number)) => _ = notes.constructors.insert(f, Mark::Numbered(number)),
            _ => {}
        }
    }
    for definition in program.definitions.iter().filter(|it| program.variables[it.binder].is_open) {
        let name = program.name_of(definition.binder).into();
        match (&program.variables[definition.binder].origin, program.nodes[definition.term]) {
            (Origin::Prelude, Node::Lambda) => _ = notes.prelude.insert(name),
            (Origin::Prelude, _) => {}
            _ => _ = notes.undeclared.insert(name),
        }
    }
    notes.inherit(&program.assumed.notes);
    notes
}
