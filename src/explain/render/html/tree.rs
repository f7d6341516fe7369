//! The argument as numbered steps that fold. The failing branches are open.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::super::faults::at_fault;
use super::super::needs::{Change, changes};
use super::super::rows::{Children, Row, View, claim_above, rows};
use super::super::words::{described, mark, place, with_remark};
use super::comments::{Comments, Remarks};
use super::markup::{code, escaped, sentence};
use super::record::is_given;
use super::sources::anchor;
use crate::diagnostic::words::{counted, cut};
use crate::explain::explanation::{Explanation, Reason, Step};
use crate::source::Span;

/// Browsers flatten deep nesting, so deeper steps go on in a tree of their own.
const DEEPEST_LEVEL: usize = 24;
/// Levels at the top that are open while the argument has not yet branched.
const OPEN_STEM: usize = 3;
const QUICKLY_LAID_OUT: usize = 400;
/// Bytes of a comment that are shown.
const LONGEST_COMMENT: usize = 600;

pub struct Tree<'a> {
    explanation: &'a Explanation,
    rows: Vec<Row<'a>>,
    at_fault: Vec<bool>,
    changes: FxHashMap<usize, Change>,
    /// The row that a reference to each step leads to.
    homes: FxHashMap<usize, usize>,
    comments: Comments,
    cited: BTreeSet<Span>,
}

impl<'a> Tree<'a> {
    pub fn new(explanation: &'a Explanation) -> Self {
        let at_fault = at_fault(explanation);
        let rows = rows(explanation, View::Whole { at_fault: &at_fault }, DEEPEST_LEVEL);
        let merit = |row: &Row<'_>| (row.opens(), row.parent.is_some_and(|parent| at_fault[rows[parent].step.id()]));
        let mut homes = FxHashMap::default();
        for (index, row) in rows.iter().enumerate() {
            let home = homes.entry(row.step.id()).or_insert(index);
            if merit(row) > merit(&rows[*home]) {
                *home = index;
            }
        }
        let changes = explanation.need.iter().flat_map(changes).map(|(change, step)| (step, change)).collect();
        Self { explanation, rows, at_fault, changes, homes, comments: Comments::default(), cited: BTreeSet::new() }
    }

    /// The statements and rows that [`Tree::markup`] refers to.
    pub fn cited(&self) -> &BTreeSet<Span> {
        &self.cited
    }

    /// Whether a browser would be slow to lay it all out at once.
    pub fn is_long(&self) -> bool {
        self.rows.len() > QUICKLY_LAID_OUT
    }

    /// How to read the tree.
    pub fn key(&self) -> String {
        let mut key = format!("{}. Each rests on those that are indented below it.", counted(self.rows.len(), "step"));
        if self.rows.iter().any(|row| self.is_harmless(row.step)) {
            key += " A step marked “false” is no fault: the step above it does not need it to hold.";
        }
        key
    }

    pub fn markup(&mut self) -> String {
        let (mut text, mut open, mut in_stem) = (String::new(), 0, true);
        for index in 0..self.rows.len() {
            let line = self.line(index);
            let (row, number) = (&self.rows[index], index + 1);
            text += &"</details>\n".repeat(open - row.level);
            open = row.level + usize::from(row.opens());
            in_stem &= row.level == index && row.is_last && index < OPEN_STEM;
            if row.level == 0 && row.opens() && !self.explanation.roots.contains(&row.step.id()) {
                text += "<p class=\"faint\">Continued from above:</p>\n";
            }
            text += &match (row.opens(), in_stem || self.at_fault[row.step.id()]) {
                (true, true) => format!("<details open id=\"s{number}\"><summary>{line}</summary>\n"),
                (true, false) => format!("<details id=\"s{number}\"><summary>{line}</summary>\n"),
                (false, _) => format!("<div class=\"leaf\" id=\"s{number}\">{line}</div>\n"),
            };
        }
        text + &"</details>\n".repeat(open)
    }

    /// The claim in the words of `describe`, or else of the comment above its rule.
    pub fn words(&mut self, step: Step<'_>) -> Option<String> {
        described(step).or_else(|| self.remarks(step).above.filter(|_| step.reason() != Reason::Fact))
    }

