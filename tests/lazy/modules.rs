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

#[test]
fn an_import_of_a_name_that_is_defined_twice_is_refused() {
    let mut b = ProgramBuilder::new();
    for name in ["f", "f", "g", "_", "_"] {
        let (f, value) = (b.binder(name), b.literal());
        b.define(f, value);
    }
    let library = b.finish().unwrap();
    let import = |name| {
        let mut b = ProgramBuilder::new();
        b.import(name);
        b.finish_with(&[Assumed::Program(&library)])
    };
    let error = import("f").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NameTaken);
    assert_eq!(error.to_string(), "`f` is defined twice at the top level");
    assert!(import("g").is_ok() && import("_").is_ok());
}

#[cfg(feature = "parser")]
#[test]
fn a_demand_is_inherited_and_stops_a_program_from_importing() {
    let demand = lazy::Demand::Elements("Cons".into());
    let system =
        lazy::equations(&"p x = Cons x Nil".parse().unwrap(), &Options::default().result(demand.clone()));
    let f = system.function("p").unwrap();
    let texts =
        [system.to_string(), f.equations().to_string(), format!("{}\n{}", f.equation(), system.notes())];
    let mut derived = Vec::from_iter(texts.map(|text| text.parse::<System>().unwrap()));
    derived.push(System::parse("q(x) = p(x)", &derived).unwrap());
    derived.push(System::parse("p(x) = q(x)", &derived).unwrap());
    derived.remove(3);
    for system in derived.iter().chain([&system]) {
        assert_eq!(system.demand(), Some(&demand));
        let mut b = ProgramBuilder::new();
        b.import("p");
        let error = b.finish_with(&[Assumed::Equations(system)]).unwrap_err();
        assert!(error.to_string().contains("only for calls that need the spine and elements"), "{error}");
    }
}
