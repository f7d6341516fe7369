//! Reads a program's files, and writes files so that nothing is lost.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::bail;
use l2asp::{Options, Program, Source};
use same_file::Handle;

use crate::arguments::Input;
use crate::terminal;

/// Held while a temporary file exists, so that Ctrl-C leaves none behind.
pub static WRITING: Mutex<()> = Mutex::new(());

pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

/// Whether an input is this very file, under whatever name or link, or redirected from it.
pub fn is_same_file(input: &Path, file: &Path) -> bool {
    let open = |path: &Path| if path.is_file() { Handle::from_path(path).ok() } else { None };
    let input = if is_standard_stream(input) { Handle::stdin().ok() } else { open(input) };
    input.is_some() && input == open(file)
}

/// An argument that names no file and does not look like one.
fn stray_word(path: &Path) -> Option<&str> {
    path.to_str().filter(|word| !word.contains(['.', '/']) && !is_standard_stream(path) && !path.exists())
}

/// Refuses `l2asp slove a.l` in words that lead to the mend.
pub fn refuse_unknown_command(input: &Input) -> anyhow::Result<()> {
    if let [first, _, ..] = &input.files[..]
        && let Some(word) = stray_word(first)
    {
        bail!("`{word}` is neither a file nor a command; `l2asp --help` lists the commands");
    }
    Ok(())
}

/// The same for `l2asp explain a.l safe`.
pub fn refuse_unmarked_question(input: &Input) -> anyhow::Result<()> {
    if let [_, .., last] = &input.files[..]
        && let Some(word) = stray_word(last)
    {
        bail!("there is no file `{word}`; to ask about it, put `-q` before it");
    }
    Ok(())
}

pub fn read(path: &Path) -> Result<Source, l2asp::Error> {
    if is_standard_stream(path) { Source::from_reader("<stdin>", io::stdin().lock()) } else { Source::read(path) }
}

pub fn check(input: &Input) -> Result<Program, l2asp::Error> {
    let sources = input.files.iter().map(|path| read(path)).collect::<Result<Vec<_>, _>>()?;
    let options = Options::default().strict(input.strict).deny_warnings(input.deny_warnings);
    let options = input.constants.iter().fold(options, |options, (name, value)| options.constant(name, *value));
    Program::new(sources, &input.allow.iter().fold(options, Options::allow))
}

/// The checked program, after its warnings have been reported.
pub fn load(input: &Input) -> Result<Program, l2asp::Error> {
    check(input).inspect(|program| terminal::report(program.warnings()))
}

/// Replaces a file in one step. It follows symbolic links, and keeps the file's permissions.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe, such as `/dev/null`, must not be replaced by a file.
        Some(old) if !old.is_file() => return fs::write(path, bytes),
        Some(old) if old.permissions().readonly() => return Err(io::Error::other("the file is read-only")),
        _ => {}
    }
    let target = link_target(path)?;
    let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let _writing = WRITING.lock().unwrap_or_else(PoisonError::into_inner);
    // Created like any new file, so that the user's umask decides its permissions.
    let mut file = tempfile::Builder::new().prefix(".l2asp").make_in(folder, |path| fs::File::create_new(path))?;
    if let Some(old) = old {
        file.as_file().set_permissions(old.permissions())?;
    }
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    file.persist(target).map(drop).map_err(|error| error.error)
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn link_target(path: &Path) -> io::Result<PathBuf> {
    const LONGEST_CHAIN: usize = 40;
    let mut target = path.to_owned();
    for _ in 0..LONGEST_CHAIN {
        let Ok(next) = fs::read_link(&target) else { return Ok(target) };
        target = target.parent().unwrap_or(Path::new("")).join(next);
    }
    Err(io::Error::other("its symbolic links go round in a circle"))
}