    /// The step's claim, the claim that it is there for, and a link to where it stands.
    pub fn reference(&mut self, step: Step<'_>) -> String {
        let Some(&home) = self.homes.get(&step.id()) else { return self.claim(step) };
        let purpose = claim_above(&self.rows, home).map(|above| {
            format!(
                ", for {}",
                described(above).map_or_else(|| code(above.claim()), |words| format!("“{}”", escaped(&words)))
            )
        });
        format!("{}{} (<a href=\"#s{2}\">step {2}</a>)", self.claim(step), purpose.unwrap_or_default(), home + 1)
    }

    fn claim(&mut self, step: Step<'_>) -> String {
        match self.words(step) {
            Some(words) if step.words().is_some() => format!("<b>{}</b> {}", escaped(&words), code(step.claim())),
            // A comment is the same for every instance of its rule, and may only name a section.
            Some(words) => format!("<bdi>{}</bdi> <b>{}</b>", escaped(&words), code(step.claim())),
            None => format!("<b>{}</b>", code(step.claim())),
        }
    }

    fn line(&mut self, index: usize) -> String {
        let (step, children) = (self.rows[index].step, self.rows[index].children);
        let mut said = format!(
            "{} <span class=\"remark\">{}",
            self.claim(step),
            sentence(&with_remark(String::new(), &step.remark()))
        );
        match children {
            Children::None | Children::Here => {}
            Children::Trimmed => said += " (more below this depth)",
            Children::Above | Children::Below => {
                said += &format!(" <a href=\"#s{0}\">see step {0}</a>", self.homes[&step.id()] + 1);
            }
        }
        said += "</span>";
        // Beside a fact, a comment mostly says where the evidence is.
        let Remarks { above, beside } = self.remarks(step);
        for note in [above.filter(|_| step.reason() == Reason::Fact), beside].into_iter().flatten() {
            said += &format!(" <i>{}</i>", escaped(&note));
        }
        if step.span().is_some_and(|span| is_given(&self.explanation.sources[span.file as usize]))
            && step.reason() == Reason::Fact
        {
            said += " <mark>given for this run; no file states it</mark>";
        }
        let source = place(step).zip(step.span()).map(|(place, span)| {
            self.cited.insert(span);
            format!(" <a class=\"place\" href=\"#{}\">{}</a>", anchor(span), escaped(&place))
        });
        let (class, word) = self.standing(step);
        format!(
            "<span class=\"step {class}\"><span class=\"number\">{}</span> <span class=\"mark\">{} {word}</span> <span class=\"said\">{said}</span>{}</span>",
            index + 1,
            mark(step),
            source.unwrap_or_default()
        )
    }

    /// The step's classes, and the word that says as much without colour.
    fn standing(&self, step: Step<'_>) -> (&'static str, &'static str) {
        match self.changes.get(&step.id()) {
            Some(Change::Withdraw) => ("obstacle gap", "in the way"),
            Some(Change::Add) => ("false gap", "missing"),
            Some(Change::Other) if !step.holds() => ("false gap", "fails"),
            _ if step.holds() && self.at_fault[step.id()] => ("obstacle", "holds"),
            _ if step.holds() => ("true", "holds"),
            _ if self.is_harmless(step) => ("harmless", "false"),
            _ => ("false", "fails"),
        }
    }

    fn is_harmless(&self, step: Step<'_>) -> bool {
        !step.holds() && !self.at_fault[step.id()]
    }

    /// The comments at a step's statement, where the step is about that statement or its head.
    fn remarks(&mut self, step: Step<'_>) -> Remarks {
        let is_part = matches!(step.reason(), Reason::Total | Reason::Every | Reason::Case | Reason::Comparison)
            || step.atom().is_some_and(|(_, is_negated)| is_negated);
        let Some(span) = step.span().filter(|_| !is_part) else { return Remarks::default() };
        let Remarks { above, beside } = self.comments.around(&self.explanation.sources[span.file as usize], span);
        let short = |comment: String| cut(comment, LONGEST_COMMENT);
        Remarks { above: above.map(short), beside: beside.map(short) }
    }
}
