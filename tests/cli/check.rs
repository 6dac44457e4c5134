//! Examples, `check`, and what `-f` names.

use crate::Desk;
use insta::assert_snapshot;
use serde_json::json;

const PROGRAM: &str = "\
lookup key table = case table of
    Nil -> Nothing;
    Cons entry rest -> case entry of
        (k, v) -> if (k == key) (Just v) (lookup key rest);
data Maybe a = Nothing | Just a;
pick c a b = if c a b;
length xs = case xs of Nil -> 0; Cons y ys -> 1 + length ys;
either b x y = case b of { True -> case b of { True -> x; False -> y }; False -> x };
count n = letrec go acc xs = case xs of
    Nil -> acc;
    Cons y ys -> let spare = y in go (acc + 1) ys
  in Cons go n;
twice x = let go a = a in let go b = x in go x;
hard x = if 0 x (Nil x)
";

fn desk() -> Desk {
    Desk::with(&[
        ("p.core", PROGRAM),
        ("e.rmbf", "swap(x, y, z) = x & (y | swap(x, z, y))\nloop(x) = loop(x)"),
    ])
}

#[test]
fn explain_leads_with_an_example() {
    assert_snapshot!(desk().transcript(&[
        "explain p.core key=0",
        "explain p.core key=0 --full",
        "explain p.core key=0 --format json",
        "explain p.core -f pick a=0",
        "explain p.core -f length.xs.Cons field1=0",
        "explain p.core -f either x=1 y=0",
        "explain p.core -f count.go.spare 0",
        "explain p.core -f count n=0",
        "explain p.core -f hard x=0",
    ]));
}

#[test]
fn check() {
    assert_snapshot!(desk().transcript(&[
        "check p.core",
        "check p.core -f pick --joint --format json",
        "check p.core -f length --format json",
        "check p.core -f spare --format json",
        "check p.core -f pick --budget 1",
        "check e.rmbf --joint",
        "check e.rmbf -f swap --format json",
        "check e.rmbf --greatest",
        "check e.rmbf --budget 0",
    ]));
}

#[test]
fn demands_arguments_tail_calls_and_saturated_calls() {
    let program = "\
append xs ys = case xs of Nil -> ys; Cons z zs -> Cons z (append zs ys);
count n xs = case xs of Nil -> n; Cons y ys -> let m = n + 1 in seq m (count m ys);
foldr f z xs = case xs of Nil -> z; Cons y ys -> f y (foldr f z ys);
size = count 0;
copy z = foldr Cons z;
again n = let rest = again (n - 1) in if n rest (seq rest rest);
odd n x = if n x (Nil x);
short = odd 1
";
    assert_snapshot!(Desk::with(&[("p.core", program)]).transcript(&[
        "explain p.core ys=0",
        "explain p.core ys=0 --result fields",
        "explain p.core ys=0 --result spine",
        "explain p.core ys=0 --result fields --format json",
        "explain p.core -f 1:58",
        "explain p.core -f 2:71",
        "explain p.core -f 2:71 --format json",
        "explain p.core -f 6:28",
        "explain p.core -f rest",
        "explain p.core -f copy z=0 xs=1",
        "explain p.core -f size.xs.Cons field1=0",
        "strictness p.core -f 2:71",
        "check p.core --arguments",
        "check p.core --result elements",
        "check p.core -f 1:58 --format json",
        "check p.core -f copy --format json",
    ]));
}

#[test]
fn check_prints_all_that_strictness_does() {
    fn includes(more: &serde_json::Value, less: &serde_json::Value) -> bool {
        match (more.as_array(), less.as_array(), less.as_object()) {
            (Some(more), Some(less), _) => {
                more.len() == less.len() && more.iter().zip(less).all(|(a, b)| includes(a, b))
            }
            (_, _, Some(less)) => less.iter().all(|(key, value)| includes(&more[key], value)),
            _ => more == less,
        }
    }
    let desk = desk();
    for file in ["p.core", "e.rmbf"] {
        let [check, report] = ["check", "strictness"]
            .map(|command| desk.json(&format!("{command} {file} --joint --arguments")));
        assert!(includes(&check, &report), "{check}");
    }
    assert_eq!(desk.json("check p.core")["functions"][0]["outcomes"], json!(["lazy", "strict"]));
}

#[test]
fn a_long_cycle_of_equations_is_proved_once() {
    let steps = |n: usize| {
        let ring: String =
            (0..n).map(|i| format!("f{i}(x, y) = x & (y | f{}(x, y))\n", (i + 1) % n)).collect();
        let report = Desk::with(&[("ring.rmbf", &ring)]).json("check ring.rmbf --stats");
        assert_eq!(report["tally"], json!({ "strict": 2 * n, "lazy": n, "undecided": 0, "refuted": 0 }));
        report["stats"]["steps"].as_u64().unwrap()
    };
    assert!(steps(2000) < 20 * steps(200));
}

#[test]
fn every_command_takes_a_path_and_refuses_an_ambiguous_name() {
    let desk = desk();
    for command in ["strictness", "check", "solve", "abstract", "draw", "compare", "eval", "explain"] {
        let bits = if matches!(command, "eval" | "explain") { "0" } else { "" };
        let done = desk.run(&format!("{command} p.core -f count.go.spare {bits}"));
        assert_eq!((done.status, done.err.as_str()), (0, ""), "{command}");
        let done = desk.run(&format!("{command} p.core -f twice.go {bits}"));
        let message = "error: `twice.go` is ambiguous; name one of `13:15`, `13:31`\n";
        assert_eq!((done.status, done.err.as_str()), (1, message), "{command}");
    }
    assert_eq!(desk.run("strictness p.core -f spare").out, "let spare  unused (in go, line 11)\n");
    assert_eq!(
        ["13:15", "13:31"].map(|name| desk.run(&format!("eval p.core -f {name} 0")).out),
        ["0\n", "1\n"]
    );
}

#[test]
fn names_in_an_example_stay_text() {
    let desk =
        Desk::with(&[("n.core", "data T = `A\u{1b}`; `f\u{1b}` `x\u{9b}` y = case y of `A\u{1b}` -> y")]);
    for command in ["explain n.core 0 1", "explain n.core 0 1 --format json", "check n.core --format json"] {
        let done = desk.run(command);
        assert!(done.out.contains('⊥') && !done.out.contains(['\u{1b}', '\u{9b}']), "{}", done.out);
    }
}
