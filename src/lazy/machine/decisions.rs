//! What the compiler asks of a plan. Lazy evaluation is the plan that decides nothing.

use crate::lazy::plan::versions::{Action, Plan};
use crate::lazy::terms::program::TermId;
use hashbrown::{HashMap, HashSet};

/// Which copy of a top-level definition is meant. Every definition has a version 0.
pub(super) type Version = usize;

/// Each decision is about a term, in one version of the definition that has the term.
#[derive(Default)]
pub(super) struct Decisions {
    actions: HashMap<(Version, TermId), Action>,
    callees: HashMap<(Version, TermId), Version>,
    values: HashSet<(Version, TermId)>,
}

impl Decisions {
    pub(super) fn of(plan: &Plan) -> Self {
        let mut decisions = Decisions::default();
        for version in plan.versions() {
            let number = version.number();
            decisions.actions.extend(version.sites().iter().map(|site| ((number, site.term), site.action())));
            decisions.callees.extend(version.uses().iter().map(|name| ((number, name.term), name.version())));
            decisions.values.extend(version.values().iter().map(|name| (number, name.term)));
        }
        decisions
    }

    /// What to do with an argument, a field or a right-hand side.
    pub(super) fn action(&self, version: Version, site: TermId) -> Action {
        self.actions.get(&(version, site)).copied().unwrap_or(Action::Delay)
    }

    /// The version that a use of a top-level name means.
    pub(super) fn callee(&self, version: Version, name: TermId) -> Version {
        self.callees.get(&(version, name)).copied().unwrap_or(0)
    }

    /// Whether a use of a local variable is promised to find a value.
    pub(super) fn is_value(&self, version: Version, name: TermId) -> bool {
        self.values.contains(&(version, name))
    }
}
