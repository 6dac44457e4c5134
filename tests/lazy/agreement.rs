//! Two ways to the verdicts on one program agree.

use crate::common::ALGORITHMS;
use crate::random::{Claims, Dialect, Sample, is_exact, seeds};
use rmbf::lazy::{self, BindingVerdict, FunctionVerdict, Options, Report};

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
    let mut inexact = 0;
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
    }
    assert!(inexact > seeds(800).count() / 4, "{inexact}");
}

#[cfg(feature = "parser")]
#[test]
fn core_and_the_builder_give_the_same_verdicts() {
    let options = Options::default().joint();
    for seed in seeds(500) {
        let sample = Sample::new(seed);
        let (read, mut built) = (sample.text().read(), sample.lower(None));
        built.ids.retain(|_, id| read.ids.values().any(|other| other == id));
        let [read, built] = [read, built].map(|it| {
            let report = lazy::analyze(&it.program, &options).unwrap();
            is_exact(&report).then(|| Claims::of(&report, &it.ids))
        });
        assert!(read.is_none() || built.is_none() || read == built, "{read:?}\n{built:?}\n{sample}");
    }
}
