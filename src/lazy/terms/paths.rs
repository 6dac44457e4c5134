//! The names by which users ask about things.
//!
//! The name of a variable's *equation* starts with the nearest function around the variable, and has a number
//! if that is not unique: `go.y`, `go.y'2`. The variable's *path* starts with all the functions around it, and
//! users may leave out the outer ones: `g.go.y`, `go.y`, `y`.

use super::outline::{LiftedId, Outline};
use super::program::{Origin, Program};
use crate::error::{Error, Result};
use crate::handle::{Binder, BinderId};
use crate::lazy::caps::Caps;
use crate::system::{Fresh, FunctionId, System, ticked};
use hashbrown::HashSet;
use std::borrow::Cow;

/// The most meanings that an error lists for an ambiguous name.
const LISTED: usize = 8;

/// What a name means, from [`Program::find`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    binder: Binder,
    subject: Subject,
    equation: String,
}

/// What the equation of a [`Target`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject {
    /// A call of a function, or the value of a definition.
    Call,
    /// The body of a `let`.
    Binding,
    /// The call that an argument is given to.
    Argument,
    /// A call of a function, with one argument built by a certain constructor.
    Inside {
        /// The position of that argument, from 0.
        param: usize,
        /// The constructor's name.
        constructor: String,
    },
}

impl Target {
    /// The function, `let` or argument.
    pub fn binder(&self) -> Binder {
        self.binder
    }

    /// What the target's equation is about.
    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// The name of the target's equation, for [`equations_for`](crate::lazy::equations_for).
    pub fn equation(&self) -> &str {
        &self.equation
    }
}

impl Program {
    /// What a name means, if anything. The first of these rules that finds something decides.
    ///
    /// | Name | Means |
    /// |---|---|
    /// | `g`, `g.go.y` | The top-level definition, or what has this whole path |
    /// | `3:25` | The function, `let` or argument that starts at that line and column |
    /// | `go.y`, `y` | Whatever has a path with this ending |
    /// | `go.y'2` | What has an [equation](crate::lazy::equations) of that name |
    /// | `go.xs.Cons` | The inside of a parameter |
    ///
    /// # Errors
    /// If the name may mean several things. The message says how to name each.
    pub fn find(&self, name: &str) -> Result<Option<Target>> {
        if let Some(definition) = self.exported().iter().find(|it| self.name_of(it.binder) == name) {
            let binder = self.handle(definition.binder);
            return Ok(Some(Target { binder, subject: Subject::Call, equation: name.into() }));
        }
        let outline = Outline::of(self, Caps::USUAL, false);
        let index = Index::of(&outline);
        let mut found = index.find(name);
        if found.len() <= 1 {
            return Ok(found.pop());
        }
        found.sort_by_key(|target| (self.line(target.binder), self.column(target.binder)));
        let mut ways: Vec<String> =
            found.iter().take(LISTED).map(|target| index.way_to_name(target)).collect();
        ways.extend((found.len() > LISTED).then(|| "…".into()));
        Err(Error::new(format!("{} is ambiguous; name one of {}", ticked(name), ways.join(", "))))
    }
}

struct Index<'a> {
    outline: &'a Outline<'a>,
    /// A `let` whose value has an equation of its own is listed twice: as a call, and later as a binding.
    targets: Vec<Target>,
}

impl<'a> Index<'a> {
    fn of(outline: &'a Outline<'a>) -> Self {
        let (program, mut targets) = (outline.program, Vec::new());
        for (function, equation) in function_names(outline) {
            let binder = program.handle(outline.lifted[function].binder);
            targets.push(Target { binder, subject: Subject::Call, equation });
        }
        for (binder, equation) in let_names(outline, targets.iter().map(|target| &target.equation)) {
            targets.push(Target { binder: program.handle(binder), subject: Subject::Binding, equation });
        }
        Index { outline, targets }
    }

    fn find(&self, name: &str) -> Vec<Target> {
        let found = self.named(name);
        if found.is_empty() { self.insides(name) } else { found }
    }

    fn at_place(&self, name: &str) -> Option<Target> {
        let (program, place) = (self.outline.program, place(name)?);
        if let Some(target) = self.targets.iter().rfind(|it| starts_at(program, it.binder.id, place)) {
            return Some(target.clone());
        }
        let argument = argument_at(program, name)?;
        let equation = format!("{}:{}", place.0, place.1);
        Some(Target { binder: program.handle(argument), subject: Subject::Argument, equation })
    }

