//! What the plan does with a `let` or an argument, and why.

use crate::message::{self, Result};
use crate::plan;
use crate::session::Session;
use rmbf::lazy::{Program, Reason};
use serde_json::{Value, json};
use std::io::{self, Write};

/// The decision in one version of the definition around the site.
pub struct Decision {
    version: usize,
    purpose: Option<String>,
    reason: Reason,
}

/// The decisions on the site that `--function` names. A version is left out if it agrees with version 0.
pub fn find(session: &Session, program: &Program) -> Result<Vec<Decision>> {
    let Some(target) = &session.target else { return Ok(Vec::new()) };
    let mut decisions: Vec<Decision> = Vec::new();
    for version in plan::make(session, program)?.versions() {
        if let Some(site) = version.site(target.binder())
            && decisions.first().is_none_or(|first| first.reason != site.reason())
        {
            let purpose = version.purpose().map(message::printable);
            decisions.push(Decision { version: version.number(), purpose, reason: site.reason() });
        }
    }
    Ok(decisions)
}

pub fn to_json(decisions: &[Decision]) -> Value {
    let entry = |it: &Decision| json!({ "version": it.version, "action": plan::action_word(it.reason.action()), "reason": plan::reason_word(it.reason) });
    decisions.iter().map(entry).collect()
}

/// Says what the explanation of strictness has not said already.
pub fn write(out: &mut impl Write, decisions: &[Decision]) -> io::Result<()> {
    for Decision { version, purpose, reason } in decisions {
        let why = match reason {
            Reason::Cheap => {
                "evaluates it early, because it is cheap.\nOn every branch it gives a value in a few steps and cannot fail. Each variable that it evaluates\nhas been evaluated already, or is needed anyway."
            }
            Reason::Unused => {
                "drops it, because it is unused.\nIts value reaches only parameters and `let`s that are unused too, so no run evaluates it."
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
