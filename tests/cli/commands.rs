//! What each command prints.

use crate::Desk;
use insta::assert_snapshot;

const EQUATIONS: &str = "\
swap(x, y, z) = x & (y | swap(x, z, y))
loop(x) = loop(x)
`++`(xs, ys) = xs
both = left & right
left = right | one
right = left
one = 1
";

const PROGRAM: &str = "\
data List a = Nil | Cons a (List a);
total xs scale =
    letrec go acc ys = case ys of
        Nil -> acc * scale;
        Cons y rest -> let next = acc + y; unused = y / 0 in go next rest
    in go 0 xs;
pick c a b = if c a b
";

pub fn desk() -> Desk {
    let wide = Vec::from_iter((0..60).map(|i| format!("x{i}")));
    let wide = format!("f({}) = x0 | f({}, x0)", wide.join(", "), wide[1..].join(", "));
    Desk::with(&[("e.rmbf", EQUATIONS), ("p.core", PROGRAM), ("wide.rmbf", &wide)])
}

#[test]
fn help() {
    assert_snapshot!(
        desk()
            .transcript(&["--help", "explain --help", "compare --help", "completions --help"])
            .replace("rmbf.exe", "rmbf")
    );
}

#[test]
fn bits_have_many_spellings_and_flags_stand_anywhere() {
    let desk = desk();
    for bits in [
        "1 0 0",
        "100",
        "1,0,0",
        "1, 0, 0",
        "(1,0,0)",
        "⊤ ⊥ ⊥",
        "⊤⊥⊥",
        "true False BOT",
        "⟨⊤,⊥,⊥⟩",
        "T F F",
        "swap(1,0,0)",
        "swap⟨⊤,⊥,⊥⟩",
        "swap ⊤ ⊥ ⊥",
        "swap(x=1, y=0, z=0)",
        "y=0 z=0",
        "z=⊥,y=false",
    ] {
        assert_eq!(desk.run(&format!("eval e.rmbf {bits}")).out, "0\n", "{bits}");
    }
    for line in [
        "eval e.rmbf y=0",
        "-a pump eval e.rmbf 1 0 1",
        "eval e.rmbf 1 -f swap 0 --budget=999 1",
        "-f `++` eval e.rmbf 10",
        "eval e.rmbf `++`(1,0)",
    ] {
        assert_eq!(desk.run(line).out, "1\n", "{line}");
    }
    assert_eq!(desk.run("--form cnf -f swap solve e.rmbf").out, "swap(x, y, z) = x & (y | z)\n");
}

#[test]
fn the_name_f_is_a_bit_only_among_other_letters() {
    let desk = Desk::with(&[("f.rmbf", "f(x, y) = x")]);
    assert_eq!(desk.run("eval f.rmbf f t").out, "0\n");
    assert_eq!(desk.run("eval f.rmbf f ⊤ ⊥").out, "1\n");
    assert!(desk.run("eval f.rmbf f ⊤").err.contains("takes 2 bits, not 1"));
}

#[test]
fn a_name_that_a_compiler_has_numbered_is_suggested() {
    let desk = Desk::with(&[("m.core", "gone_1 x = let go_14 acc_2 = acc_2 in go_14 x")]);
    for guess in ["go", "go_4"] {
        assert!(desk.run(&format!("explain m.core -f {guess}")).err.contains("`gone_1.go_14`"));
    }
    assert!(desk.run("explain m.core -f go_14 acc").err.contains("`acc_2=0`"));
}

#[test]
fn eval() {
    assert_snapshot!(desk().transcript(&[
        "eval e.rmbf 101 --format json",
        "eval e.rmbf -f both",
        "eval e.rmbf -f loop 1 --greatest",
        "eval wide.rmbf x0=0 x1=0 --budget 0",
        "eval wide.rmbf x0=0 x1=0 --budget 0 --format json",
        "eval p.core scale=0",
        "eval p.core -f go acc=0",
    ]));
}

#[test]
fn strictness() {
    assert_snapshot!(desk().transcript(&[
        "strictness e.rmbf --joint",
        "strictness e.rmbf -f swap --joint --format json",
        "strictness e.rmbf --budget 0",
        "strictness p.core --joint",
        "strictness p.core --format json",
        "strictness p.core -f total.go",
    ]));
}

