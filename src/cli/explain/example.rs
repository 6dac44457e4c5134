//! A run of the program that shows why a value is 1.

use super::Page;
use crate::output::{BOLD, DIM};
use crate::session::Session;
use rmbf::Function;
use rmbf::lazy::{Checker, Example, Program, Step};
use std::io::{Result, Write};

/// The lines that fit on a screen.
const LINES: usize = 20;

/// An example for `f` at these arguments, and the steps that the search took.
pub fn find(session: &Session, program: &Program, f: Function, args: &[bool]) -> (Option<Example>, u64) {
    let Some(target) = session.target.clone().or_else(|| program.find(f.name()).ok()?) else {
        return (None, 0);
    };
    let mut checker = Checker::new(program, &session.options());
    (checker.example(&target, f, args), checker.steps())
}

pub fn is_assumed(example: &Example) -> bool {
    example.steps().iter().any(Step::is_assumed)
}

pub fn write(page: &mut Page, example: &Example) -> Result<()> {
    let text = example.to_string();
    for (position, line) in text.lines().enumerate().take(page.room(LINES)) {
        let line = page.cut(line.into(), 2);
        if position == 0 {
            writeln!(page.out, "{}", page.out.paint(BOLD, line))?;
        } else {
            writeln!(page.out, "{line}")?;
        }
    }
    page.more(text.lines().skip(page.room(LINES)).count(), "step")?;
    if is_assumed(example) {
        let caveat = "rmbf cannot tell that each \"must\" can happen: it knows nothing of numbers, nor of\nwhat primitives and unknown functions return.";
        writeln!(page.out, "{}", page.out.paint(DIM, caveat))?;
    }
    Ok(())
}
