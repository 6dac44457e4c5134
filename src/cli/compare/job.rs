//! The questions that each evaluator is asked, and what comes of them.

use crate::json;
use crate::output::grouped;
use rmbf::{Algorithm, Budget, Limit, Solver, System, quote};
use serde_json::{Value, json};
use std::time::{Duration, Instant};

#[derive(Clone, Copy)]
pub struct Evaluator {
    pub name: &'static str,
    pub algorithm: Algorithm,
}

pub const EVALUATORS: [Evaluator; 3] = [
    Evaluator { name: "pump", algorithm: Algorithm::Pump },
    Evaluator { name: "frontier", algorithm: Algorithm::Frontier },
    Evaluator { name: "pending", algorithm: Algorithm::Pending },
];

/// One point of a function, or else the strictness questions of one function or all.
pub struct Job {
    pub system: System,
    pub function: Option<String>,
    pub args: Option<Vec<bool>>,
    pub memory: usize,
    pub greatest: bool,
}

#[derive(Clone, Copy)]
struct Answer {
    value: bool,
    is_exact: bool,
    /// Whether the question is about one parameter, and not about a point or whether a function returns.
    is_of_param: bool,
}

/// What one evaluator made of a job.
pub struct Outcome {
    pub evaluator: Evaluator,
    /// The steps that it had for each question.
    pub budget: Option<u64>,
    /// Empty if the evaluator did not finish.
    answers: Vec<Answer>,
    pub limit: Option<Limit>,
    /// `None` if the evaluator was left behind.
    pub steps: Option<u64>,
    pub work: Work,
    /// How long each run took, shortest first.
    pub times: Vec<Duration>,
}

/// An evaluator's work as the paper counts it. Each evaluator has only some of the counts.
#[derive(Clone, Copy, Default)]
pub struct Work {
    pub rounds: Option<u64>,
    pub largest_frontier: Option<u64>,
    pub calls: Option<u64>,
    pub cache_hits: Option<u64>,
}

impl Job {
    /// Asks a fresh solver all the questions.
    pub fn run(&self, evaluator: Evaluator, steps: Option<u64>, budget: Budget) -> Outcome {
        let start = Instant::now();
        let budget = steps.map_or(budget, |steps| budget.steps(steps));
        let solver = Solver::new(&self.system).algorithm(evaluator.algorithm).budget(budget);
        let mut solver = if self.greatest { solver.greatest() } else { solver };
        let (answers, limit) = self.ask(&mut solver).unwrap_or_else(|error| (Vec::new(), error.limit()));
        let times = vec![start.elapsed()];
        let (counts, mut work) = (solver.counts(), Work::default());
        match evaluator.algorithm {
            Algorithm::Pump => work.rounds = Some(counts.pump_rounds()),
            Algorithm::Frontier => {
                work.rounds = Some(counts.frontier_rounds());
                work.largest_frontier = Some(counts.largest_frontier() as u64);
            }
            _ => (work.calls, work.cache_hits) = (Some(counts.calls()), Some(counts.cache_hits())),
        }
        Outcome { evaluator, budget: steps, answers, limit, steps: Some(solver.steps()), work, times }
    }

    fn ask(&self, solver: &mut Solver) -> rmbf::Result<(Vec<Answer>, Option<Limit>)> {
        let functions = match &self.function {
            Some(name) => vec![self.system.function(name)?],
            None => self.system.functions().collect(),
        };
        let (mut answers, mut limit) = (Vec::new(), None);
        for f in functions {
            if let Some(args) = &self.args {
                let found = solver.eval(f, args)?;
                let answer = Answer { value: *found.value(), is_exact: found.is_exact(), is_of_param: false };
                return Ok((vec![answer], found.limit()));
            }
            let found = solver.strictness(f)?;
            let answer = |is_zero: bool, is_of_param| Answer {
                value: !is_zero,
                is_exact: found.is_exact(),
                is_of_param,
            };
            answers.extend(found.value().params().map(|is_strict| answer(is_strict, true)));
            answers.push(answer(found.value().diverges(), false));
            limit = limit.or(found.limit());
        }
        Ok((answers, limit))
    }

