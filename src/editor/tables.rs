//! A program's tables and their columns.

use std::ops::Range;

use super::analysis::Analysis;
use super::files::Place;
use super::links::{Link, links};
use super::statements::{statements, unquoted};
use crate::sheet::{self, Content};
use crate::source::Span;
use crate::syntax::lexer::Token;

/// The table whose brackets are open after these tokens of a statement.
pub fn open_table<'a>(tokens: &[Token<'a>]) -> Option<&'a str> {
    let bracket = tokens.iter().rposition(|token| matches!(token.text, "[" | "]"))?;
    Some(tokens[bracket.checked_sub(1)?].text).filter(|_| tokens[bracket].text == "[")
}

/// A column's name in the brackets after a table.
pub struct ColumnUse<'a> {
    pub table: &'a str,
    pub name: String,
    pub range: Range<usize>,
}

pub fn column_uses(text: &str) -> impl Iterator<Item = ColumnUse<'_>> {
    statements(text).filter(|tokens| tokens.iter().any(|token| token.text == "[")).flat_map(|tokens| {
        let named = (1..tokens.len()).filter(|&at| matches!(tokens[at - 1].text, "[" | ",")).filter_map(|at| {
            let name = unquoted(tokens[at].text)?;
            Some(ColumnUse { table: open_table(&tokens[..at])?, name, range: tokens[at].range() })
        });
        named.collect::<Vec<_>>()
    })
}

impl Analysis {
    pub fn table(&self, name: &str) -> Option<Link> {
        self.texts()
            .flat_map(|(_, source)| links(source))
            .find(|link| link.table.as_ref().is_some_and(|table| table.name == name))
    }

    /// The names in a table's header. The columns that the program uses tell which row that is, but for one being typed.
    pub fn columns(&self, table: &str, typed: Option<(u32, usize)>) -> Vec<String> {
        let Some(link) = self.table(table).filter(|link| link.target.path().is_file()) else { return Vec::new() };
        let uses = self.texts().flat_map(|(file, source)| column_uses(source.text()).map(move |used| (file, used)));
        let uses: Vec<_> =
            uses.filter(|(file, used)| used.table == table && Some((*file, used.range.start)) != typed).collect();
        let known: Vec<_> = uses.iter().map(|(_, used)| used.name.as_str()).collect();
        let sheet = link.table.as_ref().and_then(|table| table.sheet.as_deref());
        sheet::column_names(&link.target.name(), Content::Path(link.target.path()), sheet, &known)
    }

    /// The first row of a table that gives a fact with this name in it.
    pub fn row_with(&self, name: &str) -> Option<Span> {
        let rows = self.program.facts.iter().flat_map(|facts| facts.rows.rows().zip(&facts.spans));
        let holding = rows.filter(|(row, _)| row.iter().any(|value| value.as_name() == Some(name)));
        holding.map(|(_, span)| *span).filter(|span| self.program.source(*span).is_table()).min()
    }

    /// Where a column stands in its table's header, as nearly as can be said.
    pub fn heading(&self, column: &ColumnUse<'_>) -> Option<Place> {
        let target = self.table(column.table)?.target;
        let in_header = self.number(&target).and_then(|number| {
            let source = &self.program.sources[number as usize];
            let (header, name) = (source.header()?, column.name.trim());
            let mut start = source.text().find(header)?;
            let cell = header.split([',', ';', '\t', '|']).find_map(|cell| {
                let range = start..start + cell.len();
                start = range.end + 1;
                (cell.trim().trim_matches('"').trim().to_lowercase() == name.to_lowercase()).then_some(range)
            });
            Some(self.place(Span::new(number, cell?)))
        });
        Some(in_header.unwrap_or_else(|| Place::start_of(target)))
    }
}
