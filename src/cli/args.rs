//! Commands, flags and help.

use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueEnum, ValueHint};
use rmbf::lazy::{Demand, Options};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::Duration;

/// Strictness analysis: least fixpoints of recursive monotone boolean functions
#[derive(Parser)]
#[command(
    version,
    args_override_self = true,
    max_term_width = 100,
    after_help = "\
`rmbf COMMAND --help` lists the options of a command.

0 means \"certainly does not return\" and 1 means \"may return\". A 0 is always true.

Examples:
  echo 'f(x, y) = x & (y | f(x, y))' | rmbf eval - 1 0
  rmbf strictness program.core
  rmbf explain program.core -f fact acc
  rmbf compare file.rmbf --sweep -o sweep.svg
  rmbf check program.core
  rmbf solve lib.core -o lib.rmbf && rmbf strictness app.core --assume lib.rmbf

Exit status: 0 for an answer, 1 for bad input, a limit or a failed check, 2 for bad usage."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub flags: Flags,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a function's value at one point: 0 or 1
    #[command(
        after_help = "Examples:\n  rmbf eval file.rmbf 1 0 1\n  rmbf eval file.rmbf -f g y=0 --budget 10000"
    )]
    Eval {
        #[command(flatten)]
        question: Question,
    },
    /// Report what each function is strict in
    #[command(
        after_help = "Examples:\n  rmbf strictness file.rmbf --joint\n  rmbf strictness program.core --format json"
    )]
    Strictness {
        #[command(flatten)]
        file: File,
        /// Also report the sets of which it needs one, as in "needs a or b"
        #[arg(long)]
        joint: bool,
    },
    /// Tell a compiler what to evaluate, delay or drop, and which functions to copy
    #[command(
        after_help = "Examples:\n  rmbf plan program.core --typed\n  rmbf plan program.core --format json"
    )]
    Plan {
        #[command(flatten)]
        file: File,
    },
    /// Run a Core program, and show where its thunks and its leaks are
    #[command(
        after_help = "It prints the value of `main`, or of the function that -f names. --budget, --timeout and --max-memory stop the run.\n\nExamples:\n  rmbf run program.core\n  rmbf run program.core -f fact 20\n  rmbf run program.core --profile\n  rmbf run program.core --plan --typed --profile"
    )]
    Run {
        #[command(flatten)]
        call: Call,
    },
    /// Try every verdict: against runs of a program, or by a checked proof for equations
    #[command(
        after_help = "Examples:\n  rmbf check program.core\n  rmbf check program.core -f lookup --format json"
    )]
    Check {
        #[command(flatten)]
        file: File,
        /// Also try the sets of which a function needs one
        #[arg(long)]
        joint: bool,
    },
    /// Print every fixpoint without recursion, as a .rmbf file
    #[command(
        after_help = "Examples:\n  rmbf solve file.rmbf --form table\n  rmbf solve lib.core -o lib.rmbf"
    )]
    Solve {
        #[command(flatten)]
        file: File,
        /// How to write each function
        #[arg(long, default_value = "shortest")]
        form: Form,
        /// Write to this file, whole or not at all, in place of standard output
        #[arg(short, long, value_name = "OUT.rmbf")]
        output: Option<PathBuf>,
    },
    /// Show why: a run that returns without an argument, or a checked proof
    #[command(
        after_help = "With no bits, each parameter is explained. A parameter's name alone explains that one.\n\nExamples:\n  rmbf explain program.core -f fact\n  rmbf explain program.core -f fact acc\n  rmbf explain program.core -f sum.xs.Cons spine=0\n  rmbf explain file.rmbf 1 0 --trace -a pending"
    )]
    Explain {
        #[command(flatten)]
        question: Question,
        /// Also show the algorithm at work
        #[arg(long)]
        trace: bool,
        /// Show the equations beside an example too, and do not cut the text to a screen
        #[arg(long)]
        full: bool,
    },
    /// Run the three evaluators side by side, on one point or on all strictness questions
    #[command(
        after_help = "Examples:\n  rmbf compare file.rmbf 1 0 1\n  rmbf compare file.rmbf --runs 20 --format csv\n  rmbf compare file.rmbf --sweep -o sweep.svg"
    )]
    Compare {
        #[command(flatten)]
        question: Question,
        /// Time each evaluator this often, and show the median [default: short runs are repeated]
        #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
        runs: Option<u32>,
        /// Show the answers under budgets that double, up to --budget or until all are exact
        #[arg(long, conflicts_with = "runs")]
        sweep: bool,
        /// With --sweep, also draw the answers in this file; for a table, redirect the output
        #[arg(short, long, value_name = "OUT.svg", requires = "sweep")]
        output: Option<PathBuf>,
    },
    /// Draw a small function's lattice round by round, as SVG
    #[command(after_help = "Example:\n  rmbf draw file.rmbf -f tak -o tak.svg")]
    Draw {
        #[command(flatten)]
        file: File,
        /// Write to this file in place of standard output
        #[arg(short, long, value_name = "OUT.svg")]
        output: Option<PathBuf>,
    },
    /// Print a Core program's equations, as a .rmbf file
    #[command(after_help = "Example:\n  rmbf abstract program.core")]
    Abstract {
        #[command(flatten)]
        file: File,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(rmbf completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct File {
    /// A .rmbf or .core file, or - for standard input
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub path: PathBuf,
}

#[derive(Args)]
pub struct Question {
    #[command(flatten)]
    pub file: File,
    /// The arguments: 1 0 1, 101, T F T, 'f(1,0,1)', or y=0 with the rest 1
    #[arg(value_name = "BIT")]
    pub bits: Vec<String>,
}

#[derive(Args)]
pub struct Call {
    #[command(flatten)]
    pub file: File,
    /// The arguments
    #[arg(value_name = "NUMBER", allow_negative_numbers = true)]
    pub numbers: Vec<String>,
    /// Count the thunks of each place, and look for a leak
    #[arg(long)]
    pub profile: bool,
    /// Follow `rmbf plan`, as a compiler would; with --profile, compare that with a lazy run
    #[arg(long)]
    pub plan: bool,
}

#[derive(Args)]
pub struct Flags {
    /// The function or `let`, as a name, a path such as f.go.y, or LINE:COLUMN [default: the first for one point or picture, else all]
    #[arg(short, long, global = true, value_name = "NAME", allow_hyphen_values = true)]
    pub function: Option<String>,
    /// The evaluator: the paper's three, or auto, which races them
    #[arg(short, long, global = true, default_value = "auto")]
    pub algorithm: Algorithm,
    /// Steps per question, past which the answer is a safe 1 [default for Core: 1000000]
    #[arg(long, global = true, value_name = "STEPS", value_parser = steps)]
    pub budget: Option<u64>,
    /// Seconds for the whole command, past which an answer is a safe 1
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// How many closures and constructors deep to see into an argument, in Core
    #[arg(long, global = true, value_name = "N", value_parser = depth, default_value_t = Options::DEFAULT_DEPTH)]
    pub depth: usize,
    /// In Core, how much of each function's result is needed: fields, spine, elements, or as in spine=Link
    #[arg(long, global = true, value_name = "PART", value_parser = demand)]
    pub result: Option<Demand>,
    /// In Core, also give a verdict on each argument of a call
    #[arg(long, global = true)]
    pub arguments: bool,
    /// For a plan: the Core program is well typed, so arithmetic and a complete `case` cannot fail
    #[arg(long, global = true)]
    pub typed: bool,
    /// The most memory for the work, apart from the input itself
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes, default_value = "2GiB")]
    pub max_memory: usize,
    /// Imports: equations in a .rmbf file, or definitions to see through in a .core file; repeatable
    #[arg(long, global = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub assume: Vec<PathBuf>,
    /// Find the greatest fixpoint in place of the least
    #[arg(long, global = true)]
    pub greatest: bool,
    /// The language of FILE [default: by extension, else rmbf]
    #[arg(long, global = true)]
    pub language: Option<Language>,
    /// The form of the output: text or json
    #[arg(long, global = true, default_value = "text", hide_possible_values = true)]
    pub format: Format,
    /// Also report work and time
    #[arg(long, global = true)]
    pub stats: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Algorithm {
    Auto,
    Pump,
    Frontier,
    Pending,
}

impl From<Algorithm> for rmbf::Algorithm {
    fn from(algorithm: Algorithm) -> Self {
        match algorithm {
            Algorithm::Auto => Self::Auto,
            Algorithm::Pump => Self::Pump,
            Algorithm::Frontier => Self::Frontier,
            Algorithm::Pending => Self::Pending,
        }
    }
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Form {
    Shortest,
    Dnf,
    Cnf,
    Table,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Language {
    Rmbf,
    Core,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    Csv,
}

/// Those of the [`Flags`] that only some commands heed, each with those commands. The others accept the flag
/// too, but leave it out of their help.
const OWN_FLAGS: [(&str, &str); 6] = [
    ("typed", "explain plan run"),
    ("algorithm", "eval strictness check solve explain draw"),
    ("depth", "eval strictness check solve explain compare draw abstract plan run"),
    ("result", "eval strictness check solve explain compare draw abstract"),
    ("arguments", "strictness check"),
    ("greatest", "eval strictness check solve explain compare draw"),
];

/// For a command and a flag, the help that replaces the usual one.
const OWN_HELP: [(&str, &str, &str); 6] = [
    ("compare", "format", "The form of the output: text, json or csv"),
    (
        "compare",
        "budget",
        "Steps per question, past which the answer is a safe 1; with --sweep, the last budget",
    ),
    ("compare", "timeout", "Seconds for all the evaluators [default: 5, unless --budget is given]"),
    ("run", "function", "The top-level function to call [default: main]"),
    ("run", "budget", "Stop the run after this many steps"),
    ("run", "timeout", "Stop the run after this many seconds"),
];

fn heeds(command: &str, flag: &str) -> bool {
    match OWN_FLAGS.iter().find(|row| row.0 == flag) {
        Some((_, commands)) => commands.split(' ').any(|it| it == command),
        None => command != "completions",
    }
}

/// The command line, with each flag hidden from the help of the commands that ignore it.
fn with_own_help(cli: clap::Command) -> clap::Command {
    let flags = Vec::from_iter(cli.get_arguments().cloned());
    let add_flags = |command: clap::Command| {
        let name = command.get_name().to_owned();
        let flags = flags.iter().enumerate().map(|(position, flag)| {
            let id = flag.get_id().as_str();
            let help = OWN_HELP.iter().find(|row| (row.0, row.1) == (&*name, id)).map(|row| row.2.into());
            let help = help.or_else(|| flag.get_help().cloned()).unwrap_or_default();
            flag.clone().help(help).hide(!heeds(&name, id)).display_order(100 + position)
        });
        command.args(flags)
    };
    cli.mut_subcommands(add_flags).mut_args(|flag| flag.hide(true))
}

/// Reads the process's arguments, or exits with help. Flags may stand before the command too.
pub fn parse() -> Cli {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let cli = Cli::command();
    let flags = || cli.get_arguments().chain(cli.get_subcommands().flat_map(clap::Command::get_arguments));
    let takes_value = |word: &str| {
        flags().filter(|flag| flag.get_action().takes_values()).any(|flag| {
            flag.get_long().is_some_and(|long| word == format!("--{long}"))
                || flag.get_short().is_some_and(|short| word == format!("-{short}"))
        })
    };
    let mut at = 1;
    while let Some(flag) = words.get(at).and_then(|word| word.to_str()).filter(|word| word.starts_with('-')) {
        at += 1 + usize::from(takes_value(flag));
    }
    if words.get(at).is_some_and(|word| cli.find_subcommand(word).is_some()) {
        words[1..=at].rotate_right(1);
    }
    Cli::from_arg_matches(&with_own_help(cli).get_matches_from(words)).unwrap_or_else(|error| error.exit())
}

fn steps(text: &str) -> Result<u64, &'static str> {
    let text = text.replace('_', "");
    let scientific = || text.parse::<f64>().ok().filter(|&n| n >= 0.0 && n.fract() == 0.0).map(|n| n as u64);
    text.parse().ok().or_else(scientific).ok_or("write a whole number, such as 10000 or 1e6")
}

fn depth(text: &str) -> Result<usize, String> {
    match text.parse() {
        Ok(depth @ 0..=Options::MAX_DEPTH) => Ok(depth),
        _ => Err(format!("write a whole number from 0 to {}", Options::MAX_DEPTH)),
    }
}

fn demand(text: &str) -> Result<Demand, &'static str> {
    let (part, constructor) = text.split_once('=').unwrap_or((text, "Cons"));
    match part {
        "fields" if part == text => Ok(Demand::Fields),
        "spine" if !constructor.is_empty() => Ok(Demand::Spine(constructor.into())),
        "elements" if !constructor.is_empty() => Ok(Demand::Elements(constructor.into())),
        _ => Err(
            "write fields, spine or elements; for a chain other than Cons, as in spine=Link or 'spine=<2>'",
        ),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    number.and_then(|n| Duration::try_from_secs_f64(n).ok()).ok_or("write seconds, such as 10 or 0.5")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    const HELP: &str = "write a size, such as 512MiB, 4G or 1000000";
    let text = text.to_ascii_uppercase();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let scale = match unit.split_at_checked(1) {
        _ if matches!(unit, "" | "B") => 1.0,
        Some((prefix, rest @ ("" | "I" | "IB" | "B"))) => {
            let power = "KMGT".find(prefix).ok_or(HELP)? as i32 + 1;
            f64::powi(if rest == "B" { 1000.0 } else { 1024.0 }, power)
        }
        _ => return Err(HELP),
    };
    number.trim().parse::<f64>().ok().filter(|&n| n >= 0.0).map(|n| (n * scale) as usize).ok_or(HELP)
}

#[test]
fn quantities_have_their_usual_spellings() {
    assert_eq!(["10", "1_000", "1e6"].map(steps), [10, 1000, 1_000_000].map(Ok));
    assert_eq!(["2", "0.5s"].map(seconds), [2000, 500].map(Duration::from_millis).map(Ok));
    assert_eq!(["7", "7b", "2k", "1.5 MiB", "1GB"].map(bytes), [7, 7, 2048, 3 << 19, 1_000_000_000].map(Ok));
    assert!(["", "-1", "1.5", "inf"].iter().all(|text| steps(text).is_err()));
    assert!(["", "-1", "nan", "1ms"].iter().all(|text| seconds(text).is_err()));
    assert!(["", "-1", "G", "1X", "1é", "1GG"].iter().all(|text| bytes(text).is_err()));
}
