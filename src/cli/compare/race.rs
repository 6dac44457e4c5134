//! Times the evaluators.
//!
//! Each has a thread, and one that is late is left behind. A timeout inside the solver would not do:
//! pessimizing falls back on pending analysis, whose answer would pass for another's.

use super::job::{EVALUATORS, Evaluator, Job, Outcome};
use crate::args::Format;
use crate::message::{Failure, Result};
use crate::output::{BOLD, INEXACT, Output, count, grouped};
use crate::session::Session;
use rmbf::Budget;
use std::io::{self, Write};
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

/// How long an evaluator has the machine to itself for each run, before the next one starts.
const HEAD_START: Duration = Duration::from_millis(250);

/// Without `--runs`, an evaluator is run as often as fits in its head start, up to this many times.
const DEFAULT_RUNS: u32 = 25;

/// The outcomes, in the order of [`EVALUATORS`]. As text, each is printed the moment that it is known.
pub fn race(
    session: &mut Session,
    job: &Arc<Job>,
    runs: Option<u32>,
    timeout: Duration,
) -> Result<Vec<Outcome>> {
    let (is_text, steps) = (session.flags.format == Format::Text, session.flags.budget);
    if is_text {
        let answer = if job.args.is_some() { "value" } else { "strict parameters" };
        let header = row(["evaluator", answer, "steps", "median", "fastest", "slowest", "runs"]) + "work";
        writeln!(session.out, "{}", session.out.paint(BOLD, header))?;
    }
    let head_start = (HEAD_START * runs.unwrap_or(1)).min(timeout / 8);
    let (report, reports) = mpsc::channel();
    let (begun, mut starts) = (Instant::now(), Vec::new());
    let mut outcomes = EVALUATORS.map(|_| None);
    while let Some(awaited) = outcomes.iter().position(Option::is_none) {
        let (next, left) = (starts.len(), timeout.saturating_sub(begun.elapsed()));
        if let Some(&evaluator) = EVALUATORS.get(next) {
            let (job, report) = (Arc::clone(job), report.clone());
            // The evaluators that have yet to start keep their share of the time.
            let time = if runs.is_some() { left / (EVALUATORS.len() - next) as u32 } else { head_start };
            let work = move || repeat(&job, evaluator, steps, runs.unwrap_or(DEFAULT_RUNS), time);
            starts.push(Instant::now());
            std::thread::Builder::new()
                .spawn(move || _ = report.send((next, work())))
                .map_err(|error| Failure::new(format!("cannot start a thread: {error}")))?;
        }
        let all_started = starts.len() == EVALUATORS.len();
        session.out.flush()?;
        let progress = session.progress("waiting for the rest", 0);
        let (position, outcome) = match reports.recv_timeout(if all_started { left } else { head_start }) {
            Ok((position, outcome)) if outcomes[position].is_none() => (position, outcome),
            Err(_) if all_started => (awaited, Outcome::late(EVALUATORS[awaited], starts[awaited].elapsed())),
            _ => continue,
        };
        drop(progress);
        if is_text {
            write(&mut session.out, job, &outcome)?;
        }
        outcomes[position] = Some(outcome);
    }
    Ok(outcomes.into_iter().flatten().collect())
}

/// Runs a job once, and then again while that is likely to end within the `time`.
fn repeat(job: &Job, evaluator: Evaluator, steps: Option<u64>, runs: u32, time: Duration) -> Outcome {
    let (start, budget) = (Instant::now(), Budget::default().max_memory(job.memory / EVALUATORS.len()));
    let mut outcome = job.run(evaluator, steps, budget);
    while outcome.times.len() < runs as usize
        && !outcome.gave_up()
        && start.elapsed() + 2 * outcome.times[0] < time
    {
        outcome.times.extend(job.run(evaluator, steps, budget).times);
    }
    outcome.times.sort();
    outcome
}

fn row([name, answer, steps, median, fastest, slowest, runs]: [&str; 7]) -> String {
    format!("{name:<9}  {answer:<17} {steps:>11} {median:>8} {fastest:>8} {slowest:>8} {runs:>4}  ")
}

fn write(out: &mut Output, job: &Job, outcome: &Outcome) -> io::Result<()> {
    let [fastest, median, slowest] = outcome.spread().map(|time| format!("{time:.1?}"));
    let (steps, runs) = (outcome.steps.map_or("-".into(), grouped), grouped(outcome.times.len()));
    let cells = [outcome.evaluator.name, &outcome.answer(job), &steps, &median, &fastest, &slowest, &runs];
    let work = [
        outcome.work.rounds.map(|rounds| count(rounds, "round")),
        outcome.work.largest_frontier.map(|points| format!("largest frontier {}", grouped(points))),
        outcome.work.calls.map(|calls| count(calls, "call")),
        outcome.work.cache_hits.map(|hits| count(hits, "cache hit")),
    ];
    write!(out, "{}{}", row(cells), Vec::from_iter(work.into_iter().flatten()).join(", "))?;
    if let Some(limit) = outcome.limit {
        let remark = format!("{} {limit}", if outcome.gave_up() { "stopped by" } else { "inexact, at" });
        write!(out, "  {}", out.paint(INEXACT, remark))?;
    }
    writeln!(out)
}
