//! Names for the equations that are not entries. A specialised one is named after its calling context:
//!
//! | Name | Equation |
//! |---|---|
//! | `foldl[add]` | `foldl`, when one argument is `add` and nothing is known of the others |
//! | `map[\x, is Cons]` | `map` of a lambda, when the result is tested for `Cons` |
//! | `sum[chain of Cons]` | `sum` of a summary, whose bits are parameters such as `xs.spine` |
//! | `sum[Cons ->: …]` | An alternative inside `sum` |
//! | `f[\x: _]` | A lambda inside `f`, applied to one argument |
//! | `f.go[deep]` | `f.go`, with all that it holds in place of the variables that it captures at depth 0 |
//! | `f[depth 0]` | `f` at depth 0, beside an `f` that a limit has left less precise |

use super::entries::Entries;
use crate::lazy::abstraction::Inspection;
use crate::lazy::abstraction::contexts::{CallingContext, CallingContexts};
use crate::lazy::abstraction::shapes::{Code, Facts, Token};
use crate::lazy::flow::summary_kinds::SummaryKind;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::paths::{declare, distinct, qualified};
use crate::lazy::terms::program::{ConstructorId, TermId, Test};
use crate::lazy::terms::view::{Alternative, View};
use crate::system::{Fresh, FunctionId, System};
use std::iter::once;

/// The most characters between the brackets.
const MAX_DETAIL: usize = 60;

pub(super) struct Labeller<'a> {
    pub(super) entries: &'a Entries<'a>,
    pub(super) whole: &'a System,
    pub(super) contexts: Option<&'a CallingContexts<'a>>,
    pub(super) fresh: Fresh,
}

impl Labeller<'_> {
    /// Declares a copy of an equation. The copy is marked as assumed unless its definition gets a verdict.
    pub(super) fn declare(&mut self, equation: FunctionId, named: &mut System) -> FunctionId {
        let outline = self.entries.outline;
        let mut fresh = |name: &str, named: &System| {
            self.fresh.name(name, |name| named.find(name).is_some()).into_owned()
        };
        let (copy, function) = if let Some(function) = outline.flat_function(equation) {
            let suffix = if self.entries.of_function[function].is_some() { "[depth 0]" } else { "" };
            let name = fresh(&(qualified(outline, outline.lifted[function].binder) + suffix), named);
            (declare(named, &name, outline, function, &self.entries.captured[function]), Some(function))
        } else if let Some(label) = self.contexts.and_then(|contexts| Label::of(contexts, equation)) {
            let binder = outline.lifted[label.function].binder;
            let mut name = qualified(outline, binder);
            if !label.detail.is_empty() {
                name = format!("{name}[{}]", label.detail);
            } else if self.entries.of_function[label.function].is_some() {
                name += "[deep]";
            }
            let line = outline.program.variables[binder].line;
            (named.declare(&fresh(&name, named), distinct(&label.params), line), Some(label.function))
        } else {
            let import = self.whole.handle(equation);
            let line = import.line().and_then(|line| u32::try_from(line).ok()).unwrap_or(0);
            (named.declare(&fresh(import.name(), named), import.params(), line), None)
        };
        if function.is_none_or(|function| !outline.is_reported(outline.lifted[function].definition)) {
            named.set_assumed(copy);
        }
        copy
    }
}

struct Label {
    /// The function that is called, or the definition around the lambda or alternative that is.
    function: LiftedId,
    detail: String,
    params: Vec<String>,
}

impl Label {
    fn of(contexts: &CallingContexts, equation: FunctionId) -> Option<Self> {
        let CallingContext { tokens, is_summarised } = contexts.get(equation)?;
        let (outline, program) = (contexts.facts.outline, contexts.facts.outline.program);
        let callee = tokens
            .iter()
            .find_map(|&token| if let Token::Callee(code) = token { Some(code) } else { None })?;
        let (function, names, start) = match callee {
            Code::Function(function) => (function, outline.param_names(function), String::new()),
            Code::Thunk(term) => {
                let bound = match program.view(term) {
                    View::Alternative(it) => it.variables.into(),
                    _ => program.lambdas(term).params,
                };
                let names = bound.iter().map(|&param| program.name_of(param)).collect();
                (outline.lifted[outline.term_owners[term]].definition, names, describe(outline, term))
            }
        };
        let mut reader = Reader { facts: &contexts.facts, tokens: tokens.iter(), params: Vec::new() };
        let (mut details, mut names) = (Vec::new(), names.into_iter());
        while reader.tokens.as_slice().first() != Some(&Token::Callee(callee)) {
            let name = names.next();
            match reader.shape(name.unwrap_or("x")) {
                Some(shape) => details.push(shape),
                None if name.is_none() || !start.is_empty() => details.push("_".into()),
                None => {}
            }
        }
        reader.tokens.next();
        details.extend(reader.held(callee));
        details.extend(is_summarised.then(|| "summarised".into()));
        let separator = if start.is_empty() || details.is_empty() { "" } else { ": " };
        let mut detail = format!("{start}{separator}{}", details.join(", "));
        if let Some((end, _)) = detail.char_indices().nth(MAX_DETAIL) {
            detail.replace_range(end.., "…");
        }
        Some(Label { function, detail, params: reader.params })
    }
}

