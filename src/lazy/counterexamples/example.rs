//! An example as users see it.

use std::fmt;

/// A run that returns without what a verdict is about. `Display` writes it as `rmbf explain` does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub(super) headline: String,
    pub(super) calls: Vec<String>,
    pub(super) steps: Vec<Step>,
    pub(super) result: Option<String>,
}

/// Something that decided which way an [`Example`] went. `Display` says what.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    pub(super) line: Option<usize>,
    pub(super) text: String,
    pub(super) is_assumed: bool,
}

impl Example {
    /// The calls that it makes up, such as `lookup ⊥ Nil`, where `_` is any value. For a local verdict
    /// those of the functions around it come first. Past 64 calls, one entry stands for those in the middle.
    pub fn calls(&self) -> &[String] {
        &self.calls
    }

    /// What decided its way, in order and each once. Past 256 steps, one entry stands for those in the middle.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// The memory that it holds, with a little for each allocation.
    pub(crate) fn bytes(&self) -> usize {
        let texts = self.calls.iter().chain(self.steps.iter().map(|step| &step.text));
        let texts = texts.chain([&self.headline]).chain(&self.result);
        size_of::<Self>() + texts.map(|text| text.capacity() + 2 * size_of::<Step>()).sum::<usize>()
    }
}

impl Step {
    /// The line that it is on, or the nearest one that is known.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// Whether it is something that must happen but that rmbf cannot tell can, such as the outcome of a
    /// test of numbers. Otherwise it follows from the [calls](Example::calls).
    pub fn is_assumed(&self) -> bool {
        self.is_assumed
    }
}

impl fmt::Display for Step {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.text)
    }
}

impl fmt::Display for Example {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}:", self.headline)?;
        for (position, call) in self.calls.iter().enumerate() {
            write!(out, "\n  {}{call}", if position == 0 { "" } else { "and in it, " })?;
        }
        let place = |step: &Step| step.line.map_or(String::new(), |line| format!("line {line}  "));
        let width = self.steps.iter().map(|step| place(step).len()).max().unwrap_or(0);
        for step in &self.steps {
            write!(out, "\n  {:width$}{step}", place(step))?;
        }
        match &self.result {
            Some(result) if self.steps.is_empty() => write!(out, "\n  the result is {result}"),
            Some(result) => write!(out, ", so the result is {result}"),
            None => Ok(()),
        }
    }
}
