//! What the Core reader accepts, and what it says about the rest.

use crate::random::{Sample, seeds};
use rmbf::lazy::{self, Options, Program};
use rmbf::{Solver, System};

fn equations(text: &str) -> String {
    let program: Program = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(program.warnings(), [], "{text}");
    lazy::summarize(&program, &Options::default()).unwrap().value().to_string()
}

/// Each text, and under it the reader's mistakes or warnings.
fn messages(texts: &[&str]) -> String {
    let entry = |text: &&str| {
        let diagnostics = match text.parse::<Program>() {
            Ok(program) => program.warnings().iter().map(|it| format!("warning {it}\n")).collect::<String>(),
            Err(error) => error.diagnostics().iter().map(|it| format!("error {it}\n")).collect(),
        };
        text.lines().map(|line| format!("  | {line}\n")).collect::<String>() + &diagnostics
    };
    texts.iter().map(entry).collect::<Vec<_>>().join("\n")
}

#[test]
fn one_function_in_many_spellings() {
    for text in [
        "f x y = if x y (y + 1)",
        "f = \\x . \\y -> x * -y",
        ";; f x y = case x of <1> -> y; <2> _ _ -> y;;",
        "f x y = case x of { <1>->y ; <2> a b->y ; }",
        "f x y = case x of 0 -> y; -1 -> y; n -> n + y",
        "f x y = case x of Nil -> y; Cons a b -> case a of 1 -> y; _ -> abort",
        "f x y = case x of <1> -> let a = y; b = 1; in a; _ -> y",
        "f x y = let a = case x of <1> -> y; <2> -> y; b = 2 in a",
        "f x y = letrec { a = b; b' = 1.5; b = x / y } in a",
        "f x y = 1 + case x of { <1> -> 0 } + y",
        "f x y = x + (let a = y in a * 2)",
        "f x y = seq x (I (\\z . z)) + y",
        "f x y = let data = x in data ≤ y",
        "f x y = (x < y) & 1 | 0",
        "f x `y` = let `a b` = x ~= y in `a b`",
        "|| a comment\r-- another\r\nf x {- in {- two -} layers -} y = x /= y -- the end",
        "\u{feff}f\u{a0}x\ty = casePair (Pack {1, 2} 0 0) (seq x y)",
    ] {
        assert_eq!(equations(text), "f(x, y) = x & y\n", "{text}");
    }
}

#[test]
fn encodings_and_line_endings_change_neither_verdicts_nor_places() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect()
    };
    let saved = |text: &str| {
        ["\n", "\r\n", "\r"].map(|ending| text.replace('\n', ending)).into_iter().flat_map(|text| {
            let windows_1252 = text.chars().map(|c| u8::try_from(c).unwrap()).collect();
            let marked = format!("\u{feff}{text}").into_bytes();
            [
                utf16(&text, u16::to_le_bytes),
                utf16(&text, u16::to_be_bytes),
                windows_1252,
                marked,
                text.into(),
            ]
        })
    };
    for bytes in saved("-- Größe\nmaß x é = -- é\n  x + é\n") {
        assert_eq!(equations(&rmbf::decode(&bytes).unwrap()), "maß(x, é) = x & é\n");
    }
    for bytes in saved("-- Größe\nf = 1;\nmaß é = é + ;\ng = 1\n") {
        let error = rmbf::decode(&bytes).unwrap().parse::<Program>().unwrap_err();
        assert_eq!(error.to_string(), "3:13: expected an expression, found `;`");
    }
}

#[test]
fn constructors_are_exported_but_get_no_verdict() {
    let text = "data T a = Leaf | Node (T a) (a -> (a, a)) (); f x = Node x x x";
    assert_eq!(equations(text), "f(x) = 1\nLeaf = 1\nNode = 1\n");
    assert_eq!(lazy::analyze(&text.parse().unwrap(), &Options::default()).unwrap().functions().len(), 1);
}

#[test]
fn own_names_hide_assumed_ones_which_hide_the_prelude() {
    let assumed: [System; 1] = ["I(x) = 1; K(x, y) = y".parse().unwrap()];
    let program = Program::parse("K a b = a + b; f x = I x; g x y = K x y; h x = not x", &assumed).unwrap();
    let summary = lazy::summarize(&program, &Options::default()).unwrap().into_value();
    assert_eq!(summary.to_string(), "K(a, b) = a & b\nf(x) = 1\ng(x, y) = x & y\nh(x) = x\n");
}

#[test]
fn mistakes() {
    let texts = [
        "id x = x ;\nf x = x + ;\ng = 1",
        "f x = (x + 1 ;\ng = 1",
        "f x = x + 1)",
        "f x = let y = x",
        "f x = let y = x ;\ng = 1",
        "f x = case x",
        "f x = case x of",
        "f x = case x of { <1> -> 1",
        "f x = case x of <1> 2",
        "f x = \\ . x",
        "f x = Pack{1}",
        "f x = 1 < x < 3",
        "f x = x ;\nf y = 1",
        "f x x = let a = 1; a = 2 in a",
        "f x = x @ 1",
        "f x = `x",
        "f = 1 {- and then",
        "f x",
        "1 + 2",
        "f = + ;\ng = ) ;\nh = 1 ;\nh = 2",
        "größe λ = λ ? 1",
    ];
    insta::assert_snapshot!(messages(&texts));
}

