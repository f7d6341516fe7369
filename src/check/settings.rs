//! What the caller adds to a program's text, and what it lets the program read.

use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::source::Source;
use crate::value::Value;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Values that replace those of declared constants.
    pub constants: Vec<(String, i32)>,
    /// Contents that replace those of declared tables.
    pub tables: Vec<(String, Replacement)>,
    /// Atoms as L spells them, to be added and withdrawn.
    pub with: Vec<String>,
    pub without: Vec<String>,
    pub facts: Vec<(String, Vec<Value>)>,
    /// Where included files and tables may lie.
    pub folders: Vec<PathBuf>,
    pub any_folder: bool,
    /// Texts that take the place of files, by canonical path.
    pub unsaved: FxHashMap<PathBuf, Source>,
    pub strict: bool,
    /// Whether to keep every mention and statement.
    pub for_editor: bool,
}

#[derive(Clone, Debug)]
pub enum Replacement {
    Path(PathBuf),
    /// With a file name, whose extension gives the format.
    Bytes(String, Arc<[u8]>),
}

impl Replacement {
    pub fn name(&self) -> String {
        match self {
            Self::Path(path) => path.to_string_lossy().into_owned(),
            Self::Bytes(name, _) => name.clone(),
        }
    }
}

impl Settings {
    /// Each as a command line has it: a flag, and any value after one space.
    pub fn spelt(&self) -> Vec<String> {
        let constants = self.constants.iter().map(|(name, value)| format!("-c {name}={value}"));
        let tables = self.tables.iter().map(|(name, content)| format!("--table {name}={}", content.name()));
        let without = self.without.iter().map(|atom| format!("--without {atom}"));
        let with = self.with.iter().map(|atom| format!("--with {atom}"));
        constants.chain(tables).chain(without).chain(with).chain(self.strict.then(|| "--strict".to_owned())).collect()
    }
}
