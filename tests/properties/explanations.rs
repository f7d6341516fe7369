//! A checker that knows only the oracle accepts every proof, failure and conflict.

mod checker;
mod one_sided;
mod verifier;

use std::collections::BTreeSet;

use checker::{check, is_instance, steps_in_one_model};

use super::language::{Head, Sentence};
use super::oracle::{self, Atoms, Ground, Instance};
use super::{Case, for_each_case};
use crate::explain::{Draft, no_model};
use crate::{Error, ErrorKind, Explanation, Program, Reason, Search, Step, Verdict};

#[test]
fn proofs_and_failures_are_sound() {
    let (mut reasons, mut mended) = (BTreeSet::new(), 0);
    for_each_case(600, |case| {
        let derivable: Atoms = case.instances.iter().flat_map(|instance| instance.head.positive()).collect();
        for atom in case.generator.rng.choose_multiple(derivable, if case.models.is_empty() { 0 } else { 4 }) {
            let search = case.search();
            let explanation = case.program.explain(&atom, &search).unwrap();
            let (root, holding) =
                (explanation.steps().next().unwrap(), case.models.iter().filter(|model| model.contains(&atom)).count());
            let _shown = Shown(&explanation);
            assert_eq!(root.claim(), atom);
            let steps = steps_in_one_model(root);
            assert!(steps.iter().all(|step| !step.claim().starts_with('_')), "a helper shows through");
            reasons.extend(steps.iter().flat_map(Step::children).map(|step| step.reason().to_string()));
            let verdict = match holding {
                0 => Verdict::Never,
                _ if holding == case.models.len() => Verdict::Always,
                _ => Verdict::Sometimes,
            };
            assert_eq!((explanation.verdict(), root.holds()), (verdict, holding > 0));
            if root.reason() == Reason::Cost {
                assert!(oracle::all_models(&case.instances).unwrap().iter().any(|model| model.contains(&atom)));
                continue;
            }
            let checks: Vec<_> = named_models(case, &explanation).map(|model| check(case, model, &steps)).collect();
            assert!(checks.iter().any(Result::is_ok), "{checks:?}");
            mended += u32::from(check_promise(case, &explanation, &atom));
        }
    });
    for reason in
        ["fact", "rule", "choice", "absent", "every", "underived", "missing", "blocked", "cycle", "constraint"]
    {
        assert!(reasons.contains(reason), "no explanation had a step of the kind {reason}");
    }
    assert!(mended > 0, "no missing fact was said to be enough");
}

/// Prints an explanation if a check of it fails.
struct Shown<'a>(&'a Explanation);

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}", self.0);
        }
    }
}

/// Where one missing fact is said to be enough, checks that it is, and says so.
fn check_promise(case: &Case, explanation: &Explanation, atom: &str) -> bool {
    let ([missing], []) = (&explanation.missing()[..], &explanation.in_the_way()[..]) else { return false };
    // The instances of a rule over `integer` are only those for the facts as they stand.
    if !explanation.to_string().contains("and is enough")
        || case.generator.program.rules.iter().any(oracle::has_unlisted)
    {
        return false;
    }
    let mut fact = case.instances[0].clone();
    (fact.head, fact.body) = (Ground::Atom((*missing).to_owned()), Ground::And(Vec::new()));
    let models = oracle::models(&[&case.instances[..], &[fact]].concat());
    assert!(models.is_none_or(|models| models.iter().any(|model| model.contains(atom))), "{missing} does not help");
    true
}

/// The models that hold what the explanation says was chosen.
fn named_models<'a>(case: &'a Case, explanation: &Explanation) -> impl Iterator<Item = &'a Atoms> + use<'a> {
    let json: serde_json::Value = serde_json::from_str(&explanation.clone().with_depth(0).to_json()).unwrap();
    if explanation.verdict() != Verdict::Never {
        assert_eq!(json["choices"].is_array(), case.models.len() > 1);
    }
    let choices: Atoms =
        json["choices"].as_array().into_iter().flatten().map(|atom| atom.as_str().unwrap().to_owned()).collect();
    case.models.iter().filter(move |model| choices.is_subset(model))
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

/// Nothing if there are too many sets to try.
fn has_model(case: &Case, keeps: impl Fn(&Instance) -> bool) -> Option<bool> {
    let kept: Vec<_> = case.instances.iter().filter(|instance| keeps(instance)).cloned().collect();
    oracle::all_models(&kept).map(|models| !models.is_empty())
}

#[test]
fn conflicts_are_real_and_minimal() {
    let (mut clashes, mut loops) = (0, 0);
    for_each_case(3000, |case| {
        let search = case.search();
        let Some(explanation) = case.program.explain_no_model(&search).unwrap() else {
            return assert!(!case.models.is_empty());
        };
        let _shown = Shown(&explanation);
        let steps: Vec<_> = explanation.steps().collect();
        assert!(case.models.is_empty() && !steps.is_empty());
        let with = |steps: &[Step<'_>]| {
            has_model(case, |instance| {
                !is_constraint(instance) || steps.iter().any(|&step| is_instance(case, step, instance))
            })
        };
        if steps[0].reason() == Reason::Loop {
            assert!(has_mixed_head(case) || with(&[]) != Some(true), "a constraint is to blame");
            loops += 1;
            return;
        }
        assert_ne!(with(&steps), Some(true), "the clash is not real");
        if !has_mixed_head(case) {
            for dropped in 0..steps.len() {
                assert_ne!(
                    with(&[&steps[..dropped], &steps[dropped + 1..]].concat()),
                    Some(false),
                    "{} can be spared",
                    steps[dropped]
                );
            }
            clashes += u32::from(steps.len() > 1);
        }
    });
    assert!(clashes > 0 && loops > 0, "{clashes} clashes of several instances, and {loops} loops");
}

#[test]
fn a_limit_leaves_the_best_clash_so_far() {
    let program = Program::parse("type t = {1..3}. maybe p(t X). not p(t X). 1 <= |{p(2)}| <= 1. not q.").unwrap();
    let draft = Draft::default();
    no_model(&program.checked, &Search::default().job().unwrap(), &draft).unwrap();
    let stopped = draft.after(Error::stopped(ErrorKind::TimeLimit, "")).unwrap();
    assert_eq!(stopped.stopped_by().map(Error::kind), Some(ErrorKind::TimeLimit));
    assert!(stopped.steps().len() == 2 && stopped.to_string().contains("was stopped"), "{stopped}");
}
