//! Cuts a text into statements by its tokens alone, since the one that is being typed seldom parses.

use std::ops::Range;

use crate::syntax::lexer::{Kind, Lexer, Token};
use crate::value::Value;

/// The tokens that are no comments.
pub fn code(text: &str) -> impl Iterator<Item = Token<'_>> {
    Lexer::new(text, 0..text.len()).without_comments()
}

/// The tokens of each statement, with its full stop if it has one.
pub fn statements(text: &str) -> impl Iterator<Item = Vec<Token<'_>>> {
    let mut tokens = code(text);
    std::iter::from_fn(move || {
        let mut statement = Vec::new();
        for token in tokens.by_ref() {
            statement.push(token);
            if token.kind == Kind::FullStop {
                break;
            }
        }
        (!statement.is_empty()).then_some(statement)
    })
}

pub fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// What a text in double quotes says.
pub fn unquoted(text: &str) -> Option<String> {
    let inside: String = text.starts_with('"').then(|| serde_json::from_str(text).ok())??;
    Value::name(&inside).as_name().map(str::to_owned)
}

/// Whether the token is this name, bare or in quotes.
pub fn spells(token: &Token<'_>, name: &str) -> bool {
    if token.kind == Kind::Quoted { unquoted(token.text).is_some_and(|text| text == name) } else { token.text == name }
}

/// Where each statement stands.
pub struct Extents(Vec<Range<usize>>);

impl Extents {
    pub fn of(text: &str) -> Self {
        Self(statements(text).filter_map(|tokens| Some(tokens.first()?.start..tokens.last()?.end())).collect())
    }

    /// The last statement that starts at or before the offset, and the space before it.
    pub fn at(&self, offset: usize) -> (Range<usize>, Range<usize>) {
        match &self.0[..self.0.partition_point(|statement| statement.start <= offset)] {
            [.., before, statement] => (statement.clone(), before.end..statement.start),
            [statement] => (statement.clone(), 0..statement.start),
            [] => (0..0, 0..0),
        }
    }
}
