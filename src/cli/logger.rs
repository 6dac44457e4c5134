//! Prints the library's log to standard error, if `RMBF_LOG` names a level.

use log::{Log, Metadata, Record};
use std::io::Write;

struct Logger;

impl Log for Logger {
    fn enabled(&self, _: &Metadata) -> bool {
        true
    }

    fn log(&self, record: &Record) {
        // A name may hold control characters, which must not reach the terminal.
        let line = record.args().to_string().replace(char::is_control, "\u{fffd}") + "\n";
        _ = std::io::stderr().write_all(line.as_bytes());
    }

    fn flush(&self) {}
}

pub fn start() {
    if let Some(level) = std::env::var("RMBF_LOG").ok().and_then(|level| level.parse().ok())
        && log::set_logger(&Logger).is_ok()
    {
        log::set_max_level(level);
    }
}
