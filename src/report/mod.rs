//! Results as text, in the formats that the `l2asp` command prints.
//!
//! A single result is written by its format. A stream has a report, which appends each item to a string, and can say at
//! any moment what ending would make the text so far well-formed.

mod answers;
mod cell;
mod changes;
mod columns;
mod csv;
mod diagnostics;
mod explanations;
mod grid;
mod junit;
mod models;
mod table;
mod test_results;

pub use answers::AnswerFormat;
pub use changes::{ChangeFormat, ChangeReport};
pub use diagnostics::diagnostics_json;
pub use explanations::ExplanationFormat;
pub use models::{End, ModelFormat, ModelReport};
pub use test_results::{TestFormat, TestReport};

use crate::source::printable_character;

/// Where the text is going.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Destination {
    /// A file or another program. CSV holds each name exactly, and a grid is at most 120 columns wide.
    File,
    /// A terminal. CSV has no byte-order mark, and its names are [`visible`].
    Terminal {
        /// In columns, if it is known.
        width: Option<usize>,
    },
}

/// The text with `�` for each character that could steer a terminal, end a line or reorder one.
pub fn visible(text: &str) -> String {
    text.replace(|character| printable_character(character) != character, "\u{fffd}")
}
