//! `rmbf strictness`

pub mod rows;

use crate::input::{self, Input};
use crate::message::{self, Result};
use crate::output::{self, DIM, DIVERGES, INEXACT, Output, STRICT, names};
use crate::session::{Session, Stats};
use crate::{demand, json};
use rmbf::lazy::{self, Inside, Program, Report};
use rmbf::{Form, System, quote};
use rows::{Call, Row, Verdict};
use serde_json::{Value, json};
use std::io::Write;
use std::path::Path;

/// Deeper functions are indented no further.
const DEEPEST: usize = 10;

pub fn strictness(session: &mut Session, path: &Path, joint: bool) -> Result {
    match session.read(path)? {
        Input::Equations(system) => {
            let (rows, steps) = of_equations(session, &system, joint)?;
            print(session, &rows, joint, session.stats(steps))
        }
        Input::Core(program) => {
            let report = analyze(session, &program, joint)?;
            let stats = session.stats(report.steps());
            print(session, &of_program(session, &program, &report)?, joint, stats)
        }
    }
}

pub fn analyze(session: &Session, program: &Program, joint: bool) -> Result<Report> {
    let (options, _progress) = (session.options(), session.progress("analysing", 0));
    Ok(lazy::analyze(program, &if joint { options.joint() } else { options })?)
}

/// The rows of what `--function` names, or else all.
pub fn of_program<'a>(session: &Session, program: &'a Program, report: &'a Report) -> Result<Vec<Row<'a>>> {
    let mut rows = rows::of_report(program, report);
    if let Some(target) = &session.target {
        rows::keep(&mut rows, target.binder());
    } else if let Some(name) = session.function_name() {
        input::function(&lazy::equations(program, &session.options().depth(0)), Some(name))?;
        rows.clear();
    }
    Ok(rows)
}

/// The same for equations, and the steps that they took.
pub fn of_equations<'a>(session: &Session, system: &'a System, joint: bool) -> Result<(Vec<Row<'a>>, u64)> {
    let functions = input::functions(system, session.function_name())?;
    let (mut solver, progress) = (session.solver(system), session.progress("analysing", functions.len()));
    let mut rows = Vec::with_capacity(functions.len());
    for f in functions {
        progress.reach(rows.len());
        let strictness = solver.strictness(f)?;
        let mut limit = strictness.limit();
        let mut call = Call { params: f.params().collect(), strictness, joint: Vec::new(), inside: &[] };
        if joint {
            let cnf = solver.solve(f, Form::Cnf)?;
            call.joint = cnf.value().sets().filter(|set| set.len() > 1).collect();
            limit = limit.or(cnf.limit());
        }
        let verdict = Verdict::Function { call, unused: None, saturated: None };
        let (name, line) = (f.name(), f.line());
        rows.push(Row { binder: None, name, within: None, line, column: None, depth: 0, verdict, limit });
    }
    Ok((rows, solver.steps()))
}

fn print(session: &mut Session, rows: &[Row], joint: bool, stats: Stats) -> Result {
    if session.is_json() {
        write_json(session, rows, joint, |_, _| {})?.end(stats.json())?;
    } else {
        demand::write_heading(&mut session.out, session.flags.result.as_ref())?;
        let headings: Vec<String> = rows.iter().map(heading).collect();
        let column = output::column(&headings);
        for (row, heading) in rows.iter().zip(&headings) {
            write_row(&mut session.out, row, heading, column)?;
        }
    }
    session.finish(stats, rows.iter().map(Row::any_limit))
}

/// Starts the report. `extend` may add fields to the object of each row, given its position.
pub fn write_json<'r>(
    session: &'r mut Session,
    rows: &[Row],
    joint: bool,
    extend: impl Fn(usize, &mut Value),
) -> Result<json::Object<'r>> {
    let item = |(position, row)| {
        let mut item = to_json(row, joint);
        extend(position, &mut item);
        item
    };
    let mut object = json::Object::new(&mut session.out);
    demand::write_json(&mut object, session.flags.result.as_ref())?;
    for list in ["functions", "bindings"].into_iter().chain(session.flags.arguments.then_some("arguments")) {
        object.list(list, rows.iter().enumerate().filter(|(_, row)| row.list() == list).map(&item))?;
    }
    Ok(object)
}

fn to_json(row: &Row, with_joint: bool) -> Value {
    let mut object = json!({ "name": row.name, "within": row.within, "line": row.line });
    if let Some(column) = row.column {
        object["column"] = column.into();
    }
    match &row.verdict {
        &Verdict::Binding { strict, unused, tail, is_argument } => {
            if is_argument {
                object = json!({ "line": row.line, "column": row.column, "within": row.within });
            }
            object["strict"] = strict.into();
            object["unused"] = unused.into();
            object["tail"] = tail.into();
        }
        Verdict::Function { call, unused, saturated } => {
            add_call(&mut object, call, unused.as_deref());
            if with_joint {
                let set = |set: &Vec<usize>| set.iter().map(|&i| call.params[i]).collect::<Value>();
                object["joint"] = call.joint.iter().map(set).collect();
            }
            if let Some(call) = saturated {
                let mut inner = json!({});
                add_call(&mut inner, call, unused.as_deref());
                object["saturated"] = json::exactness(inner, call.strictness.limit());
            }
        }
    }
    json::exactness(object, row.limit)
}

