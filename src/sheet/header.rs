//! Finds the header row, and the named columns in it.

use unicode_normalization::UnicodeNormalization;

use super::grid::{Reading, trimmed};
use super::request::Column;
use crate::diagnostic::words::{cut, joined, shortened};
use crate::diagnostic::{Code, Problem, nearest};
use crate::source::Span;

/// Only among this many rows can one that holds none of the columns be taken for a misspelt header.
const LIKELY_ROWS: usize = 30;

/// What is left of a column's name when letter case and spacing are set aside.
pub fn key(heading: &str) -> String {
    let key = trimmed(heading).split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    if key.is_ascii() { key } else { key.nfc().collect() }
}

#[derive(Clone, Debug)]
pub struct Heading {
    pub text: String,
    pub key: String,
    pub position: u32,
    pub span: Span,
}

impl Heading {
    /// Nothing for an empty cell.
    pub fn new(text: &str, position: u32, span: Span) -> Option<Self> {
        (!text.is_empty()).then(|| Self { text: text.to_owned(), key: key(text), position, span })
    }
}

/// A row that may be the header.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub span: Span,
    pub headings: Vec<Heading>,
}

impl Header {
    pub fn reading(&self) -> Reading {
        let headings = self.headings.iter().map(|heading| heading.text.clone()).collect();
        Reading { header: Some(self.span), headings, grid: None }
    }
}

/// How much a row is like the header. The greater, the more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Likeness {
    pub is_complete: bool,
    found: usize,
    misspelt: usize,
    earliness: usize,
    width: usize,
}

/// The columns that the program names, each once.
pub struct Wanted<'a> {
    pub columns: Vec<&'a Column>,
    pub keys: Vec<String>,
}

impl<'a> Wanted<'a> {
    pub fn new(columns: &'a [Column]) -> Self {
        let mut distinct = indexmap::IndexMap::new();
        for column in columns {
            distinct.entry(key(&column.name)).or_insert(column);
        }
        let (keys, columns) = distinct.into_iter().unzip();
        Self { columns, keys }
    }

    /// `earlier` is how many rows stand above it.
    pub fn likeness(&self, row: &Header, earlier: usize) -> Likeness {
        let keys = || row.headings.iter().map(|heading| heading.key.as_str());
        let missing: Vec<_> = self.keys.iter().filter(|key| !keys().any(|own| own == *key)).collect();
        let mut likeness = Likeness { found: self.keys.len() - missing.len(), ..Likeness::default() };
        if missing.is_empty() && !self.keys.is_empty() {
            likeness.is_complete = true;
            likeness.earliness = usize::MAX - row.span.start as usize;
            likeness.width = row.headings.len();
        } else if earlier < LIKELY_ROWS {
            likeness.misspelt = missing.iter().filter(|key| nearest(key, keys()).is_some()).count();
            likeness.width = row.headings.len();
        }
        likeness
    }

    /// The first row that holds all the columns, or else the one that comes closest.
    pub fn search<T>(&self, rows: impl Iterator<Item = (Header, T)>) -> Option<(Likeness, Header, T)> {
        let mut best: Option<(Likeness, Header, T)> = None;
        let limit = if self.keys.is_empty() { LIKELY_ROWS } else { super::limits::HEADER_ROWS };
        for (earlier, (row, with)) in rows.filter(|(row, _)| !row.headings.is_empty()).take(limit).enumerate() {
            let likeness = self.likeness(&row, earlier);
            if best.as_ref().is_none_or(|(best, ..)| likeness > *best) {
                best = Some((likeness, row, with));
            }
            if likeness.is_complete {
                break;
            }
        }
        best
    }

    /// Where each column stands. `table` is how messages call the table.
    pub fn positions(&self, header: &Header, table: &str, problems: &mut Vec<Problem>) -> Option<Vec<u32>> {
        let mut positions = Vec::new();
        for (column, key) in self.columns.iter().zip(&self.keys) {
            let mut matching = header.headings.iter().filter(|heading| heading.key == *key);
            match (matching.next(), matching.next()) {
                (Some(only), None) => positions.push(only.position),
                (Some(_), Some(second)) => problems.push(duplicate(column, second.span)),
                (None, _) => problems.push(self.unknown(column, header, table)),
            }
        }
        (positions.len() == self.keys.len() && !positions.is_empty()).then_some(positions)
    }

    pub fn unknown(&self, column: &Column, header: &Header, table: &str) -> Problem {
        let message = format!("`{table}` has no column `{}`", shortened(&column.name));
        let problem = Problem::new(Code::UnknownColumn, column.span, message);
        if header.headings.is_empty() {
            return problem.help("the table is empty; it needs a header row, even if it has no other");
        }
        let others = || header.headings.iter().filter(|heading| !self.keys.contains(&heading.key));
        let near = nearest(&key(&column.name), others().map(|heading| heading.key.as_str()));
        let meant = others().find(|heading| Some(heading.key.as_str()) == near);
        let problem = problem.mended_by(meant.map(|heading| serde_json::json!(heading.text).to_string()));
        let help = match meant {
            Some(heading) => format!("did you mean `{}`?", heading.text),
            None => {
                let names = header.headings.iter().take(100).map(|heading| format!("`{}`", shortened(&heading.text)));
                format!("its columns are {}", cut(joined(names, ", "), 400))
            }
        };
        problem.help(help).related(header.span, "this row comes closest")
    }
}

pub fn duplicate(column: &Column, second: Span) -> Problem {
    Problem::new(Code::DuplicateColumn, second, format!("the column `{}` stands twice", shortened(&column.name)))
        .help("rename one of the two")
        .related(column.span, "it is read here")
}

pub fn repeated(row: Span, header: Span) -> Problem {
    Problem::new(Code::RepeatedHeader, row, "this row repeats the header, and is read as data")
        .help("delete it, if two tables were joined here")
        .related(header, "the header")
}
