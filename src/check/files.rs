//! Follows `include`, and finds the files that a program names, within the folders that it may read.

use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::settings::Settings;
use crate::diagnostic::{Code, Problem};
use crate::source::{Source, Span};
use crate::syntax::ast::{Statement, StatementKind, Text};
use crate::syntax::{Known, Parser, Syntax};

pub struct Gathered {
    /// Those that were given, then those that are included.
    pub sources: Vec<Source>,
    /// With each included file's after the first `include` that names it.
    pub statements: Vec<Statement>,
    pub syntax: Syntax,
}

/// A file that a program names.
pub struct Named {
    /// What messages call it.
    pub name: String,
    pub path: PathBuf,
    /// The same for every path that leads to it.
    pub key: PathBuf,
}

pub fn gather(given: Vec<Source>, settings: &Settings, mut known: Known<'_>) -> Gathered {
    let (mut sources, mut files) = (Vec::<Source>::new(), FxHashMap::<PathBuf, usize>::default());
    for source in given {
        let first = *files.entry(settings.key(&settings.place_of(&source))).or_insert(sources.len());
        if sources.get(first).is_none_or(|earlier| source.path().is_none() || earlier.text() != source.text()) {
            sources.push(source);
        }
    }
    let (mut statements, mut syntax) = (Vec::new(), Syntax::default());
    let mut is_read = vec![false; sources.len()];
    for root in 0..sources.len() {
        let (mut next, mut open) = (Some(root), Vec::<std::vec::IntoIter<Statement>>::new());
        loop {
            if let Some(file) = next.take().filter(|&file| !std::mem::replace(&mut is_read[file], true)) {
                let own = Parser::parse(&sources[file], file as u32, &mut syntax, &mut known);
                if statements.is_empty()
                    && !own.iter().any(|statement| matches!(statement.kind, StatementKind::Include(_)))
                {
                    statements = own;
                } else {
                    open.push(own.into_iter());
                }
            }
            let Some(rest) = open.last_mut() else { break };
            let Some(statement) = rest.next() else {
                open.pop();
                continue;
            };
            if let StatementKind::Include(path) = &statement.kind {
                match include(path, settings, &mut sources, &mut files) {
                    Ok(file) => next = Some(file),
                    Err(problem) => {
                        syntax.problems.push(problem);
                        syntax.cut_short = true;
                    }
                }
                is_read.resize(sources.len(), false);
            }
            statements.push(statement);
        }
    }
    Gathered { sources, statements, syntax }
}

fn include(
    path: &Text,
    settings: &Settings,
    sources: &mut Vec<Source>,
    files: &mut FxHashMap<PathBuf, usize>,
) -> Result<usize, Problem> {
    let file = settings.find(&sources[path.span.file as usize], &path.text);
    if let Some(&known) = files.get(&file.key) {
        return Ok(known);
    }
    settings.permit(&file, Code::UnreadableFile, path.span)?;
    let source =
        settings.unsaved.get(&file.key).cloned().map_or_else(|| Source::read(&file.path), Ok).map_err(|error| {
            let message = error.diagnostics().first().map_or("", |diagnostic| diagnostic.message());
            let message = message.replacen(&*file.path.to_string_lossy(), &file.name, 1);
            Problem::new(Code::UnreadableFile, path.span, message)
                .help("the path is relative to the file that includes it")
        })?;
    files.insert(file.key, sources.len());
    sources.push(source.included(file.name, file.path));
    Ok(sources.len() - 1)
}

impl Settings {
    /// Text that was not read from a file counts as lying in the first folder.
    fn place_of(&self, source: &Source) -> PathBuf {
        let in_folder =
            || self.folders.first().map_or_else(|| source.name().into(), |folder| folder.join(source.name()));
        source.path().map_or_else(in_folder, Path::to_owned)
    }

    pub(super) fn find(&self, from: &Source, relative: &str) -> Named {
        let beside = |file: &Path| file.parent().unwrap_or(Path::new("")).join(relative);
        let path = beside(&self.place_of(from));
        Named { name: beside(Path::new(from.name())).to_string_lossy().into_owned(), key: self.key(&path), path }
    }

    /// As much of the path as exists is made canonical, so that no link leads out of a folder unseen.
    fn key(&self, path: &Path) -> PathBuf {
        let may_look = self.any_folder || !self.folders.is_empty() || path.is_absolute();
        let existing = path.ancestors().filter(|_| may_look).find_map(|start| {
            let real = if start.as_os_str().is_empty() { Path::new(".") } else { start }.canonicalize().ok()?;
            Some((real, path.strip_prefix(start).ok()?))
        });
        let (mut key, rest) = existing.unwrap_or((PathBuf::new(), path));
        for part in rest.components().filter(|part| *part != Component::CurDir) {
            if part == Component::ParentDir && key.file_name().is_some() { _ = key.pop() } else { key.push(part) }
        }
        key
    }

    /// The refusal is the same whether or not there is such a file.
    pub(super) fn permit(&self, file: &Named, code: Code, span: Span) -> Result<(), Problem> {
        let refusal = |reason: &str| Problem::new(code, span, format!("cannot read `{}`: {reason}", file.name));
        if !self.any_folder && !self.folders.iter().any(|folder| file.key.starts_with(self.key(folder))) {
            let reason = if self.folders.is_empty() {
                "this program may read no file"
            } else {
                "it lies outside the folder that this program may read"
            };
            return Err(refusal(reason).help("the caller names that folder with `Options::folder`"));
        }
        // A pipe or a device could keep the reader waiting for ever.
        if file.path.metadata().is_ok_and(|found| !found.is_file() && !found.is_dir()) {
            return Err(refusal("it is not an ordinary file"));
        }
        Ok(())
    }
}
