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
mod message;
mod output;
mod progress;
mod run;
mod save;
mod solve;
mod strictness;

use args::{Cli, Command};
use clap::CommandFactory;
use message::{Failure, Result};
use run::Run;
use std::io::Write;
use std::process::ExitCode;

fn main() -> ExitCode {
    let Cli { command, flags } = args::parse();
    let mut run = Run::new(flags);
    let outcome = dispatch(&mut run, command);
    let flushed = run.out.flush().map_err(Failure::from);
    outcome.and(flushed).map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}

fn dispatch(run: &mut Run, command: Command) -> Result {
    match command {
        Command::Eval { question } => eval::eval(run, &question),
        Command::Strictness { file, joint } => strictness::strictness(run, &file.path, joint),
        Command::Check { file, joint } => check::check(run, &file.path, joint),
        Command::Solve { file, form, output } => solve::solve(run, &file.path, form, output.as_deref()),
        Command::Explain { question, trace, full } => explain::explain(run, &question, trace, full),
        Command::Compare { question } => compare::compare(run, &question),
        Command::Draw { file, output } => draw::draw(run, &file.path, output.as_deref()),
        Command::Abstract { file } => abstraction::abstraction(run, &file.path),
        Command::Completions { shell } => {
            // The generator panics if it cannot write, so it does not get the real output.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "rmbf", &mut script);
            Ok(run.out.write_all(&script)?)
        }
    }
}
