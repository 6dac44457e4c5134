//! Strictness on lists, in Wadler's four-point domain.
//!
//! A function on lists becomes a function on the four points. A key is a call with its arguments, and
//! a nested call makes one key out of the value of another.

use Call::{Append, Length, Reverse, Sum};
use List::{Finite, Partial, Total, Undefined};
use rmbf::fixpoint::{Lattice, Solver, Values};

/// How defined a list may be. A number is `Undefined` or `Total`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum List {
    Undefined,
    /// Its spine is infinite or ends undefined.
    Partial,
    /// Its spine ends, but an element is undefined.
    Finite,
    Total,
}

impl Lattice for List {
    fn bottom() -> Self {
        Undefined
    }
    fn top() -> Self {
        Total
    }
    fn join(self, other: &Self) -> Self {
        self.max(*other)
    }
    fn meet(self, other: &Self) -> Self {
        self.min(*other)
    }
    fn leq(&self, other: &Self) -> bool {
        self <= other
    }
}

fn cons(head: List, tail: List) -> List {
    tail.clamp(Partial, if head == Total { Total } else { Finite })
}

/// `case list of [] -> nil; head : tail -> cons head tail`, over every way to build `list`.
fn case(list: List, nil: List, cons: impl Fn(List, List) -> List) -> List {
    match list {
        Undefined => Undefined,
        Partial => cons(Total, Partial),
        Finite => cons(Undefined, Total).join(&cons(Total, Finite)),
        Total => nil.join(&cons(Total, Total)),
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Call {
    Length(List),
    Sum(List),
    Append(List, List),
    Reverse(List),
}

fn equation(call: &Call, values: &Values<Call, List>) -> List {
    let eval = |call| *values.get(call);
    match *call {
        Length(xs) => case(xs, Total, |_, rest| eval(Length(rest))),
        Sum(xs) => case(xs, Total, |x, rest| x.meet(&eval(Sum(rest)))),
        Append(xs, ys) => case(xs, ys, |x, rest| cons(x, eval(Append(rest, ys)))),
        Reverse(xs) => case(xs, Total, |x, rest| eval(Append(eval(Reverse(rest)), cons(x, Total)))),
    }
}

fn table() -> rmbf::Result<String> {
    let points = [Undefined, Partial, Finite, Total];
    let row = |name: &str, cells: [List; 4]| {
        let [a, b, c, d] = cells.map(|cell| format!("{cell:?}"));
        format!("{name:21}{a:11}{b:11}{c:11}{d}\n")
    };
    let mut solver = Solver::new(equation);
    let mut solve = |name: &str, call: &dyn Fn(List) -> Call| {
        let [a, b, c, d] = points.map(|xs| solver.eval(call(xs)).map(|answer| answer.into_value()));
        Ok(row(name, [a?, b?, c?, d?]))
    };
    let mut table = row("xs", points);
    table += &solve("length xs", &Length)?;
    table += &solve("sum xs", &Sum)?;
    table += &solve("reverse xs", &Reverse)?;
    for ys in points {
        table += &solve(&format!("append xs {ys:?}"), &|xs| Append(xs, ys))?;
    }
    Ok(table)
}

fn main() -> rmbf::Result<()> {
    print!("{}", table()?);
    Ok(())
}

#[test]
fn length_needs_the_spine_and_sum_the_elements_too() {
    let expected = "\
xs                   Undefined  Partial    Finite     Total
length xs            Undefined  Undefined  Total      Total
sum xs               Undefined  Undefined  Undefined  Total
reverse xs           Undefined  Undefined  Finite     Total
append xs Undefined  Undefined  Partial    Partial    Partial
append xs Partial    Undefined  Partial    Partial    Partial
append xs Finite     Undefined  Partial    Finite     Finite
append xs Total      Undefined  Partial    Finite     Total
";
    assert_eq!(table().unwrap(), expected);
}
