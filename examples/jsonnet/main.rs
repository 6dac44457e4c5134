//! Prints a Jsonnet file with `tailstrict` after each call whose arguments are safe to force.
//!
//! To embed rmbf, start at `translate.rs`. `README.md` says what is promised.

mod calls;
mod parse;
mod translate;

#[cfg(test)]
mod tests;

use rmbf::lazy::{self, Options};
use rsjsonnet_lang::{arena::Arena, span::SpanManager};
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The translation recurses once per level of the tree, and `a + b + …` is as deep as it is long.
const STACK_BYTES: usize = 1 << 30;

struct Rewritten {
    text: Vec<u8>,
    /// For the user: how much was marked, or why nothing was.
    note: String,
}

fn rewrite(text: &[u8]) -> Result<Rewritten> {
    let (arena, mut spans) = (Arena::new(), SpanManager::new());
    let translation = translate::file(&parse::parse(text, &arena, &mut spans)?)?;
    if translation.may_trace {
        let note = "left as it is: it can reach std.trace, whose messages might change order".into();
        return Ok(Rewritten { text: text.into(), note });
    }
    let report = lazy::analyze(&translation.program, &Options::default())?;
    let mut ends = Vec::new();
    for call in &translation.candidates {
        if call.is_safe(&report) {
            let (_, _, end) = spans.get_span(call.span);
            ends.push(end);
        }
    }
    ends.sort_unstable();
    let note = format!("marked {} of {} calls", ends.len(), translation.calls);
    Ok(Rewritten { text: mark(text, &ends), note })
}

/// The text with `tailstrict` at each of the ascending offsets.
fn mark(text: &[u8], offsets: &[usize]) -> Vec<u8> {
    let (mut marked, mut done) = (Vec::new(), 0);
    for &offset in offsets {
        marked.extend(&text[done..offset]);
        // A keyword may follow without a space, as in `f(x)else`.
        let touches_word = text.get(offset).is_some_and(u8::is_ascii_alphabetic);
        marked.extend(if touches_word { " tailstrict " } else { " tailstrict" }.as_bytes());
        done = offset;
    }
    marked.extend(&text[done..]);
    marked
}

fn print(file: &Path) -> Result<String> {
    let rewritten = rewrite(&std::fs::read(file)?)?;
    let mut out = std::io::stdout();
    out.write_all(&rewritten.text)?;
    out.flush()?;
    Ok(rewritten.note)
}

fn run() -> ExitCode {
    let args: Vec<_> = std::env::args_os().skip(1).collect();
    let file = match &args[..] {
        [file] if file != "--help" && file != "-h" => Path::new(file),
        _ => {
            eprintln!("usage: cargo run --example jsonnet -- FILE");
            return ExitCode::from(2);
        }
    };
    match print(file) {
        Ok(note) => {
            eprintln!("{}: {note}", file.display());
            ExitCode::SUCCESS
        }
        Err(error) => {
            let space = if error.is::<parse::SyntaxError>() { "" } else { " " };
            eprintln!("{}:{space}{error}", file.display());
            ExitCode::FAILURE
        }
    }
}

fn main() -> Result<ExitCode> {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(run)?;
    Ok(thread.join().unwrap_or(ExitCode::FAILURE))
}
