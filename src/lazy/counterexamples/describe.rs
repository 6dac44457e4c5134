//! Puts a run that has returned into the user's words.

use super::example::{Example, Step};
use super::machine::{Cell, CellId, Entry, Event, Machine, Value, ValueId};
use super::matching::earlier;
use super::question::{Input, Question};
use super::search::Returned;
use crate::handle::BinderId;
use crate::lazy::terms::program::{ConstructorId, Origin, TermId, Test};
use crate::lazy::terms::view::View;
use crate::system::quote;
use hashbrown::{HashMap, HashSet};

/// The most calls and steps that an example lists.
const MOST_CALLS: usize = 64;
const MOST_STEPS: usize = 256;

impl Returned<'_> {
    pub(crate) fn example(self) -> Example {
        let mut writer = Writer::new(self.machine);
        let calls = writer.calls();
        let (mut steps, mut seen) = (writer.steps(), HashSet::new());
        steps.retain(|step| seen.insert(step.clone()));
        let steps = abridged(steps, MOST_STEPS, |steps| Step {
            line: None,
            text: format!("… {} more steps", steps.len()),
            is_assumed: steps.iter().any(Step::is_assumed),
        });
        Example { headline: writer.headline(self.question), calls, steps, result: writer.result(self.result) }
    }
}

/// Shortens a list to `most` items, of which one stands for those that are left out of the middle.
fn abridged<T>(mut items: Vec<T>, most: usize, stand_in: impl FnOnce(&[T]) -> T) -> Vec<T> {
    if items.len() > most {
        let middle = most / 2..items.len() + 1 - most / 2;
        let stand_in = stand_in(&items[middle.clone()]);
        items.splice(middle, [stand_in]);
    }
    items.shrink_to_fit();
    items
}

/// What is still to be written of an argument.
enum Piece {
    Text(&'static str),
    Cell(CellId),
    Value(ValueId),
}

struct Writer<'a> {
    machine: &'a Machine<'a>,
    /// Per unknown function, the number of arguments and the result of its call, if it has just one.
    sole_calls: HashMap<ValueId, Option<(usize, ValueId)>>,
    /// The values that the calls spell out. What the run learnt of any other is an assumption.
    shown: HashSet<ValueId>,
    /// The parameter that each whole argument is for.
    params: HashMap<ValueId, BinderId>,
}

impl<'a> Writer<'a> {
    fn new(machine: &'a Machine<'a>) -> Self {
        let mut sole_calls = HashMap::new();
        for event in &machine.events {
            if let Event::CallUnknown { callee, args, result, .. } = event {
                sole_calls
                    .entry(*callee)
                    .and_modify(|call| *call = None)
                    .or_insert(Some((args.len(), *result)));
            }
        }
        Writer { machine, sole_calls, shown: HashSet::new(), params: HashMap::new() }
    }

    fn name(&self, binder: BinderId) -> String {
        quote(self.machine.program.name_of(binder)).into()
    }

    fn constructor(&self, id: ConstructorId) -> String {
        let name = self.machine.program.constructors[id].name();
        if name.chars().all(|c| c.is_ascii_digit() || "<>(,)".contains(c)) {
            name
        } else {
            quote(&name).into()
        }
    }

    fn headline(&self, question: &Question) -> String {
        let program = self.machine.program;
        let (function, params, inputs) = match question {
            Question::Call { function, params, inputs, .. } => (*function, params, inputs),
            &Question::Without(variable) => {
                let name = self.name(variable);
                return match program.variables[variable].rhs {
                    _ if program.variables[variable].origin == Origin::Argument => {
                        "The call returns without this argument".into()
                    }
                    Some(_) => format!("The body of let {name} returns without {name}"),
                    None => format!("The lambda returns without {name}"),
                };
            }
        };
        let params: Vec<String> = params.iter().map(|param| quote(param).into()).collect();
        let mut missing = Vec::new();
        for (param, input) in params.iter().zip(inputs) {
            match input {
                Input::Any | Input::Chain(_) => {}
                Input::Bottom => missing.push(param.clone()),
                Input::Fields(_, fields) => {
                    missing.extend(fields.iter().map(|field| format!("field {} of {param}", field + 1)));
                }
                Input::Spine(_) => missing.push(format!("the whole spine of {param}")),
                Input::Elements(_) => missing.push(format!("an element of {param}")),
            }
        }
        let mut headline = self.name(function);
        if !params.is_empty() {
            headline += &format!("({})", params.join(", "));
        }
        headline += " returns";
        if !missing.is_empty() {
            headline += &format!(" without {}", missing.join(" or "));
        }
        headline
    }

