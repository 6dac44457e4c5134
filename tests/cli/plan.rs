//! `rmbf plan`. Whether its decisions are right is tested in `tests/plan`.

use crate::Desk;

const PROGRAM: &str = "data Box = Box a;
next n = case n of _ -> Box (n + 1);
steps n spent = if n == 0 then 0 else steps (n - 1) (spent + 1);
after a b = case a of _ -> b;
count n = if n == 0 then 0 else after n (count (n - 1));
knot x = letrec xs = y : xs; y = x * 2 in y + head xs";

#[test]
fn each_reason_in_text_and_in_json() {
    let desk = Desk::with(&[("a.core", PROGRAM), ("a.rmbf", "f(x) = x")]);
    insta::assert_snapshot!(desk.transcript(&[
        "plan a.core --typed",
        "plan a.core -f next",
        "plan a.core -f knot --format json",
        "plan a.core -f count --timeout 0",
        "explain a.core -f 2:29 --typed",
        "explain a.core -f 3:53",
        "explain a.core -f 5:41",
        "plan a.core -f missing",
        "plan a.rmbf",
    ]));
}

#[test]
fn explain_accepts_every_place_that_the_plan_lists() {
    let program = "pair x = seq x (x + 1, [x / x]);
first x = case (x / x, 0) of (a, b) -> a;
ones x = letrec xs = I (x : xs) in xs";
    let desk = Desk::with(&[("a.core", program)]);
    let plan = desk.run("plan a.core --typed").out;
    let places =
        plan.lines().filter(|line| line.starts_with(' ')).filter_map(|it| it.split_whitespace().next());
    let mut commands = Vec::from_iter(places.map(|place| format!("explain a.core --typed -f {place}")));
    commands
        .extend(["explain a.core -f 1:17 --typed --format json", "explain a.core -f 9:9"].map(String::from));
    insta::assert_snapshot!(desk.transcript(&Vec::from_iter(commands.iter().map(String::as_str))));
}
