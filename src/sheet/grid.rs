//! Where a table's cells lie in its source. Every format is read into this.

use std::borrow::Cow;
use std::ops::Range;

use super::limits::{MAX_CELLS, MAX_ROWS};
use crate::source::Span;

/// How a cell's text is to be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Text,
    /// The inside of a CSV cell, with its quotes doubled.
    Doubled,
    /// A JSON string with its quotes.
    Escaped,
    /// A number that the file stores as one, so its point is a decimal point.
    Number,
    /// A JSON array.
    List,
    /// A JSON object.
    Object,
    /// A spreadsheet's error value, such as `#N/A`.
    Error,
    /// A formula whose value was not saved.
    Unsaved,
    /// Merged with the cell to its left.
    Covered,
    /// Beyond the end of a short row, or without a key in a JSON object.
    Missing,
}

#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub start: u32,
    pub end: u32,
    pub kind: Kind,
}

impl Cell {
    pub fn new(range: Range<usize>, kind: Kind) -> Self {
        Self { start: range.start as u32, end: range.end as u32, kind }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Its text, unescaped and trimmed.
    #[inline]
    pub fn text(self, source: &str) -> Cow<'_, str> {
        let raw = &source[self.range()];
        match self.kind {
            Kind::Doubled => trimmed(raw).replace("\"\"", "\"").into(),
            // Whoever made the cell has checked the escapes.
            Kind::Escaped => trimmed(&serde_json::from_str::<String>(raw).unwrap_or_default()).to_owned().into(),
            _ => trimmed(raw).into(),
        }
    }
}

/// Without the space around it, the invisible kinds included.
#[inline]
pub fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => text,
        _ => text.trim_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\x1a')
        }),
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Format {
    Delimited {
        separator: u8,
    },
    #[default]
    Json,
    /// With the place of each named column in the sheet, counted from 0.
    Workbook {
        positions: Vec<u32>,
    },
}

/// The cells of the named columns, in the rows that are not wholly empty.
#[derive(Debug, Default)]
pub struct Grid {
    pub format: Format,
    pub rows: Vec<Span>,
    pub columns: Vec<Vec<Cell>>,
}

impl Grid {
    pub fn new(format: Format, columns: usize) -> Self {
        Self { format, rows: Vec::new(), columns: vec![Vec::new(); columns] }
    }

    /// Adds a row, or says which limit that would pass.
    pub fn push(&mut self, row: Span, cells: impl Iterator<Item = Cell>) -> Result<(), String> {
        if self.rows.len() == MAX_ROWS {
            return Err(format!("has more rows than the limit of {MAX_ROWS}"));
        }
        if (self.rows.len() + 1) * self.columns.len() > MAX_CELLS {
            return Err(format!("has more cells in the named columns than the limit of {MAX_CELLS}"));
        }
        self.rows.push(row);
        self.columns.iter_mut().zip(cells).for_each(|(column, cell)| column.push(cell));
        Ok(())
    }
}

/// What a format's reader makes of a text.
#[derive(Debug, Default)]
pub struct Reading {
    pub header: Option<Span>,
    /// The names of all columns, or of the row most like a header.
    pub headings: Vec<String>,
    /// Nothing if the named columns were not found.
    pub grid: Option<Grid>,
}

/// A cell as a spreadsheet calls it, such as `C7`. The column is counted from 0 and the row from 1.
pub fn cell_name(column: u32, row: usize) -> String {
    let letters: Vec<u32> = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1)).collect();
    letters.iter().rev().map(|rest| char::from(b'A' + (rest % 26) as u8)).collect::<String>() + &row.to_string()
}
