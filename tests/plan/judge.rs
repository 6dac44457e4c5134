//! The promises of a plan, and the settings under which each program is held to them.

use crate::host::{self, Plan, Way};
use crate::machine::{self, Run, Tally};
use crate::syntax::{Binding, Kind, Program};
use fastrand::Rng;
use rmbf::lazy::{Action, Options};
use std::ops::Range;

/// A lazy run of a random program that takes more steps counts as not returning.
pub const STEPS: usize = 20_000;

/// The two entries of a loop, which make few turns and many.
pub const SIZES: [&str; 2] = ["short", "long"];

/// `RMBF_SEEDS` and `RMBF_FIRST_SEED` choose others than the usual ones.
pub fn seeds(usual: u64) -> Range<u64> {
    let read = |name| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = read("RMBF_FIRST_SEED").unwrap_or(0);
    first..first + read("RMBF_SEEDS").unwrap_or(usual)
}

/// The machine recurses natively.
pub fn on_large_stack(work: impl FnOnce() + Send) {
    let thread = std::thread::Builder::new().stack_size(512 << 20);
    std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap());
}

/// Each way in with the default options, and one of them within tight limits. Each plan has a label.
pub fn plans(program: &Program, is_typed: bool, seed: u64) -> Vec<(String, Plan)> {
    let (mut rng, usual) = (Rng::with_seed(seed), Options::default);
    let ways = [Way::Text, Way::Builder, Way::Sparse(seed)];
    let (steps, bytes) = (1 << rng.u32(..12), 1 << rng.u32(14..22));
    let tight = match rng.usize(..5) {
        0 => ("tiny caps".to_owned(), usual().tiny_caps()),
        1 => ("depth 0".to_owned(), usual().depth(0)),
        2 => ("depth 1".to_owned(), usual().depth(1)),
        3 => (format!("{steps} steps"), usual().budget(steps as u64)),
        _ => (format!("{bytes} bytes"), usual().max_memory(bytes)),
    };
    let settings = ways.map(|way| (way, ("no limit".to_owned(), usual())));
    let plan = |(way, (limit, options)): (Way, (String, Options))| {
        let label = format!("seed {seed}, {way:?}, {limit}, typed: {is_typed}");
        (label, host::plan(program, way, is_typed, &options))
    };
    settings.into_iter().chain([(ways[rng.usize(..3)], tight)]).map(plan).collect()
}

/// The run under a plan, if it keeps the lazy run's result and takes no step in vain, apart from cheap ones.
pub fn same_result(program: &Program, plan: &Plan, entry: &str, lazy: &Run) -> Result<Run, String> {
    match machine::run(program, plan, entry, lazy.steps) {
        Ok(run) if run.result == lazy.result => Ok(run),
        Ok(run) => Err(format!("`{entry}` gives {}, and {} lazily", run.result, lazy.result)),
        Err(complaint) => Err(format!("in `{entry}`, {complaint}")),
    }
}

/// The lazy runs of a loop's two [`SIZES`], if its stack is the same in both.
pub fn flat_runs(program: &Program) -> Option<[Run; 2]> {
    let plan = host::no_plan(program);
    let [short, long] = SIZES.map(|entry| machine::run(program, &plan, entry, usize::MAX).unwrap());
    (short.stack == long.stack).then_some([short, long])
}

/// The longer run of a loop under a plan, if it takes no more stack than the shorter.
pub fn same_stack(program: &Program, plan: &Plan, lazy: &[Run; 2]) -> Result<Run, String> {
    let short = same_result(program, plan, SIZES[0], &lazy[0])?;
    let long = same_result(program, plan, SIZES[1], &lazy[1])?;
    if long.stack > short.stack {
        return Err(format!("the stack grows from {} to {}", short.stack, long.stack));
    }
    Ok(long)
}

/// Whether each `letrec` can be bound rank by rank. No program here hides a `letrec`'s variable inside it.
pub fn check_ranks(program: &Program, plan: &Plan) -> Result<(), String> {
    for ((_, definition), versions) in program.definitions.iter().zip(plan) {
        for term in definition.value.walk() {
            let Kind::Let { recursive: true, bindings, .. } = &term.kind else { continue };
            for (user, used) in uses(bindings) {
                for version in versions.iter().filter(|it| !it.sites.is_empty()) {
                    let [own, other] = [user, used].map(|it| version.sites[&it.place]);
                    let is_knot = own.is_recursive && other.is_recursive && own.rank == other.rank;
                    if own.rank <= other.rank && !is_knot {
                        return Err(format!("`{}` uses `{}` before it is bound", user.name, used.name));
                    }
                    if own.is_recursive && own.action == Action::Evaluate {
                        return Err(format!("`{}` is evaluated inside its own cycle", user.name));
                    }
                }
            }
        }
    }
    Ok(())
}

fn uses<'a, 't>(bindings: &'a [Binding<'t>]) -> Vec<(&'a Binding<'t>, &'a Binding<'t>)> {
    let mut pairs = Vec::new();
    for user in bindings {
        for term in user.value.walk() {
            let Kind::Var(name) = term.kind else { continue };
            pairs.extend(bindings.iter().find(|it| it.name == name).map(|used| (user, used)));
        }
    }
    pairs
}

/// What a test has found over all its seeds.
#[derive(Default)]
pub struct Findings {
    /// Per kind of decision, the runs that met one.
    runs: Tally,
    faults: Vec<(String, String)>,
}

impl Findings {
    pub fn note(&mut self, label: &str, text: &str, outcome: Result<Run, String>) {
        match outcome {
            Ok(run) => run.tally.keys().for_each(|&kind| *self.runs.entry(kind).or_default() += 1),
            Err(fault) => self.faults.push((format!("{label}: {fault}"), text.to_owned())),
        }
    }

    /// Fails at any fault, or if fewer than `least` runs met one of the kinds of decision.
    pub fn conclude(self, kinds: &[&str], least: usize) {
        println!("runs that met each kind of decision: {:?}", self.runs);
        if let Some((fault, text)) = self.faults.iter().min_by_key(|it| it.1.len()) {
            let some: Vec<&String> = self.faults.iter().map(|it| &it.0).take(60).collect();
            panic!("{} faults: {some:#?}\nthe shortest is {fault}\n{text}", self.faults.len());
        }
        for kind in kinds {
            assert!(
                self.runs.get(kind).copied().unwrap_or(0) >= least,
                "too few of `{kind}`: {:?}",
                self.runs
            );
        }
    }
}
