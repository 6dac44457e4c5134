use super::*;
use crate::bits::point;
use crate::budget::Budget;
use crate::solver::tests::random_system;
use crate::solver::{Algorithm, Solver};
use crate::system::{Draft, Op, Operand, Sketch, SystemBuilder, indices};

/// `f₀(x, y) = x & f₁(x, y)`, and so on, until the last is `y | f₀(x, y)`.
struct Ring {
    system: System,
    length: usize,
    written: usize,
}

const FIRST: FunctionId = FunctionId::from_raw_unchecked(0);

impl Ring {
    fn new(length: usize) -> Self {
        let mut system = System::empty();
        system.declare_unnamed(2);
        Ring { system, length, written: 0 }
    }
}

impl EquationWriter for Ring {
    fn system(&self) -> &System {
        &self.system
    }

    fn write(&mut self, f: FunctionId, meter: &mut Meter) -> Result<(), Limit> {
        meter.spend(100)?;
        self.written += 1;
        let (x, y) = (Draft::param(0), Draft::param(1));
        let (op, own, next) = if self.written == self.length {
            (Op::Join, y, FIRST)
        } else {
            (Op::Meet, x, self.system.declare_unnamed(2))
        };
        let mut draft = Draft::default();
        draft.start(2);
        let call = draft.gate(Op::Call(next), &[x, y]);
        let root = draft.gate(op, &[own, call]);
        draft.finish(root, &mut self.system, f);
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.system.bytes()
    }
}

fn meter(budget: impl Into<Budget>) -> Meter {
    let mut meter = Meter::new(budget.into());
    meter.start_question();
    meter
}

#[test]
fn only_what_is_called_is_written_and_only_once() {
    let (mut ring, mut solver) = (Ring::new(1000), OnDemand::default());
    let meter = &mut meter(Budget::default());
    assert_eq!(solver.ask(&mut ring, FIRST, &[0b10], meter), Answer::exact(false));
    assert_eq!(ring.written, 1);
    assert_eq!(solver.ask(&mut ring, FIRST, &[0b01], meter), Answer::exact(false));
    assert_eq!(solver.ask(&mut ring, FIRST, &[0b11], meter), Answer::exact(true));
    assert_eq!(ring.written, 1000);
    let before = meter.ticks();
    assert_eq!(solver.ask(&mut ring, FunctionId::new(500), &[0b01], meter), Answer::exact(false));
    assert_eq!(meter.ticks(), before);
}

#[test]
fn a_smaller_budget_costs_little_more_than_a_larger_one() {
    let cost = |steps: u64| {
        let (mut ring, mut solver) = (Ring::new(5000), OnDemand::default());
        let meter = &mut meter(steps);
        for f in (0..5000).map(FunctionId::new) {
            if f.index() < ring.system.len() {
                meter.start_question();
                let answer = solver.ask(&mut ring, f, &[0b01], meter);
                assert_eq!(answer.value, !answer.is_exact());
            }
        }
        meter.steps()
    };
    let ample = cost(1 << 40);
    for steps in (0..16).map(|doublings| 3 << doublings) {
        assert!(cost(steps) < 6 * ample, "{} on {steps}, against {ample}", cost(steps));
    }
}

#[test]
fn asking_again_is_cheap_until_there_are_more_steps() {
    let (mut ring, mut solver) = (Ring::new(50_000), OnDemand::default());
    let mut ask = |steps: u64| {
        let meter = &mut meter(steps);
        (solver.ask(&mut ring, FIRST, &[0b01], meter).is_exact(), meter.steps(), ring.written)
    };
    let (_, _, first) = ask(20_000);
    let (is_exact, steps, again) = ask(20_000);
    assert!(!is_exact && steps < 2000 && again == first, "{steps}");
    assert!(ask(160_000).2 > 5 * first);
    assert!(ask(1_280_000).0);
}

#[test]
fn a_limit_gives_an_inexact_1_that_is_not_kept() {
    let budgets = [(Budget::from(0), Limit::Steps), (Budget::from(500), Limit::Steps)];
    for (budget, limit) in budgets.into_iter().chain([(Budget::default().max_memory(9000), Limit::Memory)]) {
        let (mut ring, mut solver) = (Ring::new(1000), OnDemand::default());
        let starved = solver.ask(&mut ring, FIRST, &[0b01], &mut meter(budget));
        assert_eq!(starved, Answer { value: true, limit: Some(limit) });
        assert!(ring.written < 500, "{}", ring.written);
        let fed = solver.ask(&mut ring, FIRST, &[0b01], &mut meter(Budget::default()));
        assert_eq!(fed, Answer::exact(false));
    }
}

/// Writes the equations of a whole system, as they are asked for.
struct Copier {
    whole: System,
    system: System,
}

