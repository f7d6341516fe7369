//! Writes CSV that a spreadsheet opens rightly, and that reads back as a table.

use super::cell::{self, Cell};
use super::{Destination, visible};
use crate::api::{Model, Signature};
use crate::value::Value;

#[derive(Clone, Copy, Debug)]
pub struct Csv(pub Destination);

impl Csv {
    /// Excel reads a file as UTF-8 only after a byte-order mark. That trips some scripts, so ASCII goes without.
    pub fn header(self, titles: impl IntoIterator<Item = impl AsRef<str>>, is_all_ascii: bool) -> String {
        let (titles, mut out): (Vec<_>, _) = (titles.into_iter().collect(), String::new());
        self.row(&mut out, titles.iter().map(|title| Cell::Text(title.as_ref())));
        // Excel takes a file that starts so for another format.
        if out.starts_with("ID") {
            out.insert(titles[0].as_ref().len(), '"');
            out.insert(0, '"');
        }
        if !is_all_ascii && self.0 == Destination::File {
            out.insert(0, '\u{feff}');
        }
        out
    }

    pub fn row<'a>(self, out: &mut String, cells: impl IntoIterator<Item = Cell<'a>>) {
        for (position, cell) in cells.into_iter().enumerate() {
            if position > 0 {
                out.push(',');
            }
            match cell {
                Cell::Value(Value::Integer(number)) => *out += itoa::Buffer::new().format(*number),
                Cell::Value(Value::Name(name)) => self.text(out, name),
                Cell::Value(term) => self.text(out, &term.to_string()),
                Cell::Text(words) => self.text(out, words),
            }
        }
        out.push('\n');
    }

    fn text(self, out: &mut String, text: &str) {
        if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
            return *out += text;
        }
        let mut text = if self.0 == Destination::File { text.to_owned() } else { visible(text) };
        // An apostrophe keeps it from being a formula. Reading a table takes one off again, after trimming.
        let start = text.len() - text.trim_start().len();
        if text[start..].trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']) {
            text.insert(start, '\'');
        }
        // Spreadsheets may split at any of these separators.
        if start > 0 || text.ends_with(' ') || text.contains([',', ';', '\t', '|', '"', '\n', '\r']) {
            out.extend(["\"", &text.replace('"', "\"\""), "\""]);
        } else {
            *out += &text;
        }
    }
}

/// One row for each atom: the number of its model, its predicate, and its arguments.
pub struct ModelRows {
    csv: Csv,
    arguments: Vec<String>,
}

impl ModelRows {
    pub fn new(shown: &[Signature], csv: Csv) -> Self {
        let arguments = match shown {
            [(_, types)] => cell::titles(types),
            several => cell::titles(&vec![None; several.iter().map(|(_, types)| types.len()).max().unwrap_or(0)]),
        };
        Self { csv, arguments }
    }

    pub fn header(&self, is_all_ascii: bool) -> String {
        let first = ["model", "predicate"].map(str::to_owned);
        self.csv.header(cell::distinct([&first[..], &self.arguments].concat()), is_all_ascii)
    }

    pub fn write(&self, out: &mut String, number: u64, model: &Model) {
        if number == 1 {
            *out += &self.header(model.candidates().atoms().all(|atom| atom.arguments().iter().all(is_ascii)));
        }
        let number = number.to_string();
        for atom in model.atoms() {
            let arguments = atom.arguments().iter().map(Cell::Value).chain(std::iter::repeat(Cell::Text("")));
            let first = [Cell::Text(&number), Cell::Text(atom.predicate())];
            self.csv.row(out, first.into_iter().chain(arguments.take(self.arguments.len())));
        }
    }
}

fn is_ascii(value: &Value) -> bool {
    match value {
        Value::Name(name) => name.is_ascii(),
        Value::Function(function) => function.arguments().iter().all(is_ascii),
        Value::Integer(_) => true,
    }
}
