//! `lazy::run` gives the right values, fails clearly, and keeps to its limits.

use crate::common::on_small_stack;
use crate::random::{Sample, seeds};
use rmbf::lazy::{self, Options, Program, ProgramReader, Run, RunOptions};
use rmbf::{Budget, ErrorKind, Limit};
use std::time::Duration;

pub const UPTO: &str = "upto a b = if a > b then [] else a : upto (a + 1) b;\n";

pub fn run<'p>(program: &'p Program, name: &str, options: &RunOptions) -> (String, Run<'p>) {
    let definition = program.definitions().find(|&it| program.name(it) == name).unwrap();
    let mut text = Vec::new();
    let run = lazy::run(program, definition, options, &mut text).unwrap();
    (String::from_utf8(text).unwrap().trim_end().into(), run)
}

/// The value of `main`, or its failure with the text at which that happened.
fn outcome(text: &str, options: &RunOptions) -> String {
    let program = text.parse().unwrap();
    let (value, run) = run(&program, "main", options);
    run.failure.map_or(value, |it| format!("{} @ {}", it.error, it.location.map_or("", |at| at.text)))
}

/// Each program gives its outcome, also when the collector runs whenever it can.
fn assert_outcomes(cases: &[(&str, &str)]) {
    for (text, wanted) in cases {
        let text = if text.contains("main") { text.to_string() } else { format!("main = {text}") };
        for options in [RunOptions::default(), RunOptions::default().collect_every(0).profile()] {
            assert_eq!(outcome(&text, &options), *wanted, "{text}");
        }
    }
}

#[test]
fn integers_wrap_and_division_rounds_down() {
    assert_outcomes(&[
        ("(7 / 2, -7 / 2, 7 / -2, -7 / -2, -6 / 2)", "(3, -4, -4, 3, -3)"),
        ("9223372036854775807 + 1", "-9223372036854775808"),
        ("-9223372036854775808 / -1", "-9223372036854775808"),
        ("4611686018427387903 + 1 - 1", "4611686018427387903"),
        ("case 0x4000_0000_0000_0000 * 1 of 4611686018427387904 -> 0b11 + 0o17", "18"),
        ("(1.5 * 2, 1 / 4.0, 1e3, 0.1 < 1, negate 0.5)", "(3.0, 0.25, 1000.0, True, -0.5)"),
        ("case 0 - 2 of 2 -> 0; -2 -> 1", "1"),
    ]);
}

#[test]
fn the_prelude_computes() {
    assert_outcomes(&[
        (
            "(not True, xor True True, xor False True, and True False, or False True)",
            "(False, False, True, False, True)",
        ),
        (
            "(False & abort, True | abort, twice (\\x. x * x) 3, S K K 4, K1 abort 5)",
            "(False, True, 81, 4, 5)",
        ),
        ("(fst (1, abort), head (tail [1, 2]), caseList [] 3 abort, casePair (4, 5) K)", "(1, 2, 3, 4)"),
        ("pick f = f (1 > 2) 3 4; main = pick if", "4"),
        ("par (cons 1) nil", "Cons 1 Nil"),
    ]);
}

#[test]
fn names_and_numbers_of_constructors_meet_as_in_the_book() {
    assert_outcomes(&[
        ("case 1 < 2 of <1> -> 0; <2> -> 1", "1"),
        ("data T = A | B x; main = case Pack{2,1} 5 of A -> 0; B n -> n", "5"),
        ("(if Pack{2,0} 1 0, head (Pack{2,2} 7 abort), 0)", "(1, 7, 0)"),
        ("data L = End | Link a b; main = case Link 1 End of [] -> 0; x : xs -> x + fst (x, 0)", "2"),
        ("data P = P a b; main = snd (P 1 2)", "2"),
        ("data T = A | B; data U = C | D; main = case C of A -> 0; _ -> 1", "1"),
        (
            "True = Pack{1,0}; False = Pack{2,0}; main = (1 < 2, if (1 < 2) 3 4, not True)",
            "(Pack{1,0}, 3, Pack{2,0})",
        ),
        ("data Bool = True | False; main = (case 1 < 2 of <1> -> 1; <2> -> 2) + if True 10 20", "11"),
        ("True t f = t; False t f = f; main = (2 < 1) 3 4", "4"),
    ]);
}

