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

/// For the loops below, each of which defines `loop n`.
const WRAPPERS: &str = "
    def seq a b = if a then b else b
    def strictly f x = seq x (f x)
    def id x = x
    def add a b = a + b
    def traced message x = seq message x
    def call f a b = f a b
    def first pair = case pair of Pair a b -> a
    def foldl f z xs = case xs of [] -> z | y : ys -> foldl f (f z y) ys
";

/// The peak stack of each build, when the loop makes this many turns.
fn depths(definitions: &str, turns: usize) -> [usize; 3] {
    let text = format!("{WRAPPERS} {definitions} def main = loop {turns}");
    let Outcomes { lazy, flat, deep } = compare(&text).unwrap();
    [lazy.depth, flat.depth, deep.depth]
}

#[test]
fn a_loop_that_runs_in_constant_stack_still_does() {
    let mut grown = Vec::new();
    for turn in [
        "strictly loop (n - 1)",
        "let m = n - 1 in seq m (loop m)",
        "id (loop (n - 1))",
        "id (id (loop (n - 1)))",
        "traced (n * 2) (loop (n - 1))",
        "traced n (if n < 5 then loop (n - 1) else loop (n - 2))",
        "traced n (let m = n - 1 in loop m)",
        "traced n (strictly loop (n - 1))",
        // Through a wrapper entry, and through a call that is short of an argument.
        "call seq n (loop (n - 1))",
        "call traced n (loop (n - 1))",
        "let after = seq n in after (loop (n - 1))",
        "(\\x -> x) (loop (n - 1))",
        // A `let` that is the result.
        "let rest = loop (n - 1) in rest",
        "let rest = loop (n - 1) in id rest",
        "let rest = loop (n - 1) in if n < 5 then rest else traced n rest",
        "let rest = loop (n - 1) in let same = rest in id same",
        "let rest = loop (n - 1) in let get k = rest in get 0",
        "let wait x k = if k == 0 then x else wait x (k - 1) in wait (loop (n - 1)) 2",
        "let keep x = let get k = x in get 0 in keep (loop (n - 1))",
        // The loop is handed on inside something else.
        "let rest = loop (n - 1) in id (id rest)",
        "let pass x = id (id x) in pass (loop (n - 1))",
        "let pass x = id (if n < 5 then x else x) in pass (loop (n - 1))",
        "let pass x = let y = id x in y in pass (loop (n - 1))",
        "first (Pair (loop (n - 1)) 0)",
        "let pass x = first (Pair x 0) in pass (loop (n - 1))",
    ] {
        let definitions = format!("def loop n = if n < 1 then 0 else {turn}");
        let (short, long) = (depths(&definitions, 100), depths(&definitions, 1000));
        assert_eq!(short[0], long[0], "without rmbf: {turn}");
        if short != long {
            grown.push(turn);
        }
    }
    assert!(grown.is_empty(), "{grown:#?}");
}

#[test]
fn a_strict_fold_needs_its_tail_call_left_alone() {
    let Outcomes { lazy, flat, deep } = compare(text("fold")).unwrap();
    assert!(lazy.depth < 10 && flat.depth < 10 && deep.depth < 10);

    // Every argument of this loop is needed.
    let program = parsed(&format!(
        "{WRAPPERS} def loop n = if n == 0 then 0 else strictly loop (n - 1) def main = loop 1000"
    ));
    let verdicts = Verdicts { arguments: (0..1000).collect(), ..Verdicts::default() };
    assert!(machine::run(&generate::generate(&program, &verdicts)).unwrap().depth >= 1000);
}

#[test]
fn an_accumulator_gains_a_constant_stack() {
    let mut grown = Vec::new();
    for next in [
        "acc + n",
        "add acc n",
        "id (acc + n)",
        "if acc < n then n else acc",
        "let more = acc + n in more",
        "foldl add acc (n : [])",
        "call add acc n",
    ] {
        for (go, start) in [
            (format!("go n acc = if n == 0 then acc else go (n - 1) ({next})"), "0"),
            (format!("go n acc = if n == 0 then acc else let new = {next} in go (n - 1) new"), "0"),
            (
                format!(
                    "go n p = case p of Pair acc b -> if n == 0 then acc else go (n - 1) (Pair ({next}) b)"
                ),
                "(Pair 0 0)",
            ),
        ] {
            let definitions = format!("def {go} def loop n = go n {start}");
            let ([_, _, short], [lazy, _, long]) = (depths(&definitions, 100), depths(&definitions, 1000));
            assert!(lazy >= 1000, "without rmbf: {go}");
            if short != long {
                grown.push(go);
            }
        }
    }
    assert!(grown.is_empty(), "{grown:#?}");
}

#[test]
fn a_false_verdict_of_any_kind_would_show() {
    let program = parsed(text("lazy"));
    let vars = || 0..program.names.len();
    let second_fields = (0..1000).map(|argument| Field { argument, position: 1 });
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
