//! Pending analysis of a system that grows while it is being solved.
//!
//! Pending analysis needs no call graph, and looks at an equation only when a call of it has to be
//! evaluated. So an [`EquationWriter`] may leave each equation unwritten until then.

use super::guess::Debt;
use super::pending::{Environment, Guess, Pending};
use super::setbacks::Setbacks;
use crate::budget::{Answer, Limit};
use crate::meter::Meter;
use crate::system::{FunctionId, System};

/// A question is first tried with every call that is this deep taken as 0, which leaves a 1 exact. Most
/// 1s have a shallow reason, and a depth-first search would write many equations on its way past that.
const SHALLOW: [usize; 4] = [3, 6, 12, 24];

/// The owner of a system whose equations are written as they are called.
pub(crate) trait EquationWriter {
    fn system(&self) -> &System;

    /// Gives `f` its body. That may declare more functions. After an error `f` is still unwritten,
    /// and a later question may ask for it again.
    fn write(&mut self, f: FunctionId, meter: &mut Meter) -> Result<(), Limit>;

    /// The memory that the writer holds, the system included. It is asked for often.
    fn bytes(&self) -> usize;
}

/// Answers questions about one writer's system, and keeps what it learns for the next question.
#[derive(Default)]
pub(crate) struct OnDemand {
    pending: Pending,
    unwritten: Setbacks,
    debt: Debt,
}

impl OnDemand {
    /// The least fixpoint's value of `f` at a point. The caller starts the question on the meter.
    ///
    /// Past a limit, the bodies in progress are finished, and each new call is taken as 1. A 0 is then
    /// still exact, and a 1 says which limit it was. Nothing that rests on such a guess is kept.
    /// Work that ran out of steps is done again only when a question has more, so asking again is cheap.
    pub(crate) fn ask(
        &mut self,
        writer: &mut impl EquationWriter,
        f: FunctionId,
        at: &[u64],
        meter: &mut Meter,
    ) -> Answer {
        // What earlier questions left in the cache must not crowd this one out.
        if self.bytes() > meter.room / 4 {
            self.pending.forget();
        }
        let mut env = Writing { writer, unwritten: &mut self.unwritten };
        if !env.system().is_written(f)
            && let Err(limit) = env.prepare(f, self.pending.bytes(), meter)
        {
            return Answer { value: true, limit: Some(limit) };
        }
        let start = meter.ticks();
        let allowance = self.debt.allowance(meter.left(), env.system().body(f));
        let guesses = SHALLOW.map(|depth| Guess { value: false, depth });
        let shallow = meter.slice(allowance, |meter| self.pending.prove(&mut env, f, at, guesses, meter));
        let guessed_until = meter.ticks();
        let outcome = match shallow {
            Some(_) => Ok(shallow),
            None => self.pending.ask(&mut env, f, at, None, meter),
        };
        let limit = match outcome {
            Ok(value) => {
                self.debt.repay(meter.ticks() - start);
                return Answer::exact(value.unwrap_or(true));
            }
            Err(limit) => limit,
        };
        if limit == Limit::Steps {
            self.debt.add(guessed_until - start);
            self.debt.repay(meter.ticks() - guessed_until);
            self.pending.starve();
        }
        match self.pending.unwind(&mut env, f, at, true, meter) {
            Some(value) => Answer::exact(value),
            None => Answer { value: true, limit: Some(limit) },
        }
    }

    #[inline]
    pub(crate) fn bytes(&self) -> usize {
        self.pending.bytes() + self.unwritten.bytes()
    }
}

struct Writing<'a, W> {
    writer: &'a mut W,
    unwritten: &'a mut Setbacks,
}

