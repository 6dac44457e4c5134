//! `rmbf explain`

mod example;
mod meaning;
mod planned;
mod proof;
mod trace;

use crate::args::Question;
use crate::input::Input;
use crate::message::{Failure, Result};
use crate::output::{self, BOLD, DIM, INEXACT, Output, count};
use crate::progress::Progress;
use crate::session::Session;
use crate::{bits, demand, eval, input, json, strictness};
use meaning::Context;
use rmbf::lazy::{Example, Program, Subject, Target};
use rmbf::{Call, Explanation, Function, Role, Solver, System, quote};
use serde_json::{Value, json};
use std::io::{self, Write};

/// How many parameters are explained one after another, unless all were asked for.
const PARAMETERS: usize = 8;

pub fn explain(session: &mut Session, question: &Question, traced: bool, full: bool) -> Result {
    let (system, program) = match session.read(&question.file.path)? {
        Input::Equations(system) => (system, None),
        Input::Core(program) => match planned::bare_place(session) {
            Some(place) => return planned::explain_field(session, &program, place),
            None => (session.equations(&program), Some(program)),
        },
    };
    let f = input::function(&system, session.function_name())?;
    let subject = session.target.as_ref().map(Target::subject);
    let is_argument = subject == Some(&Subject::Argument);
    let is_binding = is_argument || subject == Some(&Subject::Binding);
    // No demand on a result bears on a `let` or an argument.
    let demanded = session.flags.result.clone().filter(|_| !is_binding);
    let own = f.roles().filter(|&role| role != Role::Captured).count();
    let is_each = question.bits.is_empty() && own > 0 && !is_binding;
    let points: Vec<Vec<bool>> = if question.bits.is_empty() && own > 0 {
        let shown = if full || session.is_json() { own } else { own.min(PARAMETERS) };
        (0..shown).map(|zero| (0..f.arity()).map(|position| position != zero).collect()).collect()
    } else {
        vec![bits::without(&question.bits, f).map_or_else(|| bits::parse(&question.bits, f), Ok)?]
    };
    let (solver, program) = (session.solver(&system), program.as_ref());
    let mut explainer =
        Explainer { system: &system, program, f, solver, is_argument, is_binding, traced, full };
    let findings =
        points.into_iter().map(|args| explainer.find(session, args)).collect::<Result<Vec<_>>>()?;
    let decisions = program.filter(|_| is_binding).map(|it| planned::find(session, it)).transpose()?;
    let stats =
        session.stats(explainer.solver.steps() + findings.iter().map(|it| it.search_steps).sum::<u64>());
    if session.is_json() {
        let progress = traced.then(|| session.progress("tracing", 0));
        let mut object = json::Object::new(&mut session.out);
        demand::write_json(&mut object, demanded.as_ref())?;
        if is_each {
            drop(progress);
            object.fields(&json!({ "function": f.name() }))?;
            object.objects("parameters", &findings, |object, it| explainer.write_json(object, it, None))?;
        } else {
            explainer.write_json(&mut object, &findings[0], progress)?;
        }
        if let Some(decisions) = &decisions {
            object.fields(&json!({ "plan": planned::to_json(decisions) }))?;
        }
        object.end(stats.json())?;
    } else {
        demand::write_heading(&mut session.out, demanded.as_ref())?;
        for (position, finding) in findings.iter().enumerate() {
            write!(session.out, "{}", if position > 0 { "\n" } else { "" })?;
            explainer.write_text(session, finding)?;
        }
        planned::write(&mut session.out, &decisions.unwrap_or_default())?;
        let left_out = if is_each { own - findings.len() } else { 0 };
        Page { out: &mut session.out, full }.more(left_out, "parameter")?;
    }
    // An example that is shown alone settles its question, whatever limit the equations reached.
    let is_shown = |it: &&Finding| it.example.is_none() || full || traced || session.is_json();
    let limits = Vec::from_iter(findings.iter().filter(is_shown).map(|it| it.explanation.answer().limit()));
    session.finish(stats, limits)
}

