//! Solving gives the oracle's models, each once, by every method of translation.

use std::collections::BTreeSet;

use super::oracle::{self, Atoms};
use super::{Case, atoms_of, for_each_case_where, is_about_values, lacks_values_off_loop};
use crate::record::Method;
use crate::{Error, Monitor, Search};

fn solved(case: &Case, search: &Search) -> Result<Vec<Atoms>, Error> {
    let best = case.models.first().map(|model| oracle::objectives(&case.instances, model)).unwrap_or_default();
    let (mut stream, mut models) = (case.program.solve(search)?, Vec::new());
    for model in stream.by_ref() {
        let model = model?;
        let values: Vec<_> = model.objectives().iter().map(|&value| i64::from(value)).collect();
        assert_eq!(values, Vec::from_iter(best.iter().map(|objective| objective.0)), "{search:?}");
        assert!(best.is_empty() || model.is_optimal());
        models.push(atoms_of(&model));
    }
    assert!(stream.is_complete() || search.models > 0);
    models.sort();
    Ok(models)
}

fn check(case: &mut Case, monitor: &Monitor) -> Result<(), Error> {
    let expected: Vec<_> = case.models.iter().cloned().collect();
    assert_eq!(solved(case, &Search::default().verify(true))?, expected);
    case.searches().into_iter().try_for_each(|search| check_by(case, search.monitor(monitor), &expected))
}

fn check_by(case: &mut Case, search: Search, expected: &[Atoms]) -> Result<(), Error> {
    assert_eq!(solved(case, &search)?, expected, "{search:?}");
    if case.program.has_objective() {
        let first = solved(case, &search.clone().models(1))?;
        assert!(first.len() == expected.len().min(1) && first.iter().all(|model| case.models.contains(model)));
    }

    let names: BTreeSet<_> =
        case.program.checked.vocabulary.predicates.iter().map(|known| known.name.to_string()).collect();
    let count = case.generator.rng.usize(1..=2);
    let mut shown = case.generator.rng.choose_multiple(names.iter().cloned(), count);
    // Paths are derived on demand, and gaps bounded, only where their helpers are hidden.
    if let Some(result) = ["found", "next"].into_iter().find(|name| names.contains(*name) && count == 1) {
        shown = vec![result.to_owned()];
    }
    let is_shown = |atom: &&String| shown.iter().any(|name| atom.split('(').next() == Some(name));
    let expected: BTreeSet<Atoms> =
        case.models.iter().map(|model| model.iter().filter(is_shown).cloned().collect()).collect();
    let verifies = case.generator.rng.bool();
    let search = shown.iter().fold(search.verify(verifies), Search::show);
    assert_eq!(solved(case, &search)?, Vec::from_iter(expected), "{search:?}");
    Ok(())
}

#[test]
fn solving_agrees_with_brute_force() {
    let monitor = Monitor::default();
    for_each_case_where(2000, true, |case| {
        // Near the limit the answer is an error or exact: nothing wraps.
        if let Err(error) = check(case, &monitor) {
            let is_limit = lacks_values_off_loop(&error, &case.generator.program);
            assert!(is_limit || (case.is_near_limit && is_about_values(&error)), "{error}");
        }
    });
    let used = &monitor.account().record.methods;
    println!("{used:#?}");
    // That one seldom finds work in programs as small as these, and has the next test.
    let mut unused = Method::OF_SOLVING.iter().filter(|&&own| own != Method::NearestBound && !used.contains_key(&own));
    assert_eq!(unused.next(), None, "it was never used");
}

/// These have too many atoms for brute force. With its helper shown, a program is solved as it is written.
#[test]
fn bounding_a_gap_changes_no_answer() {
    let (monitor, mut rng) = (Monitor::default(), fastrand::Rng::with_seed(1));
    for _ in 0..300 {
        let mut pick = |options: &[&'static str]| options[rng.usize(..options.len())];
        let [one, other] = [(); 2].map(|()| pick(&["<", "<", "<=", ">", ">=", "!="]));
        let [a, b, c] = [(); 3].map(|()| pick(&["time", "time", "time", "early"]));
        let [ends, call] =
            [pick(&["at(B, K)", "at(B, some tag)", "at(B, 1)", "B > A", "B = B"]), pick(&["A, B", "A, B", "B, A"])];
        let second = pick(&["at(B, K)", "at(B, K)", "at(B, tag L)", "B = B"]);
        let rules = format!(
            "type time = {{1..9}}. type early = {{1..6}}. type tag = {{1..2}}.
            apart({a} A, {b} B, tag K) if at({c} C, K) and {ends} and A {one} C and C {other} B.
            next(time A, time B) if at(A, tag K) and {second} and not apart({call}, K)."
        );
        let text = rules
            + &String::from_iter((0..rng.usize(1..9)).map(|_| format!("at({}, {}).", rng.u8(1..10), rng.u8(1..3))));
        let (program, mut search) =
            (crate::Program::parse(&text).unwrap(), Search::default().monitor(&monitor).show("next"));
        search.tuning.on_demand = 0;
        let [bounded, plain] = [search, Search::default()].map(|search| {
            let mut atoms = atoms_of(&program.solve(&search).unwrap().next().unwrap().unwrap());
            atoms.retain(|atom| atom.starts_with("next"));
            atoms
        });
        assert_eq!(bounded, plain, "{text}");
    }
    assert!(monitor.account().record.methods[&Method::NearestBound] > 100);
}
