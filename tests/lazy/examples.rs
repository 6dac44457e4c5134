//! No example is false, and so none stands against a proof.

use crate::random::{Dialect, Sample, seeds};
use rmbf::ErrorKind;
use rmbf::lazy::{self, Claim, Demand, Finding, Options, Outcome, Program, Step};
use std::collections::HashMap;

fn findings(program: &Program, options: &Options) -> Vec<Finding> {
    lazy::check(program, &lazy::analyze(program, options).unwrap(), options).unwrap()
}

#[test]
fn nothing_is_refuted_in_random_programs_and_most_is_settled() {
    let mut tally: HashMap<Outcome, usize> = HashMap::new();
    for seed in seeds(600) {
        let sample = Sample::of(if seed % 2 == 0 { Dialect::Builder } else { Dialect::Core }, seed);
        let program = match sample.dialect {
            #[cfg(feature = "parser")]
            Dialect::Core => sample.text().read().program,
            _ => sample.lower(None).program,
        };
        let mut options = Options::default().joint().arguments().depth(seed as usize % 5);
        match seed / 2 % 6 {
            0 => options = options.result(Demand::Fields),
            1 => options = options.result(Demand::Spine("Cons".into())),
            2 => options = options.result(Demand::Elements("Cons".into())),
            _ => {}
        }
        for it in findings(&program, &if seed % 7 == 0 { options.greatest() } else { options }) {
            assert!(it.outcome() != Outcome::Refuted, "{}\n{sample}", it.example().unwrap());
            *tally.entry(it.outcome()).or_default() += 1;
        }
    }
    assert!(tally[&Outcome::Strict] + tally[&Outcome::Lazy] > 3 * tally[&Outcome::Undecided], "{tally:?}");
}

#[test]
fn without_numbers_every_example_is_a_real_run() {
    // The tests' evaluator recurses natively.
    std::thread::Builder::new().stack_size(64 << 20).spawn(replay_examples).unwrap().join().unwrap();
}

fn replay_examples() {
    let (mut real, mut assumed) = (HashMap::new(), 0);
    for seed in seeds(500) {
        let mut sample = Sample::new(seed).without_numbers();
        let (lowered, options) = (sample.lower(None), Options::default());
        let report = lazy::analyze(&lowered.program, &options).unwrap();
        for finding in lazy::check(&lowered.program, &report, &options).unwrap() {
            let Some(example) = finding.example() else { continue };
            // All that is left to assume is what a function argument gives, if it is called twice.
            if example.steps().iter().any(Step::is_assumed) {
                assumed += 1;
            } else if let Some(is_real) = sample.replays(&lowered, &report, &finding, example) {
                assert!(is_real, "{example}\n{sample}");
                *real.entry(std::mem::discriminant(finding.claim())).or_insert(0) += 1;
            }
        }
    }
    println!("{real:?}, {assumed} assumed");
    assert!(real.len() == 6 && real.values().all(|&count| count > 20), "{real:?}");
    assert!(real.values().sum::<usize>() > 20 * assumed, "{real:?} {assumed}");
}

#[test]
fn a_report_of_another_program_is_refused() {
    let [ours, theirs] = [0, 0].map(|seed| Sample::new(seed).lower(None).program);
    let report = lazy::analyze(&theirs, &Options::default()).unwrap();
    assert_eq!(
        lazy::check(&ours, &report, &Options::default()).unwrap_err().kind(),
        ErrorKind::ForeignHandle
    );
}

#[cfg(feature = "parser")]
mod core {
    use super::*;
    use rmbf::lazy::Checker;
    use rmbf::{Limit, System};

    /// The example in which `name` is not needed. That is a `let`, or a parameter of `f`.
    fn without(text: &str, assumed: &str, name: &str) -> Option<String> {
        let program = Program::parse(text, &[System::parse(assumed, &[]).unwrap()]).unwrap();
        let report = lazy::analyze(&program, &Options::default()).unwrap();
        let is_named = |it: &Finding| match (it.claim(), report.function(it.binder())) {
            (Claim::Binding, _) => program.name(it.binder()) == name,
            (&Claim::Param(param), Some(f)) => {
                program.name(f.binder()) == "f" && program.name(f.params()[param]) == name
            }
            _ => false,
        };
        let findings = lazy::check(&program, &report, &Options::default()).unwrap();
        findings.into_iter().find(is_named).unwrap().example().map(ToString::to_string)
    }

