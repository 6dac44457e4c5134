//! A program's first-order skeleton: for each term, when it may return.
//!
//! Each term is visited once, together with the arguments that it is applied to, and becomes a
//! *bone*. A variable is the very bone that bound it, so sharing is kept.
//!
//! # The rules, each with a program that would break without it
//!
//! - **Short of arguments, a function is a value.** `f x = seq (add x) 1` is lazy in `x`.
//! - **Spare arguments are ignored.** `f g x = I g x` needs `g`, but who knows what `g` does with `x`.
//! - **An unknown function is needed and its arguments are not.** `f g x = g x`.
//! - **A lambda that is not applied, and a constructor, are values.** `f x = Cons (\y . x) x`.
//! - **A pattern's variables may be anything.** `f p = case p of <1> x y -> x` needs only `p`.
//! - **Arguments go through `let` and `case` to the function.** `f c x = (case c of _ -> negate) x`.
//! - **A cyclic value is a function of no parameters.** `f x = letrec u = u + x in u` never returns.

use super::arity::{Arities, External};
use super::program::{BinderId, Node, Params, Program, TermId};
use crate::system::{self, Function, Lists, Op};
use smallvec::SmallVec;
use std::ops::Range;

pub(super) type BoneId = u32;
pub(super) const ZERO: BoneId = 0;
pub(super) const ONE: BoneId = 1;
const NONE: u32 = u32::MAX;

type Bones = SmallVec<[BoneId; 8]>;

#[derive(Clone, Copy)]
pub(super) enum Bone<'p> {
    Constant,
    Param(&'p str),
    /// A `let` variable, whose one operand is its value. The verdict asks what 0 here would do.
    Cut(BinderId),
    Meet,
    Join,
    /// A call of a lifted function, without the variables that it captures.
    Call(u32),
    Assumed(Function<'p>),
}

/// A definition that becomes an equation: a top-level one, a local function, or a cyclic value.
pub(super) struct Lifted {
    pub(super) binder: BinderId,
    pub(super) within: Option<BinderId>,
    /// Its parameters as written.
    pub(super) written: Params,
    /// Written and extra.
    pub(super) arity: usize,
    pub(super) first_param: BoneId,
    pub(super) root: BoneId,
    body: TermId,
}

/// A variable that may be evaluated at once if `body` needs `cut`.
pub(super) struct Binding {
    pub(super) binder: BinderId,
    /// `None` for the parameter of a lambda that is applied on the spot.
    pub(super) within: Option<BinderId>,
    pub(super) cut: BoneId,
    pub(super) body: BoneId,
}

/// The part of a skeleton that one top-level definition makes.
pub(super) struct Extent {
    pub(super) bones: Range<usize>,
    pub(super) bindings: Range<usize>,
    /// Its local functions, in `lifted`.
    pub(super) locals: Range<usize>,
}

/// Operands come before the bones that read them.
#[derive(Default)]
pub(super) struct Skeleton<'p> {
    pub(super) bones: Vec<Bone<'p>>,
    pub(super) operands: Lists<super::Row, u32>,
    /// Per bone: the lifted function whose body it is in.
    pub(super) owners: Vec<u32>,
    /// The top-level definitions come first.
    pub(super) lifted: Vec<Lifted>,
    pub(super) bindings: Vec<Binding>,
    /// Per top-level definition.
    pub(super) extents: Vec<Extent>,
}

/// A list of arguments, as an index into `Abstractor::args`. Alternatives share their tails.
type Args = u32;

enum Task<'p> {
    /// Pushes the term's bone.
    Term(TermId, Args),
    /// Pops this many more arguments, and goes on with the function.
    Apply(TermId, usize, Args),
    /// Replaces this many bones with 1.
    Value(usize),
    Case(usize),
    /// Pops a `let` variable's value.
    Bind(BinderId),
    /// The bone on top is the body of these binders.
    Close(&'p [BinderId], Option<BinderId>),
    Enter(u32),
    /// Pops the present function's root, and goes back to the one around it.
    Exit(u32, Option<BinderId>),
}

struct Abstractor<'p, 'a> {
    program: &'p Program,
    arities: &'a Arities<'p>,
    out: Skeleton<'p>,
    /// Per binder: its bone, and its lifted function if it has one.
    meanings: Vec<(BoneId, u32)>,
    args: Vec<(BoneId, Args)>,
    tasks: Vec<Task<'p>>,
    values: Vec<BoneId>,
    owner: u32,
    within: Option<BinderId>,
}

