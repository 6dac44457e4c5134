//! `--trace`: the algorithm at work.

use super::{Page, call_to_json};
use crate::args::Algorithm;
use crate::message::Result;
use crate::output::{DIM, shortest, superscript};
use crate::progress::Progress;
use rmbf::{Event, Form, Formula, Function, Solver, quote};
use serde_json::{Value, json};
use std::collections::HashSet;
use std::io::{self, Write};

/// The lines of a trace that fit on a screen.
const LINES: usize = 30;

/// Deeper calls are numbered, not indented further.
const DEEPEST: usize = 16;

/// Passes on the events of one evaluation, until one cannot be written.
pub fn watch<'s>(
    solver: &mut Solver<'s>,
    f: Function,
    args: &[bool],
    mut progress: Option<Progress>,
    mut write: impl FnMut(Event<'s>) -> io::Result<()>,
) -> Result {
    let mut written = Ok(());
    solver.trace(f, args, |event| {
        progress = None;
        if written.is_ok() {
            written = write(event);
        }
    })?;
    Ok(written?)
}

pub fn to_json(event: &Event) -> Value {
    let (name, call, value, from) = match event {
        Event::Round { function, round, dnf, cnf, .. } => {
            let [ones, zeros] = [dnf, cnf].map(|side| side.as_ref().map(|side| points(*function, side)));
            return json!({ "event": "round", "function": function.name(), "round": round, "minimal_ones": ones, "maximal_zeros": zeros });
        }
        Event::Enter { call, .. } => ("enter", call, None, None),
        Event::Leave { call, value, .. } => ("leave", call, Some(value), None),
        Event::Assumed { call, value, from, .. } => ("assumed", call, Some(value), Some(from)),
        Event::Known { call, value, from, .. } => ("known", call, Some(value), Some(from)),
        Event::Guessed { call, value, .. } => ("guessed", call, Some(value), None),
        Event::Reopened { call, .. } => ("reopened", call, None, None),
        Event::Confirmed { call, value, .. } => ("confirmed", call, Some(value), None),
        _ => return json!({ "event": "stopped" }),
    };
    let mut object = json!({ "event": name, "call": call_to_json(call) });
    if let Some(&value) = value {
        object["value"] = u8::from(value).into();
    }
    if let Some(from) = from {
        object["from"] = call_to_json(from);
    }
    if let &Event::Leave { provisional, unproved, .. } = event {
        object["provisional"] = provisional.into();
        object["unproved"] = unproved.into();
    }
    object
}

/// A frontier's points as digits. A term is 1 in its own parameters, and a clause is 0 in them.
fn points(f: Function, formula: &Formula) -> Vec<String> {
    let is_dnf = formula.form() == Form::Dnf;
    let digit = |set: &[usize], i| if set.binary_search(&i).is_ok() == is_dnf { '1' } else { '0' };
    formula.sets().map(|set| (0..f.arity()).map(|i| digit(&set, i)).collect()).collect()
}

pub struct Printer<'p, 'o, 's> {
    page: &'p mut Page<'o>,
    algorithm: Algorithm,
    /// The value of every iterate before the first round.
    start: u8,
    lines: usize,
    depth: usize,
    /// How many passes of pending analysis have begun, and whether the last of them is still going on.
    passes: usize,
    in_pass: bool,
    iterated: HashSet<Function<'s>>,
}

impl<'p, 'o, 's> Printer<'p, 'o, 's> {
    pub fn new(page: &'p mut Page<'o>, algorithm: Algorithm, greatest: bool) -> Self {
        let (start, iterated) = (greatest.into(), HashSet::new());
        Printer { page, algorithm, start, lines: 0, depth: 0, passes: 0, in_pass: false, iterated }
    }

    pub fn end(self) -> io::Result<()> {
        self.page.more(self.lines.saturating_sub(self.page.room(LINES)), "line")
    }

