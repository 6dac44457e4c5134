//! A whole fixpoint, without recursion.

use super::Solver;
use super::engine::Algorithm;
use super::frontier::search::search;
use super::rounds::Iterates;
use crate::bits::{Frontier, MAX_SETS, Sets, Side, point};
use crate::budget::{Answer, Limit};
use crate::error::Result;
use crate::meter::Meter;
use crate::system::{Function, FunctionId, quote};
use std::fmt;

/// The most terms or clauses that are read off a finished table.
const MAX_FROM_TABLE: usize = 16 * MAX_SETS;

/// The shape of a [`Formula`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Form {
    /// Whichever of the others mentions fewer parameters, if both can be found at a like cost.
    #[default]
    Shortest,
    /// A join of meets. Each term is a minimal 1-point.
    Dnf,
    /// A meet of joins. Each clause is a minimal set of which the function needs one.
    Cnf,
}

/// A function in minimal disjunctive or conjunctive normal form. `Display` writes it as an expression
/// in the function's parameters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Formula<'s> {
    function: Function<'s>,
    pub(crate) frontier: Frontier,
}

impl<'s> Formula<'s> {
    /// [`Form::Dnf`] or [`Form::Cnf`].
    pub fn form(&self) -> Form {
        if self.frontier.side == Side::Ones { Form::Dnf } else { Form::Cnf }
    }

    /// The terms or clauses, smallest first, each as the positions of its parameters.
    pub fn sets(&self) -> impl ExactSizeIterator<Item = Vec<usize>> {
        self.frontier.sets.iter().map(|set| point::ones(set).collect())
    }

    /// The value at `args`. Missing arguments count as 1, and spare ones are ignored.
    pub fn eval(&self, args: impl AsRef<[bool]>) -> bool {
        let args = args.as_ref();
        self.frontier.get(&point::from_bits((0..self.function.arity()).map(|i| args.get(i) != Some(&false))))
    }
}

impl fmt::Display for Formula<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Frontier { side, sets } = &self.frontier;
        if sets.is_empty() || point::weight(sets.get(0)) == 0 {
            return write!(out, "{}", u8::from(sets.is_empty() != side.value()));
        }
        let (outer, inner) = if side.value() { (" | ", " & ") } else { (" & ", " | ") };
        let params: Vec<_> = self.function.params().map(quote).collect();
        for (i, set) in sets.iter().enumerate() {
            let parenthesized = !side.value() && sets.len() > 1 && point::weight(set) > 1;
            let (open, close) = if parenthesized { ("(", ")") } else { ("", "") };
            write!(out, "{}{open}", if i > 0 { outer } else { "" })?;
            for (j, param) in point::ones(set).enumerate() {
                write!(out, "{}{}", if j > 0 { inner } else { "" }, params[param])?;
            }
            out.write_str(close)?;
        }
        Ok(())
    }
}

impl<'s> Solver<'s> {
    /// All of `f` as a formula, which is one question. The inexact answer is the meet of the
    /// parameters that `f` can be proved strict in.
    ///
    /// # Errors
    /// As for [`eval`](Self::eval), and if the formula is too large under such a budget.
    pub fn solve(&mut self, f: Function<'_>, form: Form) -> Result<Answer<Formula<'s>>> {
        let index = self.own(f)?;
        let side = match form {
            Form::Shortest => None,
            Form::Dnf => Some(Side::Ones),
            Form::Cnf => Some(Side::Zeros),
        };
        self.meter.start_question();
        let limit = match self.frontier(index, side.map(|side| self.mirrored_side(side))) {
            Ok(frontier) => {
                let value = self.formula(index, frontier);
                let limit = if value.eval([]) { self.system.limit(index) } else { None };
                return Ok(Answer { value, limit });
            }
            Err(limit) => limit,
        };
        self.allow(index, limit)?;
        let strictness = self.strictness(f)?.value;
        let mut frontier = strictness.frontier();
        if side == Some(Side::Zeros) {
            let turned = self.meter.overtime(u64::MAX, |meter| frontier.turned(f.arity(), meter));
            frontier = turned.unwrap_or(Frontier { side: Side::Zeros, sets: Sets::none(f.arity()) });
        }
        let formula = Formula { function: self.system.handle(index), frontier };
        Ok(Answer { value: formula, limit: if strictness.diverges() { None } else { Some(limit) } })
    }

    /// Takes a side from the user's system to the working one, or back. The dual's terms are the function's clauses.
    pub(super) fn mirrored_side(&self, side: Side) -> Side {
        if self.greatest { side.other() } else { side }
    }

    /// The user's view of a frontier of the working system.
    pub(super) fn formula(&self, f: FunctionId, frontier: Frontier) -> Formula<'s> {
        Formula {
            function: self.system.handle(f),
            frontier: Frontier { side: self.mirrored_side(frontier.side), ..frontier },
        }
    }

    /// One frontier of `f` in the working system: the given one, or else the shorter.
    fn frontier(&mut self, f: FunctionId, side: Option<Side>) -> std::result::Result<Frontier, Limit> {
        let arity = self.system.arity(f);
        // A tie goes to the user's CNF, which shows strictness at a glance.
        let favoured = self.mirrored_side(Side::Zeros);
        let Solver { working: system, engine, meter, .. } = self;
        let shorter =
            |a: Frontier, b: Frontier| std::cmp::min_by_key(a, b, |it| (length(it), it.side != favoured));
        let is_solved = engine.pump.is_solved(system, f) || engine.frontier.is_solved(system, f);
        let searched = if engine.algorithm == Algorithm::Pending && !is_solved {
            let probe = |at: &[u64], meter: &mut Meter| {
                meter.spend(16 + system.body(f).size)?;
                engine.ask(system, f, at, meter)
            };
            Some(meter.patiently(|meter| search(arity, &Frontier::zero(arity), meter, probe))?)
        } else {
            engine.pending.stop();
            if !is_solved {
                engine.settle(system, f, None, meter)?;
            }
            None
        };
        if engine.pump.is_solved(system, f) {
            let most = MAX_FROM_TABLE
                .min(meter.room.saturating_sub(engine.pump.iterates.bytes()) / (64 * point::words(arity)));
            let read = |side| engine.pump.iterates.frontier(system, f, side, most);
            let found = side.map_or([Some(Side::Zeros), Some(Side::Ones)], |side| [Some(side), None]);
            let too_many = if most < MAX_FROM_TABLE { Limit::Memory } else { Limit::Size };
            return found.into_iter().flatten().filter_map(read).reduce(shorter).ok_or(too_many);
        }
        let found = searched.unwrap_or_else(|| engine.frontier.iterates.frontier(f).clone());
        match side {
            Some(side) if side == found.side => Ok(found),
            Some(_) => meter.patiently(|meter| found.turned(arity, meter)),
            // The other frontier may be astronomically large, so it gets what a short one would need.
            None => {
                let allowance = 2000 + 100 * length(&found) + found.sets.ticks().pow(2).min(1 << 24);
                match meter.slice(allowance, |meter| found.turned(arity, meter)) {
                    Ok(turned) => Ok(shorter(found, turned)),
                    Err(_) => Ok(found),
                }
            }
        }
    }
}

fn length(frontier: &Frontier) -> u64 {
    frontier.sets.iter().map(|set| u64::from(point::weight(set))).sum()
}
