//! Draws a relation of two or three arguments as a grid: nurses by days, or the rows and columns of a sudoku.

use std::collections::{HashMap, HashSet};

use super::Destination;
use super::columns::{Column, side_by_side};
use crate::api::Program;
use crate::value::Value;

/// The width of output that goes to no terminal.
const DEFAULT_WIDTH: usize = 120;
/// A grid that is too wide continues below, in at most this many bands.
const MOST_BANDS: usize = 6;
const MOST_COLUMNS: usize = 200;
/// At least one cell in this many can be filled.
const SPARSEST: usize = 5;

/// The grids that suit a relation.
pub struct Frame {
    /// The values of each argument, in order, and the place of each.
    axes: Vec<(Vec<Value>, HashMap<Value, usize>)>,
    /// The arguments that could run down and across, the most natural first.
    choices: Vec<(usize, usize)>,
}

impl Frame {
    /// For any subset of these rows, so that a nurse without a shift keeps her line. Only the first `keys` arguments
    /// may be axes. Nothing where a list says it better.
    pub fn around(rows: &[&[Value]], keys: usize, program: &Program) -> Option<Self> {
        rows.first().filter(|row| (2..=3).contains(&row.len()))?;
        let axis = |argument: usize| {
            let values: HashSet<_> = rows.iter().map(|row| &row[argument]).collect();
            let mut values: Vec<_> = values.into_iter().cloned().collect();
            program.sort_as_declared(&mut values);
            let places: HashMap<_, _> = values.iter().cloned().zip(0..).collect();
            (values, places)
        };
        let axes: Vec<_> = (0..keys).map(axis).collect();
        let suits = |&(down, across): &(usize, usize)| {
            let (height, width) = (axes[down].0.len(), axes[across].0.len());
            let filled = rows.iter().map(|row| (&row[down], &row[across])).collect::<HashSet<_>>().len();
            // Where one argument decides the other, each line would have one entry.
            width <= MOST_COLUMNS && filled > height.max(width) && filled * SPARSEST >= height * width
        };
        let choices: Vec<_> = [(0, 1), (0, 2), (1, 2)].into_iter().filter(|pair| pair.1 < keys).filter(suits).collect();
        (!choices.is_empty()).then_some(Self { axes, choices })
    }

    /// Nothing if it is too wide.
    pub fn draw(&self, titles: &[String], rows: &[&[Value]], destination: Destination) -> Option<String> {
        let has_single_entries = |&&(down, across): &&(usize, usize)| {
            let mut filled = HashSet::new();
            rows.iter().all(|row| filled.insert((&row[down], &row[across])))
        };
        // An amount reads better in a cell than along an axis.
        let mut choices = self.choices.iter().filter(|(_, across)| titles[*across] != "integer");
        let &(down, across) = choices.clone().find(has_single_entries).or(choices.next())?;
        let ((lines, line_of), (headings, column_of)) = (&self.axes[down], &self.axes[across]);
        let mut cells = vec![vec![String::new(); lines.len()]; headings.len()];
        for row in rows {
            let cell = &mut cells[*column_of.get(&row[across])?][*line_of.get(&row[down])?];
            let entry = row.get(3 - down - across).map_or("x".to_owned(), Value::to_string);
            cell.extend([if cell.is_empty() { "" } else { "," }, &entry]);
        }
        let column = |(heading, cells): (&Value, Vec<String>)| {
            let shown = |cell: String| if cell.is_empty() { ".".to_owned() } else { cell };
            Column::new(heading.to_string(), cells.into_iter().map(shown))
        };
        let corner = format!("{} \\ {}", titles[down], titles[across]);
        let margin = Column::new(corner, lines.iter().map(Value::to_string));
        in_bands(&margin, &headings.iter().zip(cells).map(column).collect::<Vec<_>>(), destination)
    }
}

fn in_bands(margin: &Column, columns: &[Column], destination: Destination) -> Option<String> {
    let width = match destination {
        Destination::Terminal { width: Some(width) } => width,
        Destination::Terminal { width: None } | Destination::File => DEFAULT_WIDTH,
    };
    let (mut bands, mut used) = (vec![vec![margin]], margin.room());
    for column in columns {
        if margin.room() + column.room() > width {
            return None;
        }
        if used + column.room() > width {
            bands.push(vec![margin]);
            used = margin.room();
        }
        bands.last_mut()?.push(column);
        used += column.room();
    }
    let band = |columns: &Vec<&Column>| {
        let mut text = String::new();
        side_by_side(&mut text, columns);
        text
    };
    (bands.len() <= MOST_BANDS).then(|| bands.iter().map(band).collect::<Vec<_>>().join("\n"))
}
