//! Random programs full of aliases, cut into modules. Each verdict is held against a run of the whole.

use super::{Route, link};
use crate::random::seeds;
use fastrand::Rng;
use rmbf::lazy::{self, Options, Program};
use std::rc::Rc;

/// Each with its arity. Any of them may be declared, made an alias of an earlier one, or left alone.
const NAMES: [(&str, usize); 12] = [
    ("A", 0),
    ("B", 1),
    ("C", 2),
    ("True", 0),
    ("Nil", 0),
    ("Cons", 2),
    ("MkPair", 2),
    ("I", 1),
    ("K", 2),
    ("Yes", 0),
    ("Some", 1),
    ("Link", 2),
];
const NIL: usize = 4;
const CONS: usize = 5;
const PAIR: usize = 6;
const FUNCTIONS: usize = 4;

fn is_prelude_constructor(name: usize) -> bool {
    (3..=PAIR).contains(&name)
}

/// A constructor as it is written.
#[derive(Clone, Copy)]
enum Head {
    Name(usize),
    Pack {
        number: usize,
        arity: usize,
    },
    /// `[]`, `:` or a pair, by the name that the prelude has for it.
    Brackets(usize),
}

enum Term {
    Variable(usize),
    Abort,
    Build(Head, Vec<Term>),
    /// A function of two parameters, by its position.
    Call(usize, Box<[Term; 2]>),
    Fst(Box<Term>),
    /// The last alternative is a default.
    Case(Box<Term>, Vec<(Head, Term)>, Box<Term>),
    /// By a `let`, or else by a lambda.
    Alias {
        name: usize,
        target: Head,
        is_let: bool,
        body: Box<Term>,
    },
}

#[derive(Clone, Copy)]
enum Definition {
    Absent,
    Declared,
    Alias(Head),
    /// `Some a = B a`
    Expanded(Head),
}

struct Sample {
    definitions: Vec<Definition>,
    functions: Vec<Term>,
    /// Nothing in the text says which number a named constructor has.
    numbers: Vec<usize>,
}

impl Head {
    fn arity(self) -> usize {
        match self {
            Head::Name(name) | Head::Brackets(name) => NAMES[name].1,
            Head::Pack { arity, .. } => arity,
        }
    }

    fn random(rng: &mut Rng) -> Head {
        match rng.u8(..8) {
            0 => Head::Pack { number: rng.usize(1..3), arity: rng.usize(..3) },
            1 => Head::Brackets(rng.usize(NIL..=PAIR)),
            _ => Head::Name(rng.usize(..NAMES.len())),
        }
    }

    /// What `name` may be an alias of.
    fn target(rng: &mut Rng, name: usize) -> Head {
        let arity = NAMES[name].1;
        let earlier =
            Vec::from_iter((0..name).filter(|&it| NAMES[it].1 == arity && !matches!(NAMES[it].0, "I" | "K")));
        match rng.choice(earlier) {
            Some(other) if rng.u8(..3) > 0 => Head::Name(other),
            _ => Head::Pack { number: rng.usize(1..3), arity },
        }
    }

    fn text(self, fields: &[String], is_pattern: bool) -> String {
        match (self, fields) {
            (Head::Name(name), _) => format!("({} {})", NAMES[name].0, fields.join(" ")),
            (Head::Pack { number, .. }, _) if is_pattern => format!("(<{number}> {})", fields.join(" ")),
            (Head::Pack { number, arity }, _) => format!("(Pack{{{number},{arity}}} {})", fields.join(" ")),
            (Head::Brackets(CONS), [head, tail]) => format!("({head} : {tail})"),
            (Head::Brackets(_), [first, second]) => format!("({first}, {second})"),
            (Head::Brackets(_), _) => "[]".into(),
        }
    }
}

