//! The comments between two tokens, sorted by what they are beside.

use std::ops::Range;

use crate::syntax::lexer::{Lexer, line_breaks};

#[derive(Default)]
pub struct Gap<'a> {
    /// At the end of the line of the token before.
    pub trailing: Vec<&'a str>,
    /// On lines of their own.
    pub lines: Vec<Line<'a>>,
    /// On the line of the token after, before it.
    pub leading: Line<'a>,
}

#[derive(Default)]
pub struct Line<'a> {
    pub follows_blank: bool,
    pub comments: Vec<&'a str>,
}

impl<'a> Gap<'a> {
    pub fn read(text: &'a str, range: Range<usize>) -> Self {
        let mut gap = Self::default();
        // Whether the current line began before this gap.
        let (mut follows_token, mut at) = (range.start > 0, range.start);
        let comments =
            Lexer::new(text, range.clone()).map(|comment| (comment.range(), Some(comment.text.trim_ascii_end())));
        for (place, comment) in comments.chain([(range.end..range.end, None)]) {
            let breaks = line_breaks(&text[at..place.start]) + usize::from(place.start == text.len());
            if breaks > 0 {
                let line =
                    std::mem::replace(&mut gap.leading, Line { follows_blank: breaks > 1, comments: Vec::new() });
                if std::mem::take(&mut follows_token) {
                    gap.trailing = line.comments;
                } else if !line.comments.is_empty() {
                    gap.lines.push(line);
                }
            }
            gap.leading.comments.extend(comment);
            at = place.end;
        }
        gap
    }

    /// Whether the token after must start a line.
    pub fn ends_line(&self) -> bool {
        !self.trailing.is_empty() || !self.lines.is_empty()
    }

    /// Moves the comments that end a line into the next gap, in order.
    pub fn pass_on(&mut self, next: &mut Self) {
        let mut moved = std::mem::take(self);
        let displaced =
            [moved.leading.comments, std::mem::take(&mut next.trailing)].into_iter().filter(|line| !line.is_empty());
        moved.lines.extend(displaced.map(|comments| Line { follows_blank: false, comments }));
        moved.lines.append(&mut next.lines);
        (next.trailing, next.lines) = (moved.trailing, moved.lines);
    }
}