    #[test]
    fn what_needs_x_has_no_example() {
        let assumed =
            "again(x, y) = x & (y | again(y, x)); never(y) = never(y); through(x) = again(1, x) & x";
        for text in [
            "data P = P !a b; f x = P x 1",
            "data P = P !a b; f x = let build = P x in build 1",
            // What is not known to match matches always or never.
            "f x = case Nil of { <1> -> case Nil of { <1> -> x; _ -> 1 }; _ -> x }",
            "f x = case Nil of { <1> -> case Nil of { <2> -> 1; _ -> x }; _ -> x }",
            "f x = case Nil of { <1> -> case Pack{1,0} of { Nil -> x; _ -> 1 }; _ -> x }",
            // An argument stays what it was found to be, or not to be.
            "f x y = case y of { Nil -> case y of { Nil -> x; _ -> 1 }; _ -> x }",
            "f x y = case y of { Nil -> x; _ -> case y of { Nil -> 1; _ -> x } }",
            // Ill-typed steps.
            "f x = if 1 x (Nil 1)",
            "f x = case (\\y . y) of Nil -> 1; _ -> 2",
            "f x g = seq (g 1) (case g of Nil -> 1; _ -> 2)",
            "f x g = case g of Nil -> x; _ -> g 1",
            "f x = again x 1",
            "f x = if 1 x (never 1)",
            "f x = through x",
            "f y = (let x = 1 in \\z . x + z) y",
            "f y = (case y of Nil -> let x = 1 in \\z . x + z) y",
            "f y = let add a = \\b . a + b in Cons (\\z . let x = 1 in add x z) Nil",
            "f y = case y of Nil -> (let x = 1 in case y of Nil -> x; _ -> 2)",
            "f y = case y of [] -> 1; [a] -> 2; _ -> (let x = 1 in case y of Nil -> 3; _ -> x)",
        ] {
            assert_eq!(without(text, assumed, "x"), None, "{text}");
        }
    }

    #[test]
    fn a_variable_is_missed_on_its_own() {
        for text in [
            "f y = let x = y in y + 1",
            "f y = seq y (let x = y in 1)",
            "f n = let x = 1 in if n (f n) x",
            "f y = let g = (let x = 1 in \\z . x + z) in g y",
            "f x y = again y x",
        ] {
            assert!(without(text, "again(x, y) = x & (y | again(x, 1))", "x").is_some(), "{text}");
        }
    }

    #[test]
    fn a_run_goes_as_far_into_the_result_as_the_demand_does() {
        let text = "f a b c d e = Cons a (seq b (Cons c (seq d (MkPair e e))))";
        let program: Program = text.parse().unwrap();
        let lazy_under = |demand| -> Vec<Claim> {
            let findings = findings(&program, &Options::default().result(demand)).into_iter();
            let has_example = |it: &Finding| it.example().is_some() && *it.claim() != Claim::Diverges;
            findings.filter(has_example).map(|it| it.claim().clone()).collect()
        };
        assert_eq!(lazy_under(Demand::Fields), [2, 3, 4].map(Claim::Param));
        assert_eq!(lazy_under(Demand::Spine("Cons".into())), [0, 2, 4].map(Claim::Param));
        assert_eq!(lazy_under(Demand::Elements("Cons".into())), [4].map(Claim::Param));
    }

    #[test]
    fn an_example_says_what_it_assumes() {
        let example = |text| without(text, "catch(a, h) = a | h", "x").unwrap();
        assert!(example("f x = case Nil of <1> -> 1; _ -> x").contains("Nil must be <1>"));
        assert!(example("f x = catch x 1").contains("catch must return without argument 1"));
        assert!(example("f x n = case n of 0 -> x; 1 -> 2").contains("n must match alternative 2"));
        let twice = "f x p = case p 1 of { A -> case p 2 of { A -> x; B -> 1 }; B -> x }";
        assert!(example(twice).contains("the result of p must be B"));
    }

    #[test]
    fn the_budget_holds_and_a_search_that_it_cuts_short_says_so() {
        let text: String = (0..200).map(|i| format!("f{i} n x = if n (f{i} n x + f{i} n x) x;\n")).collect();
        let program: Program = text.parse().unwrap();
        let report = lazy::analyze(&program, &Options::default()).unwrap();
        let limits = [
            (Options::default().budget(100), Limit::Steps, 100),
            (Options::default().max_memory(2000), Limit::Memory, 100),
        ];
        for (options, limit, steps) in limits {
            let (mut checker, mut all) = (Checker::new(&program, &options), Vec::new());
            report.functions().iter().for_each(|f| all.extend(checker.check(&report, f.binder()).unwrap()));
            assert!(checker.steps() <= steps * all.len() as u64, "{}", checker.steps());
            assert!(all.iter().any(|it| it.limit() == Some(limit) && it.outcome() == Outcome::Strict));
        }
    }

    #[test]
    fn deep_programs_need_no_native_stack() {
        let lets: String = (0..2000).map(|i| format!("let x{i} = 1 in ")).collect();
        let work = move || {
            let program: Program = format!("f y = {lets} y").parse().unwrap();
            findings(&program, &Options::default()).iter().filter(|it| it.outcome() == Outcome::Lazy).count()
        };
        assert_eq!(
            std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap(),
            2001
        );
    }
}
