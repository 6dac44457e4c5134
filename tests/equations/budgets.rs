//! A smaller budget never costs much more than a larger one, however many questions there are.

use crate::{ALGORITHMS, families};
use rmbf::{Algorithm, Budget, Form, Function, Solver, System};

const N: usize = 2000;

fn equations(count: usize, equation: impl Fn(usize) -> String) -> String {
    (0..count).map(|i| equation(i) + "\n").collect()
}

fn ring(name: char, i: usize) -> String {
    format!("{name}{i}(x, y) = x & (y | {name}{}(x, y))", (i + 1) % N)
}

/// `N` functions that each make this call, and `f`.
fn callers(call: &str, f: &System) -> String {
    equations(N, |i| format!("g{i}(x, y) = {call}")) + &f.to_string()
}

/// Systems in which the questions about many functions all need the same long piece of work.
fn shapes() -> Vec<(&'static str, String)> {
    let link = |i: usize| format!("f{i}(x, y) = f{}(y, x)", i + 1);
    let last = format!("f{N}(x, y) = x & y");
    let wide = "a, b, c, d, e, p, q, r";
    let wide_link = |i| format!("f{i}({wide}) = a & b & c & d & e & p & q & r | f{}({wide})", (i + 1) % N);
    let everyone = Vec::from_iter((0..100).map(|i| format!("f{i}(x, y)"))).join(" | ");
    let rung = |i: usize| {
        let below = i.saturating_sub(1);
        format!("a{i}(x, y) = b{i}(x, y) | a{}(x, y); b{i}(x, y) = a{i}(x, y) | a{below}(x, y)", i + 1)
    };
    let start = ["0, "; 6].concat() + &["x, "; 5].concat() + "y";
    vec![
        ("ring", equations(N, |i| ring('f', i))),
        ("ring, backwards", equations(N, |i| ring('f', N - 1 - i))),
        ("two rings", equations(N, |i| ring('f', i) + "; " + &ring('g', i))),
        ("ring with leaves", equations(N, |i| format!("{} & h{i}(x); h{i}(x) = x", ring('f', i)))),
        ("wide ring", equations(N, wide_link)),
        ("chain", equations(N, link) + &last),
        ("chain, shuffled", equations(N, |i| link(i * 617 % N)) + &last),
        ("clique", equations(100, |i| format!("f{i}(x, y) = x & y | {everyone}"))),
        ("ladder", equations(N / 2, rung) + &format!("a{}(x, y) = a0(x, y) | x", N / 2)),
        ("counter", callers(&format!("f({start})"), &families::counter(6).0)),
    ]
}

/// Holds the steps that it takes to `ask` about every function, on many budgets, against those on none.
fn check(ask: impl Fn(&mut Solver, Function) -> (String, bool)) {
    let mut failures = Vec::new();
    for (name, text) in shapes() {
        let system: System = text.parse().unwrap();
        let questions: u64 = system.functions().map(|f| f.arity() as u64 + 1).sum();
        for (algorithm, greatest) in ALGORITHMS.into_iter().flat_map(|it| [(it, false), (it, true)]) {
            let run = |budget: Budget| {
                let solver = Solver::new(&system).algorithm(algorithm).budget(budget);
                let mut solver = if greatest { solver.greatest() } else { solver };
                let answers = Vec::from_iter(system.functions().map(|f| ask(&mut solver, f)));
                (answers, solver.steps())
            };
            let (right, ample) = run(Budget::default());
            for budget in [30, 300, 2000, 10_000, 60_000] {
                let (answers, steps) = run(budget.into());
                assert!(answers.iter().zip(&right).all(|(answer, right)| !answer.1 || answer == right));
                if steps > 6 * ample + 30 * questions + text.len() as u64 {
                    failures
                        .push(format!("{name}, {algorithm:?}, {greatest}, {budget}: {steps} for {ample}"));
                }
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

#[test]
fn strictness_costs_little_more_on_a_small_budget() {
    check(|solver, f| {
        let answer = solver.strictness(f).unwrap();
        (format!("{:?}", answer.value()), answer.is_exact())
    });
}

#[test]
fn a_formula_costs_little_more_on_a_small_budget() {
    check(|solver, f| {
        // An inexact formula is made of this, so it is a part of the cost on any budget.
        solver.strictness(f).unwrap();
        let answer = solver.solve(f, Form::Cnf).unwrap();
        (answer.value().to_string(), answer.is_exact())
    });
}

#[test]
fn small_budgets_add_up_to_exact_answers() {
    for (name, text) in shapes().into_iter().filter(|&(name, _)| name != "counter") {
        let system: System = text.parse().unwrap();
        for algorithm in [Algorithm::Auto, Algorithm::Frontier] {
            let mut solver = Solver::new(&system).algorithm(algorithm).budget(2000);
            let inexact = system.functions().filter(|&f| !solver.strictness(f).unwrap().is_exact()).count();
            assert!(inexact < system.functions().count() / 5, "{name}, {algorithm:?}: {inexact}");
        }
    }
}

#[test]
fn a_larger_budget_reaches_what_a_starved_question_did_not() {
    let system: System = equations(N, |i| ring('f', i)).parse().unwrap();
    let f = system.function("f0").unwrap();
    let mut solver = Solver::new(&system).algorithm(Algorithm::Pending);
    solver.eval(f, [true, false]).unwrap();
    let needed = solver.steps();
    let mut solver = Solver::new(&system).algorithm(Algorithm::Pending).budget(needed - 10);
    assert!(!solver.eval(f, [true, false]).unwrap().is_exact());
    assert!(!solver.budget(needed).eval(f, [true, false]).unwrap().value());
}

#[test]
fn a_hopeless_call_is_paid_for_once_and_spoils_no_other() {
    let hard = format!("f({}y)", ["0, "; 40].concat() + &["y, "; 39].concat());
    let easy = equations(50, |i| format!("e{i}(x) = e{}(x)", i + 1)) + "e50(x) = x; near(x) = x\n";
    let text = callers(&format!("{hard} & near(x)"), &families::counter(40).0) + "\n" + &easy;
    let system: System = text.parse().unwrap();
    for algorithm in [Algorithm::Auto, Algorithm::Pending] {
        let mut solver = Solver::new(&system).algorithm(algorithm).budget(100_000);
        for g in system.functions().take(N) {
            let found = solver.strictness(g).unwrap();
            assert!(found.value().is_strict(0) && !found.is_exact(), "{algorithm:?}: {g}");
        }
        assert!(solver.steps() < 2_000_000, "{algorithm:?}: {}", solver.steps());
        assert!(solver.eval(system.function("e0").unwrap(), [true]).unwrap().is_exact());
    }
}
