//! What the client has said that it understands. What it has not mentioned, it gets none of.

use l2asp::editor::Unit;
use serde_json::Value;

const UNITS: [(&str, Unit); 3] = [("utf-8", Unit::Utf8), ("utf-16", Unit::Utf16), ("utf-32", Unit::Utf32)];

#[derive(Default)]
pub struct Client {
    capabilities: Value,
    /// The first of its position encodings that we know.
    pub unit: Unit,
}

impl Client {
    pub fn new(capabilities: Value) -> Self {
        let offered = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let known = offered.filter_map(|name| UNITS.iter().find(|(own, _)| name == own)).next();
        Self { unit: known.map(|(_, unit)| *unit).unwrap_or_default(), capabilities }
    }

    pub fn unit_name(&self) -> &'static str {
        UNITS.iter().find(|(_, unit)| *unit == self.unit).map_or("utf-16", |(name, _)| name)
    }

    /// Whether the capability at this JSON pointer is `true`, or an object.
    pub fn can(&self, pointer: &str) -> bool {
        self.capabilities.pointer(pointer).is_some_and(|value| *value == true || value.is_object())
    }

    /// The list at this JSON pointer, if it gave one.
    pub fn list(&self, pointer: &str) -> Option<&[Value]> {
        self.capabilities.pointer(pointer)?.as_array().map(Vec::as_slice)
    }

    pub fn takes_code_actions(&self) -> bool {
        self.can("/textDocument/codeAction/codeActionLiteralSupport")
    }

    pub fn prefers_markdown(&self) -> bool {
        let mut formats = self.list("/textDocument/hover/contentFormat").unwrap_or_default().iter();
        formats
            .find(|format| *format == "markdown" || *format == "plaintext")
            .is_some_and(|format| format == "markdown")
    }
}
