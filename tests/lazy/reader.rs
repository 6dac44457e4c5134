//! What the Core reader accepts, and what that means.

use crate::random::{Sample, seeds};
use rmbf::lazy::{self, Options, Program};
use rmbf::{Solver, System};

fn equations(text: &str) -> String {
    let program: Program = text.parse().unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(program.warnings(), [], "{text}");
    let summary = lazy::summarize(&program, &Options::default()).unwrap().into_value();
    summary.functions().map(|f| format!("{}\n", f.equation())).collect()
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
        "f x y = if x < 0 then y else -y",
        "f x y = if x then if y 1 2 else if y then 1 else 2",
        "f x y = if if x then y else y then 1 else 2",
        "f x y = x + if y then 1 else let z = 2 in z",
        "f x y = if x then case y of A -> 1; B -> 2 else case y of A -> 1; B -> 2",
        "f x y = case x of A -> if y then 1 else 2; B -> if y 1 2",
        "f x y = if x; then y; else y",
        "f x y = x + y != 0 && 1",
        "f x y = (λa b. a − b) x ((λ c -> c) y)",
        "# a comment\nf x y = x # another\n  + y;# the end",
        "f x y = let a = x\n            b = y\n        in a + b",
        "f x y = case x of\n  <1> -> y\n  <2> a b -> y",
        "f x y = case x of\n  A -> case y of C -> 1\n                 D -> 2\n  B -> y",
        "f x y = case x of {\n  [] -> y\n  (a : b) -> y\n}",
        "f x y = case (x, 0, [1, y]) of (a, _, [_, b]) -> a + b",
        "f x y = case x : y : [] of [a] -> 0; a : b : _ -> a + b; _ -> 0",
        "f x y = fst (x, 0) + head [y] + (case () of () -> 0)",
    ] {
        assert_eq!(equations(text), "f(x, y) = x & y\n", "{text}");
    }
}

#[test]
fn a_definition_may_start_a_line_without_a_semicolon() {
    for text in [
        "f x = x\ng y = I\n  y\nh z = z",
        "f x = x\ng\n  y\n  = y\n\nh z = z",
        "  f x = x\n  g y = I\n    y\n  h z = z",
        "f x = case x of A -> 1; B -> 2\ng y = if y then 1 else 2\nh z = let a = z in a",
        "f x = x -- one\ng y = y {- two\n -} h z = z",
    ] {
        assert_eq!(equations(text), "f(x) = x\ng(y) = y\nh(z) = z\n", "{text}");
    }
    assert_eq!(equations("data T = A\n  | B\ndata U = C T\nf x = C x"), "f(x) = 1\nA = 1\nB = 1\nC = 1\n");
}

#[test]
fn the_words_of_newer_spellings_are_still_names() {
    for text in [
        "f x y = let g c then else = if c then else in g x y y",
        "f x y = let then = y; else = y in if x then (I else)",
        "f x y = let `then` = y in if x then y",
        "f x y = let λ = x; λa = y in (\\λb . λb) λ + λa",
        "f x\n  y = x + y",
    ] {
        assert_eq!(equations(text), "f(x, y) = x & y\n", "{text}");
    }
}

#[test]
fn every_line_break_ends_every_comment() {
    for line_break in ["\n", "\r", "\u{b}", "\u{c}", "\u{85}", "\u{2028}", "\u{2029}"] {
        for comment in ["--", "||", "#"] {
            let text = format!("f c x = case c of A -> x; {comment} or else{line_break} B -> 0");
            assert_eq!(equations(&text), "f(c, x) = c\n", "{text:?}");
        }
    }
}

#[test]
fn a_name_that_is_matched_as_a_constructor_is_not_the_preludes_function() {
    for name in ["I", "K", "K1", "S", "not", "seq", "if"] {
        for pattern in [format!("{name} a b c"), format!("[{name} a b c]")] {
            let text = format!("box x = {name} x x x; unbox v = case v of {pattern} -> a");
            assert!(equations(&text).starts_with("box(x) = 1\nunbox(v) = v\n"), "{text}");
        }
    }
    assert_eq!(equations("unbox v = case v of I n -> n"), "unbox(v) = v\nI = 1\n");
}

#[test]
fn a_strict_field_is_needed() {
    let text = "data P a = P !Int a ![a] deriving Show; f a b c = P a b c; g a = seq (P a) 1";
    assert!(equations(text).starts_with("f(a, b, c) = a & c\ng(a) = 1\n"));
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
    let scraps = [
        "[", "]", ":", ",", "λ", "#", " if ", " then ", " else ", "(", ")", "{", "}", ";", "\n", "||", "{-",
        "`", "é", " of ", " in ", " data ", "=", "\\", "<",
    ];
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

#[test]
fn a_column_counts_characters_from_1() {
    let text = format!("\u{feff}é = 1; {{- {} -}}\tf = 2;\r\n  g = 3", "→".repeat(100));
    let program: Program = text.parse().unwrap();
    let places = program.definitions().map(|it| (program.line(it).unwrap(), program.column(it).unwrap()));
    assert_eq!(Vec::from_iter(places), [(1, 1), (1, 115), (2, 3)]);
}

#[test]
fn a_number_is_read_whole() {
    for number in
        ["1.5", "1e5", "1E+5", "2.5e-3", "1_000", "1_0.2_5e1_0", "0x1F", "0Xff_ff", "0o17", "0b1_0", "0x_1"]
    {
        let text =
            format!("third a b c = c; f x y = case x of {number} -> third {number} x y; -{number} -> y");
        assert!(equations(&text).ends_with("f(x, y) = x & y\n"), "{number}");
    }
    assert_eq!(equations("f x y = let a=1in if x then 1else 0"), "f(x, y) = x\n");
}

#[test]
fn other_letters_after_a_number_are_a_name_and_get_a_warning() {
    for (number, name) in
        [("2", "x"), ("0", "xs"), ("0", "xff_go"), ("1", "e"), ("1", "e5x"), ("0", "b12"), ("1", "_a")]
    {
        let program: Program = format!("f {name} = K1 {number}{name}").parse().unwrap();
        let [warning] = program.warnings() else { panic!("{number}{name}") };
        assert!(warning.to_string().contains(&format!("`{name}` touches `{number}`")), "{warning}");
        let report = lazy::analyze(&program, &Options::default()).unwrap();
        assert!(report.functions()[0].strictness().value().is_strict(0), "{number}{name}");
    }
}
