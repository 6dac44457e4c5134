//! The report: all of it into the docs, or a part of it to the terminal.

mod claim;
mod figure;
mod options;
mod pages;
mod plot;
mod programs;
mod sweep;
mod targets;
mod text;

use crate::Result;
use crate::measure::{Cell, Lab, Outcome, child};
use clap::Parser;
use options::{Options, chosen};
use std::process::ExitCode;
use sweep::Sweep;

/// The whole of the `report` bench, which is also its own child process.
pub fn main() -> ExitCode {
    let mut options = Options::parse();
    options.folder = options.folder.map(|folder| crate::root().join(folder));
    let lab = &mut Lab::new(log);
    let outcome = match options.child {
        Some(contestant) => child::main(contestant, options.once),
        None if options.is_filtered() => print(lab, &options),
        None => publish(lab, &options),
    };
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

fn log(cell: &Cell, outcome: &Outcome) {
    let costs = text::COSTS.iter().zip(text::costs(*outcome));
    let costs = String::from_iter(costs.map(|(name, cost)| format!("  {} {cost:9}", name.to_lowercase())));
    let threads = if cell.threads > 1 { format!(" ×{}", cell.threads) } else { String::new() };
    eprintln!("{:26} {:14}{costs}", cell.workload.to_string(), format!("{}{threads}", cell.contestant));
}

fn print(lab: &mut Lab, options: &Options) -> Result<()> {
    if options.programs {
        println!("{}", lab.best_of(options.passes, |lab| programs::tables(lab, options))?);
    }
    if options.targets.is_some() {
        println!("{}", targets::table(lab, options)?);
    } else if !options.programs || !options.family.is_empty() {
        for &family in chosen(&options.family) {
            println!("{family}\n\n{}", Sweep::measure(lab, options, family)?.table());
        }
    }
    Ok(())
}

fn publish(lab: &mut Lab, options: &Options) -> Result<()> {
    let claim = claim::on_programs(lab, options)?;
    // The sweeps go before the targets, so that none of their cells has had a longer cap.
    let sweeps: Vec<Sweep> = lab.best_of(options.passes / 2, |lab| {
        chosen(&[]).iter().map(|&family| Sweep::measure(lab, options, family)).collect()
    })?;
    let programs = lab.best_of(options.passes, |lab| programs::tables(lab, options))?;
    let (targets, races) = (targets::table(lab, options)?, targets::race_table(lab, options)?);
    println!("{targets}");

    let (mut families, docs) = (Vec::new(), crate::root().join("docs"));
    std::fs::create_dir_all(docs.join("plots"))?;
    for sweep in &sweeps {
        let (family, table) = (sweep.family, sweep.table());
        std::fs::write(docs.join(format!("plots/{family}.svg")), plot::svg(sweep)?)?;
        let image = format!("![Analysis time against size on {family}](plots/{family}.svg)");
        families.push(format!("### {family}\n\n{}\n\n{image}\n\n{table}", family.description()));
    }
    let (machine, families) = (machine(options)?, families.join("\n"));
    pages::rewrite(
        "docs/benchmarks.md",
        &[
            ("machine", &machine),
            ("programs", &programs),
            ("targets", &targets),
            ("races", &races),
            ("families", &families),
        ],
    )?;
    pages::rewrite(
        "paper-notes/speed-claim.md",
        &[("programs", &claim), ("families", &claim::on_families(&sweeps))],
    )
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
