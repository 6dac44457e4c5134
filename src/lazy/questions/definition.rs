//! The questions about one top-level definition, which are the same at every depth.
//!
//! Each verdict says that some wire or equation is 0. A function's *top* is the point at which every
//! argument may return, and so may every captured variable that can.
//!
//! | Verdict | What is 0 |
//! |---|---|
//! | A function never returns | Its equation at its top |
//! | It is strict in a parameter | Its equation at its top, with a 0 for that parameter |
//! | A `let` or an argument is strict | The survey's wire for the body or the call, with a 0 for it: [`needs`](super::needs) |
//! | A part of a parameter is needed | The function's equation for a value that has parts: [`inside`](super::inside) |

use super::inside::Insides;
use super::needs::Needs;
use super::solvers::{DeepSolver, PointSolver};
use super::verdicts::Verdicts;
use crate::bits::{Frontier, Point, Side, point};
use crate::budget::{Answer, Limit};
use crate::handle::BinderId;
use crate::lazy::abstraction::circuit::Circuit;
use crate::lazy::abstraction::flat::Flat;
use crate::lazy::abstraction::notes::Binding;
use crate::lazy::abstraction::survey::{Part, Survey, Surveyed};
use crate::lazy::options::Options;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::meter::Meter;
use crate::system::GroupId;
use index_vec::{IndexVec, index_vec};
use smallvec::SmallVec;

pub(crate) struct Questions<'p> {
    pub(crate) outline: &'p Outline<'p>,
    pub(crate) verdicts: Verdicts,
    /// The survey of the definition that was last asked about above depth 0.
    pub(crate) survey: Survey,
    /// The variables that get gates above depth 0: those that are still lazy, and those that a function
    /// captures. They are the same in all rounds, so that each round reuses the equations of the last.
    is_watched: IndexVec<BinderId, bool>,
    /// Whether an answer about the present definition might improve with more steps.
    pub(crate) is_starved: bool,
    needs: Needs<'p>,
    /// Each function's place in an order that puts callees first.
    ranks: IndexVec<LiftedId, GroupId>,
    options: &'p Options,
}

/// A function with the point from which its questions start.
pub(crate) struct FunctionAtTop {
    pub(crate) function: Surveyed,
    /// This is 1 everywhere, except for the captured variables that never return.
    pub(crate) top: Point,
}

pub(crate) type Tops = SmallVec<[FunctionAtTop; 2]>;

impl<'p> Questions<'p> {
    pub(crate) fn new(outline: &'p Outline<'p>, options: &'p Options) -> Self {
        Questions {
            outline,
            verdicts: Verdicts::new(outline),
            survey: Survey::default(),
            is_watched: index_vec![false; outline.program.variables.len()],
            is_starved: false,
            needs: Needs::new(outline),
            ranks: IndexVec::new(),
            options,
        }
    }

    pub(crate) fn prepare(&mut self, flat: &Flat) {
        let rank = |function| flat.system.groups().of[self.outline.flat_equation(function)];
        self.ranks = self.outline.lifted.indices().map(rank).collect();
    }

    /// Asks about a definition at depth 0, and chooses the variables that the deeper pass will watch.
    pub(crate) fn ask_at_depth_0(
        &mut self,
        definition: LiftedId,
        flat: &Flat,
        solver: &mut impl PointSolver,
    ) -> Tops {
        let asked = self.ask(&flat.survey, &flat.parts[definition], solver);
        for &binder in self.outline.binders.get(definition) {
            self.is_watched[binder] = self.verdicts.variables[binder].value;
        }
        for it in flat.survey.functions(&flat.parts[definition]) {
            flat.survey.circuit.captured_variables(it.call).for_each(|binder| self.is_watched[binder] = true);
        }
        asked
    }

    /// Asks again at the full depth. An error says why the definition could not be surveyed.
    pub(crate) fn ask_at_full_depth(
        &mut self,
        definition: LiftedId,
        solver: &mut DeepSolver,
    ) -> Result<(Part, Tops), Limit> {
        self.is_starved = false;
        let mut survey = std::mem::take(&mut self.survey);
        solver.account.set_aside(self.verdicts.inside_bytes);
        let is_watched = |binder| self.is_watched[binder];
        let surveyed =
            solver.specialiser.survey(&mut survey, definition, &is_watched, &mut solver.account.sweeps);
        let outcome = surveyed.map(|part| {
            let asked = self.ask(&survey, &part, solver);
            if self.options.insides {
                asked.iter().for_each(|function| self.ask_insides(function, survey.bytes(), solver));
            }
            (part, asked)
        });
        self.survey = survey;
        match &outcome {
            Ok((part, _)) if !part.is_crowded => {}
            Ok(_) => self.verdicts.give_up(self.outline, definition, Limit::Size),
            // This is not tried again in the next round, which gives a survey no more steps than this one.
            Err(limit) => self.verdicts.give_up(self.outline, definition, *limit),
        }
        outcome
    }

