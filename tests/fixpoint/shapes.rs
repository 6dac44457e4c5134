//! `rmbf::fixpoint` on shapes chosen to be hard, with the work counted.

use crate::common;
use rmbf::fixpoint::{BitSet, Dual, Flaw, Lattice, Solver, Values};
use rmbf::{Budget, Limit};
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

/// The numbers in their usual order, with `u32::MAX` for infinity.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Max(u32);

impl Lattice for Max {
    fn bottom() -> Self {
        Max(0)
    }
    fn top() -> Self {
        Max(u32::MAX)
    }
    fn join(self, other: &Self) -> Self {
        Max(self.0.max(other.0))
    }
    fn meet(self, other: &Self) -> Self {
        Max(self.0.min(other.0))
    }
    fn leq(&self, other: &Self) -> bool {
        self.0 <= other.0
    }
}

#[track_caller]
fn exact<V: Lattice>(solver: &mut Solver<u32, V>, key: u32) -> V {
    let answer = solver.eval(key).unwrap();
    assert_eq!(answer.limit(), None);
    answer.into_value()
}

/// The steps and the reads that it takes to find that key 0 is true.
fn work(equation: impl Fn(u32, &dyn Fn(u32) -> bool) -> bool) -> (u64, u64) {
    let reads = Cell::new(0);
    let mut solver = Solver::new(|&key, values| {
        equation(key, &|key| {
            reads.set(reads.get() + 1);
            *values.get(key)
        })
    });
    assert!(exact(&mut solver, 0));
    (solver.steps(), reads.get())
}

const MILLION: u32 = 1_000_000;
const WIDE: u32 = 100_000;

#[test]
fn a_chain_and_a_ring_of_a_million_keys_need_no_stack() {
    let run = || {
        let last = Cell::new(1);
        let mut chain = Solver::new(|&key, values: &Values<u32, Max>| match key {
            MILLION => Max(last.get()),
            _ => Max(values.get(key + 1).0.saturating_add(1)),
        });
        assert_eq!(exact(&mut chain, 0), Max(MILLION + 1));
        assert_eq!(chain.steps(), 2 * u64::from(MILLION) + 1);
        last.set(2);
        chain.reopen(MILLION);
        assert_eq!(exact(&mut chain, 0), Max(MILLION + 2));

        let (steps, _) = work(|key, get| get((key + 1) % MILLION) | (key == MILLION / 2));
        assert!(steps <= 3 * u64::from(MILLION), "{steps}");
    };
    common::on_small_stack(run);
}

#[test]
fn an_equation_that_reads_many_keys_is_evaluated_twice() {
    let work = work(|key, get| key > 0 || (1..=WIDE).filter(|&key| get(key)).count() == WIDE as usize);
    assert_eq!(work, (u64::from(WIDE) + 2, 2 * u64::from(WIDE)));
}

#[test]
fn short_circuits_over_many_keys_are_not_quadratic() {
    let (_, all) = work(|key, get| key > 0 || (1..WIDE).all(get));
    let (_, any) = work(|key, get| key == WIDE || key == 0 && (1..=WIDE).any(get));
    let (_, clauses) = work(|key, get| match key {
        0 => (1..WIDE / 2).all(|pair| get(2 * pair) || get(2 * pair + 1)),
        _ => key % 2 == 1,
    });
    assert!(all.max(any).max(clauses) < 20 * u64::from(WIDE), "{all} {any} {clauses}");
}

#[test]
fn scouting_stays_near_what_is_needed() {
    let mut solver =
        Solver::new(|&key, values| if key == 0 { (1..).all(|key| *values.get(key)) } else { key < 500 });
    assert!(!exact(&mut solver, 0));
    assert!(solver.steps() < 2_000, "{}", solver.steps());
}

/// Truth crawls along the chain one key a round, and the hub reads all of it.
#[test]
fn a_wide_key_in_a_slow_cycle_is_not_evaluated_every_round() {
    let (steps, reads) = work(|key, get| match key {
        0 => (1..=WIDE).filter(|&key| get(key)).count() == WIDE as usize,
        _ => get(key - 1) | get((key + 1).min(WIDE)) | (key == 1),
    });
    assert!(steps < 5 * u64::from(WIDE) && reads < 50 * u64::from(WIDE), "{steps} {reads}");
}

#[test]
fn only_what_is_needed_is_evaluated_and_only_once() {
    let mut solver = Solver::new(|&key: &u32, values| key == 0 || *values.get(key / 2));
    assert!(exact(&mut solver, 8));
    assert_eq!(solver.solved().map(|(&key, _)| key).collect::<Vec<_>>(), [8, 4, 2, 1, 0]);
    assert!(exact(&mut solver, 4) && exact(&mut solver, 8));
    assert_eq!(solver.steps(), 9);
}

