//! Models, as stretches of one sorted table of atoms that all models of a search share.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use crate::program::{PredicateId, Table};
use crate::value::{Name, Value, write_applied};

/// A predicate with its arguments, such as `edge(1,f(a))`. `Display` writes it without spaces.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Atom<'a> {
    predicate: &'a str,
    arguments: &'a [Value],
}

impl<'a> Atom<'a> {
    /// The name before the parentheses.
    pub fn predicate(&self) -> &'a str {
        self.predicate
    }

    /// The values between the parentheses.
    pub fn arguments(&self) -> &'a [Value] {
        self.arguments
    }
}

impl fmt::Display for Atom<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_applied(out, self.predicate, self.arguments)
    }
}

impl fmt::Debug for Atom<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

/// Every atom that some model may hold, numbered in sorted order.
#[derive(Default)]
pub(crate) struct Atoms {
    groups: Vec<Group>,
    positions: FxHashMap<PredicateId, usize>,
    pub len: usize,
    /// The text of all atoms, for the separator that was last asked for.
    rendered: Mutex<Option<Arc<Rendered>>>,
}

struct Group {
    predicate: PredicateId,
    name: Name,
    rows: Table,
    start: usize,
}

struct Rendered {
    separator: String,
    text: String,
    /// Where each atom starts, and where the text ends.
    starts: Vec<usize>,
}

impl Atoms {
    /// Predicates and their rows are added in sorted order.
    pub fn add(&mut self, predicate: PredicateId, name: Name, rows: Table) {
        if !rows.is_empty() {
            let start = self.len;
            self.len += rows.len();
            self.positions.insert(predicate, self.groups.len());
            self.groups.push(Group { predicate, name, rows, start });
        }
    }

    fn group_of(&self, number: usize) -> &Group {
        &self.groups[self.groups.partition_point(|group| group.start <= number) - 1]
    }

    pub fn row(&self, number: usize) -> (PredicateId, &[Value]) {
        let group = self.group_of(number);
        (group.predicate, group.rows.row(number - group.start))
    }

    pub fn numbers_of(&self, predicate: PredicateId) -> Range<usize> {
        let group = self.positions.get(&predicate).map(|&position| &self.groups[position]);
        group.map_or(0..0, |group| group.start..group.start + group.rows.len())
    }

    pub fn number(&self, predicate: PredicateId, row: &[Value]) -> Option<usize> {
        let group = &self.groups[*self.positions.get(&predicate)?];
        let (mut low, mut high) = (0, group.rows.len());
        while low < high {
            let middle = low.midpoint(high);
            match group.rows.row(middle).cmp(row) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Some(group.start + middle),
                Ordering::Greater => high = middle,
            }
        }
        None
    }

    fn atom(&self, number: usize) -> Atom<'_> {
        let group = self.group_of(number);
        Atom { predicate: &group.name, arguments: group.rows.row(number - group.start) }
    }

    fn rendered(&self, separator: &str) -> Arc<Rendered> {
        let mut cached = self.rendered.lock().unwrap_or_else(PoisonError::into_inner);
        cached.take_if(|rendered| rendered.separator != separator);
        Arc::clone(cached.get_or_insert_with(|| {
            let (mut text, mut starts) = (String::new(), vec![0]);
            for (name, row) in self.groups.iter().flat_map(|group| group.rows.rows().map(|row| (&*group.name, row))) {
                // Writing to a string cannot fail.
                let _ = write_applied(&mut text, name, row);
                text += separator;
                starts.push(text.len());
            }
            Arc::new(Rendered { separator: separator.to_owned(), text, starts })
        }))
    }
}

/// The atoms that are true in one model. `Display` writes them with a space between.
#[derive(Clone)]
pub struct Model {
    atoms: Arc<Atoms>,
    /// Not empty, and in order.
    stretches: Vec<Range<u32>>,
}

impl Model {
    /// All the atoms but those with these numbers, which come in order.
    pub(crate) fn without(atoms: &Arc<Atoms>, false_atoms: impl Iterator<Item = usize>) -> Self {
        let (mut stretches, mut start) = (Vec::with_capacity(8), 0);
        for gap in false_atoms.chain([atoms.len]) {
            if start < gap {
                stretches.push(start as u32..gap as u32);
            }
            start = gap + 1;
        }
        Self { atoms: Arc::clone(atoms), stretches }
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> {
        self.stretches.iter().flat_map(|stretch| stretch.start as usize..stretch.end as usize)
    }

    /// A measure of the memory that this model alone takes.
    pub(crate) fn weight(&self) -> usize {
        self.stretches.len() + 8
    }

    /// The atoms, sorted by predicate and then by arguments.
    pub fn atoms(&self) -> impl Iterator<Item = Atom<'_>> {
        self.numbers().map(|number| self.atoms.atom(number))
    }

    /// The number of atoms.
    pub fn len(&self) -> usize {
        self.stretches.iter().map(ExactSizeIterator::len).sum()
    }

    /// Whether no atom is true.
    pub fn is_empty(&self) -> bool {
        self.stretches.is_empty()
    }

    /// Appends the atoms, with a separator between them. Each atom is rendered once for all models of a search,
    /// which makes this the fast way to print many.
    pub fn join_into(&self, out: &mut String, separator: &str) {
        if self.is_empty() {
            return;
        }
        let rendered = self.atoms.rendered(separator);
        for stretch in &self.stretches {
            *out += &rendered.text[rendered.starts[stretch.start as usize]..rendered.starts[stretch.end as usize]];
        }
        out.truncate(out.len() - separator.len());
    }
}

impl fmt::Display for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.join_into(&mut text, " ");
        out.write_str(&text)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.atoms()).finish()
    }
}
