//! Holds each verdict of a report against runs of the program.

use super::Inside;
use super::counterexamples::example::Example;
use super::counterexamples::question::{Input, Need, Question};
use super::counterexamples::search::{Returned, search};
use super::counterexamples::sites::Sites;
use super::options::{Demand, Options};
use super::report::{FunctionVerdict, Report};
use super::terms::paths::{Subject, Target, param_names};
use super::terms::program::Program;
use crate::budget::{Budget, Limit};
use crate::error::{Error, ErrorKind, Result};
use crate::handle::Binder;
use crate::meter::Meter;
use crate::solver::Strictness;
use crate::system::{Function, Role};
use hashbrown::HashSet;

/// The steps after which a search gives up. Most long searches are against a proved claim and cannot
/// succeed, so those get less. So does an inexact verdict, which a limit may have kept from its proof. Of the
/// examples in real programs, 999 in 1,000 take fewer steps than that.
const EFFORT: u64 = 400_000;
const EFFORT_AGAINST_A_PROOF: u64 = 60_000;

/// A program may have a hard question on every line. So all searches together get the steps of `OPENING`
/// questions, and those of one more question for every `SHARE` searches.
const OPENING: u64 = 16;
const SHARE: u64 = 50;

/// What a verdict says if it is strict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Claim {
    /// The `let` or the argument is needed, or the parameter of a lambda that is applied on the spot.
    Binding,
    /// The function never returns.
    Diverges,
    /// It needs the parameter at this position.
    Param(usize),
    /// It needs one of the parameters at these positions.
    Joint(Vec<usize>),
    /// It needs a field of a parameter.
    Field {
        /// A position in [`FunctionVerdict::inside`].
        inside: usize,
        /// The field's position, from 0.
        field: usize,
    },
    /// It needs the spine of this entry of [`FunctionVerdict::inside`].
    Spine(usize),
    /// It needs the elements of that entry.
    Elements(usize),
}

/// How a claim stands, between the analysis and the search for an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Outcome {
    /// It is proved, and no example was found.
    Strict,
    /// There is an example against it.
    Lazy,
    /// There is neither a proof nor an example.
    Undecided,
    /// There are both, which is a fault of rmbf.
    Refuted,
}

/// One verdict, and what runs of the program have to say to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    binder: Binder,
    claim: Claim,
    is_saturated: bool,
    is_proved: bool,
    /// Whether a run has returned without what the claim is about.
    has_run: bool,
    example: Option<Example>,
    limit: Option<Limit>,
}

impl Finding {
    /// The function, `let` or argument that it is about.
    pub fn binder(&self) -> Binder {
        self.binder
    }

    /// What is claimed of that, or left unclaimed.
    pub fn claim(&self) -> &Claim {
        &self.claim
    }

    /// Whether the claim is one of the function's [saturated](FunctionVerdict::saturated) verdict, in which
    /// its positions then count.
    pub fn is_saturated(&self) -> bool {
        self.is_saturated
    }

    /// How the claim stands.
    pub fn outcome(&self) -> Outcome {
        match (self.is_proved, self.has_run) {
            (true, false) => Outcome::Strict,
            (false, true) => Outcome::Lazy,
            (false, false) => Outcome::Undecided,
            (true, true) => Outcome::Refuted,
        }
    }

    /// A run that shows the claim to be false, if one was found and [is wanted](Checker::only_refutations).
    pub fn example(&self) -> Option<&Example> {
        self.example.as_ref()
    }

    /// What cut the search for an example short, if anything did.
    pub fn limit(&self) -> Option<Limit> {
        self.limit
    }
}

