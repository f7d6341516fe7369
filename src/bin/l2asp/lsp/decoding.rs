//! Reads a message whose text is not quite Unicode. Editors hold half surrogate pairs and stray bytes, and send them.

use lsp_server::Message;

/// The message, and whether a stand-in had to be put for some character.
pub fn decode(body: &[u8]) -> serde_json::Result<(Message, bool)> {
    serde_json::from_slice(body).map(|message| (message, false)).or_else(|error| {
        serde_json::from_str(&without_half_pairs(&without_stray_bytes(body)))
            .map(|message| (message, true))
            .map_err(|_| error)
    })
}

/// Each stand-in takes one column in every encoding, as its byte does in the editor.
fn without_stray_bytes(body: &[u8]) -> String {
    body.utf8_chunks().map(|chunk| chunk.valid().to_owned() + &"?".repeat(chunk.invalid().len())).collect()
}

fn without_half_pairs(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        let (plain, escape) = rest.split_at(at);
        let (length, stand_in) = match (unit(escape), escape.get(6..).and_then(unit)) {
            (Some(0xd800..=0xdbff), Some(0xdc00..=0xdfff)) => (12, None),
            (Some(0xd800..=0xdfff), _) => (6, Some("\u{fffd}")),
            _ => (escape.ceil_char_boundary(2), None),
        };
        mended.extend([plain, stand_in.unwrap_or(&escape[..length])]);
        rest = &escape[length..];
    }
    mended + rest
}
