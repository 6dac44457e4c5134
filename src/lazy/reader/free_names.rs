//! Gives a meaning to the names that a text uses but does not bind.
//!
//! In order: an assumed module has the name; the text matches it as a constructor; the prelude has it.

use super::aliases::{blur_own_aliases, settle_free_patterns};
use crate::handle::BinderId;
use crate::lazy::terms::link::{Assumed, link};
use crate::lazy::terms::program::{Node, Origin, Program, TermId, Test};
use hashbrown::HashMap;

/// The one name of the prelude that Core cannot define, since a `case` needs an alternative.
pub(super) const ABORT: &str = "abort";

/// What is still [`Origin::Unknown`] afterwards has no meaning anywhere.
pub(super) fn give_meanings(program: &mut Program, assumed: &[Assumed], prelude: Option<&Program>) {
    let matched = settle_free_patterns(program, assumed);
    link(program, assumed, &Origin::Hidden);
    blur_own_aliases(program);
    if let Some(prelude) = prelude {
        declare_matched(program, &matched, prelude);
        expand_control(program);
        link(program, &[Assumed::Program(prelude)], &Origin::Prelude);
    }
}

/// Defines the names that are matched as constructors. Otherwise `box x = I x` would be strict, though
/// the program goes on to say `case v of I n -> n`.
fn declare_matched(program: &mut Program, matched: &HashMap<Box<str>, Node>, prelude: &Program) {
    let define = |program: &mut Program, binder: BinderId, node: Node, origin: Origin| {
        program.variables[binder].origin = origin;
        let term = program.add_term(node, [], []);
        program.add_definition(binder, term);
    };
    let in_prelude = |name: &str| prelude.exported().iter().any(|it| prelude.name_of(it.binder) == name);
    let unknown = unknown(program);
    for &binder in &unknown {
        let name = program.name_of(binder);
        if let Some(&node @ Node::Constructor(_)) = matched.get(name)
            && !in_prelude(name)
        {
            define(program, binder, node, Origin::Hidden);
        }
    }
    // These are exported even if they are only matched, or importers would take them for the prelude's.
    for function in prelude.exported().iter().filter(|it| prelude.nodes[it.term] == Node::Lambda) {
        let name = prelude.name_of(function.binder);
        let Some(&node) = matched.get(name) else { continue };
        let used = unknown.iter().copied().find(|&binder| program.name_of(binder) == name);
        let binder = used.unwrap_or_else(|| program.add_binder(name, 0, Origin::Constructor));
        define(program, binder, node, Origin::Constructor);
    }
}

/// Writes the prelude's `if c t e`, `seq x y` and `abort` as the `case` that each stands for, so that
/// the branches stay in the equation of the function that has them.
fn expand_control(program: &mut Program) {
    let find = |name| unknown(program).into_iter().find(|&binder| program.name_of(binder) == name);
    let [conditional, seq, abort] = ["if", "seq", ABORT].map(find);
    let mut cases: HashMap<TermId, TermId> = HashMap::new();
    for term in program.nodes.indices() {
        let is = |head: TermId, binder: Option<BinderId>| Some(program.nodes[head]) == binder.map(Node::Var);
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
    if let Some(abort) = abort {
        program.variables[abort].origin = Origin::Prelude;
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

pub(super) fn unknown(program: &Program) -> Vec<BinderId> {
    program
        .variables
        .indices()
        .filter(|&binder| program.variables[binder].origin == Origin::Unknown)
        .collect()
}
