//! Which `let`s and arguments are tail calls in disguise.
//!
//! ```text
//! count n xs = case xs of Nil -> n; Cons y ys -> let m = n + 1 in seq m (count m ys)
//! ```
//!
//! `seq` needs its second argument, but ends by jumping to it, so this loop takes no stack. Evaluated
//! before the call, the argument would take a frame for each turn. So a value is marked if it may be the
//! [result](super::results) of its call or `let`, and its code ends in a call that may lead back to the
//! function around it.
//!
//! Any unknown function may. But one that a helper calls is mostly known to the helper's caller, as in
//! `go (n - 1) (twice (add n) acc)`. So it does not count against an *accumulator*: a value that is made for
//! the next turn of a loop, and does not mention the loop.

use super::graph::Graph;
use super::results::Results;
use crate::handle::BinderId;
use crate::lazy::terms::outline::Outline;
use crate::lazy::terms::program::{Node, Parts, TermId, Test};
use crate::system::Lists;
use index_vec::{IndexVec, index_vec};

/// The call that a term may end in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Harmless,
    /// One that leads back to the function around the term.
    Recursive,
    /// One of an unknown function, which may lead back to anything.
    Unknown,
}

/// A term that ends as another does.
#[derive(Clone, Copy)]
enum Follower {
    Part(TermId),
    /// A call, of the body of its function. That the function is recursive is nothing to its caller.
    Call(TermId),
    /// A use of a parameter, of what is passed for it.
    Param(TermId),
}

/// A `let` or an argument that may be the result around it.
struct Candidate {
    binder: BinderId,
    term: TermId,
}

/// Per `let` and argument, whether it is marked. Only one that `is_strict` can be.
pub(crate) fn tails(
    outline: &Outline,
    graph: &Graph,
    results: &Results,
    is_strict: impl Fn(BinderId) -> bool,
) -> IndexVec<BinderId, bool> {
    let (program, mut candidates) = (outline.program, Vec::new());
    let mut add = |binder, term| candidates.extend(is_strict(binder).then_some(Candidate { binder, term }));
    for &term in &outline.compound {
        match program.nodes[term] {
            Node::Let { .. } => {
                let Parts { bound, children, .. } = program.parts(term);
                for (&binder, &rhs) in bound.iter().zip(children) {
                    if results.has(binder) {
                        add(binder, rhs);
                    }
                }
            }
            Node::Apply => {
                for (position, &argument) in program.children(term)[1..].iter().enumerate() {
                    if let Some(binder) = outline.argument(argument)
                        && results.has_argument(outline, term, position)
                    {
                        add(binder, argument);
                    }
                }
            }
            Node::Alternative(Test::Truth(_) | Test::Seq) => {
                let branch = program.children(term)[0];
                outline.argument(branch).inspect(|&binder| add(binder, branch));
            }
            _ => {}
        }
    }
    let mut is_tail = index_vec![false; program.variables.len()];
    if !candidates.is_empty() {
        let endings = endings(outline, graph, results, candidates.iter().map(|it| it.term).collect());
        candidates.iter().for_each(|it| is_tail[it.binder] = endings[it.term] > Ending::Harmless);
    }
    is_tail
}

