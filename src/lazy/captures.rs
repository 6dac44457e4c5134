//! Which outer variables each local function needs as further parameters.
//!
//! ```text
//! countdown n k = letrec go i = if (i == 0) k (go (i - 1)) in go n
//! ```
//!
//! `countdown` is strict in `k` only because `go` captures it. A variable is captured only if the
//! function's value can depend on it, and a caller captures what its callees do.

use super::skeleton::{Bone, BoneId, ONE, Skeleton};
use crate::system::MAX_PARAMS;
use hashbrown::HashSet;

/// Past this many, a captured variable counts as 1. Deep nests would otherwise be quadratic.
const MAX_CAPTURES: usize = 256;

/// In a huge program the local functions share this many, but each may have `MIN_CAPTURES`.
const ALL_CAPTURES: usize = 1 << 22;
const MIN_CAPTURES: usize = 8;

pub(super) struct Captures {
    /// Per lifted function: its captured variables, outermost first.
    pub(super) of: Vec<Vec<BoneId>>,
    /// Per lifted function: whether it, or one that it calls, had too many.
    pub(super) truncated: Vec<bool>,
    /// Per bone: whether its owner's value can depend on it.
    pub(super) live: Vec<bool>,
}

impl Captures {
    pub(super) fn of(skeleton: &Skeleton) -> Self {
        let count = skeleton.lifted.len();
        let locals = count - skeleton.extents.len();
        let most = (ALL_CAPTURES / locals.max(1)).clamp(MIN_CAPTURES, MAX_CAPTURES);
        let mut found = Captures {
            of: vec![Vec::new(); count],
            truncated: vec![false; count],
            live: vec![false; skeleton.bones.len()],
        };
        let mut callers: Vec<Vec<u32>> = vec![Vec::new(); count];
        let (mut captured, mut calls) = (HashSet::new(), HashSet::new());
        let mut overfull = Vec::new();
        let mut needed: Vec<(u32, BoneId)> =
            (0..).zip(skeleton.lifted.iter().map(|lifted| lifted.root)).collect();
        while let Some((f, bone)) = needed.pop() {
            if bone <= ONE {
                continue;
            }
            if skeleton.owners[bone as usize] != f {
                let own = &mut found.of[f as usize];
                if captured.contains(&(f, bone)) {
                    continue;
                } else if own.len() < most.min(MAX_PARAMS - skeleton.lifted[f as usize].arity) {
                    captured.insert((f, bone));
                    own.push(bone);
                    needed.extend(callers[f as usize].iter().map(|&caller| (caller, bone)));
                } else {
                    overfull.push(f);
                }
            } else if !std::mem::replace(&mut found.live[bone as usize], true) {
                needed.extend(
                    skeleton.operands.get(super::Row::from_raw(bone)).iter().map(|&operand| (f, operand)),
                );
                if let Bone::Call(callee) = skeleton.bones[bone as usize]
                    && calls.insert((f, callee))
                {
                    callers[callee as usize].push(f);
                    needed.extend(found.of[callee as usize].iter().map(|&variable| (f, variable)));
                }
            }
        }
        while let Some(f) = overfull.pop() {
            if !std::mem::replace(&mut found.truncated[f as usize], true) {
                overfull.extend(&callers[f as usize]);
            }
        }
        found.of.iter_mut().for_each(|variables| variables.sort_unstable());
        found
    }
}
