//! What gets marked. `check` runs the same programs under `jsonnet`.

use super::rewrite;

/// In `programs/`, this follows each call that should be marked, and no other.
const HERE: &str = " /*!*/";

fn rewritten(text: &str) -> String {
    String::from_utf8(rewrite(text.as_bytes()).unwrap().text).unwrap()
}

#[test]
fn marks_just_the_calls_that_the_programs_point_out() {
    let mut count = 0;
    for folder in ["deep", "lazy"] {
        let folder = format!("{}/examples/jsonnet/programs/{folder}", env!("CARGO_MANIFEST_DIR"));
        for entry in std::fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            let text = std::fs::read_to_string(&path).unwrap();
            let (found, wanted) = (rewritten(&text), text.replace(HERE, &format!(" tailstrict{HERE}")));
            for (found, wanted) in found.lines().zip(wanted.lines()) {
                assert_eq!(found, wanted, "in {}", path.display());
            }
            assert_eq!(rewritten(&found), wanted, "a second run on {}", path.display());
            count += 1;
        }
    }
    assert!(count > 0);
}

#[test]
fn changes_no_other_byte() {
    let text = b"local f(x) = x; // caf\xE9\r\n[f(1)for i in[f(f(2))]]";
    let wanted = b"local f(x) = x; // caf\xE9\r\n[f(1) tailstrict for i in[f(f(2) tailstrict) tailstrict]]";
    assert_eq!(rewrite(text).unwrap().text, wanted);
}

#[test]
fn leaves_calls_that_do_not_fit() {
    for call in ["f(1)", "f(1, 2, 3)", "f(1, a=2)", "f(1, c=2)", "g(1)"] {
        let text = format!("local f(a, b) = a + b; {call}");
        assert_eq!(rewritten(&text), text);
    }
}

#[test]
fn sees_each_way_to_the_real_trace() {
    let text = |rest| format!("local f(x) = x; [f(1), {rest}]");
    for rest in ["std.trace", "std['trace']", "local library = std; library.trace"] {
        assert!(rewrite(text(rest).as_bytes()).unwrap().note.contains("std.trace"), "{rest}");
    }
    for rest in ["{ trace: 1 }.trace", "local std = { trace: 1 }; std.trace"] {
        assert_eq!(rewrite(text(rest).as_bytes()).unwrap().note, "marked 1 of 1 calls");
    }
}

#[test]
fn places_syntax_errors() {
    for (text, wanted) in [
        ("", "1:1: syntax error: expected an expression, found the end of the file"),
        ("local x = 1\nx", "2:1: syntax error: expected `,` or `;`, found `x`"),
        ("{\n  'é': f(1 }", "2:12: syntax error: expected `)` or `,`, found `}`"),
        ("if x else 2", "1:6: syntax error: expected `then`, found `else`"),
        ("[1, 'two]", "1:5: syntax error: this string has no closing quote"),
        ("1 ? 2", "1:3: syntax error: unexpected character '?'"),
    ] {
        assert_eq!(rewrite(text.as_bytes()).err().unwrap().to_string(), wanted);
    }
}