#[test]
fn solve_and_abstract() {
    assert_snapshot!(desk().transcript(&[
        "solve e.rmbf",
        "solve e.rmbf -f swap --form dnf",
        "solve e.rmbf -f swap --form cnf --format json",
        "solve e.rmbf -f swap --form table",
        "solve e.rmbf --form table --format json",
        "solve e.rmbf -f swap --budget 0",
        "solve p.core",
        "abstract p.core",
        "abstract p.core -f pick --format json",
    ]));
}

#[test]
fn what_solve_and_abstract_print_reads_back() {
    let desk = desk();
    desk.put("seven.rmbf", "f(a, b, c, d, e, g, h) = a & b | f(b, c, d, e, g, h, a & d)");
    for file in ["e.rmbf", "p.core", "seven.rmbf"] {
        let tables = desk.run(&format!("solve {file} --form table --format json")).out;
        for form in ["shortest", "dnf", "cnf", "table"] {
            let text = desk.run(&format!("solve {file} --form {form}")).out;
            assert_eq!(desk.feed("solve - --form table --format json", &text).out, tables, "{text}");
        }
    }
    let equations = desk.run("abstract p.core").out;
    let interface = desk.run("solve p.core").out;
    assert!(desk.feed("solve -", &equations).out.starts_with(interface.split('#').next().unwrap()));
}

#[test]
fn a_module_gets_the_same_verdicts_through_an_interface() {
    let (desk, app) = (desk(), "app a b c = total a (pick b c c)");
    desk.put("app.core", app);
    desk.put("all.core", format!("{app};\n{PROGRAM}"));
    desk.put("p.rmbf", desk.run("solve p.core").out);
    assert_eq!(desk.run("strictness app.core --assume p.rmbf").out, "app(a, b, c)  strict in a, b, c\n");
    let whole = desk.json("strictness all.core -f app --depth 0");
    assert_eq!(desk.json("strictness app.core --assume p.rmbf"), whole);
    assert_eq!(desk.json("strictness app.core --assume p.core"), desk.json("strictness all.core -f app"));
}

#[test]
fn explain() {
    assert_snapshot!(desk().transcript(&[
        "explain e.rmbf 1 0 0",
        "explain e.rmbf 1 0 1 --trace -a pump",
        "explain e.rmbf 0 1 1 --trace -a frontier",
        "explain e.rmbf 1 0 0 --trace -a pending",
        "explain e.rmbf -f both --trace -a pending",
        "explain e.rmbf -f loop 1 --greatest",
        "explain e.rmbf 1 0 1 --budget 0",
        "explain e.rmbf 1 0 1 --trace -a pending --format json",
        "explain p.core scale=0",
        "explain e.rmbf 1 0 1 --trace -a pending --budget 2",
    ]));
}

#[test]
fn explain_needs_no_bits() {
    let desk = desk();
    let [acc, ys] = ["acc", "ys"].map(|param| desk.run(&format!("explain p.core -f go {param}=0")).out);
    assert_eq!(desk.run("explain p.core -f go acc").out, acc);
    assert_eq!(desk.run("explain p.core -f go").out, format!("{acc}\n{ys}"));
    assert_eq!(desk.json("explain e.rmbf --trace")["parameters"][1], desk.json("explain e.rmbf y=0 --trace"));
    assert!(desk.run("explain wide.rmbf").out.ends_with("and 52 more parameters; --full shows all\n"));
    desk.put("t.rmbf", "g(f, t) = f");
    assert_eq!(desk.json("explain t.rmbf t")["args"], desk.json("explain t.rmbf T F")["args"]);
}

#[test]
fn a_flag_that_a_command_does_not_list_is_still_accepted() {
    let desk = desk();
    assert!(!desk.run("eval --help").out.contains("--arguments"));
    assert_eq!(desk.run("--arguments eval e.rmbf 100").out, "0\n");
}

#[test]
fn claims_allow_for_extra_and_captured_parameters() {
    let program = "add a b = a + b; inc x = add x; loop x = loop x; g = loop;
                   f x = let fail = abort in letrec go i j = if i j (x + fail) in Cons go 1";
    let desk = Desk::with(&[("p.core", program)]);
    assert!(desk.run("draw p.core -f inc").out.contains("In a call that also supplies b"));
    assert_snapshot!(desk.transcript(&[
        "eval p.core -f inc x=0",
        "eval p.core -f inc 0",
        "explain p.core -f inc x=0 b=1",
        "explain p.core -f g 1",
        "explain p.core -f go 1 0",
        "explain p.core -f go j=0 fail=0",
    ]));
}

