//! `rmbf eval`

use crate::args::Question;
use crate::message::{self, Result};
use crate::session::Session;
use crate::{bits, demand, input, json};
use rmbf::{Answer, Function};
use serde_json::{Value, json};
use std::io::Write;

pub fn eval(session: &mut Session, question: &Question) -> Result {
    let system = session.read_system(&question.file.path)?;
    let f = input::function(&system, session.function_name())?;
    let args = bits::parse(&question.bits, f)?;
    let (mut solver, progress) = (session.solver(&system), session.progress("evaluating", 0));
    let answer = solver.eval(f, &args)?;
    let stats = session.stats(solver.steps());
    drop(progress);
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        object.fields(&to_json(f, &args, answer))?;
        demand::write_json(&mut object, session.flags.result.as_ref())?;
        object.end(stats.json())?;
    } else {
        writeln!(session.out, "{}", u8::from(*answer.value()))?;
        if let (Some(demand), None) = (system.demand(), session.depth()) {
            message::note(format!("these equations hold only for calls that need {demand}"));
        }
    }
    session.finish(stats, [answer.limit()])
}

pub fn to_json(f: Function, args: &[bool], answer: Answer) -> Value {
    let (args, value) = (json::bits(args.iter().copied()), u8::from(*answer.value()));
    json::exactness(json!({ "function": f.name(), "args": args, "value": value }), answer.limit())
}
