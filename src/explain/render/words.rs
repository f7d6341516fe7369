//! The wording that the formats share.

use crate::diagnostic::words::joined;
use crate::explain::explanation::Step;

/// Items of a list that a summary names.
pub const MOST_NAMED: usize = 20;

pub fn mark(step: Step<'_>) -> char {
    if step.holds() { '✓' } else { '✗' }
}

pub fn place(step: Step<'_>) -> Option<String> {
    step.place().map(|(file, line)| format!("{file}:{line}"))
}

/// The claim in the words of `describe`, on one line.
pub fn described(step: Step<'_>) -> Option<String> {
    let words = joined(step.words()?.split_whitespace(), " ");
    let is_negated = step.atom().is_some_and(|(_, is_negated)| is_negated);
    (!words.is_empty()).then(|| if is_negated { format!("Not so: {words}") } else { words })
}

/// The claim's words, and the claim itself, so that it can be asked about in turn.
pub fn titled(step: Step<'_>) -> String {
    match described(step) {
        Some(words) => format!("{words} ({})", step.claim()),
        None => step.claim().to_owned(),
    }
}

pub fn with_remark(claim: String, remark: &str) -> String {
    if remark.is_empty() { claim } else { format!("{claim} — {remark}") }
}

/// Which model is used, where there are several. It names up to `most` of the choices.
pub fn model_note(choices: &[String], most: usize) -> String {
    if choices.is_empty() {
        return "This uses the model in which nothing is chosen.".to_owned();
    }
    let more = (choices.len() > most).then(|| format!("and {} more", choices.len() - most));
    format!("This uses the model that chooses {}.", joined(choices.iter().take(most).chain(&more), ", "))
}

/// The options that replace something which the files state.
pub fn changed_by(options: &[String]) -> Vec<&str> {
    let is_change =
        |option: &&str| ["-c ", "--with ", "--without ", "--table "].iter().any(|flag| option.starts_with(flag));
    options.iter().map(String::as_str).filter(is_change).collect()
}
