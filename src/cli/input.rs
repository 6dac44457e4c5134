//! From files to a system or a program, and from a name to a function.

use crate::args::{Flags, Language};
use crate::message::{self, Failure, Result};
use crate::output::names;
use crate::progress::Progress;
use rmbf::lazy::{Assumed, Program, ProgramReader, Target};
use rmbf::{Function, System, SystemReader};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Instant;

/// The longest text that is tried in the other language, for a hint.
const HINT_BYTES: usize = 1 << 20;

#[expect(clippy::large_enum_variant, reason = "a run has one")]
pub enum Input {
    Equations(System),
    Core(Program),
}

/// All the files that a run reads.
pub fn paths<'a>(flags: &'a Flags, main: &'a Path) -> impl Iterator<Item = &'a Path> {
    flags.assume.iter().map(AsRef::as_ref).chain([main])
}

/// Reads the main file, after the assumed ones.
pub fn read(flags: &Flags, started: Instant, path: &Path) -> Result<Input> {
    if paths(flags, path).filter(|path| is_stdin(path)).count() > 1 {
        return Err(Failure::usage("standard input can stand for only one file"));
    }
    let is_core = flags.language.map_or(has_core_extension(path), |language| language == Language::Core);
    if !is_core && let Some(path) = flags.assume.iter().find(|path| has_core_extension(path)) {
        let name = name(path);
        let help =
            format!("turn it into equations with `rmbf solve {name} -o FILE.rmbf`, and assume that file");
        let message =
            format!("a file of equations can assume only other equations, but {name} is a Core program");
        return Err(Failure::new(message).help(help));
    }
    let mut systems = Vec::new();
    for run in runs(flags).filter(|run| !has_core_extension(&run[0])) {
        systems.push(read_interfaces(started, run, &systems)?);
    }
    if is_core {
        return read_core(flags, started, path, &systems).map(Input::Core);
    }
    with_text(started, path, |name, text, progress| match System::parse(text, &systems) {
        Ok(system) if system.functions().next().is_none() => {
            Err(Failure::new(format!("{name} has no equations")).help("write one, such as `f(x, y) = x & y`"))
        }
        Ok(system) => {
            drop(progress);
            message::warn(name, text, system.warnings());
            Ok(Input::Equations(system))
        }
        Err(error) if path.extension().is_none_or(|it| it != "rmbf") && reads_as_core(text) => {
            let help = "it reads as a Core program; if it is one, add `--language core`";
            Err(Failure::in_file(name, text, &error).help(help))
        }
        Err(error) => Err(refusal(path, text, false, &error)),
    })
}

/// The files of `--assume`: each Core file alone, and the equations between them together.
pub fn runs(flags: &Flags) -> impl Iterator<Item = &[PathBuf]> {
    flags.assume.chunk_by(|a, b| !has_core_extension(a) && !has_core_extension(b))
}

/// One system for a run of files, so that none of them copies what it calls of the others.
fn read_interfaces(started: Instant, paths: &[PathBuf], earlier: &[System]) -> Result<System> {
    let mut reader = SystemReader::new();
    for path in paths {
        reader = with_text(started, path, |name, text, progress| {
            let reader = reader.read(text, earlier).map_err(|error| refusal(path, text, false, &error))?;
            if let Some(demand) = reader.demand() {
                let message = format!("{name} cannot be assumed: it holds only for calls that need {demand}");
                return Err(Failure::new(message).help("write it again from the program, without --result"));
            }
            drop(progress);
            message::warn(name, text, reader.warnings());
            Ok(reader)
        })?;
    }
    Ok(reader.finish())
}

/// `systems` has one for each run of equations.
fn read_core(flags: &Flags, started: Instant, main: &Path, systems: &[System]) -> Result<Program> {
    let (mut reader, mut systems) = (ProgramReader::new(), systems.iter());
    for run in runs(flags) {
        if has_core_extension(&run[0]) {
            with_text(started, &run[0], |name, text, progress| {
                let module = reader.read(text).map_err(|error| refusal(&run[0], text, true, &error))?;
                warn(name, text, progress, module);
                Ok(())
            })?;
        } else if let Some(system) = systems.next() {
            reader.assume(Assumed::Equations(system));
        }
    }
    with_text(started, main, |name, text, progress| {
        let program = reader.finish(text).map_err(|error| refusal(main, text, true, &error))?;
        warn(name, text, progress, &program);
        Ok(program)
    })
}

fn warn(name: &str, text: &str, progress: Progress, module: &Program) {
    drop(progress);
    message::warn(name, text, module.warnings());
    if module.definitions().len() == 0 {
        message::note(format!("{name} has no definitions; write one, such as `f x y = x + y`"));
    }
}

