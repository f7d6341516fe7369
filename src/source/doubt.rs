//! Signs that a file which was read as Windows-1252 is in another encoding.

use encoding_rs::WINDOWS_1252;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// Part of the file is UTF-8, so the text is surely misread.
    Mixed,
    /// The text is like no Western European language.
    OtherCodePage,
}

impl Doubt {
    /// `marked` says that the file starts with UTF-8's byte-order mark.
    pub(super) fn about(text: &str, marked: bool) -> Option<Self> {
        if text.is_ascii() {
            return None;
        }
        let bytes = WINDOWS_1252.encode(text).0;
        // Other pairs are valid UTF-8 by chance, as the end of „Maß“ is.
        let is_utf8 =
            |pair: &[u8]| matches!(pair, [0xc2..=0xc5 | 0xe2, 0x80..=0xbf]) || (marked && matches!(pair[0], 0xc2..));
        let has_utf8 = bytes.utf8_chunks().any(|chunk| chunk.valid().as_bytes().windows(2).any(is_utf8));
        if has_utf8 || (str::from_utf8(&bytes).is_ok() && bytes.iter().filter(|byte| !byte.is_ascii()).count() > 2) {
            return Some(Self::Mixed);
        }
        let characters: Vec<char> = text.chars().collect();
        let is_foreign = |c: &char| !c.is_ascii() && !"\u{a0}«»„“”‘’…–—".contains(*c);
        let is_odd =
            |c: char| is_foreign(&c) && (!c.is_alphabetic() || "ŸƒˆŽŠ".contains(c)) && !"´·×°\u{ad}".contains(c);
        let is_garbled = |run: &[char]| {
            (run[0].is_lowercase() && is_odd(run[1]) && (run[2].is_alphabetic() || is_odd(run[2])))
                || run.iter().all(is_foreign)
        };
        let is_unassigned = |c: &char| ('\u{80}'..='\u{9f}').contains(c);
        (characters.windows(3).any(is_garbled) || characters.iter().any(is_unassigned)).then_some(Self::OtherCodePage)
    }

    /// What is wrong, to follow the name of the place.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Mixed => "is garbled, since the file is partly in UTF-8 and partly in another encoding",
            Self::OtherCodePage => "looks garbled: the file is not in UTF-8, so it was read as Windows-1252",
        }
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::{Encoding, GBK, MACINTOSH, SHIFT_JIS, UTF_8, WINDOWS_1250, WINDOWS_1251};

    use super::*;

    fn doubt(text: &str, encoding: &'static Encoding) -> Option<Doubt> {
        Doubt::about(&WINDOWS_1252.decode_without_bom_handling(&encoding.encode(text).0).0, false)
    }

    #[test]
    fn only_garbled_text_is_doubted() {
        for text in ["Prüfung", "„Maß“", "Größe", "l’été", "5 m³", "20 °C", "créée", "ação", "« à »", "12 €"]
        {
            assert_eq!(doubt(text, WINDOWS_1252), None, "{text}");
        }
        for text in ["Prüfung", "Пожар", "火災", "a–b"] {
            assert_eq!(doubt(text, UTF_8), Some(Doubt::Mixed), "{text}");
        }
        let others = [
            ("Пожар", WINDOWS_1251),
            ("pożar", WINDOWS_1250),
            ("火災", SHIFT_JIS),
            ("Prüfung", MACINTOSH),
            ("Prüfung", GBK),
        ];
        for (text, encoding) in others {
            assert_eq!(doubt(text, encoding), Some(Doubt::OtherCodePage), "{text}");
        }
    }
}
