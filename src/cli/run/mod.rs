//! `rmbf run`

mod profile;
mod tables;

use crate::input::{self, Input};
use crate::message::{self, Failure, Result};
use crate::output::{Output, count, names};
use crate::progress::Progress;
use crate::session::Session;
use crate::{args, json, plan};
use profile::Profiles;
use rmbf::lazy::{self, Binder, Plan, Program, Run, RunOptions};
use rmbf::{Budget, Limit};
use serde_json::{Value, json};
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Instant;

pub fn run(session: &mut Session, call: &args::Call) -> Result {
    // The budget is for the run. The plan keeps its usual one.
    let steps = session.flags.budget.take();
    let mut options = arguments(&call.numbers)?;
    let Input::Core(program) = session.read(&call.file.path)? else {
        return Err(Failure::usage("only a Core program can be run, and this file holds equations")
            .help("give a .core file or say --language core; for equations, use `rmbf eval`"));
    };
    let definition = definition(session, &program)?;
    let plan = if call.plan || call.profile { Some(plan::make(session, &program)?) } else { None };
    if call.profile {
        options = options.profile();
    }
    let job = Job { program: &program, definition, options, steps };

    let (started, has_two_runs) = (Instant::now(), call.plan && call.profile);
    let budget = job.budget(session, if has_two_runs { 2 } else { 1 });
    let progress = session.progress("running", 0);
    let (mut value, limit) = (Vec::new(), session.flags.max_memory);
    let followed = plan.as_ref().filter(|_| call.plan);
    let run = if session.is_json() {
        let _progress = progress;
        job.run(followed, budget, &mut Capped { bytes: &mut value, limit })?
    } else {
        job.run(
            followed,
            budget,
            &mut Screen {
                out: &mut session.out,
                is_terminal: io::stdout().is_terminal(),
                progress: Some(progress),
            },
        )?
    };
    session.out.flush()?;
    let time = started.elapsed();

    let mut fields =
        json!({ "value": run.failure.is_none().then(|| String::from_utf8_lossy(value.trim_ascii_end())) });
    if let Some(plan) = plan.as_ref().filter(|_| call.profile) {
        let progress = has_two_runs.then(|| session.progress("running without the plan", 0));
        let lazy =
            has_two_runs.then(|| job.run(None, job.budget(session, 1), &mut io::sink())).transpose()?;
        drop(progress);
        let (lazy, planned) = lazy.as_ref().map_or((&run, None), |lazy| (lazy, Some(&run)));
        let profiles = Profiles::new(&session.flags, &call.file.path, &program, plan, lazy, planned);
        if session.is_json() {
            fields["profile"] = profiles.json();
        } else {
            message::say(tables::text(&profiles).trim_end());
        }
    }
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        object.fields(&fields)?;
        let stats: Value = json!({ "steps": run.steps, "run_seconds": time.as_secs_f64() });
        object.end(session.flags.stats.then_some(stats))?;
    } else if session.flags.stats {
        message::say(&format!("{}, run in {time:.1?}", count(run.steps, "step")));
    }
    run.failure.map_or(Ok(()), |failure| Err(explained(session, call, &failure)))
}

/// The call to make.
struct Job<'p> {
    program: &'p Program,
    definition: Binder,
    options: RunOptions<'p>,
    steps: Option<u64>,
}

impl<'p> Job<'p> {
    /// The time that is left is shared among so many runs.
    fn budget(&self, session: &Session, runs: u32) -> Budget {
        let budget = Budget::default().max_memory(session.flags.max_memory);
        let budget = session.time_left().map_or(budget, |left| budget.timeout(left / runs));
        self.steps.map_or(budget, |steps| budget.steps(steps))
    }

    fn run(&self, plan: Option<&Plan>, budget: Budget, out: &mut dyn Write) -> io::Result<Run<'p>> {
        let mut options = self.options.clone().budget(budget);
        if let Some(plan) = plan {
            options = options.plan(plan);
        }
        lazy::run(self.program, self.definition, &options, out)
    }
}

fn arguments(numbers: &[String]) -> Result<RunOptions<'static>> {
    let mut options = RunOptions::default();
    for number in numbers {
        let digits = number.replace('_', "");
        options = match (digits.parse(), digits.parse()) {
            (Ok(integer), _) => options.integer(integer),
            (_, Ok(float)) if digits.contains(['.', 'e', 'E']) => options.float(float),
            _ => {
                return Err(Failure::usage(format!("`{number}` is not a 64-bit number"))
                    .help("the arguments are numbers, such as 3, -4 or 1.5; name a function with -f"));
            }
        };
    }
    Ok(options)
}

fn definition(session: &Session, program: &Program) -> Result<Binder> {
    let wanted = session.flags.function.as_deref().unwrap_or("main");
    let named = |name| program.definitions().find(|&it| program.name(it) == name);
    named(wanted).or_else(|| named(input::unquoted(wanted))).ok_or_else(|| {
        let failure = Failure::new(format!("the program has no top-level definition `{wanted}`"));
        let some = names(program.definitions().take(8).map(|it| program.name(it)), ", ");
        let more = if program.definitions().len() > 8 { ", …" } else { "" };
        if some.is_empty() { failure } else { failure.help(format!("name one with -f: {some}{more}")) }
    })
}

fn explained(session: &Session, call: &args::Call, failure: &lazy::Failure) -> Failure {
    let shown = match failure.location {
        Some(at) => {
            let file = input::name(module_path(&session.flags, &call.file.path, at.module));
            Failure::in_file(&file, at.source, &failure.error)
        }
        None => Failure::new(&failure.error),
    };
    match failure.error.limit() {
        Some(Limit::Steps) => shown.help("raise --budget to let it go on"),
        Some(Limit::Time) => shown.help("raise --timeout to let it go on"),
        Some(_) if call.profile => shown.help("raise --max-memory to let it go on"),
        Some(_) => shown.help("raise --max-memory, or look for a leak with --profile"),
        None if call.plan && session.flags.typed => {
            shown.help("under --typed an ill-typed program can fail where its lazy run does not")
        }
        None => shown,
    }
}

/// The file of a [`lazy::Location`].
fn module_path<'a>(flags: &'a args::Flags, main: &'a Path, module: Option<usize>) -> &'a Path {
    module.and_then(|module| input::runs(flags).nth(module)).map_or(main, |files| &files[0])
}

/// Standard output, which takes the spinner away before it writes to a terminal.
struct Screen<'o> {
    out: &'o mut Output,
    is_terminal: bool,
    progress: Option<Progress>,
}

impl Write for Screen<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            self.progress = None;
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// A value that is kept for JSON, and may be endless.
struct Capped<'b> {
    bytes: &'b mut Vec<u8>,
    limit: usize,
}

impl Write for Capped<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Writing it as JSON makes two more copies.
        if self.bytes.len() + bytes.len() > self.limit / 4 {
            return Err(io::Error::other(
                "the value is too long for JSON under --max-memory; text is streamed",
            ));
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
