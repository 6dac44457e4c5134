//! Whether a site is *cheap*: sure to give a value in a few steps, so that it is faster done than delayed
//! (Mycroft, 1980; Faxén, 2000).
//!
//! ```text
//! position i n = case i of _ -> Just (i + 1)              `i + 1` is cheap, since `i` has been evaluated
//! ```
//!
//! The site is run on symbols, down every branch. It is cheap if that run ends within its fuel, meets nothing
//! that can fail, and enters no thunk. The run is by value, so it covers whatever the plan decides for the
//! sites that it meets on the way. No thunk is ever unfolded, since that thunk may be under evaluation.

use super::expand::Expanded;
use crate::handle::BinderId;
use crate::lazy::terms::literals::{Number, Operator};
use crate::lazy::terms::program::{ConstructorId, Origin, Program, TermId, Test};
use crate::lazy::terms::view::View;
use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;

/// A run may take about 60 steps. Each costs this much fuel, and one more for each of its parts.
const STEP: usize = 8;
const FUEL: usize = 60 * (STEP + 3);

/// What the plan knows when a site is reached.
pub(super) trait Facts {
    /// Whether a site has been decided, and is evaluated wherever it stands.
    fn is_early(&self, site: TermId) -> bool;
    /// Whether a term is never evaluated.
    fn is_dead(&self, term: TermId) -> bool;
    /// Whether a variable in scope at the site has been evaluated there, or may as well be.
    fn may_evaluate(&self, variable: BinderId) -> bool;
}

/// The site is not cheap, or not known to be.
struct Dear;

define_index_type! {
    struct BindingId = u32;
}

#[derive(Clone, Copy)]
enum Env {
    /// The variables in scope at the site.
    Site,
    /// The variables of some other activation, of which only what holds in every activation is known.
    Elsewhere,
    Binding(BindingId),
}

#[derive(Clone, Copy)]
enum Symbol {
    Thunk,
    /// A value of which nothing more is known.
    Value,
    /// A literal, a function, or a constructor whose fields this run has not evaluated.
    Written(TermId, Env),
    /// A position in [`Cheap::applied`].
    Applied(usize),
}

type Symbols = SmallVec<[Symbol; 4]>;

struct Binding {
    variable: BinderId,
    value: Symbol,
    outer: Env,
}

/// A function that is short of arguments, or a constructor with its fields.
#[derive(Clone)]
struct Applied {
    function: TermId,
    env: Env,
    arguments: Symbols,
}

pub(super) struct Cheap<'a, F> {
    original: &'a Program,
    expanded: &'a Expanded,
    is_typed: bool,
    facts: F,
    fuel: usize,
    bindings: IndexVec<BindingId, Binding>,
    applied: Vec<Applied>,
}

/// Whether a site of the expanded program is cheap, and the fuel that it took to find out.
pub(super) fn is_cheap(
    original: &Program,
    expanded: &Expanded,
    is_typed: bool,
    facts: impl Facts,
    site: TermId,
) -> (bool, usize) {
    let (bindings, applied) = (IndexVec::new(), Vec::new());
    let mut run = Cheap { original, expanded, is_typed, facts, fuel: FUEL, bindings, applied };
    (run.evaluate(site, Env::Site).is_ok(), FUEL - run.fuel)
}

