//! Makes a [`Sample`] from a seed.
//!
//! Terms are made to fit a type, so that runs get far. In half of the samples the generator often slips:
//! it forgets the type, or miscounts arguments.

mod definitions;
mod terms;

use super::data::{Family, Type};
use super::{Definition, Dialect, Id, Sample, Term, Trial};
use fastrand::Rng;

/// Local names. Some hide top-level ones, and some are special in the equation language.
const NAMES: [&str; 16] =
    ["a", "b", "c", "d", "e", "g", "h", "k", "m", "x", "y", "z", "f0", "f1", "top", "or"];

const TRIALS_PER_DEFINITION: usize = 4;

struct Variable {
    name: String,
    ty: Type,
    /// It hides others of its name, but is not to be used, since free recursion mostly loops.
    is_barred: bool,
}

/// A recursive call that makes progress: one argument is part of that parameter, or one less than it.
#[derive(Clone, Copy)]
struct Descent {
    function: Id,
    position: usize,
    part: Id,
}

struct Generator {
    rng: Rng,
    dialect: Dialect,
    /// The chance of a slip, in percent.
    slips: usize,
    /// The types of this sample. They are few, so that variables often fit.
    types: Vec<Type>,
    variables: Vec<Variable>,
    /// Outermost first.
    scope: Vec<Id>,
    descents: Vec<Descent>,
}

impl Sample {
    /// A sample that the builder and Core say alike.
    pub fn new(seed: u64) -> Sample {
        Sample::of(Dialect::Shared, seed)
    }

    pub fn of(dialect: Dialect, seed: u64) -> Sample {
        let mut it = Generator::new(dialect, seed);
        let (library, client) = (it.rng.usize(1..=3), it.rng.usize(1..=3));
        let mut definitions = Vec::new();
        for count in [library, client] {
            let names = (definitions.len()..).take(count).map(|i| format!("f{i}"));
            let group: Vec<Id> = names.map(|name| it.top_level(name)).collect();
            it.scope.extend(&group);
            let depth = it.rng.usize(1..=3) + usize::from(it.chance(10));
            definitions.extend(it.recursive_group(&group, depth));
        }
        let drivers = Vec::from_iter(it.scope.clone().into_iter().filter_map(|callee| it.driver(callee)));
        definitions.extend(drivers);
        let callees = definitions.iter().cycle().take(TRIALS_PER_DEFINITION * definitions.len());
        let trials = callees.map(|&(function, _)| it.trial(function)).collect();
        let hidden = if dialect == Dialect::Builder && it.chance(25) { it.rng.usize(1..=library) } else { 0 };
        let names = it.variables.into_iter().map(|variable| variable.name).collect();
        Sample { seed, dialect, names, definitions, library, hidden, trials, is_well_typed: it.slips == 0 }
    }
}

impl Generator {
    fn new(dialect: Dialect, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let slips = [0, 0, 4, 25][rng.usize(..4)];
        let (variables, scope, descents) = Default::default();
        let mut it = Generator { rng, dialect, slips, types: vec![Type::Number], variables, scope, descents };
        for _ in 0..it.rng.usize(1..=4) {
            use Family::*;
            let [a, b] = [(); 2].map(|()| if it.chance(50) { Type::Number } else { it.any_type() });
            let ty = match it.rng.usize(..6) {
                0 => Type::function(&[a], &b),
                1 => Type::function(&[a.clone(), b], &a),
                _ => Type::Data(
                    it.pick(&[List, List, List, Pair, Pair, Maybe, Natural, Chain, Tree]),
                    [a, b].into(),
                ),
            };
            it.types.push(ty);
        }
        if dialect == Dialect::Core && it.chance(40) {
            it.types.push(Type::bool());
        }
        it
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.rng.usize(..100) < percent
    }

    fn slips(&mut self) -> bool {
        self.chance(self.slips)
    }

    /// By chance, if the sample may have what only one dialect says.
    fn strays(&mut self, percent: usize) -> bool {
        self.dialect != Dialect::Shared && self.chance(percent)
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// More often one of the last.
    fn pick_near<T: Clone>(&mut self, items: &[T]) -> Option<T> {
        let mut index = || self.rng.usize(..items.len().max(1));
        items.get(index().max(index())).cloned()
    }

    fn any_type(&mut self) -> Type {
        self.types[self.rng.usize(..self.types.len())].clone()
    }

    fn any_types(&mut self, count: usize) -> Vec<Type> {
        (0..count).map(|_| self.any_type()).collect()
    }

    fn top_level(&mut self, name: String) -> Id {
        let arity = self.pick(&[0, 1, 1, 2, 2, 3, 3]);
        let ty = Type::function(&self.any_types(arity), &self.any_type());
        self.binder(name, ty)
    }

    fn binder(&mut self, name: String, ty: Type) -> Id {
        self.variables.push(Variable { name, ty, is_barred: false });
        self.variables.len() - 1
    }

    /// Binders of distinct names.
    fn binders(&mut self, types: &[Type]) -> Vec<Id> {
        let names = NAMES.iter().cycle().skip(self.rng.usize(..NAMES.len()));
        names.zip(types).map(|(&name, ty)| self.binder(name.into(), ty.clone())).collect()
    }

    fn within<T>(&mut self, bound: &[Id], make: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend(bound);
        let made = make(self);
        self.scope.truncate(self.scope.len() - bound.len());
        made
    }

    fn is_visible(&self, id: Id) -> bool {
        self.scope.iter().rfind(|&&other| self.variables[other].name == self.variables[id].name) == Some(&id)
    }

    /// A function of numbers that wraps them in closures and data for `callee`, and takes its result apart.
    /// Left to chance, few verdicts would rest on seeing through anything.
    fn driver(&mut self, callee: Id) -> Option<Definition> {
        let ty = self.variables[callee].ty.clone();
        if ty.results().last() == Some(&Type::Number) && ty.params().iter().all(|it| *it == Type::Number) {
            return None;
        }
        let numbers = vec![Type::Number; self.rng.usize(1..=3)];
        let id = self.binder(format!("use{callee}"), Type::function(&numbers, &Type::Number));
        let params = self.binders(&numbers);
        if params.iter().any(|&it| self.variables[it].name == self.variables[callee].name) {
            return None;
        }
        let body = self.within(&params, |it| it.number_from(Term::Var(callee), &ty));
        Some((id, Term::Lambda(params, body.into())))
    }

    fn trial(&mut self, function: Id) -> Trial {
        let params = self.variables[function].ty.params();
        Trial { function, args: params.iter().map(|ty| self.value(ty, 2)).collect(), is_example: false }
    }
}