impl<'p> Skeleton<'p> {
    pub(super) fn of(program: &'p Program, arities: &Arities<'p>) -> Self {
        let meanings = vec![(ONE, NONE); program.binders()];
        let (args, tasks, values) = Default::default();
        let mut it = Abstractor {
            program,
            arities,
            out: Skeleton::default(),
            meanings,
            args,
            tasks,
            values,
            owner: NONE,
            within: None,
        };
        for _ in [ZERO, ONE] {
            it.bone(Bone::Constant, &[]);
        }
        for &(binder, term) in &program.definitions {
            it.lift(binder, term);
            // A constructor or a literal is 1, and saying so at once keeps the equations short.
            if program.term(term).0 == Node::Value {
                it.meanings[binder as usize].1 = NONE;
            }
        }
        for f in 0..program.definitions.len() as u32 {
            let (bones, bindings, locals) = (it.out.bones.len(), it.out.bindings.len(), it.out.lifted.len());
            it.args.clear();
            it.tasks.push(Task::Enter(f));
            while let Some(task) = it.tasks.pop() {
                it.perform(task);
            }
            it.out.extents.push(Extent {
                bones: bones..it.out.bones.len(),
                bindings: bindings..it.out.bindings.len(),
                locals: locals..it.out.lifted.len(),
            });
        }
        it.out
    }
}