/// Why a file could not be read. For Haskell, the mistakes that the reader found would only mislead.
fn refusal(path: &Path, text: &str, is_core: bool, error: &rmbf::Error) -> Failure {
    let is_named_as_haskell = path.extension().is_some_and(|it| it == "hs" || it == "lhs");
    let is_header = |line: &str| {
        let name = line.strip_prefix("module ").map(str::trim_start);
        name.is_some_and(|name| name.starts_with(char::is_uppercase)) && !line.contains('=')
    };
    if text.lines().any(is_header) || (is_named_as_haskell && !is_core) {
        let advice = "rmbf reads Haskell only through GHC; see examples/ghc/README.md in its repository";
        return Failure::new(format!("{} is Haskell, and {advice}", name(path)));
    }
    Failure::in_file(&name(path), text, error)
}

fn reads_as_core(text: &str) -> bool {
    text.len() <= HINT_BYTES && text.parse::<Program>().is_ok()
}

/// Gives `parse` the file's name and text, and the spinner, which it must drop before it prints.
fn with_text<T>(
    started: Instant,
    path: &Path,
    parse: impl FnOnce(&str, &str, Progress) -> Result<T>,
) -> Result<T> {
    let name = name(path);
    if !is_stdin(path) && path.is_dir() {
        return Err(Failure::new(format!("{name} is a folder, not a file")));
    }
    let bytes = bytes(path)
        .map_err(|error| Failure::new(format!("cannot read {name}: {}", message::cause(&error))))?;
    let progress = Progress::start(started, format!("reading {name}"), 0);
    parse(&name, &rmbf::decode(&bytes).map_err(|error| Failure::new(format!("{name}: {error}")))?, progress)
}

/// Stops one byte past the limit, so that an endless stream is refused like a long file.
fn bytes(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if is_stdin(path) { Box::new(io::stdin()) } else { Box::new(std::fs::File::open(path)?) };
    let (mut source, mut bytes) = (source.take(rmbf::MAX_INPUT as u64 + 1), Vec::new());
    // A vector left to itself would double to twice the limit for that last byte.
    let mut room = path.metadata().map_or(0, |file| file.len() + 1).max(1 << 16);
    while source.limit() > 0 {
        room = room.min(source.limit());
        bytes.try_reserve_exact(room as usize)?;
        if (source.by_ref().take(room).read_to_end(&mut bytes)? as u64) < room {
            break;
        }
        room = bytes.len() as u64;
    }
    Ok(bytes)
}

pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn has_core_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("core"))
}

/// A file as messages name it.
pub fn name(path: &Path) -> String {
    if is_stdin(path) { "<stdin>".into() } else { message::printable(&path.to_string_lossy()) }
}

/// A name from the command line, which may stand between backticks as it does in a file.
pub fn unquoted(name: &str) -> &str {
    name.strip_prefix('`')
        .and_then(|rest| rest.strip_suffix('`'))
        .filter(|rest| !rest.is_empty())
        .unwrap_or(name)
}

/// What a name from the command line means in a program. A specialised equation is not found here.
pub fn target(program: &Program, name: &str) -> Result<Option<Target>> {
    Ok(match program.find(name)? {
        None if unquoted(name) != name => program.find(unquoted(name))?,
        found => found,
    })
}

/// The equation of this name, or the first one. `f.go` also answers to `go`.
pub fn function<'s>(system: &'s System, name: Option<&str>) -> Result<Function<'s>> {
    let Some(name) = name else {
        return system.functions().next().ok_or_else(|| Failure::new("the program has no definitions"));
    };
    system.function(name).or_else(|_| system.function(unquoted(name))).or_else(|error| {
        let suffix = format!(".{}", unquoted(name));
        match system.functions().filter(|f| f.name().ends_with(&suffix)).take(9).collect::<Vec<_>>()[..] {
            [f] => Ok(f),
            [] => Err(Failure::new(error).help(format!("the file defines {}", some(system.functions())))),
            ref several => Err(Failure::new(format!("several functions are called {}", rmbf::quote(name)))
                .help(format!("name one of {}", some(several.iter().copied())))),
        }
    })
}

fn some<'s>(mut functions: impl Iterator<Item = Function<'s>>) -> String {
    let first = names(functions.by_ref().take(8).map(Function::name), ", ");
    if first.is_empty() { "none".into() } else { first + functions.next().map_or("", |_| ", …") }
}

/// The function that `--function` names, or else all of them.
pub fn functions<'s>(system: &'s System, name: Option<&str>) -> Result<Vec<Function<'s>>> {
    Ok(if name.is_some() { vec![function(system, name)?] } else { system.functions().collect() })
}
