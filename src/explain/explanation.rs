//! What an explanation gives to the library's users.

use std::fmt;
use std::sync::Arc;

use super::cycles::cut_cycles;
pub use super::reason::Reason;
use super::steps::{Node, Steps};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::words::joined;
use crate::error::Error;
use crate::program::Program;
use crate::query::Verdict;
use crate::source::{Source, Span};
use crate::value::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Outcome {
    Holds { always: bool },
    Fails,
    NoModel,
}

/// What would have to change, by the steps that say so.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Need {
    /// A fact that is missing.
    Add(usize),
    /// A fact that stands in the way.
    Withdraw(usize),
    /// A step that must turn out otherwise, and comes down to no single fact: a total, or a part that is left out.
    Change(usize),
    /// Two or more, none of them `Together`.
    Together(Vec<Need>),
    /// Two or more, none of them `OneOf`.
    OneOf(Vec<Need>),
}

/// Why an atom holds, why it does not, or why there is no model. `Display` writes it as a tree.
#[derive(Clone, Debug)]
pub struct Explanation {
    pub(super) outcome: Outcome,
    pub(super) headline: String,
    /// The chosen atoms of the model that is used, if there are several.
    pub(super) choices: Option<Vec<String>>,
    pub(super) steps: Steps,
    pub(super) roots: Vec<usize>,
    pub(super) depth: usize,
    pub(super) sources: Vec<Source>,
    /// The chosen atoms, where only the conditions that hold beside a failure depend on them.
    pub(super) aside_choices: Option<Vec<String>>,
    /// The atom or sentence that was asked about.
    pub(super) question: Option<String>,
    pub(super) options: Vec<String>,
    pub(super) warnings: Arc<[Diagnostic]>,
    /// Nothing where the atom holds, or where no change of facts is in sight.
    pub(super) need: Option<Need>,
    /// Sentences that follow the need: whether it is enough, and how to ask `l2asp whatif`.
    pub(super) advice: Vec<String>,
    pub(super) missing: Vec<usize>,
    pub(super) in_the_way: Vec<usize>,
    pub(super) stop: Option<Error>,
}

impl Explanation {
    pub(super) fn new(
        outcome: Outcome,
        headline: String,
        choices: Option<Vec<String>>,
        mut steps: Steps,
        roots: Vec<usize>,
        program: &Program,
    ) -> Self {
        cut_cycles(&mut steps, &roots);
        Self {
            outcome,
            headline,
            choices,
            steps,
            roots,
            depth: usize::MAX,
            sources: program.sources.clone(),
            aside_choices: None,
            question: None,
            options: program.options.clone(),
            warnings: Arc::default(),
            need: None,
            advice: Vec::new(),
            missing: Vec::new(),
            in_the_way: Vec::new(),
            stop: None,
        }
    }

    pub(crate) fn with_warnings(self, warnings: &[Diagnostic]) -> Self {
        Self { warnings: warnings.into(), ..self }
    }

    /// The limit that cut the work short. The steps are true all the same, but a clash may hold some that are spare.
    pub fn stopped_by(&self) -> Option<&Error> {
        self.stop.as_ref()
    }

    /// In how many models the atom holds, or [`Verdict::NoModel`].
    pub fn verdict(&self) -> Verdict {
        match self.outcome {
            Outcome::Holds { always: true } => Verdict::Always,
            Outcome::Holds { always: false } => Verdict::Sometimes,
            Outcome::Fails => Verdict::Never,
            Outcome::NoModel => Verdict::NoModel,
        }
    }

    /// The step for the atom or, where there is no model, one for each part of the clash.
    pub fn steps(&self) -> impl ExactSizeIterator<Item = Step<'_>> {
        self.roots.iter().map(|&root| self.step(root))
    }

    /// The facts whose absence the explanation ends in, each once. Some may be alternatives to others.
    pub fn missing(&self) -> Vec<&str> {
        self.claims(&self.missing)
    }

    /// The facts whose presence the explanation ends in, each once. Some may be alternatives to others.
    pub fn in_the_way(&self) -> Vec<&str> {
        self.claims(&self.in_the_way)
    }

    fn claims(&self, steps: &[usize]) -> Vec<&str> {
        let claims: indexmap::IndexSet<_> = steps.iter().map(|&step| self.steps[step].claim.as_str()).collect();
        claims.into_iter().collect()
    }

    /// Shows only this many levels below the top, in every format.
    #[must_use]
    pub fn with_depth(mut self, depth: usize) -> Self {
        self.depth = depth;
        self
    }

    pub(super) fn step(&self, id: usize) -> Step<'_> {
        Step { explanation: self, id }
    }
}

/// One step of an explanation. `Display` writes it as a line.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    explanation: &'a Explanation,
    id: usize,
}

impl<'a> Step<'a> {
    fn node(&self) -> &'a Node {
        &self.explanation.steps[self.id]
    }

    /// A number that is the same wherever a shared step appears. Steps never form a cycle.
    pub fn id(&self) -> usize {
        self.id
    }

    /// The atom, sentence or statement that the step is about.
    pub fn claim(&self) -> &'a str {
        &self.node().claim
    }

    /// Whether the claim is true.
    pub fn holds(&self) -> bool {
        self.node().holds
    }

    /// What kind of step it is.
    pub fn reason(&self) -> Reason {
        self.node().reason
    }

    /// The values of the statement's variables.
    pub fn bindings(&self) -> impl ExactSizeIterator<Item = (&'a str, &'a Value)> + use<'a> {
        self.node().bindings.iter().map(|(name, value)| (name.as_str(), value))
    }

    /// The file and line of the statement, if one applies.
    pub fn place(&self) -> Option<(&'a str, usize)> {
        let span = self.node().statement?;
        let source = &self.explanation.sources[span.file as usize];
        Some((source.name(), source.line(span.start as usize)))
    }

    /// The steps that this one rests on.
    pub fn children(&self) -> impl ExactSizeIterator<Item = Step<'a>> + use<'a> {
        let explanation = self.explanation;
        self.node().children.iter().map(|&child| explanation.step(child))
    }

    /// The words that `describe` gives to the atom that the step is about. A step about `not a` has those of `a`.
    pub fn words(&self) -> Option<&'a str> {
        self.node().words.as_deref()
    }

    /// The atom, and whether the claim is `not` that atom. Nothing for a step about anything else.
    pub(crate) fn atom(&self) -> Option<(&'a str, bool)> {
        let claim = self.claim();
        self.node().atom.as_ref().map(|_| claim.strip_prefix("not ").map_or((claim, false), |atom| (atom, true)))
    }

    /// The children, and among them the conditions of a failing step that do hold.
    #[cfg(test)]
    pub(crate) fn whole(&self) -> impl ExactSizeIterator<Item = Step<'a>> + use<'a> {
        let explanation = self.explanation;
        self.node().whole().iter().map(|&child| explanation.step(child))
    }

    /// The statement, or the row of a table.
    pub(super) fn span(&self) -> Option<Span> {
        self.node().statement
    }

    /// What is said of the claim, with the values of the variables.
    pub(super) fn remark(&self) -> String {
        let values = joined(self.bindings().map(|(name, value)| format!("{name} = {value}")), ", ");
        match (self.node().remark.as_str(), values.is_empty()) {
            (remark, true) => remark.to_owned(),
            ("", false) => format!("with {values}"),
            (remark, false) => format!("with {values}, {remark}"),
        }
    }
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let remark = self.remark();
        write!(out, "{}{}{remark}", self.claim(), if remark.is_empty() { "" } else { " — " })
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.node().fmt(out)
    }
}
