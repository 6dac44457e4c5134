//! Verdicts in the order that they are shown, the same for both languages.

use rmbf::lazy::{Binder, Inside, Program, Report};
use rmbf::{Limit, Strictness};
use std::collections::HashMap;

pub struct Row<'a> {
    pub name: &'a str,
    pub within: Option<&'a str>,
    pub line: Option<usize>,
    /// How many functions are around it.
    pub depth: usize,
    pub verdict: Verdict<'a>,
    pub limit: Option<Limit>,
}

pub enum Verdict<'a> {
    Function {
        params: Vec<&'a str>,
        strictness: &'a Strictness,
        joint: Vec<Vec<usize>>,
        inside: &'a [Inside],
    },
    Binding {
        strict: bool,
    },
}

impl Row<'_> {
    pub fn is_function(&self) -> bool {
        matches!(self.verdict, Verdict::Function { .. })
    }
}

/// Each function, followed by what is inside it.
pub fn of_report<'a>(program: &'a Program, report: &'a Report) -> Vec<Row<'a>> {
    let mut inside: HashMap<Option<Binder>, Vec<(Binder, Row)>> = HashMap::new();
    let mut add = |binder, within: Option<Binder>, verdict, limit| {
        let (name, line) = (program.name(binder), program.line(binder));
        let row = Row { name, within: within.map(|it| program.name(it)), line, depth: 0, verdict, limit };
        inside.entry(within.filter(|&it| report.function(it).is_some())).or_default().push((binder, row));
    };
    for f in report.functions() {
        let params = f.params().iter().map(|&param| program.name(param)).collect();
        let verdict = Verdict::Function {
            params,
            strictness: f.strictness().value(),
            joint: f.joint().collect(),
            inside: f.inside(),
        };
        add(f.binder(), f.within(), verdict, f.limit());
    }
    for it in report.bindings() {
        add(it.binder(), Some(it.within()), Verdict::Binding { strict: it.is_strict() }, it.limit());
    }
    let mut children = |parent, depth| {
        let mut rows = inside.remove(&parent).unwrap_or_default();
        rows.sort_by_key(|(_, row)| row.line);
        rows.into_iter().rev().map(move |(binder, row)| (binder, Row { depth, ..row }))
    };
    let (mut rows, mut waiting) = (Vec::new(), Vec::from_iter(children(None, 0)));
    while let Some((binder, row)) = waiting.pop() {
        waiting.extend(children(Some(binder), row.depth + 1));
        rows.push(row);
    }
    rows
}

/// Keeps the functions of this name, as `go` or `f.go`, and what is inside them. One at the top
/// level hides the local ones.
pub fn keep_function(rows: &mut Vec<Row>, name: &str) {
    let is_top = rows.iter().any(|row| row.depth == 0 && row.name == name);
    let is_named = |row: &Row| {
        let qualifier = name.strip_suffix(row.name).and_then(|rest| rest.strip_suffix('.'));
        let matches = row.name == name || (qualifier.is_some() && qualifier == row.within);
        matches && row.is_function() && (row.depth == 0 || !is_top)
    };
    let mut kept_depth = None;
    rows.retain_mut(|row| {
        kept_depth = kept_depth.filter(|&depth| row.depth > depth).or(is_named(row).then_some(row.depth));
        row.depth -= kept_depth.unwrap_or(0);
        kept_depth.is_some()
    });
}
