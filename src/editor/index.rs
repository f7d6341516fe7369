//! Knows the workspace's files, and which includes which.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use walkdir::{DirEntry, WalkDir};

use super::files::{FileId, Version};
use super::links::{Link, links};
use crate::source::Source;

/// Files and folders that one search looks at. A home folder may be opened as a workspace.
const MOST_SEARCHED: usize = 200_000;

#[derive(Default)]
pub struct Index {
    /// The text that the editor holds, which counts in place of what is saved.
    open: BTreeMap<FileId, (Source, u64)>,
    edits: u64,
    found: BTreeSet<FileId>,
    /// Whether the search left some folders out.
    pub is_partial: bool,
    files: BTreeMap<FileId, (Version, Vec<Link>)>,
    includers: BTreeMap<FileId, Vec<FileId>>,
}

impl Index {
    pub fn open(&mut self, file: FileId, source: Source) {
        self.edits += 1;
        self.open.insert(file, (source, self.edits));
    }

    pub fn close(&mut self, file: &FileId) {
        self.open.remove(file);
    }

    pub fn is_open(&self, file: &FileId) -> bool {
        self.open.contains_key(file)
    }

    pub fn open_files(&self) -> impl Iterator<Item = (&FileId, &Source)> {
        self.open.iter().map(|(file, (source, _))| (file, source))
    }

    pub fn files(&self) -> impl Iterator<Item = &FileId> {
        self.files.keys()
    }

    pub fn source(&self, file: &FileId) -> Option<Source> {
        self.open.get(file).map(|(source, _)| source.clone()).or_else(|| file.read())
    }

    fn version(&self, file: &FileId) -> Version {
        self.open.get(file).map_or_else(|| file.saved_version(), |(_, edit)| Version::Open(*edit))
    }

    /// Finds the `.l` files under the folders, and those beside each open file.
    pub fn search(&mut self, folders: &[PathBuf]) {
        let beside: BTreeSet<_> = self.open.keys().filter_map(|file| file.path().parent()).collect();
        let beside = beside.into_iter().filter(|folder| folder.is_absolute());
        let walks = beside.map(|folder| WalkDir::new(folder).max_depth(1)).chain(folders.iter().map(WalkDir::new));
        let mut entries = walks.flat_map(|walk| walk.into_iter().filter_entry(is_searched)).flatten();
        let is_l = |entry: &DirEntry| entry.path().extension().is_some_and(|extension| extension == "l");
        self.found = entries.by_ref().take(MOST_SEARCHED).filter(is_l).map(|entry| FileId::new(entry.path())).collect();
        self.is_partial = entries.next().is_some();
    }

    /// Reads the links of each file that has changed.
    pub fn update(&mut self) {
        let mut earlier = std::mem::take(&mut self.files);
        let mut waiting: Vec<_> =
            self.found.iter().chain(self.open.keys()).filter(|file| !file.is_table()).cloned().collect();
        self.includers.clear();
        while let Some(file) = waiting.pop() {
            if self.files.contains_key(&file) {
                continue;
            }
            let version = self.version(&file);
            let links = match earlier.remove(&file) {
                Some((known, links)) if known == version => links,
                _ => self.source(&file).as_ref().map(links).unwrap_or_default(),
            };
            for link in links.iter().filter(|link| link.table.is_none()) {
                self.includers.entry(link.target.clone()).or_default().push(file.clone());
                waiting.push(link.target.clone());
            }
            self.files.insert(file, (version, links));
        }
    }

    pub fn links(&self, file: &FileId) -> &[Link] {
        self.files.get(file).map_or(&[], |(_, links)| links)
    }

    /// The file, and all that it includes.
    pub fn reach<'a>(&'a self, file: &'a FileId) -> BTreeSet<&'a FileId> {
        closure(file, |file| self.links(file).iter().filter(|link| link.table.is_none()).map(|link| &link.target))
    }

    fn above<'a>(&'a self, file: &'a FileId) -> BTreeSet<&'a FileId> {
        closure(file, |file| self.includers.get(file).into_iter().flatten())
    }

    /// The first file of each program that holds this one. Of files that include each other, one stands for all.
    pub fn roots(&self, file: &FileId) -> Vec<FileId> {
        if file.is_table() && !self.files.contains_key(file) {
            return Vec::new();
        }
        let is_root = |candidate: &&FileId| {
            let above = self.above(candidate);
            above.len() == 1 || (above.first() == Some(candidate) && above.is_subset(&self.reach(candidate)))
        };
        self.above(file).into_iter().filter(is_root).cloned().collect()
    }

    /// All that a program is read from, with the files that it names in vain.
    pub fn inputs(&self, root: &FileId) -> Vec<(FileId, Version)> {
        let mut files = self.reach(root);
        files.extend(files.clone().into_iter().flat_map(|file| self.links(file)).map(|link| &link.target));
        let version = |file: &FileId| self.files.get(file).map_or_else(|| self.version(file), |known| known.0);
        files.into_iter().map(|file| (file.clone(), version(file))).collect()
    }
}

/// Hidden files and the folders of build tools hold no one's programs, and can be huge.
fn is_searched(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    let is_cache = || entry.file_type().is_dir() && entry.path().join("CACHEDIR.TAG").exists();
    entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules" || is_cache())
}

fn closure<'a, I>(start: &'a FileId, next: impl Fn(&'a FileId) -> I) -> BTreeSet<&'a FileId>
where
    I: Iterator<Item = &'a FileId>,
{
    let (mut reached, mut waiting) = (BTreeSet::from([start]), vec![start]);
    while let Some(file) = waiting.pop() {
        waiting.extend(next(file).filter(|file| reached.insert(file)));
    }
    reached
}
