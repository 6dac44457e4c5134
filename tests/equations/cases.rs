//! The files in `cases/`, each on every algorithm.
//!
//! A row of `NAME.expected` is tab-separated: `eval` NAME BITS VALUE; `table` NAME BITS; `strict`
//! NAME MARKS, with `S` for strict and `L` for lazy; `diverges` NAME; `returns` NAME; `options
//! --greatest`; or `refused` LINE PATTERN. Values come from Kleene iteration, and refusals are
//! model-labelled.

use crate::ALGORITHMS;
use rmbf::{Form, Solver, System};
use std::fs;
use std::path::Path;

/// Each case's name, parsed file and expected rows.
fn cases(folder: &str) -> Vec<(String, rmbf::Result<System>, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/equations/cases").join(folder);
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().unwrap() == "rmbf");
    paths.sort();
    assert!(paths.len() > 10);
    let case = |path: &Path| {
        let system = rmbf::decode(&fs::read(path).unwrap()).and_then(|text| text.parse());
        let name = path.file_stem().unwrap().to_string_lossy().into();
        (name, system, fs::read_to_string(path.with_extension("expected")).unwrap())
    };
    paths.iter().map(|path| case(path)).collect()
}

fn holds(system: &System, mut solver: Solver, row: &[&str]) -> bool {
    let Ok(f) = system.function(row[1]) else { return row[0] == "options" };
    let digit = |value: bool| if value { '1' } else { '0' };
    match *row {
        ["eval", _, bits, value] => {
            let args: Vec<bool> = bits.trim_matches('-').chars().map(|bit| bit == '1').collect();
            // One solver takes all the budgets, so the starved questions come before the real one.
            [0, 1, 4, u64::MAX]
                .into_iter()
                .try_fold(solver, |solver, steps| {
                    let mut solver = solver.budget(steps);
                    let answer = solver.eval(f, &args).unwrap();
                    let right = if answer.is_exact() {
                        *answer.value() == (value == "1")
                    } else {
                        *answer.value() && steps < 5
                    };
                    right.then_some(solver)
                })
                .is_some()
        }
        ["table", _, table] => {
            let formula = solver.solve(f, Form::Shortest).unwrap().into_value();
            let args =
                |point: usize| (0..f.arity()).rev().map(|bit| point >> bit & 1 == 1).collect::<Vec<_>>();
            (0..1 << f.arity()).map(|point| digit(formula.eval(args(point)))).eq(table.chars())
        }
        ["strict", _, marks] => {
            solver.strictness(f).unwrap().value().params().eq(marks.chars().map(|mark| mark == 'S'))
        }
        [kind, _] => solver.strictness(f).unwrap().value().diverges() == (kind == "diverges"),
        _ => false,
    }
}

#[test]
fn each_case_gets_its_expected_values() {
    for (name, system, expected) in ["cycles", "random", "spellings"].into_iter().flat_map(cases) {
        let system = system.unwrap_or_else(|error| panic!("{name}: {error}"));
        for (row, algorithm) in expected.lines().flat_map(|row| ALGORITHMS.map(|algorithm| (row, algorithm)))
        {
            let solver = Solver::new(&system).algorithm(algorithm);
            let solver = if expected.contains("--greatest") { solver.greatest() } else { solver };
            assert!(
                holds(&system, solver, &row.split('\t').collect::<Vec<_>>()),
                "{name}, {algorithm:?}: {row}"
            );
        }
    }
}

#[test]
fn each_mistake_is_refused_on_its_line() {
    let mut messages = String::new();
    for (name, system, expected) in cases("mistakes") {
        match expected.split('\t').nth(1).unwrap().parse::<usize>() {
            Ok(line) => assert_eq!(system.as_ref().unwrap_err().diagnostics()[0].line(), line, "{name}"),
            // Only the command line insists on an equation.
            Err(_) => assert_eq!(system.as_ref().unwrap().functions().count(), 0),
        }
        messages.extend(system.err().map(|error| format!("{name}: {error}\n")));
    }
    insta::assert_snapshot!(messages);
}
