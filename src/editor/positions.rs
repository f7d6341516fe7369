//! Turns byte offsets into an editor's lines and columns, and back.

use crate::source::Source;

/// What an editor counts columns in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Unit {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Unit {
    /// How many columns the text takes.
    pub fn length(self, text: &str) -> u32 {
        (if text.is_ascii() { text.len() } else { text.chars().map(|character| self.width(character)).sum() }) as u32
    }

    fn width(self, character: char) -> usize {
        match self {
            Self::Utf8 => character.len_utf8(),
            Self::Utf16 => character.len_utf16(),
            Self::Utf32 => 1,
        }
    }

    /// The zero-based line and column of a byte offset.
    pub fn position(self, source: &Source, offset: usize) -> (u32, u32) {
        let line = source.line(offset);
        (line as u32 - 1, self.length(&source.text()[source.line_range(line).start..offset]))
    }

    /// The byte offset of a zero-based line and column. One past the end of its line or text stands for that end.
    /// One inside a character is an error, which holds the offset of that character.
    pub fn offset(self, source: &Source, line: u32, column: u32) -> Result<usize, usize> {
        if line as usize >= source.line(source.text().len()) {
            return Ok(source.text().len());
        }
        let (range, mut left) = (source.line_range(line as usize + 1), column as usize);
        for (at, character) in source.text()[range.clone()].char_indices() {
            match left.checked_sub(self.width(character)) {
                Some(rest) => left = rest,
                None if left == 0 => return Ok(range.start + at),
                None => return Err(range.start + at),
            }
        }
        Ok(range.end)
    }
}
