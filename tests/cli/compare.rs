//! The tables and the picture of `compare`.

use crate::commands::desk;
use insta::assert_snapshot;
use serde_json::{Value, json};

fn column(line: &str, list: &str, key: &str) -> Vec<Value> {
    desk().json(line)[list].as_array().unwrap().iter().map(|it| it[key].clone()).collect()
}

#[test]
fn each_evaluator_is_reported_even_if_one_cannot_finish() {
    assert_eq!(column("compare e.rmbf 1 0 0", "evaluators", "value"), [0, 0, 0]);
    assert_eq!(column("compare e.rmbf", "evaluators", "zeros"), [4, 4, 4]);
    assert_eq!(column("compare e.rmbf", "evaluators", "strict_params"), [3, 3, 3]);
    assert_eq!(
        column("compare wide.rmbf x0=0", "evaluators", "limit"),
        [json!("memory"), json!(null), json!(null)]
    );
    let done = desk().run("compare wide.rmbf x0=0");
    assert!(done.status == 0 && done.out.contains("stopped by the memory limit"));
}

#[test]
fn each_evaluator_has_the_counts_of_the_paper() {
    // `swap(1, 0, 1)` calls `swap(1, 1, 0)`, which is 1. The iterates are `x & y`, then `x & (y | z)` twice.
    let counts = |key| column("compare e.rmbf 101", "evaluators", key);
    assert_eq!(counts("rounds"), [json!(3), json!(3), json!(null)]);
    assert_eq!(counts("largest_frontier"), [json!(null), json!(2), json!(null)]);
    assert_eq!((&counts("calls")[2], &counts("cache_hits")[2]), (&json!(2), &json!(0)));
}

#[test]
fn runs_are_repeated() {
    for row in desk().json("compare e.rmbf --runs 4 --timeout 600")["evaluators"].as_array().unwrap() {
        let times = ["min_seconds", "seconds", "max_seconds"].map(|key| row[key].as_f64().unwrap());
        assert!(row["runs"] == 4 && times.is_sorted(), "{row}");
    }
}

#[test]
fn a_sweep_doubles_the_budget_until_all_are_exact() {
    let line = "compare e.rmbf 101 --sweep --timeout 600";
    let (budgets, exact) = (column(line, "sweep", "budget"), column(line, "sweep", "exact"));
    assert!(budgets.chunks(3).enumerate().all(|(power, row)| row == [1 << power; 3]));
    assert_eq!(exact.chunks(3).position(|row| row == [true; 3]), Some(exact.len() / 3 - 1));
    let desk = desk();
    desk.run(&format!("{line} -o sweep.svg"));
    // The legend has a dot of each kind.
    let dots = desk.get("sweep.svg").matches("class=\"inexact\"").count() - 1;
    assert!(dots > 0 && dots == exact.iter().filter(|&it| it == false).count());
}

#[test]
fn tables() {
    let desk = desk();
    desk.put("formula.rmbf", "`=1+\"2\",`(x) = x");
    assert_snapshot!(desk.transcript(&[
        "compare e.rmbf --sweep --timeout 600",
        "compare e.rmbf 101 --sweep --budget 3 -a pump",
        "compare formula.rmbf -f =1+\"2\", --sweep --budget 1 --format csv",
        "compare e.rmbf 100 --sweep --budget 1 --format csv",
        "compare e.rmbf --sweep -o sweep.png",
        "strictness e.rmbf --format csv",
    ]));
}
