//! Writes the prelude's `if c t e`, `seq x y` and `abort` as the `case` that each stands for, so that the
//! branches stay in the equation of the function that has them.

use crate::handle::BinderId;
use crate::lazy::terms::program::{Node, Program, TermId, Test};
use crate::lazy::terms::view::View;
use hashbrown::HashMap;

/// `of_prelude` lists the imports that the prelude provides.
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
        let case = match program.view(term) {
            View::Apply { function, arguments: &[c, t, e] } if is(function, conditional) => {
                choice(program, c, t, e)
            }
            View::Apply { function, arguments: &[x, y] } if is(function, seq) => {
                let then = program.add_term(Node::Alternative(Test::Seq), [], [y]);
                program.add_term(Node::Case, [], [x, then])
            }
            _ if is(term, abort) => {
                let anything = program.add_term(Node::Opaque, [], []);
                program.add_term(Node::Case, [], [anything])
            }
            _ => continue,
        };
        if let Some(binder) = program.argument(term) {
            program.set_argument(case, binder);
        }
        if let Some(place) = program.place(term) {
            program.texts.set_place(case, place);
        }
        cases.insert(term, case);
    }
    let replace = |term: &mut TermId| *term = cases.get(term).copied().unwrap_or(*term);
    program.definitions.iter_mut().for_each(|definition| replace(&mut definition.term));
    for term in program.nodes.indices() {
        program.children_mut(term).iter_mut().for_each(replace);
    }
}

/// The `case` that `if` stands for.
pub(super) fn choice(program: &mut Program, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
    let then = program.add_term(Node::Alternative(Test::Truth(true)), [], [then]);
    let otherwise = program.add_term(Node::Alternative(Test::Truth(false)), [], [otherwise]);
    program.add_term(Node::Case, [], [condition, then, otherwise])
}
