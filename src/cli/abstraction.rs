//! `rmbf abstract`

use crate::message::Result;
use crate::session::Session;
use crate::{demand, input, json};
use serde_json::json;
use std::io::Write;
use std::path::Path;

pub fn abstraction(session: &mut Session, path: &Path) -> Result {
    let system = session.read_system(path)?;
    let functions = input::functions(&system, session.function_name())?;
    let stats = session.stats(0);
    if session.is_json() {
        let mut object = json::Object::new(&mut session.out);
        let items = functions.iter().map(|f| {
            let params: Vec<_> = f.params().collect();
            json!({ "name": f.name(), "line": f.line(), "params": params, "equation": f.equation().to_string() })
        });
        demand::write_notes(&mut object, &system)?;
        object.list("functions", items)?;
        object.end(stats.json())?;
    } else {
        match session.function_name() {
            Some(_) => functions.iter().try_for_each(|f| write!(session.out, "{}", f.equations()))?,
            None => write!(session.out, "{system}")?,
        }
    }
    session.finish(stats, [])
}
