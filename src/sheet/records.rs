//! Cuts delimited text into rows and cells.
//!
//! The `csv` crate gives no cell's place, and reads on through a quote that is never closed, so it cannot serve here.
//! The tests compare the two on well-formed text.

use std::ops::Range;

use super::grid::{Cell, Kind};
use super::limits::MAX_COLUMNS;

/// Why a row cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    Unclosed {
        quote: usize,
    },
    /// The quote at `closing` would end the cell, but text follows it.
    TextAfterQuote {
        quote: usize,
        closing: usize,
    },
    TooWide,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub range: Range<usize>,
    pub flaw: Option<Flaw>,
    /// Whether a quoted cell holds a line break.
    pub spans_lines: bool,
}

#[derive(Clone, Debug)]
pub struct Records<'a> {
    bytes: &'a [u8],
    at: usize,
    pub separator: u8,
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, start: usize, separator: u8) -> Self {
        Self { bytes: text.as_bytes(), at: start, separator }
    }

    /// The next row, whose cells are put in `cells`. After a flaw it goes on with the next line.
    pub fn next(&mut self, cells: &mut Vec<Cell>) -> Option<Record> {
        self.at = self.find(self.at, |byte| !is_line_end(byte));
        if self.at == self.bytes.len() {
            return None;
        }
        cells.clear();
        let mut record = Record { range: self.at..self.at, flaw: None, spans_lines: false };
        loop {
            let cell = if cells.len() < MAX_COLUMNS { self.cell(&mut record) } else { Err(Flaw::TooWide) };
            match cell {
                Ok(cell) => cells.push(cell),
                Err(flaw) => {
                    record.flaw = Some(flaw);
                    self.at = self.find(self.at, is_line_end);
                }
            }
            if self.bytes.get(self.at) != Some(&self.separator) {
                record.range.end = self.at;
                return Some(record);
            }
            self.at += 1;
        }
    }

    #[inline]
    fn cell(&mut self, record: &mut Record) -> Result<Cell, Flaw> {
        let quote = self.after_spaces(self.at);
        if self.bytes.get(quote) != Some(&b'"') {
            return Ok(self.bare_cell());
        }
        let (mut closing, mut kind) = (quote, Kind::Text);
        loop {
            closing = self.find(closing + 1, |byte| byte == b'"');
            match self.bytes.get(closing + 1) {
                Some(b'"') => (closing, kind) = (closing + 1, Kind::Doubled),
                None if closing == self.bytes.len() => return Err(Flaw::Unclosed { quote }),
                _ => break,
            }
        }
        let (inside, end) = (&self.bytes[quote + 1..closing], self.after_spaces(closing + 1));
        if self.bytes.get(end).is_none_or(|&byte| self.ends_cell(byte)) {
            record.spans_lines |= inside.iter().any(|&byte| is_line_end(byte));
            self.at = end;
            Ok(Cell::new(quote + 1..closing, kind))
        } else if self.separator == b'\t' && !inside.iter().any(|&byte| self.ends_cell(byte)) {
            // Many programs write tab-separated text without any quoting.
            Ok(self.bare_cell())
        } else {
            Err(Flaw::TextAfterQuote { quote, closing })
        }
    }

    #[inline]
    fn bare_cell(&mut self) -> Cell {
        let start = self.at;
        self.at = self.find(start, |byte| self.ends_cell(byte));
        Cell::new(start..self.at, Kind::Text)
    }

    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.separator || is_line_end(byte)
    }

    fn after_spaces(&self, from: usize) -> usize {
        self.find(from, |byte| byte == self.separator || !matches!(byte, b' ' | b'\t' | 0x1a))
    }

    /// The first such byte, or the end.
    #[inline]
    fn find(&self, from: usize, is_wanted: impl Fn(u8) -> bool) -> usize {
        self.bytes[from..].iter().position(|&byte| is_wanted(byte)).map_or(self.bytes.len(), |found| from + found)
    }
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}
