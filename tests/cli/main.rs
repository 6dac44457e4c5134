//! The command line, run as a user runs it.

mod check;
mod commands;
mod compare;
#[cfg(unix)]
mod docs;
mod files;
mod messages;
mod notes;
mod plan;
mod run;
mod stored;

use std::io::Write;
use std::process::{Command, Stdio};
use tempfile::TempDir;

/// A scratch folder to run `rmbf` in.
struct Desk(TempDir);

struct Done {
    status: i32,
    out: String,
    err: String,
}

impl Desk {
    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Desk(TempDir::new().unwrap());
        files.iter().for_each(|(name, text)| desk.put(name, text));
        desk
    }

    fn put(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), bytes).unwrap();
    }

    fn get(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rmbf"));
        command
            .args(line.split_whitespace())
            .current_dir(&self.0)
            .env_remove("CLICOLOR_FORCE")
            .env_remove("NO_COLOR");
        command.env("COLUMNS", "100").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    fn feed(&self, line: &str, input: &str) -> Done {
        let mut child = self.command(line).spawn().unwrap();
        // It may end without reading.
        _ = child.stdin.take().unwrap().write_all(input.as_bytes());
        let output = child.wait_with_output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Done { status: output.status.code().unwrap(), out, err }
    }

    fn run(&self, line: &str) -> Done {
        self.feed(line, "")
    }

    fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_str(&self.run(&format!("{line} --format json")).out).unwrap()
    }

    /// Each command with all that it printed, and `!` before the lines of standard error.
    fn transcript(&self, lines: &[&str]) -> String {
        let entry = |line: &&str| {
            let Done { status, out, err } = self.run(line);
            let err: String = err.lines().map(|line| format!("! {line}\n")).collect();
            let status = if status == 0 { String::new() } else { format!("exit {status}\n") };
            format!("$ rmbf {line}\n{out}{err}{status}\n")
        };
        lines.iter().map(entry).collect()
    }
}
