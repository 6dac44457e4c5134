//! How each command says that its answers hold only under `--result`.

use crate::json::Object;
use crate::output::{DIM, Output};
use rmbf::System;
use rmbf::lazy::Demand;
use serde_json::json;
use std::io::{self, Write};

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
