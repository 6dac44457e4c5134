//! Starts a [`child`] and holds it to the caps. Watching from outside leaves the child single-threaded.

use super::cell::{Cost, Outcome};
use super::child;
use super::memory::memory;
use crate::contestants::{Contestant, Failure, MEMORY_CAP};
use crate::error::Result;
use crate::spelling::name;
use crate::workloads::Job;
use clap::ValueEnum;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

const POLL: Duration = Duration::from_millis(20);

/// The time allowed for what the cap does not cover: reading and repeats.
const GRACE: Duration = Duration::from_secs(60);

/// Runs this executable again, on one cell. `cap` is the seconds allowed for its first analysis.
pub(super) fn supervise(contestant: Contestant, job: &Job, threads: usize, cap: f64) -> Result<Outcome> {
    // This names the running image even after a rebuild has replaced the file.
    let mut process = Command::new("/proc/self/exe")
        .args(["--child", &name(&contestant)])
        .env("RAYON_NUM_THREADS", threads.to_string())
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let outcome = feed(&mut process, job).and_then(|()| watch(&mut process, job, cap));
    process.kill()?;
    process.wait()?;
    outcome
}

fn feed(process: &mut Child, job: &Job) -> Result<()> {
    let mut input = process.stdin.take().ok_or("no pipe to the child")?;
    input.write_all(child::encode(job.question).as_bytes())?;
    Ok(job.texts.iter().try_for_each(|text| write!(input, "\0{text}"))?)
}

fn watch(process: &mut Child, job: &Job, cap: f64) -> Result<Outcome> {
    let output = BufReader::new(process.stdout.take().ok_or("no pipe from the child")?);
    let (sender, lines) = mpsc::channel();
    std::thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let mut deadline = Instant::now() + GRACE;
    loop {
        let line = match lines.recv_timeout(POLL) {
            Ok(line) => line,
            Err(RecvTimeoutError::Disconnected) => return Err(format!("died: {}", process.wait()?).into()),
            Err(_) if Instant::now() > deadline => return Ok(Err(Failure::OutOfTime)),
            Err(_) if memory(&process.id().to_string(), "VmHWM:") > Some(MEMORY_CAP) => {
                return Ok(Err(Failure::OutOfMemory));
            }
            Err(_) => continue,
        };
        match line.split(' ').collect::<Vec<_>>()[..] {
            ["read"] => deadline = Instant::now() + Duration::try_from_secs_f64(cap)?,
            ["answer", bits] if bits == child::spell(&job.answer) => deadline = Instant::now() + GRACE,
            ["answer", _] => return Err("wrong answer".into()),
            ["failed", why] => return Ok(Err(Failure::from_str(why, false)?)),
            ["cost", reading, analysis, steps, bytes] => {
                let (reading, analysis) = (reading.parse()?, analysis.parse()?);
                return Ok(Ok(Cost { reading, analysis, steps: steps.parse()?, bytes: bytes.parse()? }));
            }
            _ => return Err(format!("unexpected output: {line}").into()),
        }
    }
}
