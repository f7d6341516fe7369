//! A table's columns as sets and as facts.

use std::mem::{Discriminant, discriminant};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::cell::{Cells, Fault, Members, Part, Reader};
use super::grid::{Cell, Format, Grid, Kind, cell_name};
use super::header;
use super::limits::MAX_ROWS;
use super::request::{Argument, Column};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_DIAGNOSTICS;
use crate::program::Set;
use crate::source::{Doubt, Source, Span};
use crate::value::Value;

/// A table whose named columns have been found.
#[derive(Debug)]
pub struct Sheet {
    source: Source,
    /// The key of each column of the grid.
    keys: Vec<String>,
    grid: Grid,
    reported: Mutex<Reported>,
}

/// A column, a kind of fault, and the place and text of the part unless the fault is the whole column's.
type Finding = (usize, Discriminant<Fault>, Option<(u32, String)>);

/// What has been said about a table's cells, so that a cell which several statements read is reported once.
#[derive(Debug, Default)]
struct Reported {
    said: FxHashSet<Finding>,
    errors: usize,
    warnings: usize,
}

impl Sheet {
    pub(super) fn new(source: Source, keys: Vec<String>, grid: Grid) -> Self {
        Self { source, keys, grid, reported: Mutex::default() }
    }

    /// The values of a column. Bad cells are reported and left out, so that the other columns can still be checked.
    pub fn members(&self, column: &Column, problems: &mut Vec<Problem>) -> Option<Set> {
        let mut reader = self.reader(column, None, problems)?;
        let (mut values, mut converted) = (Vec::new(), Vec::new());
        let is_converted = column.scale.is_some() || column.order.is_some();
        let mut run = Run { sheet: self, problems, is_full: false };
        for row in 0..self.grid.rows.len() {
            if !(column.optional && reader.cells.is_empty(row)) {
                run.read(&mut reader, row, &mut values);
                converted.extend(values.drain(..).filter(|value| is_converted || value.as_name().is_none()));
            }
            if run.is_full {
                return None;
            }
        }
        if !is_converted && reader.holds_spelt_dates() {
            let parts = (0..self.grid.rows.len()).flat_map(|row| reader.cells.parts(row));
            if let Some(part) = parts.into_iter().find(|part| crate::date::parse(&part.text).is_none()) {
                run.report(&reader, part.cell, &part.text, &Fault::DateAsName);
            }
        }
        Some(Set::of(converted.into_iter().chain(reader.names.into_sorted())))
    }

    /// Hands each fact to the sink, with its row. Equal facts are not merged.
    pub fn facts(&self, arguments: &[Argument<'_>], problems: &mut Vec<Problem>, mut sink: impl FnMut(&[Value], Span)) {
        let readers: Vec<_> = arguments
            .iter()
            .map(|argument| {
                let members = Members::new(argument.type_name, argument.members, self.grid.rows.len());
                self.reader(argument.column, Some(members), problems)
            })
            .collect();
        let Some(mut readers) = readers.into_iter().collect::<Option<Vec<_>>>() else { return };
        let mut run = Run { sheet: self, problems, is_full: false };
        let (mut values, mut ends, mut total) = (Vec::new(), Vec::new(), 0_usize);
        for (row, &span) in self.grid.rows.iter().enumerate() {
            if readers.iter().any(|reader| reader.cells.column.optional && reader.cells.is_empty(row)) {
                continue;
            }
            values.clear();
            ends.clear();
            let mut count = 1_usize;
            for reader in &mut readers {
                let before = values.len();
                run.read(reader, row, &mut values);
                count = count.saturating_mul(values.len() - before);
                ends.push(values.len());
            }
            total = total.saturating_add(count);
            if total > MAX_ROWS {
                let message = format!("with this row, one statement gives more facts than the limit of {MAX_ROWS}");
                let help = "a row gives a fact for each way to take a part from each `split` column; read them apart";
                return run.problems.push(Problem::new(Code::TableTooLarge, span, message).help(help));
            }
            match count {
                _ if run.is_full => return,
                1 => sink(&values, span),
                _ => combinations(&values, &ends, count, |fact| sink(fact, span)),
            }
        }
    }

    /// Nothing, after a report, if the column's options make no sense.
    fn reader<'a>(
        &'a self,
        column: &'a Column,
        members: Option<Members<'a>>,
        problems: &mut Vec<Problem>,
    ) -> Option<Reader<'a>> {
        let key = header::key(&column.name);
        let Some(index) = self.keys.iter().position(|own| *own == key) else {
            let message = format!("the column `{}` was not read with its table", shortened(&column.name));
            problems.push(Problem::new(Code::UnknownColumn, column.span, message));
            return None;
        };
        let (message, help) = match &members {
            _ if column.split.as_deref() == Some("") => {
                ("`split` needs a separator".to_owned(), "name what stands between the parts: `split \",\"`")
            }
            _ if column.scale.is_some_and(|scale| scale < 1) => {
                ("a column's factor must be positive".to_owned(), "`* 100` keeps two decimals")
            }
            Some(members) if column.scale.is_some() && !members.has_integers() && !members.set.is_empty() => {
                (format!("`*` gives integers, but `{}` has none", members.name), "drop it, or use the type `integer`")
            }
            Some(members) if column.order.is_some() && !members.has_dates() && !members.set.is_empty() => (
                format!("the order of day and month is given, but `{}` has no dates", members.name),
                "drop it, or use the type `date`",
            ),
            _ => {
                return Some(Reader::new(
                    Cells { source: self.source.text(), grid: &self.grid, index, column },
                    members,
                ));
            }
        };
        problems.push(Problem::new(Code::BadColumnOption, column.span, message).help(help));
        None
    }
}

