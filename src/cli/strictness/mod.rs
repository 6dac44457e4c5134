//! `rmbf strictness`

mod rows;

use crate::input::{self, Input};
use crate::json;
use crate::message::{self, Result};
use crate::output::{self, DIM, DIVERGES, INEXACT, Output, STRICT, names};
use crate::run::{Run, Stats};
use rmbf::lazy::{self, Inside};
use rmbf::{Form, System, quote};
use rows::{Row, Verdict};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;

/// Deeper functions are indented no further.
const DEEPEST: usize = 10;

pub fn strictness(run: &mut Run, path: &Path, joint: bool) -> Result {
    match run.read(path)? {
        Input::Equations(system) => of_equations(run, &system, joint),
        Input::Core(program) => {
            let (options, progress) = (run.options(), run.progress("analysing", 0));
            let report = lazy::analyze(&program, &if joint { options.joint() } else { options })?;
            let stats = run.stats(report.steps());
            drop(progress);
            let mut rows = rows::of_report(&program, &report);
            if let Some(name) = run.function_name() {
                rows::keep_function(&mut rows, input::unquoted(name));
                if rows.is_empty() {
                    input::function(&lazy::equations(&program, &run.options().depth(0)), Some(name))?;
                }
            }
            print(run, &rows, joint, stats)
        }
    }
}

fn of_equations(run: &mut Run, system: &System, joint: bool) -> Result {
    let functions = input::functions(system, run.function_name())?;
    let (mut solver, progress) = (run.solver(system), run.progress("analysing", functions.len()));
    let (mut answers, mut clauses) = (Vec::with_capacity(functions.len()), Vec::new());
    for &f in &functions {
        progress.reach(answers.len());
        answers.push(solver.strictness(f)?);
        if joint {
            let cnf = solver.solve(f, Form::Cnf)?;
            clauses.push((cnf.value().sets().filter(|set| set.len() > 1).collect::<Vec<_>>(), cnf.limit()));
        }
    }
    let stats = run.stats(solver.steps());
    drop(progress);
    let mut clauses = clauses.into_iter();
    let rows = functions.iter().zip(&answers).map(|(f, answer)| {
        let (joint, limit) = clauses.next().unwrap_or_default();
        let verdict = Verdict::Function {
            params: f.params().collect(),
            strictness: answer.value(),
            joint,
            inside: &[],
        };
        Row {
            name: f.name(),
            within: None,
            line: f.line(),
            depth: 0,
            verdict,
            limit: answer.limit().or(limit),
        }
    });
    print(run, &rows.collect::<Vec<_>>(), joint, stats)
}

fn print(run: &mut Run, rows: &[Row], joint: bool, stats: Stats) -> Result {
    if run.is_json() {
        let of_kind = |function| rows.iter().filter(move |row| row.is_function() == function);
        let mut object = json::Object::new(&mut run.out);
        object.list("functions", of_kind(true).map(|row| to_json(row, joint)))?;
        object.list("bindings", of_kind(false).map(|row| to_json(row, joint)))?;
        object.end(stats.json())?;
    } else {
        let headings: Vec<String> = rows.iter().map(heading).collect();
        let column = output::column(&headings);
        for (row, heading) in rows.iter().zip(&headings) {
            write_row(&mut run.out, row, heading, column)?;
        }
    }
    run.finish(stats, rows.iter().map(|row| row.limit))
}

fn to_json(row: &Row, with_joint: bool) -> Value {
    let mut object = json!({ "name": row.name, "within": row.within, "line": row.line });
    match &row.verdict {
        Verdict::Binding { strict } => object["strict"] = (*strict).into(),
        Verdict::Function { params, strictness, joint, inside } => {
            object["params"] = params.as_slice().into();
            object["strict"] = strictness.params().collect();
            object["diverges"] = strictness.diverges().into();
            object["inside"] = inside.iter().map(inside_to_json).collect();
            if with_joint {
                object["joint"] =
                    joint.iter().map(|set| set.iter().map(|&i| params[i]).collect::<Value>()).collect();
            }
        }
    }
    json::exactness(object, row.limit)
}

fn inside_to_json(inside: &Inside) -> Value {
    let (fields, spine, elements) = (inside.fields(), inside.spine(), inside.elements());
    json!({ "param": inside.param(), "constructor": inside.constructor(), "fields": fields, "spine": spine, "elements": elements })
}

/// As in "fields 1, 3 of p (Triple)".
fn inside_claim(inside: &Inside, params: &[&str]) -> String {
    let needed = inside.fields().iter().zip(1..).filter(|&(&is_needed, _)| is_needed);
    let mut fields: Vec<String> = needed.map(|(_, number)| format!("{number}")).collect();
    if inside.spine() {
        fields.pop();
    }
    let noun = if fields.len() == 1 { "field" } else { "fields" };
    let what = match (inside.spine(), inside.elements()) {
        (true, true) => "the spine and elements".into(),
        (true, false) if fields.is_empty() => "the spine".into(),
        (true, false) => format!("the spine and {noun} {}", fields.join(", ")),
        (false, _) => format!("{noun} {}", fields.join(", ")),
    };
    format!(
        "needs {what} of {} ({})",
        quote(params[inside.param()]),
        message::printable(inside.constructor())
    )
}

fn heading(row: &Row) -> String {
    let (indent, name) = ("  ".repeat(row.depth.min(DEEPEST)), quote(row.name));
    match &row.verdict {
        Verdict::Binding { .. } => format!("{indent}let {name}"),
        Verdict::Function { params, .. } if params.is_empty() => format!("{indent}{name}"),
        Verdict::Function { params, .. } => {
            format!("{indent}{name}({})", names(params.iter().copied(), ", "))
        }
    }
}

fn write_row(out: &mut Output, row: &Row, heading: &str, column: usize) -> std::io::Result<()> {
    let (style, mut claims) = match &row.verdict {
        Verdict::Binding { strict } => (STRICT, Vec::from_iter(strict.then(|| "strict".to_owned()))),
        Verdict::Function { strictness, .. } if strictness.diverges() => {
            (DIVERGES, vec!["never returns".into()])
        }
        Verdict::Function { params, .. } if params.is_empty() => (DIM, vec!["may return".into()]),
        Verdict::Function { params, strictness, joint, inside } => {
            let strict =
                names(params.iter().zip(strictness.params()).filter(|pair| pair.1).map(|pair| *pair.0), ", ");
            let needs =
                joint.iter().map(|set| format!("needs {}", names(set.iter().map(|&i| params[i]), " or ")));
            (
                STRICT,
                (!strict.is_empty())
                    .then(|| format!("strict in {strict}"))
                    .into_iter()
                    .chain(needs)
                    .chain(inside.iter().map(|inside| inside_claim(inside, params)))
                    .collect(),
            )
        }
    };
    let style = if claims.is_empty() { DIM } else { style };
    claims.extend(claims.is_empty().then(|| "lazy".into()));
    let separator = if claims.len() > 3 { format!("\n{:column$}  ", "") } else { "; ".into() };
    write!(
        out,
        "{heading}{}  {}",
        output::padding(heading, column),
        out.paint(style, claims.join(&separator))
    )?;
    if row.limit.is_some() {
        write!(out, " {}", out.paint(INEXACT, "(inexact)"))?;
    }
    if let (Some(within), Some(line)) = (row.within, row.line) {
        let around = if row.depth == 0 { format!("in {}, ", quote(within)) } else { String::new() };
        write!(out, " {}", out.paint(DIM, format!("({around}line {line})")))?;
    }
    writeln!(out)
}
