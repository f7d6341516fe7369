//! The verifier accepts the oracle's models, and refuses other sets of atoms.

use std::collections::BTreeMap;

use super::super::oracle::{Atoms, Ground};
use super::super::{Case, for_each_case};
use crate::check::Question;
use crate::evaluate::{RuleBase, Verifier};
use crate::program::GroundAtom;
use crate::watch::Watch;
use crate::{Error, ErrorKind, Program};

fn parsed(program: &Program, atom: &str) -> GroundAtom {
    let question = Question::check(&program.checked, atom, &Default::default()).unwrap();
    let atom = question.sentence.literal().unwrap().atom().unwrap();
    (atom.predicate, atom.arguments.iter().map(|term| term.value().unwrap().clone()).collect())
}

fn verify(text: &str, model: &str) -> Result<Vec<i32>, Error> {
    let program = Program::parse(text).unwrap();
    let atoms: Vec<_> = model.split_whitespace().map(|atom| parsed(&program, atom)).collect();
    let (rule_base, watch) = (RuleBase::new(&program.checked), Watch::default());
    Verifier::new(&rule_base, &watch).check(atoms.iter().map(|(predicate, row)| (*predicate, &row[..])))
}

#[track_caller]
fn assert_refused(text: &str, model: &str, words: &str) {
    let error = verify(text, model).unwrap_err();
    assert!(error.kind() == ErrorKind::Internal && error.to_string().contains(words), "{error}");
}

#[test]
fn a_corrupted_model_is_refused() {
    let text = "type t = {1..4}. start(1). road(1, 2). road(3, 4). road(4, 3).
        reach(t X) if start(X).
        reach(t Y) if reach(t X) and road(X, Y).
        maybe shut(t X) if reach(X).
        0 <= |{shut(t X)}| <= 1.";
    let roads = "road(1,2) road(3,4) road(4,3)";
    let with = |more: &str| format!("{roads} start(1) reach(1) {more}");
    verify(text, &with("reach(2) shut(2)")).unwrap();
    assert_refused(text, roads, "lacks `start(1)`");
    assert_refused(text, &with(""), "lacks `reach(2)`, which the statement at program.l:3 gives");
    assert_refused(text, &with("reach(2) shut(3)"), "holds `shut(3)`");
    assert_refused(text, &with("reach(2) reach(3) reach(4)"), "holds `reach(3)`");
    assert_refused(text, &with("reach(2) shut(1) shut(2)"), "breaks the statement at program.l:5");
}

#[test]
fn alternatives_are_minimal_and_every_gives_no_self_support() {
    assert_refused("a or b.", "a b", "which nothing derives or needs");
    verify("a or b. a if b. b if a.", "a b").unwrap();
    assert_refused("type t = {1, 2}. p(1). p(2) if p(every t).", "p(1) p(2)", "holds `p(2)`");
}

#[test]
fn totals_requirements_and_objectives_are_checked() {
    let text = "type t = {1..3}. maybe on(t X).
        load(sum{X where on(t X)}).
        require max{X where on(t X) else 0} < 3.
        wide(t X) if on(X) or |{wide(t Y)}| >= 2.
        maximize 2 * |{on(t X)}| + 1.";
    assert_eq!(verify(text, "on(1) on(2) load(3) wide(1) wide(2) wide(3)").unwrap(), [5]);
    assert_refused(text, "on(1) load(2) wide(1)", "lacks `load(1)`");
    assert_refused(text, "on(1) load(1) load(2) wide(1)", "holds `load(2)`");
    assert_refused(text, "on(3) load(3) wide(3)", "breaks the statement at program.l:3");
    assert_refused(text, "on(1) load(1) wide(1) wide(2) wide(3)", "holds `wide(2)`");
}

/// Whether two atoms that one head could choose between may each depend on themselves.
fn has_alternatives_on_a_loop(case: &Case) -> bool {
    let name = |atom: &String| atom.split('(').next().unwrap().to_owned();
    let mut below = BTreeMap::<String, Atoms>::new();
    for instance in &case.instances {
        for atom in instance.head.positive() {
            below.entry(name(&atom)).or_default().extend(instance.body.positive().iter().map(name));
        }
    }
    let is_on_loop = |start: String| {
        let mut reached = below[&start].clone();
        for _ in 0..below.len() {
            reached.extend(reached.iter().filter_map(|next| below.get(next)).flatten().cloned().collect::<Vec<_>>());
        }
        reached.contains(&start)
    };
    let heads = case.instances.iter().map(|instance| &instance.head).filter(|head| !matches!(head, Ground::Atom(_)));
    heads.into_iter().any(|head| head.positive().iter().filter(|atom| is_on_loop(name(atom))).count() > 1)
}

#[test]
fn the_verifier_agrees_with_the_oracle() {
    let (mut accepted, mut refused) = (0, 0);
    for_each_case(600, |case| {
        let (program, is_exact) = (case.program.clone(), !has_alternatives_on_a_loop(case));
        // A worse model is still a model.
        let is_exact = is_exact && program.checked.objectives.is_empty();
        let derivable: Atoms = case.instances.iter().flat_map(|instance| instance.head.positive()).collect();
        let derivable: Vec<_> = derivable.into_iter().collect();
        let rows: BTreeMap<_, _> = derivable.iter().map(|atom| (atom, parsed(&program, atom))).collect();
        let (rule_base, watch) = (RuleBase::new(&program.checked), Watch::default());
        let mut verifier = Verifier::new(&rule_base, &watch);
        let starts = case.models.iter().take(8).cloned().chain([Atoms::new(), derivable.iter().cloned().collect()]);
        for (start, flips) in starts.flat_map(|start| [0, 1, 1, 0, 1, 2, 2, 3].map(|flips| (start.clone(), flips))) {
            let flipped: Atoms =
                case.generator.rng.choose_multiple(derivable.iter().cloned(), flips).into_iter().collect();
            let atoms = &start ^ &flipped;
            let verdict = verifier.check(atoms.iter().map(|atom| (rows[atom].0, &rows[atom].1[..])));
            if case.models.contains(&atoms) {
                verdict.unwrap_or_else(|error| panic!("{atoms:?}: {error}"));
                accepted += 1;
            } else if is_exact {
                assert!(verdict.is_err_and(|error| error.to_string().contains("verification failed")), "{atoms:?}");
                refused += 1;
            }
        }
    });
    assert!(accepted > 0 && refused > 0);
}