/// Tries every verdict of a report, by looking for a run that returns without what it is about.
///
/// Of the options only the budget counts. The demand on a result is the report's own. The examples count
/// against the memory limit, and no search is made once they have filled it.
///
/// # Errors
/// If the report is of another program.
pub fn check(program: &Program, report: &Report, options: &Options) -> Result<Vec<Finding>> {
    let (mut checker, mut findings) = (Checker::new(program, options), Vec::new());
    for function in report.functions() {
        findings.extend(checker.check(report, function.binder())?);
    }
    let params: HashSet<Binder> =
        report.functions().iter().flat_map(FunctionVerdict::params).copied().collect();
    for binder in program.variables.indices().map(|id| program.handle(id)) {
        if report.function(binder).is_none() && !params.contains(&binder) {
            findings.extend(checker.check(report, binder)?);
        }
    }
    Ok(findings)
}

/// What [`check`] does, a part at a time.
pub struct Checker<'p> {
    sites: Sites<'p>,
    budget: Budget,
    result: Option<Demand>,
    meter: Meter,
    searches: u64,
    describes_lazy: bool,
    /// Whether the verdict that is being tried is exact.
    is_exact: bool,
}

impl<'p> Checker<'p> {
    /// A checker that has spent nothing of the options' budget.
    pub fn new(program: &'p Program, options: &Options) -> Self {
        let (budget, result) = (options.budget, options.result.clone());
        Checker {
            sites: Sites::of(program),
            budget,
            result,
            meter: Meter::new(budget),
            searches: 0,
            describes_lazy: true,
            is_exact: true,
        }
    }

    /// Writes out an [example](Finding::example) only for a claim that is [refuted](Outcome::Refuted).
    /// That saves time and memory, and lazy claims still get their outcome.
    #[must_use]
    pub fn only_refutations(self) -> Self {
        Checker { describes_lazy: false, ..self }
    }

    /// Tries the verdicts on one function, `let` or argument.
    ///
    /// # Errors
    /// If the binder is of another program.
    pub fn check(&mut self, report: &Report, binder: Binder) -> Result<Vec<Finding>> {
        if binder.stamp != self.sites.program.stamp {
            return Err(Error::of_kind(ErrorKind::ForeignHandle, "the verdict is on another program"));
        }
        let Some(verdict) = report.function(binder) else {
            let is_proved = report.is_strict(binder);
            self.is_exact = report.binding(binder).is_none_or(|it| it.is_exact());
            let has_verdict = is_proved || report.binding(binder).is_some();
            let question = has_verdict.then_some(Question::Without(binder.id));
            return Ok(Vec::from_iter(question.map(|it| self.ask(binder, Claim::Binding, is_proved, &it))));
        };
        self.is_exact = verdict.is_exact();
        let (program, need) = (self.sites.program, self.need(report.result()));
        let params: Vec<&str> = verdict.params().iter().map(|&param| program.name(param)).collect();
        let call = Call { function: binder, params: &params, need };
        let mut findings = self.calls(call, verdict.strictness().value(), verdict.inside());
        for set in verdict.joint() {
            let question = call.with(set.iter().map(|&param| (param, Input::Bottom)));
            findings.push(self.ask(binder, Claim::Joint(set), true, &question));
        }
        if let Some(saturated) = verdict.saturated() {
            let params: Vec<&str> = saturated.params().iter().map(String::as_str).collect();
            let call = Call { params: &params, ..call };
            let more = self.calls(call, saturated.strictness().value(), saturated.inside());
            findings.extend(more.into_iter().map(|it| Finding { is_saturated: true, ..it }));
        }
        Ok(findings)
    }

