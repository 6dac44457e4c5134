//! Files as people save them, and streams as they end.

use crate::Desk;
use std::fs;
use std::io::Write;

/// A text in each encoding and with each line ending. Past ASCII it may have only Latin-1.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let encodings = |text: String| {
        let marked = format!("\u{feff}{text}");
        let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
        [
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.chars().map(|c| c as u8).collect(),
            marked.into_bytes(),
            text.into_bytes(),
        ]
    };
    ["\n", "\r\n", "\r"].into_iter().flat_map(|ending| encodings(text.replace('\n', ending))).collect()
}

#[test]
fn every_saving_gives_the_same_answers_and_places() {
    let desk = Desk::with(&[]);
    for (name, text, wanted) in [
        ("a.rmbf", "# café\ngröße(x, é) =\n  é & größe(é, x) | é\n", "strict in é"),
        ("b.rmbf", "# café\n\ngröße(x) = x & !x\n", "b.rmbf:3:16"),
        ("c.rmbf", "größe(x) = !x", "c.rmbf:1:12"),
        ("a.core", "-- café\ngröße x é =\n  é + 1;\n", "strict in é"),
        ("b.core", "-- café\n\ngröße x = x + * 1\n", "b.core:3:15"),
    ] {
        desk.put(name, text);
        let clean = desk.transcript(&[&format!("strictness {name}")]);
        assert!(clean.contains(wanted), "{clean}");
        for bytes in savings(text) {
            desk.put(name, &bytes);
            assert_eq!(desk.transcript(&[&format!("strictness {name}")]), clean, "{bytes:?}");
        }
    }
}

