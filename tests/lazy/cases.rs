//! The Core programs in `cases/`, against their model-labelled `.expected` files.
//!
//! A row is tab-separated: `strict` NAME MARKS and `binding` NAME MARK, with `S` for strict, `L` for
//! lazy and `?` for either; `diverges` NAME; `returns` NAME. `NAME.assume.rmbf` is assumed if it exists.

use rmbf::System;
use rmbf::lazy::{self, Options, Program};
use std::fs;
use std::path::{Path, PathBuf};

fn core_files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let files: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|it| it == "core")).collect();
    assert!(!files.is_empty());
    files
}

#[test]
fn each_case_gets_its_expected_verdicts() {
    for path in core_files("tests/lazy/cases") {
        let assumed = fs::read_to_string(path.with_extension("assume.rmbf"));
        let assumed: Vec<System> = assumed.iter().map(|text| text.parse().unwrap()).collect();
        let program = Program::parse(&fs::read_to_string(&path).unwrap(), &assumed).unwrap();
        let report = lazy::analyze(&program, &Options::default()).unwrap();
        let function = |name| {
            let verdict = report.functions().iter().find(|it| program.name(it.binder()) == name);
            verdict.unwrap().strictness().value()
        };
        let binding = |name| report.bindings().iter().find(|it| program.name(it.binder()) == name).unwrap();
        let fits = |marks: &str, found: Vec<bool>| {
            marks.len() == found.len()
                && marks.chars().zip(found).all(|(mark, is)| mark == '?' || is == (mark == 'S'))
        };
        for row in fs::read_to_string(path.with_extension("expected")).unwrap().lines() {
            let holds = match row.split('\t').collect::<Vec<_>>()[..] {
                ["strict", name, marks] => fits(marks, function(name).params().collect()),
                ["binding", name, mark] => fits(mark, vec![binding(name).is_strict()]),
                [kind @ ("diverges" | "returns"), name] => function(name).diverges() == (kind == "diverges"),
                _ => false,
            };
            assert!(holds, "{}: {row}", path.display());
        }
    }
}

#[test]
fn the_example_programs_read_without_a_warning() {
    let effects: [System; 1] = [include_str!("../../examples/programs/precise.rmbf").parse().unwrap()];
    for path in core_files("examples/programs") {
        let program = Program::parse(&fs::read_to_string(&path).unwrap(), &effects).unwrap();
        assert_eq!(program.warnings(), [], "{}", path.display());
    }
}
