//! Writes CSV that a spreadsheet opens rightly, and that reads back as a table.

use std::io::{self, IsTerminal};
use std::sync::LazyLock;

use l2asp::{Model, Program, Value};

use crate::cell::{self, Cell};
use crate::terminal;

static IS_FOR_TERMINAL: LazyLock<bool> = LazyLock::new(|| io::stdout().is_terminal());

/// What a file must start with for Excel to read it as UTF-8. It trips some scripts, so ASCII goes without.
pub fn unicode_mark() -> &'static str {
    if *IS_FOR_TERMINAL { "" } else { "\u{feff}" }
}

pub fn header(out: &mut String, titles: impl IntoIterator<Item = impl AsRef<str>>) {
    let titles: Vec<_> = titles.into_iter().collect();
    let start = out.len();
    row(out, titles.iter().map(|title| Cell::Text(title.as_ref())));
    // Excel takes a file that starts so for another format.
    if out[start..].starts_with("ID") {
        out.insert(start + titles[0].as_ref().len(), '"');
        out.insert(start, '"');
    }
}

pub fn row<'a>(out: &mut String, cells: impl IntoIterator<Item = Cell<'a>>) {
    for (position, cell) in cells.into_iter().enumerate() {
        if position > 0 {
            out.push(',');
        }
        match cell {
            Cell::Value(Value::Integer(number)) => *out += itoa::Buffer::new().format(*number),
            Cell::Value(Value::Name(name)) => text(out, name),
            Cell::Value(term) => text(out, &term.to_string()),
            Cell::Text(words) => text(out, words),
        }
    }
    out.push('\n');
}

fn text(out: &mut String, text: &str) {
    if text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_') {
        return *out += text;
    }
    let mut text = if *IS_FOR_TERMINAL { terminal::visible(text) } else { text.to_owned() };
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

/// One row for each atom: the number of its model, its predicate, and its arguments.
#[derive(Default)]
pub struct ModelRows {
    arguments: Vec<String>,
}

impl ModelRows {
    pub fn new(program: &Program, shown: &[String]) -> Result<Self, l2asp::Error> {
        let arguments = match &program.signatures(shown)?[..] {
            [(_, types)] => cell::titles(types),
            several => cell::titles(&vec![None; several.iter().map(|(_, types)| types.len()).max().unwrap_or(0)]),
        };
        Ok(Self { arguments })
    }

    pub fn header(&self) -> String {
        let (mut text, first) = (String::new(), ["model", "predicate"].map(str::to_owned));
        header(&mut text, cell::distinct([&first[..], &self.arguments].concat()));
        text
    }

    pub fn write(&self, out: &mut String, number: u64, model: &Model) {
        if number == 1 {
            let is_ascii = model.candidates().atoms().all(|atom| atom.arguments().iter().all(is_ascii));
            out.extend([if is_ascii { "" } else { unicode_mark() }, &self.header()]);
        }
        let number = number.to_string();
        for atom in model.atoms() {
            let arguments = atom.arguments().iter().map(Cell::Value).chain(std::iter::repeat(Cell::Text("")));
            let first = [Cell::Text(&number), Cell::Text(atom.predicate())];
            row(out, first.into_iter().chain(arguments.take(self.arguments.len())));
        }
    }
}

fn is_ascii(value: &Value) -> bool {
    match value {
        Value::Name(name) => name.is_ascii(),
        Value::Function(function) => function.arguments().iter().all(is_ascii),
        _ => true,
    }
}
