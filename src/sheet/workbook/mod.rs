//! Reads xlsx and ods files.

mod archive;
mod ods;
mod page;
mod xlsx;

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::grid::{Cell, Format, Grid, Kind, Reading};
use super::header::{self, Header, Heading, Likeness, Wanted};
use super::limits::too_large;
use super::request::Request;
use crate::diagnostic::words::{cut, joined, shortened};
use crate::diagnostic::{Code, Problem, nearest};
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::{Encoding, Source, Span, Tabular};
use archive::{Allowance, Failure};
use page::{Page, Placed};

pub fn read(
    bytes: Vec<u8>,
    request: &Request<'_>,
    wanted: &Wanted<'_>,
    problems: &mut Vec<Problem>,
) -> Result<(Source, Reading), Problem> {
    let (page, header) = choose(&bytes, request, wanted)?;
    let name = format!("{}[{}]", request.name, page.name);
    let positions = wanted.positions(&header, &name, problems);
    let grid = positions.map(|positions| rows(&page, &header, positions, problems)).transpose();
    let grid = grid.map_err(|reason| too_large(request.path_span, &name, &reason))?;
    let table = Tabular { header: Some(header.span), workbook: Some((request.name.to_owned(), bytes)) };
    Ok((Source::table(name, page.text, Encoding::Utf8, table), Reading { grid, ..header.reading() }))
}

/// The sheet that was asked for, or the first that has the columns, or else the one that comes closest.
fn choose(bytes: &[u8], request: &Request<'_>, wanted: &Wanted<'_>) -> Result<(Page, Header), Problem> {
    let mut names = Vec::new();
    let mut is_chosen = |name: &str| {
        names.push(name.to_owned());
        request.sheet.is_none_or(|(sheet, _)| header::key(sheet) == header::key(name))
    };
    let mut best: Option<(Likeness, Page, Header)> = None;
    let mut visit = |page: Page| {
        let found = wanted.search(page.rows().map(|(range, row)| {
            let heading = |placed: &Placed| {
                Heading::new(&placed.cell.text(&page.text), placed.column, Span::new(request.file, placed.cell.range()))
            };
            (Header { span: Span::new(request.file, range), headings: row.iter().filter_map(heading).collect() }, ())
        }));
        let (likeness, header, ()) = found.unwrap_or_default();
        // Names may differ only in the space around them, and then the exact one is meant.
        let is_exact = request.sheet.map(|(sheet, _)| sheet == page.name);
        let is_last =
            is_exact.unwrap_or(likeness.is_complete || (wanted.keys.is_empty() && !header.headings.is_empty()));
        if is_last || best.as_ref().is_none_or(|(best, ..)| likeness > *best) {
            best = Some((likeness, page, header));
        }
        !is_last
    };
    pages(bytes, &mut is_chosen, &mut visit).map_err(|failure| match failure {
        Failure::Damaged(reason) => request
            .unreadable(&format!("it is damaged, or no workbook ({})", shortened(reason)))
            .help("open it in a spreadsheet program, and save it as xlsx, ods or CSV"),
        Failure::TooLarge => {
            let reason = format!("unpacks to more than {} MiB, the limit for its size", Allowance::of(bytes).0 >> 20);
            too_large(request.path_span, request.name, &reason).help("save the sheet as CSV")
        }
    })?;
    match (best, request.sheet) {
        (Some((_, page, header)), _) => Ok((page, header)),
        (None, Some(sheet)) => Err(unknown_sheet(request.name, sheet, &names)),
        (None, None) => Err(request.unreadable("it has no sheet")),
    }
}

fn pages(
    bytes: &[u8],
    is_chosen: &mut dyn FnMut(&str) -> bool,
    visit: &mut dyn FnMut(Page) -> bool,
) -> Result<(), Failure> {
    let archive = archive::open(bytes)?;
    if archive.index_for_name("content.xml").is_some() {
        return ods::pages(archive, Allowance::of(bytes), is_chosen, visit);
    }
    // `calamine` makes no promise about malformed files.
    catch_unwind(AssertUnwindSafe(|| xlsx::pages(bytes, is_chosen, visit)))
        .unwrap_or_else(|_| Err(Failure::damaged("its XML is malformed")))
}

fn unknown_sheet(file: &str, (sheet, span): (&str, Span), names: &[String]) -> Problem {
    let meant = nearest(sheet, names.iter().map(String::as_str));
    let help = match meant {
        Some(name) => format!("did you mean `{name}`?"),
        None => format!("its sheets are {}", cut(joined(names.iter().map(|name| format!("`{name}`")), ", "), 400)),
    };
    Problem::new(Code::UnknownSheet, span, format!("`{file}` has no sheet `{}`", shortened(sheet)))
        .help(help)
        .mended_by(meant.map(|name| serde_json::json!(name).to_string()))
}

fn rows(page: &Page, header: &Header, positions: Vec<u32>, problems: &mut Vec<Problem>) -> Result<Grid, String> {
    let mut grid = Grid::new(Format::Workbook { positions: positions.clone() }, positions.len());
    let mut rows = page.rows().skip_while(|(range, _)| range.start < header.span.start as usize);
    let header_row = rows.next().map_or(0, |(_, row)| row[0].row);
    let mut repeats = Vec::new();
    for (range, row) in rows {
        let span = Span::new(header.span.file, range);
        let cell = |column: u32| match row.binary_search_by_key(&column, |placed| placed.column) {
            Ok(index) if row[index].home_row > header_row => row[index].cell,
            Ok(index) | Err(index) => {
                let at = row[..index].last().map_or(span.start, |before| before.cell.end) as usize;
                Cell::new(at..at, Kind::Text)
            }
        };
        let is_repeated = |heading: &Heading| cell(heading.position).text(&page.text) == heading.text;
        if repeats.len() < MAX_DIAGNOSTICS && header.headings.iter().all(is_repeated) {
            repeats.push(header::repeated(span, header.span));
        }
        grid.push(span, positions.iter().map(|&column| cell(column)))?;
    }
    problems.append(&mut repeats);
    Ok(grid)
}
