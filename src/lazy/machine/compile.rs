//! Terms to instructions, with a list of tasks in place of recursion.

use super::assembler::{Assembler, Goal};
use super::code::{Arm, BUILT_IN, Instruction, Label, Operand, Pattern, Site, Slot, Table};
use super::decisions::{Decisions, Version};
use super::word::{Kind, Word};
use crate::handle::BinderId;
use crate::lazy::plan::versions::Action;
use crate::lazy::terms::literals::{Literal, Number, Operator};
use crate::lazy::terms::program::{
    CONS, Constructor, ConstructorId, NIL, Origin, Program, Tag, TermId, Test,
};
use crate::lazy::terms::view::{Bindings, View};
use crate::system::ticked;
use hashbrown::HashMap;
use std::cell::Cell;
use std::collections::VecDeque;

/// A constructor behind more aliases is called like any function. This affects only what counts as a thunk.
const MAX_ALIASES: usize = 16;

/// The first four each leave one operand on [`Compiler::operands`], and most of the rest take theirs from there.
#[derive(Clone, Copy)]
enum Task {
    /// For an instruction that forces its operand.
    Operand(TermId),
    /// The same, but it is forced now.
    Value(TermId),
    /// Does with a site what the plan says.
    Pass(Site),
    /// The same for a right-hand side in a cycle, which cannot be evaluated yet.
    PassInCycle(Site),
    Evaluate(TermId, Goal),
    Operate(TermId, Operator, Goal),
    Construct(ConstructorId, Goal),
    Call {
        term: TermId,
        arguments: usize,
        goal: Goal,
    },
    Case(TermId, Goal),
    Arm {
        case: Label,
        position: usize,
        alternative: TermId,
        goal: Goal,
    },
    /// Where the arms of a `case` meet again.
    Join(Label),
    Reserve(BinderId),
    Bind(BinderId),
    Tie(BinderId),
    Close,
    /// Sends the last slot's value to a goal.
    Deliver(Goal),
}

struct Compiler<'a> {
    program: &'a Program,
    plan: &'a Decisions,
    is_profiled: bool,
    out: Assembler,
    /// The top-level definition that is being compiled, and its version.
    definition: (BinderId, Version),
    /// The last is next.
    tasks: Vec<Task>,
    operands: Vec<Operand>,
    globals: HashMap<(BinderId, Version), Operand>,
    /// The globals that are still to be compiled.
    waiting: VecDeque<(BinderId, Version)>,
}

/// Compiles a program, to start with a call of one of its top-level definitions.
pub(super) fn compile(
    program: &Program,
    plan: &Decisions,
    function: BinderId,
    arguments: &[Number],
    is_profiled: bool,
) -> Assembler {
    let mut compiler = Compiler {
        program,
        plan,
        is_profiled,
        out: Assembler::new(program),
        definition: (function, 0),
        tasks: Vec::new(),
        operands: Vec::new(),
        globals: HashMap::new(),
        waiting: VecDeque::new(),
    };
    compiler.define_truths();
    for definition in &program.definitions {
        compiler.global(definition.binder, 0);
    }
    while let Some(definition) = compiler.waiting.pop_front() {
        compiler.define(definition);
    }
    compiler.out.term = program.variables[function].rhs;
    let function = compiler.global(function, 0);
    let arguments: Box<[Operand]> = arguments.iter().map(|&number| compiler.out.number(number)).collect();
    compiler.out.emit(match *arguments {
        [] => Instruction::Return(function),
        _ => Instruction::Call { to: None, function, arguments },
    });
    compiler.out
}

