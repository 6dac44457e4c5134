//! What returns lazily returns the same under a plan, whose other promises the machine checks on the way.

use crate::generate::{self, ENTRIES};
use crate::judge::{self, Findings, STEPS};
use crate::{host, machine, syntax};

fn check(is_typed: bool) {
    let (seeds, mut findings) = (judge::seeds(120), Findings::default());
    for seed in seeds.clone() {
        let text = generate::program(seed, is_typed);
        let program = syntax::parse(&text);
        let no_plan = host::no_plan(&program);
        let lazy = ENTRIES.map(|entry| machine::run(&program, &no_plan, entry, STEPS));
        // A host need not say that its program is well typed.
        for (label, plan) in judge::plans(&program, is_typed && seed % 8 > 0, seed) {
            findings.note(
                &label,
                &text,
                judge::check_ranks(&program, &plan).map(|()| machine::Run::default()),
            );
            for (entry, lazy) in ENTRIES.iter().zip(&lazy) {
                if let Ok(lazy) = lazy {
                    findings.note(&label, &text, judge::same_result(&program, &plan, entry, lazy));
                }
            }
        }
    }
    // Few of these programs have a tail call in disguise. Those of `loops` all do.
    findings.conclude(&["strict", "cheap", "drop", "copy", "value", "rank"], seeds.count() / 4);
}

#[test]
fn well_typed_programs_keep_their_results() {
    judge::on_large_stack(|| check(true));
}

#[test]
fn ill_typed_programs_keep_their_results() {
    judge::on_large_stack(|| check(false));
}
