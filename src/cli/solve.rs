//! `rmbf solve`

use crate::args::Form;
use crate::input::{self, Input};
use crate::message::{Failure, Result};
use crate::output::{self, DIM, INEXACT, Output};
use crate::save::Target;
use crate::session::Session;
use crate::{demand, json};
use rmbf::lazy::{self, Program};
use rmbf::{Answer, Formula, Function, System, quote};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::Path;

/// The most parameters of a function whose table is printed.
const WIDEST_TABLE: usize = 26;

/// A table with more parameters has this many of them run across each row.
const ACROSS: usize = 6;

pub fn solve(session: &mut Session, path: &Path, form: Form, output: Option<&Path>) -> Result {
    let target = Target::new(output, input::paths(&session.flags, path))?;
    let (system, exported) = match session.read(path)? {
        Input::Equations(system) => (system, usize::MAX),
        Input::Core(program) => (interface(session, &program)?, program.definitions().len()),
    };
    let mut functions = input::functions(&system, session.function_name())?;
    functions.truncate(exported);
    if let Some(f) = functions.iter().find(|f| form == Form::Table && f.arity() > WIDEST_TABLE) {
        let (name, arity) = (quote(f.name()), f.arity());
        let message = format!("{name} has {arity} parameters, past the limit of {WIDEST_TABLE} for a table");
        return Err(Failure::new(message).help("try `--form shortest`, or choose another function with -f"));
    }
    let wanted = match form {
        Form::Shortest | Form::Table => rmbf::Form::Shortest,
        Form::Dnf => rmbf::Form::Dnf,
        Form::Cnf => rmbf::Form::Cnf,
    };
    let (mut solver, progress) = (session.solver(&system), session.progress("solving", functions.len()));
    let mut solved = Vec::with_capacity(functions.len());
    for f in functions {
        progress.reach(solved.len());
        solved.push((f, solver.solve(f, wanted)?));
    }
    let stats = session.stats(solver.steps());
    drop(progress);
    let is_json = session.is_json();
    let write = |out: &mut Output| {
        if is_json {
            let mut object = json::Object::new(out);
            demand::write_notes(&mut object, &system)?;
            object.list("functions", solved.iter().map(|(f, answer)| to_json(*f, answer, form)))?;
            object.end(stats.json())
        } else {
            // Release 0.1.0 refuses to assume a file only if its first line is the demand.
            let notes = system.notes().to_string();
            let (before, after) = if system.demand().is_some() { (&*notes, "") } else { ("", &*notes) };
            out.write_all(before.as_bytes())?;
            solved.iter().try_for_each(|(f, answer)| write_equation(out, *f, answer, form))?;
            out.write_all(after.as_bytes())
        }
    };
    match target {
        Some(target) => target.save(write)?,
        None => write(&mut session.out)?,
    }
    session.finish(stats, solved.iter().map(|(_, answer)| answer.limit()))
}

/// A module's interface, unless the flags ask for something that is not in that. Either starts with the
/// top-level definitions.
fn interface(session: &Session, program: &Program) -> Result<System> {
    let is_exported =
        |name| program.definitions().any(|binder| program.name(binder) == input::unquoted(name));
    if session.flags.result.is_some() || session.function_name().is_some_and(|name| !is_exported(name)) {
        return Ok(session.equations(program));
    }
    let _progress = session.progress("analysing", 0);
    Ok(lazy::summarize(program, &session.options())?.into_value())
}

fn to_json(f: Function, answer: &Answer<Formula>, form: Form) -> Value {
    let (formula, params) = (answer.value(), Vec::from_iter(f.params()));
    let mut object = json!({ "name": f.name(), "params": params });
    if form == Form::Table {
        object["table"] = table(f, formula).into();
    } else {
        object["formula"] = formula.to_string().into();
        object["form"] = if formula.form() == rmbf::Form::Dnf { "dnf" } else { "cnf" }.into();
        object["sets"] =
            formula.sets().map(|set| set.iter().map(|&i| params[i]).collect::<Value>()).collect();
    }
    json::exactness(object, answer.limit())
}

/// The table is a comment, so that the output is a `.rmbf` file in every form.
fn write_equation(out: &mut Output, f: Function, answer: &Answer<Formula>, form: Form) -> io::Result<()> {
    write!(out, "{f} = {}", answer.value())?;
    if !answer.is_exact() {
        write!(out, "  {}", out.paint(INEXACT, "# inexact"))?;
    }
    writeln!(out)?;
    if form != Form::Table || f.arity() == 0 {
        return Ok(());
    }
    let down = if f.arity() > ACROSS { f.arity() - ACROSS } else { f.arity() };
    let params: Vec<_> = f.params().map(quote).collect();
    let mut heading = format!("#   {} | {}", params[..down].join(" "), quote(f.name()));
    if down < f.arity() {
        heading += &format!(", with {} counting up", params[down..].join(" "));
    }
    writeln!(out, "{}", out.paint(DIM, heading))?;
    let gaps: Vec<_> =
        params[..down].iter().map(|param| output::padding("", output::column([param]).max(1))).collect();
    for (row, values) in table(f, answer.value()).as_bytes().chunks(1 << (f.arity() - down)).enumerate() {
        write!(out, "#   ")?;
        gaps.iter().enumerate().try_for_each(|(i, gap)| write!(out, "{}{gap}", row >> (down - 1 - i) & 1))?;
        out.write_all(&[b"| ", values, b"\n"].concat())?;
    }
    Ok(())
}

/// The values as digits, counting up in binary with the first parameter most significant.
fn table(f: Function, formula: &Formula) -> String {
    // A term is 1 at and above its point. A clause is the mirror image: 0 at and below the complement.
    let mut reached = vec![false; 1 << f.arity()];
    formula
        .sets()
        .for_each(|set| reached[set.iter().map(|i| 1 << (f.arity() - 1 - i)).sum::<usize>()] = true);
    for half in (0..f.arity()).map(|bit| 1 << bit) {
        for block in reached.chunks_exact_mut(2 * half) {
            let (low, high) = block.split_at_mut(half);
            high.iter_mut().zip(low).for_each(|(high, low)| *high |= *low);
        }
    }
    let digit = |value: bool| if value { '1' } else { '0' };
    if formula.form() == rmbf::Form::Dnf {
        reached.into_iter().map(digit).collect()
    } else {
        reached.into_iter().rev().map(|zero| digit(!zero)).collect()
    }
}