impl Compiler<'_> {
    // The top level

    /// A program's own `False` and `True` replace the prelude's, if they are values.
    fn define_truths(&mut self) {
        for (position, own) in self.program.truths.into_iter().enumerate() {
            let Some(rhs) = own.and_then(|own| self.program.variables[own].rhs) else { continue };
            let rhs = self.unaliased(rhs);
            if matches!(
                self.program.view(rhs),
                View::Constructor(_) | View::Lambda { .. } | View::Opaque { .. }
            ) {
                self.out.statics[position] = self.out.heap.allocate(Kind::Thunk, 0, [Word::BLACK_HOLE]);
                self.tie_static(Operand::of_static(position), Site { term: rhs, binder: own });
            }
        }
    }

    fn global(&mut self, binder: BinderId, version: Version) -> Operand {
        *self.globals.entry((binder, version)).or_insert_with(|| {
            self.waiting.push_back((binder, version));
            self.out.add_static_thunk(Word::BLACK_HOLE)
        })
    }

    fn define(&mut self, definition @ (binder, _): (BinderId, Version)) {
        self.definition = definition;
        if let Some(term) = self.program.variables[binder].rhs {
            self.tie_static(self.globals[&definition], Site { term, binder: Some(binder) });
        }
    }

    fn tie_static(&mut self, variable: Operand, site: Site) {
        self.tasks.push(Task::PassInCycle(site));
        while let Some(task) = self.tasks.pop() {
            self.perform(task);
        }
        let value = self.pop();
        self.out.emit(Instruction::Tie { variable, value });
        self.out.set_slots(0);
    }

    // Tasks

    /// Adds tasks, to be done in this order and before all others.
    fn then(&mut self, tasks: impl IntoIterator<Item = Task>) {
        let start = self.tasks.len();
        self.tasks.extend(tasks);
        self.tasks[start..].reverse();
    }

    fn pop(&mut self) -> Operand {
        self.operands.pop().expect("an earlier task left an operand")
    }

    fn pop_many(&mut self, count: usize) -> Box<[Operand]> {
        self.operands.split_off(self.operands.len() - count).into()
    }

    fn perform(&mut self, task: Task) {
        match task {
            Task::Operand(term) => self.operand(term, false),
            Task::Value(term) => self.operand(term, true),
            Task::Pass(site) => self.pass(site, false),
            Task::PassInCycle(site) => self.pass(site, true),
            Task::Evaluate(term, goal) => self.evaluate(term, goal),
            Task::Operate(term, operator, goal) => {
                let right = self.pop();
                let left = if operator == Operator::Negate { right } else { self.pop() };
                self.out.term = Some(term);
                self.out.produce(goal, |to| Instruction::Operate { to, operator, left, right });
            }
            Task::Construct(constructor, goal) => {
                let fields = self.pop_many(self.constructor_of(constructor).arity);
                self.out.construct(constructor, fields, goal);
            }
            Task::Call { term, arguments, goal } => {
                let (function, arguments) = (self.pop(), self.pop_many(arguments));
                self.out.term = Some(term);
                match goal {
                    Goal::Return => self.out.emit(Instruction::Call { to: None, function, arguments }),
                    _ => self.out.produce(goal, |to| Instruction::Call { to: Some(to), function, arguments }),
                }
            }
            Task::Case(term, goal) => self.case(term, goal),
            Task::Arm { case, position, alternative, goal } => self.arm(case, position, alternative, goal),
            Task::Join(case) => {
                let (here, instructions) = (self.out.here(), &mut self.out.image.instructions);
                let Instruction::Case { table, .. } = &instructions[case] else { return };
                for jump in Vec::from_iter(table.arms[1..].iter().map(|arm| arm.body - 1)) {
                    instructions[jump] = Instruction::Jump(here);
                }
            }
            Task::Reserve(variable) => {
                self.out.bind(variable, Operand::of_slot(self.out.slots));
                self.out.produce(Goal::Slot(self.out.slots), Instruction::Reserve);
            }
            Task::Bind(variable) => {
                let operand = self.pop();
                self.out.bind(variable, operand);
            }
            Task::Tie(variable) => {
                let tie = Instruction::Tie { value: self.pop(), variable: self.out.find(variable) };
                self.out.emit(tie);
            }
            Task::Close => self.out.close(),
            Task::Deliver(goal) => self.out.deliver(Operand::of_slot(self.out.slots - 1), goal),
        }
    }

    fn fail(&mut self, message: String, goal: Goal) {
        self.out.produce(goal, |_| Instruction::Fail(message));
    }

    // Atoms

    /// The term at the end of a chain of top-level aliases.
    fn unaliased(&self, mut term: TermId) -> TermId {
        for _ in 0..MAX_ALIASES {
            let View::Var(binder) = self.program.view(term) else { break };
            let variable = &self.program.variables[binder];
            term = variable.rhs.filter(|_| variable.is_top_level).unwrap_or(term);
        }
        term
    }

    fn constructor(&self, term: TermId) -> Option<ConstructorId> {
        let term = self.unaliased(term);
        if let View::Constructor(id) = self.program.view(term) {
            return Some(id);
        }
        let name = match self.undefined_name(term)? {
            "nil" => NIL,
            "cons" => CONS,
            _ => return None,
        };
        Some(self.program.constructors.next_idx() + BUILT_IN.iter().position(|it| it.0 == name)?)
    }

    fn constructor_of(&self, id: ConstructorId) -> &Constructor {
        &self.out.image.constructors[id.index()]
    }

    /// The book's later chapters add `nil`, `cons` and `par` to its prelude. Other dialects mean other things by
    /// those names, so the analysis assumes nothing of them. A run takes them as the book does.
    fn undefined_name(&self, term: TermId) -> Option<&str> {
        let View::Var(binder) = self.program.view(term) else { return None };
        (self.program.variables[binder].origin == Origin::Unknown).then(|| self.program.name_of(binder))
    }

    fn is_variable(&self, term: TermId) -> bool {
        matches!(self.program.view(term), View::Var(_)) && self.constructor(term).is_none()
    }

    /// The operand for a term that needs no code of its own.
    fn atom(&mut self, term: TermId, is_evaluated: bool) -> Option<Operand> {
        self.out.term = Some(term);
        if let Some(constructor) = self.constructor(term) {
            return Some(self.out.bare_constructor(constructor));
        }
        let (program, version) = (self.program, self.definition.1);
        let View::Var(binder) = program.view(term) else {
            return Some(match program.literal(term)? {
                Literal::Number(number) => self.out.number(number),
                Literal::Truth(truth) => Operand::of_static(truth.into()),
            });
        };
        if self.undefined_name(term) == Some("par") {
            return Some(
                self.out.add_static_function(1, |out| out.deliver(Operand::of_slot(0), Goal::Return)),
            );
        }
        if program.external_arity(binder).is_some() {
            return None;
        }
        if program.variables[binder].is_top_level {
            return Some(self.global(binder, self.plan.callee(version, term)));
        }
        let (variable, is_promised) = (self.out.find(binder), self.plan.is_value(version, term));
        if is_promised || (is_evaluated && self.is_profiled) {
            self.out.emit(Instruction::Check { variable, is_promised, is_evaluated });
        }
        Some(variable)
    }

    fn operand(&mut self, term: TermId, is_forced: bool) {
        let Some(atom) = self.atom(term, true) else { return self.evaluate_to_operand(term) };
        if is_forced && self.is_variable(term) {
            self.out.emit(Instruction::Force(atom));
        }
        self.operands.push(atom);
    }

    fn evaluate_to_operand(&mut self, term: TermId) {
        self.operands.push(Operand::of_slot(self.out.slots));
        self.then([Task::Evaluate(term, Goal::Slot(self.out.slots))]);
    }

    // Sites

    fn pass(&mut self, site @ Site { term, binder }: Site, is_in_cycle: bool) {
        match self.plan.action(self.definition.1, term) {
            Action::Drop => return self.operands.push(self.out.add_static_thunk(Word::DROPPED)),
            Action::Evaluate if !is_in_cycle => return self.operand(term, true),
            _ => {}
        }
        // A cycle of mere names must come to a black hole, so each of them gets a thunk.
        if !(is_in_cycle && self.is_variable(term))
            && let Some(atom) = self.atom(term, false)
        {
            return self.operands.push(atom);
        }
        let (head, arguments) = self.spine(term);
        let is_built = self.constructor(head).map(|id| self.constructor_of(id));
        if is_built.is_some_and(|it| it.arity == arguments.len() && it.strict.is_empty())
            || matches!(self.program.view(term), View::Lambda { .. })
        {
            return self.evaluate_to_operand(term);
        }
        let is_written = binder.is_none_or(|it| self.program.variables[it].origin != Origin::Fallthrough);
        self.operands.push(Operand::of_slot(self.out.slots));
        self.out.open(0, is_written.then_some(site));
        self.then([Task::Evaluate(term, Goal::Return), Task::Close]);
    }

    /// A function and all that it is applied to, through any brackets.
    fn spine(&self, mut head: TermId) -> (TermId, Vec<TermId>) {
        let mut all = Vec::new();
        while let View::Apply { function, arguments } = self.program.view(head) {
            all.extend(arguments.iter().rev());
            head = function;
        }
        all.reverse();
        (head, all)
    }

    // Terms

    fn evaluate(&mut self, term: TermId, goal: Goal) {
        if let Some(atom) = self.atom(term, true) {
            if goal != Goal::Return && self.is_variable(term) {
                self.out.emit(Instruction::Force(atom));
            }
            return self.out.deliver(atom, goal);
        }
        let program = self.program;
        match program.view(term) {
            View::Lambda { .. } => {
                let lambdas = program.lambdas(term);
                if goal != Goal::Slot(self.out.slots) {
                    self.then([Task::Deliver(goal)]);
                }
                self.out.open(lambdas.params.len(), None);
                for (&param, slot) in lambdas.params.iter().zip(0..) {
                    self.out.bind(param, Operand::of_slot(slot));
                }
                self.then([Task::Evaluate(lambdas.body, Goal::Return), Task::Close]);
            }
            View::Apply { .. } => self.apply(term, goal),
            View::Let { recursive, bindings, body } => {
                self.then([Task::Evaluate(body, goal)]);
                self.bindings(recursive, bindings);
            }
            View::Case { alternatives: [], .. } => self.fail("the program reached `abort`".into(), goal),
            View::Case { scrutinee, .. } => self.then([Task::Operand(scrutinee), Task::Case(term, goal)]),
            View::Var(binder) => {
                let lack = match program.variables[binder].origin {
                    Origin::Unknown => "is not defined",
                    Origin::Assumed(_) => "has only an equation, so it cannot be run",
                    _ => "is a primitive of the builder, so it cannot be run",
                };
                self.fail(format!("{} {lack}", ticked(program.name_of(binder))), goal);
            }
            _ => self.fail("nothing is known of this value, so it cannot be run".into(), goal),
        }
    }

    fn apply(&mut self, term: TermId, goal: Goal) {
        let (program, (head, arguments)) = (self.program, self.spine(term));
        let operator =
            if let View::Var(binder) = program.view(head) { program.operator(binder) } else { None };
        if let Some(operator) = operator {
            // An operator's result is no function, so more arguments make a call that fails.
            let View::Apply { function, arguments: operands } = program.view(term) else { return };
            if function != head {
                return self.call(term, function, operands, goal);
            }
            self.then([Task::Operate(term, operator, goal)]);
            return match *operands {
                // The left operand is evaluated first.
                [left, right] if !program.children(right).is_empty() => {
                    self.then([Task::Value(left), Task::Operand(right)]);
                }
                _ => self.then(operands.iter().map(|&operand| Task::Operand(operand))),
            };
        }
        match self.constructor(head) {
            Some(constructor) if self.constructor_of(constructor).arity == arguments.len() => {
                self.then([Task::Construct(constructor, goal)]);
                self.pass_all(&arguments);
            }
            _ => self.call(term, head, &arguments, goal),
        }
    }

    fn call(&mut self, term: TermId, function: TermId, arguments: &[TermId], goal: Goal) {
        self.then([Task::Operand(function), Task::Call { term, arguments: arguments.len(), goal }]);
        self.pass_all(arguments);
    }

    fn pass_all(&mut self, terms: &[TermId]) {
        let program = self.program;
        self.then(terms.iter().map(|&term| Task::Pass(Site { term, binder: program.argument(term) })));
    }

    /// A `letrec` is bound cycle by cycle, each after those that it uses.
    fn bindings(&mut self, recursive: bool, bindings: Bindings) {
        let variables = &self.program.variables;
        let mut sorted = Vec::from_iter(bindings.iter());
        if recursive {
            sorted.sort_by_key(|&(binder, _)| variables[binder].rank);
        }
        let mut tasks = Vec::new();
        for cycle in sorted.chunk_by(|a, b| variables[a.0].rank == variables[b.0].rank) {
            let is_cyclic = variables[cycle[0].0].is_cyclic;
            if is_cyclic {
                tasks.extend(cycle.iter().map(|&(binder, _)| Task::Reserve(binder)));
            }
            for &(binder, term) in cycle {
                let site = Site { term, binder: Some(binder) };
                tasks.extend(match is_cyclic {
                    true => [Task::PassInCycle(site), Task::Tie(binder)],
                    false => [Task::Pass(site), Task::Bind(binder)],
                });
            }
        }
        self.then(tasks);
    }

    fn case(&mut self, term: TermId, goal: Goal) {
        let View::Case { alternatives, .. } = self.program.view(term) else { return };
        let (scrutinee, case) = (self.pop(), self.out.here());
        let arms = alternatives.iter().map(|&it| Arm { pattern: self.pattern(it), body: 0 }).collect();
        let choices = vec![Cell::new(None); alternatives.len().next_power_of_two().max(8)].into();
        self.out.term = Some(term);
        self.out
            .emit(Instruction::Case { scrutinee, table: Table { arms, fields: self.out.slots, choices } });
        if goal != Goal::Return {
            self.then([Task::Join(case)]);
        }
        let arm = |(position, &alternative)| Task::Arm { case, position, alternative, goal };
        self.then(alternatives.iter().enumerate().map(arm));
    }

    fn pattern(&self, alternative: TermId) -> Pattern {
        match self.program.alternative(alternative).test {
            Test::Default | Test::Seq => Pattern::Any,
            Test::Truth(truth) => Pattern::Truth(truth),
            Test::Opaque => self.program.number(alternative).map_or(Pattern::Unknown, Pattern::Number),
            Test::Tag(id) => {
                let is_loose = matches!(self.program.constructors[id].tag, Tag::Bracketed(_))
                    || self.program.variables[self.definition.0].origin == Origin::Prelude;
                Pattern::Constructor { constructor: id.index(), is_loose }
            }
        }
    }

    fn arm(&mut self, case: Label, position: usize, alternative: TermId, goal: Goal) {
        if position > 0 && goal != Goal::Return {
            // The join says where the arm before this one goes.
            self.out.emit(Instruction::Jump(0));
        }
        let here = self.out.here();
        let Instruction::Case { scrutinee, table } = &mut self.out.image.instructions[case] else { return };
        table.arms[position].body = here;
        let (scrutinee, fields, alternative) =
            (*scrutinee, table.fields, self.program.alternative(alternative));
        for (&variable, slot) in alternative.variables.iter().zip(fields..) {
            let is_whole = alternative.test == Test::Default;
            self.out.bind(variable, if is_whole { scrutinee } else { Operand::of_slot(slot) });
        }
        self.out.set_slots(fields + alternative.variables.len() as Slot);
        self.then([Task::Evaluate(alternative.body, goal)]);
    }
}