#[test]
fn a_provisional_false_is_not_kept() {
    let mut solver = Solver::new(|&key, values| match key {
        0 => values.get(1) & values.get(2),
        1 => values.get(2) | values.get(3),
        2 => *values.get(1),
        _ => true,
    });
    assert!(exact(&mut solver, 0));
}

#[test]
fn the_dual_gives_the_greatest_fixpoint() {
    let edges: [&[u32]; 4] = [&[], &[0, 2], &[1], &[1, 2]];
    let mut dominators = Solver::new(|&node: &u32, values: &Values<u32, Dual<BitSet>>| {
        let before = edges[node as usize].iter().map(|&from| values.get(from).clone());
        let mut set = before.reduce(|a, b| a.join(&b)).map_or_else(BitSet::new, Dual::into_inner);
        set.insert(node);
        Dual::new(set)
    });
    assert_eq!(*exact(&mut dominators, 3).inner(), BitSet::from_iter([0, 1, 3]));
}

#[test]
fn after_growth_the_work_follows_the_change() {
    let raised = Cell::new(0);
    let mut solver = Solver::new(|&key: &u32, values: &Values<u32, Max>| {
        let own = Max(if key == WIDE / 2 { raised.get() } else { 1 });
        let next = *values.get((key + 1) % WIDE);
        own.join(&if key % 10 == 0 { next.meet(&Max(1)) } else { next })
    });
    assert_eq!(exact(&mut solver, 0), Max(1));
    let before = solver.steps();
    raised.set(7);
    solver.reopen(WIDE / 2);
    assert_eq!((exact(&mut solver, 0), exact(&mut solver, WIDE / 2 - 9)), (Max(1), Max(7)));
    assert_eq!(solver.steps() - before, 12);
}

/// Counts to `end` around a cycle of three keys, which key 3 reads from outside.
fn counter(end: u32) -> Solver<'static, u32, Max> {
    Solver::new(move |&key, values: &Values<u32, Max>| match key {
        0 => Max(values.get(1).0.saturating_add(1).min(end)),
        1 => *values.get(2),
        _ => *values.get(0),
    })
}

#[test]
fn a_warm_start_skips_the_climb() {
    let mut cold = counter(1000);
    assert_eq!(exact(&mut cold, 0), Max(1000));
    let mut warm = counter(1001).warm_start(cold.solved().map(|(&key, answer)| (key, **answer.value())));
    assert_eq!(exact(&mut warm, 0), Max(1001));
    assert!(cold.steps() > 2_000 && warm.steps() < 10, "{} {}", cold.steps(), warm.steps());
}

#[test]
fn widening_is_applied_once_to_a_cycle_and_never_outside() {
    let calls = Cell::new(0);
    let widen = |_: &Max, _: &Max| {
        calls.set(calls.get() + 1);
        Max::top()
    };
    let mut chain = Solver::new(|&key, values: &Values<u32, Max>| match key {
        100 => Max(1),
        _ => Max(values.get(key + 1).0 + 1),
    })
    .widening(widen);
    assert_eq!((exact(&mut chain, 0), calls.get()), (Max(101), 0));

    let answer = counter(1000).widening(widen).eval(3).unwrap();
    assert_eq!((*answer.value(), answer.limit(), calls.get()), (Max::top(), Some(Limit::Widening), 1));
}

#[test]
fn a_widening_that_only_joins_leaves_the_answer_exact() {
    assert_eq!(exact(&mut counter(50).widening(|_, new| *new), 3), Max(50));
}

#[test]
fn a_cycle_is_narrowed_before_its_readers_see_it_whatever_was_starved_before() {
    for steps in 0..20 {
        let mut solver = counter(1000).widening(|_, _| Max::top()).narrowing(|_, new| *new).budget(steps);
        assert!(Max(1000).leq(solver.eval(3).unwrap().value()));
        solver = solver.budget(100);
        let answer = solver.eval(3).unwrap();
        assert_eq!((*answer.value(), answer.limit()), (Max(1000), Some(Limit::Widening)));
        assert_eq!(solver.check(), Ok(()));
    }
}

/// `x = f(x)` with `f(n) = min(n + 1, 1000)`: each value of `x` names a new key.
#[test]
fn widening_and_narrowing_follow_keys_computed_from_values() {
    let mut solver = Solver::new(|&key: &Option<u32>, values: &Values<_, Max>| match key {
        None => *values.get(Some(values.get(None).0)),
        Some(n) => Max(n.saturating_add(1).min(1000)),
    })
    .widening(|_, _| Max::top())
    .narrowing(|_, new| *new);
    assert_eq!(*solver.eval(None).unwrap().value(), Max(1000));
    assert!(solver.steps() < 20, "{}", solver.steps());
    assert_eq!(solver.check(), Ok(()));
}

