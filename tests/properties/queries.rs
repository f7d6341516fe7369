//! A query's answers are those that the oracle's models give.

use std::collections::BTreeMap;

use super::language::Writer;
use super::oracle::{Bindings, Grounder};
use super::{Case, for_each_case};
use crate::{Answers, Search, Verdict};

type Table = BTreeMap<BTreeMap<String, String>, Verdict>;

fn table(answers: &Answers) -> Table {
    let rows = answers.iter().map(|answer| {
        (answer.bindings().map(|(name, value)| (name.to_owned(), value.to_string())).collect(), answer.holds())
    });
    rows.collect()
}

/// Whether the question could be asked.
fn ask(case: &mut Case, search: Search) -> bool {
    let (rule, search) = (case.generator.question(), search.verify(case.generator.rng.bool()));
    let (program, body) = (&case.generator.program, rule.body.as_ref().unwrap());
    let (mut grounder, mut expected) = (Grounder::new(program, &rule), Table::new());
    for bindings in grounder.extensions(&Bindings::new(), &rule.fixed()) {
        let sentence = grounder.scope(body, &bindings);
        let named = bindings.iter().map(|(&id, value)| (rule.variables[id].name.clone().unwrap(), value.to_string()));
        match case.models.iter().filter(|model| sentence.holds(model, model)).count() {
            0 => {}
            count => {
                _ = expected.insert(
                    named.collect(),
                    if count == case.models.len() { Verdict::Always } else { Verdict::Sometimes },
                )
            }
        }
    }
    let mut writer = Writer::new(program, &rule);
    let question = writer.sentence(&body.sentence);
    let answers = match case.program.query(&question, &search) {
        Ok(answers) => answers,
        Err(error) => {
            assert!(
                super::is_about_values(&error)
                    || matches!(error.diagnostics(), [fault] if ["unknown-predicate", "unwritable"].contains(&fault.code())),
                "{question}: {error}"
            );
            return false;
        }
    };
    assert!(!grounder.overflowed, "{question}");
    if grounder.gave_up {
        return false;
    }
    assert_eq!(table(&answers), expected, "{question}");
    let best =
        [Verdict::Always, Verdict::Sometimes].into_iter().find(|best| expected.values().any(|holds| holds == best));
    assert_eq!(
        answers.verdict(),
        if case.models.is_empty() { Verdict::NoModel } else { best.unwrap_or(Verdict::Never) },
        "{question}"
    );

    // Without its types the question has the same answers within them, and may have more outside.
    writer.omits_types = true;
    let untyped = writer.sentence(&body.sentence);
    // An input would give them types of its own.
    let mut inputs = case.program.checked.vocabulary.predicates.iter().filter(|known| known.input.is_some());
    let has_input = inputs.any(|input| untyped.contains(&format!("{}(", input.name)));
    if !has_input && let Ok(answers) = case.program.query(&untyped, &search) {
        let in_type = |name: &String, value: &String| {
            let variable = rule.variables.iter().find(|variable| variable.name.as_ref() == Some(name)).unwrap();
            program.types[variable.of_type].members.iter().any(|member| member.to_string() == *value)
        };
        let mut within = table(&answers);
        within.retain(|row, _| row.iter().all(|(name, value)| in_type(name, value)));
        assert_eq!(within, expected, "{untyped}");
    }
    true
}

#[test]
fn answers_agree_with_brute_force() {
    let (mut asked, mut tried) = (0, 0);
    for_each_case(600, |case| {
        for search in case.searches() {
            (asked, tried) = (asked + u32::from(ask(case, search)), tried + 1);
        }
    });
    assert!(asked * 3 > tried, "only {asked} of {tried} questions could be asked");
}
