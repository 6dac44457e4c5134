//! The values of a sample's trials, to hold rmbf's machine against.

use super::Mode;
use super::machine::{Machine, Value};
use crate::random::data::CONSTRUCTORS;
use crate::random::{Claims, Sample};

/// A value may be endless.
const MOST_WORDS: usize = 40;

/// The numbers and constructors of a value, in the order in which they are printed.
pub struct Printed {
    pub words: Vec<String>,
    pub is_whole: bool,
}

impl Sample {
    pub fn values(&self) -> Vec<Printed> {
        let claims = Claims::default();
        let mut values = Vec::new();
        for trial in &self.trials {
            let (mut machine, env) = Machine::new(&self.definitions, &claims, Mode::Lazy);
            let args = machine.thunks(&trial.args, env);
            let function = machine.force(machine.lookup(trial.function, env));
            let mut next = function.and_then(|function| machine.apply(function, &args)).ok();
            let (mut printed, mut waiting) = (Printed { words: Vec::new(), is_whole: false }, Vec::new());
            while let Some(value) = next.filter(|_| printed.words.len() < MOST_WORDS) {
                printed.words.push(match value {
                    Value::Number(number) => number.to_string(),
                    Value::Function(..) => "<function>".into(),
                    Value::Data(number, fields) => {
                        waiting.extend(fields.into_iter().rev());
                        CONSTRUCTORS[usize::from(number)].name.into()
                    }
                });
                printed.is_whole = waiting.is_empty();
                next = waiting.pop().and_then(|field| machine.force(field).ok());
            }
            values.push(printed);
        }
        values
    }
}
