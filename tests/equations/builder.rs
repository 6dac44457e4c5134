//! Systems made without text, and handles that stray.

use rmbf::{Expr, Solver, System, SystemBuilder};

/// The error of `f(x) = body`.
fn refusal(body: impl FnOnce(&mut SystemBuilder) -> Expr) -> String {
    let mut b = SystemBuilder::new();
    let body = body(&mut b);
    b.define("f", ["x"], body);
    b.finish().unwrap_err().to_string()
}

#[test]
fn mistakes_are_errors_that_name_the_cause() {
    assert_eq!(refusal(|b| b.param(1)), "f(x) has no parameter at position 1");
    assert_eq!(refusal(|b| b.call("g", [])), "there is no function `g`");
    assert_eq!(refusal(|b| b.call("f", [])), "f(x) calls f(x) with the wrong number of arguments: 0");
    assert_eq!(
        refusal(|_| SystemBuilder::new().constant(true)),
        "an expression from another builder was used"
    );
    let twice = |b: &mut SystemBuilder| {
        let one = b.constant(true);
        b.define("f", ["y"], one);
        one
    };
    assert_eq!(refusal(twice), "`f` is defined twice");
}

#[test]
fn a_question_must_fit_the_solver() {
    let [ours, theirs]: [System; 2] = ["f(x) = x"; 2].map(|text| text.parse().unwrap());
    let ask = |system: &System, args: &[bool]| Solver::new(&ours).eval(system.function("f").unwrap(), args);
    assert_eq!(ask(&theirs, &[true]).unwrap_err().to_string(), "f(x) is of another system");
    assert_eq!(ask(&ours, &[]).unwrap_err().to_string(), "f(x) takes 1 argument, not 0");
}

#[test]
fn any_name_is_printed_so_that_it_reads_back() {
    for name in
        ["++", "let", "true", "a`b", "two\nlines", "\u{1b}[31m", "\\u{41}", "\u{202e}", "λ", "0", "𝑥", " "]
    {
        let mut b = SystemBuilder::new();
        let x = b.param(0);
        let body = b.call(name, [x]);
        b.define(name, [name], body);
        let text = b.finish().unwrap().to_string();
        assert!(!text.trim_end().contains(char::is_control), "{text:?}");
        assert!(text.parse::<System>().unwrap().function(name).unwrap().params().eq([name]));
    }
}
