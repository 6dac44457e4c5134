//! A compiler for a small lazy language, which follows rmbf's plan and has no optimisation of its own.
//!
//! It runs each program without the plan and with it, and prints the work done. With no arguments it runs
//! those in `programs/`; otherwise the files that it is given, which it takes to be well typed.
//! To embed rmbf, start at `plan.rs`, then see how `generate.rs` follows the plan.

mod generate;
mod machine;
mod parse;
mod plan;
mod syntax;

#[cfg(test)]
mod tests;

use machine::Outcome;
use rmbf::lazy::Options;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const PRELUDE: &str = include_str!("programs/prelude.lazy");

const PROGRAMS: [(&str, &str); 11] = [
    ("sum", include_str!("programs/sum.lazy")),
    ("tak", include_str!("programs/tak.lazy")),
    ("queens", include_str!("programs/queens.lazy")),
    ("sieve", include_str!("programs/sieve.lazy")),
    ("sort", include_str!("programs/sort.lazy")),
    ("hamming", include_str!("programs/hamming.lazy")),
    ("mean", include_str!("programs/mean.lazy")),
    ("classes", include_str!("programs/classes.lazy")),
    ("state", include_str!("programs/state.lazy")),
    ("fold", include_str!("programs/fold.lazy")),
    ("lazy", include_str!("programs/lazy.lazy")),
];

struct Outcomes {
    lazy: Outcome,
    planned: Outcome,
}

fn compare(text: &str) -> Result<Outcomes> {
    let program = parse::parse(&format!("{PRELUDE}{text}"))?;
    let plan = plan::plan(&program, &Options::default())?;
    let run = |plan| machine::run(&generate::generate(&program, plan));
    let (lazy, planned) = (run(None)?, run(Some(&plan))?);
    if planned.output != lazy.output {
        return Err(format!("the output changed from {} to {}", lazy.output, planned.output).into());
    }
    Ok(Outcomes { lazy, planned })
}

fn row(name: &str, text: &str) -> Result<String> {
    let Outcomes { lazy, planned } = compare(text).map_err(|error| format!("{name}: {error}"))?;
    let thunks = format!("{:>6} → {:>5}", lazy.thunks, planned.thunks);
    let depth = format!("{:>6} → {:>5}", lazy.depth, planned.depth);
    Ok(format!("{name:<8} {thunks}   {depth}   {}", lazy.output))
}

fn main() -> Result<()> {
    let files: Vec<String> = std::env::args().skip(1).collect();
    println!("program  thunks           stack            output, the same each way");
    for (name, text) in PROGRAMS.iter().filter(|_| files.is_empty()) {
        println!("{}", row(name, text)?);
    }
    for file in &files {
        println!("{}", row(file, &std::fs::read_to_string(file)?)?);
    }
    Ok(())
}
