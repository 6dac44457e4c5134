//! `rmbf plan`

use crate::input::Input;
use crate::json;
use crate::message::{self, Failure, Result};
use crate::output::{self, BOLD, DIM, DIVERGES, INEXACT, Output, STRICT};
use crate::session::Session;
use rmbf::lazy::{self, Action, Mention, Plan, Program, Reason, Site, Version};
use rmbf::quote;
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::Path;

/// The most characters of a site's code that the text shows.
const SHOWN: usize = 40;

pub fn plan(session: &mut Session, path: &Path) -> Result {
    let Input::Core(program) = session.read(path)? else {
        return Err(Failure::usage("a plan is for a Core program, and this file holds equations")
            .help("give a .core file, or say --language core"));
    };
    let plan = make(session, &program)?;
    let stats = session.stats(plan.steps());
    let versions = chosen(session, &plan)?;
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        object.list("versions", versions.iter().map(|version| to_json(&program, version)))?;
        object.end(stats.json())?;
    } else {
        versions.iter().try_for_each(|version| write_text(&mut session.out, &program, version))?;
    }
    session.finish(stats, versions.iter().map(|version| version.limit()))
}

pub fn make(session: &Session, program: &Program) -> Result<Plan> {
    let _progress = session.progress("planning", 0);
    Ok(lazy::plan(program, &session.options())?)
}

/// The versions of the definition that `--function` names or is inside of, or else all.
fn chosen<'p>(session: &Session, plan: &'p Plan) -> Result<Vec<&'p Version>> {
    let Some(name) = &session.flags.function else { return Ok(plan.versions().iter().collect()) };
    let binder = session.target.as_ref().map(|target| target.binder());
    let has_it =
        |it: &&Version| binder.is_some_and(|binder| it.definition() == binder || it.site(binder).is_some());
    let versions: Vec<&Version> = plan.versions().iter().filter(has_it).collect();
    if versions.is_empty() {
        return Err(Failure::new(format!(
            "the plan has no definition or site `{}`",
            message::printable(name)
        )));
    }
    Ok(versions)
}

fn to_json(program: &Program, version: &Version) -> Value {
    let definition = version.definition();
    let mut object = json!({
        "name": program.name(definition),
        "version": version.number(),
        "line": program.line(definition),
        "column": program.column(definition),
    });
    if let Some(purpose) = version.purpose() {
        object["for"] = purpose.into();
    }
    let site = |site: &Site| {
        let (action, reason) = (action_word(site.action()), reason_word(site.reason()));
        let mut entry =
            json!({ "line": site.line(), "column": site.column(), "action": action, "reason": reason });
        if let Some(rank) = site.rank() {
            entry["rank"] = rank.into();
            entry["recursive"] = site.is_recursive().into();
        }
        entry
    };
    let used = |it: &Mention| json!({ "line": it.line(), "column": it.column(), "version": it.version() });
    object["sites"] = version.sites().iter().map(site).collect();
    object["uses"] = version.uses().iter().map(used).collect();
    object["values"] =
        version.values().iter().map(|it| json!({ "line": it.line(), "column": it.column() })).collect();
    json::exactness(object, version.limit())
}

pub fn action_word(action: Action) -> &'static str {
    match action {
        Action::Evaluate => "evaluate",
        Action::Drop => "drop",
        _ => "delay",
    }
}

pub fn reason_word(reason: Reason) -> &'static str {
    match reason {
        Reason::Strict => "strict",
        Reason::Cheap => "cheap",
        Reason::Unused => "unused",
        Reason::Tail => "tail",
        _ => "lazy",
    }
}

/// One line of a version's text.
struct Row {
    line: usize,
    column: usize,
    /// `None` for a call of a version.
    action: Option<Action>,
    code: String,
    remark: String,
}

fn write_text(out: &mut Output, program: &Program, version: &Version) -> io::Result<()> {
    let name = quote(program.name(version.definition()));
    write!(out, "{}", out.paint(BOLD, &name))?;
    if let Some(purpose) = version.purpose() {
        write!(out, ", version {}, for {}", version.number(), message::printable(purpose))?;
    }
    writeln!(out, "{}", out.paint(INEXACT, if version.is_exact() { "" } else { " (inexact)" }))?;

    // A name or a value takes no thunk whatever the plan says, so only dropping one is worth a line.
    let sites = version.sites().iter().filter(|site| site.is_thunk() || site.action() == Action::Drop);
    let mut rows: Vec<Row> = sites.map(|site| site_row(program, site)).collect();
    rows.extend(version.uses().iter().map(|it| Row {
        line: it.line().unwrap_or(0),
        column: it.column().unwrap_or(0),
        action: None,
        code: quote(program.name(it.variable())).into_owned(),
        remark: format!("version {}", it.version()),
    }));
    rows.sort_by_key(|row| (row.line, row.column));
    let places: Vec<String> = rows.iter().map(|row| format!("{}:{}", row.line, row.column)).collect();
    let (place_width, code_width) =
        (output::column(&places), output::column(rows.iter().map(|row| &row.code)));
    for (Row { action, code, remark, .. }, place) in rows.iter().zip(&places) {
        let (word, style) = match *action {
            None => ("call", BOLD),
            Some(Action::Evaluate) => ("evaluate", STRICT),
            Some(Action::Drop) => ("drop", DIVERGES),
            Some(_) => ("delay", DIM),
        };
        let (word, padding) = (out.paint(style, format!("{word:8}")), output::padding(code, code_width));
        writeln!(out, "  {place:place_width$}  {word}  {code}{padding}  {remark}")?;
    }
    Ok(())
}

fn site_row(program: &Program, site: &Site) -> Row {
    let words: Vec<&str> = site.text(program).unwrap_or_default().split_whitespace().take(SHOWN).collect();
    let mut code = words.join(" ");
    if let Some(binder) = site.binder().filter(|_| site.is_let()) {
        code = format!("{} = {code}", quote(program.name(binder)));
    }
    let mut remark = match site.reason() {
        Reason::Tail => "strict, but may be a tail call".to_owned(),
        Reason::Lazy if site.is_recursive() => "recursive".to_owned(),
        reason => reason_word(reason).to_owned(),
    };
    if let Some(rank) = site.rank() {
        remark += &format!(", rank {rank}");
    }
    Row {
        line: site.line().unwrap_or(0),
        column: site.column().unwrap_or(0),
        action: Some(site.action()),
        code: output::cut(message::printable(&code), SHOWN),
        remark,
    }
}