/// Goes through a calling context, and names each leaf after the variable that holds it.
struct Reader<'a> {
    facts: &'a Facts<'a>,
    tokens: std::slice::Iter<'a, Token>,
    params: Vec<String>,
}

impl<'a> Reader<'a> {
    /// Puts the next shape into words. A leaf has none, and adds a parameter. This recurses on the shape's depth.
    fn shape(&mut self, variable: &'a str) -> Option<String> {
        let (outline, token) = (self.facts.outline, *self.tokens.next()?);
        let constructors = &outline.program.constructors;
        let (name, inside) = match token {
            Token::Leaf | Token::Callee(_) => {
                self.params.push(variable.into());
                return None;
            }
            Token::Guarded => {
                self.shape(variable);
                return self.shape(variable);
            }
            Token::Closure(code @ Code::Thunk(term)) => (describe(outline, term), self.held(code)),
            Token::Closure(code @ Code::Function(function)) => {
                (outline.name(function).into(), self.held(code))
            }
            Token::External(binder) => (outline.program.name_of(binder).into(), Vec::new()),
            Token::Constructor(id) => (constructors[id].name(), Vec::new()),
            Token::Summary(kind) => (self.summary(kind, variable), Vec::from_iter(self.shape(variable))),
            Token::Data(id) => (
                constructors[id].name(),
                (0..constructors[id].arity).filter_map(|_| self.shape(variable)).collect(),
            ),
            Token::Field(selection) => {
                (format!("field {}", selection.field + 1), Vec::from_iter(self.shape(variable)))
            }
            Token::Inspect(inspection) => (describe_inspection(outline, inspection), Vec::new()),
        };
        Some(if inside.is_empty() { name } else { format!("{name}({})", inside.join(", ")) })
    }

    /// Names a summary and its bits.
    fn summary(&mut self, kind: SummaryKind, variable: &str) -> String {
        let constructors = &self.facts.outline.program.constructors;
        let numbered =
            |word: &'static str, count: usize| (1..=count).map(move |number| format!("{word}{number}"));
        let (name, bits): (String, Vec<String>) = match kind {
            SummaryKind::Function(count) => {
                ("function".into(), once("call".into()).chain(numbered("without", count.into())).collect())
            }
            SummaryKind::Record(id) | SummaryKind::Chain(id) => {
                let mut bits: Vec<String> =
                    once("other".into()).chain(numbered("field", constructors[id].arity)).collect();
                let is_chain = kind == SummaryKind::Chain(id);
                bits.extend(["spine", "elements"].into_iter().filter(|_| is_chain).map(String::from));
                (format!("{} {}", if is_chain { "chain of" } else { "some" }, constructors[id].name()), bits)
            }
        };
        for bit in bits {
            self.tokens.next();
            self.params.push(format!("{variable}.{bit}"));
        }
        name
    }

    fn held(&mut self, closure: Code) -> Vec<String> {
        let (program, held) = (self.facts.outline.program, self.facts.held(closure).unwrap_or_default());
        held.iter().filter_map(|&binder| self.shape(program.name_of(binder))).collect()
    }
}

fn describe_inspection(outline: &Outline, inspection: Inspection) -> String {
    let name = |id: ConstructorId| outline.program.constructors[id].name();
    match inspection {
        Inspection::Is(id) => format!("is {}", name(id)),
        Inspection::IsNot(id) => format!("is not {}", name(id)),
        Inspection::Otherwise { .. } => "otherwise".into(),
        Inspection::Select(selection) => {
            format!("field {} of {}", selection.field + 1, name(selection.constructor))
        }
        Inspection::Fields => "fields".into(),
        Inspection::Spine(id) => format!("spine of {}", name(id)),
        Inspection::Elements(id) => format!("elements of {}", name(id)),
    }
}

/// The first word or two of a term.
fn describe(outline: &Outline, term: TermId) -> String {
    let program = outline.program;
    match program.view(term) {
        View::Lambda { params: &[first, ..], .. } => format!("\\{}", program.name_of(first)),
        View::Apply { function, .. } => match program.view(function) {
            View::Var(head) => format!("{} …", program.name_of(head)),
            View::Constructor(head) => format!("{} …", program.constructors[head].name()),
            _ => "…".into(),
        },
        View::Alternative(Alternative { test: Test::Tag(id), .. }) => {
            format!("{} ->", program.constructors[id].name())
        }
        View::Let { .. } => "let …".into(),
        View::Case { .. } => "case …".into(),
        _ => "…".into(),
    }
}