/// Those of the terms that are `wanted`, and of all that they follow.
fn endings(
    outline: &Outline,
    graph: &Graph,
    results: &Results,
    mut wanted: Vec<TermId>,
) -> IndexVec<TermId, Ending> {
    let program = outline.program;
    let (mut endings, is_accumulator) =
        (index_vec![Ending::Harmless; program.nodes.len()], accumulators(outline, graph));
    let (mut followers, mut risen) = (Vec::new(), Vec::new());
    let mut is_seen = index_vec![false; program.nodes.len()];
    // The first use of a parameter follows its arguments, and any other follows that use.
    let mut first_uses: IndexVec<BinderId, Option<TermId>> = index_vec![None; program.variables.len()];
    while let Some(term) = wanted.pop() {
        if std::mem::replace(&mut is_seen[term], true) {
            continue;
        }
        let known = followers.len();
        let Parts { node, bound, children } = program.parts(term);
        let mut follow = |part: TermId| followers.push((part, Follower::Part(term)));
        match node {
            Node::Let { .. } | Node::Alternative(_) => follow(children[children.len() - 1]),
            Node::Lambda if outline.eta.stays_lazy(bound[0]) => follow(children[0]),
            Node::Case => children[1..].iter().copied().for_each(follow),
            Node::Var(binder) if results.has(binder) && !outline.is_function(binder) => {
                match *first_uses[binder].get_or_insert(term) {
                    first if first != term => follow(first),
                    _ => followers.extend(graph.sources.get(binder).iter().map(|source| match source.call {
                        Some(_) => (source.term, Follower::Param(term)),
                        None => (source.term, Follower::Part(term)),
                    })),
                }
            }
            Node::Apply => {
                for (position, &argument) in children[1..].iter().enumerate() {
                    if results.has_argument(outline, term, position) && !is_constructor(outline, children[0])
                    {
                        follow(argument);
                    }
                }
                let callee = outline.named(children[0]);
                // `adder 1 acc` is the same call, whether or not `adder 1` is in brackets.
                if is_accumulator[term] && (callee.is_some() || program.nodes[children[0]] == Node::Apply) {
                    follow(children[0]);
                } else {
                    followers
                        .extend(callee.map(|callee| (outline.lifted[callee].body, Follower::Call(term))));
                    endings[term] = own_ending(outline, graph, term);
                    risen.extend((endings[term] > Ending::Harmless).then_some(term));
                }
            }
            _ => {}
        }
        wanted.extend(followers[known..].iter().map(|&(source, _)| source));
    }
    let followers = Lists::from_pairs(program.nodes.len(), &followers);
    while let Some(source) = risen.pop() {
        for &follower in followers.get(source) {
            let (term, ending) = match follower {
                Follower::Call(_) if endings[source] < Ending::Unknown => continue,
                Follower::Part(term) | Follower::Call(term) => (term, endings[source]),
                Follower::Param(term) => (term, Ending::Recursive),
            };
            if endings[term] < ending {
                endings[term] = ending;
                risen.push(term);
            }
        }
    }
    endings
}

/// The terms that the arguments of recursive calls are made of, unless they mention the recursion.
fn accumulators(outline: &Outline, graph: &Graph) -> IndexVec<TermId, bool> {
    let program = outline.program;
    let is_recursive =
        |term| outline.named(term).is_some_and(|it| graph.in_one_component(it, outline.term_owners[term]));
    let (mut mentions, mut waiting) = (index_vec![false; program.nodes.len()], Vec::<TermId>::new());
    for &term in program.preorder.iter().rev() {
        let children = program.children(term);
        mentions[term] = is_recursive(term) || children.iter().any(|&child| mentions[child]);
        if program.nodes[term] == Node::Apply && is_recursive(children[0]) {
            waiting.extend(&children[1..]);
        }
    }
    let mut is_accumulator = index_vec![false; program.nodes.len()];
    while let Some(term) = waiting.pop() {
        if mentions[term] || std::mem::replace(&mut is_accumulator[term], true) {
            continue;
        }
        match program.nodes[term] {
            Node::Var(binder) if outline.lifted_as[binder].is_none() => {
                waiting.extend(program.variables[binder].rhs)
            }
            _ => waiting.extend(program.children(term)),
        }
    }
    is_accumulator
}

/// What a call is, going by its head alone.
fn own_ending(outline: &Outline, graph: &Graph, call: TermId) -> Ending {
    let (program, children) = (outline.program, outline.program.children(call));
    let (head, given) = (children[0], children.len() - 1);
    let arity = match (outline.named(head), program.nodes[head]) {
        _ if is_constructor(outline, head) => return Ending::Harmless,
        (Some(callee), _) => Some(outline.lifted[callee].arity),
        (None, Node::Var(binder)) => program.external_arity(binder),
        _ => None,
    };
    match outline.named(head) {
        _ if arity.is_none_or(|arity| given > arity) => Ending::Unknown,
        Some(callee) if graph.in_one_component(callee, outline.term_owners[call]) => Ending::Recursive,
        _ => Ending::Harmless,
    }
}

fn is_constructor(outline: &Outline, head: TermId) -> bool {
    let term = outline.named(head).map_or(head, |definition| outline.lifted[definition].rhs);
    matches!(outline.program.nodes[term], Node::Constructor(_))
}
