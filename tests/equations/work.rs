//! What questions cost, in steps, and what a budget leaves of them.

use crate::{ALGORITHMS, families};
use rmbf::Algorithm::{Auto, Frontier, Pending};
use rmbf::{Algorithm, Budget, Form, Limit, Solver, System};
use std::time::Duration;

/// The steps that the first function takes to come to `value`.
fn steps(system: &System, algorithm: Algorithm, args: &[bool], value: bool) -> u64 {
    let mut solver = Solver::new(system).algorithm(algorithm);
    let answer = solver.eval(system.functions().next().unwrap(), args).unwrap();
    assert_eq!((*answer.value(), answer.is_exact()), (value, true), "{algorithm:?} at {args:?}");
    solver.steps()
}

#[test]
fn points_may_cross_a_word_boundary() {
    for n in [63, 64, 65, 127, 128, 129] {
        let (any, all) = (families::rotate(n, 1), families::erode(n));
        for algorithm in [Auto, Frontier, Pending] {
            steps(&any, algorithm, &vec![false; n], false);
            steps(&all, algorithm, &vec![true; n], true);
            for odd in [0, 62, n - 2, n - 1] {
                steps(&any, algorithm, &Vec::from_iter((0..n).map(|i| i == odd)), true);
                steps(&all, algorithm, &Vec::from_iter((0..n).map(|i| i != odd)), false);
            }
        }
    }
}

#[test]
fn parameters_that_are_never_read_cost_pump_nothing() {
    for n in [63, 64, 65, 4096] {
        let params = Vec::from_iter((0..n).map(|i| format!("x{i}"))).join(", ");
        let system: System = format!("f({params}) = x0 & (x{} | f({params}))", n - 1).parse().unwrap();
        for algorithm in ALGORITHMS {
            let found =
                Solver::new(&system).algorithm(algorithm).strictness(system.function("f").unwrap()).unwrap();
            assert!(found.value().params().eq((0..n).map(|i| i == 0 || i == n - 1)), "{algorithm:?}");
        }
    }
}

#[test]
fn pending_keeps_results_inside_a_cycle() {
    // Twice the functions are four times the text. Without the cache there would be n! paths.
    let [small, large] = [50, 100].map(|n| steps(&families::clique(n), Pending, &[true], false));
    assert!(large < 5 * small, "{small} then {large}");
}

#[test]
fn pending_uses_monotonicity() {
    let cost = |n| steps(&families::erode(n), Pending, &Vec::from_iter((0..n).map(|i| i > 0)), false);
    assert!(cost(60) < 9 * cost(30), "{} then {}", cost(30), cost(60));
}

#[test]
fn pending_uses_monotonicity_through_other_functions() {
    // Erode, with each call made by way of `g`. There are 2^59 points below the question.
    let params = Vec::from_iter((0..60).map(|i| format!("x{i}")));
    let eroded =
        |i: usize| format!("g({})", [&params[..i], &["0".into()], &params[i + 1..]].concat().join(", "));
    let (calls, all, params) = (Vec::from_iter((0..60).map(eroded)), params.join(" & "), params.join(", "));
    let text = format!("f({params}) = {all} | {}; g({params}) = f({params})", calls.join(" | "));
    let found = steps(&text.parse().unwrap(), Pending, &Vec::from_iter((0..60).map(|i| i > 0)), false);
    assert!(found < 10_000, "{found}");
}

#[test]
fn strictness_makes_no_call_that_cannot_matter() {
    let (hard, start) = families::counter(40);
    let digits = Vec::from_iter(start.iter().map(|&bit| if bit { "y" } else { "0" })).join(", ");
    let system = System::parse(&format!("g(x, y, z) = x & (y | z | f({digits}))"), &[hard]).unwrap();
    for algorithm in ALGORITHMS {
        let mut solver = Solver::new(&system).algorithm(algorithm);
        let found = solver.strictness(system.function("g").unwrap()).unwrap();
        assert!(found.is_exact() && found.value().params().eq([true, false, false]));
        assert!(solver.steps() < 1000, "{algorithm:?}: {}", solver.steps());
    }
}

#[test]
fn frontier_needs_only_one_small_side() {
    let system = families::rotate(120, 2);
    let mut solver = Solver::new(&system).algorithm(Frontier).budget(1_000_000);
    let formula = solver.solve(system.function("f").unwrap(), Form::Shortest).unwrap();
    assert!(formula.is_exact());
    assert!(formula.value().sets().eq((0..60).map(|i| vec![2 * i, 2 * i + 1])));
}

#[test]
fn a_chain_costs_in_proportion_to_its_length() {
    for algorithm in ALGORITHMS {
        let [short, long] =
            [1000, 10_000].map(|n| steps(&families::chain(n), algorithm, &[true, true], true));
        assert!(long <= 11 * short, "{algorithm:?}: {short} then {long}");
    }
}

#[test]
fn auto_is_deterministic_and_near_the_best() {
    let (system, start) = families::counter(14);
    let [first, again, best] = [Auto, Auto, Pending].map(|algorithm| steps(&system, algorithm, &start, true));
    assert!(first == again && first < 3 * best, "{first}, {again} and {best}");
}

#[test]
fn a_second_question_is_answered_from_the_cache() {
    let (system, start) = families::counter(8);
    let f = system.function("f").unwrap();
    for algorithm in [Auto, Pending] {
        let mut solver = Solver::new(&system).algorithm(algorithm);
        let [first, second] = [(); 2].map(|()| (solver.eval(f, &start).unwrap(), solver.steps()));
        assert_eq!(first, second);
    }
}

