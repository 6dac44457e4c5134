//! Huge or hopeless input ends in an answer, or in a refusal that names the limit, on a small stack.

use crate::common::on_small_stack;
use crate::{ALGORITHMS, families};
use rmbf::{Algorithm, Budget, Form, Limit, Solver, System, SystemBuilder};
use std::process::Command;
use std::time::Duration;

const MILLION: usize = 1_000_000;

/// Checks that `f(x)` is `x`, and that it can be printed and explained.
fn is_identity(system: &System) {
    let f = system.function("f").unwrap();
    for algorithm in ALGORITHMS {
        let mut solver = Solver::new(system).algorithm(algorithm);
        assert_eq!([false, true].map(|x| *solver.eval(f, [x]).unwrap().value()), [false, true]);
    }
    Solver::new(system).explain(f, [false]).unwrap().proof().unwrap().check(system).unwrap();
    assert!(system.to_string().starts_with("f(x) = "));
}

fn nested(open: &str, close: &str, depth: usize) -> rmbf::Result<System> {
    format!("f(x) = {}x{}; g(x) = x", open.repeat(depth), close.repeat(depth)).parse()
}

#[test]
fn a_million_nested_parentheses_calls_or_lets() {
    for (open, close) in [("(", ")"), ("g(", ")"), ("let x = g(x) in ", "")] {
        on_small_stack(|| is_identity(&nested(open, close, MILLION).unwrap()));
    }
}

#[test]
fn a_million_operands() {
    on_small_stack(|| is_identity(&nested("x & ", "", MILLION).unwrap()));
}

#[test]
fn a_million_built_layers() {
    on_small_stack(|| {
        let mut b = SystemBuilder::new();
        let x = b.param(0);
        let body = (0..MILLION).fold(x, |inner, _| b.call("f", [inner]));
        let body = b.join([x, body]);
        b.define("f", ["x"], body);
        is_identity(&b.finish().unwrap());
    });
}

#[test]
fn a_chain_of_a_million_functions() {
    on_small_stack(|| {
        let system = families::chain(MILLION);
        for algorithm in ALGORITHMS {
            let found =
                Solver::new(&system).algorithm(algorithm).strictness(system.function("f0").unwrap()).unwrap();
            assert!(found.is_exact() && found.value().params().eq([true, true]) && !found.value().diverges());
        }
    });
}

#[test]
fn fixed_limits_are_refused_by_name() {
    on_small_stack(|| {
        let refusal = |result: rmbf::Result<System>| result.unwrap_err().to_string();
        assert!(refusal(nested("(", ")", 3 * MILLION)).contains("limit of 2000000 levels"));
        let params: String = (0..100_000).map(|i| format!("x{i},")).collect();
        assert!(refusal(format!("f({params}) = x0").parse()).contains("limit of 4096"));
        assert_eq!(rmbf::decode(&vec![0; rmbf::MAX_INPUT + 1]).unwrap_err().limit(), Some(Limit::Size));
    });
}

#[test]
fn a_counter_that_never_ends_is_stopped_on_every_algorithm() {
    on_small_stack(|| {
        let (system, start) = families::counter(40);
        let eval = |algorithm, budget| {
            Solver::new(&system)
                .algorithm(algorithm)
                .budget(budget)
                .eval(system.function("f").unwrap(), &start)
        };
        for algorithm in ALGORITHMS {
            let answer = eval(algorithm, Budget::default().timeout(Duration::from_millis(50))).unwrap();
            assert!(*answer.value() && !answer.is_exact());
        }
        // Auto ends only when all three have, and frontier analysis needs little memory.
        let error = eval(Algorithm::Auto, Budget::default().max_memory(10 << 20)).unwrap_err();
        assert_eq!(error.limit(), Some(Limit::Memory));
    });
}

#[test]
fn an_astronomical_result_is_refused() {
    on_small_stack(|| {
        let system = families::rotate(80, 2);
        let f = system.function("f").unwrap();
        let pumped = Solver::new(&system).algorithm(Algorithm::Pump).eval(f, [true; 80]);
        assert_eq!(pumped.unwrap_err().limit(), Some(Limit::Memory));
        assert_eq!(Solver::new(&system).solve(f, Form::Cnf).unwrap_err().limit(), Some(Limit::Size));
        let safe = Solver::new(&system).budget(u64::MAX).solve(f, Form::Cnf).unwrap();
        assert_eq!((safe.value().to_string().as_str(), safe.limit()), ("1", Some(Limit::Size)));
    });
}

#[test]
fn a_wide_table_is_pumped_though_no_thread_can_start() {
    const STACK: &str = "RUST_MIN_STACK";
    let impossible = (usize::MAX / 4).to_string();
    if std::env::var(STACK).as_ref() == Ok(&impossible) {
        let system = families::rotate(22, 1);
        let mut solver = Solver::new(&system).algorithm(Algorithm::Pump);
        let args = Vec::from_iter((0..22).map(|i| i == 21));
        assert!(solver.eval(system.function("f").unwrap(), args).unwrap().value());
        return;
    }
    // This test again, on the main thread of a process whose other threads ask for too much stack.
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--test-threads=1", "though_no_thread_can_start"])
        .envs([(STACK, impossible.as_str()), ("RAYON_NUM_THREADS", "2")])
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("ok. 1 passed"), "{output:?}");
}
