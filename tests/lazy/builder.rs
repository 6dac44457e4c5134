//! What the builder refuses, and what it lets through.

use crate::random::{Dialect, Sample};
use rmbf::lazy::{self, Binder, Options, Pattern, ProgramBuilder, Report, Term};
use rmbf::{Budget, Error, ErrorKind, Limit, SystemBuilder};

/// The error for the program `f = …`, whose right-hand side may use a binder `x`.
fn mistake(term: impl FnOnce(&mut ProgramBuilder, Binder) -> Term) -> Error {
    mistake_and_x(term).0
}

fn mistake_and_x(term: impl FnOnce(&mut ProgramBuilder, Binder) -> Term) -> (Error, Binder) {
    let mut b = ProgramBuilder::new();
    let [f, x] = ["f", "x"].map(|name| b.binder(name));
    let term = term(&mut b, x);
    b.define(f, term);
    (b.finish().unwrap_err(), x)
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
    let never_bound = mistake_and_x(|b, x| b.var(x));
    let after_its_lambda = mistake_and_x(|b, x| {
        let (function, arg) = (identity(b, x), b.var(x));
        b.apply(function, [arg])
    });
    let in_its_own_let = mistake_and_x(|b, x| {
        let (value, body) = (b.var(x), b.literal());
        b.let_in([(x, value)], body)
    });
    let in_another_alternative = mistake_and_x(|b, x| {
        let (scrutinee, first, second) = (b.literal(), b.literal(), b.var(x));
        b.case(scrutinee, [(vec![x], first), (vec![], second)])
    });
    for (error, x) in [never_bound, after_its_lambda, in_its_own_let, in_another_alternative] {
        assert_eq!((error.kind(), error.binder()), (ErrorKind::OutOfScope, Some(x)));
        assert_eq!(error.to_string(), "`x` is used where nothing binds it");
    }
}

#[test]
fn a_binder_is_bound_once() {
    let in_two_terms = mistake_and_x(|b, x| {
        let fields = [identity(b, x), identity(b, x)];
        b.constructor(fields)
    });
    let in_one_list = mistake_and_x(|b, x| {
        let body = b.literal();
        b.lambda([x, x], body)
    });
    let as_a_definition = mistake_and_x(|b, x| {
        let value = b.literal();
        b.define(x, value);
        identity(b, x)
    });
    let mut b = ProgramBuilder::new();
    let (x, value) = (b.import("x"), b.literal());
    b.define_hidden(x, value);
    let as_an_import = (b.finish().unwrap_err(), x);
    for (error, x) in [in_two_terms, in_one_list, as_a_definition, as_an_import] {
        assert_eq!((error.kind(), error.binder()), (ErrorKind::BoundTwice, Some(x)));
        assert!(error.to_string().starts_with("`x` is bound twice"), "{error}");
    }
}

#[test]
fn handles_of_another_builder_are_refused() {
    let mut other = ProgramBuilder::new();
    let binder = (0..100).map(|_| other.binder("far")).last().unwrap();
    let variant = other.variant("Far", 0, []);
    let in_a_pattern = mistake(|b, _| {
        let (scrutinee, body) = (b.literal(), b.literal());
        b.case_of(scrutinee, [(Pattern::Variant(variant, Vec::new()), body)])
    });
    let with_a_line = mistake(|b, _| {
        b.set_line(binder, 1);
        b.literal()
    });
    let as_hidden = mistake(|b, _| {
        let value = b.literal();
        b.define_hidden(binder, value);
        b.literal()
    });
    let in_terms = [
        mistake(|b, _| b.var(binder)),
        mistake(|_, _| other.literal()),
        mistake(|b, _| b.construct(variant, [])),
    ];
    for error in in_terms.into_iter().chain([in_a_pattern, with_a_line, as_hidden]) {
        assert_eq!(error.kind(), ErrorKind::ForeignHandle);
        assert_eq!(error.to_string(), "a binder or term from another builder was used");
    }
    assert!(!function(|b, x| b.var(x)).0.is_strict(binder));
    let empty = ProgramBuilder::new().finish().unwrap();
    assert_eq!((empty.name(binder), empty.line(binder)), ("", None));
    let report = lazy::analyze(&empty, &Options::default()).unwrap();
    assert!(report.function(binder).is_none() && report.binding(binder).is_none());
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
    assert_eq!(using(2, 2).kind(), ErrorKind::Arity);
    assert_eq!(using(usize::MAX, 0).limit(), Some(Limit::Size));
}

#[test]
fn a_variant_and_its_patterns_are_checked() {
    let matching = |arity, strict: usize| {
        mistake(|b, x| {
            let (variant, scrutinee, body) = (b.variant("V", arity, [strict]), b.literal(), b.literal());
            b.case_of(scrutinee, [(Pattern::Variant(variant, vec![x]), body)])
        })
    };
    let errors = [matching(1, 1), matching(2, 0), matching(usize::MAX, 0)];
    assert_eq!(errors.each_ref().map(Error::kind), [ErrorKind::Arity, ErrorKind::Arity, ErrorKind::Limit]);
    assert_eq!(errors[1].to_string(), "a pattern for `V` needs 2 variables, not 1");
}

