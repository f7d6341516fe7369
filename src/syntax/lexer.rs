//! Cuts text into tokens. It accepts anything, so it also serves where a statement does not parse:
//! to find the next full stop, to word an error, to format and to highlight.

use std::ops::Range;

pub(crate) use crate::value::RESERVED;

/// Keywords in their own places, and ordinary names elsewhere.
pub const SOFT_KEYWORDS: [&str; 35] = [
    "as", "const", "day", "days", "describe", "else", "expect", "first", "for", "in", "include", "input", "max",
    "maximise", "maximize", "min", "minimise", "minimize", "model", "month", "months", "no", "optional", "require",
    "sheet", "split", "sum", "table", "test", "type", "where", "with", "without", "year", "years",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A word that starts with a lowercase letter, reserved or not.
    Name,
    Variable,
    Number,
    FullStop,
    Comment,
    UnclosedComment,
    /// Text in double quotes; or in quotes of another kind, which L does not have.
    Quoted,
    /// From a double quote to the end of its line.
    UnclosedQuote,
    /// Punctuation, and whatever else is no part of L.
    Symbol,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn range(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn is_reserved(&self) -> bool {
        RESERVED.contains(&self.text)
    }
}

#[derive(Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, range: Range<usize>) -> Self {
        Self { text: &text[..range.end], at: range.start }
    }

    pub fn without_comments(self) -> impl Iterator<Item = Token<'a>> {
        self.filter(|token| token.kind != Kind::Comment)
    }

    pub fn skip_line(&mut self) {
        self.at += line_length(&self.text[self.at..]);
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let rest = self.text[self.at..].trim_start_matches(is_space);
        let start = self.text.len() - rest.len();
        let (kind, length) = first_token(rest)?;
        self.at = start + length;
        Some(Token { kind, text: &rest[..length], start })
    }
}

/// Symbols of several characters, L's own and those of other languages, the longest first.
const LONG_SYMBOLS: [&str; 23] = [
    "=\\=", "=:=", "\\==", "===", "!==", "...", "..", "<=", ">=", "!=", ":-", "==", "<>", "=<", "=>", "->", "\\=",
    "\\+", "/=", "&&", "||", "*/", "**",
];

fn first_token(rest: &str) -> Option<(Kind, usize)> {
    let word = || rest.bytes().take_while(|&byte| is_word_part(byte)).count();
    Some(match rest.as_bytes() {
        [] => return None,
        [b'a'..=b'z', ..] => (Kind::Name, word()),
        [b'A'..=b'Z', ..] => (Kind::Variable, word()),
        [b'0'..=b'9' | b'_', ..] => {
            let length = word();
            let numeral = rest[..length].bytes().all(|byte| byte.is_ascii_digit());
            (if numeral { Kind::Number } else { Kind::Symbol }, length)
        }
        [b'"', ..] => double_quoted(rest),
        [b'(' | b')' | b',', ..] => (Kind::Symbol, 1),
        [b'.', after @ ..] if after.first() != Some(&b'.') => (Kind::FullStop, 1),
        [b'/', b'/', ..] => (Kind::Comment, line_length(rest)),
        [b'/', b'*', ..] => match rest[2..].find("*/") {
            Some(inside) => (Kind::Comment, inside + 4),
            None => (Kind::UnclosedComment, rest.len()),
        },
        // An operator that touches a comment.
        [b'*', b'/', b'*' | b'/', ..] => (Kind::Symbol, 1),
        _ => match (quoted_length(rest), LONG_SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol))) {
            (Some(length), _) => (Kind::Quoted, length),
            (None, Some(symbol)) => (Kind::Symbol, symbol.len()),
            (None, None) => (Kind::Symbol, rest.ceil_char_boundary(1)),
        },
    })
}

fn double_quoted(rest: &str) -> (Kind, usize) {
    let mut is_escaped = false;
    for (at, byte) in rest.bytes().enumerate().skip(1) {
        match byte {
            b'\n' | b'\r' => return (Kind::UnclosedQuote, at),
            b'"' if !is_escaped => return (Kind::Quoted, at + 1),
            _ => is_escaped = byte == b'\\' && !is_escaped,
        }
    }
    (Kind::UnclosedQuote, rest.len())
}

