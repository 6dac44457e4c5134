//! `rmbf compare`: the same questions for each evaluator, in a timed [race] or in a [sweep] of budgets.

mod chart;
mod job;
mod race;
mod sweep;

use crate::args::{Algorithm, Format, Question};
use crate::message::{self, Failure, Result};
use crate::output::Output;
use crate::save::Target;
use crate::session::Session;
use crate::{bits, demand, input, json, svg};
use job::Job;
use rmbf::quote;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

/// How long the evaluators get, unless `--budget` or `--timeout` says otherwise.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);

pub fn compare(
    session: &mut Session,
    question: &Question,
    runs: Option<u32>,
    is_sweep: bool,
    output: Option<&Path>,
) -> Result {
    if std::mem::replace(&mut session.flags.algorithm, Algorithm::Auto) != Algorithm::Auto {
        message::warning("--algorithm is ignored, since `compare` always runs all three evaluators");
    }
    svg::check_name(output)?;
    let target = Target::new(output, input::paths(&session.flags, &question.file.path))?;
    let job = Arc::new(job(session, question)?);
    let (budget, timeout) = (session.flags.budget, session.flags.timeout);
    let time = timeout.unwrap_or(if budget.is_some() { Duration::MAX } else { DEFAULT_TIMEOUT });
    let prints_picture = output.is_some() && target.is_none();
    if session.flags.format == Format::Text && !prints_picture {
        demand::write_heading(&mut session.out, job.system.demand())?;
    }
    let outcomes =
        if is_sweep { sweep::sweep(session, &job, time) } else { race::race(session, &job, runs, time)? };
    let stats = session.stats(outcomes.iter().filter_map(|outcome| outcome.steps).sum());
    let agree = outcomes.iter().all(|a| outcomes.iter().all(|b| !a.contradicts(b)));
    if let Some(target) = &target {
        target.save(|out| out.write_all(chart::picture(&job, &outcomes).as_bytes()))?;
    }
    let rows = outcomes.iter().map(|outcome| outcome.to_json(&job, is_sweep));
    match session.flags.format {
        _ if prints_picture => session.out.write_all(chart::picture(&job, &outcomes).as_bytes())?,
        Format::Text if is_sweep => sweep::write(&mut session.out, &job, &outcomes)?,
        Format::Text => {}
        Format::Csv => write_csv(&mut session.out, &job, rows)?,
        Format::Json => {
            let mut object = json::Object::new(&mut session.out);
            let args = job.args.as_ref().map(|args| json::bits(args.iter().copied()));
            object.fields(&json!({ "function": job.function, "args": args, "agree": agree }))?;
            demand::write_json(&mut object, job.system.demand())?;
            object.list(if is_sweep { "sweep" } else { "evaluators" }, rows)?;
            object.end(stats.json())?;
        }
    }
    session.finish(stats, [])?;
    if !agree {
        Err(Failure::new("the evaluators disagree")
            .help("this is a bug in rmbf; please report it with the file"))
    } else if budget.is_none() && timeout.is_none() && outcomes.iter().all(|outcome| outcome.gave_up()) {
        let message = format!("no evaluator finished within {DEFAULT_TIMEOUT:?} and the memory limit");
        Err(Failure::new(message).help("try a longer --timeout, a larger --max-memory, or a --budget"))
    } else {
        Ok(())
    }
}

fn job(session: &mut Session, question: &Question) -> Result<Job> {
    let system = session.read_system(&question.file.path)?;
    let (mut function, mut args) = (None, None);
    if session.function_name().is_some() || !question.bits.is_empty() {
        let f = input::function(&system, session.function_name())?;
        args = (!question.bits.is_empty()).then(|| bits::parse(&question.bits, f)).transpose()?;
        function = Some(f.name().to_owned());
    }
    Ok(Job { system, function, args, memory: session.flags.max_memory, greatest: session.flags.greatest })
}

/// Writes the rows of the JSON as a table, each after the question that it answers.
fn write_csv(out: &mut Output, job: &Job, rows: impl Iterator<Item = Value>) -> io::Result<()> {
    // A name that a spreadsheet could take for a formula or a number stands between backticks.
    let name = job.function.as_deref().map_or("all functions".into(), quote);
    let question = job.call().unwrap_or(name.into()).replace('"', "\"\"");
    let demand = job.system.demand().map(|it| format!(" for calls that need {it}").replace('"', "\"\""));
    for (position, mut row) in rows.enumerate() {
        row["limit"] = row["limit"].take();
        let Value::Object(row) = row else { continue };
        if position == 0 {
            writeln!(out, "question,{}", Vec::from_iter(row.keys().map(String::as_str)).join(","))?;
        }
        write!(out, "\"{question}{}\"", demand.as_deref().unwrap_or_default())?;
        for cell in row.values() {
            match cell {
                Value::Null => write!(out, ",")?,
                Value::String(word) => write!(out, ",{word}")?,
                number => write!(out, ",{number}")?,
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
