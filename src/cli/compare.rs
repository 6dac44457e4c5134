//! `rmbf compare`
//!
//! Each evaluator has a thread, and one that is late is left behind. A timeout inside the solver
//! would not do: pessimizing falls back on pending analysis, whose answer would pass for another's.

use crate::args::Question;
use crate::message::{Failure, Result};
use crate::output::{BOLD, INEXACT, Output, count, grouped};
use crate::session::Session;
use crate::{bits, input, json};
use rmbf::{Algorithm, Budget, Limit, Solver, System};
use serde_json::{Value, json};
use std::io::Write;
use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

const EVALUATORS: [(&str, Algorithm); 3] =
    [("pump", Algorithm::Pump), ("frontier", Algorithm::Frontier), ("pending", Algorithm::Pending)];

/// How long they get, unless `--budget` or `--timeout` says otherwise.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(5);

/// How long one has the machine to itself before the next starts.
const HEAD_START: Duration = Duration::from_millis(250);

/// One point of a function, or else the strictness questions of one function or all.
struct Job {
    system: System,
    function: Option<String>,
    args: Option<Vec<bool>>,
    budget: Budget,
    greatest: bool,
}

/// Per question, the value and whether it is exact.
type Answers = Vec<(bool, bool)>;

struct Outcome {
    /// Empty if the evaluator did not finish.
    answers: Answers,
    limit: Option<Limit>,
    steps: Option<u64>,
    time: Duration,
}

pub fn compare(session: &mut Session, question: &Question) -> Result {
    let system = session.read_system(&question.file.path)?;
    let (mut function, mut args) = (None, None);
    if session.function_name().is_some() || !question.bits.is_empty() {
        let f = input::function(&system, session.function_name())?;
        args = (!question.bits.is_empty()).then(|| bits::parse(&question.bits, f)).transpose()?;
        function = Some(f.name().to_owned());
    }
    let budget = Budget::default().max_memory(session.flags.max_memory / EVALUATORS.len());
    let budget = session.flags.budget.map_or(budget, |steps| budget.steps(steps));
    let job = Arc::new(Job { system, function, args, budget, greatest: session.flags.greatest });
    if !session.is_json() {
        let header = format!("{:<10} {:<22} {:>14} {:>10}", "evaluator", "answer", "steps", "time");
        writeln!(session.out, "{}", session.out.paint(BOLD, header))?;
    }
    let outcomes = race(session, &job)?;
    let stats = session.stats(outcomes.iter().filter_map(|outcome| outcome.steps).sum());
    let agree = outcomes.iter().all(|a| outcomes.iter().all(|b| !a.contradicts(b)));
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        let args = job.args.as_ref().map(|args| json::bits(args.iter().copied()));
        object.fields(&json!({ "function": job.function, "args": args, "agree": agree }))?;
        object.list(
            "evaluators",
            outcomes.iter().zip(EVALUATORS).map(|(it, (name, _))| it.to_json(name, &job)),
        )?;
        object.end(stats.json())?;
    }
    session.finish(stats, [])?;
    let chose_limit = session.flags.budget.is_some() || session.flags.timeout.is_some();
    if !agree {
        Err(Failure::new("the evaluators disagree")
            .help("this is a bug in rmbf; please report it with the file"))
    } else if !chose_limit && outcomes.iter().all(|outcome| outcome.gave_up()) {
        let message = format!("no evaluator finished within {DEFAULT_TIMEOUT:?} and the memory limit");
        Err(Failure::new(message).help("try a longer --timeout, a larger --max-memory, or a --budget"))
    } else {
        Ok(())
    }
}

