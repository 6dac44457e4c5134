//! What equations assume stays with them, whichever way they are written and read again.

use crate::Desk;

/// Each way to write the equations of a file, which has a function `p`.
const WRITERS: [&str; 6] =
    ["solve", "solve -f p", "solve --form table", "solve --depth 0", "abstract", "abstract -f p"];

/// The texts that a file comes to after one writer, after two, and after edits that should not matter.
fn descendants(desk: &Desk, file_and_flags: &str) -> Vec<String> {
    let mut texts = Vec::new();
    for first in WRITERS {
        let text = desk.run(&format!("{first} {file_and_flags}")).out;
        texts.extend(["solve", "abstract -f p"].map(|next| desk.feed(&format!("{next} -"), &text).out));
        texts.extend([format!("\n{text}"), format!("k = 1 {text}"), text.replace("\n#", "\r\n  #")]);
        texts.extend([text.replace(' ', "\u{a0}"), text.replace("# ", "#"), text]);
    }
    texts
}

#[test]
fn equations_that_were_written_under_a_demand_are_never_assumed() {
    let desk = Desk::with(&[("p.core", "p x = Cons x Nil"), ("q.core", "q x = p x")]);
    for text in descendants(&desk, "p.core --result fields") {
        desk.put("p.rmbf", &text);
        let done = desk.run("strictness q.core --assume p.rmbf");
        assert!(done.status == 1 && done.err.contains("need the fields of the result"), "{text}{}", done.err);
    }
}

#[test]
fn every_command_repeats_the_demand_of_its_input() {
    let desk = Desk::with(&[("p.core", "p x = Cons x Nil")]);
    desk.run("solve p.core --result elements -o p.rmbf");
    for command in ["eval", "strictness", "check", "solve", "explain", "compare", "draw", "abstract"] {
        let line = format!("{command} p.rmbf {}", if command == "eval" { "0" } else { "" });
        let done = desk.run(&line);
        assert!(
            (done.out + &done.err).contains("need the spine and elements of the result (Cons)"),
            "{line}"
        );
        assert_eq!(desk.json(&line)["result"]["constructor"], "Cons", "{line}");
    }
}

#[test]
fn equations_that_took_a_name_for_the_preludes_are_set_aside_if_it_is_a_constructor() {
    let desk = Desk::with(&[
        ("p.core", "p x = I x"),
        ("g.core", "g x = case p x of I y -> 0"),
        ("h.core", "h x = p x"),
    ]);
    let mut texts = descendants(&desk, "p.core");
    desk.put("base.rmbf", desk.run("abstract p.core").out.replace("p(", "base("));
    desk.put("caller.rmbf", "p(x) = base(x)");
    desk.put("caller.core", "p x = base x");
    texts
        .extend(["rmbf", "core"].map(|it| desk.run(&format!("abstract caller.{it} --assume base.rmbf")).out));
    for text in texts {
        desk.put("p.rmbf", &text);
        assert_eq!(desk.run("strictness g.core --assume p.rmbf").out, "g(x)  lazy\n", "{text}");
        assert_eq!(desk.run("strictness h.core --assume p.rmbf").out, "h(x)  strict in x\n", "{text}");
    }
    assert_eq!(desk.json("abstract p.core")["notes"][0], "# rmbf prelude: I");
}

#[test]
fn a_note_inside_a_name_or_another_comment_is_no_note() {
    let text = "`# rmbf prelude: I`(x) = x  -- # rmbf prelude: K\n# # Only for calls that need care\n";
    assert_eq!(Desk::with(&[]).feed("solve -", text).out, "`# rmbf prelude: I`(x) = x\n");
}
