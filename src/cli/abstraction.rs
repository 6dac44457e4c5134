//! `rmbf abstract`

use crate::message::Result;
use crate::run::Run;
use crate::{input, json};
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
        object.list("functions", items)?;
        object.end(stats.json())?;
    } else if run.function_name().is_some() {
        functions.iter().try_for_each(|f| write!(run.out, "{}", f.equations()))?;
    } else {
        write!(run.out, "{system}")?;
    }
    run.finish(stats, [])
}