fn add_call(object: &mut Value, call: &Call, unused: Option<&[bool]>) {
    let strictness = call.strictness.value();
    object["params"] = call.params.as_slice().into();
    object["strict"] = strictness.params().collect();
    if let Some(unused) = unused {
        // The parameters that a saturated call adds may all be used.
        object["unused"] = (0..strictness.params().count()).map(|it| unused.get(it) == Some(&true)).collect();
    }
    object["diverges"] = strictness.diverges().into();
    object["inside"] = call.inside.iter().map(inside_to_json).collect();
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
    format!("needs {what} {}", of_param(inside, params))
}

/// As in "of p (Triple)".
pub fn of_param(inside: &Inside, params: &[&str]) -> String {
    format!("of {} ({})", quote(params[inside.param()]), message::printable(inside.constructor()))
}

pub fn heading(row: &Row) -> String {
    let (indent, name) = ("  ".repeat(row.depth.min(DEEPEST)), quote(row.name));
    match &row.verdict {
        Verdict::Binding { is_argument: true, .. } => {
            format!("{indent}argument {}:{}", row.line.unwrap_or(0), row.column.unwrap_or(0))
        }
        Verdict::Binding { .. } => format!("{indent}let {name}"),
        Verdict::Function { call, .. } if call.params.is_empty() => format!("{indent}{name}"),
        Verdict::Function { call, .. } => {
            format!("{indent}{name}({})", names(call.params.iter().copied(), ", "))
        }
    }
}

/// What a call needs, if anything.
fn call_claims(Call { params, strictness, joint, inside }: &Call) -> Vec<String> {
    let strictness = strictness.value();
    if strictness.diverges() {
        return vec!["never returns".into()];
    }
    let strict = params.iter().zip(strictness.params()).filter(|&(_, is_strict)| is_strict);
    let strict = names(strict.map(|(&param, _)| param), ", ");
    let mut claims = Vec::from_iter((!strict.is_empty()).then(|| format!("strict in {strict}")));
    claims.extend(joint.iter().map(|set| format!("needs {}", names(set.iter().map(|&i| params[i]), " or "))));
    claims.extend(inside.iter().map(|inside| inside_claim(inside, params)));
    claims
}

/// The names of the parameters that a saturated call adds.
pub fn supplied(call: &Call, saturated: &Call) -> String {
    names(saturated.params[call.params.len()..].iter().copied(), ", ")
}

fn write_row(out: &mut Output, row: &Row, heading: &str, column: usize) -> std::io::Result<()> {
    let (mut lead, mut otherwise, mut style) = (String::new(), "lazy", STRICT);
    let mut claims = match &row.verdict {
        Verdict::Binding { unused: true, strict: false, .. } => vec!["unused".into()],
        Verdict::Binding { tail: true, .. } => vec!["strict, but leave it lazy: it is a tail call".into()],
        Verdict::Binding { strict, .. } => Vec::from_iter(strict.then(|| "strict".to_owned())),
        Verdict::Function { call, saturated, .. } => {
            if let Some(saturated) = saturated {
                lead = format!("given {}: ", supplied(call, saturated));
            } else if call.params.is_empty() {
                otherwise = "may return";
            }
            let call = saturated.as_deref().unwrap_or(call);
            style = if call.strictness.value().diverges() { DIVERGES } else { STRICT };
            call_claims(call)
        }
    };
    if claims.is_empty() {
        (style, claims) = (DIM, vec![otherwise.into()]);
    }
    if let Verdict::Function { call, unused: Some(unused), .. } = &row.verdict
        && unused.contains(&true)
    {
        let unused = call.params.iter().zip(unused).filter(|&(_, &is_unused)| is_unused);
        claims.push(format!("never uses {}", names(unused.map(|(&param, _)| param), ", ")));
    }
    let separator = if claims.len() > 3 { format!("\n{:column$}  ", "") } else { "; ".into() };
    let (padding, claims) = (output::padding(heading, column), out.paint(style, claims.join(&separator)));
    write!(out, "{heading}{padding}  {lead}{claims}")?;
    if row.any_limit().is_some() {
        write!(out, " {}", out.paint(INEXACT, "(inexact)"))?;
    }
    if let (Some(within), Some(line), false) = (row.within, row.line, row.list() == "arguments") {
        let around = if row.depth == 0 { format!("in {}, ", quote(within)) } else { String::new() };
        write!(out, " {}", out.paint(DIM, format!("({around}line {line})")))?;
    }
    writeln!(out)
}
