//! Separate compilation gives the verdicts of the whole program at depth 0.

use crate::random::{Claims, Sample, seeds};
use rmbf::System;
use rmbf::lazy::{self, Options, ProgramBuilder};

/// Analyses each sample in two parts, with the first one's summary passed through `store`.
fn split_matches_whole(store: impl Fn(System) -> System) {
    let options = Options::default().joint().depth(0);
    for seed in seeds(3000) {
        let sample = Sample::new(seed);
        let (library, client) = sample.definitions.split_at(sample.library);
        let library = sample.lower_part(library, None, None);
        let summary = lazy::summarize(&library.program, &options).unwrap();
        assert!(summary.is_exact());
        let client = sample.lower_part(client, Some(&store(summary.into_value())), None);
        let mut split = library.claims(&options);
        let Claims { strict, diverges, joint } = client.claims(&options);
        split.strict.extend(strict);
        split.diverges.extend(diverges);
        split.joint.extend(joint);
        assert_eq!(split, sample.lower(None).claims(&options), "seed {seed}: {:?}", sample.definitions);
    }
}

#[test]
fn importers_get_the_verdicts_of_the_whole_program() {
    split_matches_whole(|summary| summary);
}

#[cfg(feature = "parser")]
#[test]
fn a_summary_survives_as_text() {
    split_matches_whole(|summary| summary.to_string().parse().unwrap());
}

#[test]
fn a_starved_summary_claims_no_more_than_a_full_one() {
    let mut inexact = 0;
    for seed in seeds(1000) {
        let sample = Sample::new(seed);
        let (library, client) = sample.definitions.split_at(sample.library);
        let library = sample.lower_part(library, None, None).program;
        let summary = lazy::summarize(&library, &Options::default().budget(seed % 4)).unwrap();
        inexact += usize::from(!summary.is_exact());
        let claims = sample.lower_part(client, Some(summary.value()), None).claims(&Options::default());
        let whole = sample.lower(None).claims(&Options::default());
        assert!(claims.strict.is_subset(&whole.strict) && claims.diverges.is_subset(&whole.diverges));
    }
    assert!(inexact > 100);
}

#[test]
fn a_summary_refuses_two_definitions_of_one_name() {
    let mut b = ProgramBuilder::new();
    for _ in 0..2 {
        let (f, value) = (b.binder("f"), b.literal());
        b.define(f, value);
    }
    let error = lazy::summarize(&b.finish().unwrap(), &Options::default()).unwrap_err();
    assert_eq!(error.to_string(), "`f` is defined twice at the top level");
}

#[cfg(feature = "parser")]
#[test]
fn a_summary_has_the_parameters_that_a_partial_application_lacks() {
    let text = "foldSum acc xs = case xs of Nil -> acc; Cons y ys -> foldSum (acc + y) ys; sum = foldSum 0";
    let summary = lazy::summarize(&text.parse().unwrap(), &Options::default()).unwrap().into_value();
    assert_eq!(summary.to_string(), "foldSum(acc, xs) = acc & xs\nsum(xs) = xs\n");
}
