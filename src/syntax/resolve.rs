//! Gives each name its meaning, and builds the [`System`].

use super::comments::attached_comment;
use super::item::Item;
use super::mistakes;
use super::source::{Message, Source, Span};
use crate::system::{
    Draft, Function, FunctionId, Imports, Layers, MAX_PARAMS, ONE, Op, Slot, System, constant_word, nearest,
    ticked,
};
use hashbrown::HashMap;
use std::borrow::Cow;

struct Resolver<'a, 't> {
    source: &'a mut Source<'t>,
    /// The names of the equations whose headings are broken. A call of one is not a second mistake.
    unreadable: &'a [Span],
    assumed: &'a [System],
    imports: Imports<'a>,
    system: &'a mut System,
    draft: Draft,
    scope: HashMap<Cow<'t, str>, Slot>,
    /// For each open `let`: its name, and what that meant outside.
    hidden: Vec<(Cow<'t, str>, Option<Slot>)>,
    values: Vec<Slot>,
}

/// Adds the items to `layers`, as a new one.
pub(super) fn resolve(
    source: &mut Source,
    items: &[Item],
    unreadable: &[Span],
    assumed: &[System],
    layers: &mut Layers,
) {
    let equations: Vec<&[Item]> = items.split_inclusive(|item| matches!(item, Item::End(_))).collect();
    layers.start(equations.len());
    let declared = declare(source, &equations, layers);
    let mut resolver = Resolver {
        source,
        unreadable,
        assumed,
        imports: Imports::default(),
        system: &mut layers.system,
        draft: Draft::default(),
        scope: HashMap::new(),
        hidden: Vec::new(),
        values: Vec::new(),
    };
    for (equation, f) in equations.into_iter().zip(declared) {
        let root = resolver.equation(equation);
        if let Some(f) = f {
            resolver.draft.finish(root, resolver.system, f);
        }
    }
    resolver.imports.finish(resolver.system);
}

/// Declares each equation's function, or gives `None` for one that repeats a name.
fn declare(source: &mut Source, equations: &[&[Item]], layers: &mut Layers) -> Vec<Option<FunctionId>> {
    let mut declared = Vec::with_capacity(equations.len());
    let mut params = Vec::new();
    for &equation in equations {
        let mut rest = equation;
        params.clear();
        while let [Item::Param(param), after @ ..] = rest {
            params.push(source.name(*param));
            rest = after;
        }
        let [Item::Head(span), ..] = *rest else { continue };
        if params.len() > MAX_PARAMS {
            let (name, arity) = (source.show(span), params.len());
            let text = format!("{name} has {arity} parameters, past the limit of {MAX_PARAMS}");
            source.mistake(Message { span, text, help: None });
        }
        let name = source.name(span);
        match layers.vacate(&name) {
            Ok(()) => declared.push(Some(layers.system.declare(&name, &params, source.line(span.0)))),
            Err(first) => {
                source.twice(span, layers.system.handle(first).line().unwrap_or(0) as u32);
                declared.push(None);
            }
        }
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
                        self.source.mistake(Message::new(
                            span,
                            message,
                            "give each parameter a name of its own",
                        ));
                    }
                }
                Item::Head(_) => self.draft.start(position),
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

    /// The function of this name: the text's own, an earlier text's, or an assumed one.
    fn function(&mut self, name: &str) -> Option<FunctionId> {
        match self.system.find(name) {
            Some(f) if !self.system.is_assumed(f) => Some(f),
            _ => Some(self.imports.copy(find_assumed(self.assumed, name)?, self.system)),
        }
    }

    /// A name that is not a variable. `args` is `None` if no parentheses follow it.
    fn call(&mut self, span: Span, args: Option<usize>) {
        let name = self.source.name(span);
        let callee = self.function(&name);
        let given = args.unwrap_or(0);
        if let Some(f) = callee.filter(|&f| self.system.arity(f) == given) {
            return self.gate(Op::Call(f), given);
        }
        if let (None, Some(value)) = (args, constant_word(self.source.slice(span))) {
            // Beside a function `bot(x)`, a bare `bot` may be a slip, and reading it as 0 would be unsafe.
            if value || callee.is_none() {
                return self.values.push(Slot::constant(value));
            }
        }
        if !self.source.is_full() && !self.unreadable.iter().any(|&broken| self.source.name(broken) == name) {
            let message = match (attached_comment(self.source, span), callee) {
                (Some(message), _) => message,
                (None, Some(f)) => wrong_count(span, self.system.handle(f), given),
                (None, None) => self.unknown(span, args.is_some()),
            };
            self.source.mistake(message);
        }
        self.values.truncate(self.values.len() - given);
        self.values.push(ONE);
    }

    fn unknown(&self, span: Span, is_call: bool) -> Message {
        let (name, shown) = (self.source.name(span), self.source.show(span));
        if mistakes::is_negation(&name) {
            return mistakes::not_monotone(self.source, span);
        }
        if name.starts_with('λ') && name.contains('.') {
            return mistakes::lambda(span);
        }
        let mut variables: Vec<&str> =
            if is_call { Vec::new() } else { self.scope.keys().map(|name| &**name).collect() };
        variables.sort_unstable();
        let functions = std::iter::once(&*self.system)
            .chain(self.assumed)
            .flat_map(System::functions)
            .map(Function::name);
        let help = match nearest(&name, variables.into_iter().chain(functions)) {
            _ if self.scope.contains_key(&*name) => {
                format!("{shown} is a variable here, and a variable cannot be called")
            }
            Some(near) => format!("did you mean {}?", ticked(near)),
            None if is_call => "give it an equation, here or in an assumed file".into(),
            None => "make it a parameter, or give it an equation".into(),
        };
        Message::new(span, format!("unknown {} {shown}", if is_call { "function" } else { "name" }), help)
    }
}

fn wrong_count(span: Span, callee: Function, given: usize) -> Message {
    let plural = if callee.arity() == 1 { "" } else { "s" };
    let text =
        format!("{} takes {} argument{plural}, but is given {given}", ticked(callee.name()), callee.arity());
    Message { span, text, help: (callee.arity() <= 100).then(|| format!("it is defined as {callee}")) }
}

/// Later systems hide earlier ones.
fn find_assumed<'a>(assumed: &'a [System], name: &str) -> Option<Function<'a>> {
    let own = |system: &'a System| system.find(name).map(|f| system.handle(f)).filter(|f| !f.is_assumed());
    assumed.iter().rev().find_map(own)
}
