//! Small pieces of English that messages share.

use std::fmt::Display;

/// `1 argument`, `2 arguments`.
pub fn counted(count: impl Display, noun: &str) -> String {
    let count = count.to_string();
    format!("{count} {noun}{}", if count == "1" { "" } else { "s" })
}

/// Text that is short enough to quote in a message.
pub fn shortened(text: impl Display) -> String {
    cut(text.to_string(), 80)
}

pub fn cut(mut text: String, bytes: usize) -> String {
    if text.len() > bytes {
        text.truncate(text.floor_char_boundary(bytes));
        text += "...";
    }
    text
}

pub fn joined<T: Display>(items: impl IntoIterator<Item = T>, separator: &str) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

/// The word with its first letter in the other case.
pub fn recased(word: &str) -> String {
    let mut bytes = word.as_bytes().to_vec();
    if let Some(first) = bytes.first_mut().filter(|first| first.is_ascii_alphabetic()) {
        *first ^= 0x20;
    }
    String::from_utf8_lossy(&bytes).into_owned()
}
