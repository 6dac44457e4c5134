//! A skeleton as a [`System`], with one equation per lifted function, in the same order.

use super::arity::Arities;
use super::captures::Captures;
use super::program::Program;
use super::skeleton::{Bone, BoneId, Skeleton};
use crate::system::{Draft, Fresh, FunctionId, Imports, Lists, ONE, Op, Slot, System, indices};
use hashbrown::HashSet;

pub(super) struct Abstraction<'p> {
    pub(super) skeleton: Skeleton<'p>,
    pub(super) captures: Captures,
    pub(super) system: System,
    /// Per bone that calls an assumed function: its copy in the system.
    copies: Vec<FunctionId>,
}

impl<'p> Abstraction<'p> {
    pub(super) fn of(program: &'p Program) -> Self {
        let mut imports = Imports::new(&program.assumed);
        let skeleton = Skeleton::of(program, &Arities::of(program, &imports));
        let captures = Captures::of(&skeleton);
        let copies = vec![FunctionId::from_raw(u32::MAX); skeleton.bones.len()];
        let mut it = Abstraction { skeleton, captures, system: System::empty(), copies };
        it.declare(program);
        for (bone, copy) in it.skeleton.bones.iter().zip(&mut it.copies) {
            if let Bone::Assumed(original) = *bone {
                *copy = imports.copy(original, &mut it.system);
            }
        }
        it.define();
        imports.finish(&mut it.system);
        Abstraction { system: it.system.seal(), ..it }
    }

    /// The bones that are a function's parameters: written, extra, then captured.
    fn params(&self, f: FunctionId) -> impl Iterator<Item = BoneId> {
        let lifted = &self.skeleton.lifted[f.index()];
        (lifted.first_param..).take(lifted.arity).chain(self.captures.of[f.index()].iter().copied())
    }

    /// The function that a bone calls, and all its arguments.
    pub(super) fn call(&self, bone: BoneId) -> Option<(FunctionId, impl Iterator<Item = BoneId>)> {
        let (callee, captured) = match self.skeleton.bones[bone as usize] {
            Bone::Call(callee) => (FunctionId::from_raw(callee), &self.captures.of[callee as usize][..]),
            Bone::Assumed(_) => (self.copies[bone as usize], &[][..]),
            _ => return None,
        };
        Some((callee, self.skeleton.operands.get(super::Row::from_raw(bone)).iter().chain(captured).copied()))
    }

    fn declare(&mut self, program: &'p Program) {
        let (mut fresh, mut taken, mut qualified) = (Fresh::default(), HashSet::new(), String::new());
        let mut params = Vec::new();
        for (lifted, f) in self.skeleton.lifted.iter().zip(indices(usize::MAX)) {
            qualified.clear();
            qualified.extend(lifted.within.iter().flat_map(|&within| [program.names.get(within), "."]));
            qualified.push_str(program.names.get(lifted.binder));
            let name = fresh.name(&qualified, |name| self.system.find(name).is_some());
            let mut fresh = Fresh::default();
            for bone in self.params(f) {
                let wanted = match self.skeleton.bones[bone as usize] {
                    Bone::Cut(binder) => program.names.get(binder),
                    Bone::Param(name) => name,
                    _ => "_",
                };
                let name = fresh.name(wanted, |name| taken.contains(name));
                taken.insert(name.clone());
                params.push(name);
            }
            // Clearing would cost the capacity, which one wide function can make large.
            params.iter().for_each(|name| _ = taken.remove(name));
            self.system.declare(&name, params.drain(..), program.lines[lifted.binder as usize]);
            let Captures { of, truncated, .. } = &self.captures;
            self.system.lifted(
                lifted.arity - lifted.written.len(),
                of[f.index()].len(),
                truncated[f.index()],
            );
        }
    }

    fn define(&mut self) {
        let Skeleton { bones, operands, owners, lifted, .. } = &self.skeleton;
        let live: Vec<(FunctionId, BoneId)> = owners
            .iter()
            .map(|&f| FunctionId::from_raw(f))
            .zip(0..)
            .filter(|&(_, bone)| self.captures.live[bone as usize])
            .collect();
        let live = Lists::from_pairs(lifted.len(), &live);
        // Per bone: its slot, and the function in which it has that slot.
        let mut slots: Vec<(Slot, FunctionId)> = vec![(ONE, FunctionId::from_raw(u32::MAX)); bones.len()];
        let (mut draft, mut inputs) = (Draft::default(), Vec::new());
        for f in indices(lifted.len()) {
            draft.start(self.system.arity(f));
            self.params(f)
                .enumerate()
                .for_each(|(position, bone)| slots[bone as usize] = (Draft::param(position), f));
            let slot = |slots: &[(Slot, FunctionId)], bone: BoneId| {
                if slots[bone as usize].1 == f { slots[bone as usize].0 } else { Slot::constant(bone > 0) }
            };
            for &bone in live.get(f) {
                inputs.clear();
                let op = match (self.call(bone), bones[bone as usize]) {
                    (_, Bone::Param(_)) => continue,
                    (Some((callee, args)), _) => {
                        inputs.extend(args.map(|arg| slot(&slots, arg)));
                        Op::Call(callee)
                    }
                    (None, kind) => {
                        inputs.extend(
                            operands
                                .get(super::Row::from_raw(bone))
                                .iter()
                                .map(|&operand| slot(&slots, operand)),
                        );
                        if let Bone::Join = kind { Op::Join } else { Op::Meet }
                    }
                };
                slots[bone as usize] = (draft.gate(op, &inputs), f);
            }
            draft.finish(slot(&slots, lifted[f.index()].root), &mut self.system, f);
        }
    }
}
