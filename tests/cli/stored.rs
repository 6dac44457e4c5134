//! Files of release 0.1.0, which keep their meaning. Never write them anew.
//!
//! `equations.rmbf` and the `.core` files were its input. The other `.rmbf` files are what its `solve`
//! and `abstract` printed, and each `.json` is its answer for the file of that name.

use crate::Desk;
use serde_json::Value;
use std::fs;
use std::path::Path;

fn desk() -> Desk {
    let desk = Desk::with(&[]);
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cli/stored")).unwrap() {
        let entry = entry.unwrap();
        desk.put(entry.file_name().to_str().unwrap(), fs::read(entry.path()).unwrap());
    }
    desk
}

/// Checks that each function of the stored answer has the same fields today. It may have more.
fn assert_answers(desk: &Desk, command: &str, stored: &str) {
    let (stored, today): (Value, _) = (serde_json::from_str(&desk.get(stored)).unwrap(), desk.json(command));
    for old in stored["functions"].as_array().unwrap() {
        let new = today["functions"].as_array().unwrap().iter().find(|f| f["name"] == old["name"]).unwrap();
        for (field, value) in old.as_object().unwrap() {
            assert_eq!(new[field], *value, "{command}: {field} of {}", old["name"]);
        }
    }
}

#[test]
fn stored_files_have_the_same_tables() {
    let desk = desk();
    for (file, tables) in [
        ("equations.rmbf", "equations.json"),
        ("equations.dnf.rmbf", "equations.json"),
        ("equations.cnf.rmbf", "equations.json"),
        ("equations.table.rmbf", "equations.json"),
        ("equations.inexact.rmbf", "equations.inexact.json"),
        ("library.core", "library.json"),
        ("library.solved.rmbf", "library.solved.json"),
        ("library.abstract.rmbf", "library.abstract.json"),
    ] {
        assert_answers(&desk, &format!("solve {file} --form table"), tables);
    }
}

#[test]
fn a_stored_interface_gives_its_importer_the_same_verdicts() {
    for interface in ["library.solved.rmbf", "library.abstract.rmbf"] {
        assert_answers(&desk(), &format!("strictness importer.core --assume {interface}"), "importer.json");
    }
}

#[test]
fn stored_notes_keep_their_meaning() {
    let desk = desk();
    desk.put("box.core", "f x = case box x of I y -> 0");
    desk.put("plain.core", "f x = box x");
    assert_eq!(desk.run("strictness box.core --assume notes.solved.rmbf").out, "f(x)  lazy\n");
    assert_eq!(desk.run("strictness plain.core --assume notes.solved.rmbf").out, "f(x)  strict in x\n");
    assert_eq!(desk.run("solve notes.solved.rmbf").out, desk.get("notes.solved.rmbf"));
    for (file, demand) in [("notes.fields.rmbf", "fields"), ("notes.spine.rmbf", "spine")] {
        assert_eq!(desk.run(&format!("strictness plain.core --assume {file}")).status, 1);
        assert_eq!(desk.json(&format!("strictness {file}"))["result"]["demand"], demand);
        assert_eq!(desk.run(&format!("abstract {file}")).out.lines().next(), desk.get(file).lines().next());
    }
}
