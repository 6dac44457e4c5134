//! `rmbf run`. The profile's text is tested where `docs/run.md` shows it.

use crate::Desk;
use std::io::{BufRead, BufReader};

const MEAN: &str = include_str!("../../examples/programs/mean.core");

#[test]
fn calls_and_failures() {
    let desk = Desk::with(&[
        ("lib.core", "-- A library.\ninverse x = 1 / x"),
        ("prims.rmbf", "prim(x) = x"),
        ("app.core", "pair a b = (a, inverse b);\nloop n = loop (n + 1);\nmain = [1, prim 2]"),
    ]);
    let lines = [
        "-f pair -3 0.5",
        "-f pair -3 1 --format json",
        "-f pair 1 0",
        "",
        "-f pair x",
        "-f missing",
        "-f loop 0 --budget 100",
        "-f loop 0 --max-memory 1M",
        "-f loop 0 --timeout 0",
    ]
    .map(|rest| format!("run app.core --assume prims.rmbf --assume lib.core {rest}"));
    insta::assert_snapshot!(desk.transcript(&lines.each_ref().map(|line| line.trim_end())));
    assert_eq!(desk.run("run prims.rmbf").status, 2);
}

#[test]
fn an_endless_list_streams_until_its_reader_leaves() {
    let desk = Desk::with(&[("a.core", "from n = n : from (n + 1); main = from 0")]);
    let mut child = desk.command("run a.core").spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(first.starts_with("Cons 0 (Cons 1 (Cons 2"));
    let rest = child.wait_with_output().unwrap();
    assert!(rest.status.success() && rest.stderr.is_empty());
    assert_eq!(desk.run("run a.core --format json --max-memory 1M").status, 1);
}

#[test]
fn the_profile_as_json_has_places_that_explain_accepts() {
    let desk = Desk::with(&[("mean.core", MEAN)]);
    let run = desk.json("run mean.core --profile --plan");
    let (lazy, leak) = (&run["profile"]["lazy"], &run["profile"]["planned"]["leak"]);
    assert!(run["value"] == "50000" && lazy["thunks"] == 500_002);
    assert!(leak["text"] == "total + x" && leak["chain"] == 100_000 && leak["verdict"] == "lazy");
    let explained = desk.run(&format!("explain mean.core -f {}:{}", leak["line"], leak["column"]));
    assert!(explained.out.contains("returns without"), "{}", explained.out);
}

#[test]
fn a_leak_is_named_when_it_fills_the_memory_or_is_in_another_file() {
    let loop_in = |file| (file, "loop p = case p of (a, b) -> loop (a + 1, b)");
    let desk = Desk::with(&[loop_in("lib.core"), loop_in("own.core"), ("app.core", "main = loop (0, 0)")]);
    let done = desk.run("run app.core --assume lib.core --profile --max-memory 1M");
    assert!(
        done.status == 1 && done.err.contains("thunks grew at lib.core:1:36, `a + 1`, in loop"),
        "{}",
        done.err
    );
    // A strict place needs no explaining.
    desk.put("own.core", desk.get("own.core") + "; main = loop (0, 0)");
    let done = desk.run("run own.core --profile --budget 100000");
    assert!(done.err.contains("grew at 1:36") && !done.err.contains("rmbf explain"), "{}", done.err);
}

#[test]
fn a_leak_in_a_tuple_can_be_explained() {
    let program =
        "go n p = if n == 0 then p else case p of (a, b) -> go (n - 1) (a + 1, b); main = go 1000 (0, 0)";
    let desk = Desk::with(&[("a.core", program)]);
    assert!(desk.run("run a.core --profile").err.contains("`rmbf explain a.core -f 1:64`"));
    assert!(desk.run("explain a.core -f 1:64").out.contains("not proved strict"));
}
