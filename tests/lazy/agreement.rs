//! Two ways to the verdicts on one program agree.

use crate::common::ALGORITHMS;
use crate::random::{Claims, Dialect, Lowered, Part, Sample, is_exact, seeds};
use rmbf::lazy::{self, BindingVerdict, FunctionVerdict, Options, Report};
use std::fmt::Display;

/// A verdict that says that it is exact must be the same as any other that does.
fn assert_agree(ours: &Report, theirs: &Report, sample: &Sample) {
    let is_whole =
        |it: &FunctionVerdict| it.is_exact() && it.saturated().is_none_or(|it| it.strictness().is_exact());
    for (ours, theirs) in ours.functions().iter().zip(theirs.functions()) {
        assert!(!is_whole(ours) || !is_whole(theirs) || ours == theirs, "{ours:?}\n{theirs:?}\n{sample}");
    }
    for (ours, theirs) in bindings(ours).zip(bindings(theirs)) {
        assert!(!ours.is_exact() || !theirs.is_exact() || ours == theirs, "{ours:?}\n{theirs:?}\n{sample}");
    }
}

fn bindings(report: &Report) -> impl Iterator<Item = &BindingVerdict> {
    report.bindings().iter().chain(report.arguments())
}

#[test]
fn no_depth_loses_a_verdict_of_depth_0() {
    let mut sharper = 0;
    for seed in seeds(600) {
        let sample = Sample::of(Dialect::Builder, seed);
        let (lowered, options) = (sample.lower(None), Options::default().joint());
        let options = if seed % 3 == 0 { options.budget(seed % 200) } else { options };
        let [flat, deep] =
            [0, 1 + seed as usize % 4].map(|depth| lowered.claims(&options.clone().depth(depth)));
        assert!(deep.imply(&flat), "{flat:?}\n{deep:?}\n{sample}");
        sharper += usize::from(!flat.imply(&deep));
    }
    assert!(sharper > seeds(600).count() / 4, "{sharper}");
}

/// What a sample is found to need, if that is exact.
fn exact_claims(lowered: &Lowered, options: &Options) -> Option<Claims> {
    let report = lazy::analyze(&lowered.program, options).unwrap();
    is_exact(&report).then(|| Claims::of(&report, &lowered.ids))
}

/// Asserts that each depth has the verdicts of the one before, and returns how many pairs were exact.
///
/// Which constructors and chains a report speaks of depends on the depth. So a needed part is compared only
/// where the deeper report speaks of its constructor, and the elements only where it speaks of a spine.
fn assert_depth_loses_nothing(lowered: &Lowered, program: &dyn Display) -> usize {
    let all = [1, 2, 3, 5].map(|depth| exact_claims(lowered, &Options::default().depth(depth)));
    let mut compared = 0;
    for pair in all.windows(2) {
        let [Some(less), Some(more)] = pair else { continue };
        let mut less = less.clone();
        less.inside.retain(|need| {
            let mut same = more
                .inside
                .iter()
                .filter(|it| (it.param, it.number, it.arity) == (need.param, need.number, need.arity));
            same.any(|it| matches!(need.part, Part::Field(_)) || it.part == Part::Spine)
        });
        assert!(more.imply(&less), "{less:?}\n{more:?}\n{program}");
        compared += 1;
    }
    compared
}

#[test]
fn more_depth_loses_no_verdict() {
    let samples = seeds(800).map(|seed| Sample::of(Dialect::Builder, seed));
    let compared: usize =
        samples.map(|sample| assert_depth_loses_nothing(&sample.lower(None), &sample)).sum();
    assert!(compared > seeds(800).count() * 5 / 2, "{compared}");
}

/// A program of `regressions/`, whose first lines say what it is there for.
#[cfg(feature = "parser")]
fn regression(name: &str) -> Lowered {
    let path = format!("{}/tests/lazy/regressions/{name}.core", env!("CARGO_MANIFEST_DIR"));
    let program: lazy::Program = std::fs::read_to_string(path).unwrap().parse().unwrap();
    let report = lazy::analyze(&program, &Options::default().depth(0)).unwrap();
    let functions = report.functions().iter().flat_map(|it| [it.params(), &[it.binder()]].concat());
    let ids = functions.chain(report.bindings().iter().map(|it| it.binder())).zip(0..).collect();
    Lowered { program, ids }
}

#[cfg(feature = "parser")]
#[test]
fn no_budget_loses_a_joint_verdict_of_depth_0() {
    let lowered = regression("joint-on-a-budget");
    for budget in 0..400 {
        let [flat, deep] =
            [0, 1].map(|depth| lowered.claims(&Options::default().joint().budget(budget).depth(depth)));
        assert!(deep.imply(&flat), "{budget}: {flat:?}\n{deep:?}");
    }
}

