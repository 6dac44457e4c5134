//! Gives each name its meaning, and builds the [`System`].

use super::source::{Source, Span};
use super::{Item, mistakes};
use crate::system::{
    Draft, Function, FunctionId, Imports, MAX_PARAMS, ONE, Op, Slot, System, ZERO, nearest, ticked,
};
use hashbrown::HashMap;
use std::borrow::Cow;

struct Resolver<'a, 't> {
    source: &'a mut Source<'t>,
    unreadable: &'a [Span],
    assumed: &'a [System],
    imports: Imports<'a>,
    system: System,
    draft: Draft,
    scope: HashMap<Cow<'t, str>, Slot>,
    /// For each open `let`: its name, and what that meant outside.
    hidden: Vec<(Cow<'t, str>, Option<Slot>)>,
    values: Vec<Slot>,
}

pub(super) fn resolve(
    source: &mut Source,
    items: &[Item],
    unreadable: &[Span],
    assumed: &[System],
) -> System {
    let mut system = System::with_capacity(items.iter().filter(|item| matches!(item, Item::End(_))).count());
    let declared = declare(source, items, &mut system);
    let (imports, draft) = (Imports::new(assumed), Draft::default());
    let mut resolver = Resolver {
        source,
        unreadable,
        assumed,
        imports,
        system,
        draft,
        scope: HashMap::new(),
        hidden: Vec::new(),
        values: Vec::new(),
    };
    for (equation, f) in items.split_inclusive(|item| matches!(item, Item::End(_))).zip(declared) {
        let root = resolver.equation(equation);
        if let Some(f) = f {
            resolver.draft.finish(root, &mut resolver.system, f);
        }
    }
    resolver.imports.finish(&mut resolver.system);
    resolver.system.seal()
}

/// Declares each equation's function, or gives `None` for one that repeats a name.
fn declare(source: &mut Source, items: &[Item], system: &mut System) -> Vec<Option<FunctionId>> {
    let (mut declared, mut line) = (Vec::new(), 1);
    for (at, &item) in items.iter().enumerate() {
        let Item::Head { name: span, arity } = item else { continue };
        let name = source.name(span);
        if arity as usize > MAX_PARAMS {
            let message =
                format!("{} has {arity} parameters, past the limit of {MAX_PARAMS}", source.show(span));
            source.mistake(span, message, None);
        }
        if let Some(first) = system.find(&name) {
            source.twice(span, system.handle(first).line().unwrap_or(0) as u32);
            declared.push(None);
            continue;
        }
        let params = items[at - arity as usize..at].iter();
        let params = params
            .filter_map(|item| if let Item::Param(span) = *item { Some(source.name(span)) } else { None });
        line = source.line_from(line, span.0);
        declared.push(Some(system.declare(&name, params, line)));
    }
    declared
}

impl Resolver<'_, '_> {
    fn equation(&mut self, items: &[Item]) -> Slot {
        if self.scope.capacity() > 256 {
            self.scope = HashMap::new();
        }
        self.scope.clear();
        for (position, &item) in items.iter().enumerate() {
            match item {
                Item::Param(span) => {
                    if self.scope.insert(self.source.name(span), Draft::param(position)).is_some() {
                        let message = format!("the parameter {} is named twice", self.source.show(span));
                        self.source.mistake(
                            span,
                            message,
                            Some("give each parameter a name of its own".into()),
                        );
                    }
                }
                Item::Head { arity, .. } => self.draft.start(arity as usize),
                Item::Constant(value) => self.values.push(Slot::constant(value)),
                Item::Name(span) => match self.scope.get(&*self.source.name(span)) {
                    Some(&slot) => self.values.push(slot),
                    None => self.call(span, None),
                },
                Item::Call { name, args } => self.call(name, Some(args as usize)),
                Item::Meet(operands) => self.gate(Op::Meet, operands as usize),
                Item::Join(operands) => self.gate(Op::Join, operands as usize),
                Item::If => {
                    self.gate(Op::Join, 2);
                    self.gate(Op::Meet, 2);
                }
                Item::Bind(span) => {
                    let name = self.source.name(span);
                    let outer = self.scope.insert(name.clone(), self.values.pop().unwrap_or(ONE));
                    self.hidden.push((name, outer));
                }
                Item::Unbind => match self.hidden.pop() {
                    Some((name, Some(outer))) => _ = self.scope.insert(name, outer),
                    Some((name, None)) => _ = self.scope.remove(&name),
                    None => {}
                },
                Item::End(_) => {}
            }
        }
        self.values.pop().unwrap_or(ONE)
    }

    fn gate(&mut self, op: Op, operands: usize) {
        let first = self.values.len() - operands;
        let slot = self.draft.gate(op, &self.values[first..]);
        self.values.truncate(first);
        self.values.push(slot);
    }

    /// A name that is not a variable. `args` is `None` if no parentheses follow it.
    fn call(&mut self, span: Span, args: Option<usize>) {
        let name = self.source.name(span);
        let mut callee = self.system.find(&name).filter(|&f| !self.system.is_assumed(f));
        if callee.is_none() {
            if let Some(slot) = constant(self.source.slice(span)).filter(|_| args.is_none()) {
                return self.values.push(slot);
            }
            callee = self.imports.find(&name).map(|original| self.imports.copy(original, &mut self.system));
        }
        let given = args.unwrap_or(0);
        if let Some(f) = callee.filter(|&f| self.system.arity(f) == given) {
            return self.gate(Op::Call(f), given);
        }
        if !self.source.is_full() && !self.unreadable.iter().any(|&broken| self.source.name(broken) == name) {
            let (span, message, help) = match callee {
                Some(f) => wrong_count(span, self.system.handle(f), given),
                None => self.unknown(span, args.is_some()),
            };
            self.source.mistake(span, message, help);
        }
        self.values.truncate(self.values.len() - given);
        self.values.push(ONE);
    }

    fn unknown(&self, span: Span, is_call: bool) -> (Span, String, Option<String>) {
        let (name, shown) = (self.source.name(span), self.source.show(span));
        if mistakes::is_negation(&name) {
            return mistakes::not_monotone(self.source, span);
        }
        let mut variables: Vec<&str> = self.scope.keys().filter(|_| !is_call).map(|name| &**name).collect();
        variables.sort_unstable();
        let functions =
            std::iter::once(&self.system).chain(self.assumed).flat_map(System::functions).map(Function::name);
        let help = match nearest(&name, variables.into_iter().chain(functions)) {
            _ if self.scope.contains_key(&*name) => {
                format!("{shown} is a variable here, and a variable cannot be called")
            }
            Some(near) => format!("did you mean {}?", ticked(near)),
            None if is_call => "give it an equation, here or in an assumed file".into(),
            None => "make it a parameter, or give it an equation".into(),
        };
        (span, format!("unknown {} {shown}", if is_call { "function" } else { "name" }), Some(help))
    }
}

fn wrong_count(span: Span, callee: Function, given: usize) -> (Span, String, Option<String>) {
    let plural = if callee.arity() == 1 { "" } else { "s" };
    let message =
        format!("{} takes {} argument{plural}, but is given {given}", ticked(callee.name()), callee.arity());
    (span, message, (callee.arity() <= 100).then(|| format!("it is defined as {callee}")))
}

fn constant(word: &str) -> Option<Slot> {
    let words = [("false", ZERO), ("bot", ZERO), ("true", ONE), ("top", ONE)];
    words.into_iter().find(|(known, _)| word.eq_ignore_ascii_case(known)).map(|(_, slot)| slot)
}
