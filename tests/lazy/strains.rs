//! Programs of the shapes that compilers produce, on which a careless analysis does far more than linear work.

pub const ALL: [fn(usize) -> String; 13] = [
    in_one_letrec,
    captures,
    cycle,
    doubling,
    alternatives,
    fields,
    last,
    wrappers,
    known,
    ring,
    lets,
    binds,
    pipeline,
];

fn joined(n: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..n).map(item).collect::<Vec<_>>().join(separator)
}

/// A hundred constants, and `n` functions that read them and call one another.
pub fn module(n: usize) -> String {
    let function = |i| {
        let (constant, left, right) = (i % 100, (i * 7 + 1) % n, (i * 13 + 5) % n);
        format!("f{i} x y = if (x < c{constant}) (f{left} x y) (if y 0 (f{right} y x))")
    };
    joined(100, "", |i| format!("c{i} = {i};\n")) + &joined(n, ";\n", function)
}

pub fn in_one_letrec(n: usize) -> String {
    format!("main a = letrec {} in f0 a a", module(n))
}

/// A local function that captures 250 variables, and `n` calls of it.
pub fn captures(n: usize) -> String {
    let (lets, sum) =
        (joined(250, "", |i| format!("let c{i} = a + {i} in ")), joined(250, "", |i| format!(" + c{i}")));
    format!("f a = {lets}let g x = x{sum} in let y = a in {}y", "let y = g y in ".repeat(n))
}

pub fn cycle(n: usize) -> String {
    format!("f a = letrec {} in v0", joined(n, ";\n", |i| format!("v{i} = a + v{}", (i + 1) % n)))
}

/// Each function doubles the closure that it hands to the one before.
pub fn doubling(n: usize) -> String {
    let step = |i| format!("h{} f x = h{i} (\\v . f (f v)) (h{i} (\\v . MkPair (f v) x) x);", i + 1);
    format!("h0 f x = f x; {} top x = h{n} (\\v . v + 1) x", joined(n, "", step))
}

pub fn alternatives(n: usize) -> String {
    format!("f p x = case p of {{ {} }}", joined(n, ";\n", |i| format!("<{i}> a -> a + x")))
}

/// A chain of records with `n` fields, all of them needed.
pub fn fields(n: usize) -> String {
    let [pattern, sum] = [" ", " + "].map(|separator| joined(n - 1, separator, |i| format!("v{i}")));
    format!("f p = case p of {{ End -> 0; Row {pattern} rest -> {sum} + f rest }}")
}

/// Selects the last of `n` fields. `x` is in the first.
pub fn last(n: usize) -> String {
    format!("f c x = case if c (Row x{}) abort of Row{} z -> z", " 1".repeat(n - 1), " _".repeat(n - 1))
}

fn decoder(n: usize) -> String {
    format!("f p = case p of {{ {} }};\n", joined(n, "; ", |i| format!("C{i} a -> a + 1")))
}

/// One `case` of `n` constructors, and `n` functions that pass their parameter on to it.
pub fn wrappers(n: usize) -> String {
    decoder(n) + &joined(n, ";\n", |i| format!("u{i} r = f r + {i}"))
}

/// The same `case`, called once with each of its constructors.
pub fn known(n: usize) -> String {
    decoder(n) + &joined(n, ";\n", |i| format!("u{i} r = f (C{i} r)"))
}

/// `n` functions in one cycle, which pass a pair round.
pub fn ring(n: usize) -> String {
    joined(n, ";\n", |i| format!("f{i} x p = if x (fst p) (f{} x p)", (i + 1) % n))
}

/// `n` lets, each of which uses the one before.
pub fn lets(n: usize) -> String {
    format!("f x0 = {}x{n}", joined(n, "", |i| format!("let x{} = x{i} + 1 in ", i + 1)))
}

/// A block of `n` monadic statements.
pub fn binds(n: usize) -> String {
    let block = joined(n, "", |i| format!("bind tick (\\a{i} . ")) + "\\t . (a0, t)" + &")".repeat(n);
    format!("bind m k s = case m s of (a, t) -> k a t; tick s = (s, s + 1);\nf s = ({block}) s")
}

/// `n` maps, one inside another.
pub fn pipeline(n: usize) -> String {
    format!(
        "sum xs = case xs of {{ Nil -> 0; Cons y ys -> y + sum ys }};
         map f xs = case xs of {{ Nil -> Nil; Cons y ys -> Cons (f y) (map f ys) }};
         f xs = sum {}xs{}",
        "(map negate ".repeat(n),
        ")".repeat(n)
    )
}
