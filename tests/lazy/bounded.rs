//! Work stays in proportion to the program, and limits hold.

use crate::random::is_exact;
use crate::strains::{self, captures, doubling, in_one_letrec, module};
use rmbf::lazy::{self, Demand, Options, Program, Report};
use rmbf::{Algorithm, Budget, Limit};

fn analyze(text: &str, options: &Options) -> Report {
    lazy::analyze(&text.parse::<Program>().unwrap(), options).unwrap()
}

#[test]
fn a_module_as_one_letrec_is_exact_and_costs_little_more_than_at_the_top_level() {
    let top_level = analyze(&format!("main a = f0 a a; {}", module(1000)), &Options::default());
    let local = analyze(&format!("main a = letrec {} in f0 a a", module(1000)), &Options::default());
    assert!(is_exact(&local));
    assert!(local.steps() <= 10 * top_level.steps(), "{} against {}", local.steps(), top_level.steps());
    let verdicts = |report: &Report| -> Vec<Vec<bool>> {
        let functions = report.functions().iter().filter(|it| !it.params().is_empty());
        functions.map(|it| it.strictness().value().params().collect()).collect()
    };
    assert_eq!(verdicts(&local), verdicts(&top_level));
}

#[test]
fn ten_times_the_program_takes_about_ten_times_the_steps() {
    let steps = |text: String| analyze(&text, &Options::default()).steps();
    for shape in strains::ALL {
        let [small, large] = [500, 5000].map(|n| steps(shape(n)));
        assert!(large <= 13 * small, "{large} against {small} for {}", shape(2));
    }
    // Above 4,096 fields nothing is asked about them.
    assert!(steps(strains::fields(4000)) <= 5 * steps(strains::fields(1000)));
    for shape in [in_one_letrec, captures, doubling, strains::alternatives, strains::known, strains::ring] {
        assert!(is_exact(&analyze(&shape(2000), &Options::default())), "{}", shape(2));
    }
}

#[test]
fn a_smaller_budget_costs_little_more_than_a_larger_one() {
    for shape in strains::ALL {
        let program: Program = shape(1000).parse().unwrap();
        let steps = |options: Options| lazy::analyze(&program, &options).unwrap().steps();
        let ample = steps(Options::default());
        for budget in [10, 100, 1000, 10_000] {
            let starved = steps(Options::default().budget(budget));
            assert!(starved <= 3 * ample, "{starved} on {budget}, against {ample} for {}", shape(2));
        }
    }
}

#[test]
fn no_index_of_a_field_wraps() {
    for n in [256, 257, 65_536, 65_537] {
        let report = analyze(&strains::last(n), &Options::default());
        assert!(report.functions()[0].strictness().value().params().eq([true, false]), "{n}");
    }
}

#[test]
fn a_verdict_that_is_lost_for_want_of_room_is_inexact() {
    let is_lost = |text: &str, options: Options| analyze(text, &options).functions().last().unwrap().limit();
    let text = "use r = fst (fst r); f a b = let p = (a, b); q = (b, a) in use (p, q)";
    assert_eq!(is_lost(text, Options::default()), None);
    assert_eq!(is_lost(text, Options::default().tiny_caps()), Some(Limit::Size));
    assert_eq!(is_lost(&strains::wrappers(500), Options::default()), Some(Limit::Size));
    assert_eq!(is_lost(&strains::fields(200), Options::default()), None);
    assert_eq!(is_lost(&strains::fields(300), Options::default()), Some(Limit::Size));
}

#[test]
fn a_field_is_found_behind_wrappers_that_no_other_question_enters() {
    let wrappers: String = (0..300).map(|n| format!("w{n} p = w{} p;", n + 1)).collect();
    let text = format!(
        "f d p = letrec {wrappers} w300 p = case p of Just a -> a in case p of Nothing -> d; _ -> w0 p"
    );
    let report = analyze(&text, &Options::default());
    let inside = report.functions()[0].inside();
    assert_eq!(inside.len(), 1);
    assert_eq!(inside[0].constructor(), "Just");
}

