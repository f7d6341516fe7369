//! Decides where a statement's lines break, and writes them.

use std::ops::Range;

use super::comments::{Gap, Line};
use crate::syntax::lexer::{Kind, Token};

const WIDTH: usize = 100;
const INDENT: usize = 4;
/// A head's later lines are indented less than the conditions, so that the two are told apart.
const HEAD_INDENT: usize = 2;

pub struct Word<'a> {
    pub token: Token<'a>,
    pub is_keyword: bool,
    /// The comments before it.
    pub gap: Gap<'a>,
}

pub struct Page {
    text: String,
    line_end: &'static str,
    column: usize,
}

impl Page {
    pub fn new(line_end: &'static str) -> Self {
        Self { text: String::new(), line_end, column: 0 }
    }

    pub fn statement(&mut self, words: &mut [Word<'_>]) {
        for index in 1..words.len() {
            // A connective ends its line, so it moves up past a comment that ends the line before.
            if let [word, next, ..] = &mut words[index..]
                && matches!(word.token.text, "if" | "and" | "or" | ",")
                && word.gap.ends_line()
            {
                word.gap.pass_on(&mut next.gap);
            }
        }
        Layout::new(self, words).statement();
    }

    pub fn finish(mut self, gap: &Gap<'_>) -> String {
        self.break_at(gap, 0, false);
        if !self.text.is_empty() {
            self.text += self.line_end;
        }
        self.text
    }

    fn write(&mut self, text: &str, is_spaced: bool) {
        if is_spaced {
            self.text.push(' ');
        }
        self.text += text;
        self.column += usize::from(is_spaced) + text.chars().count();
    }

    /// Starts a line with its comments. Blank lines are kept only between statements.
    fn start(&mut self, line: &Line<'_>, indent: usize, is_inside: bool) {
        if !self.text.is_empty() {
            self.text += &self.line_end.repeat(1 + usize::from(line.follows_blank && !is_inside));
        }
        self.text += &" ".repeat(indent);
        self.column = indent;
        line.comments.iter().enumerate().for_each(|(position, comment)| self.write(comment, position > 0));
    }

    /// Writes the comments that end the current line, and those on lines of their own.
    fn break_at(&mut self, gap: &Gap<'_>, indent: usize, is_inside: bool) {
        gap.trailing.iter().for_each(|comment| self.write(comment, true));
        gap.lines.iter().for_each(|line| self.start(line, indent, is_inside));
    }
}

struct Layout<'p, 'a> {
    page: &'p mut Page,
    words: &'p [Word<'a>],
    is_spaced: Vec<bool>,
    /// Where each word would start and end if all stood on one line.
    places: Vec<Range<usize>>,
    /// For an opening bracket, its closing one. For any other word, itself.
    partners: Vec<usize>,
    /// The indentation of the line that the next word is to start.
    next_line: Option<usize>,
}

impl<'p, 'a> Layout<'p, 'a> {
    fn new(page: &'p mut Page, words: &'p [Word<'a>]) -> Self {
        let (mut is_spaced, mut places, mut partners) = (Vec::new(), Vec::new(), Vec::new());
        let (mut open, mut end) = (Vec::new(), 0);
        for (index, Word { token, gap, .. }) in words.iter().enumerate() {
            is_spaced.push(index > 0 && has_space_before(words, index));
            let leading: usize = gap.leading.comments.iter().map(|comment| comment.chars().count() + 1).sum();
            let start = end + usize::from(is_spaced[index]) + if gap.ends_line() { WIDTH } else { 0 };
            end = start + leading + token.text.chars().count();
            places.push(start..end);
            partners.push(index);
            match token.text {
                "(" | "{" | "[" => open.push(index),
                ")" | "}" | "]" => {
                    if let Some(opening) = open.pop() {
                        partners[opening] = index;
                    }
                }
                _ => {}
            }
        }
        Self { page, words, is_spaced, places, partners, next_line: Some(0) }
    }

    fn text(&self, index: usize) -> &'a str {
        self.words[index].token.text
    }

    fn fits(&self, range: &Range<usize>) -> bool {
        let column = self.next_line.unwrap_or(self.page.column + usize::from(self.is_spaced[range.start]));
        column + self.places[range.end - 1].end - self.places[range.start].start <= WIDTH
    }

