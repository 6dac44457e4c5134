//! Equations that are hard for one evaluator or another.

use rmbf::System;

fn names(stem: &str, n: usize) -> Vec<String> {
    (0..n).map(|i| format!("{stem}{i}")).collect()
}

fn system(params: &[String], body: String) -> System {
    format!("f({}) = {body}", params.join(", ")).parse().unwrap()
}

/// The meet of `by` neighbours, or the same after a turn by as many places.
pub fn rotate(n: usize, by: usize) -> System {
    let x = names("x", n);
    system(&x, format!("{} | f({})", x[..by].join(" & "), [&x[by..], &x[..by]].concat().join(", ")))
}

/// 1 only at the top, after 2ⁿ calls that all lie below the first.
pub fn erode(n: usize) -> System {
    let x = names("x", n);
    let calls =
        (0..n).map(|i| format!(" | f({})", [&x[..i], &["0".into()], &x[i + 1..]].concat().join(", ")));
    system(&x, x.join(" & ") + &calls.collect::<String>())
}

/// Counts up to 2ⁿ - 1 on n bits and their complements, from the point that comes with it.
pub fn counter(n: usize) -> (System, Vec<bool>) {
    let (on, off) = (names("on", n), names("off", n));
    let next = |same: &[String], other: &[String], i: usize| {
        format!(
            "{} & (0{}) | {}{}",
            same[i],
            off[..i].iter().map(|x| format!(" | {x}")).collect::<String>(),
            other[i],
            on[..i].iter().map(|x| format!(" & {x}")).collect::<String>()
        )
    };
    let args: Vec<_> = (0..n).map(|i| next(&on, &off, i)).chain((0..n).map(|i| next(&off, &on, i))).collect();
    let body = format!("{} | f({})", on.join(" & "), args.join(", "));
    (system(&[on, off].concat(), body), (0..2 * n).map(|i| i >= n).collect())
}

/// n functions that all call each other, and are all 0.
pub fn clique(n: usize) -> System {
    let calls = names("f", n).join("(x) | ") + "(x)\n";
    names("f", n).iter().map(|f| format!("{f}(x) = {calls}")).collect::<String>().parse().unwrap()
}

/// n functions, each calling the next. The last is `x & y`.
pub fn chain(n: usize) -> System {
    let links: String = (0..n).map(|i| format!("f{i}(x, y) = f{}(y, x)\n", i + 1)).collect();
    format!("{links}f{n}(x, y) = x & y").parse().unwrap()
}
