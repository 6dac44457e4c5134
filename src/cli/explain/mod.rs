//! `rmbf explain`

mod example;
mod meaning;
mod proof;
mod trace;

use crate::args::Question;
use crate::input::Input;
use crate::message::{Failure, Result};
use crate::output::{self, BOLD, DIM, INEXACT, Output, count};
use crate::session::Session;
use crate::{bits, demand, eval, input, json, strictness};
use meaning::Context;
use rmbf::lazy::{Program, Subject, Target};
use rmbf::{Call, Function, quote};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn explain(session: &mut Session, question: &Question, traced: bool, full: bool) -> Result {
    let (system, program) = match session.read(&question.file.path)? {
        Input::Equations(system) => (system, None),
        Input::Core(program) => (session.equations(&program), Some(program)),
    };
    let f = input::function(&system, session.function_name())?;
    let subject = session.target.as_ref().map(Target::subject);
    let is_argument = subject == Some(&Subject::Argument);
    let is_binding = is_argument || subject == Some(&Subject::Binding);
    // Of a `let` or an argument there is only one thing to ask, and no demand on a result bears on that.
    let args =
        if is_binding && question.bits.is_empty() { vec![false] } else { bits::parse(&question.bits, f)? };
    let demanded = session.flags.result.clone().filter(|_| !is_binding);
    let (mut solver, progress) = (session.solver(&system), session.progress("proving", 0));
    let explanation = solver.explain(f, &args)?;
    let (example, steps) = match &program {
        Some(program) if *explanation.answer().value() => example::find(session, program, f, &args),
        _ => (None, 0),
    };
    let stats = session.stats(solver.steps() + steps);
    explanation.proof().map_or(Ok(()), |proof| proof.check(&system)).map_err(|error| {
        Failure::new(error)
            .help("this is a bug in rmbf, so do not trust the answer; please report it with the file")
    })?;
    drop(progress);
    let (answer, algorithm, greatest) =
        (explanation.answer(), session.flags.algorithm, session.flags.greatest);
    let tail_of = match &program {
        Some(program) if is_binding && args == [false] && !answer.value() => tail_of(session, program)?,
        _ => None,
    };
    let context = Context { depth: session.depth(), example: example.as_ref(), is_argument, tail_of };
    let meaning = meaning::of(f, &args, answer, &context);
    let progress = traced.then(|| session.progress("tracing", 0));
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        demand::write_json(&mut object, demanded.as_ref())?;
        object.fields(&eval::to_json(f, &args, answer))?;
        object.fields(&json!({ "meaning": meaning, "example": example.as_ref().map(json::example) }))?;
        if is_binding {
            object.fields(&json!({ "tail": tail_of.is_some() }))?;
        }
        proof::to_json(&mut object, &explanation)?;
        if traced {
            let watch = |push: &mut dyn FnMut(Value) -> io::Result<()>| {
                trace::watch(&mut solver, f, &args, progress, |event| push(trace::to_json(&event)))
            };
            object.list_from("trace", watch)??;
        }
        object.end(stats.json())?;
    } else {
        demand::write_heading(&mut session.out, demanded.as_ref())?;
        let mut page = Page { out: &mut session.out, full };
        if let Some(example) = &example {
            example::write(&mut page, example)?;
            if !full && !traced {
                return session.finish(stats, []);
            }
            writeln!(page.out)?;
        }
        let headline = format!("{} = {}", page.call(f, args.iter().copied()), u8::from(*answer.value()));
        let remark = if answer.is_exact() { "" } else { " (inexact)" };
        writeln!(page.out, "{}{}", page.out.paint(BOLD, headline), page.out.paint(INEXACT, remark))?;
        writeln!(page.out, "{}", page.cut(meaning, 4))?;
        if traced {
            let mut printer = trace::Printer::new(&mut page, algorithm, greatest);
            trace::watch(&mut solver, f, &args, progress, |event| printer.event(event))?;
            printer.end()?;
        }
        proof::write(&mut page, &explanation)?;
    }
    session.finish(stats, [answer.limit()])
}

/// The function around the `let` or argument that `--function` names, if that is marked as a tail call.
fn tail_of<'p>(session: &Session, program: &'p Program) -> Result<Option<&'p str>> {
    let report = strictness::analyze(session, program, false)?;
    let verdict = session.target.as_ref().and_then(|target| report.binding(target.binder()));
    Ok(verdict.filter(|it| it.is_tail()).map(|it| program.name(it.within())))
}

/// Text that is cut to a screen unless it was asked for in full.
struct Page<'o> {
    out: &'o mut Output,
    full: bool,
}

impl Page<'_> {
    const WIDTH: usize = 100;

    /// A call of a function with more parameters than this names only those that stand out.
    const NAMED: usize = 8;

    /// How many items of a list to show, where a screen has room for `most`.
    fn room(&self, most: usize) -> usize {
        if self.full { usize::MAX } else { most }
    }

    fn cut(&self, text: String, lines: usize) -> String {
        output::cut(text, self.room(lines * Self::WIDTH))
    }

    /// Says how many items of a list were left out, if any were.
    fn more(&mut self, left_out: usize, noun: &str) -> io::Result<()> {
        let remark = format!("… and {}; --full shows all", count(left_out, &format!("more {noun}")));
        if left_out > 0 { writeln!(self.out, "  {}", self.out.paint(DIM, remark)) } else { Ok(()) }
    }

    /// A call with its parameters' names, as in `f(x=1, y=0)`.
    fn call(&self, f: Function, args: impl Iterator<Item = bool>) -> String {
        let args: Vec<bool> = args.collect();
        let usual =
            (args.len() > Self::NAMED).then(|| 2 * args.iter().filter(|&&arg| arg).count() >= args.len());
        let named = f.params().zip(args).filter(|&(_, arg)| Some(arg) != usual);
        let mut shown: Vec<_> =
            named.map(|(param, arg)| format!("{}={}", quote(param), u8::from(arg))).collect();
        let others = if shown.is_empty() { "all" } else { "others" };
        shown.extend(usual.map(|usual| format!("{others} {}", u8::from(usual))));
        let name = quote(f.name());
        if shown.is_empty() { name.into() } else { format!("{name}({})", self.cut(shown.join(", "), 1)) }
    }
}

fn call_to_json(call: &Call) -> Value {
    let f = call.function();
    json!({ "function": f.name(), "args": json::bits(call.args()), "line": f.line(), "assumed": f.is_assumed() })
}
