//! Reads tables: CSV and its kin, JSON, and workbooks. No row is skipped or misread in silence.
//!
//! Each format's reader finds the named columns and leaves a [`grid::Grid`] of places in the table's source.
//! [`Sheet`] then reads those cells as each statement asks.

mod cell;
mod delimited;
mod facts;
mod grid;
mod header;
mod json;
mod limits;
mod records;
mod request;
#[cfg(test)]
mod tests;
#[cfg(feature = "workbooks")]
mod workbook;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

pub use facts::Sheet;
pub use request::{Argument, Column, Content, Request};

use crate::diagnostic::Problem;
use crate::source::{Encoding, Source, Span, Tabular};
use grid::{Grid, Reading};
use header::Wanted;
use limits::{MAX_BYTES, too_large};

const ZIP_MARK: &[u8] = b"PK\x03\x04";
/// The start of an xls file, and of a workbook with a password.
const COMPOUND_MARK: &[u8] = b"\xd0\xcf\x11\xe0";

/// Reads a table. Problems point into the source even when there is no sheet.
pub fn open(request: Request<'_>, problems: &mut Vec<Problem>) -> (Source, Option<Sheet>) {
    let wanted = Wanted::new(request.columns);
    match read(&request, &wanted, problems) {
        Ok((source, reading)) => {
            let grid = reading.grid.or_else(|| wanted.keys.is_empty().then(Grid::default));
            (source.clone(), grid.map(|grid| Sheet::new(source, wanted.keys, grid)))
        }
        Err(problem) => {
            problems.push(problem);
            (Source::table(request.name.to_owned(), String::new(), Encoding::Utf8, Tabular::default()), None)
        }
    }
}

/// The names in a table's header, which the `known` ones help to find. There are none if it cannot be read.
pub fn column_names(name: &str, content: Content<'_>, sheet: Option<&str>, known: &[&str]) -> Vec<String> {
    let nowhere = Span::default();
    let columns: Vec<_> = known.iter().map(|name| Column::new(*name, nowhere)).collect();
    let sheet = sheet.map(|sheet| (sheet, nowhere));
    let request = Request { name, content, path_span: nowhere, sheet, columns: &columns, file: 0 };
    read(&request, &Wanted::new(&columns), &mut Vec::new()).map(|(_, reading)| reading.headings).unwrap_or_default()
}

fn read(request: &Request<'_>, wanted: &Wanted<'_>, problems: &mut Vec<Problem>) -> Result<(Source, Reading), Problem> {
    let bytes = load(request)?;
    let extension = Path::new(request.name).extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    if bytes.starts_with(COMPOUND_MARK) {
        let problem = request.unreadable("it is an xls workbook, or is locked with a password");
        return Err(problem.help("save it as xlsx, ods or CSV, without a password"));
    }
    if bytes.starts_with(ZIP_MARK) || matches!(&*extension, "xlsx" | "xlsm" | "ods") {
        #[cfg(feature = "workbooks")]
        return workbook::read(bytes, request, wanted, problems);
        #[cfg(not(feature = "workbooks"))]
        return Err(request.unreadable("it is a workbook").help("save it as CSV, or turn on the feature `workbooks`"));
    }
    let (text, encoding) = Encoding::decode(bytes).ok_or_else(|| {
        request.unreadable("it is not text in UTF-8, UTF-16 or Windows-1252").help("save it as CSV in UTF-8")
    })?;
    let reading = match &*extension {
        "json" | "jsonl" | "ndjson" => json::read(&text, request, wanted, problems),
        _ => delimited::read(&text, request, wanted, problems),
    };
    let table = Tabular { header: reading.header, workbook: None };
    Ok((Source::table(request.name.to_owned(), text, encoding, table), reading))
}

fn load(request: &Request<'_>) -> Result<Vec<u8>, Problem> {
    let bytes = match request.content {
        Content::Bytes(bytes) => (bytes.len() as u64 <= MAX_BYTES).then(|| bytes.to_vec()),
        Content::Path(path) => read_file(path).map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => request
                .unreadable("there is no such file")
                .help("a table's path is relative to the file that declares it"),
            io::ErrorKind::IsADirectory => request.unreadable("it is a folder"),
            io::ErrorKind::PermissionDenied => request.unreadable("permission denied"),
            _ => request.unreadable(&error.to_string()),
        })?,
    };
    let reason = || format!("is larger than the limit of {} MiB", MAX_BYTES >> 20);
    bytes.ok_or_else(|| too_large(request.path_span, request.name, &reason()))
}

/// Nothing if the file is too large.
fn read_file(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    if size > MAX_BYTES {
        return Ok(None);
    }
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    Ok((bytes.len() as u64 <= MAX_BYTES).then_some(bytes))
}
