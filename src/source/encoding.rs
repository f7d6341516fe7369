//! The encodings that editors save L files and tables in.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";

/// How a file was saved. Encoding its decoded text gives back the same bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    MarkedUtf8,
    Utf16 {
        big_endian: bool,
        marked: bool,
    },
    /// `marked` is a UTF-8 file into whose comments a legacy editor has written.
    Windows1252 {
        marked: bool,
    },
}

impl Encoding {
    /// The text and its encoding, or nothing if the bytes are not text.
    pub fn decode(bytes: Vec<u8>) -> Option<(String, Self)> {
        let (text, encoding) = match Self::utf16(&bytes) {
            Some((big_endian, marked)) => {
                let decoder = if big_endian { UTF_16BE } else { UTF_16LE };
                let body = &bytes[if marked { 2 } else { 0 }..];
                let text = decoder.decode_without_bom_handling_and_without_replacement(body)?;
                (text.into_owned(), Self::Utf16 { big_endian, marked })
            }
            None => Self::decode_bytewise(bytes),
        };
        (!is_binary(&text)).then_some((text, encoding))
    }

    pub fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::MarkedUtf8 => [UTF8_MARK, text.as_bytes()].concat(),
            Self::Windows1252 { marked } => {
                [if marked { UTF8_MARK } else { b"" }, &WINDOWS_1252.encode(text).0].concat()
            }
            Self::Utf16 { big_endian, marked } => {
                let units = marked.then_some(0xfeff).into_iter().chain(text.encode_utf16());
                units.flat_map(if big_endian { u16::to_be_bytes } else { u16::to_le_bytes }).collect()
            }
        }
    }

    /// Whether the bytes are big-endian and marked, if they are UTF-16.
    /// Unmarked UTF-16 shows itself because L text starts with an ASCII character.
    fn utf16(bytes: &[u8]) -> Option<(bool, bool)> {
        let mostly_zero = |parity: usize| {
            let sample = || bytes.iter().skip(parity).step_by(2).take(512);
            sample().filter(|&&byte| byte == 0).count() * 4 > sample().count()
        };
        match bytes {
            [0xff, 0xfe, ..] => Some((false, true)),
            [0xfe, 0xff, ..] => Some((true, true)),
            [1..=127, 0, ..] if mostly_zero(1) => Some((false, false)),
            [0, 1..=127, ..] if mostly_zero(0) => Some((true, false)),
            _ => None,
        }
    }

    fn decode_bytewise(mut bytes: Vec<u8>) -> (String, Self) {
        let marked = bytes.starts_with(UTF8_MARK);
        if marked {
            bytes.drain(..UTF8_MARK.len());
        }
        match String::from_utf8(bytes) {
            Ok(text) => (text, if marked { Self::MarkedUtf8 } else { Self::Utf8 }),
            // A guess, which `Doubt` checks wherever the text gives a name.
            Err(error) => {
                let text = WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0;
                (text.into_owned(), Self::Windows1252 { marked })
            }
        }
    }
}

fn is_binary(text: &str) -> bool {
    let sample = &text.as_bytes()[..text.len().min(4096)];
    let controls = sample.iter().filter(|byte| matches!(byte, 0..=8 | 14..=26 | 28..=31)).count();
    text.contains('\0') || (controls > 8 && controls * 20 > sample.len())
}
