//! Seeded properties: every evaluator against naive Kleene iteration.

use crate::common::{ALGORITHMS, Equations, bits};
use fastrand::Rng;
use rmbf::{Algorithm, Budget, Form, Function, Solver, System};
use std::collections::HashMap;

fn solver(system: &System, algorithm: Algorithm, greatest: bool) -> Solver<'_> {
    let solver = Solver::new(system).algorithm(algorithm);
    if greatest { solver.greatest() } else { solver }
}

/// Many small systems, and some whose tables span many words.
fn systems() -> impl Iterator<Item = (Rng, Equations)> {
    (0..1500).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let equations = match seed % 25 {
            0 => Equations::random(&mut rng, 2, 5..=11),
            1..=4 => Equations::random(&mut rng, 3, 4..=8),
            5..=9 => Equations::random(&mut rng, 12, 0..=2),
            _ => Equations::random(&mut rng, 4, 0..=4),
        };
        (rng, equations)
    })
}

/// Each system with each algorithm, for one fixpoint or the other, and the right tables.
fn cases(mut check: impl FnMut(&mut Rng, &System, Solver, &[Vec<bool>])) {
    for (mut rng, equations) in systems() {
        let (system, greatest) = (equations.system(), rng.usize(..3) == 0);
        let tables = equations.fixpoint(greatest);
        for algorithm in ALGORITHMS {
            check(&mut rng, &system, solver(&system, algorithm, greatest), &tables);
        }
    }
}

