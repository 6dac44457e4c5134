//! What the plan does with a `let`, an argument or a field, and why.

use crate::message::{self, Failure, Result};
use crate::session::Session;
use crate::{json, plan};
use rmbf::lazy::{Plan, Program, Reason, Site, Version};
use serde_json::{Value, json};
use std::io::{self, Write};

/// The decision in one version of the definition around the site.
pub struct Decision {
    version: usize,
    purpose: Option<String>,
    reason: Reason,
    is_recursive: bool,
}

/// The decisions on the site that `--function` names.
pub fn find(session: &Session, program: &Program) -> Result<Vec<Decision>> {
    let Some(target) = &session.target else { return Ok(Vec::new()) };
    Ok(decisions(&plan::make(session, program)?, |version| version.site(target.binder())))
}

/// The line and column that `--function` gives, if they name nothing that has an equation.
pub fn bare_place(session: &Session) -> Option<(usize, usize)> {
    let name = session.flags.function.as_deref().filter(|_| session.target.is_none())?;
    let (line, column) = name.split_once(':')?;
    line.parse().ok().zip(column.parse().ok())
}

/// Explains a field in brackets or beside `:`. It has no equation, so only the plan speaks of it.
pub fn explain_field(session: &mut Session, program: &Program, (line, column): (usize, usize)) -> Result {
    let plan = plan::make(session, program)?;
    let is_there = |site: &&Site| site.line() == Some(line) && site.column() == Some(column);
    let decisions = decisions(&plan, |version| version.sites().iter().find(is_there));
    let Some(first) = decisions.first() else {
        return Err(Failure::new(format!("no function, `let`, argument or field starts at {line}:{column}"))
            .help("`rmbf plan` lists the places; an argument starts at its opening bracket"));
    };
    let stats = session.stats(plan.steps());
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        object.fields(&json!({ "function": format!("{line}:{column}"), "plan": to_json(&decisions) }))?;
        object.end(stats.json())?;
    } else {
        let verdict = match first.reason {
            Reason::Strict => "is strict: the code around it cannot return unless the field does.",
            Reason::Tail => "is strict, but leave it lazy: it may be a tail call.",
            _ => "is not proved strict: a constructor is built without evaluating its fields.",
        };
        writeln!(session.out, "The field at {line}:{column} {verdict}")?;
        write(&mut session.out, &decisions)?;
    }
    session.finish(stats, [plan.versions().iter().find_map(|version| version.limit())])
}

/// A version is left out if it agrees with version 0.
fn decisions(plan: &Plan, site_in: impl Fn(&Version) -> Option<&Site>) -> Vec<Decision> {
    let mut decisions: Vec<Decision> = Vec::new();
    for version in plan.versions() {
        if let Some(site) = site_in(version)
            && decisions.first().is_none_or(|first| first.reason != site.reason())
        {
            let purpose = version.purpose().map(message::printable);
            let (reason, is_recursive) = (site.reason(), site.is_recursive());
            decisions.push(Decision { version: version.number(), purpose, reason, is_recursive });
        }
    }
    decisions
}

pub fn to_json(decisions: &[Decision]) -> Value {
    let entry = |it: &Decision| json!({ "version": it.version, "action": plan::action_word(it.reason.action()), "reason": plan::reason_word(it.reason) });
    decisions.iter().map(entry).collect()
}

/// Says what the explanation of strictness has not said already.
pub fn write(out: &mut impl Write, decisions: &[Decision]) -> io::Result<()> {
    for Decision { version, purpose, reason, is_recursive } in decisions {
        let why = match reason {
            Reason::Cheap => {
                "evaluates it early, because it is cheap.\nOn every branch it gives a value in a few steps and cannot fail. Each variable that it evaluates\nhas been evaluated already, or is needed anyway."
            }
            Reason::Unused => {
                "drops it, because it is unused.\nIts value reaches only parameters and `let`s that are unused too, so no run evaluates it."
            }
            Reason::Lazy if *is_recursive => {
                "delays it, because it is part of a recursive value.\nIt could be evaluated only once its whole group has been allocated."
            }
            _ if *version == 0 => continue,
            Reason::Strict => "evaluates it early, because it is strict there.",
            Reason::Tail => "delays it, because it is a tail call there.",
            _ => "delays it.",
        };
        match purpose {
            Some(purpose) => writeln!(out, "\nIn version {version}, for {purpose}, the plan {why}")?,
            None => writeln!(out, "\nThe plan {why}")?,
        }
    }
    Ok(())
}
