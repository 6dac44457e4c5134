//! The report: its tables go to the terminal, and on request into the docs.

mod claim;
mod options;
mod pages;
mod plot;
mod programs;
mod races;
mod sweep;
mod text;

use crate::error::Result;
use crate::measure::{Cell, Lab, Outcome, child};
use clap::Parser;
use options::{Options, Part, chosen};
use std::process::ExitCode;
use sweep::Sweep;

const BENCHMARKS: &str = "docs/benchmarks.md";
const CLAIM: &str = "paper-notes/speed-claim.md";

/// The whole of the `report` bench, which is also its own child process.
pub fn main() -> ExitCode {
    let mut options = Options::parse();
    options.folder = pages::root().join(options.folder);
    let lab = &mut Lab::new(options.threads, log);
    let outcome = match options.child {
        Some(contestant) => child::main(contestant),
        None => chosen(&options.parts).iter().try_for_each(|&part| report(lab, &options, part)),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn log(cell: &Cell, outcome: Outcome) {
    let costs = text::COSTS.iter().zip(text::costs(outcome));
    let costs = String::from_iter(costs.map(|(name, cost)| format!("  {} {cost:9}", name.to_lowercase())));
    eprintln!("{:26} {:14}{costs}", cell.workload.to_string(), cell.contestant);
}

fn report(lab: &mut Lab, options: &Options, part: Part) -> Result<()> {
    let Options { passes, .. } = *options;
    let (page, section, table) = match part {
        Part::Programs => (BENCHMARKS, "programs", lab.best_of(passes, |lab| programs::table(lab, options))?),
        Part::Claim => (CLAIM, "programs", lab.best_of(passes / 2, |lab| claim::on_programs(lab, options))?),
        Part::Races => (BENCHMARKS, "races", lab.best_of(passes, |lab| races::table(lab, options))?),
        Part::Sweeps => return sweeps(lab, options),
    };
    println!("{table}");
    if options.write {
        pages::rewrite(page, section, &table)?;
        pages::rewrite(BENCHMARKS, "machine", &machine(options)?)?;
    }
    Ok(())
}

/// The docs have only the plots of these, and what they say of the paper's claim.
fn sweeps(lab: &mut Lab, options: &Options) -> Result<()> {
    let sweeps: Vec<Sweep> = lab.best_of(options.passes / 2, |lab| {
        chosen(&options.family).iter().map(|&family| Sweep::measure(lab, options, family)).collect()
    })?;
    for sweep in &sweeps {
        println!("{}\n\n{}", sweep.family, sweep.table());
    }
    if options.write {
        for sweep in &sweeps {
            std::fs::write(
                pages::root().join(format!("docs/plots/{}.svg", sweep.family)),
                plot::svg(sweep)?,
            )?;
        }
        pages::rewrite(CLAIM, "families", &claim::on_families(&sweeps))?;
    }
    Ok(())
}

fn machine(options: &Options) -> Result<String> {
    let processors = std::fs::read_to_string("/proc/cpuinfo")?;
    let model = processors.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let (model, arch) = (model.map_or("an unnamed processor", |(_, model)| model), std::env::consts::ARCH);
    let cores = std::thread::available_parallelism()?;
    let compiler = String::from_utf8(std::process::Command::new("rustc").arg("-V").output()?.stdout)?;
    let (compiler, flags) = (compiler.trim(), format!("--cap {} --passes {}", options.cap, options.passes));
    Ok(format!("Measured on {model} ({arch}, {cores} cores, Linux) with {compiler} and `{flags}`.\n"))
}