impl<'p> Abstractor<'p, '_> {
    fn perform(&mut self, task: Task<'p>) {
        match task {
            Task::Term(term, args) => self.term(term, args),
            Task::Apply(function, count, mut args) => {
                for _ in 0..count {
                    let arg = self.pop();
                    args = self.cons(arg, args);
                }
                self.tasks.push(Task::Term(function, args));
            }
            Task::Value(count) => {
                self.values.truncate(self.values.len() - count);
                self.values.push(ONE);
            }
            Task::Case(count) => {
                let alternatives: Bones = self.values.drain(self.values.len() - count..).collect();
                let operands = [self.pop(), self.gate(Op::Join, alternatives)];
                let case = self.gate(Op::Meet, operands);
                self.values.push(case);
            }
            Task::Bind(binder) => {
                let value = self.pop();
                self.cut(binder, value);
            }
            Task::Close(bound, within) => {
                for &binder in bound {
                    let cut = self.meanings[binder as usize].0;
                    let body = self
                        .values
                        .last()
                        .copied()
                        .filter(|_| !self.arities.stays_lazy[binder as usize])
                        .unwrap_or(ONE);
                    self.out.bindings.extend((cut != ONE).then_some(Binding { binder, within, cut, body }));
                }
            }
            Task::Enter(f) => self.enter(f),
            Task::Exit(owner, within) => {
                self.out.lifted[self.owner as usize].root = self.pop();
                (self.owner, self.within) = (owner, within);
            }
        }
    }

    fn term(&mut self, term: TermId, mut args: Args) {
        let (node, bound, children) = self.program.term(term);
        let each =
            |terms: &'p [TermId], args: Args| terms.iter().rev().map(move |&term| Task::Term(term, args));
        match node {
            Node::Var(binder) => {
                let bone = self.variable(binder, args);
                self.values.push(bone);
            }
            Node::Value => {
                self.tasks.extend([Task::Value(children.len())].into_iter().chain(each(children, NONE)))
            }
            Node::Apply => {
                self.tasks.push(Task::Apply(children[0], children.len() - 1, args));
                self.tasks.extend(each(&children[1..], NONE));
            }
            Node::Case => {
                self.tasks.push(Task::Case(children.len() - 1));
                self.tasks.extend(each(&children[1..], args).chain(each(&children[..1], NONE)));
            }
            Node::Alternative => self.tasks.push(Task::Term(children[0], args)),
            Node::Lambda => {
                for &param in bound {
                    let Some(&(arg, rest)) = self.args.get(args as usize) else {
                        return self.tasks.extend([Task::Value(1), Task::Term(children[0], NONE)]);
                    };
                    self.cut(param, arg);
                    args = rest;
                }
                self.tasks.extend([Task::Close(bound, None), Task::Term(children[0], args)]);
            }
            Node::Let { .. } => {
                self.tasks.extend([Task::Close(bound, self.within), Task::Term(children[bound.len()], args)]);
                self.bindings(bound, children);
            }
        }
    }

    fn bindings(&mut self, bound: &[BinderId], terms: &[TermId]) {
        let mut bindings: SmallVec<[(BinderId, TermId); 4]> =
            bound.iter().copied().zip(terms.iter().copied()).collect();
        bindings.sort_by_key(|&(binder, _)| self.program.ranks[binder as usize]);
        let first = self.tasks.len();
        for (binder, term) in bindings {
            let is_lambda = self.program.term(term).0 == Node::Lambda;
            if is_lambda || self.program.cyclic[binder as usize] || !self.arities.extras(binder).is_empty() {
                let f = self.lift(binder, term);
                self.tasks.push(Task::Enter(f));
                // A lifted thunk still needs a verdict, so each use of it also reads a cut.
                if !is_lambda {
                    self.cut(binder, ONE);
                }
            } else {
                self.tasks.extend([Task::Term(term, NONE), Task::Bind(binder)]);
            }
        }
        self.tasks[first..].reverse();
    }

    fn lift(&mut self, binder: BinderId, term: TermId) -> u32 {
        let f = self.out.lifted.len() as u32;
        let (written, body) = self.program.lambdas(term);
        let arity = written.len() + self.arities.extras(binder).len();
        self.out.lifted.push(Lifted {
            binder,
            within: self.within,
            written,
            arity,
            first_param: NONE,
            root: ONE,
            body,
        });
        self.meanings[binder as usize].1 = f;
        f
    }

    fn enter(&mut self, f: u32) {
        self.tasks.push(Task::Exit(self.owner, self.within));
        self.owner = f;
        let first_param = self.out.bones.len() as BoneId;
        let lifted = &mut self.out.lifted[f as usize];
        lifted.first_param = first_param;
        let (binder, body, written) = (lifted.binder, lifted.body, lifted.written.clone());
        if self.within.is_none() || !written.is_empty() {
            self.within = Some(binder);
        }
        for param in written {
            self.meanings[param as usize].0 = self.bone(Bone::Param(self.program.names.get(param)), &[]);
        }
        let extras: Vec<BoneId> =
            self.arities.extras(binder).iter().map(|name| self.bone(Bone::Param(name), &[])).collect();
        let args = extras.into_iter().rev().fold(NONE, |rest, arg| self.cons(arg, rest));
        self.tasks.push(Task::Term(body, args));
    }

    fn variable(&mut self, binder: BinderId, args: Args) -> BoneId {
        let (bone, f) = self.meanings[binder as usize];
        let external = self.arities.externals[binder as usize];
        let arity = match (external, self.out.lifted.get(f as usize)) {
            (Some(External::Primitive(strict)), _) => strict.len(),
            (Some(External::Prelude(f) | External::Assumed(f)), _) => f.arity(),
            (None, Some(lifted)) => lifted.arity,
            (None, None) => return bone,
        };
        let list =
            std::iter::successors(self.args.get(args as usize), |&&(_, rest)| self.args.get(rest as usize));
        let args: Bones = list.take(arity).map(|&(arg, _)| arg).collect();
        match external {
            _ if args.len() < arity => bone,
            Some(External::Primitive(strict)) => {
                self.gate(Op::Meet, args.into_iter().zip(strict).filter(|it| *it.1).map(|it| it.0))
            }
            Some(External::Prelude(f)) => {
                let body = f.system.body(f.index);
                let mut slots: Bones = [ZERO, ONE].into_iter().chain(args).collect();
                for (op, operands) in body.gates() {
                    let gate = self.gate(op, operands.iter().map(|&slot| slots[slot.index()]));
                    slots.push(gate);
                }
                slots[body.root.index()]
            }
            // Most imports are constants or lazy in everything, and a call of one would only be noise.
            Some(External::Assumed(f)) if f.system.body(f.index).root == system::ONE => ONE,
            Some(External::Assumed(f)) => self.bone(Bone::Assumed(f), &args),
            None => {
                let call = self.bone(Bone::Call(f), &args);
                self.gate(Op::Meet, [bone, call])
            }
        }
    }

    /// A meet or a join, with constants folded so that nothing is captured for their sake.
    fn gate(&mut self, op: Op, operands: impl IntoIterator<Item = BoneId>) -> BoneId {
        let (bone, neutral, absorbing) =
            if op == Op::Meet { (Bone::Meet, ONE, ZERO) } else { (Bone::Join, ZERO, ONE) };
        let operands: Bones = operands.into_iter().filter(|&operand| operand != neutral).collect();
        match operands[..] {
            _ if operands.contains(&absorbing) => absorbing,
            [] => neutral,
            [only] => only,
            _ => self.bone(bone, &operands),
        }
    }

    fn cut(&mut self, binder: BinderId, value: BoneId) {
        self.meanings[binder as usize].0 = self.bone(Bone::Cut(binder), &[value]);
    }

    fn bone(&mut self, bone: Bone<'p>, operands: &[BoneId]) -> BoneId {
        self.out.bones.push(bone);
        self.out.operands.push(operands.iter().copied());
        self.out.owners.push(self.owner);
        self.out.bones.len() as BoneId - 1
    }

    fn cons(&mut self, arg: BoneId, rest: Args) -> Args {
        self.args.push((arg, rest));
        self.args.len() as Args - 1
    }

    fn pop(&mut self) -> BoneId {
        self.values.pop().unwrap_or(ONE)
    }
}
