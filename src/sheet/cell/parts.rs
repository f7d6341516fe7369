//! The pieces of text that a cell gives: itself, or its parts if the column is split.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::sheet::grid::{Cell, Format, Grid, Kind, trimmed};
use crate::sheet::json;
use crate::sheet::request::Column;

pub struct Part<'a> {
    /// Trimmed, composed, and without the apostrophe that guarded it.
    pub text: Cow<'a, str>,
    /// The part's own place, where the source spells it plainly.
    pub cell: Cell,
    /// Whether an apostrophe kept a spreadsheet from taking it for a formula, which shows that it is a name.
    pub was_guarded: bool,
}

/// The cells of one column.
#[derive(Clone, Copy)]
pub struct Cells<'a> {
    pub source: &'a str,
    pub grid: &'a Grid,
    pub index: usize,
    pub column: &'a Column,
}

impl<'a> Cells<'a> {
    pub fn cell(&self, row: usize) -> Cell {
        self.grid.columns[self.index][row]
    }

    /// Whether the cell holds nothing, not even a fault.
    #[inline]
    pub fn is_empty(&self, row: usize) -> bool {
        let cell = self.cell(row);
        match cell.kind {
            Kind::Covered => false,
            Kind::Missing => true,
            Kind::List => json::items(self.source, cell.range()).next().is_none(),
            _ => cell.text(self.source).is_empty(),
        }
    }

    /// Empty parts are left out.
    #[inline]
    pub fn parts(&self, row: usize) -> SmallVec<[Part<'a>; 1]> {
        let cell = self.cell(row);
        let Some(separator) = &self.column.split else { return self.whole(cell).into_iter().collect() };
        match cell.kind {
            Kind::List => json::items(self.source, cell.range()).filter_map(|item| self.whole(item)).collect(),
            Kind::Text | Kind::Doubled | Kind::Escaped => {
                self.whole(cell).map_or_else(SmallVec::new, |whole| self.split(whole, separator))
            }
            _ => self.whole(cell).into_iter().collect(),
        }
    }

    /// The text of every part that a person may have typed.
    pub fn typed(self) -> impl Iterator<Item = Cow<'a, str>> {
        let parts = (0..self.grid.rows.len()).flat_map(move |row| self.parts(row));
        parts.filter(|part| part.cell.kind != Kind::Number).map(|part| part.text)
    }

    #[inline]
    pub fn whole(&self, cell: Cell) -> Option<Part<'a>> {
        let mut text = cell.text(self.source);
        if cell.kind == Kind::Missing || (text.is_empty() && cell.kind != Kind::Covered) {
            return None;
        }
        if !text.is_ascii() && !is_nfc(&text) {
            text = text.nfc().collect::<String>().into();
        }
        let was_guarded = text.starts_with('\'')
            && self.grid.format != Format::Json
            && text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']);
        if was_guarded {
            text = text[1..].to_owned().into();
        }
        Some(Part { text, cell, was_guarded })
    }

    fn split(&self, whole: Part<'a>, separator: &str) -> SmallVec<[Part<'a>; 1]> {
        if is_error_value(&whole.text) {
            return smallvec![whole];
        }
        let Part { text, cell, .. } = whole;
        match text {
            Cow::Borrowed(text) => {
                let placed = |piece: &'a str| {
                    let start = piece.as_ptr().addr() - self.source.as_ptr().addr();
                    Part {
                        text: piece.into(),
                        cell: Cell::new(start..start + piece.len(), cell.kind),
                        was_guarded: false,
                    }
                };
                pieces(text, separator).map(placed).collect()
            }
            Cow::Owned(text) => pieces(&text, separator)
                .map(|piece| Part { text: piece.to_owned().into(), cell, was_guarded: false })
                .collect(),
        }
    }
}

/// A space as the separator stands for any kind of space, line breaks too.
fn pieces<'a>(text: &'a str, separator: &str) -> impl Iterator<Item = &'a str> {
    let splits_at_spaces = separator == " ";
    let pieces =
        text.split(separator).flat_map(move |piece| piece.split(move |c: char| splits_at_spaces && c.is_whitespace()));
    pieces.map(trimmed).filter(|piece| !piece.is_empty())
}

/// What a spreadsheet saves in a text file where a formula failed.
#[inline]
pub fn is_error_value(text: &str) -> bool {
    const ERRORS: [&str; 16] = [
        "N/A", "REF!", "VALUE!", "DIV/0!", "NAME?", "NUM!", "NULL!", "SPILL!", "CALC!", "ERROR!", "NV", "BEZUG!",
        "WERT!", "ZAHL!", "VALEUR!", "NOM?",
    ];
    match text.strip_prefix('#') {
        Some(rest) => ERRORS.contains(&rest) || (rest.len() > 3 && rest.bytes().all(|byte| byte == b'#')),
        None => text.strip_prefix("Err:5").is_some_and(|code| code.len() == 2 && code.parse::<u8>().is_ok()),
    }
}
