//! The solver stays within `Budget::max_memory`, apart from a few words for each function.

use crate::{families, peak_bytes};
use rmbf::Algorithm::{Auto, Frontier, Pending, Pump};
use rmbf::{Budget, Form, Limit, Solver, System};

const LIMITS: [usize; 3] = [200 << 10, 1 << 20, 3 << 20];

/// What the limit does not count: so much for each function, and the work on one body.
const BYTES_PER_FUNCTION: usize = 100;
const BYTES_PER_BODY: usize = 64 << 10;

/// Puts `ask` to every algorithm under each limit. It returns what stopped it, which must at least once
/// be the memory.
fn check(system: &System, ask: impl Fn(&mut Solver) -> Option<Limit>) {
    let uncounted = BYTES_PER_BODY + BYTES_PER_FUNCTION * system.functions().count();
    let (mut reached, mut excesses) = (false, Vec::new());
    for algorithm in [Auto, Pump, Frontier, Pending] {
        for limit in LIMITS {
            let budget = Budget::default().steps(3_000_000).max_memory(limit);
            let mut solver = Solver::new(system).algorithm(algorithm).budget(budget);
            let peak = peak_bytes(|| reached |= ask(&mut solver) == Some(Limit::Memory));
            if peak > limit + uncounted {
                excesses.push(format!("{algorithm:?} took {peak} of {limit}"));
            }
        }
    }
    assert!(reached && excesses.is_empty(), "{reached}, {excesses:#?}");
}

fn check_eval(system: &System, args: &[bool]) {
    check(system, |solver| solver.eval(system.functions().next().unwrap(), args).unwrap().limit());
}

fn check_solve(system: &System) {
    check(system, |solver| {
        system.functions().filter_map(|f| solver.solve(f, Form::Cnf).unwrap().limit()).last()
    });
}

#[test]
fn a_long_chain_of_calls() {
    let (system, start) = families::counter(40);
    check_eval(&system, &start);
}

#[test]
fn a_long_chain_of_functions() {
    check_eval(&families::chain(30_000), &[true, true]);
}

#[test]
fn many_reads_of_assumed_values() {
    check_eval(&families::clique(400), &[true]);
}

#[test]
fn tables_near_the_limit() {
    for n in [23, 24] {
        check_solve(&families::rotate(n, 1));
    }
}

#[test]
fn a_formula_with_many_clauses() {
    for n in [22, 40, 300] {
        check_solve(&families::rotate(n, 2));
    }
}

#[test]
fn functions_of_four_thousand_parameters() {
    let params = Vec::from_iter((0..4000).map(|i| format!("x{i}")));
    let (all, turned) = (params.join(", "), [&params[1..], &params[..1]].concat().join(", "));
    let text: String = (0..2).map(|k| format!("f{k}({all}) = x0 & (x1 | f{k}({turned}))\n")).collect();
    check_solve(&text.parse().unwrap());
}