/// Visits the `count` ways to take one value from each stretch. `ends` says where the stretches end.
fn combinations(values: &[Value], ends: &[usize], count: usize, mut visit: impl FnMut(&[Value])) {
    let mut fact = Vec::with_capacity(ends.len());
    for mut choice in 0..count {
        fact.clear();
        let mut start = 0;
        for &end in ends {
            fact.push(values[start + choice % (end - start)].clone());
            (choice, start) = (choice / (end - start), end);
        }
        visit(&fact);
    }
}

/// One statement's pass over the rows.
struct Run<'a> {
    sheet: &'a Sheet,
    problems: &'a mut Vec<Problem>,
    /// Whether the table has more errors than one run reports.
    is_full: bool,
}

impl Run<'_> {
    /// Adds the values of a cell, and reports what is wrong with it.
    #[inline]
    fn read(&mut self, reader: &mut Reader<'_>, row: usize, values: &mut Vec<Value>) {
        let cell = reader.cells.cell(row);
        if reader.cells.column.split.is_some() {
            return reader.cells.parts(row).iter().for_each(|part| self.read_part(reader, part, values));
        }
        match reader.cells.whole(cell) {
            Some(part) => self.read_part(reader, &part, values),
            None if cell.kind == Kind::Missing => self.report(reader, cell, "", &Fault::Missing),
            None => self.report(reader, cell, "", &Fault::Empty),
        }
    }

    #[inline]
    fn read_part(&mut self, reader: &mut Reader<'_>, part: &Part<'_>, values: &mut Vec<Value>) {
        if self.sheet.source.is_guessed()
            && let Some(doubt) = self.sheet.source.doubt(Span::new(0, part.cell.range()))
        {
            let fault = if doubt == Doubt::Mixed { Fault::MixedEncodings } else { Fault::OtherCodePage };
            self.report(reader, part.cell, &part.text, &fault);
        }
        match reader.read(part) {
            Ok(value) => values.push(value),
            Err(fault) => self.report(reader, part.cell, &part.text, &fault),
        }
        if let Some(warning) = reader.warning.take() {
            self.report(reader, part.cell, &part.text, &warning);
        }
    }

    #[cold]
    fn report(&mut self, reader: &Reader<'_>, cell: Cell, text: &str, fault: &Fault) {
        let Sheet { source, grid, reported, .. } = self.sheet;
        let Cells { column, index, .. } = reader.cells;
        let reported = &mut *reported.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (index, discriminant(fault), (!fault.is_of_column()).then(|| (cell.start, text.to_owned())));
        if self.is_full || reported.said.contains(&key) {
            return;
        }
        let (code, wrong, help) = fault.describe(text, reader.members.as_ref());
        let count = if code.is_warning() { &mut reported.warnings } else { &mut reported.errors };
        if *count > MAX_DIAGNOSTICS {
            self.is_full = !code.is_warning();
            return;
        }
        *count += 1;
        reported.said.insert(key);

        let place = match &grid.format {
            Format::Workbook { positions } => {
                format!("cell {}", cell_name(positions[index], source.line(cell.start as usize)))
            }
            Format::Delimited { .. } | Format::Json => "the cell".to_owned(),
        };
        let name = shortened(&column.name);
        let subject = match (text, &grid.format) {
            ("", _) => format!("{place} in column `{name}`"),
            (_, Format::Workbook { .. }) => format!("`{}` in column `{name}` ({place})", shortened(text)),
            _ => format!("`{}` in column `{name}`", shortened(text)),
        };
        let span = Span::new(grid.rows[0].file, cell.range());
        self.problems.push(
            Problem::new(code, span, format!("{subject} {wrong}")).help(help).related(column.span, "it is read here"),
        );
    }
}