fn questions<'s>(rng: &mut Rng, system: &'s System) -> Vec<(usize, Function<'s>, usize)> {
    let points = |(i, f): (usize, Function<'s>)| (0..1 << f.arity()).map(move |point| (i, f, point));
    let mut all: Vec<_> = system.functions().enumerate().flat_map(points).collect();
    rng.shuffle(&mut all);
    all
}

#[test]
fn every_evaluator_agrees_with_kleene_iteration() {
    cases(|rng, system, mut solver, tables| {
        for (i, f, point) in questions(rng, system) {
            let answer = solver.eval(f, bits(point, f.arity())).unwrap();
            assert!(
                answer.is_exact() && *answer.value() == tables[i][point],
                "{solver:?}: {f} at {point} in\n{system}"
            );
        }
    });
}

#[test]
fn strictness_is_read_off_the_fixpoint() {
    cases(|_, system, mut solver, tables| {
        for (f, table) in system.functions().zip(tables) {
            let (found, top) = (solver.strictness(f).unwrap().into_value(), table.len() - 1);
            assert!(
                found.params().eq((0..f.arity()).map(|i| !table[top ^ 1 << i])),
                "{solver:?}: {f} in\n{system}"
            );
            assert_eq!(found.diverges(), !table[top]);
        }
    });
}

#[test]
fn starved_questions_never_spoil_an_answer() {
    let (mut inexact, mut proved) = (0, 0);
    cases(|rng, system, mut solver, tables| {
        let mut starved = false;
        for (question, (i, f, point)) in questions(rng, system).into_iter().take(40).enumerate() {
            let steps = 1 << rng.u32(..10) >> 1;
            let (budget, is_tight) = match rng.usize(..12) {
                0 => (Budget::default(), false),
                1 => (Budget::from(u64::MAX).max_memory(rng.usize(..4000)), true),
                2 => (Budget::default().timeout(std::time::Duration::ZERO), true),
                _ => (Budget::from(steps), true),
            };
            // A solver that keeps its budget remembers what that was too small for.
            if question % 5 == 0 {
                (solver, starved) = (solver.budget(budget), is_tight);
            }
            let answer = solver.eval(f, bits(point, f.arity())).unwrap();
            let right = if answer.is_exact() { tables[i][point] } else { true };
            assert!(
                *answer.value() == right && (starved || answer.is_exact()),
                "{solver:?}: {f} at {point} in\n{system}"
            );
            inexact += usize::from(!answer.is_exact());
            proved += usize::from(starved && !answer.value());
        }
    });
    assert!(inexact > 2000 && proved > 2000, "{inexact} inexact, {proved} zeros");
}

#[test]
fn formulas_read_back_as_the_same_functions() {
    cases(|rng, system, mut solver, tables| {
        for (f, table) in system.functions().zip(tables) {
            let form = [Form::Shortest, Form::Dnf, Form::Cnf][rng.usize(..3)];
            solver = solver.budget(if rng.usize(..4) == 0 {
                Budget::from(rng.u64(..50))
            } else {
                Budget::default()
            });
            let answer = solver.solve(f, form).unwrap();
            assert!(form == Form::Shortest || answer.value().form() == form);
            let closed: System = format!("{f} = {}", answer.value()).parse().unwrap();
            let (again, mut reader) = (closed.function(f.name()).unwrap(), Solver::new(&closed));
            for (point, &value) in table.iter().enumerate() {
                let read = *reader.eval(again, bits(point, f.arity())).unwrap().value();
                assert_eq!(read, answer.value().eval(bits(point, f.arity())));
                assert!(
                    read == value || (read && !answer.is_exact()),
                    "{solver:?}: {closed} at {point} in\n{system}"
                );
            }
        }
    });
}

#[test]
fn a_printed_system_reads_back() {
    for (mut rng, equations) in systems() {
        let (tables, system): (_, System) =
            (equations.fixpoint(false), equations.system().to_string().parse().unwrap());
        let mut solver = Solver::new(&system);
        for (i, f, point) in questions(&mut rng, &system) {
            assert_eq!(
                *solver.eval(f, bits(point, f.arity())).unwrap().value(),
                tables[i][point],
                "{system}"
            );
        }
    }
}

#[test]
fn every_exact_answer_has_a_proof_that_passes() {
    cases(|rng, system, mut solver, tables| {
        for (i, f, point) in questions(rng, system).into_iter().take(6) {
            solver = solver.budget(if rng.bool() {
                Budget::from(1 << rng.u32(..9) >> 1)
            } else {
                Budget::default()
            });
            let explanation = solver.explain(f, bits(point, f.arity())).unwrap();
            assert_eq!(explanation.proof().is_some(), explanation.answer().is_exact());
            assert_eq!(explanation.proof().is_some(), explanation.guessed().is_empty());
            if let Some(proof) = explanation.proof() {
                let question = proof.claims()[0].call();
                assert_eq!(
                    (question.function(), question.args().collect(), proof.value()),
                    (f, bits(point, f.arity()), tables[i][point])
                );
                proof
                    .check(system)
                    .unwrap_or_else(|error| panic!("{error}: {solver:?}, {proof:?} in\n{system}"));
            }
        }
    });
}

#[test]
fn a_proof_of_a_false_claim_never_passes() {
    let mut refuted = 0;
    for seed in 0..4000 {
        let rng = &mut Rng::with_seed(seed);
        // A proof that is right for one system is offered for another that differs in one equation.
        let (real, mut other) = (Equations::random(rng, 3, 2..=2), Equations::random(rng, 3, 2..=2));
        if real.0.len() != other.0.len() {
            continue;
        }
        other.0[1..].clone_from_slice(&real.0[1..]);
        let greatest = rng.bool();
        let (system, target, tables) = (real.system(), other.system(), other.fixpoint(greatest));
        for (i, f, point) in questions(rng, &system) {
            let explanation = solver(&system, Algorithm::Auto, greatest).explain(f, bits(point, 2)).unwrap();
            let proof = explanation.proof().unwrap();
            if proof.value() != tables[i][point] {
                assert!(proof.check(&target).is_err(), "{proof:?} passed for\n{target}");
                refuted += 1;
            }
        }
    }
    assert!(refuted > 1000, "{refuted}");
}

/// Section 5 of the paper as written: store 0 before recursing, and the result after.
fn papers_memoization(
    equations: &Equations,
    cache: &mut HashMap<(usize, usize), bool>,
    f: usize,
    point: usize,
) -> bool {
    if let Some(&value) = cache.get(&(f, point)) {
        return value;
    }
    cache.insert((f, point), false);
    let value = equations.0[f].1.eval(point, &mut |g, at| papers_memoization(equations, cache, g, at));
    cache.insert((f, point), value);
    value
}

#[test]
fn these_systems_expose_the_papers_memoization() {
    let gives_a_false_zero = |(mut rng, equations): (Rng, Equations)| {
        let (tables, system, mut cache) = (equations.fixpoint(false), equations.system(), HashMap::new());
        equations.0.iter().all(|(arity, _)| *arity <= 4)
            && questions(&mut rng, &system)
                .iter()
                .any(|&(i, _, at)| tables[i][at] && !papers_memoization(&equations, &mut cache, i, at))
    };
    let exposed = systems().map(gives_a_false_zero).filter(|&exposed| exposed).count();
    println!("the paper's memoization gives a false 0 on {exposed} systems");
    assert!(exposed >= 20, "{exposed}");
}

/// Tables this wide are updated in several blocks and tasks. The naive oracle is too slow for them.
#[test]
fn wide_tables_agree_with_pending_analysis() {
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let system = Equations::random(rng, 2, if seed % 10 == 0 { 21..=22 } else { 12..=17 }).system();
        let [mut pump, mut pending] =
            [Algorithm::Pump, Algorithm::Pending].map(|algorithm| solver(&system, algorithm, false));
        for f in system.functions() {
            for density in (0..300).map(|_| rng.f32()).collect::<Vec<_>>() {
                let args: Vec<bool> = (0..f.arity()).map(|_| rng.f32() < density).collect();
                assert_eq!(
                    pump.eval(f, &args).unwrap(),
                    pending.eval(f, &args).unwrap(),
                    "{f} at {args:?} in\n{system}"
                );
            }
        }
    }
}
