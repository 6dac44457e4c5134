//! Meet, join and substitution, done on one frontier directly.
//!
//! On the 1-side a join is a *sum* (all the operands' sets) and a meet is a *product* (the unions of
//! one set from each). On the 0-side it is the other way round.

use crate::bits::{Frontier, Sets, Side, point};
use crate::budget::Limit;
use crate::meter::Meter;
use crate::system::{Body, FunctionId, Op};
use index_vec::IndexSlice;

/// What it costs to make and drop one small family of sets.
const FAMILY_TICKS: u64 = 16;

/// The body's frontier on one side, given every function's.
pub(super) fn evaluate(
    body: Body,
    side: Side,
    functions: &IndexSlice<FunctionId, [Frontier]>,
    meter: &mut Meter,
) -> Result<Frontier, Limit> {
    let arity = body.arity;
    let mut bytes = body.slots() * size_of::<Sets>() + arity * Sets::only(&point::bottom(arity)).bytes();
    meter.check_room(bytes)?;
    meter.spend((FAMILY_TICKS + arity as u64 / 64) * body.slots() as u64)?;
    let constant = |value: bool| {
        if value == side.value() { Sets::only(&point::bottom(arity)) } else { Sets::none(arity) }
    };
    let mut values = Vec::with_capacity(body.slots());
    values.extend([constant(false), constant(true)]);
    values.extend((0..arity).map(|param| {
        let mut set = point::bottom(arity);
        point::set(&mut set, param);
        Sets::only(&set)
    }));
    for (op, operands) in body.gates() {
        let operand = |i: usize| &values[operands[i].index()];
        let value = meter.reserving(bytes, |meter| match op {
            Op::Call(g) => substitute(&functions[g], side, arity, operand, meter),
            _ if (op == Op::Join) == side.value() => sum(arity, (0..operands.len()).map(operand), meter),
            _ => product(arity, (0..operands.len()).map(operand), meter),
        })?;
        bytes += value.bytes();
        meter.check_room(bytes)?;
        values.push(value);
    }
    Ok(Frontier { side, sets: values.swap_remove(body.root.index()) })
}

fn substitute<'a>(
    callee: &Frontier,
    side: Side,
    arity: usize,
    arg: impl Fn(usize) -> &'a Sets + Copy,
    meter: &mut Meter,
) -> Result<Sets, Limit> {
    let args = |set| point::ones(set).map(arg);
    if callee.side != side {
        let one = Sets::only(&point::bottom(arity));
        return callee
            .sets
            .iter()
            .try_fold(one, |all, set| all.product(&sum(arity, args(set), meter)?, meter));
    }
    let mut all = Sets::none(arity);
    for set in callee.sets.iter() {
        all.add(&product(arity, args(set), meter)?, meter)?;
    }
    all.minimize(meter)?;
    Ok(all)
}

fn sum<'a>(
    arity: usize,
    mut operands: impl Iterator<Item = &'a Sets>,
    meter: &mut Meter,
) -> Result<Sets, Limit> {
    let mut all = Sets::none(arity);
    operands.try_for_each(|operand| all.add(operand, meter))?;
    all.minimize(meter)?;
    Ok(all)
}

fn product<'a>(
    arity: usize,
    operands: impl Iterator<Item = &'a Sets>,
    meter: &mut Meter,
) -> Result<Sets, Limit> {
    meter.spend(FAMILY_TICKS)?;
    // Most operands are single sets, such as plain variables. Their product is just their union.
    let mut common = point::bottom(arity);
    let mut others = Vec::new();
    for operand in operands {
        meter.spend(2 + common.len() as u64)?;
        match operand.len() {
            0 => return Ok(Sets::none(arity)),
            1 => common.iter_mut().zip(operand.get(0)).for_each(|(common, word)| *common |= word),
            _ => others.push(operand),
        }
    }
    others.into_iter().try_fold(Sets::only(&common), |all, operand| all.product(operand, meter))
}
