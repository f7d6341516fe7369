//! Checks the steps of an explanation against one model, knowing only the oracle's instances of the rules.

use std::collections::BTreeSet;

use super::super::Case;
use super::super::oracle::{Atoms, Ground, Instance};
use crate::{Reason, Step};

/// Whether the instance is of the step's statement, and has the step's values.
pub fn is_instance(case: &Case, step: Step<'_>, instance: &Instance) -> bool {
    let variables = &case.generator.program.rules[instance.line - 1].variables;
    step.place().unwrap().1 == instance.line
        && instance.bindings.iter().all(|(&id, value)| {
            step.bindings().any(|(name, given)| {
                Some(name) == variables[id].name.as_deref() && given.to_string() == value.to_string()
            })
        })
}

/// Each step once. A constraint is shown broken in a model of its own, so what is below one is left out.
pub fn steps_in_one_model(root: Step<'_>) -> Vec<Step<'_>> {
    reached(root, |step| step.reason() != Reason::Constraint)
}

fn reached<'a>(root: Step<'a>, is_opened: impl Fn(Step<'a>) -> bool) -> Vec<Step<'a>> {
    let (mut steps, mut seen, mut pending) = (vec![root], BTreeSet::from([root.id()]), Vec::from_iter(root.whole()));
    while let Some(step) = pending.pop() {
        if seen.insert(step.id()) {
            if is_opened(step) {
                pending.extend(step.whole());
            }
            steps.push(step);
        }
    }
    steps
}

fn is_proof(step: Step<'_>) -> bool {
    matches!(step.reason(), Reason::Fact | Reason::Rule | Reason::Choice)
}

pub fn check(case: &Case, model: &Atoms, steps: &[Step<'_>]) -> Result<(), String> {
    for &step in steps {
        if step.atom().is_some_and(|(atom, is_negated)| (model.contains(atom) != is_negated) != step.holds()) {
            return Err(format!("false: {step}"));
        }
        check_absence(case, model, step).map_err(|fault| format!("{fault}: {step}"))?;
    }
    check_proofs(case, model, steps.iter().copied().filter(|&step| is_proof(step)).collect())
}

/// Accepts proofs from the facts up, so that a circular one is never accepted.
fn check_proofs(case: &Case, model: &Atoms, mut open: Vec<Step<'_>>) -> Result<(), String> {
    let (mut accepted, mut proved) = (BTreeSet::new(), Atoms::new());
    while let Some(position) = open.iter().position(|&step| {
        let below = reached(step, |step| step.holds() && !is_proof(step) && step.reason() != Reason::Absent);
        let premises = below.into_iter().skip(1).filter(|premise| {
            accepted.contains(&premise.id())
                || (premise.reason() == Reason::Present && proved.contains(premise.claim()))
        });
        follows(case, model, step, &premises.map(|premise| premise.claim().to_owned()).collect())
    }) {
        let step = open.swap_remove(position);
        accepted.insert(step.id());
        proved.insert(step.claim().to_owned());
    }
    open.first().map_or(Ok(()), |step| Err(format!("circular, or no instance gives: {step}")))
}

fn follows(case: &Case, model: &Atoms, step: Step<'_>, premises: &Atoms) -> bool {
    let without: Atoms = model.iter().filter(|other| *other != step.claim()).cloned().collect();
    case.instances.iter().filter(|instance| is_instance(case, step, instance)).any(|instance| {
        let is_forced = step.reason() == Reason::Choice || !instance.head.holds(&without, model);
        instance.body.holds(premises, model) && instance.head.positive().contains(step.claim()) && is_forced
    })
}

/// Every rule that could give an absent atom is tried, and the steps below each are enough to stop it.
fn check_absence(case: &Case, model: &Atoms, step: Step<'_>) -> Result<(), &'static str> {
    if matches!(step.reason(), Reason::Underived | Reason::Attempt | Reason::Case) && step.children().len() == 0 {
        let is_an_end = ["undo", "not chosen"].iter().any(|words| step.to_string().contains(words));
        if !is_an_end && !step.holds() {
            return Err("a dead end");
        }
    }
    let Some((atom, false)) = step.atom() else { return Ok(()) };
    let mut giving = case.instances.iter().filter(|instance| instance.head.positive().contains(atom));
    match step.reason() {
        Reason::Missing if giving.next().is_some() => return Err("a rule covers it"),
        Reason::Underived => {}
        _ => return Ok(()),
    }
    let attempts = if step.place().is_some() { vec![step] } else { step.children().collect() };
    for instance in giving {
        let mut own = attempts.iter().filter(|attempt| attempt.place().is_some_and(|place| place.1 == instance.line));
        let attempt = *own.next().ok_or("a rule is not tried")?;
        let is_plain = matches!(instance.head, Ground::Atom(_));
        if is_plain && attempt.to_string().contains("conditions fail") && !stops(case, model, attempt, instance) {
            return Err("the reasons do not stop the rule");
        }
    }
    Ok(())
}

fn stops(case: &Case, model: &Atoms, attempt: Step<'_>, instance: &Instance) -> bool {
    let below = reached(attempt, |step| step.atom().is_none());
    let cited: Atoms = below.iter().skip(1).filter_map(|step| Some(step.atom()?.0.to_owned())).collect();
    // Cases that lack an atom go without saying, where a rule has many.
    let has_cases = !case.generator.program.rules[instance.line - 1].variables.is_empty();
    let is_known = |atom: &String| cited.contains(atom) || (has_cases && !model.contains(atom));
    below.iter().any(|step| step.reason() == Reason::Omitted) || truth(&instance.body, model, &is_known) == Some(false)
}

/// Nothing where it turns on atoms that are not known.
fn truth(sentence: &Ground, model: &Atoms, is_known: &dyn Fn(&String) -> bool) -> Option<bool> {
    let settled_by = |parts: &[Ground], deciding: bool| {
        let truths: Vec<_> = parts.iter().map(|part| truth(part, model, is_known)).collect();
        if truths.contains(&Some(deciding)) { Some(deciding) } else { (!truths.contains(&None)).then_some(!deciding) }
    };
    match sentence {
        Ground::Atom(atom) => is_known(atom).then(|| model.contains(atom)),
        Ground::Not(inner) => truth(inner, model, is_known).map(|truth| !truth),
        Ground::And(parts) => settled_by(parts, false),
        Ground::Or(parts) => settled_by(parts, true),
        total => Some(total.holds(model, model)),
    }
}
