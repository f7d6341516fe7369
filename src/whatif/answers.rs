//! What `whatif` gives.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use super::menu::Menu;
use crate::diagnostic::Diagnostic;
use crate::error::{Error, ErrorKind};
use crate::pipeline::Feed;
use crate::solve::Atom;
use crate::solve::subsets::Subset;
use crate::value::Value;

/// What the search tells its reader.
pub(super) enum Message {
    /// It comes first, and once.
    Opening(Opening),
    Sets(Vec<Subset>),
    /// A size, and how many more answers have it.
    Count(usize, u128),
    Complete,
}

pub(super) struct Opening {
    pub menu: Arc<Menu>,
    pub has_choices: bool,
    pub warnings: Vec<Diagnostic>,
}

/// The minimal sets of changes, smallest first. The search runs a bounded way ahead of the reader, and stops when the
/// stream is dropped. An error is the last item; the answers before it are minimal all the same.
pub struct ChangeSets {
    opening: Opening,
    taken: std::vec::IntoIter<Subset>,
    sizes: BTreeMap<usize, u128>,
    is_complete: bool,
    feed: Feed<Message>,
}

impl ChangeSets {
    pub(super) fn open(mut feed: Feed<Message>) -> Result<Self, Error> {
        let Some(Message::Opening(opening)) = feed.next().transpose()? else {
            return Err(Error::stopped(ErrorKind::Internal, "the search never began; this is a bug in l2asp"));
        };
        Ok(Self { opening, taken: Vec::new().into_iter(), sizes: BTreeMap::new(), is_complete: false, feed })
    }

    /// Whether the stream has ended, and there is no other answer within the size that was asked for.
    pub fn is_complete(&self) -> bool {
        self.is_complete
    }

    /// The number of answers so far.
    pub fn total(&self) -> u128 {
        self.sizes.values().sum()
    }

    /// Each size among the answers so far, with the number of answers that have it.
    pub fn sizes(&self) -> impl ExactSizeIterator<Item = (usize, u128)> {
        self.sizes.iter().map(|(&size, &count)| (size, count))
    }

    /// Whether the rules make choices. After an answer's changes the goal then holds in some model, not always in all.
    pub fn has_choices(&self) -> bool {
        self.opening.has_choices
    }

    /// The number of single changes that the answers are drawn from.
    pub fn possible_changes(&self) -> usize {
        self.opening.menu.changes.len()
    }

    /// The predicates, as `p/2`, to which nothing is added because their atoms cannot be listed.
    pub fn unlisted(&self) -> &[String] {
        &self.opening.menu.unlisted
    }

    /// Whether every answer is sure to print in ASCII.
    pub fn is_ascii(&self) -> bool {
        self.opening.menu.changes.iter().flat_map(|change| &change.row).all(is_ascii)
    }

    /// The warnings that the goal drew, and those for predicates that not even a change can make true.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.opening.warnings
    }
}

fn is_ascii(value: &Value) -> bool {
    match value {
        Value::Integer(_) => true,
        Value::Name(name) => name.is_ascii(),
        Value::Function(function) => function.arguments().iter().all(is_ascii),
    }
}

impl Iterator for ChangeSets {
    type Item = Result<ChangeSet, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            if let Some(numbers) = self.taken.next() {
                *self.sizes.entry(numbers.len()).or_default() += 1;
                return Some(Ok(ChangeSet { menu: Arc::clone(&self.opening.menu), numbers }));
            }
            match self.feed.next()? {
                Ok(Message::Opening(opening)) => self.opening = opening,
                Ok(Message::Sets(sets)) => self.taken = sets.into_iter(),
                Ok(Message::Count(size, count)) => *self.sizes.entry(size).or_default() += count,
                Ok(Message::Complete) => self.is_complete = true,
                Err(error) => return Some(Err(error)),
            }
        }
    }

    /// The lower bound is the number of answers that can be had without waiting.
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.taken.len(), None)
    }
}

impl std::iter::FusedIterator for ChangeSets {}

impl fmt::Debug for ChangeSets {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("ChangeSets").field("is_complete", &self.is_complete).finish_non_exhaustive()
    }
}

/// Changes after which the goal holds in some model, as it does after no smaller set of them.
/// `Display` writes them as in `add signed, passed(doors); remove recalled`.
#[derive(Clone)]
pub struct ChangeSet {
    menu: Arc<Menu>,
    numbers: Subset,
}

impl ChangeSet {
    /// The atoms to add, sorted.
    pub fn added(&self) -> impl Iterator<Item = Atom<'_>> {
        self.atoms(true)
    }

    /// The facts to withdraw, sorted.
    pub fn removed(&self) -> impl Iterator<Item = Atom<'_>> {
        self.atoms(false)
    }

    /// The number of changes.
    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    /// Whether nothing needs to change.
    pub fn is_empty(&self) -> bool {
        self.numbers.is_empty()
    }

    fn atoms(&self, are_added: bool) -> impl Iterator<Item = Atom<'_>> {
        let changes = self.numbers.iter().map(|&number| &self.menu.changes[number as usize]);
        changes.filter(move |change| change.is_addition == are_added).map(|change| Atom::new(&change.name, &change.row))
    }
}

impl fmt::Display for ChangeSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let removal = if self.added().next().is_some() { "; remove " } else { "remove " };
        for (verb, are_added) in [("add ", true), (removal, false)] {
            for (position, atom) in self.atoms(are_added).enumerate() {
                write!(out, "{}{atom}", if position == 0 { verb } else { ", " })?;
            }
        }
        out.write_str(if self.is_empty() { "change nothing" } else { "" })
    }
}

impl fmt::Debug for ChangeSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
