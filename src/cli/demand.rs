//! `--result`, and how each command says that its answers hold only under it.

use crate::input::{Input, NOT_AN_INTERFACE};
use crate::json::Object;
use crate::message::{Failure, Result, printable};
use crate::output::{DIM, Output};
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
    let part = match demand {
        Some(Demand::Spine(name)) => format!("the spine of the result ({})", printable(name)),
        Some(Demand::Elements(name)) => format!("the spine and elements of the result ({})", printable(name)),
        Some(_) => "the fields of the result".into(),
        None => return Ok(()),
    };
    writeln!(out, "{}", out.paint(DIM, format!("{NOT_AN_INTERFACE}{part}")))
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
