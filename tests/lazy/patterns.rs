//! Nested patterns, against a matcher that goes from top to bottom and from left to right.

use fastrand::Rng;
use rmbf::lazy::{self, Options, Program};

/// A value or a pattern. A hole is `abort` in the one and `_` in the other.
enum Tree {
    Hole,
    Nil,
    Cons(Box<[Tree; 2]>),
}

impl Tree {
    fn random(rng: &mut Rng, depth: usize) -> Tree {
        match rng.u8(..if depth == 0 { 2 } else { 5 }) {
            0 => Tree::Hole,
            1 => Tree::Nil,
            _ => Tree::pair(rng, depth - 1),
        }
    }

    fn pair(rng: &mut Rng, depth: usize) -> Tree {
        Tree::Cons(Box::new([Tree::random(rng, depth), Tree::random(rng, depth)]))
    }

    fn text(&self, rng: &mut Rng, hole: &str) -> String {
        match self {
            Tree::Hole => hole.into(),
            Tree::Nil => rng.choice(["[]", "(Nil)"]).unwrap().into(),
            Tree::Cons(fields) => {
                let [head, tail] = fields.each_ref().map(|field| field.text(rng, hole));
                match tail.strip_prefix('[') {
                    Some("]") if rng.bool() => format!("[{head}]"),
                    Some(rest) if rest != "]" => format!("[{head}, {rest}"),
                    _ if rng.bool() => format!("({head} : {tail})"),
                    _ => format!("(Cons {head} {tail})"),
                }
            }
        }
    }

    /// `None` if matching does not return.
    fn matches(&self, pattern: &Tree) -> Option<bool> {
        match (self, pattern) {
            (_, Tree::Hole) | (Tree::Nil, Tree::Nil) => Some(true),
            (Tree::Hole, _) => None,
            (Tree::Cons(ours), Tree::Cons(theirs)) => {
                Some(ours[0].matches(&theirs[0])? && ours[1].matches(&theirs[1])?)
            }
            _ => Some(false),
        }
    }
}

#[test]
fn the_first_alternative_that_matches_is_taken() {
    for seed in 0..2000 {
        let mut rng = Rng::with_seed(seed);
        let value = Tree::pair(&mut rng, 2);
        let patterns: Vec<Tree> = (0..3).map(|_| Tree::pair(&mut rng, 1)).chain([Tree::Hole]).collect();
        let taken = patterns.iter().position(|pattern| value.matches(pattern) != Some(false)).unwrap();
        let returns = value.matches(&patterns[taken]).is_some();
        let mut text = format!("f x0 x1 x2 x3 = case {} of ", value.text(&mut rng, "abort"));
        for (i, pattern) in patterns.iter().enumerate() {
            text += &format!("{} -> x{i}; ", pattern.text(&mut rng, "_"));
        }
        let report = lazy::analyze(&text.parse::<Program>().unwrap(), &Options::default()).unwrap();
        let strictness = report.functions()[0].strictness().value();
        assert_eq!(strictness.diverges(), !returns, "{text}");
        assert!(!returns || strictness.params().eq((0..4).map(|i| i == taken)), "{text}");
        assert!(report.bindings().is_empty(), "{text}");
    }
}
