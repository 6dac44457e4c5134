//! Gets a plan for a program, in either way, and puts it in the host's own terms.

use crate::syntax::{Alternative, Binding, Kind, Origin, Place, Program, Term, Test};
use fastrand::Rng;
use rmbf::lazy::{self, Action, Binder, Mention, Options, Pattern, ProgramBuilder, Reason, Site, Variant};
use std::collections::{BTreeMap, BTreeSet, HashMap};

/// Per definition, its versions by number.
pub type Plan = Vec<Vec<Version>>;

#[derive(Clone, Debug, Default)]
pub struct Version {
    pub sites: BTreeMap<Place, Order>,
    pub uses: BTreeMap<Place, usize>,
    pub values: BTreeSet<Place>,
}

#[derive(Clone, Copy, Debug)]
pub struct Order {
    pub action: Action,
    pub reason: Reason,
    pub rank: Option<usize>,
    pub is_recursive: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Way {
    Text,
    Builder,
    /// The builder, with some definitions hidden, and some calls and names given no binders, by this seed.
    Sparse(u64),
}

/// The plan that delays everything.
pub fn no_plan(program: &Program) -> Plan {
    vec![vec![Version::default()]; program.definitions.len()]
}

pub fn plan(program: &Program, way: Way, is_typed: bool, options: &Options) -> Plan {
    match way {
        Way::Text if is_typed => from_text(program, &options.clone().typed()),
        Way::Text => from_text(program, options),
        Way::Builder => from_builder(program, None, is_typed, options),
        Way::Sparse(seed) => from_builder(program, Some(Rng::with_seed(seed)), is_typed, options),
    }
}

fn order(site: &Site) -> Order {
    Order {
        action: site.action(),
        reason: site.reason(),
        rank: site.rank(),
        is_recursive: site.is_recursive(),
    }
}

fn add(plan: &mut Plan, definition: usize, number: usize, version: Version) {
    let versions = &mut plan[definition];
    if number == 0 {
        versions.clear();
    }
    assert_eq!(number, versions.len(), "versions are numbered without gaps");
    versions.push(version);
}

fn from_text(program: &Program, options: &Options) -> Plan {
    let read = lazy::Program::parse(program.text, &[]).unwrap_or_else(|it| panic!("{it}\n{}", program.text));
    let mut plan = no_plan(program);
    let place = |mention: &Mention| (mention.line().unwrap(), mention.column().unwrap());
    let site = |site: &Site| ((site.line().unwrap(), site.column().unwrap()), order(site));
    for it in lazy::plan(&read, options).unwrap().versions() {
        let name = read.name(it.definition());
        let definition = program.definitions.iter().rposition(|(_, binding)| binding.name == name).unwrap();
        let version = Version {
            sites: it.sites().iter().map(site).collect(),
            uses: it.uses().iter().map(|mention| (place(mention), mention.version())).collect(),
            values: it.values().iter().map(place).collect(),
        };
        add(&mut plan, definition, it.number(), version);
    }
    plan
}

fn from_builder(program: &Program, gaps: Option<Rng>, is_typed: bool, options: &Options) -> Plan {
    let mut b = ProgramBuilder::new();
    let mut variants = Vec::new();
    for it in &program.constructors {
        let arity = it.is_strict.len();
        variants.push(b.variant(it.name, arity, (0..arity).filter(|&field| it.is_strict[field])));
    }
    let partial = b.primitive("partial", 2, [0, 1]);
    let arithmetic = if is_typed { b.total_primitive("total", 2) } else { partial };
    let (scope, found) = (Vec::new(), Found::default());
    let mut lowering = Lowering { program, b, variants, partial, arithmetic, is_typed, gaps, scope, found };

    let shown: Vec<_> = program.definitions.iter().filter(|it| it.0 != Origin::Outside).collect();
    let binders = lowering.bind(shown.iter().map(|it| it.1.name));
    let mut founds = HashMap::new();
    for (definition, ((origin, binding), binder)) in shown.into_iter().zip(binders).enumerate() {
        let term = lowering.term(&binding.value);
        if *origin == Origin::Prelude || lowering.leaves_gap() {
            lowering.b.define_hidden(binder, term);
        } else {
            lowering.b.define(binder, term);
        }
        founds.insert(binder, (definition, std::mem::take(&mut lowering.found)));
    }

    let mut plan = no_plan(program);
    for it in lazy::plan(&lowering.b.finish().unwrap(), options).unwrap().versions() {
        let (definition, Found { sites, mentions }) = &founds[&it.definition()];
        let version = Version {
            sites: sites.iter().filter_map(|&(place, site)| Some((place, order(it.site(site)?)))).collect(),
            uses: mentions.iter().map(|&(place, mention)| (place, it.version_at(mention))).collect(),
            values: mentions
                .iter()
                .filter(|mention| it.is_value(mention.1))
                .map(|mention| mention.0)
                .collect(),
        };
        add(&mut plan, *definition, it.number(), version);
    }
    plan
}

/// The binders of one definition's sites and names.
#[derive(Default)]
struct Found {
    sites: Vec<(Place, Binder)>,
    mentions: Vec<(Place, Binder)>,
}

struct Lowering<'t> {
    program: &'t Program<'t>,
    b: ProgramBuilder,
    variants: Vec<Variant>,
    partial: Binder,
    arithmetic: Binder,
    is_typed: bool,
    gaps: Option<Rng>,
    scope: Vec<(&'t str, Binder)>,
    found: Found,
}

impl<'t> Lowering<'t> {
    fn leaves_gap(&mut self) -> bool {
        self.gaps.as_mut().is_some_and(|rng| rng.usize(..5) == 0)
    }