    /// The point that is asked about, as in `f(1, 0)`.
    pub fn call(&self) -> Option<String> {
        let args = Vec::from_iter(self.args.as_ref()?.iter().map(|&arg| if arg { "1" } else { "0" }));
        Some(format!("{}({})", quote(self.function.as_ref()?), args.join(", ")))
    }
}

impl Outcome {
    /// The outcome of an evaluator that was still at work when the time was up.
    pub fn late(evaluator: Evaluator, time: Duration) -> Self {
        let (limit, work) = (Some(Limit::Time), Work::default());
        Outcome { evaluator, budget: None, answers: Vec::new(), limit, steps: None, work, times: vec![time] }
    }

    pub fn gave_up(&self) -> bool {
        self.answers.is_empty() && self.limit.is_some()
    }

    /// A 0 is always true, so it may not meet an exact 1.
    pub fn contradicts(&self, other: &Outcome) -> bool {
        self.answers
            .iter()
            .zip(&other.answers)
            .any(|(ours, theirs)| !ours.value && theirs.value && theirs.is_exact)
    }

    /// The value at the job's point, or else the number of strict parameters; and the most that this could be.
    pub fn score(&self, job: &Job) -> (usize, usize) {
        if job.args.is_some() {
            return (self.answers.iter().all(|answer| answer.value).into(), 1);
        }
        let params = || self.answers.iter().filter(|answer| answer.is_of_param);
        (params().filter(|answer| !answer.value).count(), params().count())
    }

    /// The score as a table shows it.
    pub fn answer(&self, job: &Job) -> String {
        match self.score(job) {
            _ if self.gave_up() => "-".into(),
            (value, _) if job.args.is_some() => value.to_string(),
            (strict, all) => format!("{} of {}", grouped(strict), grouped(all)),
        }
    }

    /// The shortest, the median and the longest time.
    pub fn spread(&self) -> [Duration; 3] {
        let (times, last) = (&self.times, self.times.len() - 1);
        [times[0], (times[last / 2] + times[last.div_ceil(2)]) / 2, times[last]]
    }

    pub fn to_json(&self, job: &Job, is_sweep: bool) -> Value {
        let mut object = json!({ "algorithm": self.evaluator.name, "finished": !self.gave_up() });
        let (score, most) = self.score(job);
        if job.args.is_some() {
            object["value"] = score.into();
        } else {
            object["zeros"] = self.answers.iter().filter(|answer| !answer.value).count().into();
            object["strict_params"] = (!self.gave_up()).then_some(score).into();
            object["params"] = (!self.gave_up()).then_some(most).into();
        }
        object["steps"] = self.steps.into();
        object["rounds"] = self.work.rounds.into();
        object["largest_frontier"] = self.work.largest_frontier.into();
        object["calls"] = self.work.calls.into();
        object["cache_hits"] = self.work.cache_hits.into();
        if is_sweep {
            object["budget"] = self.budget.into();
        } else {
            let [shortest, median, longest] = self.spread().map(|time| time.as_secs_f64());
            object["seconds"] = median.into();
            object["min_seconds"] = shortest.into();
            object["max_seconds"] = longest.into();
            object["runs"] = self.times.len().into();
        }
        json::exactness(object, self.limit)
    }
}

#[test]
fn only_a_zero_against_an_exact_one_is_a_disagreement() {
    let outcome = |(value, is_exact)| Outcome {
        answers: vec![Answer { value, is_exact, is_of_param: false }],
        ..Outcome::late(EVALUATORS[0], Duration::ZERO)
    };
    let [zero, one, guess] = [(false, true), (true, true), (true, false)].map(outcome);
    assert!(zero.contradicts(&one));
    assert!(!zero.contradicts(&guess) && !guess.contradicts(&zero) && !guess.contradicts(&one));
}
