//! `rmbf::fixpoint` against naive iteration, on random equations over random finite lattices.

use fastrand::Rng;
use rmbf::fixpoint::{Lattice, Solver, Values};
use rmbf::{Answer, Budget, Limit};
use std::cell::{Cell, RefCell};

const SEEDS: u64 = 4_000;

thread_local! {
    /// The elements of this test's lattice: sets of bits, closed under intersection and with the full
    /// set. Every finite lattice has this form, distributive or not.
    static ELEMENTS: RefCell<Vec<Element>> = const { RefCell::new(Vec::new()) };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Element(u8);

impl Element {
    fn least_above(bits: u8) -> Self {
        let above =
            |all: &Vec<Element>| all.iter().filter(|e| bits & !e.0 == 0).fold(!0, |meet, e| meet & e.0);
        Element(ELEMENTS.with_borrow(above))
    }

    fn random(rng: &mut Rng) -> Self {
        ELEMENTS.with_borrow(|all| all[rng.usize(..all.len())])
    }
}

impl Lattice for Element {
    fn bottom() -> Self {
        Element::least_above(0)
    }
    fn top() -> Self {
        Element(!0)
    }
    fn join(self, other: &Self) -> Self {
        Element::least_above(self.0 | other.0)
    }
    fn meet(self, other: &Self) -> Self {
        Element(self.0 & other.0)
    }
    fn leq(&self, other: &Self) -> bool {
        self.0 & !other.0 == 0
    }
}

fn choose_lattice(rng: &mut Rng) {
    let mut all = vec![Element::top()];
    for _ in 0..rng.u8(2..12) {
        let bits = if rng.u8(..3) == 0 { rng.u8(..) | rng.u8(..) } else { !0 >> rng.u8(1..8) };
        all.extend(all.clone().iter().map(|element| Element(element.0 & bits)));
        all.sort();
        all.dedup();
    }
    ELEMENTS.set(all);
}

/// A function and its argument.
type Key = (usize, Element);

#[derive(Clone)]
enum Term {
    Constant(Element),
    Argument,
    Call(usize, Box<Term>),
    /// Reads its second operand only if the first is not the top.
    Join(Box<[Term; 2]>),
    /// Reads its second operand only if the first is not the bottom.
    Meet(Box<[Term; 2]>),
    /// The second term if the first has reached the element, else the bottom.
    Guard(Element, Box<[Term; 2]>),
    /// Monotone, and takes a cycle several rounds to saturate.
    Shift(Box<Term>),
}

impl Term {
    fn random(rng: &mut Rng, functions: usize, depth: u8) -> Self {
        let below = |rng: &mut Rng| Term::random(rng, functions, depth - 1);
        match rng.u8(if depth == 0 { 0..2 } else { 0..14 }) {
            0 => Term::Constant(Element::random(rng).meet(&Element::random(rng))),
            1 => Term::Argument,
            2..6 => Term::Call(rng.usize(..functions), Box::new(below(rng))),
            6..9 => Term::Join(Box::new([below(rng), below(rng)])),
            9 => Term::Meet(Box::new([below(rng), below(rng)])),
            10 => Term::Guard(Element::random(rng), Box::new([below(rng), below(rng)])),
            11 => Term::Meet(Box::new([Term::Constant(Element::random(rng)), below(rng)])),
            _ => Term::Shift(Box::new(below(rng))),
        }
    }

    fn eval(&self, argument: Element, call: &dyn Fn(Key) -> Element) -> Element {
        let eval = |term: &Term| term.eval(argument, call);
        match self {
            Term::Constant(element) => *element,
            Term::Argument => argument,
            Term::Call(function, term) => call((*function, eval(term))),
            Term::Join(terms) => match eval(&terms[0]) {
                left if left == Element::top() => left,
                left => left.join(&eval(&terms[1])),
            },
            Term::Meet(terms) => match eval(&terms[0]) {
                left if left == Element::bottom() => left,
                left => left.meet(&eval(&terms[1])),
            },
            Term::Guard(least, terms) if least.leq(&eval(&terms[0])) => eval(&terms[1]),
            Term::Guard(..) => Element::bottom(),
            Term::Shift(term) => Element::least_above(eval(term).0 << 1 | 1),
        }
    }
}

struct Case {
    seed: u64,
    bodies: RefCell<Vec<Term>>,
}

impl Case {
    fn each(test: impl Fn(&Case, &mut Rng)) {
        for seed in 0..SEEDS {
            let rng = &mut Rng::with_seed(seed);
            choose_lattice(rng);
            let functions = rng.usize(1..9);
            let bodies = (0..functions).map(|_| Term::random(rng, functions, 5)).collect();
            test(&Case { seed, bodies: RefCell::new(bodies) }, rng);
        }
    }

    fn keys(&self) -> Vec<Key> {
        let elements = ELEMENTS.with_borrow(Vec::clone);
        (0..self.bodies.borrow().len()).flat_map(|f| elements.iter().map(move |&x| (f, x))).collect()
    }

    /// Iterates all keys at once from the bottom.
    fn truth(&self) -> impl Fn(Key) -> Element + use<> {
        let (keys, bodies) = (self.keys(), self.bodies.borrow());
        let mut values = vec![Element::bottom(); keys.len()];
        loop {
            let call = |key| values[keys.binary_search(&key).unwrap()];
            let next: Vec<_> = keys.iter().map(|&(f, x)| bodies[f].eval(x, &call)).collect();
            if next == values {
                return move |key| values[keys.binary_search(&key).unwrap()];
            }
            values = next;
        }
    }

    fn solver(&self) -> Solver<'_, Key, Element> {
        Solver::new(|&(f, x): &Key, values: &Values<Key, Element>| {
            self.bodies.borrow()[f].eval(x, &|key| *values.get(key))
        })
    }

    /// Adds to one equation, and tells the solver.
    fn grow(&self, solver: &mut Solver<Key, Element>, rng: &mut Rng) {
        let count = self.bodies.borrow().len();
        let function = rng.usize(..count);
        let old = self.bodies.borrow()[function].clone();
        self.bodies.borrow_mut()[function] = Term::Join(Box::new([Term::random(rng, count, 3), old]));
        self.keys().into_iter().filter(|key| key.0 == function).for_each(|key| solver.reopen(key));
    }

    fn question(&self, rng: &mut Rng) -> Key {
        (rng.usize(..self.bodies.borrow().len()), Element::random(rng))
    }

    #[track_caller]
    fn assert_safe(&self, value: Element, exact: bool, truth: Element) {
        assert!(truth.leq(&value), "seed {}: {value:?} is not above {truth:?}", self.seed);
        assert!(!exact || value == truth, "seed {}: {value:?} is called exact but is not", self.seed);
    }

    #[track_caller]
    fn assert_exact(&self, answer: Answer<Element>, truth: Element) {
        assert_eq!((*answer.value(), answer.limit()), (truth, None), "seed {}", self.seed);
    }
}