    fn named(&self, name: &str) -> Vec<Target> {
        if let Some(target) = self.at_place(name) {
            return vec![target];
        }
        let rules: [&dyn Fn(&Target) -> bool; 4] = [
            &|target| self.fit(target, name) == Some(Fit::Whole),
            &|target| self.fit(target, name).is_some(),
            &|target| target.equation == name,
            &|target| answers_to(&target.equation, name),
        ];
        let found =
            |rule: &dyn Fn(&Target) -> bool| self.targets.iter().filter(|it| rule(it)).cloned().collect();
        rules.into_iter().map(found).find(|found: &Vec<Target>| !found.is_empty()).unwrap_or_default()
    }

    /// Reads a name as `function.parameter.Constructor`. Each of the three parts may itself have dots in it.
    fn insides(&self, name: &str) -> Vec<Target> {
        let (program, mut found) = (self.outline.program, Vec::new());
        let constructors: HashSet<String> = program.constructors.iter().map(|it| it.name()).collect();
        for (end, _) in name.match_indices('.').filter(|&(end, _)| constructors.contains(&name[end + 1..])) {
            let (rest, constructor) = (&name[..end], &name[end + 1..]);
            let splits = rest.match_indices('.').map(|(at, _)| (self.named(&rest[..at]), &rest[at + 1..]));
            for (functions, wanted) in splits {
                for Target { binder, equation, .. } in functions {
                    let Some(function) = self.outline.lifted_as[binder.id] else { continue };
                    let params = self.outline.param_names(function);
                    let Some(param) = params.iter().position(|&param| param == wanted) else { continue };
                    let subject = Subject::Inside { param, constructor: constructor.into() };
                    found.push(Target {
                        binder,
                        subject,
                        equation: format!("{equation}.{wanted}.{constructor}"),
                    });
                }
            }
        }
        found
    }

    /// Whether a name is the whole of a target's path, or only its end.
    fn fit(&self, target: &Target, name: &str) -> Option<Fit> {
        let mut rest = name.strip_suffix(let_suffix(self.outline, target))?;
        for binder in enclosing(self.outline, target.binder.id) {
            let own = self.outline.program.name_of(binder);
            if answers_to(own, rest) {
                let is_whole = own == rest && self.outline.program.variables[binder].is_top_level;
                return Some(if is_whole { Fit::Whole } else { Fit::End });
            }
            rest = rest.strip_suffix(own)?.strip_suffix('.')?;
        }
        None
    }

    /// The target's path if that is unambiguous, and otherwise its line and column.
    fn way_to_name(&self, target: &Target) -> String {
        let (program, binder) = (self.outline.program, target.binder);
        let mut parts: Vec<&str> = enclosing(self.outline, binder.id).map(|it| program.name_of(it)).collect();
        parts.reverse();
        let mut inside = String::new();
        if let (Subject::Inside { param, constructor }, Some(function)) =
            (&target.subject, self.outline.lifted_as[binder.id])
        {
            inside = format!(".{}.{constructor}", self.outline.param_names(function)[*param]);
        }
        let path = parts.join(".") + let_suffix(self.outline, target) + &inside;
        match (program.line(binder), program.column(binder)) {
            _ if self.find(&path).len() == 1 => ticked(&path),
            (Some(line), Some(column)) => ticked(&format!("{line}:{column}{inside}")),
            _ => ticked(&target.equation),
        }
    }
}

#[derive(PartialEq)]
enum Fit {
    Whole,
    End,
}

fn let_suffix(outline: &Outline, target: &Target) -> &'static str {
    if target.subject == Subject::Binding && outline.lifted_as[target.binder.id].is_some() {
        ".let"
    } else {
        ""
    }
}

/// A variable, and then the functions around it from the inside out.
fn enclosing(outline: &Outline, binder: BinderId) -> impl Iterator<Item = BinderId> {
    std::iter::successors(Some(binder), |&binder| {
        let is_local = !outline.program.variables[binder].is_top_level;
        is_local.then(|| outline.lifted[outline.owners[binder]].scope())
    })
}

/// The names of a function's written and extra parameters.
pub(crate) fn param_names(program: &Program, function: BinderId) -> Vec<&str> {
    let outline = Outline::of(program, Caps::USUAL, false);
    outline.lifted_as[function].map(|function| outline.param_names(function)).unwrap_or_default()
}