impl Term {
    fn random(rng: &mut Rng, depth: usize, variables: usize, callees: usize) -> Term {
        let inner = |rng: &mut Rng, more| Term::random(rng, depth - 1, variables + more, callees);
        match rng.u8(..if depth == 0 { 3 } else { 14 }) {
            0..3 if variables == 0 || rng.u8(..12) == 0 => Term::Abort,
            0..3 => Term::Variable(rng.usize(..variables)),
            3..5 if callees > 0 => Term::Call(rng.usize(..callees), Box::new([inner(rng, 0), inner(rng, 0)])),
            3..7 => Term::build(rng, |rng| inner(rng, 0)),
            7 if rng.bool() => Term::Fst(Box::new(inner(rng, 0))),
            7 | 8 => {
                let name = rng.usize(..NAMES.len());
                let (target, is_let) = (Head::target(rng, name), rng.bool());
                Term::Alias { name, target, is_let, body: Box::new(inner(rng, 0)) }
            }
            _ => {
                let scrutinee =
                    if rng.bool() { inner(rng, 0) } else { Term::build(rng, |rng| inner(rng, 0)) };
                let heads = Vec::from_iter((0..rng.usize(1..4)).map(|_| Head::random(rng)));
                let alternatives = heads.into_iter().map(|head| (head, inner(rng, head.arity()))).collect();
                Term::Case(Box::new(scrutinee), alternatives, Box::new(inner(rng, 0)))
            }
        }
    }

    fn build(rng: &mut Rng, mut field: impl FnMut(&mut Rng) -> Term) -> Term {
        let head = Head::random(rng);
        Term::Build(head, (0..head.arity()).map(|_| field(rng)).collect())
    }

    fn value(rng: &mut Rng, depth: usize) -> Term {
        if depth == 0 {
            Term::Build(Head::Name(rng.choice([0, 3, NIL]).unwrap()), Vec::new())
        } else {
            Term::build(rng, |rng| Term::value(rng, depth - 1))
        }
    }

    fn text(&self, variables: usize) -> String {
        match self {
            Term::Variable(variable) => format!("v{variable}"),
            Term::Abort => "abort".into(),
            Term::Build(head, fields) => {
                head.text(&Vec::from_iter(fields.iter().map(|it| it.text(variables))), false)
            }
            Term::Call(f, args) => format!("(f{f} {} {})", args[0].text(variables), args[1].text(variables)),
            Term::Fst(pair) => format!("(fst {})", pair.text(variables)),
            Term::Case(scrutinee, alternatives, default) => {
                let mut text = format!("(case {} of ", scrutinee.text(variables));
                for (head, body) in alternatives {
                    let fields = Vec::from_iter((0..head.arity()).map(|i| format!("v{}", variables + i)));
                    text +=
                        &format!("{} -> {}; ", head.text(&fields, true), body.text(variables + fields.len()));
                }
                text + &format!("_ -> {})", default.text(variables))
            }
            &Term::Alias { name, target, is_let, ref body } => {
                let (name, target, body) = (NAMES[name].0, target.text(&[], false), body.text(variables));
                if is_let {
                    format!("(let {name} = {target} in {body})")
                } else {
                    format!("((\\{name} . {body}) {target})")
                }
            }
        }
    }

    /// Whether it has a pattern for the top-level name.
    fn matches(&self, wanted: usize) -> bool {
        match self {
            Term::Variable(_) | Term::Abort => false,
            Term::Build(_, fields) => fields.iter().any(|it| it.matches(wanted)),
            Term::Call(_, args) => args.iter().any(|it| it.matches(wanted)),
            Term::Fst(pair) => pair.matches(wanted),
            Term::Case(scrutinee, alternatives, default) => {
                let has = |(head, body): &(Head, Term)| {
                    matches!(*head, Head::Name(name) if name == wanted) || body.matches(wanted)
                };
                scrutinee.matches(wanted) || default.matches(wanted) || alternatives.iter().any(has)
            }
            Term::Alias { name, body, .. } => *name != wanted && body.matches(wanted),
        }
    }
}

#[derive(Clone, Default)]
struct Env<'t> {
    variables: Vec<Thunk<'t>>,
    aliases: Vec<(usize, Head)>,
}

type Thunk<'t> = (&'t Term, Rc<Env<'t>>);

