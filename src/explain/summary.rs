//! Closes a failure with what would have to change, and says whether that is enough.

use super::draft::Draft;
use super::explanation::{Explanation, Need};
use super::needs::Needs;
use super::trial::{Finding, Trial};
use crate::error::Error;

/// With no more steps than this, a need that names no fact would only repeat them.
const FEW_STEPS: usize = 20;

/// Without a trial the need is only stated.
pub fn summed_up(mut explanation: Explanation, trial: Option<Trial<'_>>, draft: &Draft) -> Result<Explanation, Error> {
    let need = Needs::new(&explanation.steps).of(&explanation.roots);
    settle(&mut explanation, need.clone());
    let Some(trial) = trial else { return Ok(explanation) };
    explanation.advice.push(pointer(trial.atom.and(explanation.question.as_deref())));
    let Some((ways, need)) = need.and_then(|need| Some((trial.ways(&need)?, need))) else { return Ok(explanation) };
    draft.keep(explanation.clone());
    let (need, verdict) = match trial.run(&need, ways, &explanation.steps)? {
        Finding::Untried => return Ok(explanation),
        Finding::Fewer(left) => (Some(left), None),
        Finding::Enough(left @ Need::OneOf(_)) => (Some(left), Some("Each of those was tried, and is enough.")),
        Finding::Enough(left) => (Some(left), Some("That was tried, and is enough.")),
        // Such a change only moves the clash.
        Finding::NotEnough if trial.atom.is_none() => (None, None),
        Finding::NotEnough => (Some(need), Some("That was tried, and is not enough: something else then fails.")),
    };
    settle(&mut explanation, need);
    explanation.advice.splice(..0, verdict.map(str::to_owned));
    Ok(explanation)
}

fn settle(explanation: &mut Explanation, need: Option<Need>) {
    let facts = need.as_ref().map(|need| Needs::new(&explanation.steps).facts(need)).unwrap_or_default();
    explanation.need =
        need.filter(|_| explanation.steps.len() > FEW_STEPS || facts.iter().any(|facts| !facts.is_empty()));
    [explanation.missing, explanation.in_the_way] = facts;
}

fn pointer(question: Option<&str>) -> String {
    let Some(question) = question else {
        return "`l2asp whatif FILE...` lists the smallest changes of facts that give a model.".to_owned();
    };
    let is_plain = question.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
    let word = if is_plain { question.to_owned() } else { format!("'{}'", question.replace('\'', r"'\''")) };
    format!("`l2asp whatif FILE... -q {word}` lists the smallest changes of facts that let it hold.")
}
