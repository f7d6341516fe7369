//! Solving gives the oracle's models, each once, by every method of translation.

use std::collections::BTreeSet;

use super::oracle::Atoms;
use super::{atoms_of, for_each_case};
use crate::record::Method;
use crate::{Monitor, Program, Search};

fn solved(program: &Program, search: &Search) -> Vec<Atoms> {
    let mut stream = program.solve(search).unwrap();
    let mut models: Vec<_> = stream.by_ref().map(|model| atoms_of(&model.unwrap())).collect();
    assert!(stream.is_complete());
    models.sort();
    models
}

#[test]
fn solving_agrees_with_brute_force() {
    let monitor = Monitor::default();
    for_each_case(2000, |case| {
        let expected: Vec<_> = case.models.iter().cloned().collect();
        assert_eq!(solved(&case.program, &Search::default()), expected);
        let search = case.search().monitor(&monitor);
        assert_eq!(solved(&case.program, &search), expected, "{search:?}");

        let names: BTreeSet<_> =
            case.program.checked.vocabulary.predicates.iter().map(|known| known.name.to_string()).collect();
        let count = case.generator.rng.usize(1..=2);
        let shown = case.generator.rng.choose_multiple(names, count);
        let is_shown = |atom: &&String| shown.iter().any(|name| atom.split('(').next() == Some(name));
        let expected: BTreeSet<Atoms> =
            case.models.iter().map(|model| model.iter().filter(is_shown).cloned().collect()).collect();
        let search = shown.iter().fold(case.search().monitor(&monitor), Search::show);
        assert_eq!(solved(&case.program, &search), Vec::from_iter(expected), "{search:?}");
    });
    let used = &monitor.account().record.methods;
    println!("{used:#?}");
    assert_eq!(Vec::from_iter(used.keys().copied()), Method::OF_SOLVING, "some method was never used");
}
