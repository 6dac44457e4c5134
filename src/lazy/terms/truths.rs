//! Which constructors `if`, `&` and `|` are certain to take for false and for true.

use super::program::{ConstructorId, Node, Program, Tag};

impl Program {
    /// The constructors `False` and `True`, if the program has them. Only named constructors count, since
    /// dialects disagree on the number of `True`. Neither counts if the program gives either name another meaning.
    pub(crate) fn named_truths(&self) -> [Option<ConstructorId>; 2] {
        let is_called = |id: ConstructorId, name: &str| {
            let constructor = &self.constructors[id];
            constructor.arity == 0 && matches!(&constructor.tag, Tag::Named(tag) if **tag == *name)
        };
        for &own in self.truths.iter().flatten() {
            let rhs = self.variables[own].rhs.map(|rhs| self.nodes[rhs]);
            if !matches!(rhs, Some(Node::Constructor(id)) if is_called(id, self.name_of(own))) {
                return [None; 2];
            }
        }
        ["False", "True"].map(|name| self.constructors.indices().find(|&id| is_called(id, name)))
    }
}
