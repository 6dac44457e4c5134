//! Which constructors were declared together, by `data`.

use super::program::{ConstructorId, Program, Tag, TermId, Test};
use super::view::View;
use hashbrown::{HashMap, HashSet};
use std::sync::Arc;

/// A constructor's position in a declaration.
#[derive(Clone, Debug)]
struct Member {
    /// The names of all the constructors of the declaration.
    siblings: Arc<[Box<str>]>,
    position: usize,
}

/// By the name of a constructor. Several modules may declare one name, and the program's own comes first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declarations(HashMap<Box<str>, Vec<Member>>);

impl Declarations {
    pub(crate) fn add(&mut self, siblings: Arc<[Box<str>]>) {
        for (position, name) in siblings.iter().enumerate() {
            self.0.entry(name.clone()).or_default().push(Member { siblings: siblings.clone(), position });
        }
    }

    /// Adds what a module declares of a constructor.
    pub(super) fn copy(&mut self, module: &Declarations, tag: &Tag) {
        let Some(name) = tag.name() else { return };
        for member in module.of(name) {
            if !self.of(name).iter().any(|own| Arc::ptr_eq(&own.siblings, &member.siblings)) {
                self.add(member.siblings.clone());
            }
        }
    }

    /// Adds what the prelude declares of the constructors that no module declares.
    pub(super) fn fall_back_on(&mut self, prelude: &Declarations) {
        for (name, members) in &prelude.0 {
            self.0.entry(name.clone()).or_insert_with(|| members.clone());
        }
    }

    fn of(&self, name: &str) -> &[Member] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// A named constructor's position in its declaration, from 1.
    pub(crate) fn number(&self, name: &str) -> Option<u64> {
        if is_tuple(name) { Some(1) } else { Some(self.of(name).first()?.position as u64 + 1) }
    }
}

/// Whether a name is `()`, `(,,)` or the like.
fn is_tuple(name: &str) -> bool {
    name.strip_prefix('(').is_some_and(|rest| rest.trim_start_matches(',') == ")")
}

impl Program {
    /// Whether a `case` has an alternative for every value of its scrutinee, if the program is well typed.
    pub(crate) fn is_exhaustive(&self, case: TermId) -> bool {
        let View::Case { alternatives, .. } = self.view(case) else { return false };
        let mut tested: Vec<ConstructorId> = Vec::new();
        for &alternative in alternatives {
            match self.alternative(alternative).test {
                Test::Default | Test::Seq | Test::Truth(_) => return true,
                Test::Tag(constructor) => tested.push(constructor),
                Test::Opaque => {}
            }
        }
        let names: HashSet<&str> = tested.iter().filter_map(|&id| self.constructors[id].tag.name()).collect();
        let Some(first) = tested.first().and_then(|&id| self.constructors[id].tag.name()) else {
            return false;
        };
        // The scrutinee may be of any type that has all the names, so each such type must have no more.
        let mut is_covered = is_tuple(first);
        for Member { siblings, .. } in self.declarations.of(first) {
            if siblings.iter().filter(|&name| names.contains(&**name)).count() == names.len() {
                if siblings.len() > names.len() {
                    return false;
                }
                is_covered = true;
            }
        }
        is_covered
    }
}
