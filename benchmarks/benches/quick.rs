//! The analysis time of every contestant, at sizes that all of them finish at once.
//!
//! If `RMBF_FOLDER` names a folder of `.rmbf` files, the library and the peers are timed on that too.

use criterion::{Criterion, criterion_group, criterion_main};
use rmbf_benchmarks::{Contestant, Family, Source, Workload};
use std::path::Path;
use std::time::Duration;

fn compare(criterion: &mut Criterion, source: Source, contestants: &[Contestant]) {
    let workload = Workload::from(source);
    let job = workload.job().unwrap_or_else(|error| panic!("{error}"));
    let mut group = criterion.benchmark_group(workload.to_string());
    for contestant in contestants {
        let analysis = |_| {
            let run = contestant.run(&job.texts, job.question, || ()).expect("it finishes");
            assert!(run.answer == job.answer, "{contestant} is wrong on {workload}");
            run.analysis
        };
        group.bench_function(contestant.to_string(), |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(analysis).sum());
        });
    }
    group.finish();
}

fn families(criterion: &mut Criterion) {
    for &family in <Family as clap::ValueEnum>::value_variants() {
        let size = match family {
            Family::Chain => 200,
            Family::Rotate | Family::Pairs | Family::Threshold => 12,
            Family::Nested | Family::Random => 4,
            _ => 6,
        };
        compare(criterion, Source::Member(family, size), &Contestant::ALL);
    }
}

fn programs(criterion: &mut Criterion) {
    use Contestant::*;
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    for folder in std::iter::once("examples/programs".into()).chain(std::env::var_os("RMBF_FOLDER")) {
        compare(criterion, Source::Programs(root.join(folder)), &[Auto, Frontier, Pending, Worklist, Bdd]);
    }
}

criterion_group! {
    name = quick;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(100))
        .measurement_time(Duration::from_millis(400));
    targets = families, programs
}
criterion_main!(quick);
