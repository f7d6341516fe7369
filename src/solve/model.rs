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
    pub(crate) fn new(predicate: &'a str, arguments: &'a [Value]) -> Self {
        Self { predicate, arguments }
    }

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
    /// Whether each atom is a JSON string.
    is_json: bool,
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

    pub fn atom(&self, number: usize) -> Atom<'_> {
        let group = self.group_of(number);
        Atom { predicate: &group.name, arguments: group.rows.row(number - group.start) }
    }

    fn rendered(&self, separator: &str, is_json: bool) -> Arc<Rendered> {
        let mut cached = self.rendered.lock().unwrap_or_else(PoisonError::into_inner);
        cached.take_if(|rendered| rendered.separator != separator || rendered.is_json != is_json);
        Arc::clone(cached.get_or_insert_with(|| {
            let (mut text, mut starts) = (String::new(), vec![0]);
            for (name, row) in self.groups.iter().flat_map(|group| group.rows.rows().map(|row| (&*group.name, row))) {
                // Writing to a string cannot fail.
                let start = text.len();
                let _ = write_applied(&mut text, name, row);
                if is_json {
                    quote_from(&mut text, start);
                }
                text += separator;
                starts.push(text.len());
            }
            Arc::new(Rendered { separator: separator.to_owned(), is_json, text, starts })
        }))
    }
}

/// Makes the end of the text a JSON string. Only a quoted name holds anything to escape.
fn quote_from(text: &mut String, start: usize) {
    if text[start..].contains('"') {
        let atom = text.split_off(start);
        *text += &crate::json::Json::Compact.text(&atom);
    } else {
        text.insert(start, '"');
        text.push('"');
    }
}

/// The atoms that are true in one model. `Display` writes them with a space between.
#[derive(Clone)]
pub struct Model {
    atoms: Arc<Atoms>,
    /// Not empty, and in order.
    stretches: Vec<Range<u32>>,
    objectives: Box<[i32]>,
    is_optimal: bool,
}

impl Model {
    /// The facts and the other atoms that hold, each in order.
    pub(crate) fn of(atoms: &Arc<Atoms>, facts: &[Range<u32>], held: &[u32]) -> Self {
        let (mut stretches, mut facts) = (Vec::with_capacity(8), facts.iter().cloned().peekable());
        for &number in held {
            while let Some(earlier) = facts.next_if(|stretch| stretch.start < number) {
                Self::extend(&mut stretches, earlier);
            }
            Self::extend(&mut stretches, number..number + 1);
        }
        facts.for_each(|later| Self::extend(&mut stretches, later));
        Self { atoms: Arc::clone(atoms), stretches, objectives: Box::default(), is_optimal: true }
    }

    pub(crate) fn extend(stretches: &mut Vec<Range<u32>>, next: Range<u32>) {
        match stretches.last_mut() {
            Some(last) if last.end == next.start => last.end = next.end,
            _ => stretches.push(next),
        }
    }

    pub(crate) fn scored(self, objectives: &[i32], is_optimal: bool) -> Self {
        Self { objectives: objectives.into(), is_optimal, ..self }
    }

    /// Only the atoms of these predicates.
    pub(crate) fn showing(mut self, predicates: &[PredicateId]) -> Self {
        let mut shown: Vec<_> = predicates.iter().map(|&predicate| self.atoms.numbers_of(predicate)).collect();
        shown.sort_unstable_by_key(|numbers| numbers.start);
        let all = std::mem::take(&mut self.stretches);
        for (start, end) in shown.into_iter().map(|numbers| (numbers.start as u32, numbers.end as u32)) {
            let overlapping = all[all.partition_point(|stretch| stretch.end <= start)..]
                .iter()
                .map(|stretch| stretch.start.max(start)..stretch.end.min(end));
            self.stretches.extend(overlapping.take_while(|stretch| !stretch.is_empty()));
        }
        self
    }

    /// Every atom that a model of the same search might hold. It serves the binary's tables, and is not stable.
    #[doc(hidden)]
    pub fn candidates(&self) -> Self {
        let all = Some(0..self.atoms.len as u32).filter(|all| !all.is_empty());
        Self { stretches: all.into_iter().collect(), ..self.clone() }
    }

    /// The values of the program's objectives, in the order and with the signs of the text.
    pub fn objectives(&self) -> &[i32] {
        &self.objectives
    }

    /// Whether it is proven that no model is better. Only the last model of a search that was stopped can lack that.
    pub fn is_optimal(&self) -> bool {
        self.is_optimal
    }

    pub(super) fn stretches(&self) -> &[Range<u32>] {
        &self.stretches
    }

    pub(crate) fn numbers(&self) -> impl Iterator<Item = usize> {
        self.stretches.iter().flat_map(|stretch| stretch.start as usize..stretch.end as usize)
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = (PredicateId, &[Value])> {
        self.numbers().map(|number| self.atoms.row(number))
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
        self.join(out, separator, false);
    }

    /// Appends the atoms as JSON strings, with a comma and a space between them. It is as fast as [`Model::join_into`].
    pub fn join_json_into(&self, out: &mut String) {
        self.join(out, ", ", true);
    }

    fn join(&self, out: &mut String, separator: &str, is_json: bool) {
        if self.is_empty() {
            return;
        }
        let rendered = self.atoms.rendered(separator, is_json);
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
