//! The `rmbf` command line: one file per command, on the library's public interface alone.

mod abstraction;
mod args;
mod bits;
mod check;
mod compare;
mod demand;
mod draw;
mod eval;
mod explain;
mod input;
mod json;
mod logger;
mod message;
mod output;
mod plan;
mod progress;
mod run;
mod save;
mod session;
mod solve;
mod strictness;
mod svg;

use args::{Cli, Command, Format};
use clap::CommandFactory;
use message::{Failure, Result};
use session::Session;
use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    logger::start();
    let Cli { command, flags } = args::parse();
    let mut session = Session::new(flags);
    let outcome = dispatch(&mut session, command);
    let flushed = session.out.flush().map_err(Failure::from);
    outcome.and(flushed).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(session: &mut Session, mut command: Command) -> Result {
    if session.flags.format == Format::Csv && !matches!(command, Command::Compare { .. }) {
        return Err(Failure::usage("only `rmbf compare` writes CSV").help("use `--format json`"));
    }
    if let Command::Eval { question }
    | Command::Explain { question, .. }
    | Command::Compare { question, .. } = &mut command
    {
        bits::take_function(&mut question.bits, &mut session.flags.function)?;
    }
    match command {
        Command::Eval { question } => eval::eval(session, &question),
        Command::Strictness { file, joint } => strictness::strictness(session, &file.path, joint),
        Command::Plan { file } => plan::plan(session, &file.path),
        Command::Run { call } => run::run(session, &call),
        Command::Check { file, joint } => check::check(session, &file.path, joint),
        Command::Solve { file, form, output } => solve::solve(session, &file.path, form, output.as_deref()),
        Command::Explain { question, trace, full } => explain::explain(session, &question, trace, full),
        Command::Compare { question, runs, sweep, output } => {
            compare::compare(session, &question, runs, sweep, output.as_deref())
        }
        Command::Draw { file, output } => draw::draw(session, &file.path, output.as_deref()),
        Command::Abstract { file } => abstraction::abstraction(session, &file.path),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it does not get the real output.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rmbf", &mut script);
            Ok(session.out.write_all(&script)?)
        }
    }
}
