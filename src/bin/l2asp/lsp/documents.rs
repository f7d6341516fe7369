//! The texts that the editor has open, kept in step with its changes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use l2asp::Source;
use l2asp::editor::{FileId, Unit, Workspace};
use serde_json::{Value, from_value, json};

use super::address;

pub const OUT_OF_STEP: &str =
    "l2asp could not read a change to this file, and no longer knows its text; save or reopen it";

pub struct Document {
    /// As the editor spells it.
    pub address: String,
    pub version: Option<i64>,
    /// Nothing after a change that could not be read.
    pub source: Option<Source>,
    /// Whether the text has stand-ins for what was not Unicode.
    pub has_stand_ins: bool,
    /// Whether the editor has yet to hear of this version's diagnostics.
    pub is_unreported: bool,
}

#[derive(Default)]
pub struct Documents {
    pub workspace: Workspace,
    pub open: BTreeMap<FileId, Document>,
    pub folders: Vec<PathBuf>,
}

impl Documents {
    pub fn file(address: &Value) -> Option<FileId> {
        address.as_str().map(|address| FileId::new(address::to_path(address)))
    }

    /// A file that is not open is spelt as a part of its folder, which the editor may know through a symbolic link.
    pub fn address(&self, file: &FileId) -> String {
        let in_folder =
            |folder: &PathBuf| Some(folder.join(file.path().strip_prefix(FileId::new(folder).path()).ok()?));
        match self.open.get(file) {
            Some(document) => document.address.clone(),
            None => address::of_path(self.folders.iter().find_map(in_folder).as_deref().unwrap_or(file.path())),
        }
    }

    pub fn open(&mut self, item: &Value, has_stand_ins: bool) {
        let (Some(address), Some(file)) = (item["uri"].as_str(), Self::file(&item["uri"])) else { return };
        let (address, version) = (address.to_owned(), item["version"].as_i64());
        self.open.insert(file.clone(), Document { address, version, source: None, has_stand_ins, is_unreported: true });
        self.set(&file, item["text"].as_str().map(str::to_owned));
    }

    /// Opens a file with its saved text, and checks the programs that hold it. Nothing if it is open or unreadable.
    pub fn visit(&mut self, address: &Value) -> Option<FileId> {
        let file = Self::file(address).filter(|file| !self.open.contains_key(file))?;
        self.open(&json!({ "uri": address, "text": saved_text(&file)? }), false);
        self.workspace.search(&self.folders);
        self.workspace.refresh();
        self.workspace.check(|| false);
        Some(file)
    }

    pub fn change(&mut self, params: &Value, unit: Unit, has_stand_ins: bool) {
        let Some(file) = Self::file(&params["textDocument"]["uri"]) else { return self.lose(|_| true) };
        let Some(document) = self.open.get_mut(&file) else { return };
        let mut source = document.source.clone().filter(|_| params["contentChanges"].is_array());
        for change in params["contentChanges"].as_array().into_iter().flatten() {
            document.has_stand_ins = has_stand_ins || (document.has_stand_ins && !change["range"].is_null());
            source = edited(source.as_ref(), change, unit).map(|text| Source::new("", text));
        }
        document.version = params["textDocument"]["version"].as_i64();
        self.set(&file, source.map(|source| source.text().to_owned()));
    }

    /// What was just saved is the editor's text, so a lost one is found again.
    pub fn save(&mut self, params: &Value, has_stand_ins: bool) {
        let Some(file) = Self::file(&params["textDocument"]["uri"]) else { return };
        let Some(document) = self.open.get_mut(&file).filter(|document| document.source.is_none()) else { return };
        document.has_stand_ins = has_stand_ins;
        self.set(&file, params["text"].as_str().map(str::to_owned).or_else(|| saved_text(&file)));
    }

    pub fn close(&mut self, file: &FileId) -> Option<Document> {
        self.workspace.close(file);
        self.open.remove(file)
    }

    /// Forgets the text of the files with these addresses.
    pub fn lose(&mut self, is_lost: impl Fn(&str) -> bool) {
        let lost = self.open.iter().filter(|(_, document)| is_lost(&document.address));
        for file in lost.map(|(file, _)| file.clone()).collect::<Vec<_>>() {
            self.set(&file, None);
        }
    }

    fn set(&mut self, file: &FileId, text: Option<String>) {
        let Some(document) = self.open.get_mut(file) else { return };
        document.source = text.map(|text| Source::new(address::to_path(&document.address).to_string_lossy(), text));
        document.is_unreported = true;
        match &document.source {
            Some(source) => self.workspace.open(file.clone(), source.clone()),
            None => self.workspace.close(file),
        }
    }
}

/// Only a regular file is read, since a pipe would never end.
fn saved_text(file: &FileId) -> Option<String> {
    Some(Source::read(Some(file.path()).filter(|path| path.is_file())?).ok()?.text().to_owned())
}

/// The text after a change, if both are known.
fn edited(source: Option<&Source>, change: &Value, unit: Unit) -> Option<String> {
    let new = change["text"].as_str()?;
    let Some(range) = from_value::<Option<lsp_types::Range>>(change["range"].clone()).ok()? else {
        return Some(new.to_owned());
    };
    let source = source?;
    let [start, end] = [range.start, range.end].map(|at| unit.offset(source, at.line, at.character).ok());
    (start? <= end?).then_some([&source.text()[..start?], new, &source.text()[end?..]].concat())
}
