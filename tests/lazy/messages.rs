//! What the Core reader says of text that it refuses or doubts.

use rmbf::lazy::Program;

/// Each text, and under it the reader's mistakes or warnings.
fn messages(texts: &[&str]) -> String {
    let entry = |text: &&str| {
        let diagnostics = match text.parse::<Program>() {
            Ok(program) => program.warnings().iter().map(|it| format!("warning {it}\n")).collect::<String>(),
            Err(error) => error.diagnostics().iter().map(|it| format!("error {it}\n")).collect(),
        };
        text.lines().map(|line| format!("  | {line}\n")).collect::<String>() + &diagnostics
    };
    texts.iter().map(entry).collect::<Vec<_>>().join("\n")
}

#[test]
fn mistakes() {
    let texts = [
        "id x = x ;\nf x = x + ;\ng = 1",
        "f x = (x + 1 ;\ng = 1",
        "f x = x + 1)",
        "f x = let y = x",
        "f x = let y = x ;\ng = 1",
        "f x = case x",
        "f x = case x of",
        "f x = case x of { <1> -> 1",
        "f x = case x of <1> 2",
        "f x = \\ . x",
        "f x = Pack{1}",
        "f x = 1 < x < 3",
        "f x = x ;\nf y = 1",
        "f x x = let a = 1; a = 2 in a",
        "f x = x @ 1",
        "f x = `x",
        "f = 1 {- and then",
        "f x",
        "1 + 2",
        "f = + ;\ng = ) ;\nh = 1 ;\nh = 2",
        "größe λ = λ ? 1",
    ];
    insta::assert_snapshot!(messages(&texts));
}

#[test]
fn dialects() {
    let texts = [
        "f x = if x then 1",
        "f x = x else 2",
        "f x = g if x then 1 else 2",
        "f then = if x then 1 else 2",
        "f x = y where y = x",
        "f x = y\n  where\n    y = x",
        "f x = y where\n  y = x",
        "f :: Int -> Int\nf x = x",
        "f : Int -> Int\nf x = x",
        "f 0 = 1",
        "f (Cons x xs) = x",
        "g = 1\nf (x : xs) = x",
        "f [] = 0",
        "f x | x > 0 = 1",
        "f p = let (a, b) = p in a",
        "f = \\(a, b) -> a",
        "f x = case x of A | x > 0 -> 1",
        "f x = x % 2",
        "f x = !x",
        "f x = x – 1",
        "f = [1 .. 9]",
        "f = \"text\"",
        "f = 'c'",
        "f xs = foldr (+) 0 xs",
        "f = map (1 +)",
        "f g h = g . h",
        "f xs = map λx. x",
        "f(x, y) = x & y",
        "f(x) = x",
        "f x := x",
        "module Main where\nmain = 1",
        "import List\nf x = x",
        "import Data.List (sort)\nf x = x",
        "f x = x + let y = x in y",
        "f x = x# +# 1",
        "// comment\nf x = x",
        "f x = x /* comment */",
        "(* comment *)\nf x = x",
        "f x = x (* comment *) + 1",
        "f = fun x -> x",
        "f = fn x => x",
        "f x = match x with A -> 1 | B -> 2",
        "f x = case x of A -> 1 | B -> 2",
        "f x = case x of | A -> 1",
        "f x = case x of A => 1",
        "let f x = x",
        "(defun f (x) x)",
        "fun f x = x;\nfun g x = x",
        "data P = P { x :: Int }",
        "f x = if (x = 0) 1 2",
        "The identity, in full.\n\n> f x = x\n> g x = x",
        "```\nf x = x\n```",
        "f x = case x of <1> -> 1 <2> -> 2",
        "f x y = case x of\n  A -> case y of\n      C -> 1\n    D -> 2",
        "f x = x\ng\nh y = y",
        "f x = (x\ng y = y",
        "f x = [x, 1",
        "f x = case x of [a, a] -> a",
        "f x y = if (x || y) 1 2",
        "f a b = a == 0 or b == 0",
        "f x = x <> 1",
        "f x = x ∧ x",
        "f x = do { x }",
        "f x = if x { 1 } else { 2 }",
        "f x = if x then 1 elif x then 2 else 3",
    ];
    insta::assert_snapshot!(messages(&texts));
}

