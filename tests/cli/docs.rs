//! Runs the `console` blocks of the README and the docs. The Rust blocks of the docs are doctests.

use crate::Desk;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn pages() -> Vec<PathBuf> {
    let files =
        ["docs", "paper-notes"].into_iter().flat_map(|folder| fs::read_dir(root().join(folder)).unwrap());
    let pages =
        files.map(|entry| entry.unwrap().path()).filter(|path| path.extension().is_some_and(|it| it == "md"));
    pages.chain([root().join("README.md")]).collect()
}

/// The words of each line. Times differ from run to run, and so does the space before them.
fn words(text: &str) -> Vec<Vec<&str>> {
    let is_time = |word: &&str| {
        let number =
            ["ns", "µs", "ms", "s"].iter().find_map(|unit| word.trim_end_matches(',').strip_suffix(unit));
        number.is_some_and(|number| number.parse::<f64>().is_ok())
    };
    text.trim_end()
        .lines()
        .map(|line| line.split_whitespace().filter(|word| !is_time(word)).collect())
        .collect()
}

#[test]
fn every_command_prints_what_the_docs_say() {
    let binaries = Path::new(env!("CARGO_BIN_EXE_rmbf")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let mut count = 0;
    for page in pages() {
        let (desk, text) = (Desk::with(&[]), fs::read_to_string(&page).unwrap());
        std::os::unix::fs::symlink(root().join("examples"), desk.0.path().join("examples")).unwrap();
        let blocks = text.split("```console").skip(1).map(|rest| rest.split("```\n").next().unwrap());
        for entry in blocks.flat_map(|block| block.split("\n$ ").skip(1)) {
            let (command, wanted) = entry.split_once('\n').unwrap_or((entry, ""));
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1; {command}")]).current_dir(&desk.0).env("PATH", &path);
            let printed = String::from_utf8(shell.env("NO_COLOR", "1").output().unwrap().stdout).unwrap();
            assert!(words(&printed) == words(wanted), "{}: $ {command}\n{printed}", page.display());
            count += 1;
        }
    }
    assert!(count > 15, "{count}");
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let drawn = Desk::with(&[])
        .feed("draw -", &fs::read_to_string(root().join("examples/programs/alternate.rmbf")).unwrap());
    assert_eq!(drawn.out, fs::read_to_string(root().join("docs/images/alternate.svg")).unwrap());
}

#[test]
fn links_between_pages_lead_somewhere() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let prose = text.split('`').step_by(2).collect::<String>();
        let targets = prose.split("](").skip(1).map(|rest| rest.split([')', '#']).next().unwrap());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(page.with_file_name(target).exists(), "{}: {target}", page.display());
        }
    }
}
