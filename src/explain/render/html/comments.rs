//! What the comments around a statement say, without their decoration.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::diagnostic::words::joined;
use crate::source::{Source, Span};
use crate::syntax::lexer::{Kind, Lexer, line_breaks};
use crate::syntax::{Known, Parser, Syntax};

/// What banners and margins are drawn with.
const DECORATION: [char; 8] = ['%', '*', '/', '=', '-', '~', '#', '_'];

/// The comments that belong to one statement.
#[derive(Clone, Default)]
pub struct Remarks {
    /// Directly above it. A blank line makes a comment a heading of its own.
    pub above: Option<String>,
    /// After it, on its last line.
    pub beside: Option<String>,
}

/// Finds comments. Each file is read once, and so is each statement.
#[derive(Default)]
pub struct Comments {
    in_file: FxHashMap<u32, Vec<Comment>>,
    found: FxHashMap<Span, Remarks>,
}

struct Comment {
    range: Range<usize>,
    /// Whether it is on the line of the code before it.
    trails: bool,
}

impl Comments {
    pub fn around(&mut self, source: &Source, span: Span) -> Remarks {
        if source.is_table() {
            return Remarks::default();
        }
        let text = source.text();
        let comments = self.in_file.entry(span.file).or_insert_with(|| comments_in(text));
        self.found.entry(span).or_insert_with(|| remarks(text, comments, span.range())).clone()
    }
}

fn comments_in(text: &str) -> Vec<Comment> {
    let (mut comments, mut trails, mut end) = (Vec::new(), false, 0);
    for token in Lexer::new(text, 0..text.len()) {
        if token.kind == Kind::Comment {
            trails &= line_breaks(&text[end..token.start]) == 0;
            comments.push(Comment { range: token.range(), trails });
        } else {
            trails = true;
        }
        end = token.end();
    }
    comments
}

fn remarks(text: &str, comments: &[Comment], statement: Range<usize>) -> Remarks {
    let is_gap = |gap: &str, breaks: usize| gap.trim_start().is_empty() && line_breaks(gap) <= breaks;
    let before = comments.partition_point(|comment| comment.range.start < statement.start);
    let mut start = statement.start;
    let above = comments[..before].iter().rev().take_while(|comment| {
        !comment.trails && is_gap(&text[comment.range.end..std::mem::replace(&mut start, comment.range.start)], 1)
    });
    let above = &comments[before - above.count()..before];
    let after = comments.partition_point(|comment| comment.range.start < statement.end);
    let beside = comments.get(after).filter(|comment| is_gap(&text[statement.end..comment.range.start], 0));
    Remarks { above: prose(text, above), beside: beside.and_then(|comment| prose(text, std::slice::from_ref(comment))) }
}

/// The words of adjacent comments. Code that was commented out says nothing of the next statement, and nor does
/// whatever stands above that code.
fn prose(text: &str, comments: &[Comment]) -> Option<String> {
    let bodies = comments.iter().map(|comment| match text[comment.range.clone()].split_at(2) {
        ("/*", block) => &block[..block.len() - 2],
        (_, line) => line,
    });
    let lines: Vec<_> = bodies.flat_map(|body| body.split(['\r', '\n'])).map(undecorated).collect();
    let after_code = (0..lines.len()).rfind(|&last| ends_in_code(&lines[..=last])).map_or(0, |last| last + 1);
    let words = joined(lines[after_code..].iter().flat_map(|line| line.split_whitespace()), " ");
    words.contains(char::is_alphanumeric).then(|| words.trim_end_matches(':').to_owned())
}

/// Whether the last few lines are a statement.
fn ends_in_code(lines: &[&str]) -> bool {
    const LONGEST_RULE: usize = 16;
    let is_statement = |text: String| {
        let mut syntax = Syntax::default();
        !Parser::parse(&Source::new("", text), 0, &mut syntax, &mut Known::default()).is_empty()
            && syntax.problems.is_empty()
    };
    let last = lines.last().copied().unwrap_or_default();
    // A lone word, as in "... is / checked.", more likely ends a sentence that began on the line above.
    let ends_prose = last.trim_end_matches('.').chars().all(char::is_alphabetic)
        && lines.iter().rev().nth(1).is_some_and(|above| above.contains(' ') && above.ends_with(char::is_alphabetic));
    let longest = lines.len().min(LONGEST_RULE);
    Lexer::new(last, 0..last.len()).without_comments().last().is_some_and(|token| token.kind == Kind::FullStop)
        && (1 + usize::from(ends_prose)..=longest).any(|count| is_statement(lines[lines.len() - count..].join("\n")))
}

/// A line without its margin or banner. One sign may mean something, as in `-5` or `100%`.
fn undecorated(line: &str) -> &str {
    let line = line.trim();
    let rest = line.trim_start_matches(DECORATION);
    let is_margin = line.len() - rest.len() > 1 || line.starts_with(['%', '*', '/']);
    let line = if is_margin { rest } else { line };
    let rest = line.trim_end_matches(DECORATION);
    if line.len() - rest.len() > 2 { rest } else { line }.trim()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The comments around the statement `z.`.
    fn around(text: &str) -> (Option<String>, Option<String>) {
        let start = text.rfind("z.").unwrap();
        let remarks = Comments::default().around(&Source::new("a.l", text), Span::new(0, start..start + 2));
        (remarks.above, remarks.beside)
    }

    #[test]
    fn only_the_comment_directly_above_gives_words() {
        for (text, words) in [
            ("// One\r\n// and two:\r\nz.", Some("One and two")),
            ("// Heading\n\n// Own\nz.", Some("Own")),
            ("/* Own */ z.", Some("Own")),
            ("/*%%%%%%\n%%%~DIAGRAM A-4~%%%*/\nz.", Some("DIAGRAM A-4")),
            ("/**\n * -5 degrees at 100%\n */\nz.", Some("-5 degrees at 100%")),
            ("// Every pump is\n// checked.\nz.", Some("Every pump is checked.")),
            ("// Heading\n\nz.", None),
            ("a. // Of a\nz.", None),
            ("// Of a\na. z.", None),
            ("// ------\nz.", None),
            ("/**/z.", None),
        ] {
            assert_eq!(around(text).0.as_deref(), words, "{text}");
        }
    }

    #[test]
    fn code_that_is_commented_out_gives_none() {
        for text in ["// tested(governor).\nz.", "// Of a\n// a if b,\n//   c.\nz.", "// a(1). /* Section 5 */\nz."] {
            assert_eq!(around(text).0, None, "{text}");
        }
        assert_eq!(around("// old if b.\n// Own\nz.").0.as_deref(), Some("Own"));
    }

    #[test]
    fn a_comment_beside_is_on_the_same_line() {
        assert_eq!(around("z./* Section 5.1 */").1.as_deref(), Some("Section 5.1"));
        assert_eq!(around("z.\n// Next").1, None);
        assert_eq!(around("z. a. // Of a").1, None);
    }
}
