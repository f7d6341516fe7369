//! Models as tables for people, one for each predicate.

use std::collections::HashMap;

use super::columns::{Column, side_by_side};
use super::grid::Frame;
use super::{Destination, cell};
use crate::api::{Model, Program};
use crate::error::Error;
use crate::value::Value;

/// A predicate's name and arity.
type Key = (String, usize);

pub struct ModelTables {
    program: Program,
    destination: Destination,
    titles: HashMap<Key, Vec<String>>,
    /// They are the same for all models, and are made from the first.
    frames: Option<HashMap<Key, Frame>>,
}

impl ModelTables {
    pub fn new(program: &Program, shown: &[String], destination: Destination) -> Result<Self, Error> {
        let signatures = program.signatures(shown)?.into_iter();
        let titles = signatures.map(|(name, types)| ((name.to_string(), types.len()), cell::titles(&types))).collect();
        Ok(Self { program: program.clone(), destination, titles, frames: None })
    }

    pub fn write(&mut self, out: &mut String, model: &Model) {
        let frames = self.frames.get_or_insert_with(|| {
            let frame = |(key, rows): (Key, Vec<&[Value]>)| {
                Frame::around(&rows, key.1, &self.program).map(|frame| (key, frame))
            };
            relations(&model.candidates()).into_iter().filter_map(frame).collect()
        });
        let (plain, related): (Vec<_>, Vec<_>) = relations(model).into_iter().partition(|((_, arity), _)| *arity == 0);
        plain.iter().for_each(|((name, _), _)| out.extend([name, "\n"]));
        if !plain.is_empty() || model.is_empty() {
            *out += if model.is_empty() { "(no atom holds)\n\n" } else { "\n" };
        }
        for (key, rows) in related {
            let titles = self.titles.entry(key.clone()).or_insert_with(|| cell::titles(&vec![None; key.1]));
            let grid = frames.get(&key).and_then(|frame| frame.draw(titles, &rows, self.destination));
            let table = grid.unwrap_or_else(|| list(titles, rows.iter().copied()));
            out.extend([&key.0, "(", &titles.join(", "), ")\n", &table, "\n"]);
        }
    }
}

fn relations(model: &Model) -> Vec<(Key, Vec<&[Value]>)> {
    let mut relations: Vec<(Key, Vec<_>)> = Vec::new();
    for atom in model.atoms() {
        let (predicate, row) = (atom.predicate(), atom.arguments());
        match relations.last_mut() {
            Some(((name, arity), rows)) if name == predicate && *arity == row.len() => rows.push(row),
            _ => relations.push(((predicate.to_owned(), row.len()), vec![row])),
        }
    }
    relations
}

/// One row a line.
pub fn list<'a>(titles: &[String], rows: impl Iterator<Item = &'a [Value]> + Clone) -> String {
    let column =
        |(at, title): (usize, &String)| Column::new(title.clone(), rows.clone().map(|row| row[at].to_string()));
    let (columns, mut text) = (titles.iter().enumerate().map(column).collect::<Vec<_>>(), String::new());
    side_by_side(&mut text, &columns.iter().collect::<Vec<_>>());
    text
}