impl Sample {
    fn random(rng: &mut Rng) -> Sample {
        let definition = |name| match rng.u8(..if is_prelude_constructor(name) { 16 } else { 8 }) {
            0..2 => Definition::Declared,
            2..4 => Definition::Alias(Head::target(rng, name)),
            4 => Definition::Expanded(Head::target(rng, name)),
            _ => Definition::Absent,
        };
        Sample {
            definitions: (0..NAMES.len()).map(definition).collect(),
            functions: (0..FUNCTIONS).map(|f| Term::random(rng, 3, 2, f)).collect(),
            numbers: (0..NAMES.len()).map(|_| rng.usize(1..3)).collect(),
        }
    }

    /// Only the last function is in the last module. An interface keeps the prelude's constructors that it
    /// was written with, so with `has_interfaces` only the first module defines those anew.
    fn modules(&self, rng: &mut Rng, has_interfaces: bool) -> Vec<String> {
        let mut modules = vec![String::new(); FUNCTIONS];
        for (f, body) in self.functions.iter().enumerate() {
            modules[f] += &format!("f{f} v0 v1 = {};\n", body.text(2));
        }
        for (position, (&(name, arity), definition)) in NAMES.iter().zip(&self.definitions).enumerate() {
            let fields = Vec::from_iter((0..arity).map(|i| format!("a{i}")));
            let text = match *definition {
                Definition::Absent => continue,
                Definition::Declared => format!("data T{name} = {name} {};\n", fields.join(" ")),
                Definition::Alias(target) => format!("{name} = {};\n", target.text(&[], false)),
                Definition::Expanded(target) => {
                    format!("{name} {} = {};\n", fields.join(" "), target.text(&fields, false))
                }
            };
            let is_first = has_interfaces && is_prelude_constructor(position);
            let is_function = matches!(definition, Definition::Expanded(_)) && matches!(name, "I" | "K");
            // A function does not change what earlier modules mean by the prelude's.
            modules[if is_first || is_function { 0 } else { rng.usize(..FUNCTIONS) }] += &text;
        }
        modules
    }

    /// The end of a chain of aliases.
    fn denote(&self, head: Head, env: &Env) -> Head {
        let Head::Name(name) = head else { return head };
        if let Some(&(_, target)) = env.aliases.iter().rfind(|alias| alias.0 == name) {
            return target;
        }
        match self.definitions[name] {
            Definition::Alias(target) | Definition::Expanded(target) => self.denote(target, &Env::default()),
            Definition::Absent | Definition::Declared => head,
        }
    }

    fn is_prelude_function(&self, head: Head) -> bool {
        matches!(head, Head::Name(name) if matches!(NAMES[name].0, "I" | "K")
            && matches!(self.definitions[name], Definition::Absent)
            && !self.functions.iter().any(|body| body.matches(name)))
    }

    fn is_same(&self, a: Head, b: Head) -> bool {
        match (a, b) {
            _ if a.arity() != b.arity() => false,
            (Head::Pack { number, .. }, Head::Pack { number: other, .. }) => number == other,
            (Head::Pack { number, .. }, Head::Name(name) | Head::Brackets(name)) => {
                number == self.numbers[name]
            }
            (_, Head::Pack { .. }) => self.is_same(b, a),
            (Head::Name(a) | Head::Brackets(a), Head::Name(b) | Head::Brackets(b)) => a == b,
        }
    }

