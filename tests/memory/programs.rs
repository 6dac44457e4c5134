//! The analysis stays within `Options::max_memory`, apart from tables that have an entry per term.

use crate::{peak_bytes, strains};
use rmbf::Limit;
use rmbf::lazy::{self, Checker, Options, Outcome, Program};

/// Those tables, and the report, are smaller than this many copies of the program.
const COPIES: usize = 3;

#[test]
fn every_shape_stays_within_the_limit() {
    let (mut reached, mut excesses) = (0, Vec::new());
    for shape in strains::ALL {
        let program: Program = shape(3500).parse().unwrap();
        let uncounted = COPIES * peak_bytes(|| drop(program.clone()));
        for limit in [1 << 20, 3 << 20, 8 << 20] {
            let peak = peak_bytes(|| {
                let report = lazy::analyze(&program, &Options::default().max_memory(limit)).unwrap();
                reached += usize::from(report.functions().iter().any(|it| it.limit() == Some(Limit::Memory)));
            });
            if peak > limit + uncounted {
                excesses.push(format!("{peak} of {limit} and {uncounted} for {:.60}", shape(2)));
            }
        }
    }
    assert!(reached >= 10 && excesses.is_empty(), "{reached}, {excesses:#?}");
}

#[test]
fn the_examples_of_a_check_stay_within_the_limit() {
    const LIMIT: usize = 2 << 20;
    let program: Program = strains::binds(1000).parse().unwrap();
    let options = Options::default().arguments().max_memory(LIMIT);
    let report = lazy::analyze(&program, &options).unwrap();
    let mut findings = Vec::new();
    let peak = peak_bytes(|| findings = lazy::check(&program, &report, &options).unwrap());
    assert!(peak <= LIMIT + COPIES * peak_bytes(|| drop(program.clone())), "{peak}");
    assert!(findings.iter().any(|it| it.limit() == Some(Limit::Memory)));
    let longest = findings.iter().filter_map(|it| Some(it.example()?.calls().len())).max();
    assert_eq!(longest, Some(64));

    // Without the examples there is room to settle as much as on any budget.
    let mut checker = Checker::new(&program, &options).only_refutations();
    for argument in report.arguments() {
        let findings = checker.check(&report, argument.binder()).unwrap();
        assert!(findings.iter().all(|it| it.example().is_none() && it.outcome() != Outcome::Undecided));
    }
}
