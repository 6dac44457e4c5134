//! What the builder refuses, and what it lets through.

use rmbf::lazy::{self, Binder, Options, ProgramBuilder, Report, Term};
use rmbf::{Limit, SystemBuilder};

/// The error for the program `f = …`, whose right-hand side may use a binder `x`.
fn mistake(term: impl FnOnce(&mut ProgramBuilder, Binder) -> Term) -> rmbf::Error {
    let mut b = ProgramBuilder::new();
    let [f, x] = ["f", "x"].map(|name| b.binder(name));
    let term = term(&mut b, x);
    b.define(f, term);
    b.finish().unwrap_err()
}

/// The report on `f x = …`, and `x`.
fn function(body: impl FnOnce(&mut ProgramBuilder, Binder) -> Term) -> (Report, Binder) {
    let mut b = ProgramBuilder::new();
    let [f, x] = ["f", "x"].map(|name| b.binder(name));
    let body = body(&mut b, x);
    let lambda = b.lambda([x], body);
    b.define(f, lambda);
    (lazy::analyze(&b.finish().unwrap(), &Options::default()).unwrap(), x)
}

fn identity(b: &mut ProgramBuilder, x: Binder) -> Term {
    let body = b.var(x);
    b.lambda([x], body)
}

#[test]
fn a_variable_must_be_in_scope() {
    let never_bound = mistake(|b, x| b.var(x));
    let after_its_lambda = mistake(|b, x| {
        let (function, arg) = (identity(b, x), b.var(x));
        b.apply(function, [arg])
    });
    let in_its_own_let = mistake(|b, x| {
        let (value, body) = (b.var(x), b.literal());
        b.let_in([(x, value)], body)
    });
    let in_another_alternative = mistake(|b, x| {
        let (scrutinee, first, second) = (b.literal(), b.literal(), b.var(x));
        b.case(scrutinee, [(vec![x], first), (vec![], second)])
    });
    for error in [never_bound, after_its_lambda, in_its_own_let, in_another_alternative] {
        assert_eq!(error.to_string(), "`x` is used where nothing binds it");
    }
}

#[test]
fn a_binder_is_bound_once() {
    let in_two_terms = mistake(|b, x| {
        let fields = [identity(b, x), identity(b, x)];
        b.constructor(fields)
    });
    let in_one_list = mistake(|b, x| {
        let body = b.literal();
        b.lambda([x, x], body)
    });
    let as_a_definition = mistake(|b, x| {
        let value = b.literal();
        b.define(x, value);
        identity(b, x)
    });
    let as_an_import = mistake(|b, _| {
        let x = b.import("x");
        identity(b, x)
    });
    for error in [in_two_terms, in_one_list, as_a_definition, as_an_import] {
        assert!(error.to_string().starts_with("`x` is bound twice"), "{error}");
    }
}

#[test]
fn handles_of_another_builder_are_refused() {
    let mut other = ProgramBuilder::new();
    let binder = (0..100).map(|_| other.binder("far")).last().unwrap();
    for error in [mistake(|b, _| b.var(binder)), mistake(|_, _| other.literal())] {
        assert_eq!(error.to_string(), "a binder or term from another builder was used");
    }
    assert!(!function(|b, x| b.var(x)).0.is_strict(binder));
    let empty = ProgramBuilder::new().finish().unwrap();
    assert_eq!((empty.name(binder), empty.line(binder)), ("", None));
    assert!(lazy::analyze(&empty, &Options::default()).unwrap().function(binder).is_none());
}

#[test]
fn a_primitive_is_checked() {
    let using = |arity, strict: usize| {
        mistake(|b, _| {
            let primitive = b.primitive("p", arity, [strict]);
            b.var(primitive)
        })
    };
    assert_eq!(using(2, 2).to_string(), "`p` has no parameter at position 2");
    assert_eq!(using(usize::MAX, 0).limit(), Some(Limit::Size));
}

#[test]
fn empty_lists_mean_what_they_say() {
    let (report, x) = function(|b, x| {
        let term = b.var(x);
        let term = b.apply(term, []);
        let term = b.lambda([], term);
        let term = b.let_in([], term);
        b.letrec([], term)
    });
    assert!(report.is_strict(x) && !report.functions()[0].strictness().value().diverges());
    let (report, _) = function(|b, x| {
        let scrutinee = b.var(x);
        b.case::<[Binder; 0]>(scrutinee, [])
    });
    assert!(report.functions()[0].strictness().value().diverges());
}

#[test]
fn a_discarded_term_has_no_say() {
    // f x = x, after a first attempt that bound x to a function.
    let (report, x) = function(|b, x| {
        let y = b.binder("y");
        let (value, body) = (identity(b, y), b.literal());
        drop(b.let_in([(x, value)], body));
        b.var(x)
    });
    assert!(report.is_strict(x));
}

#[test]
fn later_systems_hide_earlier_ones_and_an_unknown_import_is_lazy() {
    let is_strict = |systems: &[bool]| {
        let (report, x) = function(|b, x| {
            for &strict in systems {
                let mut equations = SystemBuilder::new();
                let body = if strict { equations.param(0) } else { equations.constant(true) };
                equations.define("g", ["y"], body);
                b.assume(&equations.finish().unwrap());
            }
            let g = b.import("g");
            let (g, x) = (b.var(g), b.var(x));
            b.apply(g, [x])
        });
        report.is_strict(x)
    };
    assert_eq!([&[][..], &[true], &[true, false], &[false, true]].map(is_strict), [false, true, false, true]);
}
