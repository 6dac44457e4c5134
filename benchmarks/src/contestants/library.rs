//! The library, through its public interface.

use super::{Failure, Run, timed};
use crate::equations::bits;
use crate::workloads::Question;
use rmbf::{Algorithm, Form, Limit, Solver, System};

/// The default budget never pessimizes, so every answer is exact.
pub(super) fn answer(
    system: &System,
    algorithm: Algorithm,
    question: &Question,
    run: &mut Run,
) -> Result<(), Failure> {
    let mut solver = timed(&mut run.analysis, || Solver::new(system).algorithm(algorithm));
    let first = || system.functions().next().ok_or(Failure::Unreadable);
    match question {
        Question::Eval(at) => {
            let f = first()?;
            let args: Vec<bool> = bits(*at, f.arity()).collect();
            run.answer.push(timed(&mut run.analysis, || solver.eval(f, &args))?.into_value());
        }
        Question::Solve(probes) => {
            let f = first()?;
            let formula = timed(&mut run.analysis, || solver.solve(f, Form::Shortest))?.into_value();
            run.answer.extend(probes.iter().map(|&at| formula.eval(Vec::from_iter(bits(at, f.arity())))));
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
