//! `--sweep`: pessimizing at work, as the budget doubles.

use super::job::{EVALUATORS, Job, Outcome};
use crate::output::{BOLD, DIM, INEXACT, Output, grouped};
use crate::session::Session;
use rmbf::{Budget, Limit};
use std::io::{self, Write};
use std::time::{Duration, Instant};

/// The sweep ends here at the latest. The equations of a Core program may be inexact on any budget.
const MOST_STEPS: u64 = 1 << 32;

pub const FALLBACK: &str =
    "An evaluator that runs out falls back on a short pending analysis, which may still prove a 0.";

/// An outcome for each evaluator on 1, 2, 4, … steps, until no evaluator runs out of steps or the time is up.
pub fn sweep(session: &Session, job: &Job, timeout: Duration) -> Vec<Outcome> {
    let (start, _progress) = (Instant::now(), session.progress("sweeping", 0));
    let last = session.flags.budget.unwrap_or(MOST_STEPS);
    let (mut steps, mut outcomes) = (last.min(1), Vec::new());
    loop {
        let row = EVALUATORS.map(|evaluator| {
            let left = timeout.saturating_sub(start.elapsed()).min(Duration::from_secs(u32::MAX.into()));
            job.run(evaluator, Some(steps), Budget::default().max_memory(job.memory).timeout(left))
        });
        let is_short = row.iter().any(|outcome| outcome.limit == Some(Limit::Steps));
        outcomes.extend(row);
        if !is_short || steps == last || start.elapsed() >= timeout {
            return outcomes;
        }
        steps = steps.saturating_mul(2).min(last);
    }
}

pub fn write(out: &mut Output, job: &Job, outcomes: &[Outcome]) -> io::Result<()> {
    let subject = job.call().map_or("Strict parameters found".into(), |call| format!("The value of {call}"));
    writeln!(out, "{subject}, by the budget of steps for each question:")?;
    let cell = |outcome: &Outcome| match outcome.limit {
        None => outcome.answer(job),
        Some(Limit::Steps) => format!("{} (inexact)", outcome.answer(job)),
        Some(limit) => format!("{} (inexact, at {limit})", outcome.answer(job)),
    };
    let width = outcomes.iter().map(|outcome| cell(outcome).len()).fold(8, usize::max);
    let [pump, frontier, pending] = EVALUATORS.map(|evaluator| evaluator.name);
    let header = format!("{:>13}  {pump:width$}  {frontier:width$}  {pending}", "budget");
    writeln!(out, "{}", out.paint(BOLD, header))?;
    for row in outcomes.chunks(EVALUATORS.len()) {
        write!(out, "{:>13}", row[0].budget.map_or(String::new(), grouped))?;
        let mut gap = 0;
        for outcome in row {
            let (text, style) = (cell(outcome), outcome.limit.map(|_| INEXACT).unwrap_or_default());
            write!(out, "{:gap$}  {}", "", out.paint(style, &text))?;
            gap = width - text.len();
        }
        writeln!(out)?;
    }
    writeln!(out, "{}", out.paint(DIM, FALLBACK))
}
