//! What a program asks of a table.

use std::path::Path;

use crate::diagnostic::{Code, Problem};
use crate::program::Set;
use crate::source::Span;
pub use crate::syntax::ast::{Column, DateOrder};

#[derive(Clone, Copy, Debug)]
pub enum Content<'a> {
    /// The caller has checked that it may be read.
    Path(&'a Path),
    Bytes(&'a [u8]),
}

#[derive(Clone, Copy, Debug)]
pub struct Request<'a> {
    /// The name that messages cite. Its extension picks the format.
    pub name: &'a str,
    pub content: Content<'a>,
    /// Where the program names the file.
    pub path_span: Span,
    pub sheet: Option<(&'a str, Span)>,
    /// Every column that the program names, since together they tell which row is the header.
    pub columns: &'a [Column],
    /// The index that the table's source will have.
    pub file: u32,
}

impl Request<'_> {
    pub(super) fn unreadable(&self, reason: &str) -> Problem {
        Problem::new(Code::UnreadableTable, self.path_span, format!("cannot read `{}`: {reason}", self.name))
    }
}

/// A column that gives one argument of an input.
#[derive(Clone, Copy, Debug)]
pub struct Argument<'a> {
    pub column: &'a Column,
    pub type_name: &'a str,
    pub members: &'a Set,
}
