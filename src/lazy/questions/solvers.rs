//! Who answers a question about an equation: a solver at depth 0, and a specialiser with one above it.

use crate::bits::Frontier;
use crate::budget::{Answer, Limit};
use crate::lazy::abstraction::specialiser::Specialiser;
use crate::lazy::options::Options;
use crate::meter::Meter;
use crate::solver::{Algorithm, EquationWriter, Form, OnDemand, Solver};
use crate::system::{Draft, FunctionId, Slot, System};
use hashbrown::{HashMap, HashSet};

pub(crate) trait PointSolver {
    fn ask(&mut self, equation: FunctionId, at: &[u64], meter: &mut Meter) -> Answer;

    /// Whether an equation knows less than its depth promises.
    fn is_crowded(&self, _: FunctionId) -> bool {
        false
    }

    /// The memory of the equations that it has written.
    fn bytes(&self) -> usize {
        0
    }
}

impl PointSolver for Solver<'_> {
    #[inline]
    fn ask(&mut self, equation: FunctionId, at: &[u64], meter: &mut Meter) -> Answer {
        let outcome = self.metered(meter, |solver| solver.ask(equation, at));
        outcome.unwrap_or_else(|error| Answer { value: true, limit: error.limit().or(Some(Limit::Memory)) })
    }
}

pub(crate) struct DeepSolver<'p> {
    pub(crate) specialiser: Specialiser<'p>,
    options: &'p Options,
    on_demand: OnDemand,
    /// The equations that have been solved whole, or that could not be on so many ticks.
    solved: HashMap<FunctionId, Result<Frontier, (Limit, u64)>>,
}

impl<'p> DeepSolver<'p> {
    pub(crate) fn new(specialiser: Specialiser<'p>, options: &'p Options) -> Self {
        DeepSolver { specialiser, options, on_demand: OnDemand::default(), solved: HashMap::new() }
    }

    /// Gives an ordinary solver all the equations that one reaches.
    fn solve(&mut self, root: FunctionId, meter: &mut Meter) -> Result<Frontier, Limit> {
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

impl PointSolver for DeepSolver<'_> {
    /// Only pending analysis can work on equations that are not all written, and only from Ω. So it
    /// also takes over where pump or frontier runs out.
    fn ask(&mut self, equation: FunctionId, at: &[u64], meter: &mut Meter) -> Answer {
        let Options { algorithm, greatest, .. } = *self.options;
        if greatest || matches!(algorithm, Algorithm::Pump | Algorithm::Frontier) {
            let allowance = meter.left_in_question().unwrap_or(u64::MAX);
            let is_worth_a_try = match self.solved.get(&equation) {
                None => true,
                Some(&Err((limit, tried))) => limit == Limit::Steps && allowance / 2 > tried,
                Some(Ok(_)) => false,
            };
            if is_worth_a_try {
                let outcome = self.solve(equation, meter).map_err(|limit| (limit, allowance));
                self.solved.insert(equation, outcome);
                meter.start_question();
            }
            match &self.solved[&equation] {
                Ok(frontier) => return Answer::exact(frontier.get(at)),
                &Err((limit, _)) if greatest => return Answer { value: true, limit: Some(limit) },
                Err(_) => {}
            }
        }
        self.on_demand.ask(&mut self.specialiser, equation, at, meter)
    }

    fn is_crowded(&self, equation: FunctionId) -> bool {
        self.specialiser.crowded.has(equation)
    }

    fn bytes(&self) -> usize {
        self.specialiser.bytes()
    }
}
