//! From a program to its report, or to its summary for other modules.

use super::equations::Abstraction;
use super::needs::{Formulas, Needs};
use super::program::{Binder, Origin, Program};
use super::report::{BindingVerdict, FunctionVerdict, Report};
use super::skeleton::Extent;
use crate::bits::{Point, Sets, point};
use crate::system::{Draft, FunctionId, Op, Slot, System, ticked};
use crate::{Algorithm, Answer, Budget, Error, Form, Result, Role, Solver, Strictness};

/// How to analyse a program.
#[derive(Clone, Debug)]
pub struct Options {
    budget: Budget,
    algorithm: Algorithm,
    greatest: bool,
    joint: bool,
}

impl Default for Options {
    fn default() -> Self {
        Options {
            budget: Options::DEFAULT_STEPS.into(),
            algorithm: Algorithm::Auto,
            greatest: false,
            joint: false,
        }
    }
}

impl Options {
    /// The steps per question that are allowed by default, since a compiler must never hang.
    pub const DEFAULT_STEPS: u64 = 1_000_000;

    /// As [`Solver::budget`]. `Budget::default()` lifts the limit on steps.
    #[must_use]
    pub fn budget(self, budget: impl Into<Budget>) -> Self {
        Options { budget: budget.into(), ..self }
    }

    /// As [`Solver::algorithm`].
    #[must_use]
    pub fn algorithm(self, algorithm: Algorithm) -> Self {
        Options { algorithm, ..self }
    }

    /// As [`Solver::greatest`]. An endless loop then counts as returning, so less is strict.
    #[must_use]
    pub fn greatest(self) -> Self {
        Options { greatest: true, ..self }
    }

    /// Also finds each function's [needs-one-of sets](FunctionVerdict::joint).
    #[must_use]
    pub fn joint(self) -> Self {
        Options { joint: true, ..self }
    }

    fn solver<'s>(&self, system: &'s System) -> Solver<'s> {
        let solver = Solver::new(system).algorithm(self.algorithm).budget(self.budget);
        if self.greatest { solver.greatest() } else { solver }
    }
}

/// The lifted functions, callees first. In this order no question has to pay for a long chain of calls.
fn callees_first<'a>(it: &'a Abstraction) -> impl Iterator<Item = FunctionId> + 'a {
    it.system.groups().members.iter().flatten().copied().filter(|&f| !it.system.is_assumed(f))
}

/// Finds what is strict in a program.
///
/// # Errors
/// Only under a budget that limits neither steps nor time, if memory runs out.
pub fn analyze(program: &Program, options: &Options) -> Result<Report> {
    let it = &Abstraction::of(program);
    let mut analyst = Analyst {
        program,
        it,
        joint: options.joint,
        solver: options.solver(&it.system),
        formulas: Formulas::new(it),
        verdicts: vec![None; it.skeleton.lifted.len()],
        report: Report::empty(program),
    };
    for f in callees_first(it) {
        analyst.verdicts[f.index()] = analyst.function(f, point::top(it.system.arity(f)))?;
    }
    for (top, extent) in it.skeleton.extents.iter().enumerate() {
        analyst.definition(top, extent)?;
    }
    Ok(analyst.report.finish(analyst.solver.steps()))
}

struct Analyst<'a> {
    program: &'a Program,
    it: &'a Abstraction<'a>,
    joint: bool,
    solver: Solver<'a>,
    formulas: Formulas,
    /// Per lifted function, until it moves to the report.
    verdicts: Vec<Option<FunctionVerdict>>,
    report: Report,
}

