//! Where a run meets the claims.
//!
//! A body that returned without reading a variable would have returned with a loop in its place. So a
//! claim is false if what it names was not read, even where the run gave that a harmless value.

use super::machine::{Env, Machine, Outcome, Ref, State, Value};
use super::{Kind, Mode, Stop};
use crate::random::Id;
use crate::random::claims::{Need, Part};

impl<'s> Machine<'s> {
    /// Runs the body of a function or the right-hand side of a value, in its environment.
    pub fn watch_body(
        &mut self,
        name: Option<Id>,
        env: Env,
        body: impl FnOnce(&mut Self) -> Outcome<'s>,
    ) -> Outcome<'s> {
        let Some(name) = name else { return body(self) };
        if self.claims.diverges.contains(&name) {
            self.tally.note(Kind::Divergence);
            return body(self).and(Err(Stop::FalseClaim(Kind::Divergence, name)));
        }
        let value = body(self)?;
        for set in self.claims.joint.get(&name).into_iter().flatten() {
            self.check(
                Kind::Joint,
                name,
                set.iter().any(|&id| self.cells[self.lookup(id, env)].read_at > 0),
            )?;
        }
        Ok(value)
    }

    /// Runs the body that `cells` were bound for.
    pub fn watch_scope(
        &mut self,
        kind: Kind,
        cells: &[Ref],
        body: impl FnOnce(&mut Self) -> Outcome<'s>,
    ) -> Outcome<'s> {
        let (claims, start) = (self.claims, self.clock);
        let named = cells.iter().filter_map(|&cell| Some((cell, self.cells[cell].id?)));
        let strict: Vec<(Ref, Id)> = named.filter(|(_, id)| claims.strict.contains(id)).collect();
        let needs = |id| claims.inside.iter().filter(move |need| need.param == id);
        if self.mode == Mode::Early {
            for &(cell, id) in &strict {
                self.force(cell)?;
                needs(id).try_for_each(|need| {
                    self.visit(need, cell, |it, part| it.force(part).map(drop)).map(drop)
                })?;
            }
        }
        let value = body(self)?;
        for &(cell, id) in &strict {
            self.check(kind, id, self.cells[cell].read_at > 0)?;
            for need in needs(id) {
                let kind = match need.part {
                    Part::Field(_) => Kind::Field,
                    Part::Spine => Kind::Spine,
                    Part::Elements => Kind::Elements,
                };
                let was_read = |it: &mut Self, part: Ref| match it.cells[part].read_at > start {
                    true => Ok(()),
                    false => Err(Stop::FalseClaim(kind, id)),
                };
                // One link would put a chain to no more of a test than a field.
                if self.visit(need, cell, was_read)? > usize::from(kind != Kind::Field) {
                    self.tally.note(kind);
                }
            }
        }
        Ok(value)
    }

    /// Has `reach` see to it that each cell that is needed has a value. Returns the number of links.
    fn visit(
        &mut self,
        need: &Need,
        mut cell: Ref,
        reach: impl Fn(&mut Self, Ref) -> Result<(), Stop>,
    ) -> Result<usize, Stop> {
        let mut links = 0;
        while let State::Forced(Value::Data(number, fields)) = &self.cells[cell].state
            && (*number, fields.len()) == (need.number, need.arity)
        {
            let (fields, last) = (fields.clone(), need.arity - 1);
            let needed = match need.part {
                Part::Field(field) => return reach(self, fields[field]).map(|()| 1),
                Part::Spine => &fields[last..],
                Part::Elements => &fields[..],
            };
            needed.iter().try_for_each(|&part| reach(self, part))?;
            (cell, links) = (fields[last], links + 1);
            if links > self.cells.len() {
                return Err(Stop::FalseClaim(Kind::Spine, need.param));
            }
        }
        Ok(links)
    }

    fn check(&mut self, kind: Kind, id: Id, holds: bool) -> Result<(), Stop> {
        self.tally.note(kind);
        if holds { Ok(()) } else { Err(Stop::FalseClaim(kind, id)) }
    }
}
