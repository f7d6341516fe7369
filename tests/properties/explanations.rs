//! A checker that knows only the oracle accepts every proof, failure and conflict.

mod verifier;

use std::collections::BTreeSet;

use super::language::{Head, Sentence};
use super::oracle::{self, Atoms, Ground, Instance};
use super::{Case, for_each_case};
use crate::{Explanation, Reason, Step, Verdict};

/// The instances of the step's statement that have the step's values.
fn instances<'a>(case: &'a Case, step: Step<'a>) -> impl Iterator<Item = &'a Instance> {
    case.instances.iter().filter(move |instance| is_instance(case, step, instance))
}

fn is_instance(case: &Case, step: Step<'_>, instance: &Instance) -> bool {
    let variables = &case.generator.program.rules[instance.line - 1].variables;
    step.place().unwrap().1 == instance.line
        && instance.bindings.iter().all(|(&id, value)| {
            step.bindings().any(|(name, given)| {
                Some(name) == variables[id].name.as_deref() && given.to_string() == value.to_string()
            })
        })
}

#[derive(Default)]
struct Trail {
    above: Atoms,
    checked: BTreeSet<usize>,
}

/// Checks the steps below, and gives the atoms that they prove.
fn premises(case: &Case, model: &Atoms, step: Step<'_>, trail: &mut Trail) -> Result<Atoms, String> {
    let mut proved = Atoms::new();
    for child in step.children() {
        let is_sound = match child.reason() {
            Reason::Fact | Reason::Rule | Reason::Choice => {
                check_proof(case, model, child, trail)?;
                proved.insert(child.claim().to_owned());
                true
            }
            Reason::Every | Reason::Case => {
                proved.extend(premises(case, model, child, trail)?);
                true
            }
            Reason::Absent => !model.contains(&child.claim()["not ".len()..]),
            Reason::Present => model.contains(child.claim()),
            Reason::Comparison | Reason::Undefined => true,
            _ => false,
        };
        if !is_sound {
            return Err(format!("unsound: {child}"));
        }
    }
    Ok(proved)
}

fn check_proof(case: &Case, model: &Atoms, step: Step<'_>, trail: &mut Trail) -> Result<(), String> {
    if trail.checked.contains(&step.id()) {
        return Ok(());
    }
    let atom = step.claim();
    if !trail.above.insert(atom.to_owned()) || !model.contains(atom) {
        return Err(format!("circular or false: {step}"));
    }
    let proved = premises(case, model, step, trail)?;
    trail.above.remove(atom);
    trail.checked.insert(step.id());
    let without: Atoms = model.iter().filter(|other| *other != atom).cloned().collect();
    let gives_it = |instance: &Instance| {
        let is_forced = step.reason() == Reason::Choice || !instance.head.holds(&without, model);
        instance.body.holds(&proved, model) && instance.head.positive().contains(atom) && is_forced
    };
    if instances(case, step).any(gives_it) { Ok(()) } else { Err(format!("no instance gives: {step}")) }
}

fn check_failure(case: &Case, step: Step<'_>) {
    let is_derivable = || case.instances.iter().any(|instance| instance.head.positive().contains(step.claim()));
    match step.reason() {
        Reason::Missing => assert!(!is_derivable(), "{step}"),
        Reason::Underived | Reason::Cycle => {
            assert!(case.models.iter().all(|model| !model.contains(step.claim())), "{step}")
        }
        Reason::Blocked => assert!(
            case.models.iter().any(|model| check_proof(
                case,
                model,
                step.children().next().unwrap(),
                &mut Trail::default()
            )
            .is_ok()),
            "{step}"
        ),
        _ => {}
    }
    if matches!(step.reason(), Reason::Underived | Reason::Attempt | Reason::Case) && !step.holds() {
        assert!(step.children().len() > 0 || step.to_string().contains("undo"), "a dead end: {step}");
    }
}

