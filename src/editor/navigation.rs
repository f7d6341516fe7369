//! Follows a name through every program that shares a file in which it stands.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::classes::Named;
use super::files::{FileId, Place};
use super::links::links;
use super::tables::column_uses;
use super::view::View;
use super::workspace::Workspace;
use crate::check::Entity;
use crate::source::Span;

/// The places that name one thing.
#[derive(Default)]
pub struct Occurrences {
    /// By file and start, each with whether it defines the thing.
    pub places: BTreeMap<(FileId, usize), (Place, bool)>,
    /// The programs that hold a file with such a place, by their first file.
    pub programs: BTreeMap<FileId, Rc<Analysis>>,
}

impl Workspace {
    pub(super) fn occurrences(&mut self, file: &FileId, offset: usize) -> Occurrences {
        let mut found = Occurrences::default();
        let mut followed = FxHashSet::<(FileId, Entity)>::default();
        let mut waiting = BTreeMap::from([(file.clone(), vec![offset])]);
        while let Some((file, offsets)) = waiting.pop_first() {
            for view in self.views(&file) {
                let analysis = &view.analysis;
                found.programs.insert(analysis.root.clone(), analysis.clone());
                let named = offsets.iter().filter_map(|&offset| view.mention_at(offset));
                let unfollowed =
                    named.filter(|mention| followed.insert((analysis.root.clone(), mention.entity.clone())));
                for mention in unfollowed.flat_map(|first| analysis.mentions_of(&first.entity)) {
                    let place = analysis.place(mention.span);
                    let (_, defines) =
                        found.places.entry((place.file.clone(), place.range.start)).or_insert_with(|| {
                            waiting.entry(place.file.clone()).or_default().push(place.range.start);
                            (place, false)
                        });
                    *defines |= analysis.defines(mention);
                }
            }
        }
        found
    }

    /// Each place that names the same thing as the name at the cursor, and whether it defines it.
    pub fn references(&mut self, file: &FileId, offset: usize) -> Vec<(Place, bool)> {
        self.occurrences(file, offset).places.into_values().collect()
    }

    /// Where the programs that hold the file define the name at the cursor; or the file or the column that is named there.
    pub fn definitions(&mut self, file: &FileId, offset: usize) -> Vec<Place> {
        let mut places = BTreeMap::new();
        for view in self.views(file) {
            let analysis = &view.analysis;
            let mentions = view.mention_at(offset).into_iter().flat_map(|first| analysis.mentions_of(&first.entity));
            let definitions =
                mentions.filter(|mention| analysis.defines(mention)).map(|mention| analysis.place(mention.span));
            let mut found: Vec<_> = definitions.chain(view.linked(offset)).collect();
            if found.is_empty() {
                found.extend(view.first_row(offset));
            }
            places.extend(found.into_iter().map(|place| ((place.file.clone(), place.range.start), place)));
        }
        places.into_values().collect()
    }

    /// The entries of all files' outlines whose names hold the letters of the query, in order.
    pub fn symbols(&mut self, query: &str) -> Vec<(Place, Named)> {
        let query = query.to_lowercase();
        let matches = |name: &str| {
            let mut letters = name.chars().flat_map(char::to_lowercase);
            query.chars().all(|wanted| letters.any(|letter| letter == wanted))
        };
        let files: BTreeSet<_> = self.index.files().cloned().collect();
        let views = files.iter().filter_map(|file| self.view(file));
        let entries = views.flat_map(|view| {
            let wanted = view.outline().into_iter().filter(|entry| matches(&entry.name));
            wanted.map(move |entry| (view.analysis.place(Span::new(view.file, entry.place.clone())), entry))
        });
        entries.collect()
    }
}

impl View {
    /// Where this file names the same thing as the name at the cursor, and whether it defines it there.
    pub fn same_names(&self, offset: usize) -> Vec<(std::ops::Range<usize>, bool)> {
        let Some(first) = self.mention_at(offset) else { return Vec::new() };
        let same = self.mentions().filter(|mention| mention.entity == first.entity);
        same.map(|mention| (mention.span.range(), self.analysis.defines(mention))).collect()
    }

    fn linked(&self, offset: usize) -> Option<Place> {
        let file = links(self.source()).into_iter().find(|link| link.range.contains(&offset));
        file.map(|link| Place::start_of(link.target)).or_else(|| {
            self.analysis.heading(&column_uses(self.source().text()).find(|column| column.range.contains(&offset))?)
        })
    }

    /// The first row of a table that gives a fact with the name at the cursor.
    fn first_row(&self, offset: usize) -> Option<Place> {
        let Entity::Symbol(name) = &self.mention_at(offset)?.entity else { return None };
        self.analysis.row_with(name).map(|span| self.analysis.place(span))
    }
}
