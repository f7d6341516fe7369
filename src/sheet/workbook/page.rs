//! The filled cells of one sheet, and the text that stands for them.

use std::ops::Range;

use super::archive::{Allowance, Failure};
use crate::sheet::grid::{Cell, Kind, trimmed};

/// Rows and columns that a sheet can have. LibreOffice allows the most.
const SHEET_ROWS: u64 = 1 << 24;
const SHEET_COLUMNS: u64 = 1 << 14;

/// What a cell costs of the allowance besides its text.
const CELL_BYTES: u64 = 48;

/// Empty cells in a run that the text shows.
const SHOWN_GAP: u32 = 8;

/// Rows and columns are counted from 0.
#[derive(Clone, Debug)]
pub struct Area {
    pub rows: Range<u64>,
    pub columns: Range<u64>,
}

impl Area {
    pub fn cell(row: u64, column: u64) -> Self {
        Self { rows: row..row + 1, columns: column..column + 1 }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Placed {
    pub row: u32,
    pub column: u32,
    /// The row that holds its value, which is an earlier one under a merged cell.
    pub home_row: u32,
    pub cell: Cell,
}

/// A sheet as it is being read. Only filled cells take room.
pub struct Draft {
    name: String,
    values: String,
    cells: Vec<Placed>,
    merged: Vec<Area>,
    allowance: Allowance,
}

impl Draft {
    pub fn new(name: String, allowance: Allowance) -> Self {
        Self { name, values: String::new(), cells: Vec::new(), merged: Vec::new(), allowance }
    }

    /// Gives every cell of the area this value.
    pub fn fill(&mut self, area: Area, text: &str, kind: Kind) -> Result<(), Failure> {
        let text = trimmed(text);
        if text.is_empty() {
            return Ok(());
        }
        let start = self.values.len();
        let is_plain = kind != Kind::Text || !text.contains(|c: char| c.is_control() || c == '|');
        match is_plain {
            true => self.values.extend(text.chars().map(|c| if c.is_control() { ' ' } else { c })),
            false => self.values += &serde_json::Value::from(text).to_string(),
        }
        let cell = Cell::new(start..self.values.len(), if is_plain { kind } else { Kind::Escaped });
        let count = (area.rows.end - area.rows.start).saturating_mul(area.columns.end - area.columns.start);
        self.allowance.spend(count.saturating_mul(CELL_BYTES + cell.range().len() as u64))?;
        if area.rows.end > SHEET_ROWS || area.columns.end > SHEET_COLUMNS {
            return Err(Failure::damaged("a cell lies outside the sheet"));
        }
        for row in area.rows.map(|row| row as u32) {
            let placed = |column: u64| Placed { row, column: column as u32, home_row: row, cell };
            self.cells.extend(area.columns.clone().map(placed));
        }
        Ok(())
    }

    pub fn merge(&mut self, area: Area) -> Result<(), Failure> {
        self.merged.push(area);
        self.allowance.spend(CELL_BYTES)
    }

    pub fn finish(mut self) -> Result<Page, Failure> {
        let place = |placed: &Placed| (placed.row, placed.column);
        self.cells.sort_by_key(place);
        if self.cells.windows(2).any(|pair| place(&pair[0]) == place(&pair[1])) {
            return Err(Failure::damaged("a cell is given twice"));
        }
        let mut covered = self.covered()?;
        if !covered.is_empty() {
            // What a merged cell hides is not what its reader sees, so the covering value comes first and is kept.
            covered.append(&mut self.cells);
            covered.sort_by_key(place);
            covered.dedup_by_key(|placed| place(placed));
            self.cells = covered;
        }
        Ok(self.laid_out())
    }

    /// The cells under merged ones, in the rows that hold something of their own.
    fn covered(&mut self) -> Result<Vec<Placed>, Failure> {
        let mut rows: Vec<u32> = self.cells.iter().map(|placed| placed.row).collect();
        rows.dedup();
        let mut covered = Vec::new();
        for area in &self.merged {
            let corner = (area.rows.start, area.columns.start);
            let found = self.cells.binary_search_by_key(&corner, |placed| (placed.row.into(), placed.column.into()));
            let Ok(home) = found.map(|index| self.cells[index]) else { continue };
            let columns = home.column..area.columns.end.min(SHEET_COLUMNS) as u32;
            let rows = &rows[rows.partition_point(|&row| row < home.row)..];
            for &row in rows.iter().take_while(|&&row| u64::from(row) < area.rows.end) {
                self.allowance.spend(CELL_BYTES * columns.len() as u64 + home.cell.range().len() as u64)?;
                let cell = |column| if column == home.column { home.cell } else { Cell::new(0..0, Kind::Covered) };
                covered.extend(columns.clone().map(|column| Placed { row, column, cell: cell(column), ..home }));
            }
        }
        Ok(covered)
    }

    fn laid_out(mut self) -> Page {
        let (mut text, mut row, mut column) = (String::new(), 0, 0);
        for placed in &mut self.cells {
            if placed.row > row {
                text.extend(std::iter::repeat_n('\n', (placed.row - row) as usize));
                column = 0;
            }
            text.extend(std::iter::repeat_n(" | ", (placed.column - column).min(SHOWN_GAP) as usize));
            let start = text.len();
            text += &self.values[placed.cell.range()];
            placed.cell = Cell::new(start..text.len(), placed.cell.kind);
            (row, column) = (placed.row, placed.column);
        }
        Page { name: self.name, text, cells: self.cells }
    }
}

/// A sheet as text whose line N is row N.
#[derive(Default)]
pub struct Page {
    pub name: String,
    pub text: String,
    cells: Vec<Placed>,
}

impl Page {
    /// The rows that hold something, each with its bytes in the text.
    pub fn rows(&self) -> impl Iterator<Item = (Range<usize>, &[Placed])> {
        self.cells.chunk_by(|one, next| one.row == next.row).map(|row| {
            let indent = " | ".len() * row[0].column.min(SHOWN_GAP) as usize;
            (row[0].cell.start as usize - indent..row[row.len() - 1].cell.end as usize, row)
        })
    }
}

/// A number to the 15 digits that a spreadsheet shows, so that 0.1 + 0.2 is 0.3.
pub fn number_text(number: f64) -> String {
    if number.fract() == 0.0 && number.abs() < 9e15 {
        return (number as i64).to_string();
    }
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

/// An ISO date without its time if that is midnight.
pub fn moment_text(iso: &str) -> String {
    match iso.split_once('T') {
        Some((day, time)) if time.bytes().all(|byte| b"0:.Z".contains(&byte)) => day.to_owned(),
        Some((day, time)) => format!("{day} {time}"),
        None => iso.to_owned(),
    }
}

/// A time of day or a duration, such as `08:30:00`.
pub fn time_text(seconds: f64) -> String {
    let (sign, whole) = (if seconds < 0.0 { "-" } else { "" }, seconds.abs().round() as u64);
    format!("{sign}{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
}