/// Answers questions about one equation.
struct Explainer<'s> {
    system: &'s System,
    program: Option<&'s Program>,
    f: Function<'s>,
    solver: Solver<'s>,
    is_argument: bool,
    /// Whether the equation is that of a `let` or an argument.
    is_binding: bool,
    traced: bool,
    full: bool,
}

/// The answer at one point, with all that supports it.
struct Finding<'s> {
    args: Vec<bool>,
    explanation: Explanation<'s>,
    example: Option<Example>,
    search_steps: u64,
    is_tail: bool,
    meaning: String,
}

impl<'s> Explainer<'s> {
    fn find(&mut self, session: &Session, args: Vec<bool>) -> Result<Finding<'s>> {
        let progress = session.progress("proving", 0);
        let explanation = self.solver.explain(self.f, &args)?;
        explanation.proof().map_or(Ok(()), |proof| proof.check(self.system)).map_err(|error| {
            Failure::new(error)
                .help("this is a bug in rmbf, so do not trust the answer; please report it with the file")
        })?;
        let (answer, mut example, mut search_steps, mut tail_of) = (explanation.answer(), None, 0, None);
        if let Some(program) = self.program {
            if *answer.value() {
                (example, search_steps) = example::find(session, program, self.f, &args);
            } else if self.is_binding && args == [false] {
                drop(progress);
                tail_of = self::tail_of(session, program)?;
            }
        }
        let (depth, is_argument) = (session.depth(), self.is_argument);
        let context = Context { depth, example: example.as_ref(), is_argument, tail_of };
        let meaning = meaning::of(self.f, &args, answer, &context);
        Ok(Finding { args, explanation, example, search_steps, is_tail: tail_of.is_some(), meaning })
    }

    fn write_json(
        &mut self,
        object: &mut json::Object,
        finding: &Finding,
        progress: Option<Progress>,
    ) -> Result {
        let Finding { args, explanation, example, meaning, .. } = finding;
        object.fields(&eval::to_json(self.f, args, explanation.answer()))?;
        object.fields(&json!({ "meaning": meaning, "example": example.as_ref().map(json::example) }))?;
        if self.is_binding {
            object.fields(&json!({ "tail": finding.is_tail }))?;
        }
        proof::to_json(object, explanation)?;
        if self.traced {
            let watch = |push: &mut dyn FnMut(Value) -> io::Result<()>| {
                trace::watch(&mut self.solver, self.f, args, progress, |event| push(trace::to_json(&event)))
            };
            object.list_from("trace", watch)??;
        }
        Ok(())
    }

    fn write_text(&mut self, session: &mut Session, finding: &Finding) -> Result {
        let Finding { args, explanation, example, meaning, .. } = finding;
        let progress = self.traced.then(|| session.progress("tracing", 0));
        let (answer, mut page) = (explanation.answer(), Page { out: &mut session.out, full: self.full });
        if let Some(example) = example {
            example::write(&mut page, example)?;
            if !self.full && !self.traced {
                return Ok(());
            }
            writeln!(page.out)?;
        }
        let headline = format!("{} = {}", page.call(self.f, args.iter().copied()), u8::from(*answer.value()));
        let remark = if answer.is_exact() { "" } else { " (inexact)" };
        writeln!(page.out, "{}{}", page.out.paint(BOLD, headline), page.out.paint(INEXACT, remark))?;
        writeln!(page.out, "{}", page.cut(meaning.clone(), 4))?;
        if self.traced {
            let mut printer = trace::Printer::new(&mut page, session.flags.algorithm, session.flags.greatest);
            trace::watch(&mut self.solver, self.f, args, progress, |event| printer.event(event))?;
            printer.end()?;
        }
        Ok(proof::write(&mut page, explanation)?)
    }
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
