//! Answers questions about single points of equations, and pays for them from the [`Account`].

use super::account::Account;
use crate::bits::{Frontier, Point, point};
use crate::budget::{Answer, Limit};
use crate::lazy::abstraction::specialiser::Specialiser;
use crate::lazy::flow::constructors::TestedConstructors;
use crate::lazy::options::Options;
use crate::meter::Meter;
use crate::solver::{Algorithm, EquationWriter, Form, OnDemand, Solver, search};
use crate::system::{Draft, FunctionId, Slot, System};
use hashbrown::{HashMap, HashSet};

const TICKS_PER_PROBE: u64 = 64;

pub(crate) trait PointSolver {
    fn account(&mut self) -> &mut Account;

    /// The value of an equation at a point, as one question. It is exact if it is the equation's own value.
    fn value(&mut self, equation: FunctionId, at: &[u64]) -> Answer;

    /// As [`value`](Self::value), but a 1 is also inexact if the equation knows less than its depth promises.
    #[inline]
    fn ask(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        self.value(equation, at)
    }

    /// Asks about a point with the 1 at one position turned to 0.
    fn ask_without(&mut self, equation: FunctionId, at: &mut [u64], position: usize) -> Answer {
        point::flip(at, position);
        let answer = self.ask(equation, at);
        point::flip(at, position);
        answer
    }

    /// An equation as a function of its first `count` parameters, with the others as they are in `top`.
    /// `finish` may do more work on the result, at the same question's expense.
    fn frontier(
        &mut self,
        equation: FunctionId,
        top: &[u64],
        count: usize,
        finish: impl FnOnce(Frontier, &mut Meter) -> Result<Frontier, Limit>,
    ) -> Result<Frontier, Limit> {
        // Each probe is a question of its own, so the search needs a second meter.
        let mut meter = self.account().question().clone();
        let (before, mut at) = (meter.ticks(), Point::from_slice(top));
        let probe = |own: &[u64], meter: &mut Meter| {
            meter.spend(TICKS_PER_PROBE + count as u64)?;
            for position in 0..count {
                if point::get(&at, position) != point::get(own, position) {
                    point::flip(&mut at, position);
                }
            }
            let answer = self.value(equation, &at);
            answer.limit.map_or(Ok(answer.value), Err)
        };
        let frontier =
            meter.patiently(|meter| finish(search(count, &Frontier::zero(count), meter, probe)?, meter));
        self.account().questions.count(meter.ticks() - before);
        frontier
    }
}

/// Solves the equations of depth 0, which are all written beforehand.
pub(crate) struct FlatSolver<'a> {
    pub(crate) solver: Solver<'a>,
    pub(crate) account: &'a mut Account,
}

impl PointSolver for FlatSolver<'_> {
    fn account(&mut self) -> &mut Account {
        self.account
    }

    #[inline]
    fn value(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        if let Some(limit) = self.account.reached() {
            return Answer::pessimized(limit);
        }
        let outcome = self.solver.metered(self.account.question(), |solver| solver.ask(equation, at));
        outcome.unwrap_or_else(|error| Answer::pessimized(error.limit().unwrap_or(Limit::Memory)))
    }
}

/// Solves the equations above depth 0, which the specialiser writes as they are called.
pub(crate) struct DeepSolver<'a, 'p> {
    pub(crate) specialiser: Specialiser<'p>,
    pub(crate) account: &'a mut Account,
    /// This stays empty if the insides of parameters are not asked about.
    pub(crate) tested: TestedConstructors,
    options: &'p Options,
    on_demand: OnDemand,
    /// The equations that pump or frontier was asked to solve whole. A failure has the ticks that it was given.
    solved: HashMap<FunctionId, Result<Frontier, (Limit, u64)>>,
}

impl<'a, 'p> DeepSolver<'a, 'p> {
    pub(crate) fn new(specialiser: Specialiser<'p>, account: &'a mut Account, options: &'p Options) -> Self {
        let tested = if options.insides {
            TestedConstructors::of(specialiser.outline, &specialiser.contexts.facts.graph)
        } else {
            TestedConstructors::default()
        };
        DeepSolver {
            specialiser,
            account,
            tested,
            options,
            on_demand: OnDemand::default(),
            solved: HashMap::new(),
        }
    }