/// Keys from 10 on never end. Key 0 is `endless & false`, and key 1 is `endless & key 0`.
fn endless() -> Solver<'static, u32, bool> {
    Solver::new(|&key, values| match key {
        0 => values.get(10) & false,
        1 => *values.get(0) && *values.get(10),
        2..10 => true,
        _ => *values.get(key + 1),
    })
}

#[test]
fn a_starved_answer_is_as_low_as_is_safe() {
    let mut solver = endless().budget(100);
    let answer = solver.eval(10).unwrap();
    assert_eq!((*answer.value(), answer.limit()), (true, Some(Limit::Steps)));
    assert_eq!(solver.steps(), 116);
    assert!(!exact(&mut solver, 0) && !exact(&mut solver, 1) && exact(&mut solver, 2));
}

#[test]
fn a_timeout_pessimizes() {
    let answer = endless().budget(Budget::default().timeout(Duration::ZERO)).eval(10).unwrap();
    assert_eq!((*answer.value(), answer.limit()), (true, Some(Limit::Time)));
}

#[test]
fn the_memory_limit_is_an_error_unless_a_safe_answer_was_asked_for() {
    let mut solver = endless().budget(Budget::default().max_memory(1 << 16));
    assert_eq!(solver.eval(10).unwrap_err().limit(), Some(Limit::Memory));
    assert!(exact(&mut solver, 2));
    solver = solver.budget(Budget::from(u64::MAX).max_memory(1 << 16));
    let answer = solver.eval(10).unwrap();
    assert_eq!((*answer.value(), answer.limit()), (true, Some(Limit::Memory)));
}

#[test]
fn earlier_questions_give_up_their_memory() {
    let chains = Solver::new(|&key: &u32, values| key % 100 == 99 || *values.get(key + 1));
    let mut solver = chains.budget(Budget::default().max_memory(1 << 16));
    assert!((0..100).all(|chain| exact(&mut solver, chain * 100)));
}

#[test]
fn the_check_exposes_negation_and_unannounced_change() {
    let mut liar = Solver::new(|_: &u32, values: &Values<u32, bool>| !values.get(0));
    liar.eval(0).unwrap();
    assert_eq!(liar.check(), Err(Flaw::NotMonotone(0)));

    let input = Cell::new(false);
    let mut solver = Solver::new(|&key, values| if key == 1 { input.get() } else { *values.get(1) });
    assert!(!exact(&mut solver, 0));
    assert_eq!(solver.check(), Ok(()));
    input.set(true);
    assert_eq!(solver.check(), Err(Flaw::NotInductive(1)));
}

#[test]
fn a_solver_outlives_a_panic_in_the_equation() {
    let broken = Cell::new(true);
    let mut solver = Solver::new(|&key: &u32, values| {
        let next = *values.get((key + 1) % 9);
        assert!(!(key == 5 && broken.replace(false)));
        next || key == 7
    });
    assert!(catch_unwind(AssertUnwindSafe(|| solver.eval(0))).is_err());
    assert!(exact(&mut solver, 3) && exact(&mut solver, 0));
}

/// Each key is `max(min(a + 1, cap), b)`, where `b` is read only once `a` has passed a threshold. So
/// some cycles close only after their keys have been visited.
#[test]
fn widening_ends_every_cycle_of_infinite_height() {
    for seed in 0..3_000 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let count = rng.u32(1..20);
        let caps = [5, 50, u32::MAX];
        let rule = |_| (rng.u32(..count), caps[rng.usize(..3)], rng.u32(..8), rng.u32(..count));
        let rules: Vec<_> = (0..count).map(rule).collect();
        let equation = |key: u32, get: &dyn Fn(u32) -> u32| {
            let (a, cap, threshold, b) = rules[key as usize];
            get(a).saturating_add(1).min(cap).max(if get(a) >= threshold { get(b) } else { 0 })
        };
        let round =
            |values: Vec<u32>, _| (0..count).map(|key| equation(key, &|at| values[at as usize])).collect();
        let lower_bounds = (0..100).fold(vec![0; count as usize], round);

        let mut solver =
            Solver::new(|&key, values: &Values<u32, Max>| Max(equation(key, &|at| values.get(at).0)))
                .widening(|_, _| Max::top())
                .narrowing(|old, new| if *old == Max::top() { *new } else { *old })
                .budget(2_000);
        for (key, lower_bound) in (0..).zip(lower_bounds) {
            let answer = solver.eval(key).unwrap();
            assert!(answer.value().0 >= lower_bound && answer.limit() != Some(Limit::Steps), "seed {seed}");
        }
        assert_eq!(solver.check(), Ok(()), "seed {seed}");
    }
}
