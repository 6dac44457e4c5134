//! Equations of any size, each family hard for one evaluator or another.

use crate::equations::{Point, point, top};
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Family {
    Rotate,
    Pairs,
    Shuffle,
    Erode,
    Threshold,
    Sorter,
    Counter,
    Nested,
    Clique,
    Chain,
    Ladder,
    Random,
}

/// A point of the first function, and the value there that follows from the construction.
type Query = (Point, bool);

impl Family {
    /// The sizes that the report sweeps.
    pub fn sizes(self) -> &'static [usize] {
        match self {
            Family::Sorter => &[4, 8, 12, 16, 20, 24],
            Family::Counter => &[4, 6, 8, 10, 12, 16, 20],
            Family::Clique => &[4, 8, 16, 50, 150, 500],
            Family::Chain => &[4, 20, 200, 2000, 20_000, 200_000],
            Family::Ladder => &[4, 20, 200, 2000, 20_000],
            Family::Random => &[4, 8, 12, 16, 20, 32, 60],
            _ => &[4, 8, 12, 16, 20, 32, 60, 120],
        }
    }

    /// The equations of size `n`, which must be even and at least 4. A random system has no query.
    pub(super) fn member(self, n: usize) -> (String, Option<Query>) {
        let (lines, query) = match self {
            Family::Rotate => rotate(n),
            Family::Pairs => pairs(n),
            Family::Shuffle => shuffle(n),
            Family::Erode => erode(n),
            Family::Threshold => threshold(n),
            Family::Sorter => sorter(n),
            Family::Counter => counter(n),
            Family::Nested => nested(n),
            Family::Clique => clique(n),
            Family::Chain => chain(n),
            Family::Ladder => ladder(n),
            Family::Random => return (super::random::system(n), None),
        };
        (lines.join("\n") + "\n", Some(query))
    }
}

impl fmt::Display for Family {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(&crate::spelling::name(self))
    }
}

type Member = (Vec<String>, Query);

fn names(stem: &str, n: usize) -> Vec<String> {
    (1..=n).map(|i| format!("{stem}{i}")).collect()
}

fn f(args: &[String]) -> String {
    format!("f({})", args.join(", "))
}

/// A call with some arguments changed.
fn f_with(args: &[String], change: impl FnOnce(&mut [String])) -> String {
    let mut args = args.to_vec();
    change(&mut args);
    f(&args)
}

fn rotated(args: &[String], by: usize) -> String {
    f_with(args, |args| args.rotate_left(by))
}

/// The one equation `f(params) = base | calls…`.
fn recursion(params: &[String], base: &str, calls: impl IntoIterator<Item = String>) -> Vec<String> {
    vec![format!("{} = {base} | {}", f(params), Vec::from_iter(calls).join(" | "))]
}

fn rotate(n: usize) -> Member {
    let x = names("x", n);
    (recursion(&x, "x1", [rotated(&x, 1)]), (1 << (n - 1), true))
}

fn pairs(n: usize) -> Member {
    let x = names("x", n);
    (recursion(&x, "x1 & x2", [rotated(&x, 2)]), (point((0..n).map(|i| i % 2 == 0)), false))
}

fn shuffle(n: usize) -> Member {
    let x = names("x", n);
    let calls = [f_with(&x, |args| args.swap(0, 1)), rotated(&x, 1)];
    (recursion(&x, &x.join(" & "), calls), (point((0..n).map(|i| i % 2 == 1)), false))
}

fn erode(n: usize) -> Member {
    let x = names("x", n);
    let calls = (0..n).map(|i| f_with(&x, |args| args[i] = "0".into()));
    (recursion(&x, &x.join(" & "), calls), (top(n) - 1, false))
}

fn threshold(n: usize) -> Member {
    let x = names("x", n);
    let (params, shifted) = (x.join(", "), x[1..].join(", ") + ", 0");
    let at_least = |k| if k == 0 { "1".into() } else { format!("t{k}({shifted})") };
    let line = |k| format!("t{k}({params}) = x1 & {} | {}", at_least(k - 1), at_least(k));
    ((1..=n / 2).rev().map(line).collect(), (top(n / 2 - 1) << (n / 2 + 1), false))
}

fn sorter(n: usize) -> Member {
    let x = names("x", n);
    let compare = |i: usize| {
        let sorted = [" & ", " | "].map(|gate| x[i..i + 2].join(gate));
        f_with(&x, |args| args[i..i + 2].clone_from_slice(&sorted))
    };
    (recursion(&x, &x[n / 2..].join(" & "), (0..n - 1).map(compare)), (top(n / 2 - 1), false))
}

fn counter(n: usize) -> Member {
    let (set, clear) = (names("p", n), names("n", n));
    // A bit keeps its value unless all the bits below it are set.
    let next = |same: &[String], other: &[String]| -> Vec<String> {
        let bit = |i: usize| match i {
            0 => other[0].clone(),
            _ => format!(
                "{} & ({}) | {} & {}",
                same[i],
                clear[..i].join(" | "),
                other[i],
                set[..i].join(" & ")
            ),
        };
        (0..n).map(bit).collect()
    };
    let call = f(&[next(&set, &clear), next(&clear, &set)].concat());
    (recursion(&[&set[..], &clear].concat(), &set.join(" & "), [call]), (top(n) << n, true))
}

fn nested(n: usize) -> Member {
    let x = names("x", n);
    let inner = Vec::from_iter((0..n).map(|by| rotated(&x, by)));
    (vec![format!("{} = x1 & x2 & (x3 | {})", f(&x), f(&inner))], (top(n) ^ 0b100, false))
}

fn clique(n: usize) -> Member {
    let calls = Vec::from_iter((1..=n).map(|i| format!("f{i}(x)")));
    let line = |i: usize| format!("{} = {}", calls[i], [&calls[..i], &calls[i + 1..]].concat().join(" | "));
    ((0..n).map(line).collect(), (1, false))
}

fn chain(n: usize) -> Member {
    let links = (0..n).map(|i| format!("f{i}(x, y) = f{}(y, x)", i + 1));
    (links.chain([format!("f{n}(x, y) = x & y")]).collect(), (0b11, true))
}

fn ladder(n: usize) -> Member {
    let mut lines = vec![(0..n).fold("f(x) = a0(x)".to_owned(), |line, i| line + &format!(" & b{i}(x)"))];
    for i in 0..n {
        lines.push(format!("a{i}(x) = b{i}(x) | a{}(x)", i + 1));
        lines.push(format!("b{i}(x) = a{i}(x) | a{}(x)", i.saturating_sub(1)));
    }
    lines.push(format!("a{n}(x) = a0(x) | x"));
    (lines, (1, true))
}
