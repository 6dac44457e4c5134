//! Every claim is true of a real lazy run, and acting on it changes no result.

use crate::common::ALGORITHMS;
use crate::random::{Claims, Dialect, Kind, Lowered, Plant, Sample, Tally, seeds};
use rmbf::lazy::{self, Demand, Options};

/// Checks a sample per seed, and that each kind of claim is tested by its share of them, in thousandths.
fn claims_hold(usual: u64, dialect: Dialect, options: impl Fn(u64) -> Options, shares: &[(Kind, usize)]) {
    let mut tally = Tally::default();
    for seed in seeds(usual) {
        let (sample, options) = (Sample::of(dialect, seed), options(seed).joint());
        let claims = translate(&sample).claims(&options);
        tally.add(sample.check(&claims).unwrap_or_else(|fault| panic!("{fault}{options:?}")));
    }
    let samples = seeds(usual).count();
    println!("{samples} samples of {dialect:?}: {tally:?}");
    for &(kind, share) in shares {
        assert!(1000 * tally.count(kind) >= share * samples, "{kind:?} is hardly tested: {tally:?}");
    }
}

fn translate(sample: &Sample) -> Lowered {
    #[cfg(feature = "parser")]
    if sample.dialect == Dialect::Core {
        return sample.text().read();
    }
    sample.lower(None)
}

/// The default half of the time.
fn at_some_depth(seed: u64) -> Options {
    let depths = [0, 1, 1, 2, 2, 4, 6, Options::MAX_DEPTH];
    depths.get(seed as usize % 16).map_or(Options::default(), |&depth| Options::default().depth(depth))
}

const SHARES: [(Kind, usize); 9] = [
    (Kind::Param, 600),
    (Kind::LocalParam, 50),
    (Kind::Let, 100),
    (Kind::Letrec, 100),
    (Kind::Joint, 10),
    (Kind::Divergence, 50),
    (Kind::Field, 50),
    (Kind::Spine, 10),
    (Kind::Elements, 5),
];

#[test]
fn claims_hold_through_the_builder() {
    let shares = [&SHARES[..], &[(Kind::LambdaParam, 100), (Kind::Argument, 300)]].concat();
    claims_hold(2000, Dialect::Builder, at_some_depth, &shares);
}

#[test]
fn claims_hold_through_core() {
    claims_hold(1000, Dialect::Core, at_some_depth, &SHARES);
}

#[test]
fn claims_hold_under_every_algorithm_and_the_greatest_fixpoint() {
    let options = |seed| {
        let options = at_some_depth(seed / 4).algorithm(ALGORITHMS[seed as usize % 4]).budget(20_000);
        if seed % 3 == 0 { options.greatest() } else { options }
    };
    claims_hold(500, Dialect::Builder, options, &[(Kind::Param, 600), (Kind::Field, 50)]);
}

#[test]
fn claims_hold_when_starved() {
    let options = |seed| {
        let options = at_some_depth(seed / 4).algorithm(ALGORITHMS[seed as usize % 4]);
        let options = options.budget([0, 1, 3, 10, 40, 200, 1000][seed as usize % 7]);
        let options = if seed % 5 == 0 { options.greatest() } else { options };
        if seed % 3 == 0 { options.budget(2000).max_memory(500_usize << (seed % 11)) } else { options }
    };
    claims_hold(1500, Dialect::Builder, options, &[(Kind::Param, 300), (Kind::Field, 10)]);
}

#[test]
fn claims_hold_past_every_cap() {
    let options = |seed| at_some_depth(seed).tiny_caps();
    claims_hold(1500, Dialect::Builder, options, &[(Kind::Param, 600), (Kind::Let, 100), (Kind::Spine, 5)]);
    claims_hold(500, Dialect::Core, options, &[(Kind::Param, 600), (Kind::Field, 50)]);
}

