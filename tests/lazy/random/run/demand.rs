//! Runs that need more of a result, or that supply the arguments which a definition is short of.
//!
//! The verdicts for those are true of the trial's own call, and not of the calls that it makes. So they are
//! watched by ids that the sample does not have.

use super::machine::{Machine, Outcome, Value};
use super::{Kind, Mode, Stop, Tally};
use crate::random::claims::needs;
use crate::random::data::CONSTRUCTORS;
use crate::random::{Claims, Lowered, Sample};
use rmbf::lazy::{Demand, Report};

impl Sample {
    /// As [`check`](Self::check), for the verdicts on whole calls of the top-level functions.
    pub fn check_whole_calls(&self, lowered: &Lowered, report: &Report) -> Result<Tally, String> {
        let mut tally = Tally::default();
        for (number, trial) in self.trials.iter().enumerate() {
            let Some(verdict) =
                report.functions().iter().find(|it| lowered.ids[&it.binder()] == trial.function)
            else {
                continue;
            };
            let (strictness, inside) = match verdict.saturated() {
                Some(it) => (it.strictness().value(), it.inside()),
                None => (verdict.strictness().value(), verdict.inside()),
            };
            let Some(args) = trial.args.get(..strictness.params().len()) else { continue };
            let id = |position: usize| self.names.len() + position;
            let claims = Claims {
                strict: (0..args.len()).filter(|&it| strictness.is_strict(it)).map(id).collect(),
                inside: inside.iter().flat_map(|it| needs(id(it.param()), it)).collect(),
                ..Claims::default()
            };
            let (mut machine, env) = Machine::new(&self.definitions, &claims, Mode::Lazy);
            let args = machine.thunks(args, env);
            args.iter().enumerate().for_each(|(position, &arg)| machine.cells[arg].id = Some(id(position)));
            let kind = if verdict.saturated().is_some() { Kind::Saturated } else { Kind::Param };
            let outcome = machine.watch_scope(kind, &args, |it| {
                let function = it.force(it.lookup(trial.function, env))?;
                let result = it.apply(function, &args)?;
                need(it, result, report.result())
            });
            if matches!(outcome, Err(Stop::FalseClaim(..))) || (outcome.is_ok() && strictness.diverges()) {
                return Err(format!("{verdict:?} is false in trial {number} of {self}"));
            }
            tally.0.extend(machine.tally.0);
        }
        Ok(tally)
    }
}

/// Evaluates as much of a result as is demanded.
fn need<'s>(machine: &mut Machine<'s>, mut value: Value<'s>, demand: Option<&Demand>) -> Outcome<'s> {
    while let (Value::Data(number, fields), Some(demand)) = (&value, demand) {
        let (others, last) = match (demand, &fields[..]) {
            (Demand::Fields, _) => (&fields[..], None),
            (Demand::Spine(name), [.., last]) if is_named(*number, name) => (&[][..], Some(*last)),
            (Demand::Elements(name), [others @ .., last]) if is_named(*number, name) => (others, Some(*last)),
            _ => break,
        };
        others.iter().try_for_each(|&field| machine.force(field).map(drop))?;
        let Some(last) = last else { break };
        machine.fuel = machine.fuel.checked_sub(1).ok_or(Stop::NoResult)?;
        value = machine.force(last)?;
    }
    Ok(value)
}

fn is_named(number: u8, name: &str) -> bool {
    CONSTRUCTORS.iter().any(|it| it.number == number && it.name == name)
}
