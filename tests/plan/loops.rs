//! A loop that runs in constant stack keeps that under a plan, however its tail call is hidden.

use crate::judge::{self, Findings};
use crate::syntax::{self, OUTSIDE};
use fastrand::Rng;

const LIBRARY: &str = r"data Box = Box a; data Ops = Ops a b; data Half = Half !a b;
same x = x; first a b = case a of _ -> b; apply f x = f x; call f a b = f a b; flip f a b = f b a;
keep x = case 0 of _ -> (\u. x); box x = Box x; open b = case b of Box x -> x; unbox b k = case b of Box x -> k x;
ops = Ops first (\x. x); next d = case d of Ops a b -> a; pure d = case d of Ops a b -> b; via d n x = next d n x;
wait k x = if k <= 0 then x else wait (k - 1) x; pick c a b = if c then a else b; fix f n = f (fix f) n;
upto a b = if a > b then Nil else Cons a (upto (a + 1) b); top xs = case xs of Cons y ys -> y;
foldl f z xs = case xs of Nil -> z; Cons y ys -> foldl f (f z y) ys;
foldr f z xs = case xs of Nil -> z; Cons y ys -> f y (foldr f z ys);
";

/// Each ends by jumping to `@`. It may use the number `n`, and `#` makes its own names unique.
const DISGUISES: [&str; 48] = [
    "same @",
    "first n @",
    "seq n @",
    "first (n + 1) @",
    "apply same @",
    "call first n @",
    "call seq n @",
    "flip first @ n",
    "apply (first n) @",
    "(first n) @",
    "same same @",
    "same first n @",
    "twice same @",
    "compose same (first n) @",
    "keep @ 0",
    "apply (keep @) n",
    "wait 2 @",
    "pick (n < 0) abort @",
    "if n < 0 then abort else @",
    "case n of 0 -> same @; _ -> first n @",
    "open (Box @)",
    "open (box @)",
    "unbox (Box @) same",
    "top (Cons @ Nil)",
    "case Box @ of Box x# -> x#",
    "case Half n @ of Half m# x# -> x#",
    "case MkPair n (Box @) of MkPair m# b# -> first m# (open b#)",
    "next ops n @",
    "pure ops @",
    "via ops n @",
    r"via (Ops (\a# b#. seq a# b#) same) n @",
    "foldr first @ (upto 1 2)",
    r"foldl (\a# y#. first y# a#) @ (upto 1 2)",
    r"(\x#. x#) @",
    r"(\k#. k# 0) (\u#. @)",
    r"apply (\u#. @) n",
    "(if n < 0 then first 0 else same) @",
    "(let x# = @ in keep x#) 0",
    "let x# = @ in x#",
    "let x# = @ in first n x#",
    "let x# = @ in let y# = x# in same y#",
    "let x# = @ in let get# u# = x# in get# 0",
    "let b# = Box @ in open b#",
    "let f# = first n in f# @",
    "let f# = keep @ in f# n",
    "letrec y# = same x#; x# = @ in y#",
    "letrec xs# = Cons @ xs# in top xs#",
    "letrec go# k# x# = (if k# <= 0 then x# else go# (k# - 1) (first k# x#)) in go# 2 @",
];

