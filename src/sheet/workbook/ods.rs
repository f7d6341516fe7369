//! Reads the sheets of an ods file.
//!
//! `calamine` gives such a sheet only as a whole range, with room for each empty cell and without its merged cells.

use std::io::{BufRead, BufReader};

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::archive::{Allowance, Archive, Failure};
use super::page::{Area, Draft, Page, moment_text, number_text, time_text};
use crate::sheet::grid::Kind;

/// Visits the chosen sheets until the visitor returns false.
pub fn pages(
    mut archive: Archive<'_>,
    allowance: Allowance,
    is_chosen: &mut dyn FnMut(&str) -> bool,
    visit: &mut dyn FnMut(Page) -> bool,
) -> Result<(), Failure> {
    let mut reader = Reader::from_reader(BufReader::new(archive.by_name("content.xml")?));
    reader.config_mut().expand_empty_elements = true;
    let (mut xml, mut buffer) = (Xml { reader, spare: Vec::new(), spaces: allowance }, Vec::new());
    loop {
        buffer.clear();
        match xml.reader.read_event_into(&mut buffer)? {
            Event::Start(element) if element.local_name().as_ref() == "table" => {
                let name = attribute(&element, "name")?.unwrap_or_default();
                if !is_chosen(&name) {
                    xml.skip(&element)?;
                } else if !visit(xml.table(Draft::new(name, allowance))?) {
                    return Ok(());
                }
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

struct Xml<R> {
    reader: Reader<R>,
    spare: Vec<u8>,
    /// For the runs of spaces that are stored as a count.
    spaces: Allowance,
}

impl<R: BufRead> Xml<R> {
    fn skip(&mut self, element: &BytesStart<'_>) -> Result<(), Failure> {
        self.reader.read_to_end_into(element.name(), &mut self.spare)?;
        Ok(())
    }

    fn table(&mut self, mut draft: Draft) -> Result<Page, Failure> {
        let (mut rows, mut column, mut buffer) = (0..0, 0, Vec::new());
        loop {
            buffer.clear();
            match self.reader.read_event_into(&mut buffer)? {
                Event::Start(element) => match element.local_name().as_ref() {
                    "table-row" => (rows, column) = (rows.end..rows.end + count(&element, "number-rows-repeated")?, 0),
                    "table-cell" | "covered-table-cell" => {
                        let columns = column..column + count(&element, "number-columns-repeated")?;
                        let height = count(&element, "number-rows-spanned")?;
                        let width = count(&element, "number-columns-spanned")?;
                        let (text, kind) = content(&element, self.shown_text()?)?;
                        draft.fill(Area { rows: rows.clone(), columns: columns.clone() }, &text, kind)?;
                        for row in rows.clone().take_while(|_| (height > 1 || width > 1) && !text.is_empty()) {
                            draft.merge(Area { rows: row..row + height, columns: column..column + width })?;
                        }
                        column = columns.end;
                    }
                    "shapes" => self.skip(&element)?,
                    _ => {}
                },
                Event::End(element) if element.local_name().as_ref() == "table" => return draft.finish(),
                Event::Eof => return Err(Failure::damaged("it ends within a sheet")),
                _ => {}
            }
        }
    }

    /// The paragraphs of the cell that has just been opened, without its comments and drawings.
    fn shown_text(&mut self) -> Result<Option<String>, Failure> {
        let (mut text, mut has_paragraph, mut depth, mut buffer) = (String::new(), false, 0, Vec::new());
        loop {
            buffer.clear();
            match self.reader.read_event_into(&mut buffer)? {
                Event::Start(element) => {
                    match (element.local_name().as_ref(), depth) {
                        ("p" | "h", 0) if !has_paragraph => has_paragraph = true,
                        ("p" | "h", 0) | ("line-break", 1..) => text.push('\n'),
                        ("annotation", _) | (_, 0) => {
                            self.skip(&element)?;
                            continue;
                        }
                        ("tab", _) => text.push('\t'),
                        ("s", _) => {
                            let spaces = count(&element, "c")?;
                            self.spaces.spend(spaces)?;
                            text += &" ".repeat(spaces as usize);
                        }
                        _ => {}
                    }
                    depth += 1;
                }
                Event::End(_) if depth == 0 => return Ok(has_paragraph.then_some(text)),
                Event::End(_) => depth -= 1,
                Event::Text(piece) if depth > 0 => text += &piece.xml10_content(),
                Event::CData(piece) if depth > 0 => text += &piece.xml10_content(),
                Event::GeneralRef(name) => text += &quick_xml::escape::unescape(&format!("&{};", &*name))?,
                Event::Eof => return Err(Failure::damaged("it ends within a cell")),
                _ => {}
            }
        }
    }
}

fn content(cell: &BytesStart<'_>, shown: Option<String>) -> Result<(String, Kind), Failure> {
    // LibreOffice marks an error in a second attribute of the same local name.
    let types = attributes(cell, "value-type")?;
    if types.iter().any(|own| own == "error") {
        return Ok((shown.filter(|text| !text.trim().is_empty()).unwrap_or_else(|| "#N/A".to_owned()), Kind::Error));
    }
    let stored = |name: &str| attribute(cell, name)?.ok_or_else(|| Failure::damaged("a cell lacks its value"));
    Ok(match types.first().map(String::as_str) {
        // LibreOffice saves the truth values of a converted xlsx file as numbers.
        Some("float") if matches!(shown.as_deref(), Some("TRUE" | "FALSE")) => {
            (shown.unwrap_or_default().to_lowercase(), Kind::Text)
        }
        Some("float" | "percentage" | "currency") => (number_text(stored("value")?.trim().parse()?), Kind::Number),
        Some("date") => (moment_text(&stored("date-value")?), Kind::Text),
        Some("time") => (time_text(stored("time-value")?.parse::<jiff::SignedDuration>()?.as_secs_f64()), Kind::Text),
        Some("boolean") => (stored("boolean-value")?, Kind::Text),
        Some(_) => (attribute(cell, "string-value")?.or(shown).unwrap_or_default(), Kind::Text),
        None => match attribute(cell, "formula")? {
            // A formula that gave the empty text is saved with an empty paragraph, and no type.
            Some(formula) if shown.is_none() => (formula, Kind::Unsaved),
            _ => (shown.unwrap_or_default(), Kind::Text),
        },
    })
}

fn attributes(element: &BytesStart<'_>, name: &str) -> Result<Vec<String>, Failure> {
    let mut values = Vec::new();
    for attribute in element.attributes().with_checks(false) {
        let attribute = attribute?;
        if attribute.key.local_name().as_ref() == name {
            values.push(attribute.normalized_value(XmlVersion::Implicit1_0)?.into_owned());
        }
    }
    Ok(values)
}

fn attribute(element: &BytesStart<'_>, name: &str) -> Result<Option<String>, Failure> {
    Ok(attributes(element, name)?.pop())
}

/// A count that is 1 unless given. It is cut far above any limit, so that sums of counts cannot overflow.
fn count(element: &BytesStart<'_>, name: &str) -> Result<u64, Failure> {
    let count =
        attribute(element, name)?.map_or(Ok(1), |count| count.trim().parse::<std::num::NonZeroU64>().map(u64::from));
    Ok(count?.min(u32::MAX.into()))
}
