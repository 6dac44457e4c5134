//! The equations that users see say what the report says, and nothing false.

use crate::random::{Claims, Dialect, Id, Kind, Sample, seeds};
use rmbf::lazy::{self, Demand, FunctionVerdict, Options, Program};
use rmbf::{Form, Function, Role, Solver, System};

fn options(seed: u64) -> Options {
    let options = Options::default().budget(50_000).depth([0, 1, 2, 3, 3][seed as usize % 5]);
    if seed.is_multiple_of(7) { options.result(Demand::Elements("Cons".into())) } else { options }
}

/// The equation whose name ends with this one.
fn find<'s>(system: &'s System, name: &str) -> Function<'s> {
    let is_it = |f: &Function| f.name() == name || f.name().ends_with(&format!(".{name}"));
    system.functions().find(is_it).unwrap_or_else(|| panic!("no {name} in\n{system}"))
}

/// An equation with one parameter at 0, or with none, against a verdict. A 0 must have a proof.
fn assert_agrees(
    system: &System,
    name: &str,
    zero: Option<usize>,
    is_zero: bool,
    is_exact: bool,
    sample: &Sample,
) {
    let f = find(system, name);
    let args: Vec<bool> = (0..f.arity()).map(|position| Some(position) != zero).collect();
    let explanation = Solver::new(system).budget(1_000_000).explain(f, &args).unwrap();
    let answer = explanation.answer();
    if !answer.value() {
        explanation.proof().unwrap().check(system).unwrap();
    }
    let is_comparable = is_zero || (is_exact && answer.is_exact());
    assert!(
        !is_comparable || *answer.value() != is_zero,
        "{f} is {answer:?} at {args:?} in {sample}\n{system}"
    );
}

#[test]
fn a_function_has_the_verdict_of_its_equation() {
    for seed in seeds(300) {
        let sample = Sample::of(Dialect::Builder, seed);
        let (program, options) = (sample.lower(None).program, options(seed));
        let system = lazy::equations(&program, &options);
        for verdict in lazy::analyze(&program, &options).unwrap().functions() {
            let (name, answer) = (
                program.name(verdict.binder()),
                verdict.saturated().map_or(verdict.strictness(), |it| it.strictness()),
            );
            let strictness = answer.value();
            let params =
                strictness.params().enumerate().map(|(position, is_strict)| (Some(position), is_strict));
            for (zero, is_zero) in params.chain([(None, strictness.diverges())]) {
                assert_agrees(&system, name, zero, is_zero, answer.is_exact(), &sample);
            }
        }
    }
}

#[test]
fn a_let_has_the_verdict_of_its_equation() {
    let mut strict = 0;
    for seed in seeds(150) {
        let sample = Sample::of(Dialect::Builder, seed);
        let (program, options) = (sample.lower(None).program, options(seed));
        let (system, report) =
            (lazy::equations(&program, &options), lazy::analyze(&program, &options).unwrap());
        for verdict in report.bindings().iter().step_by(3).take(4) {
            let name = program.name(verdict.binder());
            let is_lifted = system.functions().any(|f| f.name().ends_with(&format!(".{name}")));
            let name = if is_lifted { format!("{name}.let") } else { name.into() };
            let system = lazy::equations_for(&program, &options, &name);
            assert_agrees(&system, &name, Some(0), verdict.is_strict(), verdict.is_exact(), &sample);
            strict += usize::from(verdict.is_strict());
        }
    }
    assert!(strict > seeds(150).count() / 4, "{strict}");
}

#[cfg(feature = "parser")]
#[test]
fn an_argument_has_the_verdict_of_its_equation() {
    let mut strict = 0;
    for seed in seeds(100) {
        let sample = Sample::of(Dialect::Core, seed);
        let (program, options) = (sample.text().read().program, options(seed));
        for verdict in lazy::analyze(&program, &options.clone().arguments())
            .unwrap()
            .arguments()
            .iter()
            .step_by(3)
            .take(4)
        {
            let name = format!(
                "{}:{}",
                program.line(verdict.binder()).unwrap(),
                program.column(verdict.binder()).unwrap()
            );
            let system = lazy::equations_for(&program, &options, &name);
            assert_agrees(&system, &name, Some(0), verdict.is_strict(), verdict.is_exact(), &sample);
            strict += usize::from(verdict.is_strict());
        }
    }
    assert!(strict > seeds(100).count() / 4, "{strict}");
}

#[cfg(feature = "parser")]
#[test]
fn a_local_function_knows_which_variables_around_it_never_return() {
    let program: Program = "f a = let stop = abort in letrec go i j = if i j stop in go a a".parse().unwrap();
    let system = program.to_system();
    assert!(!Solver::new(&system).eval(find(&system, "go"), [true, false, true]).unwrap().value());
}

/// Returns how many insides the function has.
fn assert_insides_agree(
    program: &Program,
    verdict: &FunctionVerdict,
    options: &Options,
    sample: &Sample,
) -> usize {
    for inside in verdict.inside() {
        let [function, param] =
            [verdict.binder(), verdict.params()[inside.param()]].map(|it| program.name(it));
        let name = format!("{function}.{param}.{}", inside.constructor());
        let system = lazy::equations_for(program, options, &name);
        let chains = [inside.spine(), inside.elements()].into_iter().filter(|&is_needed| is_needed);
        for (position, is_needed) in inside.fields().iter().copied().chain(chains).enumerate() {
            assert_agrees(&system, &name, Some(position), is_needed, true, sample);
        }
    }
    verdict.inside().len()
}

#[test]
fn an_inside_has_the_verdict_of_its_equation() {
    let mut insides = 0;
    for seed in seeds(300) {
        let sample = Sample::new(seed);
        let (program, options) = (sample.lower(None).program, options(seed));
        for verdict in
            lazy::analyze(&program, &options).unwrap().functions().iter().filter(|it| it.is_exact())
        {
            insides += assert_insides_agree(&program, verdict, &options, &sample);
        }
    }
    assert!(insides > seeds(300).count() / 10, "{insides}");
}

/// The clauses of each local function's equation, over its parameters and all that it captures.
fn local_claims(system: &System) -> Claims {
    let id = |name: &str| name.rsplit('.').next()?.strip_prefix('v')?.parse::<Id>().ok();
    let (mut solver, mut claims) = (Solver::new(system).budget(20_000), Claims::default());
    for f in system.functions().filter(|f| !f.is_assumed() && f.roles().all(|role| role != Role::Extra)) {
        let (Some(function), Some(params)) = (id(f.name()), f.params().map(id).collect::<Option<Vec<Id>>>())
        else {
            continue;
        };
        let formula = solver.solve(f, Form::Cnf).unwrap().into_value();
        let clauses =
            formula.sets().map(|clause| clause.into_iter().map(|position| params[position]).collect());
        claims.joint.insert(function, clauses.collect());
    }
    claims
}

#[test]
fn no_equation_is_0_where_a_run_returns() {
    let (mut calls, mut locals) = (0, 0);
    for seed in seeds(500) {
        let sample = Sample::of(Dialect::Builder, seed);
        let options =
            if seed % 3 == 0 { Options::default().budget(seed % 300) } else { options(7 * seed + 1) };
        let system = lazy::equations(&sample.lower(None).program, &options);
        calls += sample.check_calls(&system);
        let tally = sample.check(&local_claims(&system)).unwrap_or_else(|fault| panic!("{fault}\n{system}"));
        locals += tally.count(Kind::Joint);
    }
    let samples = seeds(500).count();
    assert!(calls > samples && locals > samples / 20, "{calls} calls, {locals} local functions");
}
