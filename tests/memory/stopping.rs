//! Work stops at a limit. Each limit is tripped at many points, on every shape and by every command.
//!
//! Work is counted both in steps and in bytes allocated, since the second also shows work that no meter saw.

use crate::strains;
use rmbf::lazy::{self, Checker, Options, Program};
use rmbf::{Budget, Solver};
use std::time::Duration;

const SIZE: usize = 2000;

/// One verdict in this many is checked, which keeps the test quick.
const CHECKED: usize = 50;

/// What a command asks of the library. It returns the steps that it took, as far as it is told them.
type Command = fn(&Program, Budget) -> u64;

const COMMANDS: [(&str, Command); 5] = [
    ("strictness", strictness),
    ("plan", plan),
    ("check", check),
    ("solve", solve),
    ("abstract, eval, explain and draw", equations),
];

fn options(budget: Budget) -> Options {
    Options::default().arguments().joint().budget(budget)
}

fn strictness(program: &Program, budget: Budget) -> u64 {
    lazy::analyze(program, &options(budget)).unwrap().steps()
}

fn plan(program: &Program, budget: Budget) -> u64 {
    lazy::plan(program, &options(budget).typed()).unwrap().steps()
}

fn check(program: &Program, budget: Budget) -> u64 {
    let report = lazy::analyze(program, &options(budget)).unwrap();
    let mut checker = Checker::new(program, &options(budget)).only_refutations();
    let bindings = report.bindings().iter().chain(report.arguments()).map(|it| it.binder());
    for binder in report.functions().iter().map(|it| it.binder()).chain(bindings).step_by(CHECKED) {
        checker.check(&report, binder).unwrap();
    }
    report.steps() + checker.steps()
}

fn solve(program: &Program, budget: Budget) -> u64 {
    lazy::summarize(program, &options(budget)).unwrap();
    0
}

fn equations(program: &Program, budget: Budget) -> u64 {
    let system = lazy::equations(program, &options(budget));
    let (mut solver, f) = (Solver::new(&system).budget(budget), system.functions().next().unwrap());
    solver.explain(f, vec![true; f.arity()]).ok();
    solver.steps()
}

#[derive(Clone, Copy, Debug)]
struct Work {
    steps: u64,
    bytes: u64,
}

fn work(command: Command, program: &Program, budget: Budget) -> Work {
    let mut steps = 0;
    let bytes = allocation_counter::measure(|| steps = command(program, budget)).bytes_total;
    Work { steps, bytes }
}

fn usual() -> Budget {
    Options::DEFAULT_STEPS.into()
}

#[test]
fn no_limit_makes_a_command_work_much_harder_than_it_would_without() {
    let steps = [0, 300, 30_000].map(Budget::from);
    let memory = [0, 1400, 2000, 2800].map(|kib| usual().max_memory(kib << 10));
    let time = [0, 40].map(|millis| usual().timeout(Duration::from_millis(millis)));
    let mut excesses = Vec::new();
    for shape in strains::ALL {
        let program: Program = shape(SIZE).parse().unwrap();
        for (name, command) in COMMANDS {
            let ample = work(command, &program, usual());
            for budget in steps.into_iter().chain(memory).chain(time) {
                let found = work(command, &program, budget);
                if found.steps > 3 * ample.steps + 10_000 || found.bytes > 5 * ample.bytes {
                    excesses.push(format!("{name} of {:.40}, {budget:?}: {found:?} for {ample:?}", shape(2)));
                }
            }
        }
    }
    assert!(excesses.is_empty(), "{excesses:#?}");
}

#[test]
fn past_the_timeout_a_check_costs_the_same_for_each_verdict_however_deep_it_lies() {
    for shape in strains::ALL {
        let program: Program = shape(SIZE).parse().unwrap();
        let report = lazy::analyze(&program, &options(usual())).unwrap();
        let mut checker = Checker::new(&program, &options(usual().timeout(Duration::ZERO)));
        for verdict in report.bindings().iter().chain(report.arguments()) {
            let cost = allocation_counter::measure(|| _ = checker.check(&report, verdict.binder()));
            assert!(cost.bytes_total < 1000, "{} bytes in {:.40}", cost.bytes_total, shape(2));
        }
        assert_eq!(checker.steps(), 0);
    }
}
