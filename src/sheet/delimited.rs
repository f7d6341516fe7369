//! Reads CSV and its kin.

use std::ops::Range;

use super::grid::{Cell, Format, Grid, Kind, Reading, trimmed};
use super::header::{self, Header, Heading, Wanted};
use super::limits::{MAX_COLUMNS, too_large};
use super::records::{Flaw, Record, Records};
use super::request::Request;
use crate::diagnostic::words::{counted, shortened};
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::Span;

pub fn read(text: &str, request: &Request<'_>, wanted: &Wanted<'_>, problems: &mut Vec<Problem>) -> Reading {
    let (start, separators) = separators(text, request.name);
    let found = separators.into_iter().filter_map(|separator| {
        let (mut records, mut cells) = (Records::new(text, start, separator), Vec::new());
        wanted.search(std::iter::from_fn(|| {
            let record = records.next(&mut cells)?;
            let heading = |(position, cell): (usize, &Cell)| {
                Heading::new(&cell.text(text), position as u32, Span::new(request.file, cell.range()))
            };
            let headings = cells.iter().enumerate().filter_map(heading).collect();
            let header = Header { span: Span::new(request.file, record.range.clone()), headings };
            Some((header, (records.clone(), cells.len(), record)))
        }))
    });
    // Of equals the last is taken, and the likeliest separator is the first.
    let Some((_, header, (records, width, record))) = found.rev().max_by_key(|(likeness, ..)| *likeness) else {
        wanted.positions(&Header::default(), request.name, problems);
        return Reading::default();
    };
    let body = Body { text, request, header: &header, width, separator: records.separator };
    let grid = match record.flaw {
        Some(flaw) if !wanted.keys.is_empty() => {
            problems.push(body.flawed(&record, flaw, None));
            None
        }
        _ => wanted.positions(&header, request.name, problems).and_then(|at| body.rows(records, &at, problems)),
    };
    Reading { grid, ..header.reading() }
}

/// Where the rows start, and the separators to try. A first line such as `sep=;` names the only one.
fn separators(text: &str, name: &str) -> (usize, Vec<u8>) {
    let first = text.split(['\r', '\n']).next().unwrap_or_default();
    match first.trim_matches('"').as_bytes().split_at_checked(4) {
        Some((word, [separator @ (b'\t' | b' '..=b'~'), rest @ ..]))
            if word.eq_ignore_ascii_case(b"sep=")
                && *separator != b'"'
                && rest.iter().all(|byte| byte == separator) =>
        {
            (first.len(), vec![*separator])
        }
        _ if name.to_ascii_lowercase().ends_with(".tsv") => (0, b"\t,;|".into()),
        _ => (0, b",;\t|".into()),
    }
}

/// The rows under a header.
struct Body<'a> {
    text: &'a str,
    request: &'a Request<'a>,
    header: &'a Header,
    width: usize,
    separator: u8,
}

