//! The top of the report: what was asked, the answer, what qualifies it, and what is missing.

use super::super::needs::{Section, sections};
use super::super::words::{changed_by, model_note};
use super::markup::{code, escaped, sentence};
use super::record::Record;
use super::tree::Tree;
use crate::diagnostic::words::{counted, joined};
use crate::explain::explanation::{Explanation, Outcome};

/// Choices of the model, or options, that are named here. The record has all.
const MOST_CHOICES: usize = 20;
/// Characters of a comment that can be the report's heading.
const LONGEST_TITLE: usize = 160;

pub fn word(explanation: &Explanation) -> &'static str {
    match explanation.outcome {
        Outcome::Holds { always: true } => "Holds",
        Outcome::Holds { always: false } => "Holds in some models only",
        Outcome::Fails => "Does not hold",
        Outcome::NoModel => "No model",
    }
}

pub fn title(explanation: &Explanation, tree: &mut Tree<'_>) -> String {
    match explanation.steps().next().filter(|_| explanation.outcome != Outcome::NoModel) {
        Some(root) => {
            let words =
                tree.words(root).filter(|words| root.words().is_some() || words.chars().count() <= LONGEST_TITLE);
            words.unwrap_or_else(|| root.claim().to_owned())
        }
        None => "The rules and facts cannot all be met".to_owned(),
    }
}

/// What stands before the title, so that a claim is not read as the finding.
pub fn label(explanation: &Explanation) -> &'static str {
    if explanation.outcome == Outcome::NoModel { "" } else { "<span class=\"faint\">Claim:</span> " }
}

pub fn argument_heading(explanation: &Explanation) -> &'static str {
    if explanation.outcome == Outcome::NoModel { "What clashes" } else { "The argument" }
}

pub fn markup(explanation: &Explanation, record: &Record<'_>) -> String {
    let (class, mark) = match explanation.outcome {
        Outcome::Holds { always: true } => ("yes", '✓'),
        Outcome::Holds { always: false } => ("maybe", '?'),
        Outcome::Fails | Outcome::NoModel => ("no", '✗'),
    };
    let mut lines = vec![format!("<strong>{mark} {}</strong>", word(explanation)), sentence(&explanation.headline)];
    lines.extend(record.choices().map(|choices| escaped(&model_note(choices, MOST_CHOICES))));
    if let changes @ [_, ..] = &changed_by(&explanation.options)[..] {
        let more = if changes.len() > MOST_CHOICES { " and more" } else { "" };
        let changes = joined(changes.iter().take(MOST_CHOICES).map(|change| code(change)), ", ");
        lines.push(format!("<b>This is not the program as its files state it.</b> It was run with {changes}{more}."));
    }
    if record.has_callers_facts() {
        lines.push("Some facts stand in no file: they were given by the program that called l2asp.".to_owned());
    }
    if !explanation.warnings.is_empty() {
        let count = counted(explanation.warnings.len(), "warning");
        lines.push(format!(
            "The program draws <a href=\"#warnings\"><b>{count}</b></a>, which may bear on this verdict."
        ));
    }
    if let silenced @ [_, ..] = &record.silenced()[..] {
        lines.push(format!(
            "Warnings of these kinds are silenced: {}.",
            joined(silenced.iter().map(|kind| code(kind)), ", ")
        ));
    }
    if explanation.depth != usize::MAX {
        lines.push(format!("The argument is shown only to {} below the top.", counted(explanation.depth, "level")));
    }
    format!("<div class=\"verdict {class}\">\n{}\n</div>\n", joined(lines.iter().enumerate().map(paragraph), "\n"))
}

fn paragraph((position, line): (usize, &String)) -> String {
    if position == 0 { line.clone() } else { format!("<p>{line}</p>") }
}

pub fn needs(explanation: &Explanation, tree: &mut Tree<'_>) -> String {
    let sections = explanation.need.as_ref().map(sections).unwrap_or_default();
    if sections.is_empty() && explanation.advice.is_empty() {
        return String::new();
    }
    let mut text = "<section id=\"needs\">\n".to_owned();
    for section in &sections {
        text += &format!("<h2>{}</h2>\n{}", section.heading, list(explanation, section, tree));
    }
    text.extend(explanation.advice.iter().map(|advice| format!("<p class=\"faint\">{}</p>\n", sentence(advice))));
    text + "</section>\n"
}

fn list(explanation: &Explanation, section: &Section, tree: &mut Tree<'_>) -> String {
    let (mut text, mut open) = ("<ul>\n".to_owned(), 0);
    for line in &section.lines {
        text += &"</ul></li>\n".repeat(open - line.level);
        open = line.level + usize::from(line.step.is_none());
        text += &match line.step {
            Some(step) => format!("<li>{}{}</li>\n", line.lead, tree.reference(explanation.step(step))),
            None => format!("<li>{}<ul>\n", line.lead),
        };
    }
    text + &"</ul></li>\n".repeat(open) + "</ul>\n"
}
