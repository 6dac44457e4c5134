//! Every claim is true of a real lazy run.

use crate::common::ALGORITHMS;
use crate::random::{Exercised, Mode, Plant, Sample, Stop, run, seeds};
use rmbf::lazy::Options;

/// What a sample's runs exercised, or how one of them went wrong.
fn check(seed: u64, options: &Options, plant: Option<Plant>) -> Result<Exercised, String> {
    let sample = Sample::new(seed);
    let claims = sample.lower(plant).claims(options);
    let mut exercised = Exercised::default();
    for call in &sample.calls {
        let fault = match run(&sample, call, &claims, Mode::Lazy, &mut exercised) {
            Err(Stop::NoResult) => continue,
            Err(Stop::FalseClaim(id)) => format!("the claim on binder {id} is false"),
            lazy => match run(&sample, call, &claims, Mode::Early, &mut Exercised::default()) {
                early if early == lazy => continue,
                early => format!("evaluating early turns {lazy:?} into {early:?}"),
            },
        };
        return Err(format!("seed {seed}: {fault} in {call:?} of {:?}", sample.definitions));
    }
    Ok(exercised)
}

#[test]
fn claims_hold_and_evaluating_early_changes_no_result() {
    let runs: Vec<Exercised> =
        seeds(10_000).map(|seed| check(seed, &Options::default().joint(), None).unwrap()).collect();
    let count = |kind: fn(&Exercised) -> bool| runs.iter().filter(|run| kind(run)).count();
    let any = count(|run| run.param || run.binding);
    let [params, lets, joint, diverges] =
        [count(|it| it.param), count(|it| it.binding), count(|it| it.joint), count(|it| it.divergence)];
    println!(
        "of {} programs, {any} returned through a strict parameter ({params}) or let ({lets}), {joint} \
         through a needs-one-of set, and {diverges} called what never returns",
        runs.len()
    );
    assert!(any > runs.len() / 2 && lets.min(diverges) > runs.len() / 10 && joint > runs.len() / 200);
}

#[test]
fn claims_hold_when_starved_and_under_the_greatest_fixpoint() {
    for seed in seeds(4000) {
        let options = Options::default().joint().algorithm(ALGORITHMS[seed as usize % 4]);
        let options = if seed % 5 == 0 { options.greatest() } else { options };
        check(seed, &options.budget([0, 1, 2, 5, 12, 40, 1000][seed as usize % 7]), None).unwrap();
    }
}

#[test]
fn every_algorithm_makes_the_same_claims() {
    for seed in seeds(1000) {
        let lowered = Sample::new(seed).lower(None);
        let claims = ALGORITHMS.map(|it| lowered.claims(&Options::default().joint().algorithm(it)));
        assert!(claims.iter().all(|it| *it == claims[0]), "seed {seed}: {claims:?}");
    }
}

#[test]
fn a_starved_verdict_that_says_it_is_exact_is() {
    for seed in seeds(3000) {
        let program = Sample::new(seed).lower(None).program;
        let options = Options::default().joint().algorithm(ALGORITHMS[seed as usize % 4]);
        let [full, starved] =
            [options.clone(), options.budget(seed % 9)].map(|it| rmbf::lazy::analyze(&program, &it).unwrap());
        for (full, starved) in full.functions().iter().zip(starved.functions()) {
            assert!(!starved.strictness().is_exact() || starved == full, "seed {seed}: {starved:?}");
        }
        for (full, starved) in full.bindings().iter().zip(starved.bindings()) {
            assert!(!starved.is_exact() || starved == full, "seed {seed}: {starved:?}");
        }
    }
}

#[test]
fn each_planted_rule_is_caught() {
    use Plant::*;
    for plant in [IfNeedsItsBranch, FieldsAreNeeded, PartialCallsRun, ArgumentsAreNeeded, OneAlternative] {
        let caught = (0..1000).filter(|&seed| check(seed, &Options::default(), Some(plant)).is_err()).count();
        println!("{plant:?} is caught by {caught} of 1000 programs");
        assert!(caught > 0, "{plant:?} went unnoticed");
    }
}
