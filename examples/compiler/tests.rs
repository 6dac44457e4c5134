//! The work that the plan saves, and the loops that it must not spoil.

use super::*;
use rmbf::lazy::Reason;

fn text(name: &str) -> &'static str {
    PROGRAMS.iter().find(|it| it.0 == name).unwrap().1
}

/// The reasons that the plan gives for the thunks of a definition's version 0.
fn reasons(text: &str, name: &str) -> Vec<Reason> {
    let program = parse::parse(&format!("{PRELUDE}{text}")).unwrap();
    let planned = plan::plan(&program, &Options::default()).unwrap();
    let (var, _) = program.definitions.iter().find(|it| program.names[it.0] == name).unwrap();
    let version = planned.plan.versions().iter().find(|it| it.definition() == planned.variables[*var]);
    version.unwrap().sites().iter().filter(|it| it.is_thunk()).map(|it| it.reason()).collect()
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
        let Outcomes { lazy, planned } = compare(text).unwrap();
        assert!(planned.thunks < lazy.thunks, "{name}");
    }
}

#[test]
fn loops_over_numbers_pairs_and_dictionaries_need_no_thunks() {
    for name in ["sum", "mean", "classes"] {
        let Outcomes { lazy, planned } = compare(text(name)).unwrap();
        assert!(lazy.thunks > 100_000 && lazy.depth > 40_000, "{name}");
        assert!(planned.thunks < 10 && planned.depth < 10, "{name}");
    }
}

#[test]
fn a_copy_of_a_fold_needs_no_thunk_for_its_accumulator() {
    let stack = |function| {
        let text = format!("{WRAPPERS} def main = foldl {function} 0 (take 1000 (from 1))");
        compare(&text).unwrap().planned.depth
    };
    assert!(stack("add") < 10);
    // This function is not known, so the call goes to version 0.
    assert!(stack("(if 1 then add else seq)") >= 1000);
}

#[test]
fn an_accumulator_that_ends_by_jumping_to_a_field_stays_a_thunk() {
    assert!(reasons(text("state"), "total").contains(&Reason::Tail));
    let Outcomes { lazy, planned } = compare(text("state")).unwrap();
    assert_eq!(planned.output, "180001");
    assert!((10_000..=lazy.depth).contains(&planned.depth));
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

/// The peak stack without the plan and with it, when the loop makes this many turns.
fn depths(definitions: &str, turns: usize) -> [usize; 2] {
    let text = format!("{WRAPPERS} {definitions} def main = loop {turns}");
    let Outcomes { lazy, planned } = compare(&text).unwrap();
    [lazy.depth, planned.depth]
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
        // Through a parameter, and through a call that is short of an argument.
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
        assert_eq!(short[0], long[0], "without the plan: {turn}");
        if short != long {
            grown.push(turn);
        }
    }
    assert!(grown.is_empty(), "{grown:#?}");
}

#[test]
fn a_strict_fold_needs_its_tail_call_left_alone() {
    assert!(reasons(text("fold"), "foldStrictly").contains(&Reason::Tail));
    let Outcomes { lazy, planned } = compare(text("fold")).unwrap();
    assert!(lazy.depth < 10 && planned.depth < 10);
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
            let ([_, short], [lazy, long]) = (depths(&definitions, 100), depths(&definitions, 1000));
            assert!(lazy >= 1000, "without the plan: {go}");
            if short != long {
                grown.push(go);
            }
        }
    }
    // A fold of no elements jumps to its start, and here that is a field, whose code might be any loop.
    assert!(matches!(&grown[..], [only] if only.contains("Pair (foldl add acc")), "{grown:#?}");
}

#[test]
fn what_would_fail_is_delayed_or_dropped() {
    assert_eq!(compare(text("lazy")).unwrap().planned.output, "5 7 2 3 7 8");
    let reasons = reasons(text("lazy"), "main");
    assert!(reasons.contains(&Reason::Lazy) && reasons.contains(&Reason::Unused));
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