impl Body<'_> {
    fn rows(&self, mut records: Records<'_>, positions: &[u32], problems: &mut Vec<Problem>) -> Option<Grid> {
        let mut grid = Grid::new(Format::Delimited { separator: self.separator }, positions.len());
        let (mut cells, mut errors, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        let mut widths = Widths::default();
        let is_empty = |cell: &Cell| trimmed(&self.text[cell.range()]).is_empty();
        while let Some(record) = records.next(&mut cells).filter(|_| errors.len() <= MAX_DIAGNOSTICS) {
            let row = self.span(record.range.clone());
            if let Some(flaw) = record.flaw {
                errors.push(self.flawed(&record, flaw, Some(cells.len())));
            } else if let Some(surplus) = cells.iter().skip(self.width).find(|cell| !is_empty(cell)) {
                errors.push(self.too_long(*surplus, cells.len()));
            } else if !cells.iter().all(is_empty) {
                widths.note(row, cells.len(), self.width);
                if warnings.len() < MAX_DIAGNOSTICS {
                    warnings.extend(self.suspicion(&record, &cells));
                }
                let missing = Cell::new(record.range.end..record.range.end, Kind::Missing);
                let named = positions.iter().map(|&position| *cells.get(position as usize).unwrap_or(&missing));
                if let Err(reason) = grid.push(row, named) {
                    problems.push(too_large(self.request.path_span, self.request.name, &reason));
                    return None;
                }
            }
        }
        problems.extend(errors.into_iter().chain(warnings).chain(widths.warning(self.width)));
        Some(grid)
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.request.file, range)
    }

    /// `position` is that of the flawed cell, unless the row is the header.
    fn flawed(&self, record: &Record, flaw: Flaw, position: Option<usize>) -> Problem {
        let heading = self.header.headings.iter().find(|heading| Some(heading.position as usize) == position);
        let column = heading.map_or(String::new(), |heading| format!(" in column `{}`", shortened(&heading.text)));
        let malformed = |at: usize, message: String| {
            Problem::new(Code::MalformedRow, self.span(at..at + 1), message)
                .help("put the whole cell in quotes, and write each quote inside it twice: \"a \"\"b\"\" c\"")
        };
        match flaw {
            Flaw::TextAfterQuote { closing, .. } if closing < record.range.end => {
                malformed(closing, format!("this quote ends the cell{column}, but text follows it"))
            }
            Flaw::Unclosed { quote } | Flaw::TextAfterQuote { quote, .. } => {
                malformed(quote, format!("this quote{column} is not closed, so it would swallow the rows below"))
            }
            Flaw::TooWide => {
                let reason = format!("has more cells in a row than the limit of {MAX_COLUMNS}");
                too_large(self.span(record.range.clone()), self.request.name, &reason)
            }
        }
    }

    fn too_long(&self, surplus: Cell, width: usize) -> Problem {
        let message = format!("this row has {width} cells, but the header has {}", self.width);
        let separator = if self.separator == b'\t' { "a tab".into() } else { format!("`{}`", self.separator as char) };
        Problem::new(Code::MalformedRow, self.span(surplus.range()), message)
            .help(format!("put a cell that holds {separator} in quotes, or give every column a name in the header"))
            .related(self.header.span, "the header")
    }

    /// A warning about a well-formed row that is probably not what its author meant.
    fn suspicion(&self, record: &Record, cells: &[Cell]) -> Option<Problem> {
        let row = self.span(record.range.clone());
        let is_repeated = |heading: &Heading| {
            cells.get(heading.position as usize).is_some_and(|cell| cell.text(self.text) == heading.text)
        };
        if self.header.headings.iter().all(is_repeated) {
            return Some(header::repeated(row, self.header.span));
        }
        if !record.spans_lines || self.width < 2 {
            return None;
        }
        // Two stray quotes, such as ditto marks, make one cell of all that lies between them.
        let mut lines = self.text[record.range.clone()].split(['\r', '\n']).filter(|line| !line.is_empty());
        let is_a_row = |line: &str| line.bytes().filter(|&byte| byte == self.separator).count() + 1 == self.width;
        lines.all(is_a_row).then(|| {
            Problem::new(Code::JoinedRows, row, "quotes join these lines into one row, though each looks like a row")
                .help("if a quote is part of a cell's text, write it twice and put the cell in quotes")
        })
    }
}

/// The rows with another number of cells than the header, where a separator may have been lost or gained.
#[derive(Default)]
struct Widths {
    first_uneven: Option<(Span, usize)>,
    uneven: usize,
    first: Option<usize>,
    vary: bool,
}

impl Widths {
    fn note(&mut self, row: Span, width: usize, header: usize) {
        self.vary |= *self.first.get_or_insert(width) != width;
        if width != header {
            self.first_uneven.get_or_insert((row, width));
            self.uneven += 1;
        }
    }

    fn warning(&self, header: usize) -> Option<Problem> {
        // Some programs end every row with a separator.
        let (row, width) = self.first_uneven.filter(|&(_, width)| self.vary || width < header)?;
        let mut message = format!("this row has {}, but the header has {header}", counted(width, "cell"));
        if self.uneven > 1 {
            message += &format!(" ({} in all differ from it)", counted(self.uneven, "row"));
        }
        let help = "cells are matched to columns from the left, and missing ones are empty; check that none has moved";
        Some(Problem::new(Code::UnevenRow, row, message).help(help))
    }
}