/// The outcomes, in the order of [`EVALUATORS`]. As text, each is printed the moment that it is known.
fn race(session: &mut Session, job: &Arc<Job>) -> Result<Vec<Outcome>> {
    let timeout = session.flags.timeout.unwrap_or(if session.flags.budget.is_some() {
        Duration::MAX
    } else {
        DEFAULT_TIMEOUT
    });
    let (report, reports) = mpsc::channel();
    let (begun, mut starts) = (Instant::now(), Vec::new());
    let mut outcomes = EVALUATORS.map(|_| None);
    while outcomes.iter().any(Option::is_none) {
        let next = starts.len();
        if let Some(&(_, algorithm)) = EVALUATORS.get(next) {
            let (job, report) = (Arc::clone(job), report.clone());
            starts.push(Instant::now());
            std::thread::Builder::new()
                .spawn(move || report.send((next, job.run(algorithm))))
                .map_err(|error| Failure::new(format!("cannot start a thread: {error}")))?;
        }
        let all_started = starts.len() == EVALUATORS.len();
        let wait =
            if all_started { timeout.saturating_sub(begun.elapsed()) } else { HEAD_START.min(timeout / 8) };
        session.out.flush()?;
        let progress = session.progress("waiting for the rest", 0);
        let arrived = reports.recv_timeout(wait);
        drop(progress);
        let late =
            (0..EVALUATORS.len()).filter(|&i| arrived.is_err() && all_started && outcomes[i].is_none());
        let late: Vec<_> = late
            .map(|i| {
                (
                    i,
                    Outcome {
                        answers: Vec::new(),
                        limit: Some(Limit::Time),
                        steps: None,
                        time: starts[i].elapsed(),
                    },
                )
            })
            .collect();
        for (i, outcome) in arrived.into_iter().chain(late) {
            if !session.is_json() {
                outcome.write(&mut session.out, EVALUATORS[i].0, job)?;
            }
            outcomes[i] = Some(outcome);
        }
    }
    Ok(outcomes.into_iter().flatten().collect())
}

impl Job {
    fn run(&self, algorithm: Algorithm) -> Outcome {
        let start = Instant::now();
        let solver = Solver::new(&self.system).algorithm(algorithm).budget(self.budget);
        let mut solver = if self.greatest { solver.greatest() } else { solver };
        let (answers, limit) = self.ask(&mut solver).unwrap_or_else(|error| (Vec::new(), error.limit()));
        Outcome { answers, limit, steps: Some(solver.steps()), time: start.elapsed() }
    }

    fn ask(&self, solver: &mut Solver) -> rmbf::Result<(Answers, Option<Limit>)> {
        let functions = match &self.function {
            Some(name) => vec![self.system.function(name)?],
            None => self.system.functions().collect(),
        };
        let (mut answers, mut limit) = (Vec::new(), None);
        for f in functions {
            if let Some(args) = &self.args {
                let answer = solver.eval(f, args)?;
                return Ok((vec![(*answer.value(), answer.is_exact())], answer.limit()));
            }
            let answer = solver.strictness(f)?;
            let zeros = answer.value().params().chain([answer.value().diverges()]);
            answers.extend(zeros.map(|zero| (!zero, answer.is_exact())));
            limit = limit.or(answer.limit());
        }
        Ok((answers, limit))
    }
}

impl Outcome {
    fn gave_up(&self) -> bool {
        self.answers.is_empty() && self.limit.is_some()
    }

    /// A 0 is always true, so it may not meet an exact 1.
    fn contradicts(&self, other: &Outcome) -> bool {
        self.answers.iter().zip(&other.answers).any(|(ours, &theirs)| !ours.0 && theirs == (true, true))
    }

    fn zeros(&self) -> usize {
        self.answers.iter().filter(|answer| !answer.0).count()
    }

    fn to_json(&self, name: &str, job: &Job) -> Value {
        let mut object = json!({ "algorithm": name, "finished": !self.gave_up() });
        match job.args {
            Some(_) => object["value"] = u8::from(self.zeros() == 0).into(),
            None => object["zeros"] = self.zeros().into(),
        }
        object["steps"] = self.steps.into();
        object["seconds"] = self.time.as_secs_f64().into();
        json::exactness(object, self.limit)
    }

    fn write(&self, out: &mut Output, name: &str, job: &Job) -> std::io::Result<()> {
        let answer = match job.args {
            _ if self.gave_up() => "-".into(),
            Some(_) => u8::from(self.zeros() == 0).to_string(),
            None => format!("{} of {}", count(self.zeros(), "zero"), grouped(self.answers.len())),
        };
        let (steps, time) = (self.steps.map_or("-".into(), grouped), format!("{:.1?}", self.time));
        write!(out, "{name:<10} {answer:<22} {steps:>14} {time:>10}")?;
        if let Some(limit) = self.limit {
            let remark = format!("{} {limit}", if self.gave_up() { "stopped by" } else { "inexact, at" });
            write!(out, "  {}", out.paint(INEXACT, remark))?;
        }
        writeln!(out)
    }
}

#[test]
fn only_a_zero_against_an_exact_one_is_a_disagreement() {
    let outcome = |answer| Outcome { answers: vec![answer], limit: None, steps: None, time: Duration::ZERO };
    let [zero, one, guess] = [(false, true), (true, true), (true, false)].map(outcome);
    assert!(zero.contradicts(&one));
    assert!(!zero.contradicts(&guess) && !guess.contradicts(&zero) && !guess.contradicts(&one));
}
