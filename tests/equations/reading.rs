//! What a text means: its comments, its imports, and what is printed of it.

use rmbf::{Form, Solver, System, SystemReader};

fn formula(system: &System, name: &str) -> String {
    Solver::new(system).solve(system.function(name).unwrap(), Form::Dnf).unwrap().value().to_string()
}

#[test]
fn every_line_break_ends_every_comment() {
    for line_break in ["\n", "\r", "\r\n", "\u{b}", "\u{c}", "\u{85}", "\u{2028}", "\u{2029}"] {
        for comment in ["#", "--", "//"] {
            let text = format!("f(x, y) = x {comment} or else…{line_break} | y");
            assert_eq!(formula(&text.parse().unwrap(), "f"), "x | y", "{text:?}");
        }
    }
}

#[test]
fn lines_are_counted_as_editors_count_them() {
    let text = "a = 1\u{2028}b = 1\r\nc = 1\u{85}\u{c}d = 1\u{2029}e = 1";
    let system: System = text.parse().unwrap();
    assert!(system.functions().map(|f| f.line().unwrap()).eq(1..=5));
    let error = format!("{text} & !e").parse::<System>().unwrap_err();
    assert_eq!((error.diagnostics()[0].line(), error.diagnostics()[0].column()), (5, 9));
}

#[test]
fn imported_names_come_before_the_constant_words() {
    let assumed: [System; 1] = ["Bot = 1; False = 1; TOP = 0; top(s) = s; bot(s) = 1".parse().unwrap()];
    let meaning = |body| System::parse(&format!("g(x) = {body}"), &assumed).map(|it| formula(&it, "g"));
    for (body, wanted) in [
        ("x | Bot", "1"),
        ("False", "1"),
        ("x & TOP", "0"),
        ("x | BOT", "x"),
        ("x & top", "x"),
        ("top(x)", "x"),
    ] {
        assert_eq!(meaning(body).unwrap(), wanted, "{body}");
    }
    assert!(meaning("x | bot").unwrap_err().to_string().contains("takes 1 argument"));
}

#[test]
fn what_is_printed_of_one_function_is_never_misread() {
    let assumed: [System; 1] = ["Bot = 1; h(x) = x & k(x); k(x) = x".parse().unwrap()];
    let system = System::parse("false = 1; k(x) = 1; g(x, y) = h(x) & (y | Bot & false)", &assumed).unwrap();
    let g = system.function("g").unwrap();
    assert_eq!(formula(&system, "g"), "x");
    assert_eq!(formula(&system.to_string().parse().unwrap(), "g"), "x");
    assert_eq!(formula(&g.equations().to_string().parse().unwrap(), "g"), "x");
    let alone = format!("{}; h(x) = x", g.equation()).parse::<System>().unwrap_err();
    assert_eq!(alone.diagnostics().len(), 2, "{alone}");
}

#[test]
fn a_reader_means_the_same_as_parsing_each_text_after_the_others() {
    const NAMES: [&str; 5] = ["f", "g", "h", "f'2", "g'2"];
    for seed in 0..500 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut systems: Vec<System> = Vec::new();
        let mut reader = SystemReader::new();
        for layer in 0..5 {
            let mut text = String::new();
            for name in NAMES {
                if layer == 0 || rng.bool() {
                    let (callee, other) = (rng.choice(NAMES).unwrap(), rng.choice(["a", "b", "c"]).unwrap());
                    let operator = rng.choice(['&', '|']).unwrap();
                    text += &format!("{name}(a, b, c) = {callee}(b, c, a) {operator} {other}\n");
                }
            }
            // The first text stands outside the reader.
            if layer > 0 {
                reader = reader.read(&text, &systems[..1]).unwrap();
            }
            systems.push(System::parse(&text, &systems).unwrap());
        }
        let merged = [systems[0].clone(), reader.finish()];
        for name in NAMES {
            let text = format!("main(a, b, c) = {name}(a, b, c)");
            let wanted = formula(&System::parse(&text, &systems).unwrap(), "main");
            assert_eq!(formula(&System::parse(&text, &merged).unwrap(), "main"), wanted, "seed {seed}");
        }
        let printed: System = merged[1].to_string().parse().unwrap();
        for f in merged[1].functions() {
            assert_eq!(formula(&printed, f.name()), formula(&merged[1], f.name()), "seed {seed}");
        }
    }
}

#[test]
fn a_reader_holds_each_equation_of_a_chain_once() {
    let mut reader = SystemReader::new().read("f(x, y) = x", &[]).unwrap();
    for i in 0..10_000 {
        reader = reader.read(&format!("g{i}(x, y) = f(y, x)"), &[]).unwrap();
        reader = reader.read(&format!("f(x, y) = g{i}(x, y)"), &[]).unwrap();
    }
    let system = reader.finish();
    assert_eq!(system.to_string().lines().filter(|line| line.contains('=')).count(), 20_001);
    assert_eq!(formula(&system, "f"), "x");
}
