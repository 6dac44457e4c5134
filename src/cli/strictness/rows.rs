//! Verdicts in the order that they are shown, the same for both languages.

use rmbf::lazy::{Binder, Inside, Program, Report};
use rmbf::{Answer, Limit, Strictness};
use std::collections::HashMap;

pub struct Row<'a> {
    /// `None` for an equation.
    pub binder: Option<Binder>,
    pub name: &'a str,
    pub within: Option<&'a str>,
    pub line: Option<usize>,
    pub column: Option<usize>,
    /// How many functions are around it.
    pub depth: usize,
    pub verdict: Verdict<'a>,
    pub limit: Option<Limit>,
}

pub enum Verdict<'a> {
    Function {
        call: Call<'a>,
        /// Per parameter. Equations do not say, since a parameter that they ignore may still be used.
        unused: Option<Vec<bool>>,
        /// The call that also supplies the parameters that the definition is short of.
        saturated: Option<Box<Call<'a>>>,
    },
    Binding {
        strict: bool,
        unused: bool,
        tail: bool,
        is_argument: bool,
    },
}

/// What a call needs of its parameters.
pub struct Call<'a> {
    pub params: Vec<&'a str>,
    pub strictness: Answer<Strictness>,
    pub joint: Vec<Vec<usize>>,
    pub inside: &'a [Inside],
}

impl Row<'_> {
    pub fn is_function(&self) -> bool {
        matches!(self.verdict, Verdict::Function { .. })
    }

    /// The list of the JSON that it is in.
    pub fn list(&self) -> &'static str {
        match self.verdict {
            Verdict::Function { .. } => "functions",
            Verdict::Binding { is_argument: false, .. } => "bindings",
            Verdict::Binding { is_argument: true, .. } => "arguments",
        }
    }

    /// Why anything in it is inexact.
    pub fn any_limit(&self) -> Option<Limit> {
        match &self.verdict {
            Verdict::Function { saturated: Some(saturated), .. } => saturated.strictness.limit(),
            _ => self.limit,
        }
    }
}

/// Each function, followed by what is inside it.
pub fn of_report<'a>(program: &'a Program, report: &'a Report) -> Vec<Row<'a>> {
    let mut inside: HashMap<Option<Binder>, Vec<Row>> = HashMap::new();
    let mut add = |binder, within: Option<Binder>, verdict, limit| {
        let (name, line) = (program.name(binder), program.line(binder));
        let row = Row {
            binder: Some(binder),
            name,
            within: within.map(|it| program.name(it)),
            line,
            column: program.column(binder),
            depth: 0,
            verdict,
            limit,
        };
        inside.entry(within.filter(|&it| report.function(it).is_some())).or_default().push(row);
    };
    for f in report.functions() {
        let params = f.params().iter().map(|&param| program.name(param)).collect();
        let call = Call {
            params,
            strictness: f.strictness().clone(),
            joint: f.joint().collect(),
            inside: f.inside(),
        };
        let saturated = f.saturated().map(|it| {
            let params = it.params().iter().map(String::as_str).collect();
            let strictness = it.strictness().clone();
            Box::new(Call { params, strictness, joint: Vec::new(), inside: it.inside() })
        });
        let unused = Some(f.params().iter().map(|&param| report.is_unused(param)).collect());
        add(f.binder(), f.within(), Verdict::Function { call, unused, saturated }, f.limit());
    }
    for (bindings, is_argument) in [(report.bindings(), false), (report.arguments(), true)] {
        for it in bindings {
            let verdict = Verdict::Binding {
                strict: it.is_strict(),
                unused: report.is_unused(it.binder()),
                tail: it.is_tail(),
                is_argument,
            };
            add(it.binder(), Some(it.within()), verdict, it.limit());
        }
    }
    let mut children = |parent, depth| {
        let mut rows = inside.remove(&parent).unwrap_or_default();
        rows.sort_by_key(|row| row.line);
        rows.into_iter().rev().map(move |row| Row { depth, ..row })
    };
    let (mut rows, mut waiting) = (Vec::new(), Vec::from_iter(children(None, 0)));
    while let Some(row) = waiting.pop() {
        waiting.extend(children(row.binder, row.depth + 1));
        rows.push(row);
    }
    rows
}

/// Keeps the row of one binder, and what is inside it.
pub fn keep(rows: &mut Vec<Row>, binder: Binder) {
    let mut kept_depth = None;
    rows.retain_mut(|row| {
        let is_named = row.binder == Some(binder);
        kept_depth = kept_depth.filter(|&depth| row.depth > depth).or(is_named.then_some(row.depth));
        row.depth -= kept_depth.unwrap_or(0);
        kept_depth.is_some()
    });
}
