//! The fuzz targets. Each takes any bytes, and panics if the library does or its evaluators disagree.

#[path = "programs.rs"]
mod programs;

use rmbf::lazy::{self, Assumed, Options, Program, Report};
use rmbf::{Algorithm, Answer, Budget, Expr, Form, Solver, Strictness, System, SystemBuilder};

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Auto, Algorithm::Pump, Algorithm::Frontier, Algorithm::Pending];

fn budget(steps: u64) -> Budget {
    Budget::from(steps).max_memory(1 << 22)
}

/// The equation reader. Like the others, it says whether the input got as far as the evaluators.
pub fn equations(bytes: &[u8]) -> bool {
    read(bytes, str::parse).map(|system| check_system(&system, bytes.len())).is_some()
}

/// The Core reader.
pub fn core_text(bytes: &[u8]) -> bool {
    read(bytes, str::parse).map(|program| check_program(&program, bytes.len())).is_some()
}

/// [`SystemBuilder`], driven by the bytes. The first functions and parameters are likely to be in range.
pub fn system_builder(bytes: &[u8]) -> bool {
    let (mut b, mut choices) = (SystemBuilder::new(), Choices(bytes.iter()));
    let arities: Vec<usize> = (0..=choices.below(4)).map(|_| choices.below(10)).collect();
    for (f, &arity) in arities.iter().enumerate() {
        let mut made: Vec<Expr> = vec![b.constant(false), b.constant(true)];
        made.extend((0..arity).map(|i| b.param(i)));
        for _ in 0..choices.below(16) {
            let (kind, callee, count) = (choices.below(256), choices.below(arities.len()), choices.below(4));
            let mut pick = |count| choices.several(&made, count);
            let expr = match kind {
                255 => b.param(count * 4),
                254 => b.call(&format!("f{count}"), pick(callee)),
                _ if kind % 3 == 0 => b.meet(pick(count)),
                _ if kind % 3 == 1 => b.join(pick(count)),
                _ => b.call(&format!("f{callee}"), pick(arities[callee])),
            };
            made.push(expr);
        }
        b.define(&format!("f{f}"), (0..arity).map(|i| format!("x{i}")), made[made.len() - 1]);
    }
    b.finish().map(|system| check_system(&system, bytes.len())).is_ok()
}

/// [`ProgramBuilder`], driven by the bytes. It makes a library, and then a program that imports from it.
pub fn program_builder(bytes: &[u8]) -> bool {
    let mut choices = Choices(bytes.iter());
    let Ok(library) = programs::program(&mut choices, 3, &[]) else { return false };
    let summary = lazy::summarize(&library, &Options::default().budget(budget(2000))).unwrap();
    let module = [Assumed::Program(&library), Assumed::Equations(summary.value())][choices.below(2)];
    programs::program(&mut choices, 6, &[module]).map(|program| check_program(&program, bytes.len())).is_ok()
}

struct Choices<'a>(std::slice::Iter<'a, u8>);

impl Choices<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.0.next().map_or(0, |&byte| usize::from(byte) % bound)
    }

    /// Later items are the likelier.
    fn several<T: Copy>(&mut self, items: &[T], count: usize) -> Vec<T> {
        (0..count).map(|_| items[items.len() - 1 - self.below(items.len())]).collect()
    }
}

/// Parses the bytes, and checks that any message points into the text.
fn read<T>(bytes: &[u8], parse: fn(&str) -> rmbf::Result<T>) -> Option<T> {
    let text = rmbf::decode(bytes).ok()?;
    let placed = |error: &rmbf::Error| {
        assert!(!error.diagnostics().is_empty());
        for it in error.diagnostics() {
            assert!(text.get(it.span()).is_some() && it.line() > 0 && it.column() > 0, "{it}");
            assert!(!it.to_string().contains(char::is_control), "{it}");
        }
    };
    parse(&text).inspect_err(placed).ok()
}

/// No verdict may claim what an exact one denies.
fn agree(verdicts: &[Answer<Strictness>]) {
    let claims = |it: &Answer<Strictness>| Vec::from_iter(it.value().params().chain([it.value().diverges()]));
    for (any, exact) in
        verdicts.iter().flat_map(|any| verdicts.iter().filter(|it| it.is_exact()).map(move |it| (any, it)))
    {
        assert!(claims(any).iter().zip(claims(exact)).all(|(&claimed, is)| is || !claimed), "{verdicts:?}");
    }
}

