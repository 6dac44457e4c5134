//! A wrong decision of any kind is caught by the checks that the other tests make.

use crate::generate::{self, ENTRIES};
use crate::host::{self, Order, Plan, Way};
use crate::judge::{self, STEPS};
use crate::syntax::{self, Kind, Program};
use crate::{loops, machine};
use rmbf::lazy::{Action, Options, Reason};

/// Spoils the plans of random programs until one is faulted with this complaint.
fn is_caught(complaint: &str, plant: impl Fn(&Program, &mut Plan) + Sync) {
    let is_faulted = |seed| {
        let text = generate::program(seed, true);
        let program = syntax::parse(&text);
        let mut plan = host::plan(&program, Way::Text, true, &Options::default());
        plant(&program, &mut plan);
        let fault = |entry: &str| {
            let lazy = machine::run(&program, &host::no_plan(&program), entry, STEPS).ok()?;
            judge::same_result(&program, &plan, entry, &lazy).err()
        };
        let mut faults =
            ENTRIES.into_iter().filter_map(fault).chain(judge::check_ranks(&program, &plan).err());
        faults.any(|fault| fault.contains(complaint))
    };
    judge::on_large_stack(|| assert!((0..200).any(is_faulted), "{complaint}"));
}

/// Changes one decision with the first reason to the second, in the last version that has one.
fn change(plan: &mut Plan, from: Reason, to: Reason) {
    let mut orders = plan.iter_mut().flatten().flat_map(|it| it.sites.values_mut());
    if let Some(order) = orders.rfind(|it| it.reason == from && !it.is_recursive) {
        *order = Order { action: to.action(), reason: to, ..*order };
    }
}

#[test]
fn a_site_that_is_not_strict_is_caught() {
    is_caught("no alternative matches", |_, plan| change(plan, Reason::Lazy, Reason::Strict));
    is_caught("it takes too many steps", |_, plan| change(plan, Reason::Unused, Reason::Strict));
}

#[test]
fn a_site_that_is_not_cheap_is_caught() {
    is_caught("a cheap site takes too many steps", |_, plan| change(plan, Reason::Unused, Reason::Cheap));
}

#[test]
fn a_dropped_site_that_is_used_is_caught() {
    is_caught("a dropped site is entered", |_, plan| change(plan, Reason::Lazy, Reason::Unused));
}

#[test]
fn a_value_that_is_a_thunk_is_caught() {
    is_caught("one of the values is none", |program, plan| {
        for ((_, definition), versions) in program.definitions.iter().zip(plan) {
            let mention = definition.value.walk().into_iter().rfind(|it| matches!(it.kind, Kind::Var(_)));
            versions[0].values.extend(mention.map(|it| it.place));
        }
    });
}

#[test]
fn a_call_of_the_wrong_version_is_caught() {
    is_caught("in `main", |_, plan| {
        for versions in plan.iter_mut() {
            versions[0] = versions[versions.len() - 1].clone();
            // Its actions alone must give it away.
            versions[0].values.clear();
        }
    });
}

#[test]
fn a_wrong_rank_is_caught() {
    is_caught("before it is bound", |_, plan| {
        let mut orders = plan.iter_mut().flatten().flat_map(|it| it.sites.values_mut());
        if let Some(order) = orders.find(|it| it.rank > Some(0)) {
            order.rank = Some(0);
        }
    });
}

#[test]
fn a_tail_call_that_is_evaluated_is_caught() {
    let grows = |seed| {
        let text = loops::program(seed);
        let program = syntax::parse(&text);
        let mut plan = host::plan(&program, Way::Text, true, &Options::default());
        let mut orders = plan.iter_mut().flatten().flat_map(|it| it.sites.values_mut());
        if let Some(order) = orders.rfind(|it| it.reason == Reason::Tail) {
            order.action = Action::Evaluate;
        }
        let fault =
            judge::flat_runs(&program).and_then(|lazy| judge::same_stack(&program, &plan, &lazy).err());
        fault.is_some_and(|it| it.contains("the stack grows"))
    };
    judge::on_large_stack(|| assert!((0..50).filter(|&seed| grows(seed)).count() >= 10));
}
