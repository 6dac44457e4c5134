//! A profile counts the right thunks, and names the place of each classic leak.

use crate::machine::{UPTO, run};
use rmbf::lazy::{self, Options, Program, RunOptions};

const FOLD: &str = "fold f z xs = case xs of [] -> z; x : rest -> let y = f z x in seq y (fold f y rest);";

/// The value, and the text and the length of the leak.
fn leak(text: &str) -> (String, Option<(String, u64)>) {
    let program: Program = format!("{UPTO}{FOLD}{text}").parse().unwrap();
    let (value, run) = run(&program, "main", &RunOptions::default().profile());
    let profile = run.profile.unwrap();
    (value, profile.leak().map(|site| (site.location.unwrap().text.into(), site.chain)))
}

/// `HOLE` in the program is the lazy code, and then the code that forces the place.
fn assert_leaks(program: &str, [lazy, forced]: [&str; 2], place: &str, shortest: u64) {
    let (value, found) = leak(&program.replace("HOLE", lazy));
    let (text, length) = found.expect("a leak");
    assert!(text == place && (shortest..=5000).contains(&length), "{length} at {text}");
    assert_eq!(leak(&program.replace("HOLE", forced)), (value, None));
}

#[test]
fn a_lazy_fold_leaks_its_accumulator() {
    let program =
        "foldl f z xs = case xs of [] -> z; x : rest -> HOLE; main = foldl (\\a b. a + b) 0 (upto 1 5000)";
    assert_leaks(program, ["foldl f (f z x) rest", "case f z x of y -> foldl f y rest"], "f z x", 5000);
}

#[test]
fn a_strict_fold_leaks_the_fields_of_a_pair() {
    let program =
        "step p x = case p of (s, n) -> case n + 1 of m -> HOLE; main = fold step (0, 0) (upto 1 5000)";
    assert_leaks(program, ["(s + x, m)", "case s + x of t -> (t, m)"], "s + x", 5000);
}

#[test]
fn a_mean_leaks_its_total_and_not_the_division_that_waits_for_it() {
    let program = "go total count xs = case xs of [] -> [total / count]; x : rest -> seq count (HOLE);
        main = go 0 0 (upto 1 5000)";
    let codes = ["go (total + x) (count + 1) rest", "seq total (go (total + x) (count + 1) rest)"];
    assert_leaks(program, codes, "total + x", 5000);
}

#[test]
fn a_state_monad_leaks_its_counter() {
    let program = "bind m k s = case m s of (a, t) -> k a t; unit a s = (a, s); tick s = HOLE;
        times n = if n == 0 then unit 0 else bind tick (\\u. times (n - 1)); main = snd (times 5000 0)";
    assert_leaks(program, ["(0, s + 1)", "case s + 1 of t -> (0, t)"], "s + 1", 5000);
}

#[test]
fn a_field_that_is_never_read_leaks_too() {
    let program = "data R = R best seen; best r = case r of R b s -> b; seen r = case r of R b s -> s;
        update r x = case best r + x of b -> HOLE; main = best (fold update (R 0 0) (upto 1 5000))";
    assert_leaks(program, ["R b (seen r + 1)", "case seen r + 1 of s -> R b s"], "seen r + 1", 4000);
}

#[test]
fn a_chain_is_measured_whatever_each_link_waits_for_first() {
    let foldl = "foldl f z xs = case xs of [] -> z; x : rest -> foldl f (f z x) rest;";
    for step in ["\\a b. foldl (\\c d. c + d) 0 [b, b] + a", "K"] {
        let (_, found) = leak(&format!("{foldl} main = foldl ({step}) 0 (upto 1 5000)"));
        assert_eq!(found, Some(("f z x".into(), 5000)));
    }
}

#[test]
fn a_recursion_or_a_list_of_thunks_is_no_chain() {
    let foldr = "foldr f z xs = case xs of [] -> z; x : rest -> f x (foldr f z rest); add a b = a + b;";
    for list in ["upto 1 5000", "fold (\\xs x. x * 2 : xs) [] (upto 1 5000)"] {
        assert_eq!(leak(&format!("{foldr} main = foldr add 0 ({list})")).1, None);
    }
}

#[test]
fn only_what_is_no_name_and_no_value_counts_as_a_thunk() {
    let text = "f a b c d e = e; main = let x = 1 + 1 in f x 2 (\\y. y) (Cons (x + 2) Nil) (x + 3)";
    let program: Program = text.parse().unwrap();
    let sites = run(&program, "main", &RunOptions::default().profile()).1.profile.unwrap().sites;
    let counts: Vec<_> = sites.iter().map(|it| (it.location.unwrap().text, it.made, it.entered)).collect();
    assert_eq!(counts[1..], [("1 + 1", 1, 1), ("x + 2", 1, 0), ("x + 3", 1, 1)]);
}

#[test]
fn a_plan_removes_a_leak_with_its_stack_and_some_tests_for_thunks() {
    let program: Program = include_str!("../../examples/programs/sum.core").parse().unwrap();
    let (plan, options) =
        (lazy::plan(&program, &Options::default()).unwrap(), RunOptions::default().profile());
    let [(value, lazy), (same, planned)] =
        [options.clone(), options.plan(&plan)].map(|options| run(&program, "main", &options));
    let (lazy, planned) = (lazy.profile.unwrap(), planned.profile.unwrap());
    assert_eq!(value, same);
    assert!(lazy.leak().is_some() && planned.leak().is_none());
    assert!(lazy.peak_stack >= 100_000 && planned.peak_stack < 5);
    assert!(lazy.spared_checks == 0 && planned.spared_checks > 0 && planned.checks < lazy.checks);
}
