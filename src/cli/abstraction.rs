//! `rmbf abstract`

use crate::message::Result;
use crate::run::Run;
use crate::{demand, input, json};
use serde_json::json;
use std::io::Write;
use std::path::Path;

pub fn abstraction(run: &mut Run, path: &Path) -> Result {
    let system = run.read_system(path)?;
    let functions = input::functions(&system, run.function_name())?;
    let stats = run.stats(0);
    if run.is_json() {
        let mut object = json::Object::new(&mut run.out);
        let items = functions.iter().map(|f| {
            let params: Vec<_> = f.params().collect();
            json!({ "name": f.name(), "line": f.line(), "params": params, "equation": f.equation().to_string() })
        });
        demand::write_json(&mut object, run.flags.result.as_ref())?;
        object.list("functions", items)?;
        object.end(stats.json())?;
    } else {
        demand::write_heading(&mut run.out, run.flags.result.as_ref())?;
        match run.function_name() {
            Some(_) => functions.iter().try_for_each(|f| write!(run.out, "{}", f.equations()))?,
            None => write!(run.out, "{system}")?,
        }
    }
    run.finish(stats, [])
}
