//! What the names of Core denote: aliases, `Pack`s and the prelude's, within a module and across several.

mod random;

use rmbf::System;
use rmbf::lazy::{self, Assumed, Options, Program, ProgramBuilder, ProgramReader};

/// How a module is handed to its importers.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Route {
    Text,
    /// Linked with the modules before it.
    Program,
    Interface,
    /// An interface that does not say which names are constructors.
    Unmarked,
    /// The equations that `abstract` prints.
    Equations,
}

enum Module<'t> {
    Text(&'t str),
    Program(Box<Program>),
    Interface(Box<System>),
}

fn read(text: &str, modules: &[Module]) -> Program {
    let mut reader = ProgramReader::new();
    for module in modules {
        match module {
            Module::Text(text) => _ = reader.read(text).unwrap(),
            Module::Program(program) => reader.assume(Assumed::Program(program)),
            Module::Interface(system) => reader.assume(Assumed::Equations(system)),
        }
    }
    reader.finish(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn interface(program: &Program) -> String {
    lazy::summarize(program, &Options::default()).unwrap().value().to_string()
}

/// The last text, linked with the others.
fn link(texts: &[&str], mut route: impl FnMut() -> Route) -> Program {
    let (last, earlier) = texts.split_last().unwrap();
    let mut modules = Vec::new();
    for text in earlier {
        let stored = |text: String| Module::Interface(Box::new(text.parse().unwrap()));
        modules.push(match route() {
            Route::Text => Module::Text(text),
            Route::Program => Module::Program(Box::new(read(text, &modules))),
            Route::Interface => stored(interface(&read(text, &modules))),
            Route::Equations => stored(read(text, &modules).to_system().to_string()),
            Route::Unmarked => stored(interface(&read(text, &modules)).replace("rmbf constructors", "")),
        });
    }
    read(last, &modules)
}

/// The marks of the first function's parameters, and then what it needs inside them.
fn verdict(program: &Program) -> String {
    let marks = |marks: Vec<bool>| String::from_iter(marks.into_iter().map(|it| if it { 'S' } else { 'L' }));
    let report = lazy::analyze(program, &Options::default()).unwrap();
    let function = &report.functions()[0];
    let mut text = marks(function.strictness().value().params().collect());
    for inside in function.inside() {
        let spine = if inside.spine() { " spine" } else { "" };
        text += &format!(", {} {}{spine}", inside.constructor(), marks(inside.fields().into()));
    }
    text
}

/// A `/` cuts a text into modules.
fn assert_verdicts(routes: &[Route], cases: &[(&str, &str)]) {
    for &route in routes {
        for (text, expected) in cases {
            let program = link(&Vec::from_iter(text.split('/')), || route);
            assert_eq!(verdict(&program), *expected, "{route:?}: {text}");
        }
    }
}

#[test]
fn a_pattern_is_followed_through_its_aliases() {
    let cases = [
        ("f x y = case True of Yes -> x; _ -> y; Yes = Aye; Aye = True", "SL"),
        ("f x y = case False of Yes -> x; _ -> y; Yes = Aye; Aye = True", "LS"),
        ("f x y = case Pack{2,0} of Yes -> x; _ -> y; Yes = Pack{2,0}", "SL"),
        ("f x y = case [1] of Link a b -> x; _ -> y; Link = Cons", "SL"),
        ("f x y = let Yes = True in case True of Yes -> x; _ -> y", "SL"),
        ("f x y = case B of A -> x; B -> y; data T = A | B; g = let A = B in A", "LS"),
        ("f x y = case pair x y of pair a b -> a; pair = Pack{1,2}", "SL"),
        ("f p = case p of Some x -> x; Just y -> 1; Some = Just; data M = Just a", "S, Just S, Some S"),
    ];
    assert_verdicts(&[Route::Text], &cases);
}

#[test]
fn a_pattern_that_leads_to_no_certain_tag_may_match() {
    let cases = [
        ("f x y = case [1] of Cons a b -> x; _ -> y; Cons = Pack{2,2}", "LL"),
        ("f x y = case Cons 1 Nil of One rest -> x; _ -> y; One = Cons 1", "LL"),
        ("f x y = case MkPair x y of Swap a b -> a; Swap a b = MkPair b a", "LL"),
        ("f x y = case True of A -> x; _ -> y; A = B; B = A", "LL"),
        ("f x y = case True of A -> x; _ -> y; A = unknown", "LL"),
        ("f False x y = case True of False -> x; _ -> y", "LLL"),
        ("f p x y = case p of P False -> (case True of False -> x; _ -> y)", "SLL"),
        ("f x y = fst (P x y); P = Pack{1,2}", "LL"),
        ("f x y = caseList Nil x (K (K y)); Nil = Pack{2,0}", "LL"),
    ];
    assert_verdicts(&[Route::Text], &cases);
}

#[test]
fn modules_mean_what_they_would_if_joined() {
    let cases = [
        ("pick v x y = case v of Yes -> x; _ -> y / Yes = True / f x y = pick True x y", "SL"),
        ("pick v x y = case v of Yes -> x; _ -> y / f x y = pick False x y; Yes = True", "LS"),
        ("Yes = Aye / Aye = True / f x y = case True of Yes -> x; _ -> y", "SL"),
        ("pick v x y = case v of Nil -> x; _ -> y / f x y = pick End x y; Nil = End; data T = End", "SL"),
        ("box x = I x / wrap x = box x / f x = case wrap x of I n -> 1", "L"),
        ("box x = I x / f x = case box x of <1> n -> 1; I = Pack{1,1}", "L"),
        ("unbox v = case v of I n -> 1 / f x = unbox (I x)", "L"),
    ];
    assert_verdicts(&[Route::Text, Route::Program], &cases);
}

#[test]
fn a_module_keeps_the_definitions_that_a_later_one_hides() {
    let cases = [
        ("A = True; pick v x y = case v of A -> x; _ -> y / f x y = pick A x y; A = False", "LS"),
        ("first x y = K x y / f x y = first x y; K a b = b", "SL"),
        ("call x = later x / f x = call x; later x = x", "L"),
        ("pick v x y = case v of A -> x; _ -> y / A = True / f x y = pick True x y; A = False", "LL"),
        ("A = Pack{1,1}; get p = case p of A x -> x / f p = get p; A = Pack{2,1}", "S, <1> S"),
        ("data T = A a; get p = case p of A x -> x / f p = get p; A = Pack{2,1}", "S, A'2 S"),
    ];
    assert_verdicts(&[Route::Text, Route::Program], &cases);
}

#[test]
fn a_program_is_settled_anew_with_the_modules_that_it_imported() {
    let first: Program = "pick v x y = case v of Yes -> x; _ -> y; box x = I x".parse().unwrap();
    let second = Program::parse_with("choose = pick; wrap = box", &[Assumed::Program(&first)]).unwrap();
    let modules = [Assumed::Program(&second)];
    for (text, expected) in
        [("f x y = choose True x y; Yes = True", "SL"), ("f x = case wrap x of I n -> 1", "L")]
    {
        assert_eq!(verdict(&Program::parse_with(text, &modules).unwrap()), expected, "{text}");
    }

    // f x y = choose Yes x y
    let third: Program = "Yes = True".parse().unwrap();
    let mut b = ProgramBuilder::new();
    let [f, x, y] = ["f", "x", "y"].map(|name| b.binder(name));
    let [choose, yes] = ["choose", "Yes"].map(|name| b.import(name));
    let [head, args @ ..] = [choose, yes, x, y].map(|binder| b.var(binder));
    let body = b.apply(head, args);
    let lambda = b.lambda([x, y], body);
    b.define(f, lambda);
    assert_eq!(verdict(&b.finish_with(&[modules[0], Assumed::Program(&third)]).unwrap()), "SL");
}

#[test]
fn an_interface_says_which_names_are_constructors() {
    let library =
        "data L = End | Link a L; Next = Link; `+` = Pack{10,0}; id x = I x; g t = case t of Leaf -> 1";
    let stored = interface(&library.parse().unwrap());
    let notes = "# rmbf constructors: Next = Link, `+` = 10, End, Link\n\
                 # rmbf undeclared: Leaf\n\
                 # rmbf prelude: I\n";
    assert!(stored.ends_with(notes), "{stored}");
    assert_eq!(stored.parse::<System>().unwrap().to_string(), stored);

    let length = "data L = End | Link a L / f xs = case xs of End -> 0; Link x rest -> f rest";
    let alias = "data M = Just a; Some = Just / f p = case p of Some x -> 1; Just y -> y";
    assert_verdicts(&[Route::Interface], &[(length, "S, Link LS spine"), (alias, "S")]);
    assert_verdicts(&[Route::Unmarked], &[(length, "S"), (alias, "S")]);
}

#[test]
fn an_interface_is_set_aside_if_a_name_that_it_left_open_changes() {
    for (text, expected) in [
        ("box x = I x / f x = case box x of I n -> 1", "L"),
        ("box x = I x / wrap x = box x / f x = wrap x; data T = I a", "L"),
        ("g x = case True of Yes -> 1; _ -> x / f x = g x; Yes = True", "L"),
        ("g x = case True of Yes -> 1; _ -> x / f x = g x; data T = Yes", "S"),
        ("box x = I x / f x = box x; I x = x", "S"),
    ] {
        let program = link(&Vec::from_iter(text.split('/')), || Route::Interface);
        assert_eq!(verdict(&program), expected, "{text}");
        let is_warned = program.warnings().iter().any(|it| it.to_string().contains("is set aside"));
        assert_eq!(is_warned, expected == "L", "{text}");
    }
}

#[test]
fn an_underscore_is_not_imported() {
    assert_verdicts(&[Route::Text, Route::Program, Route::Interface], &[("_ = abort / f x = _", "L")]);
}

#[test]
fn a_long_chain_of_modules_is_seen_through() {
    let mut reader = ProgramReader::new();
    reader.read("A0 = True; f0 x y = x").unwrap();
    for i in 1..10_000 {
        reader.read(&format!("A{i} = A{0}; f{i} x y = f{0} x y", i - 1)).unwrap();
    }
    let program = reader.finish("f x y = case True of A9999 -> f9999 x y; _ -> y").unwrap();
    assert_eq!(verdict(&program), "SL");
}
