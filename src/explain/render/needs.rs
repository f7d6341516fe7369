//! Sorts what would have to change under headings. All the sections are needed together.

use crate::explain::explanation::Need;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Add,
    Withdraw,
    Other,
}

pub struct Section {
    pub heading: String,
    pub lines: Vec<Line>,
}

pub struct Line {
    pub level: usize,
    /// What stands before the step, or heads the lines below.
    pub lead: &'static str,
    pub step: Option<usize>,
}

/// The single changes within a need, each with its step.
pub fn changes(need: &Need) -> Vec<(Change, usize)> {
    match need {
        Need::Add(step) => vec![(Change::Add, *step)],
        Need::Withdraw(step) => vec![(Change::Withdraw, *step)],
        Need::Change(step) => vec![(Change::Other, *step)],
        Need::Together(parts) | Need::OneOf(parts) => parts.iter().flat_map(changes).collect(),
    }
}

pub fn sections(need: &Need) -> Vec<Section> {
    let parts = if let Need::Together(parts) = need { &parts[..] } else { std::slice::from_ref(need) };
    let (choices, single): (Vec<_>, Vec<_>) = parts.iter().partition(|part| matches!(part, Need::OneOf(_)));
    let mut sections = Vec::new();
    for (kind, heading) in [(Change::Add, "Missing"), (Change::Withdraw, "In the way"), (Change::Other, "Must change")]
    {
        let of_kind = single.iter().filter(|part| only_kind(part) == Some(kind));
        let lines: Vec<_> = of_kind.flat_map(|part| lines(part, 0, false)).collect();
        if !lines.is_empty() {
            sections.push(Section { heading: heading.to_owned(), lines });
        }
    }
    for choice in choices {
        let kind = only_kind(choice);
        let heading = match kind {
            Some(Change::Add) => "Missing, one of",
            Some(Change::Withdraw) => "In the way, unless one of these goes",
            Some(Change::Other) | None => "Needed, one of",
        };
        let heading = if sections.is_empty() { heading.to_owned() } else { format!("Also {}", heading.to_lowercase()) };
        let Need::OneOf(alternatives) = choice else { continue };
        let has_verbs = matches!(kind, Some(Change::Other) | None);
        sections
            .push(Section { heading, lines: alternatives.iter().flat_map(|part| lines(part, 0, has_verbs)).collect() });
    }
    sections
}

fn only_kind(need: &Need) -> Option<Change> {
    let changes = changes(need);
    changes.first().map(|&(kind, _)| kind).filter(|&first| changes.iter().all(|&(kind, _)| kind == first))
}

fn lines(need: &Need, level: usize, has_verbs: bool) -> Vec<Line> {
    let single = |verb, step: &usize| vec![Line { level, lead: if has_verbs { verb } else { "" }, step: Some(*step) }];
    let group = |lead, parts: &[Need]| {
        let below = parts.iter().flat_map(|part| lines(part, level + 1, has_verbs));
        std::iter::once(Line { level, lead, step: None }).chain(below).collect()
    };
    match need {
        Need::Add(step) => single("add ", step),
        Need::Withdraw(step) => single("withdraw ", step),
        Need::Change(step) => single("change ", step),
        Need::Together(parts) => group("all of:", parts),
        Need::OneOf(parts) => group("one of:", parts),
    }
}
