//! The fuzz targets. Each takes any bytes, and panics if the library does or its evaluators disagree.

use rmbf::lazy::{self, Binder, Options, Program, ProgramBuilder, Term};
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

/// [`ProgramBuilder`], driven by the bytes.
pub fn program_builder(bytes: &[u8]) -> bool {
    let (mut b, mut choices) = (ProgramBuilder::new(), Choices(bytes.iter()));
    let tops: Vec<Binder> = (0..=choices.below(3)).map(|i| b.binder(&format!("f{i}"))).collect();
    let mut scope = vec![b.primitive("+", 2, [0, 1]), b.primitive("and", 2, [0]), b.import("unknown")];
    scope.extend(&tops);
    for top in tops {
        let body = term(&mut b, &mut choices, &scope, 6);
        b.define(top, body);
    }
    b.finish().map(|program| check_program(&program, bytes.len())).is_ok()
}

fn term(b: &mut ProgramBuilder, choices: &mut Choices, scope: &[Binder], depth: usize) -> Term {
    let (kind, count) = (if depth == 0 { 0 } else { choices.below(256) }, choices.below(3));
    let bound: Vec<Binder> = (0..=count).map(|_| b.binder(["x", "y"][count % 2])).collect();
    let inner = [scope, &bound].concat();
    let mut part = |b: &mut ProgramBuilder, scope: &[Binder]| term(b, choices, scope, depth - 1);
    match if kind < 254 { kind % 8 } else { kind } {
        // A binder that is bound twice, or used out of its scope, is refused.
        255 => {
            let body = b.literal();
            b.lambda(scope.last().copied(), body)
        }
        254 => b.var(bound[0]),
        1 => {
            let fields = Vec::from_iter((0..count).map(|_| part(b, scope)));
            b.constructor(fields)
        }
        2 => {
            let body = part(b, &inner);
            b.lambda(bound, body)
        }
        3 | 4 => {
            let (function, args) = (part(b, scope), Vec::from_iter((0..=count).map(|_| part(b, scope))));
            b.apply(function, args)
        }
        kind @ (5 | 6) => {
            let visible = if kind == 6 { &inner } else { scope };
            let (bindings, body) =
                (Vec::from_iter(bound.iter().map(|&it| (it, part(b, visible)))), part(b, &inner));
            if kind == 6 { b.letrec(bindings, body) } else { b.let_in(bindings, body) }
        }
        7 => {
            let (scrutinee, alternatives) =
                (part(b, scope), [(bound, part(b, &inner)), (Vec::new(), part(b, scope))]);
            b.case(scrutinee, alternatives.into_iter().take(count))
        }
        _ => b.var(choices.several(scope, 1)[0]),
    }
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
    let options = |algorithm, steps| Options::default().algorithm(algorithm).budget(budget(steps)).joint();
    let mut all = Vec::from(ALGORITHMS.map(|algorithm| options(algorithm, 20_000)));
    all.push(options(ALGORITHMS[salt % 4], salt as u64 % 64));
    let reports = Vec::from_iter(all.iter().map(|options| lazy::analyze(program, options).unwrap()));
    for i in 0..reports[0].functions().len() {
        agree(&Vec::from_iter(reports.iter().map(|report| report.functions()[i].strictness().clone())));
    }
    for i in 0..reports[0].bindings().len() {
        let verdicts = || reports.iter().map(|report| &report.bindings()[i]);
        assert!(
            !verdicts().any(|it| it.is_strict()) || verdicts().all(|it| it.is_strict() || !it.is_exact())
        );
    }
    lazy::summarize(program, &all[0]).unwrap().value().to_string().parse::<System>().unwrap();
    check_system(&program.to_system(), salt);
}
