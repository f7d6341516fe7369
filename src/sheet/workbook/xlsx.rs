//! Reads the sheets of an xlsx file, a cell at a time, since a whole range would take room for the empty ones.

use std::borrow::Cow;
use std::io::Cursor;

use calamine::{DataRef, ExcelDateTime, Reader, SheetType, Xlsx, XlsxFormulaMetadata};
use jiff::SignedDuration;
use jiff::civil::date;

use super::archive::{Allowance, Failure};
use super::page::{Area, Draft, Page, moment_text, number_text, time_text};
use crate::sheet::grid::Kind;

const DAY_SECONDS: f64 = 86_400.0;

/// Visits the chosen sheets until the visitor returns false.
pub fn pages(
    bytes: &[u8],
    is_chosen: &mut dyn FnMut(&str) -> bool,
    visit: &mut dyn FnMut(Page) -> bool,
) -> Result<(), Failure> {
    let mut workbook = Xlsx::new(Cursor::new(bytes))?;
    let (sheets, from_1904) = (workbook.sheets_metadata().to_vec(), workbook.has_1904_epoch());
    for sheet in sheets.into_iter().filter(|sheet| sheet.typ == SheetType::WorkSheet && is_chosen(&sheet.name)) {
        let mut draft = Draft::new(sheet.name.clone(), Allowance::of(bytes));
        for merged in workbook.merge_cells_by_sheet_name(&sheet.name)? {
            let range = |first: u32, last: u32| u64::from(first)..u64::from(last) + 1;
            draft.merge(Area {
                rows: range(merged.start.0, merged.end.0),
                columns: range(merged.start.1, merged.end.1),
            })?;
        }
        let mut cells = workbook.worksheet_cells_reader(&sheet.name)?;
        while let Some(cell) = cells.next_cell_with_formula_metadata()? {
            let (text, kind) = content(&cell.value, cell.formula.as_ref(), from_1904);
            draft.fill(Area::cell(cell.pos.0.into(), cell.pos.1.into()), &text, kind)?;
        }
        if !visit(draft.finish()?) {
            break;
        }
    }
    Ok(())
}

fn content<'a>(value: &'a DataRef<'_>, formula: Option<&XlsxFormulaMetadata>, from_1904: bool) -> (Cow<'a, str>, Kind) {
    match value {
        DataRef::Int(number) => (number.to_string().into(), Kind::Number),
        DataRef::Float(number) => (number_text(*number).into(), Kind::Number),
        DataRef::String(text) | DataRef::DurationIso(text) => (text.into(), Kind::Text),
        DataRef::SharedString(text) => ((*text).into(), Kind::Text),
        DataRef::Bool(truth) => (truth.to_string().into(), Kind::Text),
        DataRef::DateTime(moment) => match moment_of(moment, from_1904) {
            Some(text) => (text.into(), Kind::Text),
            None => ("#####".into(), Kind::Error),
        },
        DataRef::DateTimeIso(text) => (moment_text(text).into(), Kind::Text),
        DataRef::Error(error) => (error.to_string().into(), Kind::Error),
        DataRef::Empty => match formula {
            Some(XlsxFormulaMetadata::Normal { formula } | XlsxFormulaMetadata::Shared { formula, .. }) => {
                (format!("={formula}").into(), Kind::Unsaved)
            }
            Some(_) => ("=...".into(), Kind::Unsaved),
            None => ("".into(), Kind::Text),
        },
    }
}

/// Nothing for a day that the calendar lacks.
fn moment_of(moment: &ExcelDateTime, from_1904: bool) -> Option<String> {
    let days = moment.as_f64();
    if moment.is_duration() || (0.0..1.0).contains(&days) {
        return Some(time_text(days * DAY_SECONDS));
    }
    // Excel counts a 29 February 1900, as day 60. It has no days before the first; LibreOffice counts on backwards.
    let epoch = match days {
        _ if from_1904 => date(1904, 1, 1),
        1.0..60.0 => date(1899, 12, 31),
        60.0..61.0 => return None,
        _ => date(1899, 12, 30),
    };
    let elapsed = SignedDuration::try_from_secs_f64((days * DAY_SECONDS).round()).ok()?;
    Some(moment_text(&epoch.at(0, 0, 0, 0).checked_add(elapsed).ok()?.to_string()))
}
