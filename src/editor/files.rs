//! Tells files apart, and tells when one has changed.

use std::fs;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::source::Source;

/// One file, however its path is spelt. It need not exist.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(PathBuf);

impl FileId {
    /// The file at this path.
    pub fn new(path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        let in_real_folder = |folder: &Path| Some(fs::canonicalize(folder).ok()?.join(path.strip_prefix(folder).ok()?));
        Self(
            path.ancestors()
                .find_map(in_real_folder)
                .map_or_else(|| path.to_owned(), |real| real.components().collect()),
        )
    }

    /// Its path, without symbolic links.
    pub fn path(&self) -> &Path {
        &self.0
    }

    /// What a message calls it.
    pub fn name(&self) -> String {
        self.0.file_name().unwrap_or(self.0.as_os_str()).to_string_lossy().into_owned()
    }

    /// Whether its name says that it is a table that an editor can hold.
    pub(super) fn is_table(&self) -> bool {
        let extension = self.0.extension().unwrap_or_default();
        ["csv", "tsv", "json", "jsonl", "ndjson"].iter().any(|own| extension.eq_ignore_ascii_case(own))
    }

    /// Its saved text. Only a regular file is read, since a pipe would never end.
    pub(super) fn read(&self) -> Option<Source> {
        self.0.is_file().then(|| Source::read(&self.0).ok())?
    }

    pub(super) fn saved_version(&self) -> Version {
        fs::metadata(&self.0).map_or(Version::Missing, |metadata| {
            // A copy may keep both the length and the time of writing.
            #[cfg(unix)]
            let touched = {
                use std::os::unix::fs::MetadataExt;
                (metadata.ctime(), metadata.ctime_nsec())
            };
            #[cfg(not(unix))]
            let touched = (0, 0);
            Version::Saved { length: metadata.len(), written: metadata.modified().ok(), touched }
        })
    }
}

/// An open file's text has its path for a name.
pub fn path_of(source: &Source) -> &Path {
    source.path().unwrap_or(Path::new(source.name()))
}

/// Differs whenever a file's content does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Version {
    Missing,
    Saved { length: u64, written: Option<SystemTime>, touched: (i64, i64) },
    Open(u64),
}

/// A stretch of a file.
#[derive(Clone, Debug)]
pub struct Place {
    /// The file.
    pub file: FileId,
    /// Its text.
    pub source: Source,
    /// Bytes of that text.
    pub range: Range<usize>,
}

impl Place {
    pub(super) fn start_of(file: FileId) -> Self {
        Self { file, source: Source::new("", ""), range: 0..0 }
    }

    /// `rules.l:3`.
    pub(super) fn cited(&self) -> String {
        format!("{}:{}", self.file.name(), self.source.line(self.range.start))
    }
}