    pub fn event(&mut self, event: Event<'s>) -> io::Result<()> {
        if self.lines == 0 {
            let title = match event {
                Event::Round { .. } if self.algorithm == Algorithm::Frontier => {
                    "the frontiers after each round"
                }
                Event::Round { .. } => "the iterates after each round",
                _ => "the calls of pending analysis",
            };
            writeln!(self.page.out, "\nTrace: {title}.")?;
        }
        let digit = u8::from;
        let like =
            |call: &rmbf::Call, from| if *call == from { String::new() } else { format!(", as {from} is") };
        match event {
            Event::Round { function, round, dnf, cnf, .. } => self.round(function, round, [dnf, cnf]),
            Event::Enter { call, .. } => {
                self.begin_pass()?;
                self.line(|| (format!("{call} ?"), String::new()))?;
                self.depth += 1;
                Ok(())
            }
            Event::Leave { call, value, provisional, unproved, .. } => {
                self.depth = self.depth.saturating_sub(1);
                let status = match (unproved, provisional) {
                    (true, _) => "not proved, since it follows a guess",
                    (false, true) => "provisional",
                    (false, false) => "final",
                };
                self.line(|| (format!("{call} = {}", digit(value)), status.into()))
            }
            Event::Assumed { call, value, from, .. } => self.line(|| {
                (
                    format!("{call} = {}", digit(value)),
                    format!("assumed while it is pending{}", like(&call, from)),
                )
            }),
            Event::Known { call, value, from, .. } => {
                self.line(|| (format!("{call} = {}", digit(value)), format!("known{}", like(&call, from))))
            }
            Event::Guessed { call, value, .. } => {
                let remark = format!("guessed, so this pass can prove only a {}", digit(!value));
                self.line(|| (format!("{call} = {}", digit(value)), remark))
            }
            Event::Reopened { call, .. } => self.line(|| (call.to_string(), "reopened".into())),
            Event::Confirmed { call, value, .. } => {
                self.line(|| (format!("{call} = {}", digit(value)), "now final".into()))
            }
            _ => {
                self.in_pass = false;
                if std::mem::take(&mut self.depth) == 0 {
                    return Ok(());
                }
                self.line(|| ("stopped".into(), "the open calls are abandoned".into()))
            }
        }
    }

    /// Labels each pass that follows the first attempt, whether that was by rounds or by calls.
    fn begin_pass(&mut self) -> io::Result<()> {
        if std::mem::replace(&mut self.in_pass, true) {
            return Ok(());
        }
        self.passes += usize::from(self.passes == 0 && self.lines > 0) + 1;
        let pass = self.passes;
        if pass == 1 {
            return Ok(());
        }
        let label = "A limit was reached, so this starts again and guesses at the deeper calls.";
        self.line(|| (format!("Pass {pass}. {label}"), String::new()))
    }

    fn round(&mut self, f: Function<'s>, round: usize, sides: [Option<Formula>; 2]) -> io::Result<()> {
        let (name, start) = (quote(f.name()), self.start);
        if self.iterated.insert(f) {
            self.line(|| (format!("{name}⁰ = {start}"), String::new()))?;
        }
        let iterate = format!("{name}{}", superscript(round));
        if self.algorithm != Algorithm::Frontier {
            let formula = || shortest(&sides).map_or("(too large to show)".into(), Formula::to_string);
            return self.line(|| (format!("{iterate} = {}", formula()), String::new()));
        }
        for (side, label) in sides.iter().zip(["minimal 1-points", "maximal 0-points"]) {
            self.line(|| {
                let listed = side
                    .as_ref()
                    .map(|side| points(f, side).iter().map(|point| format!("({point})")).collect::<Vec<_>>());
                let listed = listed.map_or("too many to show".into(), |all| {
                    if all.is_empty() { "none".into() } else { all.join(" ") }
                });
                (format!("{iterate} {label}: {listed}"), String::new())
            })?;
        }
        Ok(())
    }

    /// Counts a line, and makes its text and its remark only if there is room for them.
    fn line(&mut self, make: impl FnOnce() -> (String, String)) -> io::Result<()> {
        self.lines += 1;
        if self.lines > self.page.room(LINES) {
            return Ok(());
        }
        let (text, remark) = make();
        let number = if self.depth > DEEPEST { format!("[{}] ", self.depth) } else { String::new() };
        write!(
            self.page.out,
            "  {}{number}{}",
            "│ ".repeat(self.depth.min(DEEPEST)),
            self.page.cut(text, 1)
        )?;
        if !remark.is_empty() {
            write!(self.page.out, "  {}", self.page.out.paint(DIM, self.page.cut(remark, 1)))?;
        }
        writeln!(self.page.out)
    }
}
