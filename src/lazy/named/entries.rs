//! An *entry* is an equation that users can ask for by name. Its body comes from one *source* for each pass.

use crate::bits::point;
use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::abstraction::circuit::{self, Circuit, Gate, Wire};
use crate::lazy::abstraction::emit::Emitter;
use crate::lazy::abstraction::flat::Flat;
use crate::lazy::abstraction::survey::{Part, Survey, Surveyed};
use crate::lazy::questions::definition::{FunctionAtTop, Questions};
use crate::lazy::questions::inside::{ENDLESS, HOLED, cell, leaves};
use crate::lazy::questions::solvers::DeepSolver;
use crate::lazy::questions::verdicts::InsideVerdict;
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::paths::{answers_to, argument_at, function_names, let_names};
use crate::lazy::terms::program::ConstructorId;
use crate::meter::Meter;
use crate::system::{Draft, FunctionId, ONE, System};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type, index_vec};
use smallvec::{SmallVec, smallvec};

define_index_type! {
    pub(super) struct EntryId = u32;
}

pub(super) enum Subject {
    Function(LiftedId),
    /// A `let`, an argument, or the inside of a parameter. The equation takes its line from `binder`.
    Other {
        binder: BinderId,
        params: Vec<String>,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// An equation of the program, which has exactly the entry's parameters.
    Equation(FunctionId),
    /// One of [`Entries::wrappers`].
    Wrapper(FunctionId),
}

#[derive(Clone, Copy)]
pub(super) enum Pass {
    Flat,
    Deep,
}

pub(super) struct Entry {
    pub(super) name: String,
    pub(super) subject: Subject,
    pub(super) flat: Option<Source>,
    pub(super) deep: Option<Source>,
    /// The limit that left the entry without one of its sources.
    pub(super) limit: Option<Limit>,
}

pub(super) struct Entries<'p> {
    pub(super) outline: &'p Outline<'p>,
    pub(super) list: IndexVec<EntryId, Entry>,
    pub(super) of_function: IndexVec<LiftedId, Option<EntryId>>,
    of_let: HashMap<BinderId, EntryId>,
    /// The variables that each function captures at depth 0. Its entry has these parameters at every depth.
    pub(super) captured: IndexVec<LiftedId, Vec<BinderId>>,
    /// Equations that were made from wires of a survey. Their calls refer to the program's equations.
    pub(super) wrappers: System,
    emitter: Emitter,
    /// The name that the user asked for, unless a function has it.
    wanted: Option<&'p str>,
    /// The constructors with fields whose name the wanted name ends in.
    constructors: Vec<ConstructorId>,
    of_inside: HashMap<String, EntryId>,
}

/// The parameters of a wrapper.
#[derive(Default)]
struct Params<'a> {
    wires: &'a [Wire],
    /// The parameters after the wires. Any other variable stands for its value, and any other parameter for 1.
    variables: &'a [BinderId],
    /// The wires that are 0 wherever the code is run, whatever is passed for a variable.
    zeros: &'a [Wire],
}

impl<'p> Entries<'p> {
    pub(super) fn of(outline: &'p Outline<'p>, wanted: Option<&'p str>) -> Self {
        let mut entries = Entries {
            outline,
            list: IndexVec::new(),
            of_function: index_vec![None; outline.lifted.len()],
            of_let: HashMap::new(),
            captured: index_vec![Vec::new(); outline.lifted.len()],
            wrappers: System::empty(),
            emitter: Emitter::default(),
            wanted: None,
            constructors: Vec::new(),
            of_inside: HashMap::new(),
        };
        for (function, name) in function_names(outline) {
            entries.of_function[function] = Some(entries.add_entry(name, Subject::Function(function)));
        }
        if let Some(wanted) = wanted.filter(|&wanted| !entries.list.iter().any(|it| it.name == wanted)) {
            entries.want(wanted);
        }
        entries
    }

    fn want(&mut self, wanted: &'p str) {
        let (outline, program) = (self.outline, self.outline.program);
        self.wanted = Some(wanted);
        let mut lets = let_names(outline, self.list.iter().map(|entry| &entry.name));
        lets.extend(argument_at(program, wanted).map(|argument| (argument, wanted.to_owned())));
        for (binder, name) in lets.into_iter().filter(|(_, name)| answers_to(name, wanted)) {
            let params = vec![program.name_of(binder).into()];
            let entry = self.add_entry(name, Subject::Other { binder, params });
            self.of_let.insert(binder, entry);
        }
        let constructors = program.constructors.iter_enumerated();
        let named = constructors.filter(|(_, it)| it.arity > 0 && answers_to(wanted, &it.name()));
        self.constructors = named.map(|(id, _)| id).collect();
    }

