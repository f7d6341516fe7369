//! Reads a JSON array of objects, and JSON Lines. `serde_json` checks each row; this finds its cells.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde_json::value::RawValue;

use super::grid::{Cell, Format, Grid, Kind, Reading};
use super::header::{self, Header, Heading, Wanted};
use super::limits::{MAX_COLUMNS, too_large};
use super::request::Request;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::Span;

pub fn read(text: &str, request: &Request<'_>, wanted: &Wanted<'_>, problems: &mut Vec<Problem>) -> Reading {
    let grid = Grid::new(Format::Json, wanted.keys.len());
    let mut rows = Rows { text, request, wanted, grid, keys: IndexMap::default(), first: None, problems: Vec::new() };
    let start = after_space(text, 0);
    let outcome = if text[start..].starts_with('[') { rows.array(start) } else { rows.lines(start) };
    let is_whole = outcome.map_err(|problem| rows.problems.push(problem)).is_ok();
    problems.append(&mut rows.problems);

    let headings = rows.keys.values().filter_map(|(heading, _)| heading.clone()).collect();
    let header = Header { span: rows.first.unwrap_or_default(), headings };
    // A key may be left out of any row, but one that no row has is probably misspelt.
    let is_absent = |index: &usize| !rows.keys.values().any(|(_, column)| *column == Some(*index));
    let absent: Vec<_> =
        (0..wanted.keys.len()).filter(|_| is_whole && rows.first.is_some()).filter(is_absent).collect();
    if !absent.is_empty() && rows.is_wrapped() {
        let help = "a table is an array of objects, or an object on each line; save the array by itself";
        problems.push(request.unreadable("its rows lie inside another object").help(help));
    } else {
        problems.extend(absent.iter().map(|&index| wanted.unknown(wanted.columns[index], &header, request.name)));
    }
    Reading { header: None, grid: (is_whole && absent.is_empty()).then_some(rows.grid), ..header.reading() }
}

struct Rows<'a> {
    text: &'a str,
    request: &'a Request<'a>,
    wanted: &'a Wanted<'a>,
    grid: Grid,
    /// Each key as it is spelt, and the named column that it is.
    keys: IndexMap<&'a str, (Option<Heading>, Option<usize>), FxBuildHasher>,
    first: Option<Span>,
    problems: Vec<Problem>,
}

