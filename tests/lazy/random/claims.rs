//! What rmbf claims of a [`Sample`](super::Sample), by the sample's own binders.

use super::Id;
use super::data::CONSTRUCTORS;
use rmbf::lazy::{Binder, FunctionVerdict, Inside, Report};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Claims {
    pub strict: BTreeSet<Id>,
    /// The functions and values that never return.
    pub diverges: BTreeSet<Id>,
    /// Per function: sets of variables of which it needs one.
    pub joint: BTreeMap<Id, BTreeSet<Vec<Id>>>,
    pub inside: BTreeSet<Need>,
    /// The parameters of the functions that never return. Nothing is said of their insides.
    pub idle: BTreeSet<Id>,
}

/// A part of a parameter that is needed, if that was built with a certain constructor.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Need {
    pub param: Id,
    pub number: u8,
    pub arity: usize,
    pub part: Part,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    Field(usize),
    Spine,
    Elements,
}

impl Claims {
    /// `binders` are those that can be told, with their ids.
    pub fn of(report: &Report, binders: &BTreeMap<Binder, Id>) -> Claims {
        let strict = binders.iter().filter(|&(&binder, _)| report.is_strict(binder)).map(|(_, &id)| id);
        let mut claims = Claims { strict: strict.collect(), ..Claims::default() };
        for verdict in report.functions() {
            let (id, param) =
                (binders[&verdict.binder()], |position: usize| binders[&verdict.params()[position]]);
            if verdict.strictness().value().diverges() {
                claims.diverges.insert(id);
                claims.idle.extend((0..verdict.params().len()).map(param));
            }
            claims
                .joint
                .insert(id, verdict.joint().map(|set| set.into_iter().map(param).collect()).collect());
            claims.inside.extend(verdict.inside().iter().flat_map(|it| needs(param(it.param()), it)));
        }
        claims
    }

    pub fn extend(&mut self, other: Claims) {
        self.strict.extend(other.strict);
        self.diverges.extend(other.diverges);
        self.joint.extend(other.joint);
        self.inside.extend(other.inside);
        self.idle.extend(other.idle);
    }

    /// Whether these imply all of the others.
    pub fn imply(&self, others: &Claims) -> bool {
        let implies = |function: &Id, set: &Vec<Id>| {
            self.diverges.contains(function)
                || set.iter().any(|id| self.strict.contains(id))
                || self.joint[function].iter().any(|ours| ours.iter().all(|id| set.contains(id)))
        };
        self.strict.is_superset(&others.strict)
            && self.diverges.is_superset(&others.diverges)
            && others.inside.iter().all(|need| self.inside.contains(need) || self.idle.contains(&need.param))
            && others.joint.iter().all(|(function, sets)| sets.iter().all(|set| implies(function, set)))
    }
}

pub fn is_exact(report: &Report) -> bool {
    let is_exact =
        |it: &FunctionVerdict| it.is_exact() && it.saturated().is_none_or(|it| it.strictness().is_exact());
    report.functions().iter().all(is_exact)
        && report.bindings().iter().chain(report.arguments()).all(|it| it.is_exact())
}

pub(super) fn needs(param: Id, inside: &Inside) -> Vec<Need> {
    let name = inside.constructor();
    let constructor = CONSTRUCTORS.iter().find(|it| it.name == name || format!("<{}>", it.number) == name);
    let (number, arity) = (constructor.unwrap().number, inside.fields().len());
    let fields =
        inside.fields().iter().enumerate().map(|(field, &is_needed)| (is_needed, Part::Field(field)));
    let parts = fields.chain([(inside.spine(), Part::Spine), (inside.elements(), Part::Elements)]);
    parts.filter(|&(is_needed, _)| is_needed).map(|(_, part)| Need { param, number, arity, part }).collect()
}
