//! One JSON object, written as it is made, so that a long list is never held in memory.

use crate::message::steers;
use crate::output::Output;
use rmbf::Limit;
use rmbf::lazy::{Example, Step};
use serde_json::{Value, json};
use std::io::{Result, Write};

pub struct Object<'o> {
    out: &'o mut Output,
    /// What comes before the next field.
    lead: &'static str,
}

impl<'o> Object<'o> {
    pub fn new(out: &'o mut Output) -> Self {
        Object { out, lead: "{" }
    }

    fn key(&mut self, name: &str) -> Result<()> {
        write!(self.out, "{}\"{name}\":", std::mem::replace(&mut self.lead, ","))
    }

    /// Adds all the fields of another object.
    pub fn fields(&mut self, object: &Value) -> Result<()> {
        object.as_object().into_iter().flatten().try_for_each(|(name, value)| {
            self.key(name)?;
            write_value(self.out, value)
        })
    }

    /// Adds a list, one item per line.
    pub fn list(&mut self, name: &str, items: impl IntoIterator<Item = Value>) -> Result<()> {
        self.list_from(name, |push| items.into_iter().try_for_each(push))?
    }

    /// The same for items that `fill` pushes.
    pub fn list_from<T>(
        &mut self,
        name: &str,
        fill: impl FnOnce(&mut dyn FnMut(Value) -> Result<()>) -> T,
    ) -> Result<T> {
        self.key(name)?;
        self.out.write_all(b"[")?;
        let mut lead = "";
        let outcome = fill(&mut |item| {
            write!(self.out, "{}\n  ", std::mem::replace(&mut lead, ","))?;
            write_value(self.out, &item)
        });
        self.out.write_all(if lead.is_empty() { b"]" } else { b"\n]" })?;
        Ok(outcome)
    }

    /// Adds a list with an object for each item, whose fields `fill` adds.
    pub fn objects<T, E: From<std::io::Error>>(
        &mut self,
        name: &str,
        items: &[T],
        mut fill: impl FnMut(&mut Object, &T) -> std::result::Result<(), E>,
    ) -> std::result::Result<(), E> {
        self.key(name)?;
        self.out.write_all(b"[\n")?;
        for (position, item) in items.iter().enumerate() {
            fill(&mut Object::new(self.out), item)?;
            self.out.write_all(if position + 1 < items.len() { b"},\n" } else { b"}\n" })?;
        }
        Ok(self.out.write_all(b"]")?)
    }

    /// Ends the object, with the statistics if there are any.
    pub fn end(mut self, stats: Option<Value>) -> Result<()> {
        stats.map_or(Ok(()), |stats| self.fields(&json!({ "stats": stats })))?;
        self.out.write_all(b"}\n")
    }
}

/// Also escapes what JSON allows raw but a terminal would obey. That can only be inside a string.
fn write_value(out: &mut Output, value: &Value) -> Result<()> {
    let text = serde_json::to_string(value)?;
    let mut written = 0;
    for (at, c) in text.char_indices().filter(|&(_, c)| steers(c)) {
        write!(out, "{}\\u{:04x}", &text[written..at], u32::from(c))?;
        written = at + c.len_utf8();
    }
    out.write_all(&text.as_bytes()[written..])
}

/// Arguments as 0s and 1s.
pub fn bits(args: impl IntoIterator<Item = bool>) -> Value {
    args.into_iter().map(u8::from).collect()
}

pub fn example(example: &Example) -> Value {
    let step = |it: &Step| json!({ "line": it.line(), "text": it.to_string(), "assumed": it.is_assumed() });
    json!({ "calls": example.calls(), "steps": Value::from_iter(example.steps().iter().map(step)) })
}

/// Adds `exact` to an object, and `limit` if it is not.
pub fn exactness(mut object: Value, limit: Option<Limit>) -> Value {
    object["exact"] = limit.is_none().into();
    if let Some(limit) = limit {
        object["limit"] = match limit {
            Limit::Steps => "steps",
            Limit::Time => "time",
            Limit::Memory => "memory",
            _ => "size",
        }
        .into();
    }
    object
}
