//! The fuzz targets on seeded input. `.fuzz/` runs them under libFuzzer.

mod targets;

use fastrand::Rng;

/// How many of 400 seeded inputs reach the evaluators.
fn accepted(target: fn(&[u8]) -> bool, input: impl Fn(&mut Rng) -> Vec<u8>) -> usize {
    (0..400).filter(|&seed| target(&input(&mut Rng::with_seed(seed)))).count()
}

/// A text with one stretch dropped, or copied from elsewhere in it.
fn damaged(text: &[u8], rng: &mut Rng) -> Vec<u8> {
    let [at, from] = [(); 2].map(|()| rng.usize(..text.len() - 4));
    [&text[..at], &text[from..from + rng.usize(..4)], &text[at + rng.usize(..4)..]].concat()
}

#[test]
fn the_readers_survive_damaged_files() {
    let equations = include_bytes!("../equations/cases/cycles/overlapping-cycles.rmbf");
    assert!(accepted(targets::equations, |rng| damaged(equations, rng)) > 40);
    assert!(
        accepted(targets::core_text, |rng| damaged(
            include_bytes!("../../examples/programs/queens.core"),
            rng
        )) > 40
    );
}

#[test]
fn the_builders_survive_random_calls() {
    for target in [targets::system_builder, targets::program_builder] {
        assert!(accepted(target, |rng| (0..rng.usize(..300)).map(|_| rng.u8(..)).collect()) > 200);
    }
}
