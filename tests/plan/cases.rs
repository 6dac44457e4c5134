//! The programs in `cases/`: some that a plan must improve, loops that must keep their stack, and traps.
//!
//! `NAME.expected` has tab-separated rows. `prints` is the value of `main`, and `plan` says `--typed` if the
//! program is planned so. `thunks`, `stack` and `checks` are bounds under the plan, and are model-labelled.

use crate::host::{self, Way};
use crate::{judge, machine, syntax};
use rmbf::lazy::Options;
use std::collections::HashMap;
use std::fs;
use std::path::Path;

fn check(file: &Path) -> Result<(), String> {
    let [text, expected] = [file, &file.with_extension("expected")].map(|it| fs::read_to_string(it).unwrap());
    let rows: HashMap<&str, &str> = expected.lines().filter_map(|line| line.split_once('\t')).collect();
    let (program, is_typed) = (syntax::parse(&text), rows.get("plan") == Some(&"--typed"));
    let lazy = machine::run(&program, &host::no_plan(&program), "main", usize::MAX)?;
    assert_eq!(lazy.result.to_string(), rows["prints"], "{}", file.display());

    for way in [Way::Text, Way::Builder] {
        let plan = host::plan(&program, way, is_typed, &Options::default());
        let run =
            judge::same_result(&program, &plan, "main", &lazy).map_err(|it| format!("{way:?}: {it}"))?;
        let counts = [
            ("thunks", run.thunks, lazy.thunks),
            ("stack", run.stack, 2 * lazy.stack + 20),
            ("checks", run.checks, usize::MAX),
        ];
        for (name, count, usual) in counts {
            let most = rows.get(name).map_or(usual, |it| it.parse().unwrap());
            if count > most {
                return Err(format!("{way:?}: {name} is {count}, and at most {most} is allowed"));
            }
        }
    }
    for (label, plan) in (0..5).flat_map(|seed| judge::plans(&program, is_typed, seed)) {
        judge::check_ranks(&program, &plan)?;
        judge::same_result(&program, &plan, "main", &lazy).map_err(|it| format!("{label}: {it}"))?;
    }
    Ok(())
}

#[test]
fn every_case_keeps_its_result_and_its_bounds() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/plan/cases");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = files.filter(|it| it.extension().is_some_and(|it| it == "core")).collect();
    assert!(files.len() >= 22);
    judge::on_large_stack(|| {
        let fault = |file: &Path| Some(format!("{}: {}", file.display(), check(file).err()?));
        let faults: Vec<String> = files.iter().filter_map(|file| fault(file)).collect();
        assert!(faults.is_empty(), "{faults:#?}");
    });
}