impl Analyst<'_> {
    /// Reports on a top-level definition and all that is inside it.
    fn definition(&mut self, top: usize, extent: &Extent) -> Result<()> {
        let (program, it) = (self.program, self.it);
        let place = |binder: Binder| (program.line(binder), binder);
        if !extent.bindings.is_empty() {
            let needs = Needs::of(it, extent.bones.clone(), &mut self.formulas, &mut self.solver)?;
            extent.locals.clone().try_for_each(|f| self.sharpen(f, &needs))?;
            let first = self.report.bindings.len();
            for binding in &it.skeleton.bindings[extent.bindings.clone()] {
                let (binder, body) =
                    (program.handle(binding.binder), needs.value(binding.body, Some(binding.cut)));
                self.report.strict[binding.binder as usize] = !body.value;
                let within = binding.within.map(|within| program.handle(within));
                self.report.bindings.extend(within.map(|within| BindingVerdict { binder, within, body }));
            }
            self.report.bindings[first..].sort_by_key(|verdict| place(verdict.binder));
        }
        let functions = &mut self.report.functions;
        functions.extend(self.verdicts[top].take());
        let first = functions.len();
        functions.extend(self.verdicts[extent.locals.clone()].iter_mut().filter_map(Option::take));
        functions[first..].sort_by_key(|verdict| place(verdict.binder));
        Ok(())
    }

    /// Asks again about a local function that captures a variable which never returns, as in
    /// `let fail = abort in letrec go i j = if i j fail in …`.
    fn sharpen(&mut self, f: usize, needs: &Needs) -> Result<()> {
        let captured = self.it.captures.of[f].iter().map(|&variable| needs.value(variable, None));
        if captured.clone().any(|variable| !variable.value) {
            let own = std::iter::repeat_n(true, self.it.skeleton.lifted[f].arity);
            let top: Vec<bool> = own.chain(captured.clone().map(|variable| variable.value)).collect();
            self.verdicts[f] = self.function(FunctionId::new(f), point::from_bits(top.into_iter()))?;
        }
        if let Some(FunctionVerdict { strictness, .. }) = &mut self.verdicts[f]
            && !strictness.value.diverges()
        {
            strictness.limit = captured.fold(strictness.limit, |limit, variable| limit.or(variable.limit));
        }
        Ok(())
    }

    /// The verdict on a lifted function, if it is one that users know as a function. `top` is 1 but
    /// for the captured variables that never return.
    fn function(&mut self, f: FunctionId, top: Point) -> Result<Option<FunctionVerdict>> {
        let (program, lifted) = (self.program, &self.it.skeleton.lifted[f.index()]);
        let written = lifted.written.len();
        if (written == 0 && lifted.within.is_some())
            || program.origins[lifted.binder as usize] != Origin::Bound
        {
            return Ok(None);
        }
        let (mut strictness, mut joint) = (Answer::exact(Strictness::lazy(written)), Vec::new());
        if lifted.arity == written {
            strictness = self.solver.strictness_below(f, top.clone(), written)?;
            if self.joint && !strictness.value.diverges() {
                let cnf = self.solver.solve(self.it.system.handle(f), Form::Cnf)?;
                strictness.limit = strictness.limit.or(cnf.limit);
                joint = joint_sets(cnf.value.sets(), &top, written);
            }
        }
        let params = lifted.written.iter().map(|&param| program.handle(param)).collect();
        let within = lifted.within.map(|within| program.handle(within));
        Ok(Some(FunctionVerdict { binder: program.handle(lifted.binder), within, params, strictness, joint }))
    }
}

/// What is left of the clauses when the captured variables take their values in `top`.
fn joint_sets(clauses: impl Iterator<Item = Vec<usize>>, top: &[u64], written: usize) -> Vec<Vec<usize>> {
    let mut sets = Sets::none(written);
    for clause in
        clauses.filter(|clause| !clause.iter().any(|&param| param >= written && point::get(top, param)))
    {
        sets.push(&point::from_bits((0..written).map(|param| clause.binary_search(&param).is_ok())));
    }
    // With no limit this fails only past the size limit, and then the spare sets are still true.
    _ = sets.minimize(&mut crate::meter::Meter::new(Budget::default()));
    sets.iter().filter(|set| point::weight(set) > 1).map(|set| point::ones(set).collect()).collect()
}

/// A module's interface: each top-level definition's fixpoint, without recursion.
///
/// Importers [`assume`](super::ProgramBuilder::assume) it, and get the verdicts that they would get
/// with the module's own text. `to_string` gives a `.rmbf` file to store.
///
/// # Errors
/// As for [`analyze`], and if two top-level definitions have one name, since importers go by name.
pub fn summarize(program: &Program, options: &Options) -> Result<Answer<System>> {
    let it = Abstraction::of(program);
    let mut summary = Answer::exact(System::empty());
    for (&(binder, _), f) in program.definitions.iter().zip(it.system.functions()) {
        let name = program.names.get(binder);
        if summary.value.find(name).is_some() {
            return Err(Error::new(format!("{} is defined twice at the top level", ticked(name))));
        }
        summary.value.declare(name, f.params(), program.lines[binder as usize]);
        summary.value.lifted(f.roles().filter(|&role| role == Role::Extra).count(), 0, false);
    }
    let (mut solver, mut draft) = (options.solver(&it.system), Draft::default());
    for f in callees_first(&it).filter(|&f| f.index() < program.definitions.len()) {
        let formula = solver.solve(it.system.handle(f), Form::Shortest)?;
        summary.limit = summary.limit.or(formula.limit);
        let (outer, inner) =
            if formula.value.form() == Form::Dnf { (Op::Join, Op::Meet) } else { (Op::Meet, Op::Join) };
        draft.start(it.system.arity(f));
        let sets = formula.value.sets().map(|set| set.into_iter().map(Draft::param).collect::<Vec<Slot>>());
        let parts: Vec<Slot> = sets.map(|set| draft.gate(inner, &set)).collect();
        let root = draft.gate(outer, &parts);
        draft.finish(root, &mut summary.value, f);
    }
    Ok(Answer { value: summary.value.seal(), limit: summary.limit })
}
