//! Huge programs end in an answer, or in a refusal that names the limit, on a small stack.

use crate::common::on_small_stack;
use rmbf::Limit;
use rmbf::lazy::{self, Binder, Options, ProgramBuilder, Term};

const MILLION: usize = 1_000_000;

/// Checks that `f x y` is strict in `x` alone when its body is `case x of _ -> x; _ -> y` inside a million layers.
fn nest(layer: fn(&mut ProgramBuilder, Binder, Term) -> Term) {
    on_small_stack(move || {
        let mut b = ProgramBuilder::new();
        let [f, x, y] = ["f", "x", "y"].map(|name| b.binder(name));
        let negate = b.primitive("negate", 1, [0]);
        let [scrutinee, first, second] = [x, x, y].map(|binder| b.var(binder));
        let innermost = b.case(scrutinee, [([], first), ([], second)]);
        let body = (0..MILLION).fold(innermost, |inner, _| layer(&mut b, negate, inner));
        let lambda = b.lambda([x, y], body);
        b.define(f, lambda);
        let report = lazy::analyze(&b.finish().unwrap(), &Options::default()).unwrap();
        assert!(report.is_strict(x) && !report.is_strict(y) && report.functions()[0].strictness().is_exact());
        assert!(report.bindings().iter().all(|verdict| verdict.is_strict()));
    });
}

#[test]
fn a_million_nested_calls() {
    nest(|b, negate, inner| {
        let negate = b.var(negate);
        b.apply(negate, [inner])
    });
}

#[test]
fn a_million_nested_lets() {
    nest(|b, _, inner| {
        let a = b.binder("a");
        let body = b.var(a);
        b.letrec([(a, inner)], body)
    });
}

#[test]
fn a_million_nested_lambdas() {
    nest(|b, _, inner| {
        let (a, arg) = (b.binder("a"), b.literal());
        let lambda = b.lambda([a], inner);
        b.apply(lambda, [arg])
    });
}

#[test]
fn a_million_nested_cases() {
    nest(|b, _, inner| {
        let scrutinee = b.literal();
        b.case(scrutinee, [([], inner)])
    });
}

#[test]
fn too_many_parameters() {
    let with = |count| {
        let mut b = ProgramBuilder::new();
        let (f, params) = (b.binder("f"), (0..count).map(|_| b.binder("x")).collect::<Vec<_>>());
        let body = b.var(params[count - 1]);
        let lambda = b.lambda(params, body);
        b.define(f, lambda);
        b.finish()
    };
    on_small_stack(move || {
        let report = lazy::analyze(&with(4096).unwrap(), &Options::default()).unwrap();
        assert!(report.functions()[0].strictness().value().params().eq((1..=4096).map(|i| i == 4096)));
        let error = with(100_000).unwrap_err();
        assert!(error.limit() == Some(Limit::Size) && error.to_string().contains("4096"), "{error}");
    });
}

#[cfg(feature = "parser")]
mod core {
    use super::{MILLION, on_small_stack};
    use rmbf::lazy::{self, Options, Program, Report};

    fn report(text: &str) -> Report {
        lazy::analyze(&text.parse().unwrap(), &Options::default()).unwrap()
    }

    fn strict(report: &Report) -> Vec<bool> {
        report.functions()[0].strictness().value().params().collect()
    }

    /// Checks `f x y`, whose body is `(if x x y)` between a million of `open` and a million of `close`.
    fn nest(open: &'static str, close: &'static str, needs_x: bool) {
        on_small_stack(move || {
            let report = report(&format!(
                "f x y = {}(if x x y){}; g z = z",
                open.repeat(MILLION),
                close.repeat(MILLION)
            ));
            assert_eq!(strict(&report), [needs_x, false], "{open}");
        });
    }

    fn refusal(text: String, words: &'static str) {
        on_small_stack(move || {
            let error = text.parse::<Program>().unwrap_err();
            assert!(error.diagnostics()[0].message().contains(words), "{error}");
        });
    }

    #[test]
    fn a_million_nested_parentheses_or_operands() {
        nest("(", ")", true);
        nest("x&", "", true);
    }

    #[test]
    fn a_million_nested_calls() {
        nest("g(", ")", true);
    }

    #[test]
    fn a_million_nested_lets() {
        nest("let x=x in ", "", true);
    }

    #[test]
    fn a_million_nested_lambdas() {
        nest("g(\\a.", ")", false);
        refusal(format!("f = {}1", "\\a.".repeat(MILLION)), "limit of 4096");
    }

