//! Answers a question over all models, or all the best: it becomes a rule, and the engine finds that rule's brave and cautious atoms.

#![warn(clippy::wildcard_enum_match_arm)]

mod answers;
mod binding;
mod candidates;

use std::sync::Arc;

pub use answers::{Answer, Answers, Verdict};

use crate::check::Question;
use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::evaluate::RuleBase;
use crate::pipeline::{Job, Pipeline};
use crate::program::display::Wording;
use crate::program::{Atom, Facts, Formula, Head, Program, Rule};
use crate::solve::{Model, Purpose};
use crate::translate::too_wide;
use crate::value::Name;

pub fn answer(program: &Program, text: &str, job: &Job) -> Result<Answers, Error> {
    let Question { mut context, span, variables, sentence, mut warnings } = binding::bound_question(program, text)?;
    let names: Arc<[String]> =
        variables.iter().map(|&variable| Wording::new(&context.vocabulary).variable(variable)).collect();
    let predicate = context.vocabulary.add_predicate(Name::new("_answer"), variables.len());
    context.facts.push(Arc::new(Facts::new(variables.len())));
    let head = Head::Sentence(Formula::of_atom(false, Atom::over(predicate, &variables), span));
    context.rules = program.rules.iter().cloned().chain([Rule { span, variables, head, body: sentence }]).collect();
    context.objectives.clone_from(&program.objectives);
    if let Some(problem) = too_wide(&context) {
        return Err(Error::from_problem(problem, &context.sources));
    }
    warnings.extend(crate::lint::question_warnings(&context));
    let warnings = Diagnostic::report(warnings, &context.sources);

    let (shown, rule_base) = ([predicate], job.verifies.then(|| RuleBase::new(&context)));
    let (mut solver, verification) =
        Pipeline::new(&context, &shown, job).verifiable(Purpose::Consequences, rule_base.as_ref())?;
    let has_model = program.objectives.is_empty() || solver.keep_best()?.is_some();
    let Some(possible) = (if has_model { solver.consequences(false)? } else { None }) else {
        return Ok(Answers { verdict: Verdict::NoModel, variables: names, answers: Vec::new(), warnings });
    };
    let certain = if possible.is_empty() { None } else { solver.consequences(true)? };
    let (possible, certain) =
        (Vec::from_iter(possible.numbers()), Vec::from_iter(certain.iter().flat_map(Model::numbers)));
    if let Some(mut verification) = verification {
        verification.check_consequences(&mut solver, &possible, &certain)?;
    }
    let verdict = match (possible.is_empty(), certain.is_empty()) {
        (true, _) => Verdict::Never,
        (false, true) => Verdict::Sometimes,
        (false, false) => Verdict::Always,
    };
    let answers = possible.iter().map(|number| Answer {
        variables: Arc::clone(&names),
        values: solver.atoms.row(*number).1.to_vec(),
        holds: if certain.binary_search(number).is_ok() { Verdict::Always } else { Verdict::Sometimes },
    });
    Ok(Answers { verdict, answers: answers.collect(), variables: names, warnings })
}