    /// The words of the range that are inside none of its brackets.
    fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&index| self.partners.get(index).map(|end| end + 1))
            .take_while(move |&index| index < range.end)
    }

    fn positions(&self, range: &Range<usize>, texts: &[&str]) -> Vec<usize> {
        self.outermost(range.clone()).filter(|&index| texts.contains(&self.text(index))).collect()
    }

    fn statement(&mut self) {
        let whole = 0..self.words.len();
        let opening = if self.words[0].is_keyword { self.text(0) } else { "" };
        if matches!(opening, "type" | "const" | "table" | "input" | "include") {
            return self.fill(whole, 0, INDENT);
        }
        let mut clauses = self.positions(&whole, &["for", "with", "without", "expect"]);
        clauses.retain(|&index| self.words[index].is_keyword && !self.fits(&whole));
        let ends: Vec<_> = clauses.iter().copied().chain([whole.end]).collect();
        let rule = 0..ends[0];
        match self.positions(&rule, &["if"]).first().filter(|_| !self.fits(&rule)) {
            Some(&keyword) => {
                self.sentence(0..keyword + 1, HEAD_INDENT, false);
                self.next_line = Some(INDENT);
                self.sentence(keyword + 1..rule.end, INDENT, true);
            }
            None => self.sentence(rule, HEAD_INDENT, false),
        }
        for (&start, &end) in clauses.iter().zip(&ends[1..]) {
            self.next_line = Some(INDENT);
            if self.text(start) == "expect" {
                self.sentence(start..end, 2 * INDENT, false);
            } else {
                self.fill(start..end, INDENT, 2 * INDENT);
            }
        }
    }

    /// Puts each alternative, or else each condition, on a line. `indent` is for the lines after the first.
    fn sentence(&mut self, range: Range<usize>, indent: usize, always_breaks: bool) {
        // The range may end with the connective that follows the sentence.
        let inner = range.start..range.end - 1;
        let alternatives = self.positions(&inner, &["or"]);
        let inner_indent = if alternatives.is_empty() { indent } else { indent + INDENT };
        let connectives = if alternatives.is_empty() { self.positions(&inner, &["and", ","]) } else { alternatives };
        if connectives.is_empty() || (!always_breaks && self.fits(&range)) {
            let own = self.next_line.unwrap_or(indent);
            return self.fill(range, own, own + if own == 0 { HEAD_INDENT } else { INDENT });
        }
        let mut start = range.start;
        for end in connectives.into_iter().map(|connective| connective + 1).chain([range.end]) {
            self.next_line = if start == range.start { self.next_line } else { Some(indent) };
            self.sentence(start..end, inner_indent, false);
            start = end;
        }
    }

    /// Fills lines, and opens up a long set or a long sentence in parentheses.
    fn fill(&mut self, range: Range<usize>, indent: usize, hanging: usize) {
        let mut index = range.start;
        while index < range.end {
            if index > range.start
                && self.may_break_before(index)
                && self.page.column > hanging
                && !self.fits(&self.chunk(index..range.end))
            {
                self.next_line = Some(hanging);
            }
            let inside = index + 1..self.partners[index];
            let is_total = self.text(index) == "{"
                && (self.text(index - 1) == "|" || !self.is_spaced[index] && self.words[index - 1].is_keyword);
            let is_set = matches!(self.text(index), "{" | "[") && !is_total;
            let has_condition = is_total && !self.positions(&inside, &["where"]).is_empty();
            let opens_up = !inside.is_empty()
                && (is_set || has_condition || self.is_sentence(&inside))
                && !self.fits(&self.chunk(index..range.end));
            self.word(index, hanging);
            index += 1;
            if opens_up {
                (index, self.next_line) = (inside.end, Some(indent + INDENT));
                if is_set {
                    self.fill(inside, indent + INDENT, indent + INDENT)
                } else {
                    self.sentence(inside, indent + INDENT, !is_total)
                }
                self.next_line = Some(indent);
            }
        }
    }

    /// Whether these words, which stand in brackets, are several conditions rather than arguments.
    fn is_sentence(&self, inside: &Range<usize>) -> bool {
        let is_group = self.text(inside.start - 1) == "("
            && (inside.start == 1 || self.is_spaced[inside.start - 1] || self.text(inside.start - 2) == "(");
        is_group && !self.positions(inside, &["and", "or", ","]).is_empty()
    }

    fn may_break_before(&self, index: usize) -> bool {
        let before = &self.words[index - 1].token;
        let follows_operator = before.kind == Kind::Symbol && !matches!(before.text, ")" | "}" | "]" | "|");
        self.is_spaced[index] && self.text(index) != "{" && (follows_operator || self.text(index) == "where")
    }

    /// The words from the start of the range up to where its line could next break outside brackets.
    fn chunk(&self, range: Range<usize>) -> Range<usize> {
        let ends =
            |&index: &usize| index > range.start && (self.may_break_before(index) || self.words[index].gap.ends_line());
        range.start..self.outermost(range.clone()).find(ends).unwrap_or(range.end)
    }

    fn word(&mut self, index: usize, hanging: usize) {
        let Word { token, gap, .. } = &self.words[index];
        let (has_comments, is_closing) =
            (!gap.leading.comments.is_empty(), matches!(token.text, ")" | "}" | "]" | "," | "."));
        let is_spaced = match self.next_line.take().or(gap.ends_line().then_some(hanging)) {
            Some(indent) => {
                self.page.break_at(gap, indent, index > 0);
                self.page.start(&gap.leading, indent, index > 0);
                false
            }
            None => {
                gap.leading.comments.iter().for_each(|comment| self.page.write(comment, true));
                self.is_spaced[index]
            }
        };
        self.page.write(token.text, if has_comments { !is_closing } else { is_spaced });
    }
}

fn has_space_before(words: &[Word<'_>], index: usize) -> bool {
    let (before, token) = (&words[index - 1], &words[index].token);
    let ends_operand = |word: &Word<'_>| {
        matches!(word.token.text, ")" | "}" | "|") || (word.token.kind != Kind::Symbol && !word.is_keyword)
    };
    let is_unit = |word: &Word<'_>| ["day", "month", "year"].iter().any(|unit| word.token.text.starts_with(unit));
    match (before.token.text, token.text) {
        ("(" | "{" | "[" | "..", _) | (_, ")" | "}" | "[" | "]" | "," | "." | "..") | ("|", "{") | ("}", "|") => false,
        ("sum" | "min" | "max", "{") => false,
        ("-", _) => index > 1 && (ends_operand(&words[index - 2]) || is_unit(&words[index - 2])),
        (_, "(") => before.token.kind != Kind::Name || before.is_keyword,
        _ => true,
    }
}