#[cfg(feature = "parser")]
#[test]
fn more_depth_loses_nothing_of_the_programs_where_it_has() {
    for name in ["distant-tests", "widened-inside"] {
        let lowered = regression(name);
        let all =
            [1, 2, 3, 4, 5].map(|depth| exact_claims(&lowered, &Options::default().depth(depth)).unwrap());
        assert!(all.windows(2).all(|pair| pair[1].imply(&pair[0])), "{name}: {all:?}");
    }
}

#[cfg(feature = "parser")]
#[test]
fn every_algorithm_asks_about_the_same_constructors() {
    let lowered = regression("unwritten-tests");
    let all = ALGORITHMS.map(|it| exact_claims(&lowered, &Options::default().joint().algorithm(it)).unwrap());
    assert!(all.iter().all(|claims| *claims == all[0]), "{all:?}");
}

#[test]
fn naming_an_argument_loses_no_verdict() {
    let mut compared = 0;
    for seed in seeds(800) {
        let [mut sample, named] = [Sample::new(seed), Sample::new(seed).with_named_arguments()];
        let [before, after] = [&sample, &named].map(|it| exact_claims(&it.lower(None), &Options::default()));
        if let (Some(mut before), Some(after)) = (before, after) {
            for id in sample.lets_before_heads() {
                before.strict.remove(&id);
            }
            assert!(after.imply(&before), "{before:?}\n{after:?}\n{sample}\n{named}");
            compared += 1;
        }
    }
    assert!(compared > seeds(800).count() * 9 / 10, "{compared}");
}

#[test]
fn every_algorithm_gives_the_same_verdicts() {
    let mut exact = 0;
    for seed in seeds(200) {
        let sample = Sample::of(Dialect::Builder, seed);
        let program = sample.lower(None).program;
        let options = Options::default().joint().budget(50_000).depth(seed as usize % 4);
        let options = if seed % 5 == 0 { options.greatest() } else { options };
        let reports = ALGORITHMS.map(|it| lazy::analyze(&program, &options.clone().algorithm(it)).unwrap());
        reports.iter().for_each(|report| assert_agree(&reports[0], report, &sample));
        exact += usize::from(reports.iter().all(is_exact));
    }
    assert!(exact > seeds(200).count() * 3 / 4, "{exact}");
}

#[test]
fn a_starved_verdict_that_says_it_is_exact_is() {
    let (mut inexact, mut exact) = (0, 0);
    for seed in seeds(800) {
        let sample = Sample::of(Dialect::Builder, seed);
        let (program, options) = (sample.lower(None).program, Options::default());
        let options = if seed % 5 < 3 { options.joint() } else { options };
        let starved = options.clone().algorithm(ALGORITHMS[seed as usize % 4]);
        let starved = match seed % 3 {
            0 => starved.budget(2000).max_memory(500_usize << (seed % 11)),
            _ => starved.budget((1_u64 << (seed % 11)) - 1),
        };
        let [full, starved] = [options, starved].map(|it| lazy::analyze(&program, &it).unwrap());
        assert_agree(&full, &starved, &sample);
        inexact += usize::from(!is_exact(&starved));
        exact += usize::from(is_exact(&full) && starved.functions().iter().any(|it| it.is_exact()));
    }
    assert!(inexact.min(exact) > seeds(800).count() / 4, "{inexact} inexact, {exact} compared");
}

#[cfg(feature = "parser")]
#[test]
fn core_and_the_builder_give_the_same_verdicts() {
    let mut compared = 0;
    for seed in seeds(500) {
        let sample = Sample::new(seed);
        let (read, mut built) = (sample.text().read(), sample.lower(None));
        built.ids.retain(|_, id| read.ids.values().any(|other| other == id));
        if let [Some(read), Some(built)] =
            [read, built].map(|it| exact_claims(&it, &Options::default().joint()))
        {
            assert_eq!(read, built, "{sample}");
            compared += 1;
        }
    }
    assert!(compared > seeds(500).count() * 9 / 10, "{compared}");
}

#[cfg(feature = "parser")]
#[test]
fn asking_about_arguments_changes_no_other_verdict() {
    let mut arguments = 0;
    for seed in seeds(300) {
        let sample = Sample::of(Dialect::Core, seed);
        let program = sample.text().read().program;
        let [plain, full] = [Options::default(), Options::default().arguments()]
            .map(|it| lazy::analyze(&program, &it).unwrap());
        assert!(plain.arguments().is_empty());
        assert_agree(&plain, &full, &sample);
        arguments += full.arguments().iter().filter(|it| it.is_strict()).count();
    }
    assert!(arguments > seeds(300).count(), "{arguments}");
}