    fn calls(&mut self) -> Vec<String> {
        let (program, mut entries) = (self.machine.program, Vec::new());
        for event in &self.machine.events {
            if let Event::Enter(entry) = event {
                entries.push(entry);
            }
        }
        // Lambdas directly inside one another are one function.
        let are_nested = |outer: &&Entry, inner: &&Entry| matches!(program.view(outer.function), View::Lambda { body, .. } if body == inner.function);
        let calls = entries.chunk_by(are_nested).map(Ok).collect();
        let calls = abridged(calls, MOST_CALLS, |left_out| Err(left_out.len()));
        let text = |call| match call {
            Ok(entries) => self.call(entries),
            Err(left_out) => format!("… {left_out} more calls"),
        };
        calls.into_iter().map(text).collect()
    }

    fn call(&mut self, entries: &[&Entry]) -> String {
        let (machine, program, outermost) = (self.machine, self.machine.program, entries[0].function);
        let mut call = match machine.sites.terms[outermost].name {
            Some(name) => self.name(name),
            None => {
                let params = program.lambdas(outermost).params;
                format!("(\\{} . …)", Vec::from_iter(params.iter().map(|&it| self.name(it))).join(" "))
            }
        };
        for Entry { function, args } in entries {
            let given_on_the_spot = match program.view(*function) {
                View::Lambda { params, .. } => params.len().saturating_sub(args.len()),
                _ => 0,
            };
            let params = program.lambdas(*function).params;
            for (position, &cell) in (given_on_the_spot..).zip(args) {
                if let (Cell::Evaluated(value), Some(&param)) = (machine.cells[cell], params.get(position)) {
                    self.params.insert(value, param);
                }
                call.push(' ');
                self.write_argument(cell, &mut call);
            }
        }
        call
    }

    /// Writes an argument that the run made up. Such an argument shares nothing, so its text is no larger than it.
    fn write_argument(&mut self, cell: CellId, text: &mut String) {
        let mut waiting = vec![Piece::Cell(cell)];
        while let Some(piece) = waiting.pop() {
            match piece {
                Piece::Text(piece) => *text += piece,
                Piece::Cell(cell) => waiting.push(match self.machine.cells[cell] {
                    Cell::Evaluated(value) => Piece::Value(value),
                    _ => Piece::Text("⊥"),
                }),
                Piece::Value(value) => {
                    self.shown.insert(value);
                    match (&self.machine.values[value], self.sole_calls.get(&value)) {
                        (Value::Data(id, fields), _) if fields.is_empty() => *text += &self.constructor(*id),
                        (Value::Data(id, fields), _) => {
                            *text += &format!("({}", self.constructor(*id));
                            waiting.push(Piece::Text(")"));
                            waiting.extend(
                                fields.iter().rev().flat_map(|&it| [Piece::Cell(it), Piece::Text(" ")]),
                            );
                        }
                        (_, Some(&Some((arity, result)))) => {
                            *text += &format!("(\\{}. ", "_ ".repeat(arity));
                            waiting.extend([Piece::Text(")"), Piece::Value(result)]);
                        }
                        _ => text.push('_'),
                    }
                }
            }
        }
    }

    fn steps(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        for guess in &self.machine.guesses {
            let [ours, theirs] = guess.pair.map(|id| self.constructor(id));
            let text = format!("{ours} must {}be {theirs}", if guess.is_same { "" } else { "not " });
            steps.push(Step { line: None, text, is_assumed: true });
        }
        for event in &self.machine.events {
            steps.extend(match *event {
                Event::Take { alternative, value, was_unknown } => {
                    self.taken(alternative, value, was_unknown)
                }
                Event::CallExternal { call, callee, ref args } => {
                    self.passed_over(call, self.external(callee), args)
                }
                Event::CallUnknown { call, callee, ref args, .. } if !self.shown.contains(&callee) => {
                    self.passed_over(call, self.head(call).unwrap_or("the function".into()), args)
                }
                Event::Enter(_) | Event::CallUnknown { .. } => None,
            });
        }
        steps
    }

    fn step(&self, term: TermId, mut text: String, is_assumed: bool) -> Step {
        let site = self.machine.sites.terms[term];
        if site.line == 0 {
            text += &format!(" (in {})", self.name(site.definition));
        }
        Step { line: (site.line > 0).then_some(site.line as usize), text, is_assumed }
    }

