//! The values of `x` in `x = 0; while x < 100 { x += 2 }`, by widening and narrowing.

use rmbf::fixpoint::{Lattice, Solver};

const INFINITY: f64 = f64::INFINITY;

/// The integers from one bound to the other. The only empty one is the bottom.
#[derive(Clone, Copy)]
struct Interval(f64, f64);

impl Interval {
    fn new(low: f64, high: f64) -> Self {
        if low <= high { Interval(low, high) } else { Interval::bottom() }
    }

    /// A bound that has moved jumps to the next threshold, or else to infinity.
    fn widen(self, new: Self, thresholds: &[f64]) -> Self {
        let below = thresholds.iter().copied().filter(|&at| at <= new.0).fold(-INFINITY, f64::max);
        let above = thresholds.iter().copied().filter(|&at| at >= new.1).fold(INFINITY, f64::min);
        Interval(if new.0 < self.0 { below } else { self.0 }, if new.1 > self.1 { above } else { self.1 })
    }

    /// Only an infinite bound comes back, so each does so once.
    fn narrow(self, new: Self) -> Self {
        let pick = |old: f64, new| if old.is_infinite() { new } else { old };
        Interval::new(pick(self.0, new.0), pick(self.1, new.1))
    }
}

impl Lattice for Interval {
    fn bottom() -> Self {
        Interval(INFINITY, -INFINITY)
    }
    fn top() -> Self {
        Interval(-INFINITY, INFINITY)
    }
    fn join(self, other: &Self) -> Self {
        Interval(self.0.min(other.0), self.1.max(other.1))
    }
    fn meet(self, other: &Self) -> Self {
        Interval::new(self.0.max(other.0), self.1.min(other.1))
    }
    fn leq(&self, other: &Self) -> bool {
        other.0 <= self.0 && self.1 <= other.1
    }
}

/// An interval, with whether `x` may be even and whether it may be odd.
type Value = (Interval, (bool, bool));

/// Moves each bound inwards if the parity rules it out. This makes the pair a reduced product.
fn reduce((Interval(low, high), (even, odd)): Value) -> Value {
    let ruled_out = |bound: f64| f64::from(if bound % 2.0 == 0.0 { !even } else { !odd });
    (Interval::new(low + ruled_out(low), high - ruled_out(high)), (even, odd))
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Point {
    Head,
    EndOfBody,
    Exit,
}

/// A solver for the program. Without `parity`, nothing is known of it from the start.
fn program(parity: bool) -> Solver<'static, Point, Value> {
    Solver::new(move |point, values| {
        let head_within =
            |low, high| reduce((Interval(low, high), Lattice::top()).meet(values.get(Point::Head)));
        match point {
            Point::Head => (Interval(0.0, 0.0), (true, !parity)).join(values.get(Point::EndOfBody)),
            Point::EndOfBody => {
                let (Interval(low, high), parity) = head_within(-INFINITY, 99.0);
                (Interval(low + 2.0, high + 2.0), parity)
            }
            Point::Exit => head_within(100.0, INFINITY),
        }
    })
}

fn table() -> rmbf::Result<String> {
    let widen = |thresholds| move |old: &Value, new: &Value| (old.0.widen(new.0, thresholds), new.1);
    let narrow = |old: &Value, new: &Value| (old.0.narrow(new.0), new.1);
    let analyses = [
        ("widening", program(false).widening(widen(&[]))),
        ("and narrowing", program(false).widening(widen(&[])).narrowing(narrow)),
        ("and parity", program(true).widening(widen(&[])).narrowing(narrow)),
        ("thresholds 10, 100, 1000", program(false).widening(widen(&[10.0, 100.0, 1000.0]))),
        ("and parity", program(true).widening(widen(&[10.0, 100.0, 1000.0]))),
    ];
    let mut table = format!("{:26}{:11}exit\n", "", "loop head");
    for (name, mut solver) in analyses {
        let mut show = |point| {
            let (Interval(low, high), _) = solver.eval(point)?.into_value();
            Ok(format!("[{low}, {high}]").replace("inf", "+∞"))
        };
        table += &format!("{name:26}{:11}{}\n", show(Point::Head)?, show(Point::Exit)?);
    }
    Ok(table)
}

fn main() -> rmbf::Result<()> {
    print!("{}", table()?);
    Ok(())
}

#[test]
fn narrowing_and_parity_find_that_x_ends_as_100() {
    let expected = "                          loop head  exit
widening                  [0, +∞]    [100, +∞]
and narrowing             [0, 101]   [100, 101]
and parity                [0, 100]   [100, 100]
thresholds 10, 100, 1000  [0, 1000]  [100, 1000]
and parity                [0, 100]   [100, 100]
";
    assert_eq!(table().unwrap(), expected);
}
