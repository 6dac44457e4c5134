//! `--result`, and how each command says that its answers hold only under it.

use crate::input::Input;
use crate::json::Object;
use crate::message::{Failure, Result};
use crate::output::{DIM, Output};
use rmbf::System;
use rmbf::lazy::Demand;
use serde_json::json;
use std::io::{self, Write};

/// Refuses a demand that could mean nothing.
pub fn check(demand: Option<&Demand>, input: &Input) -> Result {
    match (demand, input) {
        (None, _) => Ok(()),
        (Some(demand), Input::Core(program)) => Ok(demand.check(program)?),
        (Some(_), Input::Equations(_)) => {
            Err(Failure::usage("--result is for Core programs; the result of an equation has no parts"))
        }
    }
}

pub fn write_heading(out: &mut Output, demand: Option<&Demand>) -> io::Result<()> {
    let Some(demand) = demand else { return Ok(()) };
    writeln!(out, "{}", out.paint(DIM, format!("# Only for calls that need {demand}")))
}

pub fn write_json(object: &mut Object, demand: Option<&Demand>) -> io::Result<()> {
    let result = match demand {
        Some(Demand::Spine(name)) => json!({ "demand": "spine", "constructor": name }),
        Some(Demand::Elements(name)) => json!({ "demand": "elements", "constructor": name }),
        Some(_) => json!({ "demand": "fields" }),
        None => return Ok(()),
    };
    object.fields(&json!({ "result": result }))
}

/// Adds all that a system's equations assume, for a command that prints those equations.
pub fn write_notes(object: &mut Object, system: &System) -> io::Result<()> {
    write_json(object, system.demand())?;
    match system.notes().to_string() {
        notes if notes.is_empty() => Ok(()),
        notes => object.fields(&json!({ "notes": Vec::from_iter(notes.lines()) })),
    }
}