#[test]
fn proofs_and_failures_are_sound() {
    let mut reasons = BTreeSet::new();
    for_each_case(600, |case| {
        let derivable: Atoms = case.instances.iter().flat_map(|instance| instance.head.positive()).collect();
        for atom in case.generator.rng.choose_multiple(derivable, if case.models.is_empty() { 0 } else { 4 }) {
            let search = case.search();
            let explanation = case.program.explain(&atom, &search).unwrap();
            let (root, holding) =
                (explanation.steps().next().unwrap(), case.models.iter().filter(|model| model.contains(&atom)).count());
            println!("{explanation}");
            assert_eq!(root.claim(), atom);
            assert!(!explanation.to_string().contains('_'), "a helper shows through");
            let steps = distinct_steps(root);
            reasons.extend(steps.iter().map(|step| step.reason().to_string()));
            if holding == 0 {
                assert_eq!(explanation.verdict(), Verdict::Never);
                steps.into_iter().for_each(|step| check_failure(case, step));
                continue;
            }
            assert_eq!(
                explanation.verdict(),
                if holding == case.models.len() { Verdict::Always } else { Verdict::Sometimes }
            );
            let checks: Vec<_> = named_models(case, &explanation)
                .map(|model| check_proof(case, model, root, &mut Trail::default()))
                .collect();
            assert!(checks.iter().any(Result::is_ok), "{checks:?}");
        }
    });
    for reason in
        ["fact", "rule", "choice", "absent", "every", "underived", "missing", "blocked", "cycle", "constraint"]
    {
        assert!(reasons.contains(reason), "no explanation had a step of the kind {reason}");
    }
}

/// The models that hold what the explanation says was chosen.
fn named_models<'a>(case: &'a Case, explanation: &Explanation) -> impl Iterator<Item = &'a Atoms> + use<'a> {
    let json: serde_json::Value = serde_json::from_str(&explanation.to_json()).unwrap();
    assert_eq!(json["choices"].is_array(), case.models.len() > 1);
    let choices: Atoms =
        json["choices"].as_array().into_iter().flatten().map(|atom| atom.as_str().unwrap().to_owned()).collect();
    case.models.iter().filter(move |model| choices.is_subset(model))
}

fn distinct_steps(root: Step<'_>) -> Vec<Step<'_>> {
    let (mut steps, mut seen, mut pending) = (Vec::new(), BTreeSet::new(), vec![root]);
    while let Some(step) = pending.pop() {
        pending.extend(step.children().filter(|child| seen.insert(child.id())));
        steps.push(step);
    }
    steps
}

fn is_constraint(instance: &Instance) -> bool {
    instance.head.positive().is_empty()
}

/// Whether a head both derives and tests, so that an instance is only partly a constraint.
fn has_mixed_head(case: &Case) -> bool {
    fn signs(sentence: &Sentence) -> (bool, bool) {
        match sentence {
            Sentence::Atom { negated, .. } => (!negated, *negated),
            Sentence::And(parts) | Sentence::Or(parts) => {
                parts.iter().map(signs).fold((false, false), |all, part| (all.0 || part.0, all.1 || part.1))
            }
            _ => (false, true),
        }
    }
    fn can_be_false(head: &Ground) -> bool {
        matches!(head, Ground::And(parts) | Ground::Or(parts) if parts.iter().any(can_be_false))
            || matches!(head, Ground::Or(parts) if parts.is_empty())
    }
    case.instances.iter().any(|instance| match &case.generator.program.rules[instance.line - 1].head {
        Head::Sentence(scope) => {
            matches!(signs(&scope.sentence), (true, tests) if tests || can_be_false(&instance.head))
        }
        _ => false,
    })
}

fn has_model(case: &Case, keeps: impl Fn(&Instance) -> bool) -> bool {
    !oracle::models(&case.instances.iter().filter(|instance| keeps(instance)).cloned().collect::<Vec<_>>())
        .unwrap()
        .is_empty()
}

#[test]
fn conflicts_are_real_and_minimal() {
    let (mut clashes, mut loops) = (0, 0);
    for_each_case(3000, |case| {
        let search = case.search();
        let Some(explanation) = case.program.explain_no_model(&search).unwrap() else {
            return assert!(!case.models.is_empty());
        };
        println!("{explanation}");
        let steps: Vec<_> = explanation.steps().collect();
        assert!(case.models.is_empty() && !steps.is_empty());
        let with = |steps: &[Step<'_>]| {
            has_model(case, |instance| {
                !is_constraint(instance) || steps.iter().any(|&step| is_instance(case, step, instance))
            })
        };
        if steps[0].reason() == Reason::Loop {
            assert!(has_mixed_head(case) || !with(&[]), "a constraint is to blame");
            loops += 1;
            return;
        }
        assert!(!with(&steps), "the clash is not real");
        if !has_mixed_head(case) {
            for dropped in 0..steps.len() {
                assert!(with(&[&steps[..dropped], &steps[dropped + 1..]].concat()), "{} can be spared", steps[dropped]);
            }
            clashes += u32::from(steps.len() > 1);
        }
    });
    assert!(clashes > 0 && loops > 0, "{clashes} clashes of several instances, and {loops} loops");
}
