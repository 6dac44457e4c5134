//! What a mistake is told.

use crate::Desk;
use insta::assert_snapshot;

#[test]
fn mistakes_in_a_file() {
    let long = format!("f(x) = {}y & {}x", "x & ".repeat(500), "x & ".repeat(500));
    let desk = Desk::with(&[
        ("several.rmbf", "length(xs) = xs\nf(xs, acc) = lenght(xs) & !acc\ng(x) = (x | f(x)\nh(x, x) = 2\n"),
        ("calls.rmbf", "length(xs) = xs\nf(xs, acc) = lenght(xs) & ac | f(xs)\n"),
        ("long.rmbf", &long),
        ("wide.rmbf", "長さ(表) =\t表 & 裏\n"),
        ("arithmetic.rmbf", "g(x) := x\nf(x, y) = x * y\n"),
        ("empty.rmbf", "# nothing\n"),
        ("program.txt", "f x = x + 1\n"),
        ("dialect.core", "f x = y where y = x\n"),
        ("unknown.core", "f x = g x\n"),
    ]);
    assert_snapshot!(desk.transcript(&[
        "strictness several.rmbf",
        "strictness calls.rmbf",
        "strictness long.rmbf",
        "strictness wide.rmbf",
        "strictness arithmetic.rmbf",
        "strictness empty.rmbf",
        "strictness program.txt",
        "strictness dialect.core",
        "strictness unknown.core",
        "strictness unknown.core --assume long.rmbf",
        "strictness unknown.core --language rmbf --assume dialect.core",
    ]));
}

#[test]
fn no_warning_is_lost_among_many() {
    let many: String = (0..30).map(|i| format!("f{i} Nil = 0;\n")).collect();
    let desk =
        Desk::with(&[("p.core", &format!("{many}g xs x = case xs of Nil -> x || ok; Cons h t -> g t h"))]);
    let messages = desk.run("strictness p.core").err;
    assert_eq!(messages.matches("warning: ").count(), 31);
    assert!(messages.contains("warning: p.core:31:30: the rest of this line is a comment"), "{messages}");
}

#[test]
fn a_program_without_definitions_gets_a_note() {
    for text in ["", "-- nothing\n"] {
        let outcome = Desk::with(&[("p.core", text)]).run("strictness p.core");
        assert!(outcome.status == 0 && outcome.err.contains("note: p.core has no definitions"), "{text}");
    }
}

#[test]
fn mistakes_in_a_question() {
    let desk = Desk::with(&[
        ("e.rmbf", "fact(n, acc) = n & (acc | fact(n, n & acc))"),
        ("p.core", "f x = let go y = y in go x; g x = let go y = x in go x"),
        ("empty.core", ""),
    ]);
    assert_snapshot!(desk.transcript(&[
        "eval e.rmbf 1 0 1",
        "eval e.rmbf",
        "eval e.rmbf 1 2",
        "eval e.rmbf m=0",
        "eval e.rmbf n=0 1",
        "eval e.rmbf n=0 n=1",
        "eval e.rmbf -f fcat 1 1",
        "eval p.core -f go 1",
        "strictness p.core -f h",
        "eval empty.core",
        "eval e.rmbf 11 -a pmup",
        "eval e.rmbf 11 --max-memory lots",
        "eval - --assume -",
    ]));
}

#[test]
fn limits() {
    let x = Vec::from_iter((0..80).map(|i| format!("x{i}")));
    let desk = Desk::with(&[(
        "pairs.rmbf",
        &format!("f({}) = x0 & x1 | f({}, x0, x1)", x.join(","), x[2..].join(",")),
    )]);
    assert_snapshot!(desk.transcript(&[
        "eval pairs.rmbf x0=0 -a pump",
        "eval pairs.rmbf x0=0 x2=0 -a pump --timeout 0",
        "strictness pairs.rmbf --joint",
        "solve pairs.rmbf --form table",
        "draw pairs.rmbf",
    ]));
}

#[test]
fn notation_from_papers_and_other_languages() {
    let files = [
        ("hash.rmbf", "f(x, y) = x# | y#\n"),
        ("heading.rmbf", "fac#(n) = n\n"),
        ("call.rmbf", "g(x) = x\nf(x) = g#(x)\n"),
        ("lambda.rmbf", "f = λx y. x ⊓ y\ng = λx.x\nh = \\x -> x\n"),
        ("tex.rmbf", "f(x, y) = x \\sqcap y\ng(x, y) = x \\sqcup y\n"),
        ("Mean.hs", "import Data.List\nmean xs = sum xs / genericLength xs\n"),
        ("pasted.core", "module Main (main) where\nmain = print 1\n"),
    ];
    let lines = files.map(|(name, _)| format!("strictness {name}"));
    assert_snapshot!(Desk::with(&files).transcript(&lines.each_ref().map(String::as_str)));
}
