//! Separate compilation, through a module's summary or through its definitions.

use crate::random::{Claims, Dialect, Sample, is_exact, seeds};
use rmbf::lazy::{self, Assumed, Options, ProgramBuilder};
use rmbf::{ErrorKind, System};

/// Analyses each sample in two parts, with the first one's summary passed through `store`.
fn split_matches_whole(store: impl Fn(System) -> System) {
    let options = Options::default().joint().depth(0);
    for seed in seeds(1000) {
        let sample = Sample::of(Dialect::Builder, seed);
        let library = sample.lower_library();
        let summary = lazy::summarize(&library.program, &options).unwrap();
        assert!(summary.is_exact());
        let mut split = library.claims(&options);
        split.extend(sample.lower_client(Assumed::Equations(&store(summary.into_value()))).claims(&options));
        assert_eq!(split, sample.lower_in_full().claims(&options), "{sample}");
    }
}

#[test]
fn a_summary_gives_the_verdicts_of_the_whole_program_at_depth_0() {
    split_matches_whole(|summary| summary);
}

#[cfg(feature = "parser")]
#[test]
fn a_summary_survives_as_text() {
    split_matches_whole(|summary| summary.to_string().parse().unwrap());
}

#[test]
fn an_assumed_program_gives_the_verdicts_of_the_whole() {
    for seed in seeds(500) {
        let (sample, options) = (Sample::of(Dialect::Builder, seed), Options::default().joint());
        let library = sample.lower_library();
        let client = sample.lower_client(Assumed::Program(&library.program));
        let [library, client, whole] = [library, client, sample.lower_in_full()].map(|it| {
            let report = lazy::analyze(&it.program, &options).unwrap();
            is_exact(&report).then(|| Claims::of(&report, &it.ids))
        });
        if let (Some(mut split), Some(client), Some(whole)) = (library, client, whole) {
            split.extend(client);
            assert_eq!(split, whole, "{sample}");
        }
    }
}

#[test]
fn a_summary_and_its_importers_claim_nothing_false() {
    let (mut calls, mut inexact) = (0, 0);
    for seed in seeds(800) {
        let sample = Sample::of(Dialect::Builder, seed);
        let options = if seed % 2 == 0 { Options::default().budget(seed % 64) } else { Options::default() };
        let summary = lazy::summarize(&sample.lower_library().program, &options).unwrap();
        inexact += usize::from(!summary.is_exact());
        calls += sample.check_calls(summary.value());
        let claims =
            sample.lower_client(Assumed::Equations(summary.value())).claims(&Options::default().joint());
        sample.check(&claims).unwrap_or_else(|fault| panic!("{fault}"));
    }
    let samples = seeds(800).count();
    assert!(calls > samples && inexact > samples / 10, "{calls} calls, {inexact} inexact");
}

#[test]
fn a_summary_refuses_two_definitions_of_one_name() {
    let mut b = ProgramBuilder::new();
    for _ in 0..2 {
        let (f, value) = (b.binder("f"), b.literal());
        b.define(f, value);
    }
    let error = lazy::summarize(&b.finish().unwrap(), &Options::default()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NameTaken);
    assert_eq!(error.to_string(), "`f` is defined twice at the top level");
}

#[cfg(feature = "parser")]
#[test]
fn a_summary_has_the_parameters_that_a_partial_application_lacks() {
    let text = "foldSum acc xs = case xs of Nil -> acc; Cons y ys -> foldSum (acc + y) ys; sum = foldSum 0";
    let summary = lazy::summarize(&text.parse().unwrap(), &Options::default()).unwrap().into_value();
    assert_eq!(summary.to_string(), "foldSum(acc, xs) = acc & xs\nsum(xs) = xs\n");
}

/// A pattern's name may stand for another constructor, wherever that is said.
#[cfg(feature = "parser")]
#[test]
fn a_pattern_may_be_an_alias() {
    use rmbf::lazy::Program;
    let is_lazy = |text: &str, assumed: &[Assumed]| {
        let report =
            lazy::analyze(&Program::parse_with(text, assumed).unwrap(), &Options::default()).unwrap();
        report.functions()[0].strictness().value().params().eq([false])
    };
    let library: Program = "Yes = True; Pair a b = MkPair a b; data T = A | B;
                            unbox v = case v of I n -> n; test v x = case v of Good -> 1; _ -> x"
        .parse()
        .unwrap();
    let interface = lazy::summarize(&library, &Options::default()).unwrap().into_value();
    for module in [Assumed::Program(&library), Assumed::Equations(&interface)] {
        for text in [
            "f x = case Yes of Yes -> 1; _ -> x",
            "f x = case True of Yes -> 1; _ -> x",
            "f x = case MkPair x 1 of Pair a b -> b",
            "f x = unbox (I (Cons x Nil))",
            "f x = test Good x; Good = True",
        ] {
            assert!(is_lazy(text, &[module]), "{text}");
        }
    }
    assert!(is_lazy("f x = let Yes = True in case Yes of Yes -> 1; _ -> x", &[]));
    assert!(!is_lazy("f x = case B of A -> 1; B -> x", &[Assumed::Program(&library)]));
}

#[cfg(feature = "parser")]
#[test]
fn constructors_from_an_interface_are_told_from_one_another() {
    let interface = ["End = 1\nLink(x, rest) = 1".parse().unwrap()];
    let program =
        lazy::Program::parse("n xs = case xs of End -> 0; Link x rest -> x + n rest", &interface).unwrap();
    let report = lazy::analyze(&program, &Options::default()).unwrap();
    let inside = &report.functions()[0].inside()[0];
    assert!(inside.constructor() == "Link" && inside.spine() && inside.elements());
}