impl Copier {
    fn new(whole: System) -> Self {
        let mut system = System::empty();
        indices(whole.len()).for_each(|f| _ = system.declare_unnamed(whole.arity(f)));
        Copier { whole, system }
    }

    fn id(&self, name: &str) -> FunctionId {
        self.whole.find(name).unwrap()
    }
}

impl EquationWriter for Copier {
    fn system(&self) -> &System {
        &self.system
    }

    fn write(&mut self, f: FunctionId, _: &mut Meter) -> Result<(), Limit> {
        let body = self.whole.body(f);
        let mut slots: Vec<Operand> = indices(body.first_gate().index()).map(Operand::plain).collect();
        let mut sketch = Sketch::new(&mut self.system, f);
        for (op, operands) in body.gates() {
            let mut operands = Vec::from_iter(operands.iter().map(|slot| slots[slot.index()]));
            slots.push(sketch.gate(op, &mut operands));
        }
        sketch.finish(slots[body.root.index()]);
        Ok(())
    }

    fn bytes(&self) -> usize {
        self.system.bytes()
    }
}

#[test]
fn it_agrees_with_evaluation_by_value_on_narrow_and_wide_functions() {
    let mut answers = [0; 2];
    for seed in 0..400 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let arity = [1, 3, 5, 6, 9, 31, 32, 33, 70][rng.usize(..9)];
        let gates = rng.usize(4..40);
        let whole = random_system(rng, arity, gates);
        let mut by_value = Solver::new(&whole).algorithm(Algorithm::Pending).budget(20_000);
        let (mut copier, mut solver) = (Copier::new(whole.clone()), OnDemand::default());
        for density in 0..10 {
            let at = point::from_bits((0..arity).map(|_| rng.u8(..9) < density));
            let expected = by_value.ask(FIRST, &at).unwrap();
            let answer = solver.ask(&mut copier, FIRST, &at, &mut meter([30, 20_000][rng.usize(..2)]));
            if expected.is_exact() && answer.is_exact() {
                assert_eq!(answer, expected, "{at:?} in {whole}");
                answers[usize::from(answer.value)] += 1;
            }
        }
    }
    assert!(answers.iter().all(|&count| count > 500), "{answers:?}");
}

#[test]
fn neither_an_unused_argument_nor_a_longer_branch_is_written() {
    // f(x) = (left(x) & right(x)) | first(used(x), unused(x))
    let mut b = SystemBuilder::new();
    let x = b.param(0);
    let [left, right, used, unused] = ["left", "right", "used", "unused"].map(|name| {
        b.define(name, ["x"], x);
        b.call(name, [x])
    });
    b.define("first", ["x", "y"], x);
    let (more, call) = (["left", "right"].map(|name| b.call(name, [left])), b.call("first", [used, unused]));
    let longer = b.meet([left, right, more[0], more[1]]);
    let body = b.join([longer, call]);
    b.define("f", ["x"], body);
    let mut copier = Copier::new(b.finish().unwrap());
    let f = copier.id("f");
    assert_eq!(OnDemand::default().ask(&mut copier, f, &[1], &mut meter(1000)), Answer::exact(true));
    let written = ["used", "unused", "left", "right"].map(|name| copier.system.is_written(copier.id(name)));
    assert_eq!(written, [true, false, false, false]);
}

#[test]
fn a_hard_call_does_not_hide_that_its_argument_is_0() {
    // hard(x, …) = x & (hard at 24 other points), and f(y) = hard(same(y), 1, 0, 1, 0, …)
    const WIDTH: usize = 25;
    let mut b = SystemBuilder::new();
    let params = Vec::from_iter((0..WIDTH).map(|position| b.param(position)));
    let swaps = Vec::from_iter((1..WIDTH).map(|position| {
        let mut swapped = params.clone();
        swapped.swap(position, 1 + position % (WIDTH - 1));
        b.call("hard", swapped)
    }));
    let any = b.join(swaps);
    let body = b.meet([params[0], any]);
    b.define("hard", (0..WIDTH).map(|position| format!("x{position}")), body);
    b.define("same", ["y"], params[0]);
    let mut arguments = Vec::from_iter((0..WIDTH).map(|position| b.constant(position % 2 == 0)));
    arguments[0] = b.call("same", [params[0]]);
    let body = b.call("hard", arguments);
    b.define("f", ["y"], body);
    let mut copier = Copier::new(b.finish().unwrap());
    let (f, mut solver) = (copier.id("f"), OnDemand::default());
    assert_eq!(solver.ask(&mut copier, f, &[0], &mut meter(10_000)), Answer::exact(false));
    assert!(!solver.ask(&mut copier, f, &[1], &mut meter(10_000)).is_exact());
}