    fn bind(&mut self, names: impl Iterator<Item = &'t str>) -> Vec<Binder> {
        let bound: Vec<_> = names.map(|name| (name, self.b.binder(name))).collect();
        self.scope.extend(&bound);
        bound.into_iter().map(|it| it.1).collect()
    }

    fn terms(&mut self, terms: impl IntoIterator<Item = &'t Term<'t>>) -> Vec<lazy::Term> {
        terms.into_iter().map(|it| self.term(it)).collect()
    }

    fn term(&mut self, term: &'t Term<'t>) -> lazy::Term {
        let outer = self.scope.len();
        let built = match &term.kind {
            Kind::Number(_) => self.b.literal(),
            Kind::Constructor(tag) => self.b.construct(self.variants[*tag], []),
            Kind::Var(name) => self.var(name, term.place),
            Kind::Apply(function, arguments) => self.call(function, arguments),
            Kind::Operation(sign, operands) => {
                let primitive = self.b.var(if *sign == "/" { self.partial } else { self.arithmetic });
                let operands = self.terms(operands.iter());
                self.b.apply(primitive, operands)
            }
            Kind::Lambda(params, body) => {
                let (params, body) = (self.bind(params.iter().copied()), self.term(body));
                self.b.lambda(params, body)
            }
            Kind::Let { recursive, bindings, body } => self.bindings(*recursive, bindings, body),
            Kind::Case(scrutinee, alternatives) => self.case(scrutinee, alternatives),
        };
        self.scope.truncate(outer);
        built
    }

    fn var(&mut self, name: &str, place: Place) -> lazy::Term {
        let binder = self.scope.iter().rfind(|it| it.0 == name).expect(name).1;
        if self.leaves_gap() {
            return self.b.var(binder);
        }
        let (term, mention) = self.b.mention(binder);
        self.found.mentions.push((place, mention));
        term
    }

    fn call(&mut self, function: &'t Term<'t>, arguments: &'t [Term<'t>]) -> lazy::Term {
        let (function, terms) = (self.term(function), self.terms(arguments));
        if self.leaves_gap() {
            return self.b.apply(function, terms);
        }
        let (call, binders) = self.b.call(function, terms);
        self.found.sites.extend(arguments.iter().map(|it| it.place).zip(binders));
        call
    }

    fn bindings(&mut self, recursive: bool, bindings: &'t [Binding<'t>], body: &'t Term<'t>) -> lazy::Term {
        let values = bindings.iter().map(|it| &it.value);
        let outside = (!recursive).then(|| self.terms(values.clone()));
        let binders = self.bind(bindings.iter().map(|it| it.name));
        let (values, body) = (outside.unwrap_or_else(|| self.terms(values)), self.term(body));
        self.found.sites.extend(bindings.iter().map(|it| it.place).zip(binders.iter().copied()));
        let pairs = binders.into_iter().zip(values);
        if recursive { self.b.letrec(pairs, body) } else { self.b.let_in(pairs, body) }
    }

    fn case(&mut self, scrutinee: &'t Term<'t>, alternatives: &'t [Alternative<'t>]) -> lazy::Term {
        let (scrutinee, outer, mut arms) = (self.term(scrutinee), self.scope.len(), Vec::new());
        for Alternative { test, variables, body } in alternatives {
            let bound = self.bind(variables.iter().copied());
            let pattern = match *test {
                Test::Number(_) => Pattern::Opaque(bound),
                Test::Tag(tag) => Pattern::Variant(self.variants[tag], bound),
                Test::Default => Pattern::Default(bound.first().copied()),
            };
            arms.push((pattern, self.term(body)));
            self.scope.truncate(outer);
        }
        let case = self.b.case_of(scrutinee, arms);
        if self.is_typed && self.covers(alternatives) { self.b.total_case(case) } else { case }
    }

    fn covers(&self, alternatives: &[Alternative]) -> bool {
        let (all, has) = (&self.program.constructors, |test| alternatives.iter().any(|it| it.test == test));
        match alternatives.first().map(|it| it.test) {
            _ if has(Test::Default) => true,
            Some(Test::Tag(first)) => {
                (0..all.len()).all(|tag| all[tag].type_name != all[first].type_name || has(Test::Tag(tag)))
            }
            _ => false,
        }
    }
}