fn random_budget(rng: &mut Rng) -> Budget {
    match rng.u8(..8) {
        0 => Budget::from(1000).max_memory(rng.usize(..1500)),
        1 | 2 => Budget::default(),
        _ => Budget::from(rng.u64(..30)),
    }
}

#[test]
fn answers_agree_with_naive_iteration() {
    Case::each(|case, rng| {
        let (truth, mut solver) = (case.truth(), case.solver());
        for _ in 0..8 {
            let key = case.question(rng);
            case.assert_exact(solver.eval(key).unwrap(), truth(key));
        }
        assert_eq!(solver.check(), Ok(()), "seed {}", case.seed);
    });
}

#[test]
fn starved_questions_are_safe_and_spoil_no_later_one() {
    let starved = Cell::new(0);
    Case::each(|case, rng| {
        let (truth, mut solver) = (case.truth(), case.solver());
        for _ in 0..12 {
            let (key, budget) = (case.question(rng), random_budget(rng));
            solver = solver.budget(budget);
            let answer = solver.eval(key).unwrap();
            case.assert_safe(*answer.value(), answer.is_exact(), truth(key));
            assert!(answer.is_exact() || budget != Budget::default(), "seed {}", case.seed);
            starved.set(starved.get() + u64::from(!answer.is_exact()));
        }
        for (&key, answer) in solver.solved() {
            assert_eq!((**answer.value(), answer.limit()), (truth(key), None), "seed {}", case.seed);
        }
    });
    assert!(starved.get() > SEEDS / 4, "{starved:?}");
}

/// The operators return anything at all: the solver's safety does not depend on them.
#[test]
fn widened_and_narrowed_answers_are_safe_through_starvation_and_growth() {
    let widened = Cell::new(0);
    Case::each(|case, rng| {
        let (mut up, mut down) = (rng.fork(), rng.fork());
        let mut solver = case.solver().widening(move |_, _| Element::random(&mut up));
        if rng.u8(..4) > 0 {
            solver =
                solver.narrowing(move |_, _| Element::random(&mut down).meet(&Element::random(&mut down)));
        }
        for _ in 0..3 {
            let truth = case.truth();
            for _ in 0..8 {
                let key = case.question(rng);
                solver = solver.budget(random_budget(rng));
                let answer = solver.eval(key).unwrap();
                case.assert_safe(*answer.value(), answer.is_exact(), truth(key));
                widened.set(widened.get() + u64::from(answer.limit() == Some(Limit::Widening)));
                for (&key, answer) in solver.solved() {
                    case.assert_safe(**answer.value(), answer.is_exact(), truth(key));
                }
            }
            case.grow(&mut solver, rng);
        }
    });
    assert!(widened.get() > SEEDS / 4, "{widened:?}");
}

#[test]
fn reopened_keys_reach_the_new_fixpoint() {
    Case::each(|case, rng| {
        let mut solver = case.solver();
        for _ in 0..4 {
            let truth = case.truth();
            for _ in 0..4 {
                let key = case.question(rng);
                case.assert_exact(solver.eval(key).unwrap(), truth(key));
            }
            assert_eq!(solver.check(), Ok(()), "seed {}", case.seed);
            case.grow(&mut solver, rng);
        }
    });
}

#[test]
fn a_warm_start_changes_no_answer() {
    Case::each(|case, rng| {
        let (truth, mut solver) = (case.truth(), case.solver());
        for _ in 0..4 {
            let keys: Vec<Key> = (0..6).map(|_| case.question(rng)).collect();
            solver = solver.warm_start(keys.iter().map(|&key| (key, truth(key).meet(&Element::random(rng)))));
            let key = case.question(rng);
            case.assert_exact(solver.eval(key).unwrap(), truth(key));
        }
    });
}
