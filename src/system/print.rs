//! A [`System`] as text that reads back to the same functions.

use super::function::Function;
use super::index::{FIRST_PARAM, Slot, indices};
use super::names::{constant_word, quote};
use super::{Body, Op, System};
use hashbrown::{HashMap, HashSet};
use std::fmt::{self, Formatter};

impl fmt::Display for System {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&self.demand_note())?;
        write_equations(indices(self.len()).map(|f| self.handle(f)), out)?;
        out.write_str(&self.name_notes(|_| true))
    }
}

/// One equation per line, with the assumed ones last.
fn write_equations<'s>(
    functions: impl Iterator<Item = Function<'s>>,
    out: &mut Formatter<'_>,
) -> fmt::Result {
    let (assumed, own): (Vec<_>, Vec<_>) = functions.partition(|f| f.is_assumed());
    for f in own {
        writeln!(out, "{}", f.equation())?;
    }
    if !assumed.is_empty() {
        out.write_str("\n# Assumed\n")?;
    }
    assumed.iter().try_for_each(|f| writeln!(out, "{}", f.equation()))
}

impl fmt::Display for Function<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        out.write_str(&quote(self.name()))?;
        for (position, param) in self.params().enumerate() {
            write!(out, "{}{}", if position == 0 { "(" } else { ", " }, quote(param))?;
        }
        out.write_str(if self.arity() > 0 { ")" } else { "" })
    }
}

impl<'s> Function<'s> {
    /// The whole equation, on one line, as the solver sees it: simplified, with `let` for what is shared.
    pub fn equation(self) -> impl fmt::Display + 's {
        Printer::new(self)
    }

    /// Its equation and then those of all that it calls, directly or not, with the system's
    /// [notes](System::notes): a `.rmbf` file in which it means what it does here.
    pub fn equations(self) -> impl fmt::Display + 's {
        Reached(self)
    }
}

struct Reached<'s>(Function<'s>);

impl fmt::Display for Reached<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Function { system, index } = self.0;
        let mut reached = vec![index];
        let mut seen: HashSet<_> = HashSet::from([index]);
        let mut next = 0;
        while let Some(&f) = reached.get(next) {
            for callee in system.body(f).callees() {
                if seen.insert(callee) {
                    reached.push(callee);
                }
            }
            next += 1;
        }
        out.write_str(&system.demand_note())?;
        writeln!(out, "{}", self.0.equation())?;
        write_equations(reached[1..].iter().map(|&f| system.handle(f)), out)?;
        out.write_str(&system.name_notes(|f| seen.contains(&f)))
    }
}

struct Printer<'s> {
    function: Function<'s>,
    body: Body<'s>,
    params: Vec<&'s str>,
    variables: HashSet<&'s str>,
    /// The gates that are read more than once, and their names.
    shared: HashMap<Slot, String>,
}

enum Piece {
    Text(&'static str),
    Operand { slot: Slot, in_meet: bool },
}

impl<'s> Printer<'s> {
    fn new(function: Function<'s>) -> Self {
        let body = function.system.body(function.index);
        let params: Vec<&str> = function.params().collect();
        let variables: HashSet<&str> = params.iter().copied().collect();
        let mut reads = vec![0u32; body.slots()];
        body.gates().flat_map(|(_, operands)| operands).for_each(|&slot| reads[slot.index()] += 1);
        let names = (1..)
            .map(|n| format!("t{n}"))
            .filter(|name| !variables.contains(name.as_str()) && function.system.find(name).is_none());
        let shared = body
            .gate_slots()
            .filter(|&slot| reads[slot.index()] > 1 && !body.gate(slot).1.is_empty())
            .zip(names)
            .collect();
        Printer { function, body, params, variables, shared }
    }

    /// Writes what is in a slot, spelling it out even if it has a name.
    fn expression(&self, top: Slot, out: &mut Formatter<'_>) -> fmt::Result {
        let mut pieces = vec![Piece::Operand { slot: top, in_meet: false }];
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Text(text) => out.write_str(text)?,
                Piece::Operand { slot, .. } if slot < FIRST_PARAM => write!(out, "{}", slot.index())?,
                Piece::Operand { slot, in_meet } => match self.params.get((slot - FIRST_PARAM).index()) {
                    Some(param) => out.write_str(&quote(param))?,
                    None => match self.shared.get(&slot) {
                        Some(name) if slot != top => out.write_str(name)?,
                        _ => self.open_gate(slot, in_meet, &mut pieces, out)?,
                    },
                },
            }
        }
        Ok(())
    }

    fn open_gate(
        &self,
        slot: Slot,
        in_meet: bool,
        pieces: &mut Vec<Piece>,
        out: &mut Formatter<'_>,
    ) -> fmt::Result {
        let (op, operands) = self.body.gate(slot);
        let (separator, parenthesized) = match op {
            Op::Meet => (" & ", false),
            Op::Join => (" | ", in_meet),
            Op::Call(callee) => {
                let name = self.function.system.handle(callee).name();
                out.write_str(&quote(name))?;
                // Alone, the name could pass for a variable, or for a constant where its equation is left out.
                let is_ambiguous = self.variables.contains(name) || constant_word(name).is_some();
                (", ", !operands.is_empty() || is_ambiguous)
            }
        };
        if parenthesized {
            out.write_str("(")?;
            pieces.push(Piece::Text(")"));
        }
        for (position, &slot) in operands.iter().enumerate().rev() {
            pieces.push(Piece::Operand { slot, in_meet: op == Op::Meet });
            if position > 0 {
                pieces.push(Piece::Text(separator));
            }
        }
        Ok(())
    }
}

impl fmt::Display for Printer<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write!(out, "{} = ", self.function)?;
        for slot in self.body.gate_slots() {
            if let Some(name) = self.shared.get(&slot) {
                write!(out, "let {name} = ")?;
                self.expression(slot, out)?;
                out.write_str(" in ")?;
            }
        }
        self.expression(self.body.root, out)
    }
}
