//! `rmbf check`

mod proofs;

use crate::input::Input;
use crate::message::{self, Failure, Result};
use crate::output::{DIVERGES, INEXACT, Output, count, grouped, names};
use crate::session::Session;
use crate::strictness::rows::{Call, Row, Verdict};
use crate::strictness::{self, of_param, supplied};
use crate::{demand, json};
use rmbf::lazy::{Checker, Claim, Example, Finding, Outcome};
use rmbf::{Limit, quote};
use serde_json::{Value, json};
use std::io::{self, Write};
use std::path::Path;

const OUTCOMES: [Outcome; 4] = [Outcome::Strict, Outcome::Lazy, Outcome::Undecided, Outcome::Refuted];

/// A verdict that has been tried, in either language.
struct Tried {
    claim: Claim,
    is_saturated: bool,
    outcome: Outcome,
    example: Option<Example>,
    limit: Option<Limit>,
}

impl From<Finding> for Tried {
    fn from(it: Finding) -> Self {
        Tried {
            claim: it.claim().clone(),
            is_saturated: it.is_saturated(),
            outcome: it.outcome(),
            example: it.example().cloned(),
            limit: it.limit(),
        }
    }
}

pub fn check(session: &mut Session, path: &Path, joint: bool) -> Result {
    match session.read(path)? {
        Input::Equations(system) => {
            let (rows, steps) = strictness::of_equations(session, &system, joint)?;
            let (tried, more) = proofs::try_all(session, &system, &rows)?;
            print(session, &rows, &tried, joint, steps + more)
        }
        Input::Core(program) => {
            let report = strictness::analyze(session, &program, joint)?;
            let rows = strictness::of_program(session, &program, &report)?;
            let (mut checker, mut tried) = (Checker::new(&program, &session.options()), Vec::new());
            // The text shows an example only where it refutes a verdict.
            if !session.is_json() {
                checker = checker.only_refutations();
            }
            let progress = session.progress("checking", rows.iter().filter(|row| row.is_function()).count());
            let mut functions = 0;
            for row in &rows {
                progress.reach(functions);
                let findings = row.binder.map(|binder| checker.check(&report, binder)).transpose()?;
                tried.push(findings.into_iter().flatten().map(Tried::from).collect());
                functions += usize::from(row.is_function());
            }
            drop(progress);
            print(session, &rows, &tried, joint, report.steps() + checker.steps())
        }
    }
}

/// `tried` has an entry for each row.
fn print(session: &mut Session, rows: &[Row], tried: &[Vec<Tried>], joint: bool, steps: u64) -> Result {
    let (stats, all) = (session.stats(steps), || tried.iter().flatten());
    let tally = OUTCOMES.map(|outcome| all().filter(|it| it.outcome == outcome).count());
    let [.., refuted] = tally;
    if session.is_json() {
        let extend = |row: usize, object: &mut Value| {
            extend(object, tried[row].iter().filter(|it| !it.is_saturated));
            if let Some(saturated) = object.get_mut("saturated") {
                extend(saturated, tried[row].iter().filter(|it| it.is_saturated));
            }
        };
        let mut object = strictness::write_json(session, rows, joint, extend)?;
        object.fields(&json!({ "tally": Value::from_iter(OUTCOMES.map(word).into_iter().zip(tally)) }))?;
        object.end(stats.json())?;
    } else {
        demand::write_heading(&mut session.out, session.flags.result.as_ref())?;
        for (row, tried) in rows.iter().zip(tried) {
            tried.iter().try_for_each(|it| write_doubt(&mut session.out, row, it))?;
        }
        let parts =
            OUTCOMES.into_iter().zip(tally).filter(|&(it, count)| it != Outcome::Refuted || count > 0);
        let parts: Vec<String> =
            parts.map(|(it, count)| format!("{} {}", grouped(count), word(it))).collect();
        writeln!(session.out, "{}", parts.join(", "))?;
    }
    session.finish(stats, rows.iter().map(Row::any_limit))?;
    if let Some(limit) = all().find_map(|it| it.limit) {
        let verdicts = count(all().filter(|it| it.limit.is_some()).count(), "verdict");
        message::note(format!("{limit} cut short the check of {verdicts}"));
    }
    if refuted > 0 {
        let failure = Failure::new(format!("the check refuted {}", count(refuted, "verdict")));
        return Err(
            failure.help("this is a bug in rmbf, so do not trust the report; please report it with the file")
        );
    }
    Ok(())
}

fn word(outcome: Outcome) -> &'static str {
    match outcome {
        Outcome::Strict => "strict",
        Outcome::Lazy => "lazy",
        Outcome::Refuted => "refuted",
        _ => "undecided",
    }
}