    /// Does `work` on each item, which has this many `terms`. If `work` returns that it ran out of steps,
    /// it is done again in the next round with more. So a hard item starves no easy one.
    pub(crate) fn in_rounds<T: Copy>(
        &mut self,
        mut items: Vec<T>,
        terms: impl Fn(T) -> usize,
        mut work: impl FnMut(T, &mut Self) -> bool,
    ) {
        let allowances = self.account.start_deep(items.iter().map(|&item| terms(item)).sum());
        for (round, allowance) in allowances.enumerate() {
            self.account.start_round(allowance);
            items.retain(|&item| {
                if round == 0 {
                    self.account.earn_deep(terms(item));
                }
                (round == 0 || self.account.reached().is_none()) && work(item, self)
            });
        }
    }

    /// The limit that rules out another equation, if one does.
    pub(super) fn reached(&self) -> Option<Limit> {
        self.account.reached().or_else(|| self.account.questions.check_room(self.specialiser.bytes()).err())
    }

    /// Gives an ordinary solver all the equations that `root` reaches.
    fn solve_whole(&mut self, root: FunctionId) -> Result<Frontier, Limit> {
        let meter = &mut self.account.questions;
        let reached = self.specialiser.reach(root, &mut HashSet::new(), meter)?;
        let (whole, mut part) = (&self.specialiser.system, System::empty());
        let copies: HashMap<FunctionId, FunctionId> =
            reached.iter().map(|&equation| (equation, part.declare_unnamed(whole.arity(equation)))).collect();
        let mut draft = Draft::default();
        for equation in reached {
            let params: Vec<Slot> = (0..whole.arity(equation)).map(Draft::param).collect();
            draft.start(params.len());
            let root = draft.splice(whole.body(equation), &params, |callee| copies[&callee]);
            draft.finish(root, &mut part, copies[&equation]);
        }
        let part = part.seal();
        let solve = |solver: &mut Solver| {
            let formula = solver.solve(part.handle(copies[&root]), Form::Shortest);
            match formula.map_err(|error| error.limit().unwrap_or(Limit::Memory))? {
                Answer { value, limit: None } => Ok(value.frontier),
                Answer { limit: Some(limit), .. } => Err(limit),
            }
        };
        meter.reserving(self.specialiser.bytes(), |meter| self.options.solver(&part).metered(meter, solve))
    }
}

impl PointSolver for DeepSolver<'_, '_> {
    fn account(&mut self) -> &mut Account {
        self.account
    }

    /// Only pending analysis can work on equations that are not all written, and only for the least
    /// fixpoint. So it also takes over where pump or frontier runs out.
    fn value(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        if let Some(limit) = self.account.reached() {
            return Answer::pessimized(limit);
        }
        let allowance = self.account.question().left_in_question().unwrap_or(u64::MAX);
        let Options { algorithm, greatest, .. } = *self.options;
        if greatest || matches!(algorithm, Algorithm::Pump | Algorithm::Frontier) {
            let is_worth_a_try = match self.solved.get(&equation) {
                None => true,
                Some(&Err((limit, tried))) => limit == Limit::Steps && allowance / 2 > tried,
                Some(Ok(_)) => false,
            };
            if is_worth_a_try {
                let outcome = self.solve_whole(equation).map_err(|limit| (limit, allowance));
                self.solved.insert(equation, outcome);
                self.account.questions.start_question();
            }
            match &self.solved[&equation] {
                Ok(frontier) => return Answer::exact(frontier.get(at)),
                &Err((limit, _)) if greatest => return Answer::pessimized(limit),
                Err(_) => {}
            }
        }
        self.on_demand.ask(&mut self.specialiser, equation, at, &mut self.account.questions)
    }

    #[inline]
    fn ask(&mut self, equation: FunctionId, at: &[u64]) -> Answer {
        let answer = self.value(equation, at);
        let is_too_high = answer == Answer::exact(true) && self.specialiser.crowded.has(equation);
        if is_too_high { Answer::pessimized(Limit::Size) } else { answer }
    }
}
