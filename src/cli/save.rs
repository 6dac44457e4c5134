//! Where `--output` leads. A file is written whole or not at all.

use crate::input::{is_stdin, name};
use crate::message::{self, Failure, Result};
use crate::output::Output;
use same_file::Handle;
use std::fs::File;
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

/// The most links that are followed, as in Linux.
const MAX_LINKS: usize = 40;

/// A place other than standard output.
pub struct Target<'a> {
    /// As the user wrote it.
    given: &'a Path,
    /// With its links followed.
    path: PathBuf,
}

impl<'a> Target<'a> {
    /// `None` if the output is standard output, by any of its names. It may not be one of the `inputs`.
    pub fn new<'i>(
        output: Option<&'a Path>,
        mut inputs: impl Iterator<Item = &'i Path>,
    ) -> Result<Option<Self>> {
        let Some(given) = output.filter(|output| output.as_os_str() != "-") else { return Ok(None) };
        let path = follow_links(given).map_err(|error| failure(given, &error))?;
        if is_descriptor(&path) && path.ends_with("1") {
            return Ok(None);
        }
        if let Ok(file) = path.canonicalize()
            && file.is_file()
            && inputs.any(|input| is_read_from(input, &file))
        {
            return Err(Failure::usage(format!("{} is an input, and would be overwritten", name(given))));
        }
        Ok(Some(Target { given, path }))
    }

    /// Saves what `write` writes.
    pub fn save(&self, write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result {
        let fill = |file: File| {
            let mut out = Output::to_file(file);
            write(&mut out)?;
            out.flush()
        };
        let is_stream = is_descriptor(&self.path) || self.path.metadata().is_ok_and(|it| !it.is_file());
        let saved = if is_stream {
            File::options().append(true).open(&self.path).and_then(fill)
        } else {
            replace(&self.path, fill)
        };
        saved.map_err(|error| failure(self.given, &error))
    }
}

fn is_read_from(input: &Path, file: &Path) -> bool {
    if is_stdin(input) {
        matches!((Handle::stdin(), Handle::from_path(file)), (Ok(input), Ok(file)) if input == file)
    } else {
        input.canonicalize().is_ok_and(|input| input == file)
    }
}

fn failure(path: &Path, error: &io::Error) -> Failure {
    Failure::new(format!("cannot write {}: {}", name(path), message::cause(error)))
}

fn folder(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Whether a path stands for an open descriptor, as `/dev/fd/3` does. The file behind one was not
/// named, and holds what others have written to it.
fn is_descriptor(path: &Path) -> bool {
    let Ok(folder) = folder(path).canonicalize() else { return false };
    folder == Path::new("/dev/fd") || (folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Stops at a descriptor.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if !path.is_symlink() || is_descriptor(&path) {
            return Ok(path);
        }
        path = folder(&path).join(path.read_link()?);
    }
    Err(io::Error::other("too many levels of links"))
}

/// Fills a new file beside `path`, and then puts it in its place. The new file has no name while it is
/// filled, so nothing is left behind if the process is stopped meanwhile.
fn replace(path: &Path, fill: impl FnOnce(File) -> io::Result<()>) -> io::Result<()> {
    let permissions = path.metadata().ok().map(|existing| existing.permissions());
    if permissions.as_ref().is_some_and(|it| it.readonly()) {
        return Err(io::ErrorKind::PermissionDenied.into());
    }
    let unnamed = tempfile::tempfile_in(folder(path))?;
    fill(unnamed.try_clone()?)?;
    unnamed.sync_all()?;
    let new =
        tempfile::Builder::new().prefix(".rmbf").make_in(folder(path), |name| give_name(&unnamed, name))?;
    permissions.map_or(Ok(()), |permissions| std::fs::set_permissions(new.path(), permissions))?;
    new.persist(path)?;
    Ok(())
}

/// Links the file under a new name where the system allows that, and otherwise copies it there.
fn give_name(mut file: &File, name: &Path) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{AtFlags, CWD, linkat};
        let descriptor = format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(file));
        if linkat(CWD, descriptor, CWD, name, AtFlags::SYMLINK_FOLLOW).is_ok() {
            return Ok(());
        }
    }
    let mut copy = File::create_new(name)?;
    let copied = file.rewind().and_then(|()| io::copy(&mut file, &mut copy)).and_then(|_| copy.sync_all());
    copied.inspect_err(|_| _ = std::fs::remove_file(name))
}