#[test]
fn functions_take_too_few_arguments_and_too_many() {
    assert_outcomes(&[
        ("add a b c = a * 100 + b * 10 + c; main = let f = add 1 in let g = f 2 in g 3 + I I g 4", "247"),
        ("(K 1, Cons 1, 0)", "(<function>, <function>, 0)"),
        ("let wrap = Cons (-1) in wrap (wrap Nil)", "Cons (-1) (Cons (-1) Nil)"),
        ("letrec xs = 1 : ys; ys = n : xs; n = m + 1; m = 1 in head (tail (tail (tail xs)))", "2"),
        ("case [(1, 2)] of [(a, 3)] -> 0; [] -> 1; [(a, b)] -> a + b", "3"),
        ("data T = `C d` x; main = `C d` ()", "`C d` ()"),
    ]);
}

#[test]
fn a_failure_says_what_went_wrong_and_where() {
    assert_outcomes(&[
        ("1 + abort", "the program reached `abort` @ abort"),
        ("f x = 1 / x; main = f 0", "division by zero @ 1 / x"),
        ("case [] of x : xs -> x", "no alternative matches `Nil` @ case [] of x : xs -> x"),
        ("1 + (case [1] of [2] -> 0)", "no alternative matches the number 1 @ case [1] of [2] -> 0"),
        ("1 + K", "an operand is a function, which is not a number @ 1 + K"),
        ("K 1 2 3", "the number 1 is called as if it were a function @ K 1 2 3"),
        ("(1 + 2) 3", "the number 3 is called as if it were a function @ (1 + 2) 3"),
        ("if 1 2 3", "a condition is the number 1, not `True` or `False` @ if 1 2 3"),
        ("letrec x = x + 1 in x", "a value needs itself @ x + 1"),
        ("a = b; b = a; main = a", "a value needs itself @ a"),
        ("K 1 missing + missing", "`missing` is not defined @ missing"),
        ("f xs = head xs; main = f (I [])", "`head` was given a value that it cannot take apart @ head xs"),
        ("data S = S !a; main = case S (1 / 0) of S x -> 0", "division by zero @ 1 / 0"),
    ]);
}

#[test]
fn an_assumed_module_runs_with_its_own_truths_and_places() {
    let equations = "prim(x) = x".parse().unwrap();
    let mut reader = ProgramReader::new();
    reader.assume(lazy::Assumed::Equations(&equations));
    reader.read("True = Pack{7,0};\ninverse x = 1.0 / x").unwrap();
    let program = reader.finish("a = (inverse 2, 1 < 2, 0); b = inverse 0; c = prim 1").unwrap();
    let outcome = |name| run(&program, name, &RunOptions::default());
    assert_eq!(outcome("a").0, "(0.5, Pack{7,0}, 0)");
    let at = outcome("b").1.failure.unwrap().location.unwrap();
    assert_eq!((at.module, at.line, at.column, at.text), (Some(1), 2, 13, "1.0 / x"));
    assert!(outcome("c").1.failure.unwrap().error.to_string().contains("`prim` has only an equation"));
}

#[test]
fn a_definition_or_a_plan_of_another_program_is_refused() {
    let [ours, theirs] = ["main = 1"; 2].map(|text| text.parse::<Program>().unwrap());
    let plan = lazy::plan(&theirs, &Options::default()).unwrap();
    let foreign = theirs.definitions().next().unwrap();
    let runs = [
        run(&ours, "main", &RunOptions::default().plan(&plan)).1,
        lazy::run(&ours, foreign, &RunOptions::default(), &mut Vec::new()).unwrap(),
    ];
    assert!(runs.into_iter().all(|run| run.failure.unwrap().error.kind() == ErrorKind::ForeignHandle));
}