#[test]
fn a_starved_question_still_proves_what_it_can() {
    let (hard, start) = families::counter(40);
    let digits = Vec::from_iter(start.iter().map(|&bit| if bit { "y" } else { "0" })).join(", ");
    let system = System::parse(&format!("g(x, y) = f({digits}) & x"), &[hard]).unwrap();
    let g = system.function("g").unwrap();
    for (algorithm, steps) in ALGORITHMS.into_iter().flat_map(|it| [(it, 0), (it, 10_000)]) {
        let mut solver = Solver::new(&system).algorithm(algorithm).budget(steps);
        let [lazy, strict] = [true, false].map(|x| solver.eval(g, [x, true]).unwrap());
        assert!(*lazy.value() && !lazy.is_exact() && !strict.value() && strict.is_exact(), "{algorithm:?}");
    }
}

#[test]
fn memory_is_a_refusal_unless_a_safe_answer_was_asked_for() {
    let (system, start) = families::counter(40);
    let (f, tight) = (system.function("f").unwrap(), Budget::default().max_memory(1 << 20));
    for algorithm in [Algorithm::Pump, Pending] {
        let eval = |budget| Solver::new(&system).algorithm(algorithm).budget(budget).eval(f, &start);
        assert_eq!(eval(tight).unwrap_err().to_string(), "`f` needs more than the memory limit of 1 MiB");
        let answer = eval(tight.steps(u64::MAX)).unwrap();
        assert_eq!((*answer.value(), answer.limit()), (true, Some(Limit::Memory)));
    }
}

#[test]
fn work_past_the_timeout_does_not_grow_with_the_input() {
    let params = Vec::from_iter((0..4000).map(|i| format!("x{i}")));
    let turned = [&params[1..], &params[..1]].concat().join(", ");
    let equation = |k| format!("f{k}({}) = x0 & (x1 | f{k}({turned}))\n", params.join(", "));
    let late_steps = |functions| {
        let system: System = (0..functions).map(equation).collect::<String>().parse().unwrap();
        let mut solver = Solver::new(&system).budget(Budget::default().timeout(Duration::ZERO));
        for f in system.functions() {
            let found = solver.strictness(f).unwrap();
            assert_eq!(found.limit(), Some(Limit::Time));
            // The first is strict in `x1` too, but one pass cannot show that.
            assert!(found.value().is_strict(0) || f.name() != "f0");
            assert!(!found.value().params().skip(2).any(|strict| strict));
        }
        solver.steps()
    };
    assert_eq!(late_steps(2), late_steps(20));
}

#[test]
fn frontier_tries_the_losing_ways_only_now_and_then() {
    // Each of the 256 rounds probes up to 256 points. Trying the algebra too would take ten times this.
    let (system, start) = families::counter(8);
    let found = steps(&system, Frontier, &start, true);
    assert!(found < 4_000_000, "{found}");
}

/// Everything that a solver can be asked about the first function, and the steps that it takes.
fn answers(system: &System, algorithm: Algorithm, budget: Budget, question: usize) -> (String, u64) {
    let f = system.functions().next().unwrap();
    let mut solver = Solver::new(system).algorithm(algorithm).budget(budget);
    let answer = match question {
        0 => format!("{:?}", solver.strictness(f)),
        1 => format!("{:?}", solver.solve(f, Form::Shortest).map(|it| (it.value().to_string(), it.limit()))),
        _ => format!("{:?}", solver.eval(f, Vec::from_iter((0..f.arity()).map(|i| i != question - 2)))),
    };
    (answer, solver.steps())
}

#[test]
fn a_budget_that_covers_the_unlimited_run_repeats_it() {
    let tak = "tak(x, y, z) = x & y & (z | tak(tak(x, y, z), tak(y, z, x), tak(z, x, y)))";
    let mut systems = vec![tak.parse().unwrap(), families::chain(3000), families::clique(30)];
    for n in 3..11 {
        systems.extend([families::counter(n.min(7)).0, families::erode(n), families::rotate(2 * n, 2)]);
    }
    for (system, algorithm) in systems.iter().flat_map(|system| ALGORITHMS.map(|it| (system, it))) {
        for question in 0..5 {
            let unlimited = answers(system, algorithm, Budget::default(), question);
            for steps in [unlimited.1, unlimited.1 + 5, 2 * unlimited.1] {
                let limited = answers(system, algorithm, steps.into(), question);
                assert_eq!(limited, unlimited, "{algorithm:?} on {steps} for {:.200}", system.to_string());
            }
        }
    }
}

#[test]
fn each_evaluator_counts_its_own_work() {
    // The iterates are x, x | y, x | y | z, and that again.
    let system: System = "f(x, y, z) = x | f(y, z, x)".parse().unwrap();
    let f = system.function("f").unwrap();
    let counts = |algorithm| {
        let mut solver = Solver::new(&system).algorithm(algorithm);
        for _ in 0..2 {
            solver.eval(f, [false, false, true]).unwrap();
        }
        let it = solver.counts();
        (it.pump_rounds(), it.frontier_rounds(), it.largest_frontier(), it.calls(), it.cache_hits())
    };
    assert_eq!(counts(Algorithm::Pump), (4, 0, 0, 0, 0));
    assert_eq!(counts(Frontier), (0, 4, 3, 0, 0));
    assert_eq!(counts(Pending), (0, 0, 0, 3, 1));
}
