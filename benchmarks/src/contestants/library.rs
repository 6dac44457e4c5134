//! The library, through its public interface.

use super::run::{Failure, Run, timed};
use crate::equations::bits;
use crate::question::Question;
use rmbf::{Algorithm, Limit, Solver, System};

/// The default budget never pessimizes, so every answer is exact.
pub(super) fn answer(
    system: &System,
    algorithm: Algorithm,
    question: Question,
    run: &mut Run,
) -> Result<(), Failure> {
    let mut solver = timed(&mut run.analysis, || Solver::new(system).algorithm(algorithm));
    match question {
        Question::Eval(at) => {
            let f = system.functions().next().ok_or(Failure::Unreadable)?;
            let args: Vec<bool> = bits(at, f.arity()).collect();
            run.answer.push(timed(&mut run.analysis, || solver.eval(f, &args))?.into_value());
        }
        Question::Strictness => timed(&mut run.analysis, || {
            for f in system.functions().filter(|f| f.arity() > 0) {
                run.answer.extend(solver.strictness(f)?.value().params());
            }
            rmbf::Result::Ok(())
        })?,
    }
    run.steps += solver.steps();
    Ok(())
}

impl From<rmbf::Error> for Failure {
    fn from(error: rmbf::Error) -> Self {
        match error.limit() {
            Some(Limit::Memory) => Failure::OutOfMemory,
            Some(_) => Failure::TooLarge,
            None => Failure::Unreadable,
        }
    }
}