fn check_system(system: &System, salt: usize) {
    let printed: System = system.to_string().parse().unwrap();
    let solver = |system, algorithm, steps| {
        let solver = Solver::new(system).algorithm(algorithm).budget(budget(steps));
        if salt.is_multiple_of(3) { solver.greatest() } else { solver }
    };
    let mut solvers = Vec::from(ALGORITHMS.map(|algorithm| solver(system, algorithm, 20_000)));
    solvers.push(solver(system, ALGORITHMS[salt % 4], salt as u64 % 64));
    for f in system.functions().filter(|f| f.arity() <= 80).take(6) {
        let reread =
            solver(&printed, Algorithm::Auto, 20_000).strictness(printed.function(f.name()).unwrap());
        agree(&Vec::from_iter(
            solvers.iter_mut().map(|it| it.strictness(f)).chain([reread]).map(Result::unwrap),
        ));
        let args = Vec::from_iter((0..f.arity()).map(|i| salt >> (i % 8) & 1 == 1));
        let mut answers = Vec::new();
        for solver in &mut solvers {
            let formula = solver.solve(f, [Form::Shortest, Form::Dnf, Form::Cnf][salt / 4 % 3]).unwrap();
            answers.push((formula.value().eval(&args), formula.is_exact()));
            // Only its size may keep an answer from its proof.
            let Ok(explanation) = solver.explain(f, &args) else { continue };
            explanation.proof().into_iter().for_each(|proof| proof.check(system).unwrap());
            answers.push((*explanation.answer().value(), explanation.answer().is_exact()));
        }
        assert!(
            !answers.contains(&(true, true)) || answers.iter().all(|answer| answer.0),
            "{f} in\n{system}"
        );
    }
}

fn check_program(program: &Program, salt: usize) {
    let depth = [3, 0, 1, 3, 2, 3, Options::MAX_DEPTH][salt % 7];
    let options =
        |algorithm, steps| Options::default().algorithm(algorithm).budget(budget(steps)).depth(depth).joint();
    let mut all = Vec::from(ALGORITHMS.map(|algorithm| options(algorithm, 20_000)));
    all.push(options(ALGORITHMS[salt % 4], salt as u64 % 64));
    let reports = Vec::from_iter(all.iter().map(|options| lazy::analyze(program, options).unwrap()));
    for i in 0..reports[0].functions().len() {
        let verdicts = Vec::from_iter(reports.iter().map(|report| &report.functions()[i]));
        agree(&Vec::from_iter(verdicts.iter().map(|it| it.strictness().clone())));
        let exact = Vec::from_iter(
            verdicts
                .iter()
                .filter(|it| it.is_exact() && it.saturated().is_none_or(|it| it.strictness().is_exact())),
        );
        assert!(exact.windows(2).all(|pair| pair[0] == pair[1]), "{exact:?}");
    }
    for i in 0..reports[0].bindings().len() {
        let verdicts = || reports.iter().map(|report| &report.bindings()[i]);
        assert!(
            !verdicts().any(|it| it.is_strict()) || verdicts().all(|it| it.is_strict() || !it.is_exact())
        );
    }
    let options = &all[salt % 5];
    lazy::summarize(program, options).unwrap().value().to_string().parse::<System>().unwrap();
    let system = match name_of_a_verdict(program, &reports[0], salt) {
        Some(name) => lazy::equations_for(program, options, &name),
        None => lazy::equations(program, options),
    };
    check_system(&system, salt);
}

/// The end of the name of the equation for a `let` or for the inside of a parameter, if there is either.
fn name_of_a_verdict(program: &Program, report: &Report, salt: usize) -> Option<String> {
    let mut names = Vec::from_iter(report.bindings().iter().map(|it| program.name(it.binder()).to_owned()));
    for verdict in report.functions() {
        for inside in verdict.inside() {
            names.push(format!(
                "{}.{}",
                program.name(verdict.params()[inside.param()]),
                inside.constructor()
            ));
        }
    }
    names.get(salt % names.len().max(1)).cloned()
}
