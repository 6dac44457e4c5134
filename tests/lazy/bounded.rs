//! Shapes that compilers produce, and on which a careless analysis does far more than linear work.

use rmbf::lazy::{self, Options, Program, Report};
use rmbf::{Algorithm, Budget, Limit};

fn analyze(text: &str, options: &Options) -> Report {
    lazy::analyze(&text.parse::<Program>().unwrap(), options).unwrap()
}

fn is_exact(report: &Report) -> bool {
    report.functions().iter().all(|it| it.is_exact()) && report.bindings().iter().all(|it| it.is_exact())
}

/// A hundred constants, and `n` functions that read them and call one another.
fn module(n: usize) -> String {
    let mut definitions: Vec<String> = (0..100).map(|i| format!("c{i} = {i}")).collect();
    for i in 0..n {
        let (constant, left, right) = (i % 100, (i * 7 + 1) % n, (i * 13 + 5) % n);
        definitions.push(format!("f{i} x y = if (x < c{constant}) (f{left} x y) (if y 0 (f{right} y x))"));
    }
    definitions.join(";\n")
}

/// A local function that captures 250 variables, and `n` calls of it.
fn captures(n: usize) -> String {
    let lets: String = (0..250).map(|i| format!("let c{i} = a + {i} in ")).collect();
    let sum: String = (0..250).map(|i| format!(" + c{i}")).collect();
    format!("f a = {lets}let g x = x{sum} in let y = a in {}y", "let y = g y in ".repeat(n))
}

/// Each function doubles the closure that it hands to the one before.
fn doubling(n: usize) -> String {
    let steps: String = (0..n)
        .map(|i| format!("h{} f x = h{i} (\\v . f (f v)) (h{i} (\\v . MkPair (f v) x) x);", i + 1))
        .collect();
    format!("h0 f x = f x; {steps} top x = h{n} (\\v . v + 1) x")
}

#[test]
fn a_module_as_one_letrec_is_exact_and_costs_little_more_than_at_the_top_level() {
    let top_level = analyze(&format!("main a = f0 a a; {}", module(1000)), &Options::default());
    let local = analyze(&format!("main a = letrec {} in f0 a a", module(1000)), &Options::default());
    assert!(is_exact(&local));
    assert!(local.steps() <= 10 * top_level.steps(), "{} against {}", local.steps(), top_level.steps());
    let verdicts = |report: &Report| -> Vec<Vec<bool>> {
        let functions = report.functions().iter().filter(|it| !it.params().is_empty());
        functions.map(|it| it.strictness().value().params().collect()).collect()
    };
    assert_eq!(verdicts(&local), verdicts(&top_level));
}

#[test]
fn ten_times_the_program_takes_about_ten_times_the_steps() {
    let in_letrec = |n| format!("main a = letrec {} in f0 a a", module(n));
    for shape in [in_letrec, captures, doubling] {
        let [small, large] = [200, 2000].map(|n| analyze(&shape(n), &Options::default()));
        assert!(large.steps() <= 13 * small.steps(), "{} against {}", large.steps(), small.steps());
        assert!(is_exact(&large));
    }
}

#[test]
fn easy_questions_about_a_huge_cycle_do_not_pay_for_the_race() {
    let text = format!("main a = letrec {} in f0 a a", module(5000));
    let [auto, pending] = [Algorithm::Auto, Algorithm::Pending]
        .map(|it| analyze(&text, &Options::default().algorithm(it)).steps());
    assert!(auto <= pending + pending / 5, "{auto} against {pending}");
}

#[test]
fn the_abstraction_stops_at_the_memory_limit() {
    let free = analyze(&captures(5000), &Options::default());
    let limited = analyze(&captures(5000), &Options::default().budget(Budget::default().max_memory(1 << 20)));
    assert_eq!(limited.functions()[0].limit(), Some(Limit::Memory));
    assert!(limited.steps() * 10 < free.steps(), "{} against {}", limited.steps(), free.steps());
}

/// An accumulator is not followed into itself, but a continuation has to be.
#[test]
fn a_continuation_is_seen_through_one_of_the_same_code() {
    let text = "f x y = bind (bind (unit x) unit) unit (add y);
                unit a c = c a; next k c a = k a c; bind m k c = m (next k c); add a b = a + b";
    let report = analyze(text, &Options::default());
    assert!(report.functions()[0].strictness().value().params().eq([true, true]));
}