#[test]
fn a_function_with_too_many_parameters_is_named() {
    let (error, x) = mistake_and_x(|b, x| {
        let params: Vec<Binder> = (0..4097).map(|_| b.binder("p")).collect();
        let (value, body) = (b.literal(), b.literal());
        let wide = b.lambda(params, value);
        b.let_in([(x, wide)], body)
    });
    assert_eq!((error.kind(), error.limit(), error.binder()), (ErrorKind::Limit, Some(Limit::Size), Some(x)));
}

#[test]
fn only_a_tag_on_both_sides_is_seen_through() {
    // f x = case Box x of Box y -> y
    let is_strict = |(is_tagged, is_tested): (bool, bool)| {
        let (report, x) = function(|b, x| {
            let (variant, y, fields) = (b.variant("Box", 1, []), b.binder("y"), [b.var(x)]);
            let built = if is_tagged { b.construct(variant, fields) } else { b.constructor(fields) };
            let pattern =
                if is_tested { Pattern::Variant(variant, vec![y]) } else { Pattern::Opaque(vec![y]) };
            let body = b.var(y);
            b.case_of(built, [(pattern, body)])
        });
        report.is_strict(x)
    };
    let forms = [(true, true), (true, false), (false, true), (false, false)];
    assert_eq!(forms.map(is_strict), [true, false, false, false]);
}

#[test]
fn a_strict_field_is_needed_once_all_fields_are_given() {
    let is_strict = |arity, strict: Option<usize>| {
        let (report, x) = function(|b, x| {
            let (variant, field) = (b.variant("V", arity, strict), b.var(x));
            b.construct(variant, [field])
        });
        report.is_strict(x)
    };
    assert_eq!([is_strict(1, Some(0)), is_strict(1, None), is_strict(2, Some(0))], [true, false, false]);
}

#[test]
fn lets_and_arguments_are_found_by_their_binders() {
    // f x = let y = 0; z = 0 in and y z
    let mut binders = Vec::new();
    let (report, x) = function(|b, _| {
        let (and, y, z) = (b.primitive("and", 2, [0]), b.binder("y"), b.binder("z"));
        let (head, args) = (b.var(and), [b.var(y), b.var(z)]);
        let (call, arguments) = b.call(head, args);
        binders = [vec![y, z], arguments].concat();
        let bindings = [(y, b.literal()), (z, b.literal())];
        b.let_in(bindings, call)
    });
    let f = report.functions()[0].binder();
    for (&binder, is_strict) in binders.iter().zip([true, false, true, false]) {
        let verdict = report.binding(binder).unwrap();
        assert_eq!((verdict.binder(), verdict.within(), verdict.is_strict()), (binder, f, is_strict));
        assert_eq!(report.is_strict(binder), is_strict);
    }
    assert_eq!(Vec::from_iter(report.bindings().iter().map(|it| it.binder())), binders[..2]);
    assert!(report.binding(f).is_none() && report.binding(x).is_none());
}

#[test]
fn a_hidden_definition_is_used_but_neither_reported_nor_exported() {
    // id y = y; f x = id x
    let mut b = ProgramBuilder::new();
    let [id, y, f, x] = ["id", "y", "f", "x"].map(|name| b.binder(name));
    let (hidden, head, arg) = (identity(&mut b, y), b.var(id), b.var(x));
    let body = b.apply(head, [arg]);
    let shown = b.lambda([x], body);
    b.define_hidden(id, hidden);
    b.define(f, shown);
    let (program, options) = (b.finish().unwrap(), Options::default());
    let report = lazy::analyze(&program, &options).unwrap();
    assert!(report.is_strict(x) && !report.is_strict(y) && report.function(id).is_none());
    assert_eq!(Vec::from_iter(program.definitions()), [f]);
    assert_eq!(lazy::summarize(&program, &options).unwrap().value().to_string(), "f(x) = x\n");
}

#[test]
fn a_source_line_reaches_the_equations() {
    let mut b = ProgramBuilder::new();
    let [f, x] = ["f", "x"].map(|name| b.binder(name));
    let term = identity(&mut b, x);
    b.define(f, term);
    b.set_line(f, 12);
    let program = b.finish().unwrap();
    assert_eq!([program.line(f), program.line(x)], [Some(12), None]);
    assert_eq!(program.to_system().function("f").unwrap().line(), Some(12));
}

#[test]
fn a_memory_limit_keeps_the_step_limit() {
    let program = Sample::of(Dialect::Builder, 1).lower(None).program;
    let limit = |options: Options| {
        lazy::analyze(&program, &options).unwrap().functions().iter().find_map(|it| it.limit())
    };
    let (starved, plenty) = (|| Options::default().budget(0), 1 << 30);
    assert_eq!(limit(starved().max_memory(plenty)), Some(Limit::Steps));
    assert_eq!(limit(starved().budget(Budget::default().max_memory(plenty))), Some(Limit::Steps));
    assert_eq!(limit(starved().budget(Budget::default())), None);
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