#[test]
fn warnings() {
    let texts = [
        "length xs = 1 ;\nf x = lenght x + mystery x",
        "f = a b c d e g h i j k l m n o",
        "f _ = _",
        "f x y = x || y",
        "f x y = x == 0\n    || y == 0",
        "f x y = x == 0\n|| y == 0",
        "f x y = x ||\n  y",
        "f x y = x || isEven (half y)",
        "f xs x = case xs of Nil -> x || ok; Cons h t -> f t h",
        "f xs x = case xs of Nil -> x\n|| ok; Cons h t -> f t h",
        "f x = x || all of them hold; g y = y",
        "f x = x\n|| isEven (half 2)",
        "f x = x || any (λa. a) x",
        "f x y = x--y",
        "f c x = case c of A -> x --1; B -> 0",
        "f x y = x # y",
        "f xs ys = case xs of Cons a as -> case ys of Nil -> 0; Cons b bs -> 1; Nil -> 2",
        "f xs ys = case xs of <2> a as -> case ys of <1> -> 0; <2> b bs -> 1; <1> -> 2",
        "f x y = case x of\n  <1> -> case y of\n    <1> -> 0;\n  <2> -> 1",
        "f x y = case x of\n\t{ <1> -> case y of <1> -> 0\n\t; <2> -> 1 }",
        "f xs b = case xs of Cons h t -> case b of True -> 1; False -> 2; Nil -> 3",
        "data T = A | B; data U = C | D; f t u = case t of A -> case u of C -> 1; B -> 2",
        "f xs n = case xs of h : t -> case n of 0 -> 1; [] -> 2",
        "f xs p = case xs of [] -> case p of (a, b) -> 1; h : t -> 2",
        "f xs m = case xs of Cons h t -> case m of Just a -> 1; Nothing -> 0; Nil -> 2",
        "f x p = case x of\n  A -> case p of P a b ->\n    case a of\n      C -> 1;\n  B -> 2",
        "f x y = case x of A -> case y of C -> 1; _ -> 2; B -> 3",
        "f xs = case xs of nil -> 0; Cons h t -> 1",
        "f x xs = x `Cons` xs",
        "f ok b c = ok and b < c",
        "f a b = not a or b",
        "f a b = if a and b then 1 else 2",
        "f xs b c = null xs or b < c",
        "f y ys = [y | y <- ys]",
        "f c x = if c 0 -x",
        "f c = if c -1 1",
        "f x = if x < 0 1 2",
        "f g x = g x -1",
        "f x = Cons x - 1",
        "f Nil y = y",
        "f xs = case xs of Cons x Nil -> x; _ -> 0",
        "data N = Z | S N; f n = case n of S Z -> 1; _ -> 0",
        "f x = let go n = go (n - 1) in go x",
        "f go = let go n = go (n - 1) in go 9",
        "f xs = let xs = 1 : xs in xs",
        "f a = let a = 1; b = a + 1 in b",
        "a = 0; f = let b = a; a = 1 in b",
        "f = let a = 1; b = a in b",
        "ones xs = let rec xs = Cons 1 xs in xs",
        "fun inc x = x + 1",
        "fun f n = n * f (n - 1)",
        "f x = let rec x = 1 : x in x",
        "def two = 2",
        "Two functions\nf x = x",
    ];
    insta::assert_snapshot!(messages(&texts));
}

#[test]
fn correct_programs_get_no_warning() {
    for text in [
        "f x y = x || the first of the two",
        "f x y = x || this one ignores its second",
        "f x y = x ;\n|| y",
        "f x = x\n|| g y = case y of A -> 1; B -> 2",
        "f x = x -- x + 1",
        "f x = x # as it is",
        "f xs ys = case xs of <2> a as -> (case ys of <1> -> 0; <2> b bs -> 1); <1> -> 2",
        "f x y = case x of\n  A -> 0;\n  B -> case y of\n  C -> 1;\n  D -> 2",
        "f x y = case x of A -> 0;\n                  B -> case y of C -> 1;\n                                 D -> 2",
        "f x t = case x of A -> case t of Nil -> 0; Node l r -> 1",
        "f xs = case xs of [] -> 0; [a] -> 1; a : b -> 2",
        "f x `a#` `in` y = f x `a#` `in` y",
        "fold f z xs = z; all xs = fold and True xs",
        "f n = f (n -1) -1",
        "f x = let x = x + 1 in x",
        "f a = let a = 1; b = \\a . a in b",
        "f x = let rec n = n in rec x",
        "fun x = x; main = fun 1",
        "fun x = x + 1",
        "const x y = x",
        "f x = x<-1",
        "f x = x\n\n|| The end",
        "f x = x --as it is",
        "f x = x\n# g\ng y = y",
        "f X = X",
    ] {
        assert_eq!(text.parse::<Program>().unwrap().warnings(), [], "{text}");
    }
}
