//! A profile as text.

use super::profile::{Profiles, Verdict, excerpt, profile, total};
use crate::message::printable;
use crate::output::{DIM, INEXACT, STRICT, grouped, padding};
use crate::plan::reason_word;
use anstyle::Style;
use rmbf::lazy::{Reason, Run, ThunkSite};
use rmbf::quote;
use unicode_width::UnicodeWidthStr;

/// The most sites that are listed. Each must have a hundredth of the thunks.
const LISTED: usize = 10;

/// The most characters of a site's text.
const SHOWN: usize = 36;

pub fn text(profiles: &Profiles) -> String {
    let parts = [totals(profiles), sites(profiles), leaks(profiles)];
    parts.iter().filter(|part| !part.is_empty()).map(|part| format!("\n{part}")).collect()
}

fn line(style: Style, text: &str) -> String {
    format!("{style}{}{style:#}\n", printable(text.trim_end()))
}

/// Lines up rows, of which the first is the heading. `is_number` says which columns are set to the right.
fn table(rows: &[Vec<String>], is_number: impl Fn(usize) -> bool) -> String {
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let cell = |(column, cell): (usize, &String)| match padding(cell, width(column)) {
        padding if is_number(column) => padding + cell,
        padding => format!("{cell}{padding}"),
    };
    let row = |(position, row): (usize, &Vec<String>)| {
        let cells: Vec<String> = row.iter().enumerate().map(cell).collect();
        line(if position == 0 { DIM } else { Style::new() }, &cells.join("  "))
    };
    rows.iter().enumerate().map(row).collect()
}

fn totals(profiles: &Profiles) -> String {
    let mut rows =
        ["", "steps", "thunks made", "thunks entered", "tests for a thunk", "peak stack", "peak heap"]
            .map(|name| vec![name.to_owned()]);
    for (name, run) in [("lazy", Some(profiles.lazy)), ("planned", profiles.planned)] {
        let Some(run) = run else { continue };
        let cells = [
            if run.failure.is_some() { format!("{name}, unfinished") } else { name.into() },
            grouped(run.steps),
            grouped(total(run, |site| site.made)),
            grouped(total(run, |site| site.entered)),
            grouped(profile(run).checks),
            grouped(profile(run).peak_stack),
            format!("{} KiB", grouped(profile(run).peak_heap.div_ceil(1024))),
        ];
        rows.iter_mut().zip(cells).for_each(|(row, cell)| row.push(cell));
    }
    table(&rows, |column| column > 0)
}

/// The places that make most thunks in the lazy run. Beside each is the share entered, or what the plan leaves.
fn sites(profiles: &Profiles) -> String {
    let heading = if profiles.planned.is_some() { ["lazy", "planned"] } else { ["thunks", "entered"] };
    let mut rows =
        vec![Vec::from_iter(heading.into_iter().chain(["place", "in", "code", "verdict"]).map(String::from))];
    let all = total(profiles.lazy, |site| site.made);
    for site in profile(profiles.lazy).sites.iter().take(LISTED).filter(|site| site.made * 100 >= all) {
        let place = profiles.place(site);
        let is_same = |it: &&ThunkSite| it.definition == site.definition && profiles.place(it) == place;
        let second = match profiles.planned {
            Some(run) => grouped(profile(run).sites.iter().find(is_same).map_or(0, |it| it.made)),
            None => format!("{}%", site.entered * 100 / site.made),
        };
        let verdict = profiles.verdict(site).map(|Verdict { reason, purpose }| {
            format!("{}{}", reason_word(reason), purpose.map(|it| format!(" for {it}")).unwrap_or_default())
        });
        let within = quote(profiles.program.name(site.definition)).into_owned();
        let code = excerpt(site, SHOWN).unwrap_or_default();
        rows.push(vec![grouped(site.made), second, place, within, code, verdict.unwrap_or_default()]);
    }
    if rows.len() == 1 { String::new() } else { table(&rows, |column| column < 2) }
}

fn leaks(profiles: &Profiles) -> String {
    let leak = |run| Option::map(run, profile).and_then(|profile| profile.leak());
    let planned: Option<&Run> = profiles.planned;
    match (leak(Some(profiles.lazy)), leak(planned)) {
        (None, None) => line(STRICT, "no long chain of thunks grew"),
        (Some(site), None) if planned.is_some() => {
            line(STRICT, &format!("the plan removes the leak: without it, {}", chain(profiles, site)))
        }
        (_, Some(site)) => {
            line(INEXACT, &format!("under the plan, {}", chain(profiles, site)))
                + &line(Style::new(), &advice(profiles, site))
        }
        (Some(site), None) => {
            line(INEXACT, &chain(profiles, site)) + &line(Style::new(), &advice(profiles, site))
        }
    }
}

fn chain(profiles: &Profiles, site: &ThunkSite) -> String {
    let bound = if site.is_chain_forced { "" } else { "at least " };
    let code = excerpt(site, SHOWN).map(|code| format!(", `{code}`")).unwrap_or_default();
    let within = quote(profiles.program.name(site.definition));
    format!(
        "a chain of {bound}{} thunks grew at {}{code}, in {within}",
        grouped(site.chain),
        profiles.place(site)
    )
}

/// Whether a site may be evaluated early.
fn advice(profiles: &Profiles, site: &ThunkSite) -> String {
    let Some(Verdict { reason, purpose }) = profiles.verdict(site) else {
        return "rmbf gives no verdict on this place".into();
    };
    let calls = purpose.map(|it| format!(" for `{it}`")).unwrap_or_default();
    match reason {
        // The chain that a plan leaves is in a version that does not share the best verdict.
        Reason::Strict | Reason::Cheap | Reason::Unused if profiles.planned.is_some() => {
            format!("it is {}{calls}, but not in the calls that made this chain", reason_word(reason))
        }
        Reason::Strict | Reason::Cheap => {
            format!(
                "it is {}{calls}, so evaluating it early is safe, and --plan does that",
                reason_word(reason)
            )
        }
        Reason::Unused => format!("it is never used{calls}, so leaving it out is safe, and --plan does that"),
        Reason::Tail => "it is strict, but evaluating it early could make a loop take stack".into(),
        _ => {
            let how = profiles.explanation(site).map(|command| format!(". `{command}` shows why."));
            format!("it is lazy: evaluating it early is not proved safe{}", how.unwrap_or_default())
        }
    }
}