    fn taken(&self, alternative: TermId, value: ValueId, was_unknown: bool) -> Option<Step> {
        let (program, site) = (self.machine.program, self.machine.sites.terms[alternative]);
        let case = site.parent?;
        let View::Case { scrutinee, .. } = program.view(case) else { return None };
        let earlier: Vec<Test> = earlier(program, case, alternative).collect();
        let (subject, number) = (self.subject(scrutinee, value), earlier.len() + 1);
        let is_assumed = !self.shown.contains(&value);
        let (is, is_not) = if is_assumed { ("must be", "must not be") } else { ("is", "is not") };
        // The prelude's last alternatives are for constructors that a program knows by other names.
        let in_prelude = program.variables[site.definition].origin == Origin::Prelude;
        let (text, is_assumed) = match program.alternative(alternative).test {
            Test::Seq => return None,
            Test::Truth(_) if matches!(self.machine.values[value], Value::Data(id, _) if self.machine.sites.truth(id).is_some()) =>
            {
                return None;
            }
            Test::Truth(truth) => {
                let is_named = matches!(program.view(scrutinee), View::Var(_));
                let subject = if is_named { &subject } else { "the condition" };
                let text = format!("{subject} must be {truth}");
                return Some(self.step(scrutinee, text, true));
            }
            Test::Opaque => (format!("{subject} must match alternative {number}"), true),
            Test::Tag(id) if earlier.contains(&Test::Opaque) => {
                (format!("{subject} must be {}, and match nothing earlier", self.constructor(id)), true)
            }
            Test::Tag(id) if was_unknown || !is_assumed => {
                (format!("{subject} {is} {}", self.constructor(id)), is_assumed)
            }
            Test::Default if earlier.contains(&Test::Opaque) || (in_prelude && number > 1) => {
                (format!("{subject} must match only the last alternative"), true)
            }
            Test::Default if was_unknown && number > 1 => {
                let name =
                    |test: &Test| if let Test::Tag(id) = *test { Some(self.constructor(id)) } else { None };
                let names: Vec<String> = earlier.iter().filter_map(name).collect();
                (format!("{subject} {is_not} {}", names.join(" or ")), is_assumed)
            }
            Test::Tag(_) | Test::Default => return None,
        };
        Some(self.step(alternative, text, is_assumed))
    }

    /// What a `case` looks at.
    fn subject(&self, scrutinee: TermId, value: ValueId) -> String {
        match (self.machine.program.view(scrutinee), self.head(scrutinee)) {
            (View::Var(_), Some(name)) => name,
            (_, Some(name)) => format!("the result of {name}"),
            _ => self.params.get(&value).map_or("the value".into(), |&param| self.name(param)),
        }
    }

    /// The variable that a term is or applies, if that has a name.
    fn head(&self, mut term: TermId) -> Option<String> {
        let program = self.machine.program;
        while let View::Apply { function, .. } = program.view(term) {
            term = function;
        }
        match program.view(term) {
            View::Var(binder) if program.name_of(binder) != "_" => Some(self.external(binder)),
            _ => None,
        }
    }

    /// How to refer to a callee. Core's operators are primitives that share one name.
    fn external(&self, binder: BinderId) -> String {
        let is_primitive = matches!(self.machine.program.variables[binder].origin, Origin::Primitive(_));
        let name = self.name(binder);
        if is_primitive && name == "operator" { "the operator".into() } else { name }
    }

    /// The step that assumes a callee to leave alone those of its arguments that may hold the ⊥.
    fn passed_over(&self, call: TermId, callee: String, args: &[CellId]) -> Option<Step> {
        let want = |(&cell, number): (&CellId, usize)| match self.machine.cells[cell] {
            Cell::Evaluated(value) => match &self.machine.values[value] {
                Value::Data(_, fields) if !fields.is_empty() => {
                    Some(format!("the fields of argument {number}"))
                }
                Value::Partial(..) => Some(format!("a call of argument {number}")),
                _ => None,
            },
            _ => Some(format!("argument {number}")),
        };
        let unneeded: Vec<String> = args.iter().zip(1..).filter_map(want).collect();
        let text = format!("{callee} must return without {}", unneeded.join(" or "));
        (!unneeded.is_empty()).then(|| self.step(call, text, true))
    }

    fn result(&self, value: ValueId) -> Option<String> {
        match &self.machine.values[value] {
            Value::Data(id, fields) if fields.is_empty() => Some(self.constructor(*id)),
            Value::Data(id, _) => Some(format!("{} …", self.constructor(*id))),
            Value::Partial(..) => Some("a function".into()),
            _ => self.params.get(&value).map(|&param| self.name(param)),
        }
    }
}