    /// A run that shows a target's `equation` to be 1 at a point, under the options' demand on a result.
    ///
    /// There is none with a 0 for a captured variable, or for a spine or elements that are needed.
    pub fn example(&mut self, target: &Target, equation: Function, args: &[bool]) -> Option<Example> {
        let (program, function) = (self.sites.program, target.binder());
        let is_own = |&(param, role): &(&str, Role)| match target.subject() {
            Subject::Inside { .. } => param.starts_with("field"),
            _ => role != Role::Captured,
        };
        let own: Vec<&str> = equation.params().zip(equation.roles()).filter(is_own).map(|it| it.0).collect();
        let zeros: Vec<usize> = (0..args.len()).filter(|&position| !args[position]).collect();
        if function.stamp != program.stamp || zeros.iter().any(|&position| position >= own.len()) {
            return None;
        }
        let need = self.need(self.result.as_ref());
        let params = param_names(program, function.id);
        let question = match target.subject() {
            Subject::Binding | Subject::Argument if zeros.is_empty() => return None,
            Subject::Binding | Subject::Argument => Question::Without(function.id),
            Subject::Call => {
                Call { function, params: &own, need }.with(zeros.into_iter().map(|it| (it, Input::Bottom)))
            }
            Subject::Inside { param, constructor } => {
                let id =
                    program.constructors.position(|it| it.arity == own.len() && it.name() == *constructor)?;
                Call { function, params: &params, need }.with([(*param, Input::Fields(id, zeros))])
            }
        };
        self.search(&question, EFFORT, |run| run.example()).ok()?
    }

    /// The steps that it has spent.
    pub fn steps(&self) -> u64 {
        self.meter.steps()
    }

    fn need(&self, demand: Option<&Demand>) -> Option<Need> {
        let (demand, program) = (demand?, self.sites.program);
        match demand {
            Demand::Fields => Some(Need::Fields),
            Demand::Spine(_) => demand.chain(program).map(Need::Spine),
            Demand::Elements(_) => demand.chain(program).map(Need::Elements),
        }
    }

    fn calls(&mut self, call: Call, strictness: &Strictness, insides: &[Inside]) -> Vec<Finding> {
        let returns = self.ask(call.function, Claim::Diverges, strictness.diverges(), &call.with([]));
        let mut findings = Vec::new();
        for (param, is_proved) in strictness.params().enumerate() {
            let claim = Claim::Param(param);
            // If no call returns with all its arguments, none returns with ⊥ for one of them.
            findings.push(if returns.outcome() == Outcome::Strict {
                Finding { claim, is_proved, ..returns.clone() }
            } else {
                self.ask(call.function, claim, is_proved, &call.with([(param, Input::Bottom)]))
            });
        }
        for (position, inside) in insides.iter().enumerate() {
            self.inside(call, position, inside, &mut findings);
        }
        findings.push(returns);
        findings
    }

    fn inside(&mut self, call: Call, position: usize, inside: &Inside, findings: &mut Vec<Finding>) {
        let (function, id) = (call.function, inside.id);
        let with = |input| call.with([(inside.param(), input)]);
        for (field, &is_proved) in inside.fields().iter().enumerate() {
            // Nothing is said of a strict field, unless it is needed anyway.
            if is_proved || !self.sites.is_strict_field(id, field) {
                let claim = Claim::Field { inside: position, field };
                findings.push(self.ask(function, claim, is_proved, &with(Input::Fields(id, vec![field]))));
            }
        }
        let spine = self.ask(function, Claim::Spine(position), inside.spine(), &with(Input::Spine(id)));
        // A constructor that cannot follow itself, as a pair's, has no spine to decide about.
        if spine.outcome() == Outcome::Undecided
            && matches!(self.search(&with(Input::Chain(id)), EFFORT, |_| ()), Ok(None))
        {
            return;
        }
        if inside.fields().len() > 1 {
            let (claim, is_proved) = (Claim::Elements(position), inside.elements());
            // The elements include the spine, so a run without the spine refutes both.
            findings.push(if spine.has_run && (spine.example.is_some() || !is_proved) {
                self.counted(Finding { claim, is_proved, ..spine.clone() })
            } else {
                self.ask(function, claim, is_proved, &with(Input::Elements(id)))
            });
        }
        findings.push(spine);
    }