#[test]
fn dialects() {
    let texts = [
        "f x = if x then 1 else 2",
        "f x = if x == 0 then 1 else let y = x in y",
        "f x = if x < 1 then x < 2 else x < 3",
        "f x = x\ng y = y",
        "f x = x\ndata T = A",
        "f x = case x of\n  <1> -> 0\n  <2> y ys -> 1",
        "f x = case x of\n  Nil -> 0\n  Cons y ys -> 1",
        "f x = let a = 1\n          b = 2\n      in a",
        "f x = y where y = x",
        "f x = y\n  where\n    y = x",
        "f :: Int -> Int\nf x = x",
        "f 0 = 1",
        "f (Cons x xs) = x",
        "f x | x > 0 = 1",
        "f x = x : []",
        "f x y = x && y",
        "f x = x % 2",
        "f = \"text\"",
        "f = 'c'",
        "f xs = foldr (+) 0 xs",
        "f(x, y) = x & y",
        "f(x) = x",
        "module Main where\nmain = 1",
        "import List\nf x = x",
        "f x = x + let y = x in y",
        "# comment\nf x = x",
        "// comment\nf x = x",
        "f x = x /* comment */",
        "f x y = (x, y)",
        "f x = case x of Cons y (Cons z r) -> z",
        "f x = case x of <1> -> 1 <2> -> 2",
    ];
    insta::assert_snapshot!(messages(&texts));
}

#[test]
fn warnings() {
    let texts = [
        "length xs = 1 ;\nf x = lenght x + mystery x",
        "f = a b c d e g h i j k l m n o",
        "f x y = x || y",
        "f x y = x == 0\n    || y == 0",
        "f x y = if (x || y) 1 2",
        "f x y = x || isEven y",
        "f x y = x || isEven (half y)",
        "f x y = x || the first of the two",
        "f x y = x ;\n|| y",
        "f xs ys = case xs of Cons a as -> case ys of Nil -> 0; Cons b bs -> 1; Nil -> 2",
        "f xs ys = case xs of <2> a as -> case ys of <1> -> 0; <2> b bs -> 1; <1> -> 2",
        "f xs ys = case xs of <2> a as -> (case ys of <1> -> 0; <2> b bs -> 1); <1> -> 2",
        "f x xs = x `Cons` xs",
        "f x `a#` `in` y = f x `a#` `in` y",
        "f Nil y = y",
        "f x = let go n = go (n - 1) in go x",
        "f x = let rec go n = go (n - 1) in go x",
        "f _ = _",
    ];
    insta::assert_snapshot!(messages(&texts));
}

#[test]
fn text_and_builder_agree() {
    for seed in seeds(2000) {
        let sample = Sample::new(seed);
        let (text, options) = (sample.text(), Options::default().joint().depth(0));
        let program: Program = text.core.parse().unwrap();
        let report = lazy::analyze(&program, &options).unwrap();
        let claims = sample.lower(None).claims(&options);
        let id = |binder| text.binder_on(program.line(binder).unwrap());
        assert_eq!(report.functions().len(), claims.joint.len());
        let params = report.functions().iter().flat_map(|verdict| verdict.params().iter().copied());
        for binder in params.chain(report.bindings().iter().map(|verdict| verdict.binder())) {
            assert_eq!(report.is_strict(binder), claims.strict.contains(&id(binder)), "seed {seed}");
        }
    }
}

#[test]
fn printed_equations_read_back_as_the_same_functions() {
    let formulas = |system: &System| -> Vec<String> {
        let mut solver = Solver::new(system);
        system
            .functions()
            .map(|f| format!("{f} = {}", solver.solve(f, rmbf::Form::Dnf).unwrap().value()))
            .collect()
    };
    for seed in seeds(1000) {
        let system = Sample::new(seed).text().core.parse::<Program>().unwrap().to_system();
        // The assumed equations come last, and are read back as ordinary ones.
        assert!(
            formulas(&system.to_string().parse().unwrap()).starts_with(&formulas(&system)),
            "seed {seed}"
        );
    }
}

#[test]
fn damaged_text_gets_a_message_with_a_place_in_it() {
    let scraps =
        ["(", ")", "{", "}", ";", "\n", "||", "{-", "`", "é", " of ", " in ", " data ", "=", "\\", "<"];
    let mut refused = 0;
    for seed in seeds(3000) {
        let (mut rng, mut text) = (fastrand::Rng::with_seed(seed), Sample::new(seed).text().core);
        let mut places: Vec<usize> = (0..rng.usize(1..4)).map(|_| rng.usize(..text.len())).collect();
        places.sort_unstable();
        places.dedup();
        for at in places.into_iter().rev() {
            text.replace_range(at..at + rng.usize(..2), scraps[rng.usize(..scraps.len())]);
        }
        match text.parse::<Program>() {
            Ok(program) => drop(lazy::analyze(&program, &Options::default()).unwrap()),
            Err(error) => {
                refused += 1;
                assert!(!error.diagnostics().is_empty());
                assert!(error.diagnostics().iter().all(|it| text.get(it.span()).is_some()), "seed {seed}");
            }
        }
    }
    assert!(refused > 1000);
}
