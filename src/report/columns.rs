//! Lines cells up in columns, for people.

use unicode_width::UnicodeWidthStr;

const GAP: &str = "  ";

pub struct Column {
    /// The title comes first.
    cells: Vec<String>,
    width: usize,
    is_numeric: bool,
}

impl Column {
    pub fn new(title: String, cells: impl Iterator<Item = String>) -> Self {
        let cells: Vec<_> = std::iter::once(title).chain(cells).collect();
        let is_numeric = cells[1..].iter().all(|cell| cell.parse::<i32>().is_ok());
        Self { width: cells.iter().map(|cell| cell.width()).max().unwrap_or(0), cells, is_numeric }
    }

    /// With the gap after it.
    pub fn room(&self) -> usize {
        self.width + GAP.len()
    }
}

/// The columns are equally long. A rule parts the titles from the rest.
pub fn side_by_side(out: &mut String, columns: &[&Column]) {
    for row in 0..columns.first().map_or(0, |column| column.cells.len()) {
        for column in columns {
            let (cell, space) = (column.cells[row].as_str(), " ".repeat(column.width - column.cells[row].width()));
            out.extend(if column.is_numeric { [&*space, cell, GAP] } else { [cell, &*space, GAP] });
        }
        out.truncate(out.trim_end_matches(' ').len());
        out.push('\n');
        if row == 0 {
            let rules: Vec<_> = columns.iter().map(|column| "-".repeat(column.width)).collect();
            out.extend([&rules.join(GAP), "\n"]);
        }
    }
}
