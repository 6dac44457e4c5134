//! Writing a file whole or not at all.

use crate::input::name;
use crate::message::{self, Failure, Result};
use std::ffi::OsStr;
use std::io::{self, Write};
use std::path::Path;

/// Writes `text` to `path`, unless that is one of the `inputs`.
pub fn save<'a>(path: &Path, text: &str, mut inputs: impl Iterator<Item = &'a Path>) -> Result {
    let is_other_format =
        |it: &OsStr| ["png", "jpg", "jpeg", "gif", "pdf"].iter().any(|other| it.eq_ignore_ascii_case(other));
    if path.extension().is_some_and(is_other_format) {
        return Err(Failure::usage(format!("draw writes SVG, which {} would not be taken for", name(path))));
    }
    // Through a link, it is the file behind it that is replaced.
    let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    if inputs.any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        return Err(Failure::usage(format!("{} is an input, and would be overwritten", name(path))));
    }
    replace(&target, text)
        .map_err(|error| Failure::new(format!("cannot write {}: {}", name(path), message::cause(&error))))
}

fn replace(path: &Path, text: &str) -> io::Result<()> {
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        // A device or a pipe cannot be swapped for a file.
        return std::fs::write(path, text);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut file =
        tempfile::Builder::new().prefix(".rmbf").make_in(folder, |path| std::fs::File::create_new(path))?;
    if let Some(existing) = existing {
        if existing.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        file.as_file().set_permissions(existing.permissions())?;
    }
    file.write_all(text.as_bytes())?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}