/// Each defines `loop`. What stands in braces is disguised. A `$` starts what is [`OUTSIDE`].
const LOOPS: [&str; 32] = [
    "loop n = if n <= 0 then 0 else {(loop (n - 1))}",
    "go n = n <= 0 | {(go (n - 1))}; loop m = if go m then 1 else 0",
    "loop n = if n <= 0 then 0 else {(other (n - 1))}; other n = {(loop n)}",
    "loop m = letrec go n = (if n <= 0 then 0 else {(go (n - 1))}) in go m",
    "step self n = if n <= 0 then 0 else {(self (n - 1))}; loop m = step loop m",
    r"loop m = fix (\self n. if n <= 0 then 0 else {(self (n - 1))}) m",
    r"self = Ops (\n. if n <= 0 then 0 else {(next self (n - 1))}) same; loop m = next self m",
    "step d n = if n <= 0 then 0 else {(next d d (n - 1))}; loop m = step (Ops step same) m",
    r"go n k = if n <= 0 then k 0 else {(go (n - 1) (\x. {(k x)}))}; loop m = go m same",
    r"loop m = foldr (\n rest. {rest}) 0 (upto 1 m)",
    r"loop m = foldl (\acc n. {acc}) 0 (upto 1 m)",
    // The result is a function.
    "go n = if n <= 0 then same else {(go (n - 1))}; loop m = go m 0",
    r"go n = if n <= 0 then same else (\s. {(go (n - 1) s)}); loop m = go m 0",
    // An accumulator jumps to the one before it.
    "go n acc = if n <= 0 then {acc} else go (n - 1) {acc}; loop m = go m 0",
    "go n b = case b of Box acc -> (if n <= 0 then acc else go (n - 1) (Box {acc})); loop m = go m (Box 0)",
    "go n = if n <= 0 then Box 0 else Box {(open (go (n - 1)))}; loop m = open (go m)",
    // The accumulator is not strict.
    "go c n acc = if n <= 0 then pick c acc 0 else go c (n - 1) {acc}; loop m = go True m 0",
    "go c n acc = if n <= 0 then pick c acc 0 else let new = {acc} in go c (n - 1) new; loop m = go True m 0",
    "step n x = {x}; go c n acc = if n <= 0 then pick c acc 0 else go c (n - 1) (step n acc); loop m = go True m 0",
    r"go c n k = if n <= 0 then pick c (k 0) 0 else go c (n - 1) (let x = {(k 0)} in \u. x); loop m = go True m same",
    // The first accumulator is the rest of the caller's loop.
    "go n acc = if n <= 0 then acc else go (n - 1) {acc}; loop n = if n <= 0 then 0 else go 2 {(loop (n - 1))}",
    "go n acc = if n <= 0 then acc else go (n - 1) (if n > 9 then acc + 1 else {acc});
     loop n = if n <= 0 then 0 else go 2 {(loop (n - 1))}",
    "go n a b = if n <= 0 then a else go (n - 1) {b} {a}; loop n = if n <= 0 then 0 else go 3 0 (loop (n - 1))",
    "loop n = letrec go k acc = (if k <= 0 then acc else go (k - 1) {acc}) in if n <= 0 then 0 else go 2 (loop (n - 1))",
    // The rest of the loop is passed to a function that does not loop.
    "pass n x = {x}; outer n x = {(pass n x)}; loop n = if n <= 0 then 0 else outer n (loop (n - 1))",
    r"pass n k = {(k 0)}; loop n = if n <= 0 then 0 else pass n (\u. {(loop (n - 1))})",
    r"pass n k = {(k 0)}; loop n = if n <= 0 then 0 else pass n (if n < 0 then same else (\u. loop (n - 1)))",
    // The loop is in another module.
    "pass n x = {x}; $loop n = if n <= 0 then 0 else pass n (loop (n - 1))",
    r"pass n k = {(k 0)}; $loop n = if n <= 0 then 0 else pass n (\u. loop (n - 1))",
    "pass n b = {(open b)}; $loop n = if n <= 0 then 0 else pass n (Box (loop (n - 1)))",
    "go n acc = if n <= 0 then acc else go (n - 1) {acc}; $loop n = if n <= 0 then 0 else go 2 (loop (n - 1))",
    r"pass n x = Box (\u. {x}); $loop n = if n <= 0 then 0 else open (pass n (loop (n - 1))) 0",
];

pub fn program(seed: u64) -> String {
    let (mut rng, mut names) = (Rng::with_seed(seed), 0);
    let mut text = LOOPS[seed as usize % LOOPS.len()].replace('$', &format!("\n{OUTSIDE}"));
    while let Some(close) = text.find('}') {
        let open = text[..close].rfind('{').unwrap();
        let mut inner = text[open + 1..close].to_owned();
        for _ in 0..rng.usize(1..4) {
            names += 1;
            let disguise = DISGUISES[rng.usize(..DISGUISES.len())].replace('#', &names.to_string());
            inner = format!("({})", disguise.replace('@', &inner));
        }
        text.replace_range(open..=close, &inner);
    }
    format!("{LIBRARY}{text};\nshort = loop 40; long = loop 80\n")
}

#[test]
fn loops_keep_a_constant_stack() {
    judge::on_large_stack(|| {
        let (seeds, mut findings) = (judge::seeds(320), Findings::default());
        for seed in seeds.clone() {
            let text = program(seed);
            let program = syntax::parse(&text);
            let Some(lazy) = judge::flat_runs(&program) else { continue };
            for (label, plan) in judge::plans(&program, seed % 3 > 0, seed) {
                findings.note(&label, &text[LIBRARY.len()..], judge::same_stack(&program, &plan, &lazy));
            }
        }
        findings.conclude(&["tail", "strict", "copy"], seeds.count() / 2);
    });
}
