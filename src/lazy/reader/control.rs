//! Writes the prelude's `if c t e`, `seq x y` and `abort` as the `case` that each stands for, so that the
//! branches stay in the equation of the function that has them.

use crate::handle::BinderId;
use crate::lazy::terms::program::{Node, Program, TermId, Test};
use hashbrown::HashMap;

/// `of_prelude` has the imports that the prelude provides.
pub(super) fn expand(program: &mut Program, of_prelude: &[BinderId]) {
    let find =
        |name| of_prelude.iter().find(|&&binder| program.name_of(binder) == name).copied().map(Node::Var);
    let [conditional, seq, abort] = ["if", "seq", "abort"].map(find);
    if conditional.or(seq).or(abort).is_none() {
        return;
    }
    let mut cases: HashMap<TermId, TermId> = HashMap::new();
    for term in program.nodes.indices() {
        let is = |head: TermId, name: Option<Node>| Some(program.nodes[head]) == name;
        let case = match (program.nodes[term], program.children(term)) {
            (Node::Apply, &[head, c, t, e]) if is(head, conditional) => branch(program, c, &[t, e]),
            (Node::Apply, &[head, x, y]) if is(head, seq) => branch(program, x, &[y]),
            _ if is(term, abort) => {
                let anything = program.add_term(Node::Opaque, [], []);
                branch(program, anything, &[])
            }
            _ => continue,
        };
        if let Some(binder) = program.argument(term) {
            program.set_argument(case, binder);
        }
        cases.insert(term, case);
    }
    let replace = |term: &mut TermId| *term = cases.get(term).copied().unwrap_or(*term);
    program.definitions.iter_mut().for_each(|definition| replace(&mut definition.term));
    for term in program.nodes.indices() {
        program.children_mut(term).iter_mut().for_each(replace);
    }
}

/// A `case` that evaluates `condition` and then any one of the branches.
pub(super) fn branch(program: &mut Program, condition: TermId, branches: &[TermId]) -> TermId {
    let mut children = vec![condition];
    children
        .extend(branches.iter().map(|&body| program.add_term(Node::Alternative(Test::Branch), [], [body])));
    program.add_term(Node::Case, [], children)
}
