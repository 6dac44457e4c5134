//! Which parameters a function can read. Each parameter that it cannot read halves its table.

use super::Tables;
use crate::bits::{Table, word};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{FIRST_PARAM, FunctionId, Op, System};
use smallvec::SmallVec;

/// Some functions, each with its variables.
type Variables = SmallVec<[(FunctionId, Vec<usize>); 1]>;

/// The variables of each member of more than six parameters, or `None` if the component is
/// declined. An argument is read only if the callee reads it, so this is a fixpoint too.
pub(super) fn variables(
    tables: &Tables,
    system: &System,
    members: &[FunctionId],
    meter: &mut Meter,
) -> Result<Option<Variables>, Limit> {
    meter.spend(16 * members.len() as u64)?;
    let mut found: Variables =
        members.iter().filter(|&&f| system.arity(f) > word::WIDTH).map(|&f| (f, Vec::new())).collect();
    found.sort_unstable();
    let position =
        |found: &Variables, f: FunctionId| found.binary_search_by_key(&f, |&(member, _)| member).ok();
    let mut stale: SmallVec<[usize; 4]> = (0..found.len()).collect();
    let mut is_stale: SmallVec<[bool; 16]> = SmallVec::from_elem(true, found.len());
    while let Some(member) = stale.pop() {
        is_stale[member] = false;
        let f = found[member].0;
        let body = system.body(f);
        meter.spend(20 + body.size + body.slots() as u64)?;
        let mut read: SmallVec<[bool; 128]> = SmallVec::from_elem(false, body.slots());
        read[body.root.index()] = true;
        for slot in body.gate_slots().rev() {
            match body.gate(slot) {
                _ if !read[slot.index()] => {}
                (Op::Call(g), args) if args.len() > word::WIDTH => {
                    let variables =
                        position(&found, g).map_or_else(|| tables.table(g, args.len()).0, |at| &found[at].1);
                    variables.iter().for_each(|&p| read[args[p].index()] = true);
                }
                (_, operands) => operands.iter().for_each(|&operand| read[operand.index()] = true),
            }
        }
        let variables: Vec<usize> = (0..body.arity).filter(|&p| read[FIRST_PARAM.index() + p]).collect();
        if tables.narrow_only && variables.len() > word::WIDTH {
            return Ok(None);
        }
        meter.check_room(Table::words_for(variables.len()))?;
        if variables.len() > found[member].1.len() {
            found[member].1 = variables;
            for &caller in system.groups().callers.get(f) {
                if let Some(caller) = position(&found, caller)
                    && !is_stale[caller]
                {
                    is_stale[caller] = true;
                    stale.push(caller);
                }
            }
        }
    }
    Ok(Some(found))
}