#[test]
fn what_is_not_a_text_file_gets_a_plain_message() {
    let desk = Desk::with(&[]);
    desk.put("picture.rmbf", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR");
    for (file, wanted) in
        [(".", ". is a folder"), ("gone.rmbf", "cannot read gone.rmbf"), ("picture.rmbf", "binary")]
    {
        let done = desk.run(&format!("eval {file}"));
        assert!(
            done.status == 1 && done.err.lines().count() == 1 && done.err.contains(wanted),
            "{}",
            done.err
        );
    }
}

#[test]
fn an_endless_stream_is_refused() {
    let mut child = Desk::with(&[]).command("eval -").current_dir(".").spawn().unwrap();
    let (mut input, block) = (child.stdin.take().unwrap(), vec![b' '; 1 << 20]);
    while input.write_all(&block).is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("limit of 256 MiB"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let desk = Desk::with(&[]);
    for command in
        ["eval - 1", "strictness -", "solve - --format json", "explain - 1 --trace", "compare -", "draw -"]
    {
        let mut child = desk.command(command).spawn().unwrap();
        drop(child.stdout.take());
        child.stdin.take().unwrap().write_all(b"f(x) = x").unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{command}");
    }
}

#[test]
fn a_failed_drawing_leaves_files_as_they_were() {
    let desk = Desk::with(&[("e.rmbf", "f(x) = x; g(a, b, c, d, e, f, g) = a"), ("old.svg", "old")]);
    fs::create_dir(desk.0.path().join("folder")).unwrap();
    for flags in
        ["-f g -o old.svg", "-f g -o new.svg", "-o missing/new.svg", "-o folder", "-o e.rmbf", "-o e.png"]
    {
        assert_ne!(desk.run(&format!("draw e.rmbf {flags}")).status, 0, "{flags}");
    }
    assert!(
        fs::read_dir(&desk.0).unwrap().count() == 3
            && desk.get("old.svg") == "old"
            && desk.get("e.rmbf").starts_with("f(x)")
    );
    assert_eq!(desk.run("draw e.rmbf -o old.svg").out, "");
    assert_eq!(desk.get("old.svg"), desk.run("draw e.rmbf").out);
}

#[test]
fn an_interface_is_written_whole_or_not_at_all() {
    let desk =
        Desk::with(&[("lib.core", "f a b = if 0 a b"), ("bad.core", "f = )"), ("lib.rmbf", "old = 1")]);
    for line in [
        "bad.core -o lib.rmbf",
        "lib.core -f g -o lib.rmbf",
        "lib.core -o lib.core",
        "lib.core -o no/lib.rmbf",
    ] {
        assert_ne!(desk.run(&format!("solve {line}")).status, 0, "{line}");
    }
    assert_eq!(desk.get("lib.rmbf"), "old = 1");
    assert_eq!(desk.run("solve lib.core -o lib.rmbf").out, "");
    assert_eq!(desk.get("lib.rmbf"), "f(a, b) = a | b\n");
    assert_eq!(fs::read_dir(&desk.0).unwrap().count(), 3);
}

#[test]
fn assumed_files_of_both_kinds_hide_one_another_in_order() {
    let desk = Desk::with(&[
        ("a.rmbf", "p(x, y) = x; q(x, y) = p(x, y)"),
        ("b.rmbf", "p(x, y) = y; r(x, y) = p(x, y)"),
        ("c.core", "r x y = q x y + 1"),
        ("d.rmbf", "s(x, y) = p(x, y) & q(x, y)"),
        ("app.core", "f x y = p x y; g x y = q x y; h x y = r x y; i x y = s x y"),
    ]);
    let out = desk.run("solve app.core --assume a.rmbf --assume b.rmbf --assume c.core --assume d.rmbf").out;
    assert_eq!(out, "f(x, y) = y\ng(x, y) = x\nh(x, y) = x\ni(x, y) = x & y\n");
}

#[cfg(unix)]
#[test]
fn a_file_behind_a_descriptor_is_never_replaced() {
    let desk = Desk::with(&[("e.rmbf", "f(x) = x")]);
    std::os::unix::fs::symlink("/dev/stdout", desk.0.path().join("link")).unwrap();
    let picture = desk.run("draw e.rmbf").out;
    for (output, is_stderr) in
        [("/dev/stdout", false), ("/dev/fd/1", false), ("link", false), ("/dev/stderr", true)]
    {
        desk.put("page.html", "<p>");
        let page = fs::File::options().append(true).open(desk.0.path().join("page.html")).unwrap();
        let mut command = desk.command(&format!("draw e.rmbf -o {output}"));
        let redirected = if is_stderr { command.stderr(page) } else { command.stdout(page) };
        assert!(redirected.status().unwrap().success());
        assert_eq!(desk.get("page.html"), format!("<p>{picture}"), "{output}");
    }
}

#[cfg(unix)]
#[test]
fn saving_through_a_link_keeps_the_link() {
    let desk = Desk::with(&[("e.rmbf", "f(x) = x"), ("old.svg", "old")]);
    for target in ["old.svg", "new.svg"] {
        let link = desk.0.path().join(format!("to-{target}"));
        std::os::unix::fs::symlink(target, &link).unwrap();
        desk.run(&format!("draw e.rmbf -o to-{target}"));
        assert!(link.is_symlink());
        assert_eq!(desk.get(target), desk.run("draw e.rmbf").out);
    }
}

#[test]
fn one_abstracted_function_reads_back_with_all_that_it_calls() {
    let desk =
        Desk::with(&[("flat.rmbf", "Bot = 1"), ("e.rmbf", "f(x) = 0; g(x, y) = h(x) & (y | Bot); h(x) = x")]);
    let printed = desk.run("abstract e.rmbf --assume flat.rmbf -f g").out;
    assert_eq!(printed, "g(x, y) = h(x) & (y | Bot())\nh(x) = x\n\n# Assumed\nBot = 1\n");
    assert_eq!(desk.feed("solve - -f g", &printed).out, "g(x, y) = x\n");
}

#[test]
fn json_escapes_what_text_escapes() {
    let name = "a\u{7f}\u{9b}\u{202e}\u{2066}\u{2028}\u{ffff}é";
    let desk = Desk::with(&[("e.rmbf", &format!("`{name}`(`{name}`) = `{name}`"))]);
    for command in
        ["eval e.rmbf 0", "strictness e.rmbf", "solve e.rmbf", "explain e.rmbf 0", "abstract e.rmbf"]
    {
        let out = desk.run(&format!("{command} --format json")).out;
        assert!(out.contains(r"a\u007f\u009b\u202e\u2066\u2028\uffffé"), "{out}");
        assert!(out.chars().all(|c| matches!(c, '\n' | ' '..='~' | 'é')), "{out}");
    }
    assert_eq!(desk.json("eval e.rmbf 0")["function"], name);
}

#[test]
fn standard_input_is_guarded_like_any_other() {
    let desk = Desk::with(&[("in.rmbf", "f(x) = f(x)")]);
    let input = fs::File::open(desk.0.path().join("in.rmbf")).unwrap();
    let output = desk.command("solve - -o in.rmbf").stdin(input).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(desk.get("in.rmbf"), "f(x) = f(x)");
}

#[cfg(target_os = "linux")]
#[test]
fn a_save_that_is_interrupted_leaves_nothing_behind() {
    let params = Vec::from_iter((0..26).map(|i| format!("x{i}"))).join(", ");
    let desk = Desk::with(&[("e.rmbf", &format!("f({params}) = x0; g({params}) = x1"))]);
    let mut child = desk.command("solve e.rmbf --form table -o out.rmbf").spawn().unwrap();
    let counters = format!("/proc/{}/io", child.id());
    while fs::read_to_string(&counters).is_ok_and(|it| it.contains("wchar: 0\n")) {
        std::thread::yield_now();
    }
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success());
    assert_eq!(fs::read_dir(&desk.0).unwrap().count(), 1);
}
