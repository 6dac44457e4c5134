//! A compiler for a small lazy language, which passes by value whatever rmbf finds strict.
//!
//! It runs each program three ways, and prints the work done: without rmbf, with it at depth 0, and
//! with it by default. With no arguments it runs those in `programs/`; otherwise the files that it is given.
//! To embed rmbf, start at `strictness.rs`, then see how `generate.rs` uses the verdicts.

mod generate;
mod machine;
mod parse;
mod strictness;
mod syntax;

#[cfg(test)]
mod tests;

use machine::Outcome;
use rmbf::lazy::Options;
use strictness::Verdicts;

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
    /// At depth 0, which sees through no function or constructor.
    flat: Outcome,
    deep: Outcome,
}

fn compare(text: &str) -> Result<Outcomes> {
    let program = parse::parse(&format!("{PRELUDE}{text}"))?;
    let run = |verdicts| machine::run(&generate::generate(&program, &verdicts));
    let lazy = run(Verdicts::default())?;
    let flat = run(strictness::analyze(&program, &Options::default().depth(0))?)?;
    let deep = run(strictness::analyze(&program, &Options::default())?)?;
    for eager in [&flat, &deep] {
        if eager.output != lazy.output {
            return Err(format!("the output changed from {} to {}", lazy.output, eager.output).into());
        }
    }
    Ok(Outcomes { lazy, flat, deep })
}

fn row(name: &str, text: &str) -> Result<String> {
    let Outcomes { lazy, flat, deep } = compare(text).map_err(|error| format!("{name}: {error}"))?;
    let thunks = format!("{:>6} → {:>6} → {:>6}", lazy.thunks, flat.thunks, deep.thunks);
    let depth = format!("{:>6} → {:>6} → {:>3}", lazy.depth, flat.depth, deep.depth);
    Ok(format!("{name:<8} {thunks}   {depth}   {}", lazy.output))
}

fn main() -> Result<()> {
    let files: Vec<String> = std::env::args().skip(1).collect();
    println!("program  thunks                     stack                   output, the same each way");
    for (name, text) in PROGRAMS.iter().filter(|_| files.is_empty()) {
        println!("{}", row(name, text)?);
    }
    for file in &files {
        println!("{}", row(file, &std::fs::read_to_string(file)?)?);
    }
    Ok(())
}
