//! The open files, and the programs that hold them. A program is a file that nothing includes, with all that it includes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use super::analysis::{Analysis, Unsaved};
use super::files::{FileId, Version};
use super::index::Index;
use super::view::View;
use crate::api::Options;
use crate::source::Source;

struct Checked {
    analysis: Rc<Analysis>,
    inputs: Vec<(FileId, Version)>,
    is_stale: bool,
}

/// The files that an editor works on. After any change, call [`refresh`](Self::refresh) before asking anything.
#[derive(Default)]
pub struct Workspace {
    pub(super) options: Options,
    pub(super) index: Index,
    /// By their first file.
    programs: BTreeMap<FileId, Checked>,
}

impl Workspace {
    /// A workspace without files.
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// Lets this text count in place of the file's. Its name is the file's path.
    pub fn open(&mut self, file: FileId, source: Source) {
        self.index.open(file, source);
    }

    /// Lets the saved text count again.
    pub fn close(&mut self, file: &FileId) {
        self.index.close(file);
    }

    /// Looks for L files under the folders, and beside the open files.
    pub fn search(&mut self, folders: &[PathBuf]) {
        self.index.search(folders);
    }

    /// Notices what has changed in the editor and on the disk, and says whether a program is affected.
    pub fn refresh(&mut self) -> bool {
        self.index.update();
        let (wanted, before) = (self.wanted(), self.programs.len());
        self.programs.retain(|root, _| wanted.contains(root));
        for (root, checked) in &mut self.programs {
            checked.is_stale |= checked.inputs != self.index.inputs(root);
        }
        before != self.programs.len() || wanted.iter().any(|root| self.fresh(root).is_none())
    }

    /// Checks the programs that hold an open file, and says whether it got through them before something was more urgent.
    pub fn check(&mut self, mut is_urgent: impl FnMut() -> bool) -> bool {
        loop {
            let stale: Vec<_> = self.wanted().into_iter().filter(|root| self.fresh(root).is_none()).collect();
            if stale.is_empty() {
                return true;
            }
            for (done, root) in stale.iter().enumerate() {
                if done > 0 && is_urgent() {
                    return false;
                }
                self.program(root);
            }
        }
    }

    /// The first file of each program that holds an open file.
    fn wanted(&self) -> BTreeSet<FileId> {
        self.index.open_files().flat_map(|(file, _)| self.roots(file)).collect()
    }

    /// A file is a program of its own too, where a fault keeps every `include` from reaching it.
    fn roots(&self, file: &FileId) -> Vec<FileId> {
        let mut roots = self.index.roots(file);
        let lacks_it = |root| self.programs.get(root).is_some_and(|checked| checked.analysis.number(file).is_none());
        if !roots.is_empty() && roots.iter().all(lacks_it) {
            roots.push(file.clone());
        }
        roots
    }

    fn fresh(&self, root: &FileId) -> Option<&Rc<Analysis>> {
        self.programs.get(root).filter(|checked| !checked.is_stale).map(|checked| &checked.analysis)
    }

    /// The programs that hold an open file, as far as they are checked.
    pub(super) fn checked(&self) -> Vec<&Rc<Analysis>> {
        self.wanted().iter().filter_map(|root| self.fresh(root)).collect()
    }

    pub(super) fn unsaved(&self) -> Unsaved {
        self.index.open_files().map(|(file, source)| (file.clone(), source.clone())).collect()
    }

    pub(super) fn program(&mut self, root: &FileId) -> Rc<Analysis> {
        if let Some(analysis) = self.fresh(root) {
            return analysis.clone();
        }
        let earlier = self.programs.remove(root).and_then(|checked| Rc::into_inner(checked.analysis));
        // Taken first, so that a file that is saved during the check counts as changed.
        let inputs = self.index.inputs(root);
        let analysis = Rc::new(Analysis::new(root, &self.unsaved(), &self.options, earlier));
        self.programs.insert(root.clone(), Checked { analysis: analysis.clone(), inputs, is_stale: false });
        analysis
    }

    fn view_from(&mut self, root: &FileId, file: &FileId) -> Option<View> {
        let analysis = self.program(root);
        Some(View { file: analysis.number(file)?, analysis })
    }

    /// The file in the first program that holds it.
    pub fn view(&mut self, file: &FileId) -> Option<View> {
        let roots = self.index.roots(file);
        roots.iter().chain(roots.first().and(Some(file))).find_map(|root| self.view_from(root, file))
    }

    /// The file in each program that holds it.
    pub(super) fn views(&mut self, file: &FileId) -> Vec<View> {
        let views: Vec<_> = self.index.roots(file).iter().filter_map(|root| self.view_from(root, file)).collect();
        if views.is_empty() { self.view(file).into_iter().collect() } else { views }
    }
}