    fn ask(&mut self, binder: Binder, claim: Claim, is_proved: bool, question: &Question) -> Finding {
        let effort = if is_proved || !self.is_exact { EFFORT_AGAINST_A_PROOF } else { EFFORT };
        let is_wanted = is_proved || self.describes_lazy;
        let (has_run, example, limit) =
            match self.search(question, effort, |run| is_wanted.then(|| run.example())) {
                Ok(Some(example)) => (true, example, None),
                Ok(None) => (false, None, None),
                Err(limit) => (false, None, Some(limit)),
            };
        self.counted(Finding { binder, claim, is_saturated: false, is_proved, has_run, example, limit })
    }

    /// Counts a finding's example against the memory limit, since the caller may keep it.
    fn counted(&mut self, finding: Finding) -> Finding {
        self.meter.room = self.meter.room.saturating_sub(finding.example().map_or(0, Example::bytes));
        finding
    }

    fn search<T>(
        &mut self,
        question: &Question,
        effort: u64,
        describe: impl FnOnce(Returned) -> T,
    ) -> std::result::Result<Option<T>, Limit> {
        self.searches += 1;
        if let Some(steps) = self.budget.steps {
            let share = steps.max(Options::DEFAULT_STEPS) / SHARE;
            let earned = share.saturating_mul(OPENING * SHARE + self.searches);
            self.meter.set_steps(Some(steps.min(earned.saturating_sub(self.meter.steps()))));
        }
        self.meter.start_question();
        search(&self.sites, question, effort, &mut self.meter, describe)
    }
}

/// The calls of a function that supply these parameters.
#[derive(Clone, Copy)]
struct Call<'a> {
    function: Binder,
    params: &'a [&'a str],
    need: Option<Need>,
}

impl<'a> Call<'a> {
    /// The call with these arguments at their positions, and unknown ones elsewhere.
    fn with(self, given: impl IntoIterator<Item = (usize, Input)>) -> Question<'a> {
        let mut inputs = vec![Input::Any; self.params.len()];
        given.into_iter().for_each(|(position, input)| inputs[position] = input);
        Question::Call { function: self.function.id, params: self.params, inputs, need: self.need }
    }
}

/// The analysis is told that `+` needs its operands, and the machine that it does not.
#[cfg(feature = "parser")]
#[test]
fn a_false_claim_of_each_kind_is_refuted() {
    use super::terms::program::Origin;
    let text = "loop = loop + 1;
                sum xs = case xs of Nil -> 0; Cons y ys -> y + sum ys;
                either c a b = if c (a + 1) (b + 1);
                local n = let go i = i + n; m = 2 in (\\k . k + m) 1;
                add a b = a + b; short = add 1; call = add (1 + 1) 1; box x = Cons (x + 1) Nil";
    let (mut program, options): (Program, _) =
        (text.parse().unwrap(), Options::default().joint().arguments().result(Demand::Fields));
    let report = super::analyze(&program, &options).unwrap();
    let refuted = |program: &Program| -> Vec<String> {
        let findings = check(program, &report, &options).unwrap().into_iter();
        let refuted = findings.filter(|it| it.outcome() == Outcome::Refuted);
        let suffix = |it: &Finding| if it.is_saturated { " in all" } else { "" };
        refuted.map(|it| format!("{} {:?}{}", program.name(it.binder), it.claim, suffix(&it))).collect()
    };
    assert_eq!(refuted(&program), [""; 0]);
    for variable in &mut program.variables {
        if let Origin::Primitive(strict) = &mut variable.origin {
            strict.fill(false);
        }
    }
    let planted = [
        "loop Diverges",
        "sum Field { inside: 0, field: 0 }",
        "sum Field { inside: 0, field: 1 }",
        "sum Elements(0)",
        "sum Spine(0)",
        "either Joint([1, 2])",
        "go Param(0)",
        "add Param(0)",
        "add Param(1)",
        "short Param(0) in all",
        "box Param(0)",
        "m Binding",
        "k Binding",
        "argument Binding",
    ];
    assert_eq!(refuted(&program), planted);
}