impl<F: Facts> Cheap<'_, F> {
    /// Each level of recursion burns fuel, which bounds the native stack.
    fn evaluate(&mut self, term: TermId, mut env: Env) -> Result<Symbol, Dear> {
        let program = &self.expanded.program;
        let parts = program.children(term).len();
        self.burn(if parts == 0 { 1 } else { STEP + parts })?;
        match program.view(term) {
            View::Var(_) => force(self.look_up(term, env)?),
            View::Opaque { fields: [] } | View::Constructor(_) | View::Lambda { .. } => {
                Ok(Symbol::Written(term, env))
            }
            View::Opaque { fields } => self.pass(fields, env).map(|_| Symbol::Value),
            View::Apply { function, arguments } => {
                let (arguments, function) = (self.pass(arguments, env)?, self.evaluate(function, env)?);
                self.apply(function, &arguments)
            }
            View::Let { bindings, body, .. } => {
                let mut ordered: SmallVec<[_; 4]> = bindings.iter().collect();
                ordered.sort_by_key(|&(binder, _)| program.variables[binder].rank);
                for (binder, rhs) in ordered {
                    if program.variables[binder].is_cyclic {
                        return Err(Dear);
                    }
                    let value = self.pass(&[rhs], env)?[0];
                    env = self.bind(env, binder, value);
                }
                self.evaluate(body, env)
            }
            View::Case { scrutinee, alternatives } => {
                let value = self.evaluate(scrutinee, env)?;
                self.case(term, value, alternatives, env)
            }
            View::Alternative(_) => Err(Dear),
        }
    }

    /// Arguments, by value. A name is passed as it is.
    fn pass(&mut self, terms: &[TermId], env: Env) -> Result<Symbols, Dear> {
        let mut symbols = Symbols::new();
        for &term in terms {
            symbols.push(match self.expanded.program.view(term) {
                _ if self.facts.is_dead(term) => Symbol::Thunk,
                View::Var(_) => self.look_up(term, env)?,
                _ => self.evaluate(term, env)?,
            });
        }
        Ok(symbols)
    }

    /// What a site holds, without running anything.
    fn look_up(&mut self, mut term: TermId, mut env: Env) -> Result<Symbol, Dear> {
        let program = &self.expanded.program;
        // An alias is followed to what it stands for, but may have been evaluated under any of its names.
        let mut otherwise = Symbol::Thunk;
        loop {
            self.burn(1)?;
            let View::Var(name) = program.view(term) else {
                return Ok(if program.is_value(term) { Symbol::Written(term, env) } else { otherwise });
            };
            while let Env::Binding(binding) = env {
                let Binding { variable, value, outer } = self.bindings[binding];
                if variable == name {
                    return Ok(value);
                }
                env = outer;
            }
            let variable = &program.variables[name];
            if variable.rhs.is_some_and(|rhs| self.facts.is_early(rhs))
                || (matches!(env, Env::Site) && self.facts.may_evaluate(name))
            {
                otherwise = Symbol::Value;
            }
            match (variable.rhs, self.expanded.known.get(&name)) {
                (Some(rhs), _) => {
                    (term, env) = (rhs, if variable.is_top_level { Env::Elsewhere } else { env })
                }
                (_, Some(known)) if known.is_value && known.given > 0 => return Ok(Symbol::Value),
                (_, Some(known)) if known.is_value => return Ok(Symbol::Written(known.term, Env::Elsewhere)),
                _ if matches!(&variable.origin, Origin::Primitive(operands) if !operands.is_empty()) => {
                    return Ok(Symbol::Written(term, env));
                }
                _ => return Ok(otherwise),
            }
        }
    }

    fn apply(&mut self, function: Symbol, more: &[Symbol]) -> Result<Symbol, Dear> {
        let program = &self.expanded.program;
        let mut call = match function {
            Symbol::Written(function, env) => Applied { function, env, arguments: Symbols::new() },
            Symbol::Applied(position) => self.applied[position].clone(),
            Symbol::Thunk | Symbol::Value => return Err(Dear),
        };
        call.arguments.extend_from_slice(more);
        self.burn(call.arguments.len())?;
        match program.view(call.function) {
            View::Lambda { params, body } if call.arguments.len() >= params.len() => {
                let (own, rest) = call.arguments.split_at(params.len());
                let env =
                    params.iter().zip(own).fold(call.env, |env, (&param, &it)| self.bind(env, param, it));
                let result = self.evaluate(body, env)?;
                return if rest.is_empty() { Ok(result) } else { self.apply(result, rest) };
            }
            View::Lambda { .. } => {}
            View::Constructor(id) if call.arguments.len() <= program.constructors[id].arity => {
                for &field in &program.constructors[id].strict {
                    call.arguments.get(field).copied().map_or(Ok(Symbol::Value), force)?;
                }
            }
            View::Var(external) if program.external_arity(external) == Some(call.arguments.len()) => {
                return self.primitive(external, &call.arguments);
            }
            View::Var(external) if program.external_arity(external) > Some(call.arguments.len()) => {}
            _ => return Err(Dear),
        }
        self.applied.push(call);
        Ok(Symbol::Applied(self.applied.len() - 1))
    }

    fn primitive(&self, primitive: BinderId, operands: &[Symbol]) -> Result<Symbol, Dear> {
        operands.iter().try_for_each(|&operand| force(operand).map(drop))?;
        let is_total = match (self.original.operator(primitive), operands) {
            (Some(Operator::Divide), &[_, Symbol::Written(divisor, _)]) => {
                let is_nonzero = |it| it != Number::Integer(0) && it != Number::Float(0.0);
                self.is_typed
                    && self.original.number(self.expanded.originals[divisor]).is_some_and(is_nonzero)
            }
            (Some(Operator::Divide), _) => false,
            (Some(_), _) => self.is_typed,
            (None, _) => self.original.annotations.total_primitives.contains(&primitive),
        };
        if is_total { Ok(Symbol::Value) } else { Err(Dear) }
    }

    fn case(
        &mut self,
        case: TermId,
        value: Symbol,
        alternatives: &[TermId],
        env: Env,
    ) -> Result<Symbol, Dear> {
        let program = &self.expanded.program;
        if let Some((built, fields)) = self.constructed(value)? {
            for &alternative in alternatives {
                let matches = match program.alternative(alternative).test {
                    Test::Tag(pattern) => program.matches(built, pattern),
                    test => (test == Test::Default).then_some(true),
                };
                match matches {
                    Some(true) => return self.take(alternative, value, &fields, env),
                    Some(false) => {}
                    None => break,
                }
            }
        }
        let original = self.expanded.originals[case];
        let tests_nothing = |&it: &TermId| matches!(program.alternative(it).test, Test::Default | Test::Seq);
        let always_matches = alternatives.first().is_some_and(tests_nothing)
            || self.original.annotations.total_cases.contains(&original)
            || (self.is_typed && self.original.is_exhaustive(original));
        let mut result = Err(Dear);
        for &alternative in alternatives.iter().filter(|_| always_matches) {
            let own = self.take(alternative, value, &[], env)?;
            result = Ok(if result.is_ok() { Symbol::Value } else { own });
        }
        result
    }

    /// Runs an alternative. Any of its variables past the known `fields` may be a thunk.
    fn take(&mut self, term: TermId, value: Symbol, fields: &[Symbol], mut env: Env) -> Result<Symbol, Dear> {
        let alternative = self.expanded.program.alternative(term);
        self.burn(alternative.variables.len())?;
        let fields = if alternative.test == Test::Default { &[value] } else { fields };
        for (position, &variable) in alternative.variables.iter().enumerate() {
            env = self.bind(env, variable, fields.get(position).copied().unwrap_or(Symbol::Thunk));
        }
        self.evaluate(alternative.body, env)
    }

    /// A value's constructor and fields, if those are known.
    fn constructed(&mut self, value: Symbol) -> Result<Option<(ConstructorId, Symbols)>, Dear> {
        let program = &self.expanded.program;
        let (head, fields) = match value {
            Symbol::Applied(position) => {
                (self.applied[position].function, self.applied[position].arguments.clone())
            }
            Symbol::Written(term, env) => match program.view(term) {
                View::Apply { function, arguments } => {
                    (function, arguments.iter().map(|&it| self.look_up(it, env)).collect::<Result<_, _>>()?)
                }
                _ => (term, Symbols::new()),
            },
            Symbol::Thunk | Symbol::Value => return Ok(None),
        };
        let built =
            program.named_constructor(head).filter(|&it| program.constructors[it].arity == fields.len());
        Ok(built.map(|built| (built, fields)))
    }

    fn bind(&mut self, outer: Env, variable: BinderId, value: Symbol) -> Env {
        Env::Binding(self.bindings.push(Binding { variable, value, outer }))
    }

    fn burn(&mut self, fuel: usize) -> Result<(), Dear> {
        self.fuel = self.fuel.checked_sub(fuel).ok_or(Dear)?;
        Ok(())
    }
}

fn force(symbol: Symbol) -> Result<Symbol, Dear> {
    if let Symbol::Thunk = symbol { Err(Dear) } else { Ok(symbol) }
}