#[test]
fn claims_hold_of_whole_calls_and_under_every_demand() {
    let (mut tally, mut sharper) = (Tally::default(), 0);
    for seed in seeds(3000) {
        let sample = Sample::of([Dialect::Builder, Dialect::Core][seed as usize % 2], seed);
        let lowered = translate(&sample);
        let plain = if seed % 7 == 0 { at_some_depth(seed).tiny_caps() } else { at_some_depth(seed / 2) };
        let chains = ["Cons", "Succ", "Link", "Fork", "MkPair"].into_iter();
        let demands = chains.flat_map(|name| [Demand::Spine(name.into()), Demand::Elements(name.into())]);
        let demands: Vec<Demand> =
            demands.chain([Demand::Fields]).filter(|it| it.check(&lowered.program).is_ok()).collect();
        let demanding = plain.clone().result(demands[seed as usize / 2 % demands.len()].clone());
        let [plain, demanding] = [plain, demanding].map(|options| {
            let report = lazy::analyze(&lowered.program, &options).unwrap();
            tally.add(
                sample
                    .check_whole_calls(&lowered, &report)
                    .unwrap_or_else(|fault| panic!("{fault}{options:?}")),
            );
            Claims::of(&report, &lowered.ids)
        });
        sharper += usize::from(!plain.imply(&demanding));
    }
    let samples = seeds(3000).count();
    assert!(sharper > samples / 20 && tally.count(Kind::Saturated) > samples / 50, "{sharper}, {tally:?}");
    assert!(tally.count(Kind::Elements) > samples / 200, "{tally:?}");
}

#[test]
fn many_samples_have_summaries() {
    let has_one = |seed| {
        let system = Sample::of(Dialect::Builder, seed).lower(None).program.to_system();
        system.functions().any(|f| f.name().contains("summarised"))
    };
    assert!((0..300).filter(|&seed| has_one(seed)).count() > 45);
}

#[test]
fn each_planted_rule_is_caught() {
    use Plant::*;
    let flat = [IfNeedsItsBranch, FieldsAreNeeded, PartialCallsRun, ArgumentsAreNeeded, OneAlternative];
    for plant in flat.into_iter().chain([FieldsAreReversed, UntaggedMatchesNothing]) {
        let is_caught = |seed| {
            let sample = Sample::of(Dialect::Builder, seed);
            sample.check(&sample.lower(Some(plant)).claims(&Options::default())).is_err()
        };
        assert!((0..3000).any(is_caught), "{plant:?} went unnoticed");
    }
}

/// The samples rest on `if` following its condition so often that the tests notice if it goes the wrong way.
#[cfg(feature = "parser")]
#[test]
fn an_if_that_takes_the_wrong_branch_is_caught() {
    let is_caught = |&seed: &u64| {
        let sample = Sample::of(Dialect::Core, seed);
        let mut text = sample.text();
        text.core = text.core.replace("True", "?").replace("False", "True").replace('?', "False");
        sample.check(&text.read().claims(&Options::default())).is_err()
    };
    assert!((0..500).filter(is_caught).count() > 10);
}

#[cfg(feature = "parser")]
#[test]
fn only_plain_data_is_widened_deep_in_a_literal() {
    let program = |element: &str, length: usize| -> lazy::Program {
        let list = format!("(Cons {element} ").repeat(length) + "Nil" + &")".repeat(length);
        let last = "last xs = case xs of Cons y ys -> case ys of { Nil -> y; _ -> last ys }";
        format!("f x = last {list} x; {last}").parse().unwrap()
    };
    let [short, long] =
        [20, 200].map(|length| program("(MkPair 1 Nil)", length).to_system().functions().count());
    assert_eq!(short, long);

    let functions = program("negate", 20);
    let (report, f) =
        (lazy::analyze(&functions, &Options::default()).unwrap(), functions.definitions().next());
    assert!(report.is_strict(report.function(f.unwrap()).unwrap().params()[0]));
}
