//! `rmbf draw`

mod lattice;

use crate::message::{Failure, Result};
use crate::output::shortest;
use crate::save::Target;
use crate::session::Session;
use crate::{demand, input, json, svg};
use rmbf::{Algorithm, Event, Form, Formula, Function, Solver, quote};
use serde_json::json;
use std::io::Write;
use std::path::Path;

/// The most parameters that a lattice can have and still be read.
const WIDEST: usize = 6;

/// A function after a round that changed it.
struct Iterate {
    /// `None` for a fixpoint that the trace did not reach.
    round: Option<usize>,
    /// A bit per point, with the first parameter most significant in the point's number.
    table: u64,
    formula: String,
}

pub fn draw(session: &mut Session, path: &Path, output: Option<&Path>) -> Result {
    svg::check_name(output)?;
    let target = Target::new(output, input::paths(&session.flags, path))?;
    let system = session.read_system(path)?;
    let f = input::function(&system, session.function_name())?;
    if f.arity() > WIDEST {
        let message =
            format!("{} has {} parameters, and draw shows at most {WIDEST}", quote(f.name()), f.arity());
        return Err(
            Failure::new(message).help("choose another function with -f, or try `rmbf explain --trace`")
        );
    }
    let (mut solver, progress) = (session.solver(&system), session.progress("solving", 0));
    let fixpoint = solver.solve(f, Form::Shortest)?;
    // An iterate short of the fixpoint has false 0s, so a picture may not end in one.
    if let Some(limit) = fixpoint.limit() {
        return Err(Failure::new(format!("{} cannot be drawn within {limit}", quote(f.name())))
            .help("raise --budget, --timeout or --max-memory, whichever set that limit"));
    }
    let greatest = session.flags.greatest;
    let mut iterates = rounds(&mut solver, f)?;
    if iterates.is_empty() {
        // Pending analysis has no rounds.
        solver = solver.algorithm(Algorithm::Frontier);
        iterates = rounds(&mut solver, f)?;
    }
    let table = if greatest { u64::MAX >> (64 - (1 << f.arity())) } else { 0 };
    iterates.insert(0, Iterate { round: Some(0), table, formula: u8::from(greatest).to_string() });
    iterates.push(iterate(f, None, fixpoint.value()));
    iterates.dedup_by_key(|iterate| iterate.table);
    let (picture, stats) =
        (lattice::picture(f, &iterates, greatest, system.demand()), session.stats(solver.steps()));
    drop(progress);
    if let Some(target) = &target {
        target.save(|out| out.write_all(picture.as_bytes()))?;
    }
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        object.fields(&json!({ "function": f.name(), "svg": picture }))?;
        demand::write_json(&mut object, system.demand())?;
        object.end(stats.json())?;
    } else if target.is_none() {
        session.out.write_all(picture.as_bytes())?;
    }
    session.finish(stats, [])
}

fn rounds(solver: &mut Solver, f: Function) -> Result<Vec<Iterate>> {
    let mut iterates = Vec::new();
    solver.trace(f, vec![true; f.arity()], |event| match event {
        Event::Round { function, round, dnf, cnf, .. } if function == f => {
            iterates.extend(shortest(&[dnf, cnf]).map(|formula| iterate(f, Some(round), formula)));
        }
        _ => {}
    })?;
    Ok(iterates)
}

fn iterate(f: Function, round: Option<usize>, formula: &Formula) -> Iterate {
    let args = |point: usize| (0..f.arity()).rev().map(|bit| point >> bit & 1 == 1).collect::<Vec<_>>();
    let table = (0..1 << f.arity()).map(|point| u64::from(formula.eval(args(point))) << point).sum();
    Iterate { round, table, formula: formula.to_string() }
}