    #[test]
    fn a_million_nested_cases() {
        nest("case x of _->", "", true);
    }

    #[test]
    fn long_lists_and_deep_patterns() {
        const COUNT: usize = 100_000;
        on_small_stack(|| {
            let (open, close, elements) = ("[".repeat(COUNT), "]".repeat(COUNT), "y,".repeat(COUNT));
            for body in [
                format!("seq x [{elements}y]"),
                format!("seq x ({elements}y)"),
                format!("case x of {open}a{close} -> a; _ -> y"),
                format!("case x of {}a -> a; _ -> y", "_:".repeat(COUNT)),
                format!("{}y", "if x then 1 else ".repeat(COUNT)),
            ] {
                assert_eq!(strict(&report(&format!("f x y = {body}"))), [true, false], "{}", &body[..20]);
            }
        });
    }

    #[test]
    fn a_chain_of_a_million_functions() {
        on_small_stack(|| {
            let chain: String = (0..MILLION).map(|i| format!("f{i} x=f{} x;", i + 1)).collect();
            assert_eq!(strict(&report(&format!("{chain} f{MILLION} x=x"))), [true]);
        });
    }

    #[test]
    fn huge_mistakes() {
        let params: String = (0..100_000).map(|i| format!(" x{i}")).collect();
        refusal(format!("f{params} = 1"), "limit of 4096");
        refusal(format!("f = {}", "(".repeat(2 * MILLION + 1)), "limit of 2000000");
        // Any of these lines might be the start of a definition.
        refusal(format!("f = {})", "x\n".repeat(100_000)), "closes nothing");
    }

    /// `f n k lazy` is `depth` loops, each in the last one's body, around `innermost`.
    fn nested_loops(depth: usize, innermost: &str) -> String {
        let open: String = (1..=depth).map(|i| format!("letrec go{i} x{i} = if (x{i} == 0) (")).collect();
        let close: String =
            (1..=depth).rev().map(|i| format!(") (go{i} (x{i} - 1)) in go{i} x{}", i - 1)).collect();
        format!("f x0 k lazy = {open}{innermost}{close}")
    }

    /// The size of a program's equations, whatever the lengths of their names.
    fn operators(text: &str) -> usize {
        text.parse::<Program>().unwrap().to_system().to_string().matches(['&', '|', '(', ',']).count()
    }

    #[test]
    fn ten_times_the_program_takes_ten_times_the_steps_and_equations() {
        let shapes: [fn(usize) -> String; 3] = [
            |n| (0..n).map(|i| format!("f{i} a b c = if a b (f{} b a c);", (i + 1) % n)).collect(),
            |n| format!("g p q = p * q; f a b = {}a", "let a = if b a (g a a) in ".repeat(n)),
            |n| nested_loops(n, "k"),
        ];
        for shape in shapes {
            let [small, large] = [1000, 10_000].map(|n| report(&shape(n)));
            assert!(large.steps() <= 11 * small.steps(), "{}: {} steps", shape(2), large.steps());
            assert!(large.functions().iter().all(|verdict| verdict.strictness().is_exact()));
            assert_eq!(strict(&small), strict(&large));
            let [small, large] = [1000, 10_000].map(|n| operators(&shape(n)));
            assert!(large <= 11 * small, "{}: {large} operators", shape(2));
        }
    }

    #[test]
    fn a_long_cycle_of_values_shares_out_its_captures() {
        // Each value can depend on all the others, so each would capture as many as it may.
        let count = 20_000;
        let cycle: String = (0..count).map(|i| format!("a{i} = if x a{} x;", (i + 1) % count)).collect();
        let system = format!("f x = letrec {cycle} in a0").parse::<Program>().unwrap().to_system();
        assert!(system.functions().map(|f| f.arity()).sum::<usize>() <= 1 << 22);
    }

    #[test]
    fn a_function_that_captures_too_much_is_inexact() {
        let sum = |depth: usize| (0..=depth).map(|i| format!("x{i} + ")).collect::<String>() + "k";
        let [few, many] = [40, 400].map(|depth| report(&nested_loops(depth, &sum(depth))));
        assert_eq!(strict(&few), [true, true, false]);
        assert!(few.functions()[0].strictness().is_exact());
        assert_eq!(many.functions()[0].strictness().limit(), Some(rmbf::Limit::Size));
        assert!(strict(&many)[0] && !strict(&many)[2]);
    }
}