    fn add_entry(&mut self, name: String, subject: Subject) -> EntryId {
        self.list.push(Entry { name, subject, flat: None, deep: None, limit: None })
    }

    pub(super) fn give_up(&mut self, definition: LiftedId, limit: Limit) {
        for &binder in self.outline.binders.get(definition) {
            let as_function = self.outline.lifted_as[binder].and_then(|function| self.of_function[function]);
            for entry in as_function.into_iter().chain(self.of_let.get(&binder).copied()) {
                self.list[entry].limit = Some(limit);
            }
        }
    }

    pub(super) fn prepare(&mut self, flat: &Flat) {
        for it in flat.parts.iter().flat_map(|part| flat.survey.functions(part)) {
            self.captured[it.function] = flat.survey.circuit.captured_variables(it.call).collect();
            if let Some(entry) = self.of_function[it.function] {
                self.list[entry].flat = Some(Source::Equation(it.equation));
            }
        }
    }

    /// Gives the entries of one definition their source for one pass.
    pub(super) fn add(
        &mut self,
        pass: Pass,
        survey: &Survey,
        part: &Part,
        asked: &[FunctionAtTop],
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let circuit = &survey.circuit;
        for it in survey.bindings(part) {
            if let Some(&entry) = self.of_let.get(&it.binder) {
                let params = Params { variables: &[it.binder], ..Params::default() };
                let source = self.wrap(circuit, it.body, params, meter)?;
                self.set(entry, pass, source);
            }
        }
        let tops: HashMap<LiftedId, &[u64]> =
            asked.iter().map(|it| (it.function.function, &it.top[..])).collect();
        for it in survey.functions(part) {
            let Some(entry) = self.of_function[it.function] else { continue };
            let (inputs, captured) =
                (Vec::from_iter(circuit.inputs(it.call)), self.captured[it.function].clone());
            let is_zero =
                |&position: &usize| tops.get(&it.function).is_some_and(|top| !point::get(top, position));
            let zeros: Vec<Wire> =
                (0..inputs.len()).filter(is_zero).map(|position| inputs[position]).collect();
            let (own, held) = inputs.split_at(self.outline.lifted[it.function].arity);
            let holds_just_those =
                held.iter().map(|&wire| circuit.variable(wire)).eq(captured.iter().copied().map(Some));
            let source = if holds_just_those && zeros.is_empty() {
                Source::Equation(it.equation)
            } else {
                let params = Params { wires: own, variables: &captured, zeros: &zeros };
                self.wrap(circuit, it.call, params, meter)?
            };
            self.set(entry, pass, source);
        }
        Ok(())
    }

    fn set(&mut self, entry: EntryId, pass: Pass, source: Source) {
        match pass {
            Pass::Flat => self.list[entry].flat = Some(source),
            Pass::Deep => self.list[entry].deep = Some(source),
        }
    }

    /// Adds an entry for the inside of a parameter of this function, if the wanted name means one.
    pub(super) fn add_insides(
        &mut self,
        it: Surveyed,
        questions: &mut Questions,
        solver: &mut DeepSolver,
    ) -> Result<(), Limit> {
        let (Some(wanted), Some(entry)) = (self.wanted, self.of_function[it.function]) else { return Ok(()) };
        let (program, details) = (self.outline.program, &questions.verdicts.calls[it.function].details);
        for (position, param) in self.outline.param_names(it.function).into_iter().enumerate() {
            let verdict = |id: ConstructorId| {
                let constructor = &program.constructors[id];
                details.inside.get(&(position, constructor.name(), constructor.arity))
            };
            // Numbered constructors of several arities share a name, which means the one that has a verdict.
            let Some(&id) = self.constructors.iter().min_by_key(|&&id| verdict(id).is_none()) else { break };
            let name = format!("{}.{param}.{}", self.list[entry].name, program.constructors[id].name());
            if !answers_to(&name, wanted) {
                continue;
            }
            let verdict = match verdict(id) {
                Some(verdict) => verdict.clone(),
                None => match solver.specialiser.with_shape(it.equation, position, &cell(id, program)) {
                    Some(cell) => InsideVerdict::lazy(position, id, program, cell),
                    None => continue,
                },
            };
            self.add_inside(name, &mut questions.survey.circuit, it, &verdict, &mut solver.account.sweeps)?;
        }
        Ok(())
    }