#[test]
fn every_command_knows_when_captures_were_left_out() {
    let x = Vec::from_iter((0..300).map(|i| format!("x{i}")));
    let desk =
        Desk::with(&[("p.core", &format!("f {} = let go i = i + {} in go 1", x.join(" "), x.join(" + ")))]);
    let verdict = &desk.json("strictness p.core")["functions"][0];
    let missed = verdict["strict"].as_array().unwrap().iter().position(|strict| strict == false).unwrap();
    for answer in
        [verdict, &desk.json(&format!("eval p.core x{missed}=0")), &desk.json("solve p.core")["functions"][0]]
    {
        assert_eq!(answer["limit"], "size");
    }
}

#[test]
fn a_long_explanation_is_cut_to_a_screen() {
    let (desk, line) = (desk(), format!("explain wide.rmbf {}1", "0".repeat(59)));
    let [cut, full] = ["", "--full"].map(|flag| desk.run(&format!("{line} {flag}")).out);
    assert!(cut.lines().count() <= 24 && cut.contains("48 more calls"), "{cut}");
    assert!(full.contains("60. f(x0=1, others 0)") && !full.contains('…'), "{full}");
    assert_eq!(desk.json(&line)["claims"].as_array().unwrap().len(), 60);
}

#[test]
fn stats_leave_the_answer_alone() {
    let desk = desk();
    let done = desk.run("eval e.rmbf 100 --stats");
    assert!(done.out == "0\n" && done.err.contains("steps, read in"));
    for command in [
        "eval e.rmbf 100",
        "strictness p.core",
        "solve e.rmbf",
        "explain e.rmbf 100",
        "compare e.rmbf",
        "draw e.rmbf",
    ] {
        let stats = &desk.json(&format!("{command} --stats"))["stats"];
        assert!(
            stats["steps"].as_u64() > Some(0)
                && stats["read_seconds"].is_f64()
                && stats["analysis_seconds"].is_f64()
        );
    }
}

#[test]
fn draw_has_a_panel_per_round_on_every_algorithm() {
    let desk = desk();
    for algorithm in ["auto", "pump", "frontier", "pending"] {
        let svg = desk.run(&format!("draw e.rmbf -a {algorithm}")).out;
        let count = |class| svg.matches(&format!("class=\"{class}\"")).count();
        // The legend has two of each kind of point and one ring.
        assert_eq!(
            [count("panel"), count("one"), count("ask"), count("frontier")],
            [3, 2 + 3 + 2, 9 + 1, 1 + 3 + 4 + 2]
        );
        assert!(svg.contains("swap is strict in x."));
    }
}

#[test]
fn names_stay_text() {
    let desk = Desk::with(&[("n.rmbf", "`</text><b>&\"\u{1b}[31m`(`]]>\u{9b}`) = `]]>\u{9b}`")]);
    for command in [
        "strictness n.rmbf",
        "solve n.rmbf --form table",
        "explain n.rmbf 0 --trace",
        "draw n.rmbf",
        "eval n.rmbf",
    ] {
        let done = desk.run(command);
        assert!(!(done.out + &done.err).contains(['\u{1b}', '\u{9b}']), "{command}");
    }
    let svg = desk.run("draw n.rmbf").out;
    assert!(svg.contains("&lt;/text&gt;&lt;b&gt;&amp;") && !svg.contains("<b>") && !svg.contains("]]>"));
    assert_eq!(desk.json("eval n.rmbf 0")["function"], "</text><b>&\"\u{1b}[31m");
}

#[test]
fn colour_is_for_terminals_and_those_who_ask() {
    let desk = desk();
    let is_coloured = |variables: &[&str]| {
        let output =
            desk.command("strictness e.rmbf").envs(variables.iter().map(|name| (name, "1"))).output();
        output.unwrap().stdout.contains(&0x1b)
    };
    assert_eq!(
        [&[][..], &["CLICOLOR_FORCE"], &["CLICOLOR_FORCE", "NO_COLOR"]].map(is_coloured),
        [false, true, false]
    );
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        assert!(desk().run(&format!("completions {shell}")).out.contains("max-memory"), "{shell}");
    }
}