impl Rows<'_> {
    fn array(&mut self, opening: usize) -> Result<(), Problem> {
        let mut at = after_space(self.text, opening + 1);
        let mut is_done = self.text[at..].starts_with(']');
        while !is_done {
            let end = self.checked_value(at, self.text.len())?;
            self.row(at..end)?;
            at = after_space(self.text, end);
            match self.text.as_bytes().get(at) {
                Some(b',') => at = after_space(self.text, at + 1),
                Some(b']') => is_done = true,
                Some(_) => return Err(self.malformed(at, "expected `,` or `]`")),
                None => return Err(self.malformed(end, "the file ends before the array does")),
            }
        }
        let rest = after_space(self.text, at + 1);
        if rest < self.text.len() { Err(self.malformed(rest, "text follows the array")) } else { Ok(()) }
    }

    fn lines(&mut self, mut at: usize) -> Result<(), Problem> {
        if at == self.text.len() && self.request.name.to_ascii_lowercase().ends_with(".json") {
            return Err(self.request.unreadable("it is empty").help("a table without rows is `[]`"));
        }
        while at < self.text.len() {
            let end = match self.checked_value(at, self.text.len()) {
                Ok(end) => self.row(at..end).map(|()| end)?,
                Err(problem) => {
                    // Where each row has a line, the fault is on this one and the next can be read.
                    let end = self.text[at..].find(['\r', '\n']).map_or(self.text.len(), |length| at + length);
                    if !self.text[after_space(self.text, end)..].starts_with('{') {
                        return Err(problem);
                    }
                    self.report(self.checked_value(at, end).err().unwrap_or(problem))?;
                    end
                }
            };
            at = after_space(self.text, end);
        }
        Ok(())
    }

    /// The end of the value that starts here.
    fn checked_value(&self, start: usize, limit: usize) -> Result<usize, Problem> {
        let rest = &self.text[start..limit];
        let mut values = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>();
        // Only reading a string shows whether each `\u` escape in it is a character.
        let checked = |raw: &RawValue| match raw.get().contains("\\ud") || raw.get().contains("\\uD") {
            true => serde_json::from_str::<serde_json::Value>(raw.get()).map(drop),
            false => Ok(()),
        };
        match values.next().map(|value| value.and_then(checked)) {
            Some(Ok(())) => Ok(start + values.byte_offset()),
            Some(Err(error)) if !error.is_eof() => {
                let line: usize = rest.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
                let reason = error.to_string();
                let at = start + line + error.column().saturating_sub(1);
                Err(self.malformed(at, reason.split(" at line ").next().unwrap_or_default()))
            }
            _ => Err(self.malformed(start + rest.trim_end().len(), "it ends too early")),
        }
    }

    fn malformed(&self, at: usize, reason: &str) -> Problem {
        let at = self.text.floor_char_boundary(at);
        Problem::new(Code::MalformedRow, Span::new(self.request.file, at..at), format!("this is not JSON: {reason}"))
            .help("a table is an array of objects, or an object on each line, with no comments and no trailing commas")
    }

    /// Fails when there are enough to fill a report.
    fn report(&mut self, problem: Problem) -> Result<(), Problem> {
        if self.problems.len() == MAX_DIAGNOSTICS {
            return Err(problem);
        }
        self.problems.push(problem);
        Ok(())
    }

    fn row(&mut self, range: Range<usize>) -> Result<(), Problem> {
        let (text, file) = (self.text, self.request.file);
        let row = Span::new(file, range.clone());
        if !text[range.clone()].starts_with('{') {
            let problem = Problem::new(Code::MalformedRow, row, "this row is not a JSON object");
            return self.report(problem.help("write each row with its columns' names: {\"ID\": \"H1\", \"Cost\": 3}"));
        }
        let mut cells = vec![Cell::new(range.start..range.start + 1, Kind::Missing); self.wanted.keys.len()];
        let (mut items, mut is_empty) = (items(text, range), true);
        while let (Some(key), Some(value)) = (items.next(), items.next()) {
            self.first.get_or_insert(row);
            is_empty = is_empty && value.text(text).is_empty();
            let span = Span::new(file, key.range());
            let (_, column) = *self.keys.entry(&text[key.range()]).or_insert_with(|| {
                let heading = Heading::new(&key.text(text), 0, span);
                let own = heading.as_ref().map(|heading| &heading.key);
                let column = self.wanted.keys.iter().position(|wanted| Some(wanted) == own);
                (heading, column)
            });
            if let Some(column) = column.filter(|&at| std::mem::replace(&mut cells[at], value).kind != Kind::Missing) {
                self.report(header::duplicate(self.wanted.columns[column], span))?;
            }
            if self.keys.len() > MAX_COLUMNS {
                let reason = format!("has more keys than the limit of {MAX_COLUMNS}");
                return Err(too_large(self.request.path_span, self.request.name, &reason));
            }
        }
        let pushed = if is_empty { Ok(()) } else { self.grid.push(row, cells.into_iter()) };
        pushed.map_err(|reason| too_large(self.request.path_span, self.request.name, &reason))
    }

    /// Whether the file is one object that holds an array of objects.
    fn is_wrapped(&self) -> bool {
        let holds_objects = |cell: Cell| {
            cell.kind == Kind::List && items(self.text, cell.range()).any(|item| item.kind == Kind::Object)
        };
        matches!(self.grid.rows[..], [only] if items(self.text, only.range()).any(holds_objects))
    }
}

/// The members of a well-formed array, or the keys and values of such an object by turns.
pub fn items(text: &str, container: Range<usize>) -> impl Iterator<Item = Cell> {
    let (bytes, mut at) = (text.as_bytes(), container.start + 1);
    std::iter::from_fn(move || {
        let start = at + bytes[at..container.end - 1].iter().position(|byte| !b" \t\r\n,:".contains(byte))?;
        at = value_end(bytes, start);
        Some(match bytes[start] {
            b'"' if bytes[start..at].contains(&b'\\') => Cell::new(start..at, Kind::Escaped),
            b'"' => Cell::new(start + 1..at - 1, Kind::Text),
            b'[' => Cell::new(start..at, Kind::List),
            b'{' => Cell::new(start..at, Kind::Object),
            b'n' => Cell::new(start..start, Kind::Text),
            b't' | b'f' => Cell::new(start..at, Kind::Text),
            _ => Cell::new(start..at, Kind::Number),
        })
    })
}

fn value_end(bytes: &[u8], start: usize) -> usize {
    let (mut at, mut depth, mut is_quoted) = (start, 0, false);
    loop {
        match (bytes[at], is_quoted) {
            (b'\\', true) => at += 1,
            (b'"', _) => is_quoted = !is_quoted,
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}' | b',' | b':' | b' ' | b'\t' | b'\r' | b'\n', false) if depth == 0 => return at,
            (b']' | b'}', false) => depth -= 1,
            _ => {}
        }
        at += 1;
    }
}

fn after_space(text: &str, from: usize) -> usize {
    text.len() - text[from..].trim_start_matches([' ', '\t', '\r', '\n', '\u{feff}', '\x1a']).len()
}