/// The line and the column of a name such as `3:25`.
pub(crate) fn place(name: &str) -> Option<(u32, u32)> {
    let (line, column) = name.split_once(':')?;
    Some((line.parse().ok().filter(|&line| line > 0)?, column.parse().ok()?))
}

fn starts_at(program: &Program, binder: BinderId, place: (u32, u32)) -> bool {
    (program.variables[binder].line, program.variables[binder].column) == place
}

/// The argument that a name such as `3:25` stands for.
pub(crate) fn argument_at(program: &Program, name: &str) -> Option<BinderId> {
    let place = place(name)?;
    program
        .preorder
        .iter()
        .filter_map(|&term| program.argument(term))
        .find(|&it| starts_at(program, it, place))
}

/// Whether `wanted` is all of `name`, or all that follows one of its dots.
pub(crate) fn answers_to(name: &str, wanted: &str) -> bool {
    name.strip_suffix(wanted).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// The functions that have equations of their own, each with the name of its equation.
pub(crate) fn function_names(outline: &Outline) -> Vec<(LiftedId, String)> {
    let is_named = |&function: &LiftedId| match outline.lifted[function].definition {
        definition if definition == function => function.index() < outline.program.exported().len(),
        definition => outline.is_reported(definition),
    };
    let functions: Vec<LiftedId> = outline.lifted.indices().filter(is_named).collect();
    let names: Vec<String> =
        functions.iter().map(|&it| qualified(outline, outline.lifted[it].binder)).collect();
    functions.into_iter().zip(distinct(&names).into_iter().map(Cow::into_owned)).collect()
}

/// Each `let`, with the name of the equation for its body. The functions' equations have the `taken` names.
pub(crate) fn let_names<'a>(
    outline: &Outline,
    taken: impl Iterator<Item = &'a String>,
) -> Vec<(BinderId, String)> {
    let is_let = |&binder: &BinderId| {
        let variable = &outline.program.variables[binder];
        variable.rhs.is_some() && variable.origin == Origin::Bound && !outline.is_function(binder)
    };
    let reported = outline.definitions().filter(|&definition| outline.is_reported(definition));
    let lets: Vec<BinderId> =
        reported.flat_map(|it| outline.binders.get(it)).copied().filter(is_let).collect();
    let mut names: Vec<String> = taken.cloned().collect();
    let functions = names.len();
    for &binder in &lets {
        names
            .push(qualified(outline, binder) + if outline.lifted_as[binder].is_some() { ".let" } else { "" });
    }
    lets.into_iter().zip(distinct(&names).into_iter().skip(functions).map(Cow::into_owned)).collect()
}

/// Makes names unique. The first occurrence keeps its name, and each later one gets a name that is not in the list.
pub(crate) fn distinct<'a>(names: &'a [impl AsRef<str>]) -> Vec<Cow<'a, str>> {
    let mut taken = HashSet::with_capacity(names.len());
    let is_first: Vec<bool> = names.iter().map(|name| taken.insert(name.as_ref())).collect();
    let mut fresh = Fresh::default();
    let name = |(name, is_first): (&'a str, bool)| {
        if is_first { name.into() } else { fresh.name(name, |other| taken.contains(other)) }
    };
    names.iter().map(AsRef::as_ref).zip(is_first).map(name).collect()
}

/// `f` for a top-level variable, or `f.go` for a variable `go` inside the function `f`.
pub(crate) fn qualified(outline: &Outline, binder: BinderId) -> String {
    let program = outline.program;
    if program.variables[binder].is_top_level {
        return program.name_of(binder).into();
    }
    let within = outline.lifted[outline.owners[binder]].scope();
    format!("{}.{}", program.name_of(within), program.name_of(binder))
}

/// Declares the equation of a lifted function, with its written, extra and captured parameters.
pub(crate) fn declare(
    system: &mut System,
    name: &str,
    outline: &Outline,
    function: LiftedId,
    captured: &[BinderId],
) -> FunctionId {
    let (program, lifted) = (outline.program, &outline.lifted[function]);
    let mut params = outline.param_names(function);
    params.extend(captured.iter().map(|&variable| program.name_of(variable)));
    let f = system.declare(name, distinct(&params), program.variables[lifted.binder].line);
    system.set_roles(f, lifted.arity - lifted.written, captured.len());
    f
}