#[test]
fn every_limit_stops_every_kind_of_endless_run() {
    let stop = |text: &str, budget: Budget| {
        let program = text.parse().unwrap();
        run(&program, "main", &RunOptions::default().budget(budget)).1.failure.unwrap().error.limit()
    };
    for text in ["f x = f x; main = f 1", "main = 1 : main"] {
        assert_eq!(stop(text, 10_000.into()), Some(Limit::Steps));
        assert_eq!(stop(text, Budget::default().timeout(Duration::ZERO)), Some(Limit::Time));
    }
    for text in [
        "f x = 1 + f x; main = f 1",
        "f x = f (x + 1); main = f 1",
        "main = (main, 1)",
        "f x = f x x; main = f 1",
    ] {
        assert_eq!(stop(text, Budget::default().max_memory(1 << 20)), Some(Limit::Memory), "{text}");
    }
}

#[test]
fn a_consumed_list_is_freed_whoever_once_held_it() {
    let count = "count n xs = case xs of [] -> n; y : ys -> let m = n + 1 in seq m (count m ys);";
    for rest in [
        "main = count 0 (upto 1 200000)",
        "xs = upto 1 200000; main = count 0 xs",
        "f xs = 0 + count 0 xs + 0; main = f (upto 1 200000)",
        "main = let xs = upto 1 200000; k = 0 in let n = count 0 xs; f y = y + k in f n",
        "f xs b = (if b then count 0 xs else 0) + (let ys = [0] in head ys); main = f (upto 1 200000) True",
        "foldr f z xs = case xs of [] -> z; y : ys -> f y (foldr f z ys); main = foldr seq 200000 (upto 1 200000)",
    ] {
        let options = RunOptions::default().budget(Budget::default().max_memory(1 << 16));
        assert_eq!(outcome(&format!("{UPTO}{count}{rest}"), &options), "200000", "{rest}");
    }
}

#[test]
fn a_long_value_streams_in_little_memory() {
    let options = RunOptions::default().budget(Budget::default().max_memory(1 << 16));
    let value = outcome(&format!("{UPTO}main = upto 1 50000"), &options);
    assert!(value.lines().all(|line| line.len() < 120));
    let again = outcome(
        &format!("last xs = case xs of [x] -> x; x : rest -> last rest; main = last ({value})"),
        &RunOptions::default(),
    );
    assert_eq!(again, "50000");
}

#[test]
fn deep_recursions_and_deep_terms_take_no_native_stack() {
    on_small_stack(|| {
        let options = RunOptions::default();
        assert_eq!(
            outcome("f n = if n == 0 then 0 else 1 + f (n - 1); main = f 1000000", &options),
            "1000000"
        );
        for (open, close) in
            [("I (1 + ", ")"), ("(let x = 1 in x + ", ")"), ("(\\x. case x of 1 -> x + ", ") 1")]
        {
            let text = format!("main = {}0{}", open.repeat(30_000), close.repeat(30_000));
            assert_eq!(outcome(&text, &options), "30000");
        }
    });
}

#[test]
fn random_programs_give_the_values_of_the_tests_own_evaluator_with_any_plan() {
    let (mut whole, mut samples) = (0, 0);
    for sample in seeds(400).map(Sample::new).filter(|sample| sample.is_well_typed) {
        let text = sample.text_to_run();
        let program: Program = text.parse().unwrap();
        let plans =
            [Options::default(), Options::default().typed()].map(|it| lazy::plan(&program, &it).unwrap());
        let lazily = RunOptions::default().budget(20_000).collect_every(sample.seed as usize % 8);
        for (trial, wanted) in sample.values().iter().enumerate().filter(|(_, it)| !it.words.is_empty()) {
            for options in
                [lazily.clone(), lazily.clone().plan(&plans[0]), lazily.clone().plan(&plans[1]).profile()]
            {
                let (value, run) = run(&program, &format!("trial{trial}"), &options);
                let words: Vec<String> =
                    value.replace(['(', ')'], " ").split_whitespace().map(String::from).collect();
                let agrees =
                    if wanted.is_whole { words == wanted.words } else { words.starts_with(&wanted.words) };
                let failure = run.failure.map(|it| it.error);
                assert!(
                    agrees,
                    "trial{trial} of seed {} gave {value:.200} {failure:?}, not {:?}\n{text}",
                    sample.seed, wanted.words
                );
            }
            whole += usize::from(wanted.is_whole);
        }
        samples += 1;
    }
    assert!(whole > 5 * samples, "{whole} whole values in {samples} samples");
}
