//! Reads a program's files.

use std::io;
use std::path::Path;

use anyhow::bail;
use l2asp::{Options, Program, Source};
use same_file::Handle;

use crate::arguments::Input;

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

pub fn read_all(input: &Input) -> Result<Vec<Source>, l2asp::Error> {
    input.files.iter().map(|path| read(path)).collect()
}

pub fn check(sources: Vec<Source>, input: &Input) -> Result<Program, l2asp::Error> {
    let options = Options::default().any_folder().strict(input.strict).deny_warnings(input.deny_warnings);
    let options = input.constants.iter().fold(options, |options, (name, value)| options.constant(name, *value));
    let options = input.tables.iter().fold(options, |options, (name, path)| options.table(name, path));
    let options = input.with.iter().fold(options, Options::with);
    let options = input.without.iter().fold(options, Options::without);
    Program::new(sources, &input.allow.iter().fold(options, Options::allow))
}
