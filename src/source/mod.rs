//! Source files, and places in them.

mod doubt;
mod encoding;

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

pub(crate) use doubt::Doubt;
pub(crate) use encoding::Encoding;

/// A stretch of one of a program's files, in bytes of its decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub file: u32,
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub fn new(file: u32, range: Range<usize>) -> Self {
        Self { file, start: range.start as u32, end: range.end as u32 }
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Self {
        Self { end: last.end, ..self }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// One file of L text or one table, with the name that diagnostics call it by. It is cheap to clone.
#[derive(Clone)]
pub struct Source(Arc<File>);

struct File {
    name: String,
    text: String,
    encoding: Encoding,
    table: Option<Tabular>,
    path: OnceLock<PathBuf>,
    is_included: bool,
    line_starts: OnceLock<Vec<u32>>,
}

/// What the source of a table has besides its text.
#[derive(Default)]
pub(crate) struct Tabular {
    pub header: Option<Span>,
    /// The name and the bytes of the workbook that the text was made from.
    pub workbook: Option<(String, Vec<u8>)>,
}

impl Source {
    /// A source from text that is already in memory.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        Self::encoded(name.into(), text.into(), Encoding::Utf8)
    }

    pub(crate) fn encoded(name: String, text: String, encoding: Encoding) -> Self {
        Self(Arc::new(File {
            name,
            text,
            encoding,
            table: None,
            path: OnceLock::new(),
            is_included: false,
            line_starts: OnceLock::new(),
        }))
    }

    pub(crate) fn table(name: String, text: String, encoding: Encoding, table: Tabular) -> Self {
        Self(Arc::new(File {
            name,
            text,
            encoding,
            table: Some(table),
            path: OnceLock::new(),
            is_included: false,
            line_starts: OnceLock::new(),
        }))
    }

    /// The same text, as an `include` finds it.
    pub(crate) fn included(&self, name: String, path: PathBuf) -> Self {
        let (text, encoding) = (self.text().to_owned(), self.0.encoding);
        Self(Arc::new(File {
            name,
            text,
            encoding,
            table: None,
            path: path.into(),
            is_included: true,
            line_starts: OnceLock::new(),
        }))
    }

    pub(crate) fn is_included(&self) -> bool {
        self.0.is_included
    }

    /// Notes where it was just read from.
    pub(crate) fn set_path(&self, path: &Path) {
        self.0.path.get_or_init(|| path.to_owned());
    }

    /// The file that it was read from, if it was.
    pub fn path(&self) -> Option<&Path> {
        self.0.path.get().map(PathBuf::as_path)
    }

    /// Whether it holds a table's rows, and no L.
    pub(crate) fn is_table(&self) -> bool {
        self.0.table.is_some()
    }

    /// The text of a table's header row. JSON has none.
    pub(crate) fn header(&self) -> Option<&str> {
        Some(self.slice(self.0.table.as_ref()?.header?))
    }

    /// The name without a workbook's sheet.
    pub(crate) fn file_name(&self) -> &str {
        self.workbook().map_or(self.name(), |(name, _)| name)
    }

    fn workbook(&self) -> Option<&(String, Vec<u8>)> {
        self.0.table.as_ref()?.workbook.as_ref()
    }

    /// Whether it was read as Windows-1252 for want of any sign of its encoding.
    pub(crate) fn is_guessed(&self) -> bool {
        matches!(self.0.encoding, Encoding::Windows1252 { .. })
    }

    /// Why a stretch that gives a name may not say what its author wrote.
    pub(crate) fn doubt(&self, span: Span) -> Option<Doubt> {
        match self.0.encoding {
            Encoding::Windows1252 { marked } => Doubt::about(self.slice(span), marked),
            Encoding::Utf8 | Encoding::MarkedUtf8 | Encoding::Utf16 { .. } => None,
        }
    }

    /// The name that diagnostics use.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The decoded text, without a byte-order mark.
    pub fn text(&self) -> &str {
        &self.0.text
    }

    /// The bytes to save: the text in the encoding that the source was read in.
    pub fn to_bytes(&self) -> Vec<u8> {
        self.workbook().map_or_else(|| self.0.encoding.encode(self.text()), |(_, bytes)| bytes.clone())
    }

    pub(crate) fn with_text(&self, text: String) -> Self {
        Self::encoded(self.name().to_owned(), text, self.0.encoding)
    }

    pub(crate) fn slice(&self, span: Span) -> &str {
        &self.text()[span.range()]
    }

    /// The line that holds a byte offset, counted from 1.
    pub(crate) fn line(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// The column of a byte offset, in characters counted from 1.
    pub(crate) fn column(&self, offset: usize) -> usize {
        self.text()[self.line_range(self.line(offset)).start..offset].chars().count() + 1
    }

    /// The bytes of a line, without its line end.
    pub(crate) fn line_range(&self, line: usize) -> Range<usize> {
        let starts = self.line_starts();
        let start = starts[line - 1] as usize;
        let next = starts.get(line).map_or(self.text().len(), |&next| next as usize);
        start..start + self.text()[start..next].trim_end_matches(['\r', '\n']).len()
    }

    fn line_starts(&self) -> &[u32] {
        self.0.line_starts.get_or_init(|| {
            let bytes = self.text().as_bytes();
            let ends_line = |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
            std::iter::once(0).chain((0..bytes.len()).filter(|&at| ends_line(at)).map(|at| at as u32 + 1)).collect()
        })
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Source").field("name", &self.name()).finish_non_exhaustive()
    }
}

/// Replaces what could steer a terminal, end a line or reorder text by a visible stand-in, one for one.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(printable_character).collect()
}

pub(crate) fn printable_character(character: char) -> char {
    const CONTROL_PICTURES: u32 = 0x2400;
    match character {
        '\0'..='\x1f' => char::from_u32(CONTROL_PICTURES + u32::from(character)).unwrap_or('\u{fffd}'),
        '\x7f'..='\u{9f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        _ => character,
    }
}