    /// The constructor and its fields, or `None` if the term does not return.
    fn run<'t>(&'t self, (term, env): &Thunk<'t>) -> Option<(Head, Vec<Thunk<'t>>)> {
        let delay = |term: &'t Term| (term, env.clone());
        match term {
            Term::Variable(variable) => self.run(&env.variables[*variable]),
            Term::Abort => None,
            Term::Build(head, fields) => match self.denote(*head, env) {
                head if self.is_prelude_function(head) => self.run(&delay(&fields[0])),
                head => Some((head, fields.iter().map(delay).collect())),
            },
            Term::Call(f, args) => self.call(*f, args.iter().map(delay).collect()),
            Term::Fst(pair) => match self.run(&delay(pair))? {
                (_, fields) if fields.len() == 2 => self.run(&fields[0]),
                other => Some(other),
            },
            Term::Case(scrutinee, alternatives, default) => {
                let (built, fields) = self.run(&delay(scrutinee))?;
                let taken =
                    alternatives.iter().find(|(head, _)| self.is_same(built, self.denote(*head, env)));
                let Some((_, body)) = taken else { return self.run(&delay(default)) };
                let mut inner = Env::clone(env);
                inner.variables.extend(fields);
                self.run(&(body, Rc::new(inner)))
            }
            Term::Alias { name, target, body, .. } => {
                let mut inner = Env::clone(env);
                inner.aliases.push((*name, self.denote(*target, env)));
                self.run(&(body, Rc::new(inner)))
            }
        }
    }

    fn call<'t>(&'t self, f: usize, variables: Vec<Thunk<'t>>) -> Option<(Head, Vec<Thunk<'t>>)> {
        self.run(&(&self.functions[f], Rc::new(Env { variables, aliases: Vec::new() })))
    }

    /// Whether some call of the last function is found to return, with this for one parameter.
    fn returns(&self, rng: &mut Rng, param: usize, argument: &Term) -> bool {
        (0..20).any(|_| {
            let other = Term::value(rng, 2);
            let args = if param == 0 { [argument, &other] } else { [&other, argument] };
            self.call(FUNCTIONS - 1, args.map(|it| (it, Rc::default())).into()).is_some()
        })
    }

    /// Holds the last function's verdicts against runs, and returns which parameters are strict.
    fn check(&self, rng: &mut Rng, program: &Program, text: &str) -> Vec<bool> {
        let report = lazy::analyze(program, &Options::default()).unwrap();
        let last = format!("f{}", FUNCTIONS - 1);
        let verdict = report.functions().iter().find(|it| program.name(it.binder()) == last).unwrap();
        let strict = Vec::from_iter(verdict.strictness().value().params());
        for param in (0..2).filter(|&param| strict[param]) {
            assert!(!self.returns(rng, param, &Term::Abort), "strict in v{param}:\n{text}");
        }
        for inside in verdict.inside() {
            let (name, arity) = (inside.constructor(), inside.fields().len());
            let head = match NAMES.iter().position(|it| it.0 == name) {
                // The name may also be that of the brackets.
                Some(name)
                    if is_prelude_constructor(name)
                        && !matches!(self.definitions[name], Definition::Absent) =>
                {
                    continue;
                }
                Some(name) => Head::Name(name),
                None if name.contains('\'') => continue,
                None => Head::Pack { number: name.trim_matches(['<', '>']).parse().unwrap(), arity },
            };
            for needed in (0..arity).filter(|&field| inside.fields()[field]) {
                let fields =
                    (0..arity).map(|field| if field == needed { Term::Abort } else { Term::value(rng, 1) });
                let argument = Term::Build(head, fields.collect());
                assert!(!self.returns(rng, inside.param(), &argument), "{inside:?}:\n{text}");
            }
        }
        strict
    }
}

#[test]
fn no_cut_into_modules_and_interfaces_gives_a_false_verdict() {
    let mut proved = 0;
    for seed in seeds(1500) {
        let rng = &mut Rng::with_seed(seed);
        let sample = Sample::random(rng);
        let modules = sample.modules(rng, true);
        let all = [Route::Text, Route::Program, Route::Interface, Route::Unmarked, Route::Equations];
        let routes = [(); FUNCTIONS - 1].map(|()| rng.choice(all).unwrap());
        let mut next = routes.into_iter();
        let program = link(&Vec::from_iter(modules.iter().map(String::as_str)), || next.next().unwrap());
        let text = format!("seed {seed}, {routes:?}\n{}", modules.join("--\n"));
        proved += sample.check(rng, &program, &text).iter().filter(|&&it| it).count();
    }
    assert!(proved > seeds(1500).count() / 5, "{proved}");
}

#[test]
fn modules_that_are_seen_through_give_the_verdicts_of_the_whole() {
    for seed in seeds(1000) {
        let rng = &mut Rng::with_seed(seed);
        let sample = Sample::random(rng);
        let modules = sample.modules(rng, false);
        let text = format!("-- seed {seed}\n{}", modules.join("--\n"));
        let whole = sample.check(rng, &text.parse().unwrap(), &text);
        for route in [Route::Text, Route::Program] {
            let program = link(&Vec::from_iter(modules.iter().map(String::as_str)), || route);
            assert_eq!(sample.check(rng, &program, &text), whole, "{route:?}\n{text}");
        }
    }
}
