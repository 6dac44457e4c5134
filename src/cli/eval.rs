//! `rmbf eval`

use crate::args::Question;
use crate::message::Result;
use crate::run::Run;
use crate::{bits, demand, input, json};
use rmbf::{Answer, Function};
use serde_json::{Value, json};
use std::io::Write;

pub fn eval(run: &mut Run, question: &Question) -> Result {
    let system = run.read_system(&question.file.path)?;
    let f = input::function(&system, run.function_name())?;
    let args = bits::parse(&question.bits, f)?;
    let (mut solver, progress) = (run.solver(&system), run.progress("evaluating", 0));
    let answer = solver.eval(f, &args)?;
    let stats = run.stats(solver.steps());
    drop(progress);
    if run.is_json() {
        let mut object = json::Object::new(&mut run.out);
        object.fields(&to_json(f, &args, answer))?;
        demand::write_json(&mut object, run.flags.result.as_ref())?;
        object.end(stats.json())?;
    } else {
        writeln!(run.out, "{}", u8::from(*answer.value()))?;
    }
    run.finish(stats, [answer.limit()])
}

pub fn to_json(f: Function, args: &[bool], answer: Answer) -> Value {
    let (args, value) = (json::bits(args.iter().copied()), u8::from(*answer.value()));
    json::exactness(json!({ "function": f.name(), "args": args, "value": value }), answer.limit())
}