impl<W: EquationWriter> Environment for Writing<'_, W> {
    fn system(&self) -> &System {
        self.writer.system()
    }

    fn solved(&self, _: FunctionId, _: &[u64]) -> Option<bool> {
        None
    }

    fn prepare(&mut self, f: FunctionId, bytes: usize, meter: &mut Meter) -> Result<usize, Limit> {
        let bytes = bytes + self.unwritten.bytes();
        let room = meter.room.checked_sub(bytes + self.writer.bytes()).ok_or(Limit::Memory)?;
        if !self.system().is_written(f) {
            let write = |meter: &mut Meter| meter.reserving(bytes, |meter| self.writer.write(f, meter));
            self.unwritten.attempt(f, meter, write)?;
        }
        Ok(room)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::system::{Draft, Op};

    /// `f₀(x, y) = x & f₁(x, y)`, and so on, until the last is `y | f₀(x, y)`.
    struct Ring {
        system: System,
        length: usize,
        written: usize,
    }

    const FIRST: FunctionId = FunctionId::from_raw_unchecked(0);

    impl Ring {
        fn new(length: usize) -> Self {
            let mut system = System::empty();
            system.declare_unnamed(2);
            Ring { system, length, written: 0 }
        }
    }

    impl EquationWriter for Ring {
        fn system(&self) -> &System {
            &self.system
        }

        fn write(&mut self, f: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
            meter.spend(100)?;
            self.written += 1;
            let (x, y) = (Draft::param(0), Draft::param(1));
            let (op, own, next) = if self.written == self.length {
                (Op::Join, y, FIRST)
            } else {
                (Op::Meet, x, self.system.declare_unnamed(2))
            };
            let mut draft = Draft::default();
            draft.start(2);
            let call = draft.gate(Op::Call(next), &[x, y]);
            let root = draft.gate(op, &[own, call]);
            draft.finish(root, &mut self.system, f);
            Ok(())
        }

        fn bytes(&self) -> usize {
            self.system.bytes()
        }
    }

    fn meter(budget: impl Into<Budget>) -> Meter {
        let mut meter = Meter::new(budget.into());
        meter.start_question();
        meter
    }

    #[test]
    fn only_what_is_called_is_written_and_only_once() {
        let (mut ring, mut solver) = (Ring::new(1000), OnDemand::default());
        let meter = &mut meter(Budget::default());
        assert_eq!(solver.ask(&mut ring, FIRST, &[0b10], meter), Answer::exact(false));
        assert_eq!(ring.written, 1);
        assert_eq!(solver.ask(&mut ring, FIRST, &[0b01], meter), Answer::exact(false));
        assert_eq!(solver.ask(&mut ring, FIRST, &[0b11], meter), Answer::exact(true));
        assert_eq!(ring.written, 1000);
        let before = meter.ticks();
        assert_eq!(solver.ask(&mut ring, FunctionId::new(500), &[0b01], meter), Answer::exact(false));
        assert_eq!(meter.ticks(), before);
    }

    #[test]
    fn a_smaller_budget_costs_little_more_than_a_larger_one() {
        let cost = |steps: u64| {
            let (mut ring, mut solver) = (Ring::new(5000), OnDemand::default());
            let meter = &mut meter(steps);
            for f in (0..5000).map(FunctionId::new) {
                if f.index() < ring.system.len() {
                    meter.start_question();
                    let answer = solver.ask(&mut ring, f, &[0b01], meter);
                    assert_eq!(answer.value, !answer.is_exact());
                }
            }
            meter.steps()
        };
        let ample = cost(1 << 40);
        for steps in (0..16).map(|doublings| 3 << doublings) {
            assert!(cost(steps) < 6 * ample, "{} on {steps}, against {ample}", cost(steps));
        }
    }

    #[test]
    fn asking_again_is_cheap_until_there_are_more_steps() {
        let (mut ring, mut solver) = (Ring::new(5000), OnDemand::default());
        let mut ask = |steps: u64| {
            let meter = &mut meter(steps);
            (solver.ask(&mut ring, FIRST, &[0b01], meter).is_exact(), meter.steps(), ring.written)
        };
        let (_, _, first) = ask(2000);
        let (is_exact, steps, again) = ask(2000);
        assert!(!is_exact && steps < 200 && again == first, "{steps}");
        assert!(ask(16_000).2 > 5 * first);
        assert!(ask(128_000).0);
    }

    #[test]
    fn a_limit_gives_an_inexact_1_that_is_not_kept() {
        let budgets = [(Budget::from(0), Limit::Steps), (Budget::from(500), Limit::Steps)];
        for (budget, limit) in
            budgets.into_iter().chain([(Budget::default().max_memory(9000), Limit::Memory)])
        {
            let (mut ring, mut solver) = (Ring::new(1000), OnDemand::default());
            let starved = solver.ask(&mut ring, FIRST, &[0b01], &mut meter(budget));
            assert_eq!(starved, Answer { value: true, limit: Some(limit) });
            assert!(ring.written < 500, "{}", ring.written);
            let fed = solver.ask(&mut ring, FIRST, &[0b01], &mut meter(Budget::default()));
            assert_eq!(fed, Answer::exact(false));
        }
    }
}
