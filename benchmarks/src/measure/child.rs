//! The process that runs one cell.
//!
//! Its input is the question and then the texts, with a NUL between. It prints `read` when its first
//! analysis starts and `answer BITS` when that ends, then `cost READING ANALYSIS STEPS BYTES` after the
//! repeats. Or it prints `failed WHY`.

use super::memory::memory;
use crate::contestants::{Contestant, Failure, MEMORY_CAP};
use crate::error::Result;
use crate::question::Question;
use crate::spelling::name;
use std::time::{Duration, Instant};

/// A cell is repeated for at least this long.
const SHORTEST: Duration = Duration::from_millis(40);

/// It is also repeated this many times, unless that would take longer than `LONGEST`.
const RUNS: u32 = 5;
const LONGEST: Duration = Duration::from_millis(400);

pub(super) fn encode(question: Question) -> String {
    match question {
        Question::Eval(at) => format!("eval {at}"),
        Question::Strictness => "strictness".into(),
    }
}

fn decode(line: &str) -> Result<Question> {
    match line.strip_prefix("eval ") {
        Some(at) => Ok(Question::Eval(at.parse()?)),
        None => Ok(Question::Strictness),
    }
}

pub(super) fn spell(answer: &[bool]) -> String {
    answer.iter().map(|&bit| if bit { '1' } else { '0' }).collect()
}

pub(crate) fn main(contestant: Contestant) -> Result<()> {
    let input = std::io::read_to_string(std::io::stdin())?;
    let parts: Vec<&str> = input.split('\0').collect();
    let question = decode(parts[0])?;
    let work = || {
        if let Err(failure) = repeat(contestant, &parts[1..], question) {
            println!("failed {}", name(&failure));
        }
    };
    if contestant == Contestant::PlainPending {
        // It recurses natively, and should meet the memory cap before the end of its stack.
        let deep = std::thread::Builder::new().stack_size(2 * MEMORY_CAP as usize);
        std::thread::scope(|scope| deep.spawn_scoped(scope, work).map(drop))?;
    } else {
        work();
    }
    Ok(())
}

fn repeat(contestant: Contestant, texts: &[&str], question: Question) -> Result<(), Failure> {
    let own = |field| memory("self", field).expect("memory is measured through Linux's /proc");
    let (resident, start, announce) = (own("VmRSS:"), Instant::now(), std::sync::Once::new());
    let mut best = contestant.run(texts, question, || announce.call_once(|| println!("read")))?;
    let bytes = own("VmHWM:").saturating_sub(resident);
    println!("answer {}", spell(&best.answer));
    for runs in 1.. {
        let spent = start.elapsed();
        if spent >= SHORTEST && (runs >= RUNS || spent + spent / runs > LONGEST) {
            break;
        }
        let run = contestant.run(texts, question, || ())?;
        assert!(run.answer == best.answer, "a repeat gave another answer");
        best.reading = best.reading.min(run.reading);
        best.analysis = best.analysis.min(run.analysis);
    }
    println!("cost {} {} {} {bytes}", best.reading.as_secs_f64(), best.analysis.as_secs_f64(), best.steps);
    Ok(())
}
