//! The equations that users ask for by name, and where the body of each comes from.

use crate::budget::Limit;
use crate::handle::BinderId;
use crate::lazy::abstraction::circuit::{Circuit, Gate, Wire};
use crate::lazy::abstraction::emit::Emitter;
use crate::lazy::abstraction::flat::Flat;
use crate::lazy::abstraction::shapes::Token;
use crate::lazy::abstraction::specialiser::Specialiser;
use crate::lazy::abstraction::survey::{Part, Survey, Surveyed};
use crate::lazy::questions::inside::{built, with_shape};
use crate::lazy::questions::verdicts::{Inside, Verdicts};
use crate::lazy::terms::outline::{LiftedId, Outline};
use crate::lazy::terms::paths::{answers_to, function_names, let_names};
use crate::meter::Meter;
use crate::system::{Draft, FunctionId, ONE, System};
use hashbrown::HashMap;
use index_vec::{IndexVec, define_index_type, index_vec};

define_index_type! {
    pub(super) struct EntryId = u32;
}

pub(super) enum Subject {
    Function(LiftedId),
    Let(BinderId),
    Inside { function: BinderId, params: Vec<String> },
}

#[derive(Clone, Copy)]
pub(super) enum Source {
    /// An equation of the program, with just the entry's parameters.
    Equation(FunctionId),
    /// One of [`Entries::wrappers`].
    Wrapper(FunctionId),
}

pub(super) struct Entry {
    pub(super) name: String,
    pub(super) subject: Subject,
    pub(super) flat: Option<Source>,
    pub(super) deep: Option<Source>,
    /// Why a source that it should have is missing.
    pub(super) limit: Option<Limit>,
}

