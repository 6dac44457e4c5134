//! The Core programs in `cases/`, against their model-labelled `.expected` files.
//!
//! A row is tab-separated: `strict` NAME MARKS and `binding` NAME MARK, with `S` for strict, `L` for
//! lazy and `?` for either; `diverges` NAME; `returns` NAME; `inside` NAME PARAMETER CONSTRUCTOR, then the
//! marks of the fields, then those of the spine and the elements; `argument` LINE COLUMN MARK, with `T` for a
//! tail call; `tail` NAME yes or no; `saturated` NAME MARKS. `NAME.assume.rmbf` is assumed if it exists. A row
//! `options` FLAGS may name Core files to assume, or a demand on results.
//!
//! An `S` is a claim about the program's meaning, which was reasoned out when the case was written. An `L` says
//! that some call returns without the value. The programs in `typed/` are random, and their marks were recorded
//! once and are not derived here, so they guard against regressions and prove nothing. The evidence in this
//! project for any of these marks is `lazy::check`: the test requires that no run refutes a strict verdict.

use rmbf::System;
use rmbf::lazy::{self, Assumed, Demand, Options, Outcome, Program, ProgramReader, Report};
use std::fs;
use std::path::{Path, PathBuf};

fn core_files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let files: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|it| it == "core")).collect();
    assert!(!files.is_empty());
    files
}

fn fits(marks: &str, found: &[bool]) -> bool {
    marks.len() == found.len()
        && marks.chars().zip(found).all(|(mark, &is)| mark == '?' || is == (mark == 'S'))
}

fn holds(row: &str, program: &Program, report: &Report) -> bool {
    let function = |name| report.functions().iter().find(|it| program.name(it.binder()) == name).unwrap();
    let binding = |name| report.bindings().iter().find(|it| program.name(it.binder()) == name).unwrap();
    match row.split('\t').collect::<Vec<_>>()[..] {
        ["strict", name, marks] => fits(marks, &Vec::from_iter(function(name).strictness().value().params())),
        ["binding", name, mark] => fits(mark, &[binding(name).is_strict()]),
        [kind @ ("diverges" | "returns"), name] => {
            function(name).strictness().value().diverges() == (kind == "diverges")
        }
        ["inside", name, param, constructor, fields, chain] => {
            let verdict = function(name);
            let position = verdict.params().iter().position(|&it| program.name(it) == param).unwrap();
            match verdict.inside().iter().find(|it| (it.param(), it.constructor()) == (position, constructor))
            {
                Some(it) => fits(fields, it.fields()) && fits(chain, &[it.spine(), it.elements()]),
                None => !fields.contains('S') && !chain.contains('S'),
            }
        }
        ["argument", line, column, mark] => report.arguments().iter().any(|it| {
            let found = ["L", "S", "T"][usize::from(it.is_strict()) + usize::from(it.is_tail())];
            (program.line(it.binder()), program.column(it.binder()), found)
                == (line.parse().ok(), column.parse().ok(), mark)
        }),
        ["tail", name, word] => binding(name).is_tail() == (word == "yes"),
        ["saturated", name, marks] => function(name)
            .saturated()
            .is_some_and(|it| fits(marks, &Vec::from_iter(it.strictness().value().params()))),
        ["options", _] => true,
        _ => false,
    }
}

#[test]
fn each_case_gets_its_expected_verdicts() {
    let folders = [
        "tests/lazy/cases",
        "tests/lazy/cases/higher-order",
        "tests/lazy/cases/typed",
        "tests/lazy/cases/corners",
        "tests/lazy/cases/recursion",
        "tests/lazy/cases/arguments",
    ];
    for path in folders.into_iter().flat_map(core_files) {
        if path.file_stem().unwrap().to_str().unwrap().contains('.') {
            continue;
        }
        let expected = fs::read_to_string(path.with_extension("expected")).unwrap();
        let assumed = fs::read_to_string(path.with_extension("assume.rmbf"));
        let assumed: Vec<System> = assumed.iter().map(|text| text.parse().unwrap()).collect();
        let mut reader = ProgramReader::new();
        assumed.iter().for_each(|system| reader.assume(Assumed::Equations(system)));
        for module in expected.split_whitespace().filter(|word| word.ends_with(".core")) {
            reader.read(&fs::read_to_string(path.with_file_name(module)).unwrap()).unwrap();
        }
        let program = reader.finish(&fs::read_to_string(&path).unwrap()).unwrap();
        let options = match expected.split_once("--result ").and_then(|(_, rest)| rest.lines().next()) {
            Some("spine") => Options::default().result(Demand::Spine("Cons".into())),
            Some(_) => Options::default().result(Demand::Elements("Cons".into())),
            None => Options::default(),
        };
        let report = lazy::analyze(&program, &options.clone().arguments()).unwrap();
        let findings = lazy::check(&program, &report, &options).unwrap();
        assert!(findings.iter().all(|it| it.outcome() != Outcome::Refuted), "{}", path.display());
        for row in expected.lines() {
            assert!(holds(row, &program, &report), "{}: {row}", path.display());
        }
    }
}

#[test]
fn the_example_programs_read_without_a_warning() {
    let effects: System = include_str!("../../examples/programs/precise.rmbf").parse().unwrap();
    let io =
        Program::parse_with(include_str!("../../examples/programs/io.core"), &[Assumed::Equations(&effects)])
            .unwrap();
    let assumed = [Assumed::Equations(&effects), Assumed::Program(&io)];
    for path in core_files("examples/programs") {
        let program = Program::parse_with(&fs::read_to_string(&path).unwrap(), &assumed).unwrap();
        assert_eq!(program.warnings(), [], "{}", path.display());
    }
}
