//! The profile of a run, beside what the plan says of each place.

use super::module_path;
use crate::args::Flags;
use crate::{input, plan};
use rmbf::lazy::{Action, Plan, Profile, Program, Reason, Run, ThunkSite};
use serde_json::{Value, json};
use std::collections::HashMap;
use std::path::Path;

pub struct Profiles<'a> {
    flags: &'a Flags,
    path: &'a Path,
    pub program: &'a Program,
    pub lazy: &'a Run<'a>,
    pub planned: Option<&'a Run<'a>>,
    /// By line and column.
    verdicts: HashMap<(usize, usize), Verdict<'a>>,
}

/// The best that the plan says of a place.
#[derive(Clone, Copy)]
pub struct Verdict<'a> {
    pub reason: Reason,
    /// The call that it holds for, if it does not hold for all.
    pub purpose: Option<&'a str>,
}

/// The command line asks for a profile of every run that it shows.
pub fn profile<'a>(run: &'a Run) -> &'a Profile<'a> {
    run.profile.as_ref().expect("the run was profiled")
}

pub fn total(run: &Run, count: impl Fn(&ThunkSite) -> u64) -> u64 {
    profile(run).sites.iter().map(count).sum()
}

impl<'a> Profiles<'a> {
    pub fn new(
        flags: &'a Flags,
        path: &'a Path,
        program: &'a Program,
        plan: &'a Plan,
        lazy: &'a Run,
        planned: Option<&'a Run>,
    ) -> Self {
        let mut verdicts = HashMap::new();
        for version in plan.versions() {
            for site in version.sites() {
                let Some(place) = site.line().zip(site.column()) else { continue };
                let verdict = Verdict { reason: site.reason(), purpose: version.purpose() };
                let best = verdicts.entry(place).or_insert(verdict);
                if best.reason.action() == Action::Delay && site.action() != Action::Delay {
                    *best = verdict;
                }
            }
        }
        Profiles { flags, path, program, lazy, planned, verdicts }
    }

    /// There is none on a top-level definition, nor on anything outside the program's own file.
    pub fn verdict(&self, site: &ThunkSite) -> Option<Verdict<'a>> {
        let at = site.location.filter(|at| at.module.is_none())?;
        self.verdicts.get(&(at.line, at.column)).copied()
    }

    /// As in `4:31` or `lib.core:4:31`.
    pub fn place(&self, site: &ThunkSite) -> String {
        let Some(at) = site.location else { return "the prelude".into() };
        let file = at.module.map(|_| input::name(module_path(self.flags, self.path, at.module)) + ":");
        format!("{}{}:{}", file.unwrap_or_default(), at.line, at.column)
    }

    /// The command that explains a site's verdict, unless the program came from standard input.
    pub fn explanation(&self, site: &ThunkSite) -> Option<String> {
        if input::paths(self.flags, self.path).any(input::is_stdin) {
            return None;
        }
        let assumed: String =
            self.flags.assume.iter().map(|it| format!(" --assume {}", input::name(it))).collect();
        Some(format!("rmbf explain {}{assumed} -f {}", input::name(self.path), self.place(site)))
    }

    pub fn json(&self) -> Value {
        let mut object = json!({ "lazy": self.run_json(self.lazy) });
        if let Some(planned) = self.planned {
            object["planned"] = self.run_json(planned);
        }
        object
    }

    fn run_json(&self, run: &Run) -> Value {
        let profile = profile(run);
        json!({
            "finished": run.failure.is_none(),
            "steps": run.steps,
            "thunks": total(run, |site| site.made),
            "entered": total(run, |site| site.entered),
            "checks": profile.checks,
            "spared_checks": profile.spared_checks,
            "peak_stack": profile.peak_stack,
            "peak_heap_bytes": profile.peak_heap,
            "leak": profile.leak().map(|site| self.site_json(site)),
            "sites": Value::from_iter(profile.sites.iter().map(|site| self.site_json(site))),
        })
    }

    fn site_json(&self, site: &ThunkSite) -> Value {
        let (at, verdict) = (site.location, self.verdict(site));
        json!({
            "file": at.map(|at| input::name(module_path(self.flags, self.path, at.module))),
            "line": at.map(|at| at.line),
            "column": at.map(|at| at.column),
            "within": self.program.name(site.definition),
            "text": excerpt(site, 80),
            "thunks": site.made,
            "entered": site.entered,
            "chain": site.chain,
            "chain_forced": site.is_chain_forced,
            "verdict": verdict.map(|it| plan::reason_word(it.reason)),
            "for": verdict.and_then(|it| it.purpose),
        })
    }
}

/// The start of a site's text, on one line.
pub fn excerpt(site: &ThunkSite, characters: usize) -> Option<String> {
    let words: Vec<&str> = site.location?.text.split_whitespace().take(characters).collect();
    Some(crate::output::cut(words.join(" "), characters))
}
