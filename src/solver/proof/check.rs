//! Verifies a proof. It reads the equations and nothing else: no evaluator and no packed operation.

use super::{Claim, Proof};
use crate::error::{Error, Result};
use crate::system::{FunctionId, Op, System};
use std::collections::HashMap;

impl Proof<'_> {
    /// Verifies the proof against `system`, in which its functions are looked up by name.
    ///
    /// Each claim's body is evaluated once. A call in it counts as having the proof's value only if,
    /// by monotonicity, it follows from a claim that this one uses. Otherwise it counts as the opposite.
    ///
    /// # Errors
    /// If a claim does not follow. The message names it.
    pub fn check(&self, system: &System) -> Result<()> {
        let resolve = |claim: &Claim| -> Result<(FunctionId, Vec<bool>)> {
            let function = system.function(claim.call.function.name())?;
            let args: Vec<bool> = claim.call.args().collect();
            if args.len() == function.arity() { Ok((function.index, args)) } else { Err(unproved(claim)) }
        };
        for (position, claim) in self.claims.iter().enumerate() {
            let mut granted: HashMap<FunctionId, Vec<Vec<bool>>> = HashMap::new();
            for &used in &claim.uses {
                let well_founded = self.is_invariant() || used > position;
                let (f, args) = match self.claims.get(used) {
                    Some(used) if well_founded => resolve(used)?,
                    _ => return Err(unproved(claim)),
                };
                granted.entry(f).or_default().push(args);
            }
            let (f, args) = resolve(claim)?;
            let body = system.body(f);
            let mut slots = [vec![false, true], args].concat();
            for (op, operands) in body.gates() {
                let operands: Vec<bool> = operands.iter().map(|&slot| slots[slot.index()]).collect();
                // By monotonicity, the call has the proof's value if each argument that has that value in
                // the granted call has it here too.
                let follows = |known: &Vec<bool>| {
                    known.iter().zip(&operands).all(|(&k, &a)| k != self.value || a == self.value)
                };
                slots.push(match op {
                    Op::Meet => !operands.contains(&false),
                    Op::Join => operands.contains(&true),
                    Op::Call(g) => {
                        granted.get(&g).is_some_and(|known| known.iter().any(follows)) == self.value
                    }
                });
            }
            if slots[body.root.index()] != self.value {
                return Err(unproved(claim));
            }
        }
        Ok(())
    }
}

fn unproved(claim: &Claim) -> Error {
    Error::new(format!("the proof's claim about {} does not follow", claim.call))
}
