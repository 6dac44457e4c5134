//! Planning takes linear steps and a small native stack, whatever the shape of a program.

use crate::common::on_small_stack;
use rmbf::lazy::{self, Options, Program};

const LIBRARY: &str = "same x = x; add a b = a + b; open p = case p of MkPair a b -> a;\n";

/// A name, and three pieces of text: a start, a middle that is repeated, and an end.
///
/// In the middle, `#` counts from 1 and `%` from 0. In the end, `#` is the last count. Parentheses that are
/// left open are closed.
const SHAPES: [(&str, [&str; 3]); 15] = [
    ("nested arguments", ["f x = ", "same (", "x + 1"]),
    ("nested sums", ["f x = case x of _ -> ", "add 1 (", "x"]),
    ("nested fields", ["f x = open (", "MkPair (x + 1) (", "x"]),
    ("nested lets", ["f x0 = ", "let x# = x% + 1 in ", "x#"]),
    ("nested cases", ["f x0 = ", "case same (x% + 1) of x# -> ", "x#"]),
    ("nested closures", ["f k x0 = ", r"same k (\x#. ", "x0"]),
    ("aliases", ["f x0 = ", "let x# = x% in ", "add (x# + 1) x#"]),
    ("a wide letrec", ["f x0 = letrec ", "x# = x% + 1; ", "y = x# in y"]),
    ("a cyclic letrec", ["f y = letrec ", "x% = Cons (y + 1) x#; ", "x# = Cons y x0 in x0"]),
    ("a wide call", ["f k x = k ", "(x + #) ", ""]),
    ("an over-saturated call", ["f x = same ", "same ", "(x + 1)"]),
    ("a chain of wrappers", ["f0 k x = k x 1; ", "f# k x = f% k (x + 1); ", "main = f# add 0"]),
    (
        "a chain that doubles its closures",
        ["f0 k x = k x; ", r"f# k x = f% (\y. k y) (f% (\y. k (k y)) x); ", "main = f# same 0"],
    ),
    (
        "a chain of dictionaries",
        ["d0 = MkPair add 0; ", "d# = MkPair (open d%) d%; ", "f x = open d# x (x + 1)"],
    ),
    (
        "many callers of one loop",
        ["go k n a = if n < 1 then a else go k (n - 1) (k a n); ", r"f# n = go (\a b. a + #) n 0; ", ""],
    ),
];

fn steps([start, middle, end]: [&str; 3], size: usize) -> u64 {
    let mut text = format!("{LIBRARY}{start}");
    for count in 1..=size {
        text += &middle.replace('#', &count.to_string()).replace('%', &(count - 1).to_string());
    }
    text += &end.replace('#', &size.to_string());
    text += &")".repeat(text.matches('(').count() - text.matches(')').count());
    lazy::plan(&Program::parse(&text, &[]).unwrap(), &Options::default().typed()).unwrap().steps()
}

#[test]
fn four_times_the_program_takes_about_four_times_the_steps() {
    on_small_stack(|| {
        let mut steep = Vec::new();
        for (name, shape) in SHAPES {
            let (small, large) = (steps(shape, 1_000), steps(shape, 4_000));
            if large > 5 * small {
                steep.push((name, small, large));
            }
        }
        assert!(steep.is_empty(), "{steep:?}");
    });
}
