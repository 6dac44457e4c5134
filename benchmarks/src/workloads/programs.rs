//! The equations of real programs, from files.

use crate::equations::Equations;
use crate::error::Result;
use std::path::{Path, PathBuf};

/// The file itself, or the `.rmbf` and `.core` files in a folder.
pub(crate) fn files(path: &Path) -> Result<Vec<PathBuf>> {
    if path.is_file() {
        return Ok(vec![path.to_owned()]);
    }
    let entries = path.read_dir().map_err(|error| format!("{}: {error}", path.display()))?;
    let mut files = entries.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "rmbf" || extension == "core"));
    files.sort();
    if files.is_empty() {
        return Err(format!("{} has no .rmbf or .core file", path.display()).into());
    }
    Ok(files)
}

pub(super) fn texts(path: &Path) -> Result<Vec<String>> {
    let named = |file: &PathBuf| text(file).map_err(|error| format!("{}: {error}", file.display()).into());
    files(path)?.iter().map(named).collect()
}

/// Equations that every contestant can read: the file's own text if that will do, else the library's.
fn text(file: &Path) -> Result<String> {
    let text = std::fs::read_to_string(file)?;
    if file.extension().is_some_and(|extension| extension == "core") {
        return Ok(rmbf::lazy::Program::parse(&text, &[])?.to_system().to_string());
    }
    let system: rmbf::System = text.parse()?;
    Ok(if Equations::read(&text).is_some() { text } else { system.to_string() })
}
