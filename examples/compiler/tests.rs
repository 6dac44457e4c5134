//! The work that the verdicts save, and that a false one would not go unnoticed.

use super::*;
use strictness::Field;
use syntax::Program;

fn text(name: &str) -> &'static str {
    PROGRAMS.iter().find(|it| it.0 == name).unwrap().1
}

fn parsed(text: &str) -> Program {
    parse::parse(&format!("{PRELUDE}{text}")).unwrap()
}

fn thunks(program: &Program, verdicts: &Verdicts) -> usize {
    machine::run(&generate::generate(program, verdicts)).unwrap().thunks
}

#[test]
fn the_guide_shows_the_present_figures() {
    for (name, text) in PROGRAMS {
        let row = row(name, text).unwrap();
        assert!(include_str!("../../docs/embedding.md").lines().any(|line| line == row), "{row}");
    }
}

#[test]
fn every_program_allocates_fewer_thunks() {
    for (name, text) in PROGRAMS {
        let Outcomes { lazy, flat, deep } = compare(text).unwrap();
        assert!(deep.thunks <= flat.thunks && flat.thunks < lazy.thunks, "{name}");
    }
}

#[test]
fn a_loop_over_dictionaries_needs_the_verdicts_on_arguments() {
    let program = parsed(text("classes"));
    let mut verdicts = strictness::analyze(&program, &Options::default()).unwrap();
    assert!(thunks(&program, &verdicts) < 10);
    verdicts.arguments.clear();
    assert!(thunks(&program, &verdicts) >= 20_000);
}

#[test]
fn a_loop_over_a_pair_needs_the_verdicts_on_fields() {
    let program = parsed(text("mean"));
    let mut verdicts = strictness::analyze(&program, &Options::default()).unwrap();
    assert!(thunks(&program, &verdicts) < 10);
    verdicts.fields.clear();
    assert!(thunks(&program, &verdicts) >= 100_000);
}

#[test]
fn a_loop_through_a_state_monad_runs_in_a_small_stack() {
    let Outcomes { flat, deep, .. } = compare(text("state")).unwrap();
    assert_eq!(deep.output, "180001");
    assert!(flat.depth >= 10_000 && deep.depth < 30);
    assert!(deep.thunks + 10_000 <= flat.thunks);
}

#[test]
fn a_false_verdict_of_any_kind_would_show() {
    let program = parsed(text("lazy"));
    let pair = program.constructors.iter().position(|it| it.name == "Pair").unwrap();
    let vars = || 0..program.names.len();
    let second_fields = vars().map(|param| Field { param, tag: pair, position: 1 });
    for verdicts in [
        Verdicts { variables: vars().collect(), ..Verdicts::default() },
        Verdicts { arguments: (0..1000).collect(), ..Verdicts::default() },
        Verdicts { fields: second_fields.collect(), ..Verdicts::default() },
    ] {
        let error = machine::run(&generate::generate(&program, &verdicts)).err().unwrap();
        assert_eq!(error.to_string(), "arithmetic failed");
    }
}

#[test]
fn mistakes_with_constructors_are_named() {
    for (text, wanted) in [
        ("def main = Triple 1 2 3", "expected a declared constructor, found `Triple`"),
        ("data Pair a b def main = 1", "expected a new constructor, found `Pair`"),
        ("def main = case Pair 1 2 of Pair a -> a", "expected a name, found `->`"),
        ("def main = case Pair 1 2 of [] -> 0", "no alternative matches"),
    ] {
        assert_eq!(compare(text).err().unwrap().to_string(), wanted);
    }
}
