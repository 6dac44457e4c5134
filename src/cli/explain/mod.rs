//! `rmbf explain`

mod example;
mod proof;
mod trace;

use crate::args::Question;
use crate::input::Input;
use crate::message::{Failure, Result};
use crate::output::{self, BOLD, DIM, INEXACT, Output, count, names};
use crate::run::Run;
use crate::{bits, eval, input, json};
use rmbf::lazy::Example;
use rmbf::{Answer, Call, Function, Role, quote};
use serde_json::{Value, json};
use std::io::{self, Write};

pub fn explain(run: &mut Run, question: &Question, traced: bool, full: bool) -> Result {
    let (system, program) = match run.read(&question.file.path)? {
        Input::Equations(system) => (system, None),
        Input::Core(program) => (run.equations(&program), Some(program)),
    };
    let f = input::function(&system, run.function_name())?;
    let args = bits::parse(&question.bits, f)?;
    let (mut solver, progress) = (run.solver(&system), run.progress("proving", 0));
    let explanation = solver.explain(f, &args)?;
    let (example, steps) = match &program {
        Some(program) if *explanation.answer().value() => example::find(run, program, f, &args),
        _ => (None, 0),
    };
    let stats = run.stats(solver.steps() + steps);
    explanation.proof().map_or(Ok(()), |proof| proof.check(&system)).map_err(|error| {
        Failure::new(error)
            .help("this is a bug in rmbf, so do not trust the answer; please report it with the file")
    })?;
    drop(progress);
    let (answer, algorithm, greatest) = (explanation.answer(), run.flags.algorithm, run.flags.greatest);
    let meaning = meaning(f, &args, answer, run.depth(), example.as_ref());
    let progress = traced.then(|| run.progress("tracing", 0));
    if run.is_json() {
        let mut object = json::Object::new(&mut run.out);
        object.fields(&eval::to_json(f, &args, answer))?;
        object.fields(&json!({ "meaning": meaning, "example": example.as_ref().map(json::example) }))?;
        proof::to_json(&mut object, &explanation)?;
        if traced {
            let watch = |push: &mut dyn FnMut(Value) -> io::Result<()>| {
                trace::watch(&mut solver, f, &args, progress, |event| push(trace::to_json(&event)))
            };
            object.list_from("trace", watch)??;
        }
        object.end(stats.json())?;
    } else {
        let mut page = Page { out: &mut run.out, full };
        if let Some(example) = &example {
            example::write(&mut page, example)?;
            if !full && !traced {
                return run.finish(stats, []);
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
    run.finish(stats, [answer.limit()])
}

/// What the answer says about strictness.
fn meaning(
    f: Function,
    args: &[bool],
    answer: Answer,
    depth: Option<usize>,
    example: Option<&Example>,
) -> String {
    let zeros: Vec<_> = f.params().zip(args).filter(|pair| !pair.1).map(|pair| pair.0).collect();
    let (name, list) = (quote(f.name()), names(zeros.iter().copied(), ", "));
    let captured = output::params(f, Role::Captured);
    let without = match zeros.len() {
        0 => String::new(),
        1 => format!(" without {list}"),
        _ => format!(" without any of {list}"),
    };
    let claim = match (*answer.value(), zeros.len()) {
        (false, 0) => format!("{name} never returns."),
        (false, 1) if captured.contains(&zeros[0]) => {
            format!("{name} captures {list}, and a call cannot return unless {list} does.")
        }
        (false, 1) => format!(
            "{name} is strict in {list}: it cannot return unless {list} does, so {list} may be evaluated first."
        ),
        (false, _) => {
            format!("{name} needs at least one of {list}. That alone does not make it strict in any of them.")
        }
        (true, count) => match (example, depth) {
            (Some(example), _) if example::is_assumed(example) => {
                format!("{name} returns{without}, if the example can go as it must.")
            }
            (Some(_), _) if count == 0 => format!("{name} returns in the example."),
            (Some(_), _) => format!("{name} returns{without} in the example, so {list} must stay lazy."),
            _ if !answer.is_exact() => {
                format!(
                    "rmbf could not decide. Nothing was proved, so {name} must be taken to return{without}."
                )
            }
            (None, Some(depth)) if count > 0 && !zeros.iter().any(|zero| captured.contains(zero)) => format!(
                "rmbf could not decide: at depth {depth} the equations let {name} return{without},\nbut it found no run that does."
            ),
            _ if !captured.is_empty() => {
                format!("{name} may return{without}, if the variables that it captures have these values.")
            }
            _ => format!("{name} may return{without}, as far as the equations show."),
        },
    };
    if *answer.value() { claim } else { output::claim(f, &claim) }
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
