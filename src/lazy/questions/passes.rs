//! The two passes over a program.
//!
//! The first is at depth 0. It is cheap, and its verdicts stand whatever becomes of the second. That
//! one asks again, at the full depth, about what is still lazy in the definitions that have anything
//! to see through.

use super::account::Account;
use super::asker::Asker;
use super::inquiry::Inquiry;
use super::inside;
use super::oracle::Deep;
use super::verdicts::Verdicts;
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::abstraction::flat::Flat;
use crate::lazy::abstraction::specialiser::Specialiser;
use crate::lazy::abstraction::survey::Survey;
use crate::lazy::flow::free::Free;
use crate::lazy::flow::uses::Uses;
use crate::lazy::options::Options;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::system::System;
use index_vec::IndexVec;

pub(crate) fn flat_pass(
    outline: &Outline,
    flat: &Flat,
    options: &Options,
    verdicts: &mut Verdicts,
    account: &mut Account,
) {
    account.hold(flat.survey.bytes() + flat.system.bytes());
    let mut inquiry = Inquiry::new(outline, &flat.system, options, verdicts);
    let mut solver = options.solver(&flat.system);
    let mut asker = Asker::new(&mut solver, account);
    for definition in flat.callees_first(outline) {
        if outline.is_reported(definition) {
            inquiry.definition(&flat.survey, &flat.parts[definition], &mut asker);
        }
    }
}

/// What the second pass is about.
pub(crate) struct Plan {
    pub(crate) uses: Uses,
    /// The reported definitions that have anything to see through, callees first.
    pub(crate) definitions: Vec<LiftedId>,
}

impl Plan {
    /// `None` if a second pass could find nothing.
    pub(crate) fn of(outline: &Outline, flat: &Flat, options: &Options) -> Option<Self> {
        if options.depth == 0 {
            return None;
        }
        let (uses, mut definitions) = (Uses::of(outline), flat.callees_first(outline));
        definitions.retain(|&definition| uses.is_deep[definition] && outline.is_reported(definition));
        if definitions.is_empty() { None } else { Some(Plan { uses, definitions }) }
    }

    pub(crate) fn oracle<'p>(
        &'p self,
        outline: &'p Outline<'p>,
        flat: System,
        options: &'p Options,
        account: &mut Account,
    ) -> Result<Deep<'p>, Limit> {
        account.hold(0);
        let free = account.chores.holding(flat.bytes(), |meter| Free::of(outline, meter))?;
        Ok(Deep::new(Specialiser::new(outline, &self.uses, free, flat, options.depth), options))
    }
}

pub(crate) fn deep_pass(
    outline: &Outline,
    plan: &Plan,
    oracle: &mut Deep,
    options: &Options,
    verdicts: &mut Verdicts,
    account: &mut Account,
) {
    // This is fixed for all rounds, so that each meets the equations of the last again.
    let is_lazy: IndexVec<BinderId, bool> = verdicts.answers.iter().map(|answer| answer.value).collect();
    let mut inquiry = Inquiry::new(outline, &oracle.specialiser.system, options, verdicts);
    let mut survey = Survey::default();
    let ask = |definition, account: &mut Account| {
        match oracle.specialiser.survey(
            &mut survey,
            definition,
            &|binder| is_lazy[binder],
            &mut account.chores,
        ) {
            Ok(part) => {
                let mut asker = Asker::new(oracle, account);
                for function in inquiry.definition(&survey, &part, &mut asker) {
                    inside::find(&mut inquiry, &function, &mut asker);
                }
            }
            Err(limit) => inquiry.verdicts.give_up(outline, definition, limit),
        }
        std::mem::take(&mut inquiry.is_starved)
    };
    account.in_rounds(plan.definitions.clone(), |definition| outline.terms(definition).len(), ask);
}
