//! A compiler for a small lazy language, which passes by value whatever rmbf finds strict.
//!
//! It runs each program twice, without rmbf and with it, and prints what that changed. With no
//! arguments it runs those in `programs/`; otherwise it runs the files that it is given.
//! To embed rmbf, start at `strictness.rs`, then see how `generate.rs` uses the verdicts.

mod generate;
mod machine;
mod parse;
mod strictness;
mod syntax;

use machine::Outcome;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const PRELUDE: &str = include_str!("programs/prelude.lazy");

const PROGRAMS: [(&str, &str); 7] = [
    ("sum", include_str!("programs/sum.lazy")),
    ("tak", include_str!("programs/tak.lazy")),
    ("queens", include_str!("programs/queens.lazy")),
    ("sieve", include_str!("programs/sieve.lazy")),
    ("sort", include_str!("programs/sort.lazy")),
    ("hamming", include_str!("programs/hamming.lazy")),
    ("lazy", include_str!("programs/lazy.lazy")),
];

/// The outcomes without rmbf and with it.
fn compare(text: &str) -> Result<[Outcome; 2]> {
    let program = parse::parse(&format!("{PRELUDE}{text}"))?;
    let (nothing, strict) = (vec![false; program.names.len()], strictness::analyze(&program)?);
    Ok([
        machine::run(&generate::generate(&program, &nothing))?,
        machine::run(&generate::generate(&program, &strict))?,
    ])
}

fn row(name: &str, text: &str) -> Result<String> {
    let [lazy, eager] = compare(text).map_err(|error| format!("{name}: {error}"))?;
    if lazy.output != eager.output {
        return Err(format!("{name}: the output changed from {} to {}", lazy.output, eager.output).into());
    }
    let (thunks, depth) =
        (format!("{:>6} → {}", lazy.thunks, eager.thunks), format!("{:>6} → {}", lazy.depth, eager.depth));
    Ok(format!("{name:<8} {thunks:<16} {depth:<14} {}", lazy.output))
}

fn main() -> Result<()> {
    let files: Vec<String> = std::env::args().skip(1).collect();
    println!("program  thunks            stack         output, the same both ways");
    for (name, text) in PROGRAMS.iter().filter(|_| files.is_empty()) {
        println!("{}", row(name, text)?);
    }
    for file in &files {
        println!("{}", row(file, &std::fs::read_to_string(file)?)?);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guide_shows_the_present_figures() {
        for (name, text) in PROGRAMS {
            let row = row(name, text).unwrap();
            assert!(include_str!("../../docs/embedding.md").lines().any(|line| line == row), "{row}");
        }
    }

    #[test]
    fn every_program_allocates_fewer_thunks() {
        for (name, text) in PROGRAMS {
            let [lazy, eager] = compare(text).unwrap();
            assert!(eager.output == lazy.output && eager.thunks < lazy.thunks, "{name}");
        }
    }

    #[test]
    fn a_false_verdict_would_show() {
        let program = parse::parse(&format!("{PRELUDE}{}", include_str!("programs/lazy.lazy"))).unwrap();
        let everything = vec![true; program.names.len()];
        let error = machine::run(&generate::generate(&program, &everything)).err().unwrap();
        assert_eq!(error.to_string(), "arithmetic failed");
    }
}