    /// Asks about each function, `let` and argument of a definition whose verdict is still 1.
    fn ask(&mut self, survey: &Survey, part: &Part, solver: &mut impl PointSolver) -> Tops {
        let (outline, circuit) = (self.outline, &survey.circuit);
        let mut functions: SmallVec<[Surveyed; 4]> = survey.functions(part).into();
        functions.retain(|it| outline.lifted[it.function].is_function());
        // Callees go before their callers and before any `let`, so that no question pays for a long chain of calls.
        functions.sort_unstable_by_key(|it| self.ranks[it.function]);
        let all_ones = |it: &Surveyed| Answer::exact(point::top(circuit.inputs(it.call).count()));
        functions.iter().for_each(|it| self.ask_params(it, all_ones(it), solver));
        self.ask_bindings(circuit, survey.bindings(part), solver);

        let mut asked = Tops::new();
        for function in functions {
            let top = self.find_top(circuit, &function, solver);
            // Ask again if a captured variable never returns, as in `let fail = abort in letrec go i j = if i j
            // fail in …`, or if a limit kept us from finding that out.
            if top != all_ones(&function) {
                self.ask_params(&function, top.clone(), solver);
            }
            asked.push(FunctionAtTop { function, top: top.value });
        }
        if self.options.joint {
            asked.iter().for_each(|function| self.ask_joint(function, solver));
        }
        asked
    }

    /// Asks whether a function returns, and which parameters it needs. If `top` is inexact, so is each 1.
    fn ask_params(&mut self, it: &Surveyed, top: Answer<Point>, solver: &mut impl PointSolver) {
        let Answer { value: mut at, limit } = top;
        let call = &mut self.verdicts.calls[it.function];
        // If it may return without one argument, it may return with all of them, which saves a question.
        let mut is_known_to_return = false;
        for (position, param) in call.params.iter_mut().enumerate().filter(|(_, param)| param.value) {
            let answer = solver.ask_without(it.equation, &mut at, position);
            is_known_to_return |= answer == Answer::exact(true);
            *param = record_limit(answer, limit, &mut self.is_starved);
        }
        if call.returns.value {
            let answer = if is_known_to_return { Answer::exact(true) } else { solver.ask(it.equation, &at) };
            call.returns = record_limit(answer, limit, &mut self.is_starved);
        }
        if !call.returns.value {
            call.params.fill(call.returns);
        }
    }

    fn ask_bindings(&mut self, circuit: &Circuit, all: &[Binding], solver: &mut impl PointSolver) {
        let mut open: SmallVec<[Binding; 16]> =
            all.iter().copied().filter(|it| self.verdicts.variables[it.binder].value).collect();
        open.sort_by_key(|it| self.outline.owners[it.binder]);
        self.needs.start(open.iter().map(|it| it.binder));
        for Binding { binder, body } in open {
            let answer = self.needs.value(circuit, body, Some(binder), solver);
            self.verdicts.variables[binder] = record_limit(answer, None, &mut self.is_starved);
        }
    }

    fn find_top(&mut self, circuit: &Circuit, it: &Surveyed, solver: &mut impl PointSolver) -> Answer<Point> {
        let mut top = Answer::exact(point::top(circuit.inputs(it.call).count()));
        for (position, wire) in
            circuit.inputs(it.call).enumerate().skip(self.outline.lifted[it.function].arity)
        {
            let variable = self.needs.value(circuit, wire, None, solver);
            top.limit = top.limit.or(variable.limit);
            if !variable.value {
                point::flip(&mut top.value, position);
            }
        }
        top
    }

    /// Finds the sets of parameters of which a function needs at least one.
    fn ask_joint(&mut self, asked: &FunctionAtTop, solver: &mut impl PointSolver) {
        let FunctionAtTop { function: it, top } = asked;
        let (lifted, call) = (&self.outline.lifted[it.function], &mut self.verdicts.calls[it.function]);
        if lifted.is_eta_expanded() || !call.returns.value {
            return;
        }
        let as_clauses = |frontier: Frontier, meter: &mut Meter| match frontier.side {
            Side::Zeros => Ok(frontier),
            Side::Ones => frontier.turned(lifted.written, meter),
        };
        let mut clauses = solver.frontier(it.equation, top, lifted.written, as_clauses);
        // A clause of one parameter, or of none for "never returns", makes longer ones redundant. If its own
        // question ran out, that verdict is not reported, so the longer clauses of an earlier pass must stay.
        let proves_more_than_verdicts = |clause: &[u64]| {
            point::weight(clause) < 2 && point::ones(clause).all(|position| call.params[position].value)
        };
        if clauses.as_ref().is_ok_and(|it| it.sets.iter().any(proves_more_than_verdicts)) {
            let limit = call.params.iter().find_map(|param| param.limit).or(call.returns.limit);
            clauses = Err(limit.unwrap_or(Limit::Steps));
        }
        call.details.joint_limit = clauses.as_ref().err().copied();
        self.is_starved |= call.details.joint_limit == Some(Limit::Steps);
        if let Ok(clauses) = clauses {
            let joint = clauses.sets.iter().filter(|clause| point::weight(clause) > 1);
            call.details.joint = joint.map(|clause| point::ones(clause).collect()).collect();
        }
    }

    fn ask_insides(&mut self, asked: &FunctionAtTop, survey_bytes: usize, solver: &mut DeepSolver) {
        let FunctionAtTop { function: it, top } = asked;
        solver.account.set_aside(survey_bytes + self.verdicts.inside_bytes);
        let insides = Insides { outline: self.outline, equation: it.equation, top, solver, limit: None };
        self.is_starved |= insides.ask(it.function, &mut self.verdicts) == Some(Limit::Steps);
    }
}

/// Marks a 1 as inexact if `limit` may have left its point too high, and notes whether more steps could help.
fn record_limit(mut answer: Answer, limit: Option<Limit>, is_starved: &mut bool) -> Answer {
    if answer.value {
        answer.limit = answer.limit.or(limit);
        *is_starved |= answer.limit == Some(Limit::Steps);
    }
    answer
}