pub(super) struct Entries<'p> {
    pub(super) outline: &'p Outline<'p>,
    pub(super) list: IndexVec<EntryId, Entry>,
    pub(super) of_function: IndexVec<LiftedId, Option<EntryId>>,
    of_let: HashMap<BinderId, EntryId>,
    /// Per function, at depth 0. Its entry has these parameters at every depth.
    pub(super) captured: IndexVec<LiftedId, Vec<BinderId>>,
    /// Bodies that were cut out of a survey. What they call are the program's equations.
    pub(super) wrappers: System,
    emitter: Emitter,
    /// A name that is no function's.
    wanted: Option<&'p str>,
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
        };
        for (function, name) in function_names(outline) {
            entries.of_function[function] = Some(entries.add(name, Subject::Function(function)));
        }
        if let Some(wanted) = wanted.filter(|&wanted| !entries.list.iter().any(|it| it.name == wanted)) {
            entries.wanted = Some(wanted);
            for (binder, name) in let_names(outline, entries.list.iter().map(|entry| &entry.name)) {
                if answers_to(&name, wanted) {
                    let entry = entries.add(name, Subject::Let(binder));
                    entries.of_let.insert(binder, entry);
                }
            }
        }
        entries
    }

    fn add(&mut self, name: String, subject: Subject) -> EntryId {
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

    pub(super) fn add_flat(&mut self, flat: &Flat, meter: &mut Meter) {
        let circuit = &flat.survey.circuit;
        for part in &flat.parts {
            for it in flat.survey.functions(part) {
                let captured = circuit.inputs(it.call).skip(self.outline.lifted[it.function].arity);
                self.captured[it.function] = captured.filter_map(|wire| circuit.variable(wire)).collect();
                if let Some(entry) = self.of_function[it.function] {
                    self.list[entry].flat = Some(Source::Equation(it.equation));
                }
            }
            for it in flat.survey.bindings(part) {
                let Some(&entry) = self.of_let.get(&it.binder) else { continue };
                match self.cut(circuit, it.body, &[], &[it.binder], meter) {
                    Ok(source) => self.list[entry].flat = Some(source),
                    Err(limit) => self.list[entry].limit = Some(limit),
                }
            }
        }
    }

    /// `survey` must watch every variable.
    pub(super) fn add_deep(
        &mut self,
        survey: &mut Survey,
        part: &Part,
        verdicts: &Verdicts,
        specialiser: &mut Specialiser,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        for it in survey.bindings(part) {
            if let Some(&entry) = self.of_let.get(&it.binder) {
                self.list[entry].deep = Some(self.cut(&survey.circuit, it.body, &[], &[it.binder], meter)?);
            }
        }
        for it in survey.functions(part).to_vec() {
            let Some(entry) = self.of_function[it.function] else { continue };
            let (inputs, captured) = (survey.circuit.own_inputs(it.call), self.captured[it.function].clone());
            let own = &inputs[..self.outline.lifted[it.function].arity];
            let is_direct = inputs[own.len()..]
                .iter()
                .map(|&wire| survey.circuit.variable(wire))
                .eq(captured.iter().copied().map(Some));
            let source = if is_direct {
                Source::Equation(it.equation)
            } else {
                self.cut(&survey.circuit, it.call, own, &captured, meter)?
            };
            self.list[entry].deep = Some(source);

            let (Some(wanted), Some(details)) = (self.wanted, verdicts.details.get(&it.function)) else {
                continue;
            };
            for inside in &details.inside {
                let param = self.outline.param_names(it.function)[inside.param];
                let name = format!("{}.{param}.{}", self.list[entry].name, inside.constructor);
                if answers_to(&name, wanted) {
                    self.add_inside(name, &mut survey.circuit, it, inside, specialiser, meter)?;
                }
            }
        }
        Ok(())
    }

    /// A 0 for the spine or the elements brings in the call with a list that lacks those.
    fn add_inside(
        &mut self,
        name: String,
        circuit: &mut Circuit,
        it: Surveyed,
        inside: &Inside,
        specialiser: &mut Specialiser,
        meter: &mut Meter,
    ) -> Result<(), Limit> {
        let mut call = |circuit: &mut Circuit, shape: &[Token], leaves: &[Wire]| {
            let equation = with_shape(specialiser, it.equation, inside.param, shape).ok_or(Limit::Size)?;
            let mut inputs = circuit.own_inputs(it.call).to_vec();
            inputs.splice(inside.param..=inside.param, leaves.iter().copied());
            Ok(circuit.add(Gate::Call(equation), &inputs))
        };
        let mut params: Vec<String> =
            (1..=inside.fields.len()).map(|field| format!("field{field}")).collect();
        // `cut` gives each of these wires its position.
        let mut own: Vec<Wire> = params.iter().map(|_| circuit.add(Gate::Param(0), &[])).collect();
        let mut parts = vec![call(circuit, &built(inside.id, own.len()), &own)?];
        let chains = [
            (inside.spine, "spine", Token::Endless(inside.id)),
            (inside.elements, "elements", Token::Holed(inside.id)),
        ];
        for (_, param, shape) in chains.into_iter().filter(|&(is_needed, ..)| is_needed) {
            let either = [circuit.add(Gate::Param(0), &[]), call(circuit, &[shape], &[])?];
            parts.push(circuit.join(&either));
            params.push(param.into());
            own.push(either[0]);
        }
        let root = circuit.meet(&parts);
        let source = self.cut(circuit, root, &own, &[], meter)?;
        let entry =
            self.add(name, Subject::Inside { function: self.outline.lifted[it.function].binder, params });
        self.list[entry].deep = Some(source);
        Ok(())
    }

    /// Makes an equation of a wire. Its parameters are the `own` wires and then the variables. Any other
    /// variable stands for its value, and any other function's parameter for 1.
    fn cut(
        &mut self,
        circuit: &Circuit,
        root: Wire,
        own: &[Wire],
        variables: &[BinderId],
        meter: &mut Meter,
    ) -> Result<Source, Limit> {
        self.emitter.start(own.len() + variables.len());
        own.iter().enumerate().for_each(|(position, &wire)| self.emitter.param(wire, position));
        let positions: HashMap<BinderId, usize> = variables.iter().copied().zip(own.len()..).collect();
        let given = |wire| match circuit.gate(wire) {
            Gate::Variable(binder) => positions.get(&binder).copied().map(Draft::param),
            Gate::Param(_) => Some(ONE),
            _ => None,
        };
        let root = self.emitter.slot(circuit, root, given, meter)?;
        let wrapper = self.wrappers.declare_unnamed(own.len() + variables.len());
        self.emitter.finish(root, &mut self.wrappers, wrapper);
        Ok(Source::Wrapper(wrapper))
    }

    /// The specialised equations that the entries are or call.
    pub(super) fn deep_roots(&self) -> Vec<FunctionId> {
        let mut roots = Vec::new();
        for source in self.list.iter().filter_map(|entry| entry.deep) {
            match source {
                Source::Equation(equation) => roots.push(equation),
                Source::Wrapper(wrapper) => roots.extend(self.wrappers.body(wrapper).callees()),
            }
        }
        roots
    }
}
