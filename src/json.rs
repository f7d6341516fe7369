//! The one way in which JSON is written.
//!
//! JSON lets a string hold characters that steer a terminal or reorder a line. Here they are escaped, which changes no
//! value.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
use serde_json::value::RawValue;

use crate::source::printable_character;

/// How JSON is laid out. Both give one line.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Json {
    Compact,
    /// With a space after each comma and colon.
    Spaced,
}

impl Json {
    #[allow(clippy::expect_used, reason = "memory takes any write, our keys are strings, and serde writes UTF-8")]
    pub fn text(self, value: &impl Serialize) -> String {
        let mut bytes = Vec::with_capacity(128);
        value.serialize(&mut Serializer::with_formatter(&mut bytes, self)).expect("the value has a JSON form");
        String::from_utf8(bytes).expect("JSON is UTF-8")
    }

    pub fn line(self, value: &impl Serialize) -> String {
        self.text(value) + "\n"
    }

    /// JSON that is written already, as a part of other JSON. It keeps its layout, and may be deeper than any stack.
    #[allow(clippy::expect_used, reason = "only what was written here is handed in")]
    pub fn verbatim(text: String) -> Box<RawValue> {
        RawValue::from_string(text).expect("the text is JSON")
    }

    fn comma(self) -> &'static str {
        if self == Self::Spaced { ", " } else { "," }
    }
}

/// The key of a list whose items are written as they come. It is the first field of a spaced object.
pub struct JsonList(pub &'static str);

impl JsonList {
    pub fn before_item(&self, out: &mut String, is_first: bool) {
        if is_first { out.extend(["{\"", self.0, "\": ["]) } else { *out += Json::Spaced.comma() }
    }

    /// Ends the list, and then the object and the line after the fields of `rest`, of which there is at least one.
    pub fn ending(&self, is_empty: bool, rest: &impl Serialize) -> String {
        let mut out = String::new();
        if is_empty {
            self.before_item(&mut out, true);
        }
        out + "], " + &Json::Spaced.line(rest)[1..]
    }
}

impl Formatter for Json {
    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        if is_first { Ok(()) } else { out.write_all(self.comma().as_bytes()) }
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, is_first: bool) -> io::Result<()> {
        self.begin_array_value(out, is_first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(if *self == Self::Spaced { b": " } else { b":" })
    }

    fn write_string_fragment<W: Write + ?Sized>(&mut self, out: &mut W, mut text: &str) -> io::Result<()> {
        while let Some((at, character)) = text.char_indices().find(|&(_, found)| printable_character(found) != found) {
            write!(out, "{}\\u{:04x}", &text[..at], u32::from(character))?;
            text = &text[at + character.len_utf8()..];
        }
        out.write_all(text.as_bytes())
    }
}
