//! A spinner for work that lasts over a second, if standard error is a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

/// Shows until it is dropped, and leaves nothing behind.
pub struct Progress {
    done: Arc<AtomicUsize>,
    painter: Option<(mpsc::Sender<()>, JoinHandle<()>)>,
}

impl Progress {
    /// `started` is when the whole run did. With more than one of `functions`, they are counted.
    pub fn start(started: Instant, activity: impl Into<String>, functions: usize) -> Self {
        let (done, activity) = (Arc::new(AtomicUsize::new(0)), activity.into());
        let (stop, stopped) = mpsc::channel();
        let counter = Arc::clone(&done);
        let paint = move || {
            let (bar, mut wait) = (ProgressBar::new_spinner(), DELAY.saturating_sub(started.elapsed()));
            bar.set_style(ProgressStyle::default_spinner());
            while stopped.recv_timeout(wait) == Err(RecvTimeoutError::Timeout) {
                let count = format!(", {} of {functions} functions", counter.load(Relaxed));
                let count = if functions > 1 { &count } else { "" };
                bar.set_message(format!("{activity}{count}, {} s", started.elapsed().as_secs()));
                bar.tick();
                wait = FRAME;
            }
            if wait == FRAME {
                bar.finish_and_clear();
            }
        };
        let painter = io::stderr().is_terminal().then(|| thread::Builder::new().spawn(paint).ok()).flatten();
        Progress { done, painter: painter.map(|painter| (stop, painter)) }
    }

    /// Says how many functions are done.
    pub fn reach(&self, done: usize) {
        self.done.store(done, Relaxed);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        if let Some((stop, painter)) = self.painter.take() {
            drop(stop);
            _ = painter.join();
        }
    }
}