fn quoted_length(rest: &str) -> Option<usize> {
    const LONGEST: usize = 500;
    let (open, close) = [('\'', '\''), ('“', '”'), ('‘', '’')].into_iter().find(|(open, _)| rest.starts_with(*open))?;
    let inside = &rest[open.len_utf8()..rest.ceil_char_boundary(LONGEST)];
    Some(open.len_utf8() + inside[..line_length(inside)].find(close)? + close.len_utf8())
}

fn line_length(text: &str) -> usize {
    text.find(['\n', '\r']).unwrap_or(text.len())
}

fn is_word_part(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// Besides spaces: the end-of-file mark of DOS, and invisible characters that pasting leaves behind.
fn is_space(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{1a}' | '\u{feff}' | '\u{200b}')
}

/// The text on one line, without comments, cut after about `longest` bytes.
pub fn on_one_line(text: &str, longest: usize) -> String {
    let mut line = String::new();
    let mut previous_end = 0;
    for token in Lexer::new(text, 0..text.len()).without_comments() {
        if line.len() > longest {
            return line + " ...";
        }
        if token.start > previous_end && !line.is_empty() {
            line.push(' ');
        }
        line += token.text;
        previous_end = token.end();
    }
    line
}

/// How many line ends the text has, of whichever kind.
pub fn line_breaks(text: &str) -> usize {
    text.matches(['\r', '\n']).count() - text.matches("\r\n").count()
}

#[cfg(test)]
mod tests {
    use pest::Parser as _;

    use super::*;
    use crate::syntax::{Grammar, Rule};

    fn matched(entry: Rule, text: &str) -> Option<usize> {
        Grammar::parse(entry, text).ok()?.next().map(|pair| pair.as_span().end())
    }

    #[test]
    fn the_lexer_and_the_grammar_cut_the_same_words() {
        let pieces = ["a", "Z", "0", "_", "\"", "\"", "\\", "\n", "\r", "é", " ", ".", "if", "not", "every", "/"];
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let text: String = (0..rng.usize(1..7)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            let token =
                Lexer::new(&text, 0..text.len()).next().filter(|token| token.start == 0 && !token.is_reserved());
            let kinds = [
                (Kind::Name, Rule::name),
                (Kind::Variable, Rule::variable),
                (Kind::Number, Rule::number),
                (Kind::Quoted, Rule::quoted),
            ];
            for (kind, entry) in kinds {
                let own = token.filter(|token| token.kind == kind).map(|token| token.end());
                assert_eq!(own, matched(entry, &text), "{text:?} as {entry:?}");
            }
        }
        assert!(RESERVED.iter().all(|word| matched(Rule::name, word).is_none()));
    }

    #[test]
    fn the_lexer_and_the_grammar_skip_the_same_text() {
        let characters =
            ('\0'..='\u{3100}').chain(['\u{feff}']).filter(|&other| other != '\t' && !other.is_ascii_graphic());
        let comments = ["\t", "/**/", "/* * / */", "/*/ */", "// \"\n", "//\r", "/*/", "/* */ */", "/ /\n"];
        for gap in characters.map(String::from).chain(comments.map(String::from)) {
            let text = format!("not{gap}a");
            let words: Vec<_> = Lexer::new(&text, 0..text.len()).without_comments().map(|token| token.text).collect();
            let pairs = Grammar::parse(Rule::literal, &text).unwrap().flatten();
            let read: Vec<_> =
                pairs.filter(|pair| pair.clone().into_inner().is_empty()).map(|pair| pair.as_str()).collect();
            assert_eq!(words == ["not", "a"], read == ["not", "a"], "{gap:?}");
        }
    }

    #[test]
    fn every_word_of_the_grammar_is_a_keyword() {
        let literals =
            include_str!("../../l.pest").lines().filter(|line| line.contains("@{")).flat_map(|line| line.split('"'));
        let words = literals.filter(|word| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_lowercase()));
        let mut words: std::collections::BTreeSet<_> = words.collect();
        words.extend(crate::date::Unit::ALL.map(|unit| unit.word()));
        assert_eq!(words, RESERVED.into_iter().chain(SOFT_KEYWORDS).collect());
    }
}