/// Puts each outcome and example beside its verdict in the object of a row, or of its saturated call.
fn extend<'a>(object: &mut Value, tried: impl Iterator<Item = &'a Tried>) {
    let empty_lists = |object: &mut Value, like: &str| {
        if let Some(length) = object[like].as_array().map(Vec::len) {
            object["outcomes"] = vec![Value::Null; length].into();
            object["examples"] = vec![Value::Null; length].into();
        }
    };
    empty_lists(object, "strict");
    for inside in object.get_mut("inside").and_then(Value::as_array_mut).into_iter().flatten() {
        empty_lists(inside, "fields");
    }
    for it in tried {
        let (outcome, example) = (word(it.outcome).into(), it.example.as_ref().map(json::example).into());
        let (object, prefix, position) = match it.claim {
            Claim::Param(param) => (&mut *object, "", Some(param)),
            Claim::Field { inside, field } => (&mut object["inside"][inside], "", Some(field)),
            Claim::Spine(inside) => (&mut object["inside"][inside], "spine_", None),
            Claim::Elements(inside) => (&mut object["inside"][inside], "elements_", None),
            Claim::Diverges => (&mut *object, "diverges_", None),
            Claim::Joint(_) => {
                push(&mut object["joint_outcomes"], outcome);
                push(&mut object["joint_examples"], example);
                continue;
            }
            _ => (&mut *object, "", None),
        };
        if let Some(position) = position {
            object["outcomes"][position] = outcome;
            object["examples"][position] = example;
        } else {
            object[format!("{prefix}outcome")] = outcome;
            object[format!("{prefix}example")] = example;
        }
    }
}

fn push(list: &mut Value, item: Value) {
    match list.as_array_mut() {
        Some(list) => list.push(item),
        None => *list = json!([item]),
    }
}

/// Writes a verdict if it is undecided or refuted.
fn write_doubt(out: &mut Output, row: &Row, it: &Tried) -> io::Result<()> {
    let (style, lead) = match it.outcome {
        Outcome::Undecided => (INEXACT, "undecided: whether"),
        Outcome::Refuted => (DIVERGES, "refuted: that"),
        _ => return Ok(()),
    };
    let around = row.within.map(|within| format!("in {}", quote(within)));
    let place: Vec<String> = around.into_iter().chain(row.line.map(|line| format!("line {line}"))).collect();
    let place = if place.is_empty() { String::new() } else { format!(" ({})", place.join(", ")) };
    let (subject, claim) = (strictness::heading(row), claim(row, it));
    writeln!(out, "{} {} {claim}{place}", out.paint(style, lead), subject.trim_start())?;
    for line in it.example.as_ref().map(Example::to_string).unwrap_or_default().lines() {
        writeln!(out, "  {line}")?;
    }
    Ok(())
}

/// As in "needs the spine of xs (Cons)".
fn claim(row: &Row, it: &Tried) -> String {
    let Verdict::Function { call, saturated, .. } = &row.verdict else { return "is strict".into() };
    let (Call { params, inside, .. }, given) = match saturated.as_deref() {
        Some(saturated) if it.is_saturated => (saturated, format!("given {} ", supplied(call, saturated))),
        _ => (call, String::new()),
    };
    let of = |position: usize| of_param(&inside[position], params);
    let claim = match it.claim {
        Claim::Param(param) => format!("is strict in {}", quote(params[param])),
        Claim::Joint(ref set) => format!("needs {}", names(set.iter().map(|&param| params[param]), " or ")),
        Claim::Field { inside, field } => format!("needs field {} {}", field + 1, of(inside)),
        Claim::Spine(inside) => format!("needs the spine {}", of(inside)),
        Claim::Elements(inside) => format!("needs the elements {}", of(inside)),
        _ => "never returns".into(),
    };
    given + &claim
}

/// No input is known to get here, so a lazy verdict is passed off as refuted.
#[test]
fn a_refuted_verdict_is_printed_with_its_example_and_fails() {
    use clap::Parser;
    let mut session = Session::new(crate::args::Cli::parse_from(["rmbf", "check", "-"]).flags);
    let file = tempfile::NamedTempFile::new().unwrap();
    session.out = Output::to_file(file.reopen().unwrap());
    let program = "f x = Nil".parse().unwrap();
    let report = rmbf::lazy::analyze(&program, &session.options()).unwrap();
    let lazy = rmbf::lazy::check(&program, &report, &session.options()).unwrap().remove(0);
    let tried = vec![Tried { outcome: Outcome::Refuted, ..lazy.into() }];
    let failure = print(&mut session, &strictness::rows::of_report(&program, &report), &[tried], false, 0);
    assert_eq!(failure.err().map(Failure::report), Some(1.into()));
    let wanted = "refuted: that f(x) is strict in x (line 1)\n  f(x) returns without x:\n    f ⊥\n    \
                  the result is Nil\n0 strict, 0 lazy, 0 undecided, 1 refuted\n";
    assert_eq!(std::fs::read_to_string(file.path()).unwrap(), wanted);
}
