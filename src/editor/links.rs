//! Finds the files that a text names: those that it includes, and its tables.

use std::ops::Range;
use std::path::Path;

use super::files::{FileId, path_of};
use super::statements::{statements, unquoted};
use crate::source::Source;
use crate::syntax::lexer::Token;

#[derive(Clone, Debug)]
pub struct Link {
    /// The path, with its quotes.
    pub range: Range<usize>,
    pub target: FileId,
    /// Nothing for an `include`.
    pub table: Option<TableName>,
}

#[derive(Clone, Debug)]
pub struct TableName {
    pub name: String,
    /// As it was written.
    pub path: String,
    pub sheet: Option<String>,
}

pub fn links(source: &Source) -> Vec<Link> {
    let text = source.text();
    if source.is_table() || !(text.contains("include") || text.contains("table")) {
        return Vec::new();
    }
    let folder = path_of(source).parent().unwrap_or(Path::new(""));
    let link = |path: &Token<'_>, table| {
        Some(Link { range: path.range(), target: FileId::new(folder.join(unquoted(path.text)?)), table })
    };
    let found = statements(text).filter_map(|tokens| match &tokens[..] {
        [keyword, path, ..] if keyword.text == "include" => link(path, None),
        [keyword, name, equals, path, rest @ ..] if (keyword.text, equals.text) == ("table", "=") => {
            let sheet = rest.get(1).and_then(|sheet| unquoted(sheet.text));
            link(path, Some(TableName { name: name.text.to_owned(), path: unquoted(path.text)?, sheet }))
        }
        _ => None,
    });
    found.collect()
}