    /// The entry has a parameter for each field. If `spine` or `elements` is 0, the argument is a chain without that.
    fn add_inside(
        &mut self,
        name: String,
        circuit: &mut Circuit,
        it: Surveyed,
        verdict: &InsideVerdict,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let (inside, arity) = (&verdict.inside, verdict.inside.fields.len());
        let call = |circuit: &mut Circuit, equation, leaves: &[Wire]| {
            let mut inputs = circuit.own_inputs(it.call).to_vec();
            inputs.splice(inside.param..=inside.param, leaves.iter().copied());
            circuit.add(Gate::Call(equation), &inputs)
        };
        let mut params: Vec<String> = (1..=arity).map(|field| format!("field{field}")).collect();
        // `wrap` replaces each of these placeholders with the parameter at its position.
        let mut wires: Vec<Wire> = params.iter().map(|_| circuit.add(Gate::Param(0), &[])).collect();
        let mut parts = vec![call(circuit, verdict.cell, &wires)];
        for (is_needed, param, chain) in
            [(inside.spine, "spine", ENDLESS), (inside.elements, "elements", HOLED)]
        {
            let (true, Some(equation)) = (is_needed, verdict.chain) else { continue };
            let constants = leaves(chain, arity).map(|bit| if bit { circuit::ONE } else { circuit::ZERO });
            let either =
                [circuit.add(Gate::Param(0), &[]), call(circuit, equation, &Vec::from_iter(constants))];
            parts.push(circuit.join(&either));
            params.push(param.into());
            wires.push(either[0]);
        }
        let root = circuit.meet(&parts);
        let deep = Some(self.wrap(circuit, root, Params { wires: &wires, ..Params::default() }, meter)?);
        let subject = Subject::Other { binder: self.outline.lifted[it.function].binder, params };
        let entry = Entry { name: name.clone(), subject, flat: None, deep, limit: None };
        // The driver may ask again with more steps, and the later entry then replaces the earlier.
        match self.of_inside.get(&name) {
            Some(&earlier) => self.list[earlier] = entry,
            None => _ = self.of_inside.insert(name, self.list.push(entry)),
        }
        Ok(())
    }

    /// Makes a wrapper whose body is the wire `root`.
    fn wrap(
        &mut self,
        circuit: &Circuit,
        root: Wire,
        params: Params,
        meter: &mut Meter,
    ) -> Result<Source, Limit> {
        let arity = params.wires.len() + params.variables.len();
        let is_foreign = |wire| matches!(circuit.gate(wire), Gate::Param(_)).then_some(ONE);
        self.emitter.start(arity);
        // The wires that are 0 are written out in full, so that a proof shows why they are 0.
        let zero = |&wire: &Wire| self.emitter.slot(circuit, wire, is_foreign, meter);
        let zeros: Vec<_> = params.zeros.iter().map(zero).collect::<Result<_, _>>()?;
        // What the wires stood for is forgotten, but the gates are kept.
        self.emitter.slots.clear();
        let own = (0..params.wires.len()).map(Draft::param);
        for (&wire, slot) in params.zeros.iter().zip(zeros).chain(params.wires.iter().zip(own)) {
            self.emitter.slots.set(wire, slot);
        }
        let positions: HashMap<BinderId, usize> =
            params.variables.iter().copied().zip(params.wires.len()..).collect();
        let given = |wire| match circuit.variable(wire) {
            Some(binder) => positions.get(&binder).copied().map(Draft::param),
            None => is_foreign(wire),
        };
        let root = self.emitter.slot(circuit, root, given, meter)?;
        let wrapper = self.wrappers.declare_unnamed(arity);
        self.emitter.draft.finish(root, &mut self.wrappers, wrapper);
        Ok(Source::Wrapper(wrapper))
    }

    /// The program's equations that a source is or calls.
    pub(super) fn equations(&self, source: Source) -> SmallVec<[FunctionId; 4]> {
        match source {
            Source::Equation(equation) => smallvec![equation],
            Source::Wrapper(wrapper) => self.wrappers.body(wrapper).callees().collect(),
        }
    }

    /// The specialised equations that the entries are or call.
    pub(super) fn deep_roots(&self) -> Vec<FunctionId> {
        self.list.iter().filter_map(|entry| entry.deep).flat_map(|deep| self.equations(deep)).collect()
    }
}
