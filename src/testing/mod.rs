//! Runs the `test` statements, and finds the rules that fire in none of them.

mod results;
mod trial;

use std::sync::Arc;

pub use results::{Statement, TestResult, TestRun};

use crate::error::Error;
use crate::explain;
use crate::pipeline::{Feed, Hand, Job, Pipeline};
use crate::program::display::Wording;
use crate::program::{Program, Test};
use crate::solve::Purpose;
use results::{Failure, Message};
use trial::{Finding, Trial};

/// How many atoms of an unexpected model are shown.
const MOST_SHOWN: usize = 20;

pub(crate) fn start(program: Arc<Program>, job: Job) -> Result<TestRun, Error> {
    let tests = program.tests.iter().map(|test| Statement::new(&program, test.span, test.name.clone())).collect();
    Ok(TestRun::new(tests, Feed::start(job, move |job, hand| run(&program, job, hand))?))
}

fn run(program: &Program, job: &Job, hand: Hand<'_, Message>) -> Result<(), Error> {
    let mut trial = Trial::new(program);
    for test in &program.tests {
        let changed = program.changed(&test.with, &test.without, test.span);
        let changed = changed.map_err(|problem| Error::from_problem(problem, &program.sources))?;
        let finding = trial.run(&changed, test.expected.as_ref(), test.span, job)?;
        hand(Message::Result(failure(&changed, test, finding, job)?.map(Box::new)))?;
    }
    hand(Message::Unfired(trial.unfired().map(|span| Statement::quoting(program, span)).collect()))
}

/// Nothing if the test passes.
fn failure(changed: &Program, test: &Test, finding: Finding, job: &Job) -> Result<Option<Failure>, Error> {
    let Some(expected) = &test.expected else {
        return (finding != Finding::NoModel).then(|| unexpected_model(changed, job)).transpose();
    };
    if finding == Finding::Holds {
        return Ok(None);
    }
    let text = Wording::new(&changed.vocabulary).formula(expected);
    let reason = match finding {
        Finding::NoModel => format!("expected `{text}`, but there is no model"),
        Finding::SometimesFails if changed.objectives.is_empty() => {
            format!("expected `{text}`, but it fails in some models")
        }
        Finding::SometimesFails => format!("expected `{text}`, but it fails in some of the best models"),
        Finding::Fails | Finding::Holds => format!("expected `{text}`, but it does not hold"),
    };
    Ok(Some(Failure { reason, explanation: explain::counterexample(changed, expected, test.span, job)? }))
}

/// Shows what the rules derive in one model.
fn unexpected_model(changed: &Program, job: &Job) -> Result<Failure, Error> {
    let mut derived = Vec::new();
    changed.rules.iter().for_each(|rule| rule.head.for_each_derived(&mut |atom, _| derived.push(atom.predicate)));
    derived.sort_unstable();
    derived.dedup();
    let model = Pipeline::new(changed, &derived, job).solver(Purpose::Probes)?.best_under(&[])?;
    let mut reason = "expected no model, but there is one".to_owned();
    if let Some(model) = model.filter(|model| !model.is_empty()) {
        let atoms: Vec<_> = model.atoms().take(MOST_SHOWN).map(|atom| atom.to_string()).collect();
        reason += &format!(", with {}", atoms.join(", "));
        if model.len() > MOST_SHOWN {
            reason += &format!(" and {} more", model.len() - MOST_SHOWN);
        }
    }
    Ok(Failure { reason, explanation: None })
}
