//! The statements and table rows that steps cite. Each stands once, in an appendix, and the script copies it to a step.

use std::collections::BTreeSet;

use super::markup::{escaped, escaped_lines};
use crate::diagnostic::words::{cut, joined};
use crate::source::{Source, Span};

/// Bytes of a statement or a row that are shown.
const LONGEST: usize = 8000;

pub fn anchor(span: Span) -> String {
    format!("q{}-{}", span.file, span.start)
}

pub fn appendix(sources: &[Source], cited: &BTreeSet<Span>) -> String {
    let mut cited: Vec<_> = cited.iter().rev().copied().collect();
    // Of the spans that share an anchor, the longest is kept.
    cited.dedup_by_key(|span| (span.file, span.start));
    let quotes = cited.into_iter().rev().map(|span| {
        let source = &sources[span.file as usize];
        let place = format!("{}:{}", source.name(), source.line(span.start as usize));
        format!(
            "<figure id=\"{}\"><figcaption>{}</figcaption>{}</figure>\n",
            anchor(span),
            escaped(&place),
            quote(source, span)
        )
    });
    match quotes.collect::<String>() {
        quotes if quotes.is_empty() => quotes,
        quotes => format!(
            "<details id=\"sources\"><summary><h2>Statements and rows cited</h2></summary>\n{quotes}</details>\n"
        ),
    }
}

fn quote(source: &Source, span: Span) -> String {
    let text = source.slice(span);
    let plain = |text: &str| escaped_lines(&cut(text.to_owned(), LONGEST));
    let Some(header) = source.header() else { return format!("<pre>{}</pre>", plain(text)) };
    let is_workbook = source.file_name() != source.name();
    let split = if is_workbook { sheet_cells(header, text) } else { delimited_cells(header, text) };
    match split.filter(|_| header.len() + text.len() <= LONGEST) {
        Some(cells) => {
            let cell = |(name, value): &(String, String)| {
                format!("<div><dt>{}</dt><dd>{}</dd></div>", escaped_lines(name.trim()), escaped_lines(value.trim()))
            };
            let filled = cells.iter().filter(|(name, value)| !name.trim().is_empty() || !value.trim().is_empty());
            format!("<dl class=\"row\">{}</dl>", joined(filled.map(cell), ""))
        }
        None => format!("<pre>{}\n{}</pre>", plain(header), plain(text)),
    }
}

/// Each cell with its heading, unless there is any doubt which that is.
fn delimited_cells(header: &str, row: &str) -> Option<Vec<(String, String)>> {
    let split = |text: &str, separator: u8| -> Option<Vec<String>> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).delimiter(separator).from_reader(text.as_bytes());
        let [Ok(record)] = &reader.records().collect::<Vec<_>>()[..] else { return None };
        Some(record.iter().map(str::to_owned).collect())
    };
    let mut readings = b",;\t|"
        .iter()
        .filter_map(|&separator| Some((split(header, separator).filter(|names| names.len() > 1)?, separator)));
    let (Some((names, separator)), None) = (readings.next(), readings.next()) else { return None };
    let values = split(row, separator).filter(|values| values.len() == names.len())?;
    Some(names.into_iter().zip(values).collect())
}

/// The text of a sheet has bars between its cells. It shortens long gaps, and quotes a cell that holds a bar.
fn sheet_cells(header: &str, row: &str) -> Option<Vec<(String, String)>> {
    const LONG_GAP: usize = 8;
    let split = |text: &str| -> Option<Vec<String>> {
        let cells: Vec<_> = text.split(" | ").map(str::to_owned).collect();
        let is_doubtful = text.contains(&" | ".repeat(LONG_GAP)) || cells.iter().any(|cell| cell.starts_with('"'));
        (!is_doubtful).then_some(cells)
    };
    let (mut names, mut values) = (split(header)?, split(row)?);
    let width = names.len().max(values.len());
    names.resize(width, String::new());
    values.resize(width, String::new());
    Some(names.into_iter().zip(values).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(cells: Option<Vec<(String, String)>>) -> Option<String> {
        cells.map(|cells| joined(cells.iter().map(|(name, value)| format!("{name}={value}")), "/"))
    }

    #[test]
    fn a_cell_gets_its_own_heading_or_none() {
        assert_eq!(shown(delimited_cells("ID;Cost", "\"a;b\";1,5")).as_deref(), Some("ID=a;b/Cost=1,5"));
        assert_eq!(shown(delimited_cells("ID;Cost, net", "a;1,5")), None);
        assert_eq!(shown(delimited_cells("ID,Cost,Note", "a,1")), None);
        assert_eq!(shown(sheet_cells("ID | Cost | Note", " | 3")).as_deref(), Some("ID=/Cost=3/Note="));
        assert_eq!(shown(sheet_cells("ID | Note", "\"a | b\"")), None);
    }
}