#[test]
fn no_flag_hides_a_constructor() {
    let text = "firsts ps = case ps of [] -> []; (a, b) : r -> a : firsts r;
                apply f x = f x; alias = firsts; applied ps = apply firsts ps; passed ps = firsts ps";
    let spine = || Options::default().result(Demand::Spine("Cons".into()));
    for (options, is_whole) in [(Options::default(), false), (spine(), true)] {
        for options in [options.clone(), options.arguments()] {
            let report = analyze(text, &options);
            for function in [0, 2, 3, 4].map(|position| &report.functions()[position]) {
                let inside = function.saturated().map_or(function.inside(), |call| call.inside());
                let found = Vec::from_iter(inside.iter().map(|it| (it.fields(), it.elements())));
                assert_eq!(found, [(&[true, is_whole][..], is_whole)], "{function:?}");
            }
        }
    }
}

#[test]
fn a_long_list_of_constructors_is_rationed_behind_closures_too() {
    let text = |n| strains::wrappers(n).replace("= f r", "= apply f r") + "; apply g x = g x";
    let [small, large] = [500, 5000].map(|n| analyze(&text(n), &Options::default()).steps());
    assert!(large <= 13 * small, "{large} against {small}");
}

#[test]
fn the_search_for_constructors_does_not_write_all_that_an_enumeration_reaches() {
    let steps = |test: &str| {
        let calls = |n: usize| format!("g{} (\\x . k x) p + g{} (\\x . k (k x)) p", n + 1, n + 1);
        let callees: String =
            (0..400).map(|n| format!("g{n} k p = if (k 0) p ({}) + p;", calls(n))).collect();
        let text = format!("{callees} g400 k p = p; f d p = {test}");
        analyze(&text, &Options::default()).steps()
    };
    let untested = steps("if p d (g0 negate p)");
    let tested = steps("case p of A -> d; _ -> g0 negate p");
    assert!(tested < 2 * untested, "{tested} against {untested}");
}

#[test]
fn easy_questions_about_a_huge_cycle_do_not_pay_for_the_race() {
    let text = format!("main a = letrec {} in f0 a a", module(5000));
    let [auto, pending] = [Algorithm::Auto, Algorithm::Pending]
        .map(|it| analyze(&text, &Options::default().algorithm(it)).steps());
    assert!(auto <= pending + pending / 5, "{auto} against {pending}");
}

#[test]
fn the_abstraction_stops_at_the_memory_limit() {
    let free = analyze(&captures(5000), &Options::default());
    let limited = analyze(&captures(5000), &Options::default().budget(Budget::default().max_memory(1 << 20)));
    assert_eq!(limited.functions()[0].limit(), Some(Limit::Memory));
    assert!(limited.steps() * 10 < free.steps(), "{} against {}", limited.steps(), free.steps());
}

/// An accumulator is not followed into itself, but a continuation has to be.
#[test]
fn a_continuation_is_seen_through_one_of_the_same_code() {
    let text = "f x y = bind (bind (unit x) unit) unit (add y);
                unit a c = c a; next k c a = k a c; bind m k c = m (next k c); add a b = a + b";
    let report = analyze(text, &Options::default());
    assert!(report.functions()[0].strictness().value().params().eq([true, true]));
}

#[test]
fn arithmetic_through_a_known_dictionary_is_not_specialised() {
    let assumed = ["addInt(a, b) = a & b".parse().unwrap()];
    let steps = |plus: &str| {
        let text = format!(
            "plus d = case d of Num p -> p; ints = Num addInt;
             tak x y z = if ({plus} x y) z (tak (tak ({plus} x 1) y z) (tak ({plus} y 1) z x) (tak ({plus} z 1) x y))"
        );
        lazy::analyze(&Program::parse(&text, &assumed).unwrap(), &Options::default()).unwrap().steps()
    };
    let (direct, by_dictionary) = (steps("addInt"), steps("plus ints"));
    assert!(by_dictionary <= 6 * direct, "{by_dictionary} against {direct}");
}
